//! Has Z3 evaluate an encoding on a table of values, so that tests can hold it to known results.

use super::script::{Script, Theory};
use super::{Fault, Solver};
use crate::language::{Int, Term, Value};

fn constant(value: &Value, var: &Term, theory: Theory) -> String {
    match (value, theory) {
        (Value::Int(n), Theory::Integers) => super::integers::numeral(n),
        (Value::Int(n), Theory::BitVectors) => {
            let bits = var.bounds().machine().map_or(1, |ty| ty.bits);
            format!("(_ bv{} {bits})", n.modulo(&Int::pow2(bits)))
        }
        _ => value.is_true().to_string(),
    }
}

impl Solver {
    /// A row of values for `vars` at which an encoding of the formula is not true. Bit-vectors must express it.
    #[doc(hidden)]
    pub fn misencoded(
        &mut self,
        formula: &Term,
        vars: &[Term],
        rows: &[Vec<Value>],
    ) -> Result<Option<String>, Fault> {
        for theory in [Theory::BitVectors, Theory::Integers] {
            let script = match Script::new(formula, vars, theory) {
                Some(script) => script,
                None if theory == Theory::Integers => continue,
                None => return Ok(Some("no encoding".into())),
            };
            let declare = |(at, var)| format!("(v{at} {})", theory.sort_name(var));
            let parameters: String = vars.iter().enumerate().map(declare).collect();
            self.ask(&format!(
                "(push)(define-fun f ({parameters}) Bool {})",
                script.body
            ))?;
            for rows in rows.chunks(256) {
                if let Some(row) = rows.iter().find(|row| {
                    !row.iter()
                        .zip(vars)
                        .all(|(value, var)| value.belongs_to(var.sort()))
                }) {
                    return Ok(Some(format!("{row:?} is out of bounds")));
                }
                let call = |row: &Vec<Value>| {
                    let constants = row
                        .iter()
                        .zip(vars)
                        .map(|(value, var)| constant(value, var, theory) + " ");
                    format!("(f {})", constants.collect::<String>())
                };
                if self
                    .ask(&format!(
                        "(simplify (and true {}))",
                        rows.iter().map(call).collect::<String>()
                    ))?
                    .trim()
                    == "true"
                {
                    continue;
                }
                for row in rows {
                    let reply = self.ask(&format!("(simplify {})", call(row)))?;
                    if reply.trim() != "true" {
                        return Ok(Some(format!("{row:?} gives {reply} in {}", script.body)));
                    }
                }
            }
            self.ask("(pop)")?;
        }
        Ok(None)
    }
}
