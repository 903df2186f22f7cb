//! What checking and lowering one spec share.

use crate::attribute::Options;
use crate::check;
use crate::failure::Result;
use crate::hir::{Body, Callee};
use crate::resolve::{Home, Item, Module};
use crate::tokens::Tokens;
use crate::ty::{Adt, IntTy, Ty};
use prhl_core::Machine;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

pub struct Session<'a> {
    pub tokens: &'a Tokens,
    pub home: Home,
    pub pointer_width: u32,
    /// The paths in `pure(..)`, and whether each has been met.
    pub pure: Vec<(Vec<String>, Cell<bool>)>,
    /// The result types of foreign pure functions, as the spec uses them and rustc confirms.
    pub pure_results: RefCell<HashMap<String, Ty>>,
    /// How many aliases and constants are being expanded, one inside the other.
    pub nesting: Cell<usize>,
    /// Whether the type of a set's or a map's keys is being looked into.
    pub in_key: Cell<bool>,
    bodies: Bodies,
    /// The functions and constants that were given a [`Session::symbol`].
    symbols: RefCell<Vec<(&'static Item, Vec<Ty>)>>,
    pub fields: RefCell<Vec<(Adt, Vec<Ty>, Variants)>>,
}

/// The types of the fields of each variant.
pub type Variants = Rc<Vec<Vec<Ty>>>;

type Bodies = RefCell<HashMap<(usize, u32), Vec<(Callee, Result<Rc<Body>>)>>>;

thread_local! {
    /// The library's bodies depend on no spec, so they are kept for the whole compilation.
    static LIBRARY_BODIES: Bodies = Bodies::default();
}

impl<'a> Session<'a> {
    pub fn new(
        tokens: &'a Tokens,
        home: Home,
        pointer_width: u32,
        options: &Options,
    ) -> Session<'a> {
        let pure = options
            .pure
            .iter()
            .map(|path| (Module::segments(path), Cell::new(false)))
            .collect();
        let (pure_results, nesting, in_key, bodies, symbols, fields) = Default::default();
        Session {
            tokens,
            home,
            pointer_width,
            pure,
            pure_results,
            nesting,
            in_key,
            bodies,
            symbols,
            fields,
        }
    }

    pub fn usize(&self) -> IntTy {
        IntTy {
            machine: Machine {
                bits: self.pointer_width,
                signed: false,
            },
            is_size: true,
        }
    }

    /// Whether the user vouches for the function `name`, of a type or a module called `owner` if that is known.
    pub fn is_pure(&self, owner: Option<&str>, name: &str) -> bool {
        let matches = |path: &[String]| match path {
            [.., qualifier, last] => {
                last == name
                    && (qualifier == "Self" || owner.is_none_or(|owner| owner == qualifier))
            }
            _ => path == [name],
        };
        self.pure
            .iter()
            .filter(|(path, _)| matches(path))
            .inspect(|(_, met)| met.set(true))
            .count()
            > 0
    }

    /// A name for an item at some types, which no other has, however alike they are written.
    pub fn symbol(&self, item: &'static Item, types: Vec<Ty>) -> String {
        let mut symbols = self.symbols.borrow_mut();
        let place = symbols
            .iter()
            .position(|(other, own)| other.is(item) && *own == types)
            .unwrap_or(symbols.len());
        if place == symbols.len() {
            symbols.push((item, types));
        }
        format!("{}#{place}", item.name)
    }

    /// The checked body of a function or a constant.
    pub fn body(&self, callee: &Callee) -> Result<Rc<Body>> {
        let get = |bodies: &Bodies| {
            let key = (std::ptr::from_ref(callee.item).addr(), self.pointer_width);
            let same = |(other, _): &&(Callee, _)| {
                other.generics == callee.generics
                    && other.params == callee.params
                    && other.result == callee.result
            };
            let known = bodies
                .borrow()
                .get(&key)
                .and_then(|known| Some(known.iter().find(same)?.1.clone()));
            known.unwrap_or_else(|| {
                let body = check::callee(self, callee).map(Rc::new);
                bodies
                    .borrow_mut()
                    .entry(key)
                    .or_default()
                    .push((callee.clone(), body.clone()));
                body
            })
        };
        if callee.item.in_library() {
            LIBRARY_BODIES.with(get)
        } else {
            get(&self.bodies)
        }
    }
}
