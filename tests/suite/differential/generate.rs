//! Writes well-typed functions from a seed.

use super::grammar::{EXPRESSIONS, INTEGERS, OPENED, OPENING, STATEMENTS};
use fastrand::Rng;

pub struct Function {
    /// From the parameters on.
    pub text: String,
    /// All the arguments on which it may return, as Rust.
    pub inputs: Vec<[String; 4]>,
    pub strict: bool,
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: String,
    mutable: bool,
}

#[derive(Clone)]
struct Context {
    variables: Vec<Variable>,
    loops: Vec<String>,
    /// Closures neither leave their function nor assign, which keeps the borrow checker content.
    in_closure: bool,
    depth: u32,
}

struct Generator {
    rng: Rng,
    names: u32,
}

pub fn function(seed: u64) -> Function {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        names: 0,
    };
    let mut some = |all: &[&str], most: usize| {
        let mut all: Vec<String> = all.iter().map(ToString::to_string).collect();
        generator.rng.shuffle(&mut all);
        all.truncate(generator.rng.usize(most.div_ceil(2)..=most));
        all
    };
    let (a, b) = (
        some(
            &[
                "0", "1", "2", "7", "9", "48", "97", "124", "127", "128", "200", "254", "255",
            ],
            3,
        ),
        some(&["-128", "-127", "-7", "-1", "0", "1", "5", "64", "127"], 2),
    );
    let (o, xs) = (
        some(&["None", "Some(false)", "Some(true)"], 2),
        some(
            &[
                "[]",
                "[0]",
                "[7]",
                "[0, 255]",
                "[9, 0]",
                "[3, 3, 1]",
                "[200, 0, 97]",
            ],
            2,
        ),
    );
    let domain = format!(
        "assert!(matches!((a, b, o, xs), ({}, {}, {}, {})));",
        a.join(" | "),
        b.join(" | "),
        o.join(" | "),
        xs.join(" | ")
    );
    let mut inputs = Vec::new();
    for (a, b) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
        inputs.extend(o.iter().flat_map(|o| {
            xs.iter()
                .map(move |xs| [a.clone(), b.clone(), o.clone(), xs.clone()])
        }));
    }
    let mut context = Context {
        variables: Vec::new(),
        loops: Vec::new(),
        in_closure: false,
        depth: if seed.is_multiple_of(5) { 3 } else { 2 },
    };
    context.declare(OPENED);
    let statements = generator.statements(&mut context, 3);
    let result = generator.expand(
        "«T» as u8 ^ n ^ m as u8 ^ flag as u8 ^ point.x ^ cells[1] ^ cells[3] ^ maybe.unwrap_or(4) ^ rest.len() as u8",
        "u8",
        &context,
    );
    let text = format!(
        "(a: u8, b: i8, o: Option<bool>, xs: &[u8]) -> u8 {{ {domain} {OPENING} {statements} {result} }}"
    );
    Function {
        text,
        inputs,
        strict: generator.rng.u8(0..5) == 0,
    }
}

impl Context {
    fn declare(&mut self, declarations: &str) {
        for (name, ty) in declarations
            .split(", ")
            .filter_map(|declaration| declaration.split_once(": "))
        {
            let (mutable, name) = name
                .strip_prefix("mut ")
                .map_or((false, name), |name| (true, name));
            self.variables.retain(|other| other.name != name);
            self.variables.push(Variable {
                name: name.into(),
                ty: ty.into(),
                mutable,
            });
        }
    }
}

/// Replaces a type's placeholder where it is a word of its own.
fn with_type(template: &str, placeholder: &str, ty: &str) -> String {
    template
        .split_inclusive(|c: char| !c.is_alphanumeric())
        .map(|word| match word.strip_prefix(placeholder) {
            Some(rest) if !rest.starts_with(char::is_alphanumeric) => format!("{ty}{rest}"),
            _ => word.into(),
        })
        .collect()
}

