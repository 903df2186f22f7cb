//! Gives a doctest a file, so that its specs can see its items.
//!
//! rustdoc pipes a doctest that it does not merge with others to rustc, and tells it only which file the text came from
//! and about which line. So the code is read again from that file's documentation.

use crate::compiler::compiler;
use crate::protocol::Input;
use std::path::Path;
use std::sync::OnceLock;
use std::{env, fs};

/// rustdoc's count of the lines that it adds can be off by this many.
const SLACK: usize = 2;

pub struct Doctest {
    /// The copy, which has each line where the documentation does.
    pub file: String,
    lines: Vec<String>,
    /// What to add to a line of the piped text, to get about its line here.
    offset: isize,
}

/// The doctest that is being compiled, if any. `line` is that of an attribute in it.
pub fn doctest(line: usize) -> Option<&'static Doctest> {
    static DOCTEST: OnceLock<Option<Doctest>> = OnceLock::new();
    DOCTEST.get_or_init(|| Doctest::copy(line)).as_ref()
}

impl Doctest {
    fn copy(line: usize) -> Option<Doctest> {
        if !compiler().arguments.contains(&"-".into()) {
            return None;
        }
        let offset = env::var("UNSTABLE_RUSTDOC_TEST_LINE").ok()?.parse().ok()?;
        let documented = fs::read_to_string(env::var_os("UNSTABLE_RUSTDOC_TEST_PATH")?).ok()?;
        let mut lines = code_around(&documented, line.checked_add_signed(offset)?)?;
        wrap_in_main(&mut lines);
        // rustdoc deletes the folder of the executable afterwards.
        let file = Path::new(compiler().values("-o").first()?).with_extension("prhl.rs");
        fs::write(&file, lines.join("\n")).ok()?;
        let file = file.into_os_string().into_string().ok()?;
        Some(Doctest {
            file,
            lines,
            offset,
        })
    }

    /// Points an attribute's site into the copy, if just one attribute near there has its arguments.
    pub fn relocate(&self, input: &mut Input) -> Option<()> {
        let arguments_end = input.marks.get(input.marks.first()?.next)?.offset;
        let arguments = without_spaces(input.text.chars().take(arguments_end));
        let about = input.site.line.checked_add_signed(self.offset)?;
        let mut found = Vec::new();
        for line in about.saturating_sub(SLACK).max(1)..=self.lines.len().min(about + SLACK) {
            let text = self.lines[line - 1..].join("\n");
            let rest = without_spaces(text.chars().skip(input.site.column.saturating_sub(1)));
            if self.lines[line - 1].contains("#[")
                && rest.starts_with("#[")
                && rest
                    .find('(')
                    .is_some_and(|at| rest[at..].starts_with(&arguments))
            {
                found.push(line);
            }
        }
        let [line] = found[..] else { return None };
        input.site.line = line;
        input.site.file = Some(self.file.clone());
        Some(())
    }
}

fn without_spaces(text: impl Iterator<Item = char>) -> String {
    text.filter(|c| !c.is_whitespace()).collect()
}

/// The code between the fences around a line, as rustdoc compiles it, after as many empty lines as stand before it.
fn code_around(documented: &str, near: usize) -> Option<Vec<String>> {
    let mut code = Vec::new();
    // Inside a block, how far its fence is indented.
    let mut indent = None;
    for (line, number) in documented.lines().zip(1..) {
        let comment = line.trim_start();
        let text = comment
            .strip_prefix("///")
            .or(comment.strip_prefix("//!"))
            .unwrap_or(line);
        let spaces = text.len() - text.trim_start_matches(' ').len();
        let is_fence = text[spaces..].starts_with("```") || text[spaces..].starts_with("~~~");
        match indent {
            None if is_fence => {
                indent = Some(spaces);
                code = vec![String::new(); number];
            }
            None => {}
            Some(_) if is_fence && number >= near => return Some(code),
            Some(_) if is_fence => indent = None,
            Some(indent) => code.push(unhidden(&text[spaces.min(indent)..])),
        }
    }
    None
}

/// A line without the `#` that hides it from the page.
fn unhidden(line: &str) -> String {
    match line.trim() {
        "#" => String::new(),
        text if text.starts_with("##") => line.replacen("##", "#", 1),
        text => text.strip_prefix("# ").unwrap_or(line).into(),
    }
}

/// As rustdoc does, puts all but the crate's attributes and `extern crate`s into a `main`, unless there is one.
fn wrap_in_main(lines: &mut Vec<String>) {
    if lines.iter().any(|line| line.contains("fn main(")) {
        return;
    }
    let is_header = |line: &&String| {
        let starts = ["#![", "#[macro_use]", "extern crate "];
        line.trim().is_empty() || starts.iter().any(|start| line.trim().starts_with(start))
    };
    // The opening fence's line is empty, so there is at least one.
    let header = lines.iter().take_while(is_header).count();
    lines[header - 1] += " fn main() {";
    lines.push("}".into());
}
