//! Free variables, and substitution that avoids capture.

use super::binder::Supply;
use super::{Term, TermMap, TermSet};
use crate::language::work;

impl Term {
    /// The free variables, in the order in which they first occur.
    pub fn free_vars(&self) -> Vec<Term> {
        let mut found = Vec::new();
        self.collect_free(&mut TermSet::default(), &mut found);
        found
    }

    /// Adds the free variables that are not yet `seen`.
    pub(crate) fn collect_free(&self, seen: &mut TermSet, found: &mut Vec<Term>) {
        if self.0.variable_bits == 0 || !seen.insert(self.clone()) {
            return;
        }
        work::add(work::VISIT);
        if self.is_var() {
            return found.push(self.clone());
        }
        let parts = if self.binds().is_empty() {
            self.args()
        } else {
            self.free_in_binder()
        };
        for part in parts {
            part.collect_free(seen, found);
        }
    }

    fn free_in_binder(&self) -> &[Term] {
        self.0.free.get_or_init(|| {
            let (body, outer) = self.args()[self.binds().len()..]
                .split_last()
                .expect("a binder has a body");
            let mut found = Vec::new();
            let mut seen = TermSet::default();
            for part in outer {
                part.collect_free(&mut seen, &mut found);
            }
            let mut hidden: TermSet = self.binds().iter().chain(&found).cloned().collect();
            body.collect_free(&mut hidden, &mut found);
            found
        })
    }

    /// Whether `var` is free in this term.
    pub fn mentions(&self, var: &Term) -> bool {
        self.0.variable_bits & var.0.variable_bits != 0 && self.free_vars().contains(var)
    }

    /// `self[x₀ ↦ E₀, …]`, all at once. Bound variables are renamed where they would capture.
    pub fn substitute(&self, pairs: &[(Term, Term)]) -> Term {
        let bits = pairs
            .iter()
            .fold(0, |bits, (var, _)| bits | var.0.variable_bits);
        let images: TermMap<Term> = pairs.iter().cloned().collect();
        Substitution {
            image: &|var| images.get(var).cloned(),
            bits,
            done: TermMap::default(),
        }
        .apply(self)
    }

    /// `self[var ↦ value]`
    pub fn replace(&self, var: &Term, value: &Term) -> Term {
        self.substitute(&[(var.clone(), value.clone())])
    }

    /// Replaces each free variable that has an image.
    pub(crate) fn map_vars(&self, image: &dyn Fn(&Term) -> Option<Term>) -> Term {
        Substitution {
            image,
            bits: u64::MAX,
            done: TermMap::default(),
        }
        .apply(self)
    }

    /// Rebuilds the term from its leaves up, with the replacements in `done`, passing each new node through `then`.
    /// Binders are left alone.
    pub(crate) fn rewrite(
        &self,
        done: &mut TermMap<Term>,
        then: &mut dyn FnMut(Term) -> Term,
    ) -> Term {
        self.rewrite_entering(|_| false, done, then)
    }

    /// The same, but for the binders that it `enters`. No replacement may have one of their variables in it.
    pub(crate) fn rewrite_entering(
        &self,
        enters: fn(&Term) -> bool,
        done: &mut TermMap<Term>,
        then: &mut dyn FnMut(Term) -> Term,
    ) -> Term {
        if let Some(result) = done.get(self) {
            return result.clone();
        }
        if self.args().is_empty() || !(self.binds().is_empty() || enters(self)) {
            return self.clone();
        }
        work::add(work::VISIT);
        let args = self
            .args()
            .iter()
            .map(|arg| arg.rewrite_entering(enters, done, then))
            .collect();
        let result = then(self.with_args(args));
        done.insert(self.clone(), result.clone());
        result
    }
}

struct Substitution<'a> {
    image: &'a dyn Fn(&Term) -> Option<Term>,
    /// Covers the variables that have an image.
    bits: u64,
    done: TermMap<Term>,
}

impl Substitution<'_> {
    fn apply(&mut self, term: &Term) -> Term {
        if term.0.variable_bits & self.bits == 0 {
            return term.clone();
        }
        if term.is_var() {
            return (self.image)(term).unwrap_or_else(|| term.clone());
        }
        if let Some(result) = self.done.get(term) {
            return result.clone();
        }
        work::add(work::VISIT);
        let result = match term.binds() {
            [] => term.with_args(term.args().iter().map(|arg| self.apply(arg)).collect()),
            bound => self.under_binder(term, bound),
        };
        self.done.insert(term.clone(), result.clone());
        result
    }

    fn under_binder(&mut self, term: &Term, bound: &[Term]) -> Term {
        let mut pairs = Vec::new();
        // What will be free in the result.
        let (mut seen, mut free) = (TermSet::default(), Vec::new());
        for var in term.free_in_binder() {
            let image = (self.image)(var);
            image
                .as_ref()
                .unwrap_or(var)
                .collect_free(&mut seen, &mut free);
            if let Some(image) = image {
                pairs.push((var.clone(), image));
            }
        }
        if pairs.is_empty() {
            return term.clone();
        }
        let clashes = |var: &Term| (self.image)(var).is_some() || seen.contains(var);
        if !bound.iter().any(clashes) {
            return term.with_args(term.args().iter().map(|arg| self.apply(arg)).collect());
        }
        let mut supply = Supply::avoiding(free.iter().chain(bound));
        let mut args = Vec::new();
        for var in bound {
            let name = if seen.contains(var) {
                supply.take(var.sort().clone())
            } else {
                var.clone()
            };
            // A later pair overrides an earlier one.
            pairs.push((var.clone(), name.clone()));
            args.push(name);
        }
        let (body, outer) = term.args()[bound.len()..]
            .split_last()
            .expect("a binder has a body");
        args.extend(outer.iter().map(|arg| self.apply(arg)));
        args.push(body.substitute(&pairs));
        term.with_args(args)
    }
}
