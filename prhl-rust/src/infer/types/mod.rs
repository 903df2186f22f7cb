//! Type variables, and the obligations that wait until more of them are known. It knows nothing of syntax.

mod collections;
mod rules;
mod table;

pub use table::{Doubt, Table};

use super::definitions::{Impl, Predicate};
use super::traits::{Answer, Candidate, Traits};
use crate::failure::{Failure, Result, Verdict};
use crate::tokens::Loc;
use crate::ty::{Dialect, Generics, Projection, Trait, TraitRef, Ty};

/// How deeply one impl's bounds may lead to another's.
const MAX_DEPTH: usize = 16;

pub struct Inference<'a> {
    pub table: Table,
    pub traits: Traits<'a>,
    dialect: Dialect,
    pending: Vec<Obligation>,
    /// The types of expressions that had a struct or an enum of the crate's, and something open, in them.
    open_own_types: Vec<Ty>,
    depth: usize,
}

/// The traits that std may ask for where its model does not.
const UNSTATED_BOUNDS: &str = "Binary Clone Copy Debug Default Display Eq Hash LowerExp LowerHex Octal Ord PartialEq \
    PartialOrd Pointer UpperExp UpperHex";

struct Obligation {
    /// As it was when it was last tried. It is not tried again until that has changed.
    predicate: Predicate,
    at: Loc,
}

/// Whether an obligation is done with.
#[derive(PartialEq)]
enum Progress {
    Done,
    Waiting,
}

