//! Remembers the expansion of a function whose specs were proved, so that a rebuild need not even parse it.
//!
//! An expansion is used again only for the same tokens, in a crate with the same [outline](crate::source::outline), and
//! with the same text in each body that was read. Otherwise the function is lowered, and its triple may still be cached.

use crate::expand::Settings;
use crate::protocol::{Input, Output, OutputKind};
use crate::source::{Home, Item, invocation, outline};
use crate::{report, verify};
use proc_macro2::Delimiter;
use std::fmt::Write;

const DELIMITERS: [(Delimiter, &str); 4] = [
    (Delimiter::Parenthesis, "("),
    (Delimiter::Brace, "{"),
    (Delimiter::Bracket, "["),
    (Delimiter::None, "<"),
];

pub struct Memo {
    key: String,
    function: &'static Item,
}

impl Memo {
    /// `None` if the function must be checked each time: for the report, or because a macro wrote some of it.
    pub fn new(input: &Input, home: Home, settings: Settings) -> Option<Memo> {
        let is_written_out = input
            .marks
            .iter()
            .all(|mark| mark.hygiene == 0 && !mark.invisible);
        let is_wanted = settings.verify
            && verify::with_cache(|cache| cache.is_on())
            && report::folder().is_none();
        let function = home.item.filter(|_| is_written_out && is_wanted)?;
        let (build, width, module) = (
            env!("PRHL_MACROS_BUILD"),
            settings.pointer_width,
            home.module.path().join("::"),
        );
        let key = format!(
            "expansion {build} {width} {:x} {module}\n{}",
            invocation().digest,
            input.text
        );
        Some(Memo { key, function })
    }

    pub fn recall(&self) -> Option<Vec<Output>> {
        let entry = verify::with_cache(|cache| cache.load(&self.key))?;
        let mut lines = entry.split('\n');
        let digest: u64 = lines.next()?.parse().ok()?;
        let bodies: Vec<usize> = lines
            .next()?
            .split_whitespace()
            .map(|n| n.parse().ok())
            .collect::<Option<_>>()?;
        (outline::digest(self.function, &bodies)? == digest).then(|| read(&mut lines))?
    }

    /// `bodies` are those that were read to make the expansion.
    pub fn keep(&self, outputs: &[Output], bodies: &[usize]) {
        let Some(digest) = outline::digest(self.function, bodies) else {
            return;
        };
        let mut entry = format!(
            "{digest}\n{}\n",
            Vec::from_iter(bodies.iter().map(usize::to_string)).join(" ")
        );
        write(outputs, &mut entry);
        verify::with_cache(|cache| cache.store(&self.key, &entry));
    }
}

/// A line for each token, with its origin, its kind and its text. An empty line ends a group.
fn write(outputs: &[Output], entry: &mut String) {
    for Output(kind, origin) in outputs {
        origin
            .iter()
            .try_for_each(|at| write!(entry, "{at}"))
            .expect("a string takes any text");
        match kind {
            OutputKind::Original => writeln!(entry, " ="),
            OutputKind::Ident(name) => writeln!(entry, " i{name}"),
            OutputKind::Punct(symbol, joint) => {
                writeln!(entry, " {}{symbol}", if *joint { 'j' } else { 'p' })
            }
            OutputKind::Literal(text) => writeln!(
                entry,
                " l{}",
                text.replace('\\', "\\b").replace('\n', "\\n")
            ),
            OutputKind::Group(delimiter, inner) => {
                let own = DELIMITERS
                    .iter()
                    .find(|(own, _)| own == delimiter)
                    .expect("all are listed");
                writeln!(entry, " {}", own.1).map(|()| write(inner, entry))
            }
        }
        .expect("a string takes any text");
    }
    entry.push('\n');
}

fn read(lines: &mut std::str::Split<char>) -> Option<Vec<Output>> {
    let mut outputs = Vec::new();
    while let Some((origin, token)) = lines.next()?.split_once(' ') {
        let kind = match token.split_at_checked(1)? {
            ("=", _) => OutputKind::Original,
            ("i", name) => OutputKind::Ident(name.into()),
            (kind @ ("j" | "p"), symbol) => OutputKind::Punct(symbol.parse().ok()?, kind == "j"),
            ("l", text) => OutputKind::Literal(text.replace("\\n", "\n").replace("\\b", "\\")),
            (open, _) => OutputKind::Group(
                DELIMITERS.iter().find(|(_, own)| *own == open)?.0,
                read(lines)?,
            ),
        };
        outputs.push(Output(kind, origin.parse().ok()));
    }
    Some(outputs)
}