impl Generator {
    fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.rng.usize(0..items.len().max(1)))
    }

    fn literal(&mut self, ty: &str) -> String {
        let choices: &[&str] = if ty.starts_with('u') {
            &["0", "1", "2", "3", "8", "100", "128", "255"]
        } else {
            &["0", "1", "2", "7", "127", "(-1)", "(-3)", "(-128)"]
        };
        self.pick(choices).unwrap().to_string()
    }

    /// Gives a template its types and its names.
    fn instantiate(&mut self, template: &str, ty: &str) -> String {
        self.names += 1;
        let other = self.pick(INTEGERS).unwrap();
        with_type(&with_type(template, "T", ty), "U", other).replace('#', &self.names.to_string())
    }

    fn expand(&mut self, template: &str, ty: &str, context: &Context) -> String {
        let template = self.instantiate(template, ty);
        self.fill(&template, context)
            .expect("there are places of the types that it assigns")
    }

    /// `None` if a hole cannot be filled here.
    fn fill(&mut self, template: &str, context: &Context) -> Option<String> {
        let (mut pieces, has_closure) = (
            template.split('«'),
            template.contains("(|") || template.contains(", |"),
        );
        let mut text = pieces.next()?.to_string();
        for (hole, after) in pieces.map(|piece| piece.split_once('»').unwrap()) {
            let (wanted, declarations) = hole.split_once("; ").unwrap_or((hole, ""));
            let mut inner = Context {
                depth: context.depth.saturating_sub(1),
                in_closure: context.in_closure || has_closure,
                ..context.clone()
            };
            inner.declare(declarations);
            text += &match wanted {
                "block" | "loop" | "leave" if inner.in_closure => return None,
                "block" => self.statements(&mut inner, 2),
                "loop" => {
                    inner
                        .loops
                        .push(template.split_once('\'')?.1.split(':').next()?.into());
                    self.statements(&mut inner, 2)
                }
                "leave" => match (self.pick(&inner.loops), self.rng.u8(0..3)) {
                    (Some(label), 0) => format!("break '{label};"),
                    (Some(label), 1) => format!("continue '{label};"),
                    _ => format!("return {};", self.expression("u8", &inner)),
                },
                _ if let Some(ty) = wanted.strip_prefix("lit ") => self.literal(ty),
                _ if let Some(ty) = wanted.strip_prefix('=') => {
                    let places: Vec<_> = context
                        .variables
                        .iter()
                        .filter(|variable| {
                            variable.mutable && variable.ty == ty && !context.in_closure
                        })
                        .collect();
                    self.pick(&places)?.name.clone()
                }
                // An operand that is borrowed must not be assigned by a later one, so it is copied.
                ty if !INTEGERS.contains(&ty) && !["bool", "char"].contains(&ty)
                    || text.ends_with('&')
                    || after.starts_with(".cmp") =>
                {
                    format!("({{ {} }})", self.expression(ty, &inner))
                }
                ty => self.expression(ty, &inner),
            };
            text += after;
        }
        Some(text)
    }

    fn expression(&mut self, ty: &str, context: &Context) -> String {
        let variables: Vec<_> = context
            .variables
            .iter()
            .filter(|variable| variable.ty == ty)
            .collect();
        let stops = context.depth == 0 || self.rng.u8(0..4) == 0;
        let payload = ty
            .strip_prefix("Option<")
            .map(|rest| rest.trim_end_matches('>'));
        match (self.pick(&variables), self.rng.u8(0..6)) {
            (Some(variable), 1..) if stops => return variable.name.clone(),
            (_, 0) if stops && INTEGERS.contains(&ty) => {
                return format!("{ty}::{}", ["MIN", "MAX"][self.rng.usize(0..2)]);
            }
            (_, 1 | 2) if stops && INTEGERS.contains(&ty) => {
                return format!("({}{ty})", self.literal(ty).trim_matches(['(', ')']));
            }
            _ if stops && INTEGERS.contains(&ty) => {
                return format!("({} as {ty})", ["a", "b", "n", "m"][self.rng.usize(0..4)]);
            }
            _ if stops && ty == "bool" => return "flag".into(),
            _ => {}
        }
        let family = if payload.is_some() {
            "Option<T>"
        } else if INTEGERS.contains(&ty) {
            "T"
        } else {
            ""
        };
        let templates: Vec<&str> = EXPRESSIONS
            .iter()
            .filter(|(own, _)| *own == ty || *own == family)
            .flat_map(|(_, templates)| templates.iter().copied())
            .collect();
        let is_leaf = |template: &str| {
            template.split('«').skip(1).all(|hole| {
                ["u8", "i8", "i16", "u32", "T", "bool"]
                    .iter()
                    .any(|leaf| hole.starts_with(&format!("{leaf}»")))
            })
        };
        loop {
            let template = self.pick(&templates).unwrap();
            let instance = self.instantiate(template, payload.unwrap_or(ty));
            if (context.depth > 0 || is_leaf(template))
                && let Some(text) = self.fill(&instance, context)
            {
                return text;
            }
        }
    }

    fn statements(&mut self, context: &mut Context, most: u32) -> String {
        let mut text = String::new();
        for _ in 0..self.rng.u32(1..=most) {
            text += &loop {
                let (&(template, declares), ty) =
                    (self.pick(STATEMENTS).unwrap(), self.pick(INTEGERS).unwrap());
                let nests = template.contains("«block") || template.contains("«loop");
                let instance = self.instantiate(&format!("{template}\n{declares}"), ty);
                let (statement, declares) = instance.split_once('\n').unwrap();
                if (context.depth > 1 || !nests)
                    && let Some(statement) = self.fill(statement, context)
                {
                    context.declare(declares);
                    break statement + " ";
                }
            };
        }
        text
    }
}
