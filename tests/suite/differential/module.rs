//! A generated module: its items, a function with few inputs, and the specs that its real runs give.

use super::generate::Generator;
use super::grammar::{GRAMMAR, words};
use super::scope::Scope;
use super::tree::{Tree, Written};
use fastrand::Rng;
use std::collections::BTreeSet;

pub const PRELUDE: &str = include_str!("prelude.rs");

/// The names of the prelude that rules use.
const IMPORTS: &str =
    "BASE Duration Level Point Shape TABLE apply bump halve head map_of pick quarter set_of weigh";

const LONG_LOOPS: &str = "loops";

struct Parameter {
    name: &'static str,
    ty: &'static str,
    sort: &'static str,
    values: &'static [&'static str],
    /// Statements that make places to assign from it, and those places.
    opening: &'static str,
    opened: &'static str,
    /// How likely a whole module is to have it.
    chance: f32,
}

const PARAMETERS: &[Parameter] = &[
    Parameter {
        name: "a",
        ty: "u8",
        sort: "u8",
        values: &[
            "0", "1", "2", "7", "9", "48", "97", "124", "127", "128", "200", "254", "255",
        ],
        opening: "let mut n = a; let mut k = 5u8;",
        opened: "mut n: u8, mut k: u8",
        chance: 1.0,
    },
    Parameter {
        name: "b",
        ty: "i8",
        sort: "i8",
        values: &["-128", "-127", "-7", "-1", "0", "1", "5", "64", "127"],
        opening: "let mut m = b; let mut point = Point { x: a, y: b.into() }; let mut cells = [a, 2, 3, 250];",
        opened: "mut m: i8, mut point: Point, mut cells: array",
        chance: 0.15,
    },
    Parameter {
        name: "o",
        ty: "Option<bool>",
        sort: "Option<bool>",
        values: &["None", "Some(false)", "Some(true)"],
        opening: "let mut flag = o == Some(true); let mut maybe = o.map(u8::from);",
        opened: "mut flag: bool, mut maybe: Option<u8>",
        chance: 0.08,
    },
    Parameter {
        name: "xs",
        ty: "&[u8]",
        sort: "slice",
        values: &[
            "&[]",
            "&[0]",
            "&[7]",
            "&[0, 255]",
            "&[9, 0]",
            "&[3, 3, 1]",
            "&[200, 0, 97]",
        ],
        opening: "let mut rest = xs;",
        opened: "mut rest: slice",
        chance: 0.05,
    },
];

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// One function with all the parameters, and large expressions over data and std's types.
    Function,
    /// A small function and the items that it needs, on one to three topics.
    Whole,
}

/// A call that returned.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Run {
    pub arguments: String,
    pub result: u8,
}

#[derive(Clone)]
pub struct Module {
    pub seed: u64,
    /// Whether its specs say `overflow = "panic"`.
    pub strict: bool,
    /// The branches that reduction has taken out.
    pub cut: BTreeSet<usize>,
    /// Each with the values on which the function may return.
    parameters: Vec<(&'static Parameter, Vec<&'static str>)>,
    /// rustc confirms prhl's types in the annotated function, but not in a helper.
    in_helper: bool,
    body: Tree,
}

impl Module {
    pub fn new(seed: u64, style: Style) -> Module {
        let mut rng = Rng::with_seed(seed);
        loop {
            if let Some(module) = Module::attempt(seed, style, &mut rng) {
                return module;
            }
        }
    }

    fn attempt(seed: u64, style: Style, rng: &mut Rng) -> Option<Module> {
        let parameters = draw_parameters(style, rng);
        let (topics, size, depth) = match style {
            Style::Function => (
                vec!["data", "library"],
                60,
                3 + i32::from(seed.is_multiple_of(5)),
            ),
            // One long loop takes the solver as long as fifty other modules do, so they are rare and stand alone.
            Style::Whole if rng.u8(0..50) == 0 => (vec![LONG_LOOPS], 2, 3),
            Style::Whole => (draw_topics(rng), rng.usize(3..12), 3),
        };
        let (mut scope, mut opening, mut opened) = (Scope::default(), String::new(), Vec::new());
        for (parameter, _) in &parameters {
            scope.declare(&format!("{}: {}", parameter.name, parameter.sort));
            opening += parameter.opening;
            opened.push(parameter.opened);
        }
        let recurs = topics.contains(&"recursion") && rng.u8(0..4) == 0;
        if recurs {
            opening += &recursive_call(&parameters);
            opened.push("again: u8");
        }
        let opened = opened.join(", ");
        scope.declare(&opened);
        let body = Generator::new(rng.fork(), topics, size).body(&scope, &opened, 3, depth)?;
        Some(Module {
            seed,
            strict: rng.u8(0..if style == Style::Whole { 16 } else { 5 }) == 0,
            cut: BTreeSet::new(),
            parameters,
            in_helper: style == Style::Whole && !recurs && rng.u8(0..3) == 0,
            body: Tree::Sequence(vec![Tree::Text(opening), body]),
        })
    }

