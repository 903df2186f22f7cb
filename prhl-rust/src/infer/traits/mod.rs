//! Decides whether a type has a trait, by which impl, and what its associated types are.
//!
//! It says "yes" or "no" only where rustc must agree. It changes no inference variable.

mod matching;
mod std_rules;

pub use matching::{Answer, matches, same};
pub use std_rules::operand;

use super::definitions::{
    Definitions, Impl, ImplIndex, Predicate, Scope, bounds_on, own_trait_ref, parameter_names,
    predicates, sized_parameters, supertraits, trait_generics,
};
use crate::resolve::{Item, ItemKind, Module, library};
use crate::ty::{Generics, Projection, Trait, TraitRef, Ty, Var};
use std::cell::Cell;
use std::rc::Rc;

/// How deeply one question may lead to others, and how many it may lead to in all.
const MAX_DEPTH: usize = 16;
const MAX_QUESTIONS: usize = 2000;
/// Questions that are deeper than this count against the budget of the whole spec.
const FREE_DEPTH: usize = 2;
/// How many predicates may follow from a function's bounds.
const MAX_ASSUMPTIONS: usize = 400;
/// Stands for a parameter of an impl that nothing has settled.
const UNBOUND: Ty = Ty::Var(Var {
    index: usize::MAX,
    is_integer: false,
});

pub struct Traits<'a> {
    pub definitions: &'a Definitions<'a>,
    /// What the generic function that is being read may take for granted.
    assumptions: Rc<[Predicate]>,
    /// Where the code is, since a block can have impls of its own.
    pub module: Cell<&'static Module>,
    depth: Cell<usize>,
    questions: Cell<usize>,
}

/// Why a type might have a trait.
#[derive(Clone)]
pub enum Candidate {
    Assumed(TraitRef),
    Impl(Rc<Impl>, Generics),
}

pub struct Lookup {
    pub candidates: Vec<(Candidate, Answer)>,
    /// Whether it has the trait in some other way: by std's impl, a derive, or an impl that is not seen.
    pub otherwise: Answer,
    /// Whether no other impl can apply, however the types turn out.
    pub is_complete: bool,
}

impl Lookup {
    pub fn answer(&self) -> Answer {
        self.candidates
            .iter()
            .fold(self.otherwise, |answer, (_, own)| answer.or(*own))
    }

    /// The candidate that applies, given that the type does have the trait.
    pub fn chosen(&self) -> Option<&Candidate> {
        // Impls do not overlap, so one that certainly applies has no rival. But a model may lack some of std's bounds.
        let is_model = |candidate: &Candidate| matches!(candidate, Candidate::Impl(own, _) if own.item.in_library());
        let has_own_impl = self
            .candidates
            .iter()
            .any(|(candidate, _)| matches!(candidate, Candidate::Impl(..)) && !is_model(candidate));
        for (candidate, answer) in &self.candidates {
            if *answer == Answer::Yes && !(has_own_impl && is_model(candidate)) {
                return Some(candidate);
            }
        }
        match &self.candidates[..] {
            [(only, _)] if self.is_complete => Some(only),
            _ => None,
        }
    }
}