impl<'a> Inference<'a> {
    pub fn new(traits: Traits<'a>, dialect: Dialect) -> Inference<'a> {
        let mut inference = Inference {
            table: Table::default(),
            traits,
            dialect,
            pending: Vec::new(),
            open_own_types: Vec::new(),
            depth: 0,
        };
        inference.set_dialect(dialect);
        inference
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub fn set_dialect(&mut self, dialect: Dialect) {
        self.dialect = dialect;
        self.table.is_lenient = dialect != Dialect::Rust;
    }

    /// A type error. In a spec it is the user's. In code it is either rustc's to report, or a gap in inference.
    pub fn error(&self, at: Loc, what: String) -> Failure {
        if self.dialect == Dialect::Spec {
            return Verdict::Malformed.at(at, what);
        }
        Failure::unsupported(
            at,
            format!("the types here: {what}"),
            "if rustc accepts this code, write its types out with `let`, or move it into a helper function",
        )
    }

    pub fn unify(&mut self, found: &Ty, expected: &Ty, at: Loc) -> Result<()> {
        if self.table.unify(found, expected) {
            return Ok(());
        }
        let (found, expected) = (self.table.resolve(found), self.table.resolve(expected));
        Err(self.error(at, format!("expected `{expected}`, found `{found}`")))
    }

    /// The type with a variable for each associated type in it, which is filled in once it can be looked up.
    pub fn normalize(&mut self, ty: &Ty, at: Loc) -> Result<Ty> {
        if !ty.any(&|part| matches!(part, Ty::Projection(_))) {
            return Ok(ty.clone());
        }
        let mut parts = Vec::new();
        for part in ty.parts() {
            parts.push(self.normalize(part, at)?);
        }
        let mut parts = parts.into_iter();
        match ty.map(&mut |_| parts.next().expect("there is one for each part")) {
            Ty::Projection(projection) => {
                let value = self.table.fresh();
                self.require(Predicate::Equals((*projection).clone(), value.clone()), at)?;
                Ok(value)
            }
            other => Ok(other),
        }
    }

    /// An associated type of one of std's traits.
    pub fn project(&mut self, name: &str, args: Vec<Ty>, member: &str, at: Loc) -> Result<Ty> {
        let value = self.table.fresh();
        let projection = Projection {
            of: Trait::std(name).of(args),
            name: member.into(),
        };
        self.require(Predicate::Equals(projection, value.clone()), at)?;
        Ok(value)
    }

    pub fn require_trait(&mut self, name: &str, args: Vec<Ty>, at: Loc) -> Result<()> {
        self.require(Predicate::Implements(Trait::std(name).of(args)), at)
    }

    /// Requires a bound as it is written, with associated types in it.
    pub fn require_written(&mut self, predicate: &Predicate, at: Loc) -> Result<()> {
        let mut types = Vec::new();
        for ty in predicate.types() {
            types.push(self.normalize(ty, at)?);
        }
        let mut types = types.into_iter();
        self.require(
            predicate.map(&mut |_| types.next().expect("there is one for each type")),
            at,
        )
    }

    pub fn require(&mut self, predicate: Predicate, at: Loc) -> Result<()> {
        let predicate = predicate.map(&mut |ty| self.table.resolve(ty));
        if self.solve(&predicate, at)? == Progress::Waiting {
            self.pending.push(Obligation { predicate, at });
        }
        Ok(())
    }

    /// Solves what can be solved by now.
    pub fn settle(&mut self) -> Result<()> {
        loop {
            let mut has_changed = false;
            for obligation in std::mem::take(&mut self.pending) {
                if obligation
                    .predicate
                    .types()
                    .into_iter()
                    .any(|ty| self.table.has_news(ty))
                {
                    has_changed = true;
                    self.require(obligation.predicate, obligation.at)?;
                } else {
                    self.pending.push(obligation);
                }
            }
            if !has_changed {
                return Ok(());
            }
        }
    }

    /// The type as far as it is known. If that is not far, rustc may know more, so what is waiting is done first.
    pub fn known(&mut self, ty: &Ty) -> Result<Ty> {
        let resolved = self.table.resolve(ty);
        if self.pending.is_empty() || !resolved.any(&|part| matches!(part, Ty::Var(_))) {
            return Ok(resolved);
        }
        self.settle()?;
        Ok(self.table.resolve(ty))
    }

    /// Solves all that can be. What is left might constrain its types in ways that are not seen.
    pub fn finish(&mut self) -> Result<()> {
        self.settle()?;
        while let Some(place) = self
            .pending
            .iter()
            .position(|obligation| rules::last_resort(&self.table, &obligation.predicate))
        {
            self.pending.remove(place);
            self.settle()?;
        }
        for obligation in std::mem::take(&mut self.pending) {
            if !rules::leaves_default(&obligation.predicate) {
                self.doubt_all(&obligation.predicate);
            }
        }
        for ty in std::mem::take(&mut self.open_own_types) {
            self.doubt_what_impls_could_settle(&self.table.resolve(&ty));
        }
        Ok(())
    }

    pub fn note_type(&mut self, ty: &Ty) {
        let is_open = |part: &Ty| matches!(part, Ty::Var(_));
        if ty.any(&|part| part.as_own().is_some() && part.any(&is_open)) {
            self.open_own_types.push(ty.clone());
        }
    }

    /// The models of std's functions and macros leave out bounds, from which an impl for `W<u8>` alone settles a literal's type.
    fn doubt_what_impls_could_settle(&self, ty: &Ty) {
        if !ty.any(&|part| self.table.defaults(part)) {
            return;
        }
        let could_settle = |name: &str| {
            let count = if name.starts_with("Partial") { 2 } else { 1 };
            let lookup = self
                .traits
                .lookup(&Trait::std(name).of(vec![ty.clone(); count]));
            lookup
                .candidates
                .iter()
                .any(|(_, answer)| *answer != Answer::Yes)
        };
        if ty.as_own().is_some() && UNSTATED_BOUNDS.split(' ').any(could_settle) {
            self.table.doubt(ty);
        }
        for part in ty.parts() {
            self.doubt_what_impls_could_settle(part);
        }
    }

    /// How many obligations are waiting, for [`Inference::abandon`].
    pub fn mark(&self) -> usize {
        self.pending.len()
    }

    /// Gives up on the obligations of code that turned out not to be understood.
    pub fn abandon(&mut self, mark: usize) {
        for obligation in self.pending.split_off(mark.min(self.pending.len())) {
            self.doubt_all(&obligation.predicate);
        }
    }

    fn doubt_all(&self, predicate: &Predicate) {
        for ty in predicate.types() {
            self.table.doubt(ty);
        }
    }

    fn solve(&mut self, predicate: &Predicate, at: Loc) -> Result<Progress> {
        if let Some(progress) = rules::apply(self, predicate, at)? {
            return Ok(progress);
        }
        match predicate {
            Predicate::Implements(bound) => self.solve_bound(bound, at),
            Predicate::Equals(projection, ty) => self.solve_projection(projection, ty, at),
            Predicate::Callable(ty, parts, _) => {
                match self.traits.callable(ty.peeled()) {
                    _ if ty.is_blank() && !self.table.is_doubtful(ty) => {
                        self.unify(ty, &Ty::Fn(parts.clone()), at)?
                    }
                    Some((own, _)) => self.unify(&Ty::Fn(own), &Ty::Fn(parts.clone()), at)?,
                    None => self.doubt_all(predicate),
                }
                Ok(Progress::Done)
            }
        }
    }

    fn solve_bound(&mut self, bound: &TraitRef, at: Loc) -> Result<Progress> {
        // The program compiles, so the bound holds. It matters only for what it says of open types.
        if !bound
            .args
            .iter()
            .any(|arg| arg.any(&|part| matches!(part, Ty::Var(_))))
        {
            return Ok(Progress::Done);
        }
        let doubt = |table: &Table| bound.args.iter().for_each(|arg| table.doubt(arg));
        if bound.self_ty().is_blank() {
            if self.table.is_doubtful(bound.self_ty()) {
                doubt(&self.table);
            }
            return Ok(Progress::Waiting);
        }
        let lookup = self.traits.lookup(bound);
        if lookup.answer() == Answer::Yes {
            return Ok(Progress::Done);
        }
        match lookup.chosen() {
            Some(Candidate::Assumed(assumed)) => {
                self.unify(
                    &Ty::Tuple(assumed.args.clone()),
                    &Ty::Tuple(bound.args.clone()),
                    at,
                )?;
                return Ok(Progress::Done);
            }
            Some(Candidate::Impl(header, _)) if self.depth < MAX_DEPTH => {
                self.confirm(header, bound, at)?;
                return Ok(Progress::Done);
            }
            _ => {}
        }
        // With two impls to choose from, rustc waits too. Otherwise it may know of one that settles the types.
        let choices = lookup
            .candidates
            .iter()
            .filter(|(_, answer)| *answer == Answer::Later)
            .count();
        let waits =
            choices >= 2 || (lookup.candidates.is_empty() && lookup.otherwise == Answer::Later);
        if !waits
            || bound
                .args
                .iter()
                .any(|arg| arg.any(&|part| self.table.is_doubtful(part)))
        {
            doubt(&self.table);
        }
        Ok(Progress::Waiting)
    }

    /// Makes the types fit the one impl that can apply.
    fn confirm(&mut self, header: &Impl, bound: &TraitRef, at: Loc) -> Result<()> {
        let mut generics = Generics::default();
        for name in &header.parameters {
            generics.push(name, self.table.fresh());
        }
        for (pattern, ty) in header.arguments().iter().zip(&bound.args) {
            let expected = self.normalize(&generics.substitute(pattern), at)?;
            self.unify(ty, &expected, at)?;
        }
        self.depth += 1;
        let mut outcome = Ok(());
        for predicate in &header.predicates {
            outcome = outcome.and_then(|()| {
                self.require_written(&predicate.map(&mut |ty| generics.substitute(ty)), at)
            });
        }
        self.depth -= 1;
        outcome
    }

    fn solve_projection(
        &mut self,
        projection: &Projection,
        value: &Ty,
        at: Loc,
    ) -> Result<Progress> {
        self.solve_bound(&projection.of, at)?;
        let of = projection.of.map(&mut |ty| self.table.resolve(ty));
        let is_open = of
            .args
            .iter()
            .any(|arg| arg.any(&|part| matches!(part, Ty::Var(_))));
        let is_doubtful = of
            .args
            .iter()
            .any(|arg| arg.any(&|part| self.table.is_doubtful(part)));
        match self.traits.project(&Projection {
            of,
            name: projection.name.clone(),
        }) {
            Ok(Ty::Unknown) => self.table.doubt(value),
            Ok(ty) => self.unify(&ty, value, at)?,
            Err(Answer::Later) if is_open && !is_doubtful => return Ok(Progress::Waiting),
            Err(_) => {
                self.table.doubt(value);
                if is_open {
                    return Ok(Progress::Waiting);
                }
            }
        }
        Ok(Progress::Done)
    }
}
