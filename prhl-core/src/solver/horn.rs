//! Horn clauses, for Z3's Spacer engine. What it answers is a suggestion, never a proof.

use super::ground::{Grounder, Instances};
use super::relax::{Relax, relax};
use super::script::{Script, Theory};
use super::sexp::{self, Sexp};
use super::{Answer, Fault, Solver};
use crate::language::{Term, has};

/// The work that grounding one clause may take.
const GROUNDING: u64 = 300_000;

/// `from(arguments) ∧ guard → to(arguments)`, where a missing `from` is true and a missing `to` is false.
pub(crate) struct Clause {
    pub from: Option<usize>,
    pub guard: Term,
    pub to: Option<(usize, Vec<Term>)>,
}

/// Unknown relations, each over its own terms, and the clauses that they must satisfy.
pub(crate) struct Horn {
    pub relations: Vec<Vec<Term>>,
    pub clauses: Vec<Clause>,
}

impl Horn {
    /// The system as SMT-LIB, up to its `check-sat`. With `linear`, products and bitwise operators are relaxed.
    pub fn script(&self, theory: Theory, linear: bool) -> Option<String> {
        let mut text = String::from("(set-logic HORN)\n");
        for (at, parameters) in self.relations.iter().enumerate() {
            let sorts: Vec<_> = parameters
                .iter()
                .map(|parameter| theory.sort_name(parameter))
                .collect();
            text += &format!("(declare-fun r{at} ({}) Bool)\n", sorts.join(" "));
        }
        for clause in &self.clauses {
            text += &self.clause(clause, theory, linear)?;
        }
        Some(text)
    }

    fn clause(
        &self,
        Clause { from, guard, to }: &Clause,
        theory: Theory,
        linear: bool,
    ) -> Option<String> {
        let values = self
            .relations
            .iter()
            .flatten()
            .chain(to.iter().flat_map(|(_, values)| values));
        let mut next = values
            .map(Term::next_fresh)
            .fold(guard.next_fresh(), u32::max);
        let (mut vars, mut formula) = (Vec::new(), guard.clone());
        let mut apply = |relation: usize, values: &[Term]| {
            let mut text = format!("r{relation}");
            for (parameter, value) in self.relations[relation].iter().zip(values) {
                let reuse =
                    value.is_var() && value.sort() == parameter.sort() && !vars.contains(value);
                let var = if reuse {
                    value.clone()
                } else {
                    Term::fresh(&mut next, parameter.sort().clone())
                };
                formula = formula.and(&var.equals(value));
                text += &format!(" v{}", vars.len());
                vars.push(var);
            }
            if values.is_empty() {
                text
            } else {
                format!("({text})")
            }
        };
        let body = from.map_or("true".into(), |from| apply(from, &self.relations[from]));
        let head = to
            .as_ref()
            .map_or("false".into(), |(to, values)| apply(*to, values));
        let mut grounder = Grounder::new(Instances::Matching, next, GROUNDING);
        let mut ground = grounder
            .formula(&formula)
            .filter(|ground| !ground.has(has::QUANTIFIER))?;
        if linear {
            ground = relax(&ground, Relax::Products, &mut grounder.next_fresh);
        }
        let script = Script::new(&ground, &vars, theory)?;
        let declare = |(at, var)| format!("(v{at} {})", theory.sort_name(var));
        let binders: String = script.vars.iter().enumerate().map(declare).collect();
        Some(format!(
            "(assert (forall ((unused Bool){binders}) (=> (and {body} {}) {head})))\n",
            script.body
        ))
    }
}

impl Solver {
    /// Asks Spacer for relations that satisfy the clauses.
    pub(crate) fn solve_horn(
        &mut self,
        horn: &Horn,
        effort: u64,
    ) -> Result<Answer<Vec<Term>>, Fault> {
        // Inlining would leave quantifiers in the answer.
        const OPTIONS: &str = "(set-option :fp.engine spacer)(set-option :fp.xform.slice false)\
            (set-option :fp.xform.inline_linear false)(set-option :fp.xform.inline_eager false)";
        let Some(script) = horn
            .script(Theory::Integers, true)
            .filter(|_| self.budget() > 0)
        else {
            return Ok(Answer::Unknown);
        };
        let answer = match self.check_sat(
            &format!("(reset){OPTIONS}{script}"),
            "(check-sat)",
            effort.min(self.budget()),
            1,
        ) {
            Ok(Answer::Sat(())) => {
                relations(&self.ask("(get-model)")?, horn).map_or(Answer::Unknown, Answer::Sat)
            }
            Ok(Answer::Unsat) => Answer::Unsat,
            Ok(Answer::Unknown) => Answer::Unknown,
            // Spacer fails in many ways on clauses that it dislikes. The next query starts a new worker.
            Err(Fault::Crashed(_) | Fault::Nonsense(_)) => Answer::Unknown,
            Err(fault) => return Err(fault),
        };
        self.forget();
        Ok(answer)
    }
}

pub(super) fn relations(reply: &str, horn: &Horn) -> Option<Vec<Term>> {
    let reply = sexp::parse(reply)?;
    let definitions = reply.first()?.list()?;
    let define = |(at, parameters): (usize, &Vec<Term>)| {
        let name = format!("r{at}");
        definitions
            .iter()
            .find_map(|definition| match definition.list()? {
                [_, Sexp::Atom(defined), Sexp::List(names), _, body] if *defined == name => {
                    let names = names
                        .iter()
                        .map(|typed| typed.list()?.first()?.atom())
                        .collect::<Option<Vec<_>>>()?;
                    body.term(&mut names.into_iter().zip(parameters.iter().cloned()).collect())
                        .filter(Term::is_bool)
                }
                _ => None,
            })
    };
    horn.relations.iter().enumerate().map(define).collect()
}