impl<'a> Traits<'a> {
    pub fn new(
        definitions: &'a Definitions<'a>,
        module: &'static Module,
        assumptions: Rc<[Predicate]>,
    ) -> Traits<'a> {
        Traits {
            definitions,
            assumptions,
            module: Cell::new(module),
            depth: Cell::new(0),
            questions: Cell::new(0),
        }
    }

    /// The bounds that are in force in a generic scope, with all that follows from them.
    pub fn assume(definitions: &Definitions, scope: &Scope) -> Rc<[Predicate]> {
        let mut bounds = predicates(&definitions.reader(scope));
        if let Some(owner) = scope.owner.filter(|owner| owner.kind == ItemKind::Trait) {
            bounds.push(Predicate::Implements(own_trait_ref(owner, &scope.generics)));
        }
        for name in scope.clauses().into_iter().flat_map(sized_parameters) {
            bounds.push(Predicate::Implements(
                Trait::std("Sized").of(vec![Ty::Param(name.into())]),
            ));
        }
        let written: Rc<[Predicate]> = with_supertraits(definitions, bounds).into();
        let traits = Traits::new(definitions, scope.module, written.clone());
        written
            .iter()
            .map(|predicate| predicate.map(&mut |ty| traits.normalize(ty)))
            .collect()
    }

    /// What is taken for granted of a type: by the function's bounds, or by those on an associated type.
    pub fn assumed_of(&self, ty: &Ty) -> Vec<Predicate> {
        let mut found = Vec::new();
        for predicate in self.assumptions.iter() {
            if same(predicate.types()[0], ty) <= Answer::Later {
                found.push(predicate.clone());
            }
        }
        if let Ty::Projection(projection) = ty
            && let Some(declaration) = projection.of.name.declaration()
            && let Some(bounds) = declaration
                .member(&projection.name)
                .find_map(declared_bounds)
        {
            let scope = Scope::of_owner(declaration, trait_generics(declaration, &projection.of));
            found.extend(with_supertraits(
                self.definitions,
                bounds_on(&self.definitions.reader(&scope), ty, &bounds),
            ));
        }
        found
    }

    /// Whether a parameter or an associated type may have traits that are not known.
    pub fn is_open(&self, ty: &Ty) -> bool {
        let is_unread = |predicate: &Predicate| matches!(predicate, Predicate::Implements(bound) if bound.name.declaration().is_none());
        self.assumptions.len() >= MAX_ASSUMPTIONS || self.assumed_of(ty).iter().any(is_unread)
    }

    /// The parameters and the result with which a type can be called, and whether a call uses it up.
    pub fn callable(&self, ty: &Ty) -> Option<(Vec<Ty>, bool)> {
        if let Ty::Fn(parts) = ty {
            return Some((parts.clone(), false));
        }
        let mut found: Option<(Vec<Ty>, bool)> = None;
        for predicate in self.assumed_of(ty).into_iter().filter(|_| !ty.is_blank()) {
            let Predicate::Callable(_, parts, is_once) = predicate else {
                continue;
            };
            found = match found {
                Some((other, _)) if other != parts => return None,
                Some((_, was_once)) => Some((parts, is_once && was_once)),
                None => Some((parts, is_once)),
            };
        }
        found
    }

    pub fn holds(&self, bound: &TraitRef) -> Answer {
        self.lookup(bound).answer()
    }

    /// Whether a type has one of std's traits that takes no argument.
    pub fn has(&self, ty: &Ty, name: &str) -> Answer {
        self.holds(&Trait::std(name).of(vec![ty.clone()]))
    }

    pub fn lookup(&self, bound: &TraitRef) -> Lookup {
        let depth = self.depth.get();
        self.questions.set(if depth == 0 {
            0
        } else {
            self.questions.get() + 1
        });
        let open = |otherwise| Lookup {
            candidates: Vec::new(),
            otherwise,
            is_complete: false,
        };
        if bound.self_ty().is_blank() {
            return open(Answer::Later);
        }
        let is_spent = depth > FREE_DEPTH && !self.definitions.spend_question();
        if depth >= MAX_DEPTH || self.questions.get() >= MAX_QUESTIONS || is_spent {
            return open(Answer::Maybe);
        }
        self.depth.set(depth + 1);
        let lookup = self
            .assumed(bound)
            .unwrap_or_else(|| self.implemented(bound));
        self.depth.set(depth);
        lookup
    }

    /// A bound comes before any impl.
    fn assumed(&self, bound: &TraitRef) -> Option<Lookup> {
        if self.assumptions.is_empty() {
            return None;
        }
        let mut candidates: Vec<(Candidate, Answer)> = Vec::new();
        let mut seen = Vec::new();
        for predicate in self.assumed_of(bound.self_ty()) {
            let Predicate::Implements(assumed) = predicate else {
                continue;
            };
            if assumed.name != bound.name || seen.contains(&assumed) {
                continue;
            }
            let answer = Answer::all(
                assumed
                    .args
                    .iter()
                    .zip(&bound.args)
                    .map(|(a, b)| same(a, b)),
            )
            .and(identity(&bound.name));
            if answer != Answer::No {
                seen.push(assumed.clone());
                candidates.push((Candidate::Assumed(assumed), answer));
            }
        }
        if candidates.is_empty() {
            return None;
        }
        // The bound may not fit once more is inferred, and then an impl takes over.
        let is_certain = candidates.iter().any(|(_, answer)| *answer == Answer::Yes);
        let is_rigid = matches!(bound.self_ty(), Ty::Param(_) | Ty::Projection(_))
            && !self.is_open(bound.self_ty());
        let is_exact = candidates
            .iter()
            .all(|(_, answer)| *answer <= Answer::Later);
        let is_complete = is_certain
            || (is_rigid && is_exact && bound.args.iter().all(|arg| !arg.any(&Ty::is_integer_var)));
        Some(Lookup {
            candidates,
            otherwise: if is_complete {
                Answer::No
            } else {
                Answer::Maybe
            },
            is_complete,
        })
    }

    fn implemented(&self, bound: &TraitRef) -> Lookup {
        let mut candidates = Vec::new();
        for index in self.indexes(bound.name.declaration(), &bound.args) {
            for &item in index
                .of_trait(&bound.name)
                .iter()
                .filter(|item| !item.has_attribute("fallback") || !item.in_library())
            {
                candidates.extend(self.candidate(item, &bound.args, identity(&bound.name)));
            }
            for &item in index.of_trait(&Trait::Foreign(None)) {
                if may_be_of(item, &bound.name) {
                    candidates.extend(self.candidate(item, &bound.args[..1], Answer::Maybe));
                }
            }
        }
        let is_hidden = self.may_be_hidden(bound);
        // The orphan rule lets a derive implement another crate's trait only for its own type, or with that as an argument.
        let is_derived_on = |ty: &Ty| {
            ty.as_own().is_some_and(|adt| {
                adt.0.has_unknown_derive()
                    || (bound.name.std_name().is_some() && adt.0.has_foreign_derive())
            })
        };
        let is_near = |ty: &Ty| {
            is_derived_on(ty)
                && ty
                    .as_own()
                    .zip(bound.name.declaration())
                    .is_some_and(|(adt, item)| adt.0.module.is_in_crate_of(item.module))
        };
        let by_derive = bound
            .args
            .iter()
            .any(|arg| is_derived_on(arg.peeled()) || arg.any(&is_near));
        let mut otherwise = match &bound.name {
            Trait::Foreign(_) => Answer::Maybe,
            name if let Some(name) = name.std_name() => std_rules::holds(self, name, &bound.args),
            _ if by_derive => Answer::Maybe,
            _ => Answer::No,
        };
        let is_rigid = matches!(bound.self_ty(), Ty::Param(_) | Ty::Projection(_));
        if is_hidden || (is_rigid && self.is_open(bound.self_ty())) {
            otherwise = otherwise.or(Answer::Maybe);
        }
        let is_universal = bound
            .name
            .declaration()
            .is_some_and(|item| item.in_library() && item.has_attribute("complete"));
        let is_complete =
            otherwise == Answer::No && (is_universal || (!by_derive && self.sees_all_impls(bound)));
        Lookup {
            candidates,
            otherwise,
            is_complete,
        }
    }

    fn candidate(
        &self,
        item: &'static Item,
        args: &[Ty],
        at_best: Answer,
    ) -> Option<(Candidate, Answer)> {
        let header = self.definitions.header(item);
        let (answer, bindings) = self.applies(&header, args);
        (answer != Answer::No).then(|| (Candidate::Impl(header, bindings), answer.and(at_best)))
    }

    /// Whether an impl is for these types, and what its parameters are if it is.
    pub fn applies(&self, header: &Impl, args: &[Ty]) -> (Answer, Generics) {
        let mut bindings = Generics::default();
        let pairs = header.arguments().iter().zip(args);
        let mut answer =
            Answer::all(pairs.map(|(pattern, ty)| matches(pattern, ty, &mut bindings)));
        for name in &header.sized {
            if let Some(ty) = bindings.get(name).filter(|_| answer != Answer::No) {
                answer = answer.and(std_rules::is_sized(self, ty));
                // It may be a trait object, which another impl can be for.
                let is_blanket = header
                    .arguments()
                    .iter()
                    .any(|arg| matches!(arg.peeled(), Ty::Param(own) if **own == **name));
                if ty.is_unsure() && is_blanket && !header.item.in_library() {
                    answer = answer.and(Answer::Maybe);
                }
            }
        }
        for predicate in &header.predicates {
            if answer != Answer::No {
                answer = answer.and(self.satisfies(predicate, header, &mut bindings));
            }
        }
        // Iterators with the same item are not told apart.
        let names_an_iterator = !header.item.in_library()
            && header
                .arguments()
                .iter()
                .any(|arg| arg.any(&|ty| matches!(ty, Ty::Iter(_))));
        if answer != Answer::No
            && (names_an_iterator || header.is_higher_ranked || !header.item.is_certain())
        {
            answer = Answer::Maybe;
        }
        (answer, bindings)
    }

    /// Whether one of an impl's bounds holds. It may settle parameters that the header leaves open.
    fn satisfies(&self, predicate: &Predicate, header: &Impl, bindings: &mut Generics) -> Answer {
        let mut known = bindings.clone();
        for name in header
            .parameters
            .iter()
            .filter(|name| bindings.get(name).is_none())
        {
            known.push(name, UNBOUND);
        }
        let given = predicate.map(&mut |ty| self.normalize(&known.substitute(ty)));
        match (predicate, given) {
            (_, Predicate::Implements(bound)) => self.holds(&bound),
            (Predicate::Equals(_, pattern), Predicate::Equals(projection, expected)) => match self
                .project(&projection)
            {
                Ok(ty) if expected.any(&|part| *part == UNBOUND) => matches(pattern, &ty, bindings),
                Ok(ty) => same(&expected, &ty),
                Err(answer) => answer,
            },
            (Predicate::Callable(_, patterns, _), Predicate::Callable(ty, ..)) => {
                match self.callable(&ty) {
                    Some((parts, _)) if parts.len() == patterns.len() => {
                        // Which of the three traits a closure has is not tracked.
                        let pairs = patterns.iter().zip(&parts);
                        Answer::all(pairs.map(|(pattern, ty)| matches(pattern, ty, bindings)))
                            .and(Answer::Maybe)
                    }
                    _ if ty.is_blank() => Answer::Later,
                    _ if ty.is_opaque() || ty.pointee().is_some() => Answer::Maybe,
                    _ => Answer::No,
                }
            }
            _ => unreachable!("mapping a predicate keeps its kind"),
        }
    }

    /// The crates in which an impl about these types can be: the orphan rule allows no others.
    pub fn indexes(&self, declaration: Option<&'static Item>, types: &[Ty]) -> Vec<Rc<ImplIndex>> {
        let mut indexes: Vec<Rc<ImplIndex>> = Vec::new();
        for module in self.modules(declaration, types) {
            let index = ImplIndex::of(module);
            let is_part = |other: &Rc<ImplIndex>| index.is_part_of(other);
            if !indexes.iter().any(is_part) {
                indexes.retain(|other| !other.is_part_of(&index));
                indexes.push(index);
            }
        }
        indexes
    }

    fn modules(&self, declaration: Option<&'static Item>, types: &[Ty]) -> Vec<&'static Module> {
        fn add(ty: &Ty, modules: &mut Vec<&'static Module>) {
            modules.extend(ty.as_own().map(|adt| adt.0.module));
            for part in ty.parts() {
                add(part, modules);
            }
        }
        let mut modules = Vec::from_iter(declaration.map(|item| item.module));
        for ty in types {
            add(ty, &mut modules);
        }
        let is_all_std = modules.iter().all(|module| module.is_library())
            && !types
                .iter()
                .any(|ty| ty.any(&|part| part.is_unsure() || part.is_blank()));
        if !is_all_std {
            modules.extend([self.module.get(), self.definitions.home.module]);
        }
        modules
    }

    fn may_be_hidden(&self, bound: &TraitRef) -> bool {
        let modules = self.modules(bound.name.declaration(), &bound.args);
        modules
            .iter()
            .any(|module| !module.is_library() && module.may_hide_impl(bound.name.short_name()))
    }

    /// Whether no crate that is not read could have an impl that applies.
    fn sees_all_impls(&self, bound: &TraitRef) -> bool {
        let is_local = |item: &Item| item.module.is_in_crate_of(self.definitions.home.module);
        let is_open = |ty: &Ty| ty.is_blank() || ty.is_unsure();
        if let Some(declaration) = bound.name.declaration().filter(|item| !item.in_library()) {
            // A third crate is taken not to implement this one's trait for a type of std's, such as `Result`.
            let head = bound.self_ty().peeled();
            if is_local(declaration) || matches!(head, Ty::Adt(adt, _) if adt.0.in_library()) {
                return true;
            }
        }
        let is_settled = !bound.args.iter().any(|arg| arg.any(&is_open));
        let own_type = bound.self_ty().as_own().map(|adt| adt.0);
        let mut owners = bound.name.declaration().into_iter().chain(own_type);
        owners.any(|item| is_local(item) || (!item.in_library() && is_settled))
    }

    /// An associated type. That of a parameter stays as it is, unless a bound says what it is.
    pub fn project(&self, projection: &Projection) -> Result<Ty, Answer> {
        let Projection { of: bound, name } = projection;
        for predicate in self.assumed_of(bound.self_ty()) {
            if let Predicate::Equals(assumed, ty) = predicate
                && assumed == *projection
            {
                return Ok(self
                    .definitions
                    .nested(|| Some(self.normalize(&ty)))
                    .unwrap_or(Ty::Unknown));
            }
        }
        if let Some(ty) = std_rules::project(projection) {
            return Ok(ty);
        }
        let lookup = self.lookup(bound);
        let (header, bindings) = match lookup.chosen() {
            Some(Candidate::Assumed(assumed)) if assumed == bound => {
                return Ok(bound.clone().project(name));
            }
            Some(Candidate::Impl(header, bindings)) => (header, bindings),
            _ => return Err(lookup.answer().and(Answer::Later)),
        };
        let [member] = header.item.member(name).collect::<Vec<_>>()[..] else {
            return Err(Answer::Maybe);
        };
        let Some(syn::Item::Type(alias)) = member.syntax().filter(|_| member.is_certain()) else {
            return Err(Answer::Maybe);
        };
        if header
            .parameters
            .iter()
            .any(|name| bindings.get(name).is_none())
        {
            return Err(lookup.answer().and(Answer::Later));
        }
        if !parameter_names(&alias.generics).is_empty() {
            return Err(Answer::Maybe);
        }
        let mut scope = Scope::of_owner(header.item, bindings.clone());
        scope.generics.push("Self", bound.self_ty().clone());
        let ty = self.definitions.reader(&scope).ty(&alias.ty);
        self.definitions
            .nested(|| Some(self.normalize(&ty)))
            .ok_or(Answer::Maybe)
    }

    /// The type with its associated types looked up. Those that cannot be are unknown.
    pub fn normalize(&self, ty: &Ty) -> Ty {
        if !ty.any(&|part| matches!(part, Ty::Projection(_))) {
            return ty.clone();
        }
        match ty.map(&mut |part| self.normalize(part)) {
            Ty::Projection(projection) => self.project(&projection).unwrap_or(Ty::Unknown),
            other => other,
        }
    }

    /// The library's stand-in for all the impls of a trait that std has or derives.
    pub fn fallback(&self, bound: &TraitRef) -> Option<Rc<Impl>> {
        let index = ImplIndex::of(library());
        let item = index
            .of_trait(&bound.name)
            .iter()
            .find(|item| item.has_attribute("fallback"))?;
        let mentions_own = bound
            .args
            .iter()
            .any(|arg| arg.any(&|ty| ty.as_own().is_some()));
        let is_uniform = bound.args.iter().all(|arg| arg == bound.self_ty());
        // std's own impls tell references apart only where the crate's impls do not.
        if mentions_own && !is_uniform && self.may_be_hidden(bound) {
            return None;
        }
        Some(self.definitions.header(item))
    }
}

