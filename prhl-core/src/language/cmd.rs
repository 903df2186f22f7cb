//! Programs and triples.

use crate::language::{Int, Sort, Term, TermSet};
use std::rc::Rc;

/// A program. Sequences are kept flat, so `;` is associative and `ε` is its unit.
#[derive(Clone)]
pub struct Cmd(Rc<Labelled>);

struct Labelled {
    kind: Kind,
    site: Option<usize>,
    has_loop: bool,
    is_inert: bool,
    next_fresh: u32,
    kinds: u8,
}

/// The form of a program. The first four are the paper's, and [`Cmd::expand`] turns the others into those.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `C₀; C₁; …`, which is `ε` when empty.
    Seq(Vec<Cmd>),
    /// `x := E`
    Assign(Term, Term),
    /// `while B do C od`
    While(Term, Cmd),
    /// `either C₀ or C₁ ro`
    Either(Cmd, Cmd),
    /// `if B then C₀ else C₁ fi`
    If(Term, Cmd, Cmd),
    /// Goes on only if the condition holds.
    Assume(Term),
    /// Gives a variable any value of its sort.
    Havoc(Term),
}

/// `[pre] program [post]`: a run that ends with `post` true began with `pre` true.
#[derive(Clone, PartialEq, Eq)]
pub struct Triple {
    /// What held on entry.
    pub pre: Term,
    /// The program.
    pub program: Cmd,
    /// What holds at the end.
    pub post: Term,
}

impl Triple {
    /// `[pre] program [post]`
    pub fn new(pre: &Term, program: &Cmd, post: &Term) -> Triple {
        Triple {
            pre: pre.clone(),
            program: program.clone(),
            post: post.clone(),
        }
    }

    /// Whether any of its terms has one of these [kinds](super::has) of operator.
    pub(crate) fn has(&self, kinds: u8) -> bool {
        self.pre.has(kinds) || self.program.0.kinds & kinds != 0 || self.post.has(kinds)
    }
}

impl Kind {
    /// The terms and the programs directly inside.
    fn contents(&self) -> (Vec<&Term>, Vec<&Cmd>) {
        match self {
            Kind::Seq(parts) => (vec![], parts.iter().collect()),
            Kind::Assign(var, value) => (vec![var, value], vec![]),
            Kind::While(condition, body) => (vec![condition], vec![body]),
            Kind::Either(left, right) => (vec![], vec![left, right]),
            Kind::If(condition, yes, no) => (vec![condition], vec![yes, no]),
            Kind::Assume(term) | Kind::Havoc(term) => (vec![term], vec![]),
        }
    }
}

impl Cmd {
    fn new(kind: Kind, site: Option<usize>) -> Cmd {
        let (terms, inner) = kind.contents();
        let mut has_loop = matches!(kind, Kind::While(..));
        let mut is_inert = matches!(kind, Kind::Seq(_) | Kind::If(..));
        let (mut next_fresh, mut kinds) = (0, 0);
        for term in terms {
            next_fresh = next_fresh.max(term.next_fresh());
            kinds |= term.kinds();
        }
        for Cmd(inner) in inner {
            has_loop |= inner.has_loop;
            is_inert &= inner.is_inert;
            next_fresh = next_fresh.max(inner.next_fresh);
            kinds |= inner.kinds;
        }
        Cmd(Rc::new(Labelled {
            kind,
            site,
            has_loop,
            is_inert,
            next_fresh,
            kinds,
        }))
    }

    /// `ε`
    pub fn skip() -> Cmd {
        Cmd::seq([])
    }

    /// The programs, one after another.
    pub fn seq(parts: impl IntoIterator<Item = Cmd>) -> Cmd {
        let mut flat = Vec::new();
        for part in parts {
            flat.extend_from_slice(part.parts());
        }
        if flat.len() == 1 {
            flat.remove(0)
        } else {
            Cmd::new(Kind::Seq(flat), None)
        }
    }

    /// `self; rest`
    pub fn then(&self, rest: &Cmd) -> Cmd {
        Cmd::seq([self.clone(), rest.clone()])
    }

    /// `var := value`
    ///
    /// # Panics
    /// Unless `var` is a variable whose sort includes that of `value`.
    pub fn assign(var: &Term, value: &Term) -> Cmd {
        assert!(
            var.is_var() && var.sort().includes(value.sort()),
            "{var} cannot hold every value of {value}"
        );
        Cmd::new(Kind::Assign(var.clone(), value.clone()), None)
    }

    /// `while condition do body od`
    pub fn while_do(condition: &Term, body: Cmd) -> Cmd {
        Cmd::new(Kind::While(condition.clone(), body), None)
    }

    /// `either left or right ro`
    pub fn either(left: Cmd, right: Cmd) -> Cmd {
        Cmd::new(Kind::Either(left, right), None)
    }

    /// `if condition then yes else no fi`
    pub fn if_else(condition: &Term, yes: Cmd, no: Cmd) -> Cmd {
        Cmd::new(Kind::If(condition.clone(), yes, no), None)
    }

    /// See [`Kind::Assume`].
    pub fn assume(condition: &Term) -> Cmd {
        Cmd::new(Kind::Assume(condition.clone()), None)
    }

    /// See [`Kind::Havoc`].
    ///
    /// # Panics
    /// Unless `var` is a variable.
    pub fn havoc(var: &Term) -> Cmd {
        assert!(var.is_var(), "{var} is not a variable");
        Cmd::new(Kind::Havoc(var.clone()), None)
    }

