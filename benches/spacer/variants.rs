//! Other ways to phrase a task, made from its text. Each keeps the task's verdict.

/// One function with its spec.
#[derive(Clone)]
pub struct Task {
    pub name: String,
    /// The attribute, and the signature up to the body's brace.
    head: String,
    /// The lines between the braces.
    body: Vec<String>,
}

type Rephrase = fn(&Task) -> Option<Task>;

/// A way gives `None` for a task that it does not fit.
pub const VARIANTS: [(&str, Rephrase); 4] = [
    ("counting `while`", counting_while),
    ("pinned parameters", pinned_parameters),
    ("through a helper", through_a_helper),
    ("unrelated loop", unrelated_loop),
];

const IMPORTS: &str = "#![allow(unused)]\nuse prhl::{choose, reverse_spec};\n";

/// The tasks of a file, in which a blank line comes between functions and nowhere inside one.
pub fn tasks(source: &str) -> Vec<Task> {
    let mut tasks = Vec::new();
    for block in source.split("\n\n") {
        let Some((attribute, function)) = block.split_once("pub fn ") else {
            continue;
        };
        let (signature, body) = function.split_once(" {").expect("a function has a body");
        let body = body.trim_end().strip_suffix('}').expect("a body ends");
        tasks.push(Task {
            name: signature.split('(').next().unwrap().into(),
            head: format!("{attribute}pub fn {signature}"),
            body: body.lines().map(String::from).collect(),
        });
    }
    tasks
}

impl Task {
    pub fn source(&self) -> String {
        format!("{IMPORTS}{} {{\n{}\n}}\n", self.head, self.body.join("\n"))
    }

    /// The head before the parameters, the parameters, and the rest.
    fn parts(&self) -> (&str, &str, &str) {
        let start = self.head.find(&format!("fn {}(", self.name)).unwrap() + self.name.len() + 4;
        let end = self.head.rfind(") ->").or(self.head.rfind(')')).unwrap();
        (
            &self.head[..start],
            &self.head[start..end],
            &self.head[end..],
        )
    }
}

fn counting_while(task: &Task) -> Option<Task> {
    let mut changed = task.clone();
    for (at, line) in changed.body.iter_mut().enumerate() {
        if let Some(header) = line.trim().strip_prefix("for ")
            && let Some((var, range)) = header.split_once(" in ")
            && let Some((low, high)) = range
                .strip_suffix(" {")
                .and_then(|range| range.split_once(".."))
            && !high.starts_with('=')
            && !low.contains(['(', '['])
        {
            *line = format!(
                "let (mut next{at}, end{at}) = ({low}, {high}); \
                 while next{at} < end{at} {{ let {var} = next{at}; next{at} += 1;"
            );
        }
    }
    (changed.body != task.body).then_some(changed)
}

/// Makes parameters of the variables that start as literals. Their type is known only where no other is in sight.
fn pinned_parameters(task: &Task) -> Option<Task> {
    let text = task.source();
    let types = [
        "i32", "u32", "i64", "u64", "usize", "u8", "u16", "i8", "i16", "i128", "u128",
    ];
    let [ty] = types
        .iter()
        .filter(|ty| text.contains(*ty))
        .collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let mut changed = task.clone();
    let mut added = String::new();
    for line in &mut changed.body {
        let Some((names, values)) = line
            .strip_prefix("    let ")
            .and_then(|rest| rest.split_once(" = "))
        else {
            continue;
        };
        let items = |list: &str| -> Vec<String> {
            list.trim_matches(['(', ')', ';'])
                .split(", ")
                .map(String::from)
                .collect()
        };
        let (names, values) = (items(names), items(values));
        if names.len() != values.len() || values.iter().any(|value| value.parse::<u64>().is_err()) {
            continue;
        }
        line.clear();
        for (name, value) in names.iter().zip(values) {
            let parameter = format!("pinned{}", added.len());
            *line += &format!("assert!({parameter} == {value}); let {name} = {parameter};");
            added += &format!("{parameter}: {ty}, ");
        }
    }
    let (before, parameters, after) = task.parts();
    changed.head = format!("{before}{added}{parameters}{after}");
    (!added.is_empty() && !text.contains(".len()")).then_some(changed)
}

/// `overflow = "panic"` and hints do not reach into a helper, so a task with either would change its meaning.
fn through_a_helper(task: &Task) -> Option<Task> {
    if task.head.contains("overflow") || task.source().contains("invariant!") {
        return None;
    }
    let (_, parameters, after) = task.parts();
    let typed = parameters
        .split(", ")
        .filter_map(|parameter| parameter.split_once(':'));
    let arguments: Vec<_> = typed
        .map(|(name, _)| name.trim_start_matches("mut "))
        .collect();
    let mut changed = task.clone();
    changed
        .body
        .insert(0, format!("fn helper({parameters}{after} {{"));
    changed
        .body
        .push(format!("}} helper({})", arguments.join(", ")));
    Some(changed)
}

fn unrelated_loop(task: &Task) -> Option<Task> {
    let mut changed = task.clone();
    let line = "let mut spare = 0u32; while choose() { spare = spare.wrapping_add(3); }";
    changed.body.insert(0, line.into());
    Some(changed)
}
