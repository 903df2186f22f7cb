//! Type variables and unification.

use crate::ty::{Foreign, IntTy, Ty, Var};
use std::cell::RefCell;

/// Why a variable may stay open though rustc knows its type.
#[derive(Clone, Copy, PartialEq)]
pub enum Doubt {
    /// Every constraint on it has been seen.
    None,
    /// It is, or is part of, the result of a pure function whose signature is not known.
    Pure,
    /// Code that is not seen may constrain it.
    Foreign,
}

struct Variable {
    value: Option<Ty>,
    is_integer: bool,
    doubt: Doubt,
}

#[derive(Default)]
pub struct Table {
    variables: RefCell<Vec<Variable>>,
    /// Whether all integer types count as one, as they do in a spec.
    pub is_lenient: bool,
}

impl Table {
    fn add(&self, is_integer: bool, doubt: Doubt) -> Ty {
        let mut variables = self.variables.borrow_mut();
        variables.push(Variable {
            value: None,
            is_integer,
            doubt,
        });
        Ty::Var(Var {
            index: variables.len() - 1,
            is_integer,
        })
    }

    pub fn fresh(&self) -> Ty {
        self.add(false, Doubt::None)
    }

    pub fn doubted(&self, doubt: Doubt) -> Ty {
        self.add(false, doubt)
    }

    /// The type of an integer literal.
    pub fn integer(&self) -> Ty {
        self.add(true, Doubt::None)
    }

    /// The type, with its outermost constructor resolved as far as is known.
    pub fn shallow(&self, ty: &Ty) -> Ty {
        if !matches!(ty, Ty::Var(_)) {
            return ty.clone();
        }
        let variables = self.variables.borrow();
        let mut ty = ty;
        while let Ty::Var(var) = ty
            && let Some(value) = &variables[var.index].value
        {
            ty = value;
        }
        ty.clone()
    }

    pub fn resolve(&self, ty: &Ty) -> Ty {
        match ty {
            Ty::Var(_) => self.shallow(ty).map(&mut |part| self.resolve(part)),
            _ if self.has_news(ty) => ty.map(&mut |part| self.resolve(part)),
            _ => ty.clone(),
        }
    }

    /// Whether a variable in the type has a value by now.
    pub fn has_news(&self, ty: &Ty) -> bool {
        ty.any(&|part| matches!(part, Ty::Var(var) if self.variables.borrow()[var.index].value.is_some()))
    }

    /// If the type is still open, why it may stay so.
    pub fn doubt_of(&self, ty: &Ty) -> Option<Doubt> {
        let Ty::Var(var) = self.shallow(ty) else {
            return None;
        };
        Some(self.variables.borrow()[var.index].doubt)
    }

    /// Whether rustc may know something else of the type than is known here.
    pub fn is_doubtful(&self, ty: &Ty) -> bool {
        self.shallow(ty).is_unsure() || self.doubt_of(ty).is_some_and(|doubt| doubt != Doubt::None)
    }

    /// Whether not even its outermost constructor is known, nor need ever be.
    pub fn is_foreign(&self, ty: &Ty) -> bool {
        self.is_doubtful(ty) && !self.shallow(ty).is_integer()
    }

    /// Records that code which is not seen may constrain what is open in the type.
    pub fn doubt(&self, ty: &Ty) {
        self.spread(ty, Doubt::Foreign);
    }

    fn spread(&self, ty: &Ty, doubt: Doubt) {
        match self.shallow(ty) {
            Ty::Var(var) => {
                // The value of a pure function stays the same, whatever is done with it.
                let own = &mut self.variables.borrow_mut()[var.index].doubt;
                if *own == Doubt::None {
                    *own = doubt;
                }
            }
            known => {
                for part in known.parts() {
                    self.spread(part, doubt);
                }
            }
        }
    }

    /// Makes the two the same. An opaque type may be another name for anything, so it goes with any other.
    pub fn unify(&self, a: &Ty, b: &Ty) -> bool {
        let (a, b) = (self.shallow(a), self.shallow(b));
        let is_nominal = matches!(a, Ty::Foreign(Foreign::Std(_), _)) && a.same_head(&b);
        match (&a, &b) {
            _ if a == b => true,
            (Ty::Var(var), other) | (other, Ty::Var(var)) if !var.is_integer => {
                self.bind(*var, other)
            }
            _ if (a.is_opaque() || b.is_opaque()) && !is_nominal => {
                self.doubt(&a);
                self.doubt(&b);
                true
            }
            (Ty::Var(var), other) | (other, Ty::Var(var)) => {
                other.is_integer() && self.bind(*var, other)
            }
            _ if self.is_lenient && a.is_number() && b.is_number() => true,
            _ => {
                a.same_head(&b)
                    && a.parts()
                        .into_iter()
                        .zip(b.parts())
                        .all(|(a, b)| self.unify(a, b))
            }
        }
    }

    fn bind(&self, var: Var, value: &Ty) -> bool {
        if self.resolve(value).any(&|part| *part == Ty::Var(var)) {
            return false;
        }
        let doubt = self.variables.borrow()[var.index].doubt;
        match value {
            Ty::Var(other) if doubt == Doubt::Foreign => {
                self.variables.borrow_mut()[other.index].doubt = doubt
            }
            _ if doubt != Doubt::None => self.spread(value, doubt),
            _ => {}
        }
        self.variables.borrow_mut()[var.index].value = Some(value.clone());
        true
    }

    /// Whether it is a literal's type that nothing constrains, which makes it `i32`.
    pub fn defaults(&self, ty: &Ty) -> bool {
        self.shallow(ty).is_integer_var() && !self.is_doubtful(ty)
    }

    /// The types of the literals that nothing has constrained so far.
    pub fn open_integers(&self) -> Vec<Ty> {
        let mut open = Vec::new();
        for (index, variable) in self.variables.borrow().iter().enumerate() {
            if variable.is_integer && variable.value.is_none() && variable.doubt == Doubt::None {
                open.push(Ty::Var(Var {
                    index,
                    is_integer: true,
                }));
            }
        }
        open
    }

    /// Settles every variable that is still open.
    pub fn close(&self) {
        for variable in self
            .variables
            .borrow_mut()
            .iter_mut()
            .filter(|variable| variable.value.is_none())
        {
            variable.value = Some(match (variable.is_integer, variable.doubt) {
                (true, _) if self.is_lenient => Ty::Exact,
                (true, Doubt::None) => Ty::Int(IntTy::I32),
                (false, Doubt::Pure) => Ty::nameless("_"),
                _ => Ty::Unknown,
            });
        }
    }
}