    /// The same command, labelled with a number of the caller's. Labels take no part in meaning or equality.
    pub fn at(&self, site: usize) -> Cmd {
        Cmd::new(self.kind().clone(), Some(site))
    }

    /// Another command with the same label. It is for the caller to see that an assignment stays within its sort.
    pub(crate) fn with_kind(&self, kind: Kind) -> Cmd {
        Cmd::new(kind, self.site())
    }

    /// The label given by [`Cmd::at`].
    pub fn site(&self) -> Option<usize> {
        self.0.site
    }

    /// The form of the program.
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The commands in sequence: none for `ε`, and itself if it is no sequence.
    pub fn parts(&self) -> &[Cmd] {
        match self.kind() {
            Kind::Seq(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// The first `count` commands, and the rest.
    pub(crate) fn split(&self, count: usize) -> Option<(Cmd, Cmd)> {
        let (front, back) = self.parts().split_at_checked(count)?;
        Some((Cmd::seq(front.to_vec()), Cmd::seq(back.to_vec())))
    }

    /// Whether there is a `while` inside.
    pub fn has_loop(&self) -> bool {
        self.0.has_loop
    }

    /// Whether it has nothing but `if`s, and so does nothing. A front end labels those to watch a run.
    pub(crate) fn is_inert(&self) -> bool {
        self.0.is_inert
    }

    pub(crate) fn next_fresh(&self) -> u32 {
        self.0.next_fresh
    }

    /// Tells apart equal commands at different places of a program that was [copied](Cmd::map).
    pub(crate) fn is(&self, other: &Cmd) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Calls `visit` on this command and all those inside, in the order of the text.
    pub(crate) fn walk(&self, visit: &mut dyn FnMut(&Cmd)) {
        visit(self);
        for inner in self.kind().contents().1 {
            inner.walk(visit);
        }
    }

    /// The terms directly in this command.
    pub(crate) fn terms(&self) -> Vec<&Term> {
        self.kind().contents().0
    }

    /// Copies the program from the inside out, passing each new command through `then`.
    pub(crate) fn map(&self, then: &mut dyn FnMut(Cmd) -> Cmd) -> Cmd {
        let kind = match self.kind() {
            Kind::Seq(parts) => return Cmd::seq(parts.iter().map(|part| part.map(then))),
            Kind::While(condition, body) => Kind::While(condition.clone(), body.map(then)),
            Kind::Either(left, right) => Kind::Either(left.map(then), right.map(then)),
            Kind::If(condition, yes, no) => {
                Kind::If(condition.clone(), yes.map(then), no.map(then))
            }
            simple => simple.clone(),
        };
        then(Cmd::new(kind, self.site()))
    }

    /// The paper's `Var(C)`, in the order in which they first occur.
    pub fn vars(&self) -> Vec<Term> {
        let (mut seen, mut found) = (TermSet::default(), Vec::new());
        self.walk(&mut |cmd| {
            for term in cmd.terms() {
                term.collect_free(&mut seen, &mut found);
            }
        });
        found
    }

    /// The variables that the program may change.
    pub fn assigned(&self) -> Vec<Term> {
        let (mut seen, mut found) = (TermSet::default(), Vec::new());
        self.walk(&mut |cmd| {
            if let Kind::Assign(var, _) | Kind::Havoc(var) = cmd.kind() {
                var.collect_free(&mut seen, &mut found);
            }
        });
        found
    }

    /// A program in the paper's own forms that does the same to this one's variables. It may use fresh ones.
    ///
    /// `if` becomes the paper's two loops, and `assume B` becomes `while ¬B do ε od`. A `havoc` of an array stays,
    /// since no program can reach all the arrays.
    pub fn expand(&self) -> Cmd {
        let mut next = self.next_fresh();
        self.map(&mut |cmd| match cmd.kind() {
            Kind::Assume(condition) => Cmd::while_do(&condition.not(), Cmd::skip()),
            Kind::If(condition, yes, no) => {
                let done = Term::fresh(&mut next, Sort::NAT);
                let once = |condition: &Term, branch: &Cmd| {
                    let body = branch.then(&Cmd::assign(&done, &Term::int(1)));
                    Cmd::while_do(&condition.and(&done.equals(&Term::int(0))), body)
                };
                Cmd::seq([
                    Cmd::assign(&done, &Term::int(0)),
                    once(condition, yes),
                    once(&condition.not(), no),
                ])
            }
            Kind::Havoc(var) => {
                expand_havoc(var, &Term::fresh(&mut next, Sort::Bool)).unwrap_or(cmd)
            }
            _ => cmd,
        })
    }
}

/// Walks up and down from the number nearest to zero, and stops anywhere.
fn expand_havoc(var: &Term, more: &Term) -> Option<Cmd> {
    let toss = |var| {
        Cmd::either(
            Cmd::assign(var, &Term::bool(true)),
            Cmd::assign(var, &Term::bool(false)),
        )
    };
    let bounds = match var.sort() {
        Sort::Bool => return Some(toss(var)),
        Sort::Int(bounds) => bounds,
        Sort::Array(_) => return None,
    };
    let step = |by: i32| Cmd::assign(var, &var.plus(by).clamped(var.sort()));
    let walk = Cmd::while_do(more, Cmd::either(step(1), step(-1)).then(&toss(more)));
    Some(Cmd::seq([
        Cmd::assign(var, &Term::int(bounds.clamp(Int::ZERO))),
        toss(more),
        walk,
    ]))
}

impl PartialEq for Cmd {
    fn eq(&self, other: &Cmd) -> bool {
        self.is(other) || self.kind() == other.kind()
    }
}

impl Eq for Cmd {}
