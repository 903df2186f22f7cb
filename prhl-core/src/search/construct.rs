//! Builds a proof backwards from weakest preconditions, once each loop has its assertion.

use crate::kernel::{Proof, Rule, System, block_wpr};
use crate::language::{Cmd, Kind, Term, Triple};

/// How much one step of a proof covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grain {
    /// One command, by the paper's rules. The assertions can double in size at each branch.
    Commands,
    /// A whole stretch without loops.
    Blocks,
}

/// How a proof gets past a loop.
pub(crate) enum Passage {
    /// With this assertion at the loop's head.
    Head(Term),
    /// By unrolling it this often.
    Unroll(u32),
}

/// Gives the passage for a loop, from the loop, what runs after it, and the precondition of that.
pub(crate) type Guide<'a> = &'a dyn Fn(&Cmd, &Cmd, &Term) -> Passage;

/// Stands for a companion that is not yet built.
const PENDING: usize = usize::MAX;

impl Proof {
    /// A bud whose companion will be the next node that [`Proof::close`] is given with its triple.
    pub(crate) fn open_bud(&mut self, triple: Triple) -> usize {
        self.add(triple, Rule::Bud { companion: PENDING }, &[])
    }

    pub(crate) fn close(&mut self, companion: usize) -> usize {
        let triple = self.nodes[companion].triple.clone();
        for node in &mut self.nodes {
            if node.rule == (Rule::Bud { companion: PENDING }) && node.triple == triple {
                node.rule = Rule::Bud { companion };
            }
        }
        companion
    }

    /// A leaf that proves what `node` does, so that a shared continuation is proved once.
    pub(crate) fn link(&mut self, node: usize) -> usize {
        let target = &self.nodes[node];
        let rule = if target.premises.is_empty() {
            target.rule
        } else {
            Rule::Bud { companion: node }
        };
        self.add(target.triple.clone(), rule, &[])
    }

    /// Concludes `program`, which starts with a branch, from the proofs of its two sides.
    fn join(&mut self, program: &Cmd, sides: [usize; 2], post: &Term) -> usize {
        let [a, b] = sides.map(|side| self.pre(side));
        let (rule, pre, needs) = match program.parts()[0].kind() {
            Kind::If(condition, ..) => {
                let pre = by_cases(condition, &a, &b);
                (
                    Rule::If,
                    pre.clone(),
                    [condition.implies(&pre), condition.not().implies(&pre)],
                )
            }
            _ => (Rule::Or, a.or(&b), [a.or(&b), a.or(&b)]),
        };
        let premises = [0, 1].map(|side| self.weaken(sides[side], &needs[side], post));
        self.add(Triple::new(&pre, program, post), rule, &premises)
    }
}

pub(crate) fn by_cases(condition: &Term, yes: &Term, no: &Term) -> Term {
    if yes == no {
        yes.clone()
    } else {
        condition.and(yes).or(&condition.not().and(no))
    }
}

/// A candidate proof of `goal`. Whether its entailments hold is for the kernel to find.
pub(crate) fn construct(goal: &Triple, system: System, grain: Grain, guide: Guide) -> Proof {
    let mut builder = Builder {
        proof: Proof::new(system),
        grain,
        guide,
        post: goal.post.clone(),
        known: Vec::new(),
    };
    let root = match system {
        System::Ordinary => builder.ordinary(&goal.program, &Cmd::skip(), &goal.post),
        System::Cyclic => builder.cyclic(&goal.program),
    };
    builder.proof.weaken(root, &goal.pre, &goal.post);
    builder.proof
}

/// A candidate proof of `goal` by one Block step.
pub(crate) fn unrolled(goal: &Triple, rounds: u32) -> Proof {
    let mut proof = Proof::new(System::Ordinary);
    let pre = block_wpr(&goal.program, rounds, &goal.post);
    let block = proof.add(
        Triple::new(&pre, &goal.program, &goal.post),
        Rule::Block { rounds },
        &[],
    );
    proof.weaken(block, &goal.pre, &goal.post);
    proof
}

struct Builder<'a> {
    proof: Proof,
    grain: Grain,
    guide: Guide<'a>,
    post: Term,
    /// The cyclic proof's triples so far, with their nodes. A loop that is being unfolded has none yet.
    known: Vec<(Triple, Option<usize>)>,
}

