//! The specs that other functions of the crate carry, which their callers may use.

use super::Program;
use super::form::{Function, Instance};
use crate::attribute::Spec;
use crate::failure::only_warns;
use crate::infer::definitions::Scope;
use crate::infer::{Unit, infer};
use crate::resolve::Attribute;
use proc_macro2::TokenTree;

/// A callee's spec.
pub struct Contract<F> {
    pub pre: F,
    pub post: F,
}

/// The specs of a callee that this compilation checks. If one is false, the build fails there.
pub fn contracts(program: &Program, instance: &Instance) -> Vec<Contract<Function>> {
    let item = instance.item;
    let is_generic = instance
        .generics
        .iter()
        .any(|(name, ty)| name != "Self" || !ty.parts().is_empty());
    let is_of_a_trait = item.owner.is_some_and(|owner| owner.header().is_none());
    if !item.module.is_local() || !item.is_certain() || is_generic || is_of_a_trait || only_warns()
    {
        return Vec::new();
    }
    let scope = Scope::of_member(item, instance.generics.clone());
    let specs = item
        .attributes
        .iter()
        .filter(|attribute| item.module.is_spec(attribute));
    specs
        .filter_map(|attribute| contract(program, attribute, &scope))
        .collect()
}

/// `None` if the spec cannot be read here, as when it needs a promise that the caller does not make.
fn contract(program: &Program, attribute: &Attribute, scope: &Scope) -> Option<Contract<Function>> {
    let TokenTree::Group(arguments) = attribute.rest.clone().into_iter().next()? else {
        return None;
    };
    let spec = Spec::parse(arguments.stream(), arguments.span())
        .ok()
        .filter(|spec| !spec.has_hole())?;
    let clause = |unit| {
        let (body, _) = infer(program.definitions, program.promises, unit).ok()?;
        program.elaborate(&body).ok()
    };
    Some(Contract {
        pre: clause(Unit::Pre(&spec.pre, scope))?,
        post: clause(Unit::Post(&spec.post, scope))?,
    })
}