    pub fn written(&self) -> Written {
        let mut written = Written::default();
        self.body.write(&self.cut, &mut written);
        written
    }

    /// All the arguments on which its function may return.
    pub fn inputs(&self) -> Vec<String> {
        let mut inputs = vec![Vec::new()];
        for (_, values) in &self.parameters {
            for input in std::mem::take(&mut inputs) {
                inputs.extend(values.iter().map(|value| [&input[..], &[*value]].concat()));
            }
        }
        inputs.iter().map(|input| input.join(", ")).collect()
    }

    /// One line of items, then a line for each copy of the function: `f0` with the first attribute, and so on.
    /// `tag` goes into every name, so that the modules of a batch do not cast doubt on each other's.
    pub fn source(&self, attributes: &[String], tag: &str) -> String {
        let Written { code, items, .. } = self.written();
        let names = self.each_parameter(|parameter, _| parameter.name.into());
        let typed = self.each_parameter(|one, _| format!("{}: {}", one.name, one.ty));
        let domain = self.each_parameter(|_, values| values.join(" | "));

        let mut source = String::new();
        for name in IMPORTS.split(' ') {
            if words(&code).chain(words(&items)).any(|word| word == name) {
                source += &format!("use crate::{name}; ");
            }
        }
        source += &items;
        let mut code = code;
        if self.in_helper {
            source += &format!("fn helper§({typed}) -> u8 {{ {code} }}");
            code = format!("helper§({names})");
        }
        for (at, attribute) in attributes.iter().enumerate() {
            let code = code.replace("ITSELF", &format!("f{at}"));
            source += &format!(
                "\n{attribute} pub fn f{at}({typed}) -> u8 {{ assert!(matches!(({names},), ({domain},))); {code} }}"
            );
        }
        source.replace('§', tag)
    }

    pub fn attribute(&self, pre: &str, post: &str) -> String {
        let mut arguments = format!("pre = {pre}, post = {post}");
        if self.strict {
            arguments += ", overflow = \"panic\"";
        }
        let promises = Vec::from_iter(self.written().promises);
        if !promises.is_empty() {
            arguments += &format!(", pure({})", promises.join(", "));
        }
        format!("#[prhl::reverse_spec({arguments})]")
    }

    /// The run that the false spec is about.
    pub fn witness<'a>(&self, runs: &'a [Run]) -> Option<&'a Run> {
        Rng::with_seed(self.seed).choice(runs)
    }

    /// A true spec and, if the function can return, one that only the witness breaks. A model of the function that has
    /// the wrong result at the witness proves the second. At any other input it refutes the first.
    pub fn specs(&self, runs: &[Run]) -> Vec<String> {
        let Some(witness) = self.witness(runs) else {
            return vec![self.attribute("false", "true")];
        };
        let names = self.each_parameter(|parameter, _| parameter.name.into());
        let is_witness = format!("matches!(({names},), ({},))", witness.arguments);
        let mut others = Vec::new();
        for run in runs.iter().filter(|run| *run != witness) {
            others.push(format!("({}, {})", run.arguments, run.result));
        }
        let is_no_other = if others.is_empty() {
            "true".into()
        } else {
            format!("!matches!(({names}, result), {})", others.join(" | "))
        };
        let has_result = format!("result == {}", witness.result);
        vec![
            self.attribute(&is_witness, &is_no_other),
            self.attribute(&format!("!{is_witness}"), &has_result),
        ]
    }

    fn each_parameter(&self, show: impl Fn(&Parameter, &[&str]) -> String) -> String {
        let shown = self
            .parameters
            .iter()
            .map(|(one, values)| show(one, values));
        shown.collect::<Vec<_>>().join(", ")
    }
}

fn draw_parameters(style: Style, rng: &mut Rng) -> Vec<(&'static Parameter, Vec<&'static str>)> {
    let mut parameters = Vec::new();
    for parameter in PARAMETERS {
        if style == Style::Function || rng.f32() < parameter.chance {
            let mut values = parameter.values.to_vec();
            rng.shuffle(&mut values);
            values.truncate(rng.usize(1..=2) + usize::from(parameters.is_empty()));
            parameters.push((parameter, values));
        }
    }
    parameters
}

fn draw_topics(rng: &mut Rng) -> Vec<&'static str> {
    let mut topics: Vec<_> = GRAMMAR.topics.iter().map(String::as_str).collect();
    topics.retain(|&topic| topic != LONG_LOOPS);
    rng.shuffle(&mut topics);
    topics.truncate(rng.choice([1, 1, 2, 2, 3]).unwrap());
    topics
}

/// At one value of `a` the function calls itself with another, so that its spec is used by induction.
fn recursive_call(parameters: &[(&Parameter, Vec<&str>)]) -> String {
    let values = &parameters[0].1;
    let mut arguments = vec![values[1]];
    arguments.extend(parameters[1..].iter().map(|(parameter, _)| parameter.name));
    format!(
        "let again = if a == {} {{ ITSELF({}) }} else {{ 1 }};",
        values[0],
        arguments.join(", ")
    )
}