/// How sure it is that two traits which are named alike are the same. std has two called `Write`.
fn identity(name: &Trait) -> Answer {
    match name {
        Trait::Declared(_) | Trait::Foreign(Some(_)) => Answer::Yes,
        Trait::Std(_) | Trait::Foreign(None) => Answer::Maybe,
    }
}

/// Whether an impl of a trait whose name does not resolve could be of this one, to judge by its members.
fn may_be_of(item: &'static Item, name: &Trait) -> bool {
    let Some(declaration) = name.declaration() else {
        return true;
    };
    let is_declared = |member: &&Item| {
        let in_std = name
            .std_name()
            .and_then(super::definitions::std_names::of_trait);
        member.kind != ItemKind::Fn
            || declaration.member(&member.name).next().is_some()
            || in_std.is_some_and(|entry| entry.member(&member.name).is_some())
    };
    item.members().iter().all(is_declared)
}

/// The bounds in a trait's `type Name: Bounds;`.
fn declared_bounds(
    member: &'static Item,
) -> Option<syn::punctuated::Punctuated<syn::TypeParamBound, syn::Token![+]>> {
    syn::parse2::<syn::TraitItemType>(member.tokens())
        .ok()
        .map(|written| written.bounds)
}

fn with_supertraits(definitions: &Definitions, mut predicates: Vec<Predicate>) -> Vec<Predicate> {
    let mut next = 0;
    while next < predicates.len().min(MAX_ASSUMPTIONS) {
        if let Predicate::Implements(bound) = &predicates[next] {
            for inherited in supertraits(definitions, &bound.clone()) {
                if !predicates.contains(&inherited) {
                    predicates.push(inherited);
                }
            }
        }
        next += 1;
    }
    predicates
}