impl Builder<'_> {
    /// The first step's commands, and the rest.
    fn front(&self, program: &Cmd) -> (Cmd, Cmd) {
        let straight = program
            .parts()
            .iter()
            .take_while(|part| !part.has_loop())
            .count();
        let count = if self.grain == Grain::Blocks {
            straight.max(1)
        } else {
            1
        };
        program.split(count).expect("the program is not empty")
    }

    fn branches(&self, front: &Cmd) -> Option<[Cmd; 2]> {
        match front.kind() {
            _ if self.grain == Grain::Blocks && !front.has_loop() => None,
            Kind::Either(a, b) | Kind::If(_, a, b) => Some([a.clone(), b.clone()]),
            _ => None,
        }
    }

    /// The rule and the precondition for a front that needs no premise about its inside.
    fn straight(front: &Cmd, rounds: u32, post: &Term) -> (Rule, Term) {
        match front.kind() {
            Kind::Assign(var, value) => (Rule::Assign, post.replace(var, value)),
            _ => (Rule::Block { rounds }, block_wpr(front, rounds, post)),
        }
    }

    /// Proves `[P] program [post]` for the `P` that comes out. `after` is what runs after `program`.
    fn ordinary(&mut self, program: &Cmd, after: &Cmd, post: &Term) -> usize {
        if program.parts().is_empty() {
            return self
                .proof
                .add(Triple::new(post, program, post), Rule::Axiom, &[]);
        }
        let (front, rest) = self.front(program);
        if !rest.parts().is_empty() {
            let second = self.ordinary(&rest, after, post);
            let first = self.ordinary(&front, &rest.then(after), &self.proof.pre(second));
            return self.proof.add(
                Triple::new(&self.proof.pre(first), program, post),
                Rule::Seq,
                &[first, second],
            );
        }
        if let Some(branches) = self.branches(&front) {
            let sides = branches.map(|branch| self.ordinary(&branch, after, post));
            return self.proof.join(program, sides, post);
        }
        let mut rounds = 0;
        if let Kind::While(condition, body) = front.kind() {
            match (self.guide)(&front, after, post) {
                Passage::Unroll(count) => rounds = count,
                Passage::Head(invariant) => {
                    let round = self.ordinary(body, &front.then(after), &invariant);
                    let round =
                        self.proof
                            .weaken(round, &condition.implies(&invariant), &invariant);
                    let triple =
                        Triple::new(&invariant, program, &condition.not().implies(&invariant));
                    let whole = self.proof.add(triple, Rule::While, &[round]);
                    return self.proof.weaken(whole, &invariant, post);
                }
            }
        }
        let (rule, pre) = Self::straight(&front, rounds, post);
        self.proof.add(Triple::new(&pre, program, post), rule, &[])
    }

    /// Proves `[P] program [Q]` for the goal's `Q` and the `P` that comes out.
    fn cyclic(&mut self, program: &Cmd) -> usize {
        match self
            .known
            .iter()
            .rev()
            .find(|(triple, _)| triple.program == *program)
        {
            Some((_, Some(node))) => return self.proof.link(*node),
            Some((triple, None)) => return self.proof.open_bud(triple.clone()),
            None => {}
        }
        let node = self.cyclic_step(program);
        self.known
            .push((self.proof.nodes[node].triple.clone(), Some(node)));
        node
    }

    fn cyclic_step(&mut self, program: &Cmd) -> usize {
        let post = &self.post.clone();
        if program.parts().is_empty() {
            return self
                .proof
                .add(Triple::new(post, program, post), Rule::Axiom, &[]);
        }
        let (front, rest) = self.front(program);
        if let Some(branches) = self.branches(&front) {
            let sides = branches.map(|branch| self.cyclic(&branch.then(&rest)));
            return self.proof.join(program, sides, post);
        }
        let (next, mut rounds) = (self.cyclic(&rest), 0);
        if let Kind::While(condition, body) = front.kind() {
            match (self.guide)(&front, &rest, &self.proof.pre(next)) {
                Passage::Unroll(count) => rounds = count,
                Passage::Head(head) => {
                    let triple = Triple::new(&head, program, post);
                    self.known.push((triple.clone(), None));
                    let exit = self
                        .proof
                        .weaken(next, &condition.not().implies(&head), post);
                    let round = self.cyclic(&body.then(program));
                    let round = self.proof.weaken(round, &condition.implies(&head), post);
                    let companion = self.proof.add(triple, Rule::While, &[exit, round]);
                    return self.proof.close(companion);
                }
            }
        }
        let (rule, pre) = Self::straight(&front, rounds, &self.proof.pre(next));
        self.proof
            .add(Triple::new(&pre, program, post), rule, &[next])
    }
}
