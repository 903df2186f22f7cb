//! What the user is told when a spec is not simply proved.

use crate::tokens::Loc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Refuted,
    Undecided,
    Unsupported,
    Malformed,
    /// `pre = _`, with what could stand there.
    Hole,
    /// Proved, but probably not what was meant.
    Vacuous,
}

#[derive(Clone)]
pub struct Failure {
    pub verdict: Verdict,
    pub at: Loc,
    /// What follows the verdict's opening words.
    pub text: String,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Verdict {
    /// The words that a message starts with. They are part of the public contract.
    pub fn opening(self) -> &'static str {
        match self {
            Verdict::Refuted => "reverse spec does not hold",
            Verdict::Undecided => "reverse spec could not be decided",
            Verdict::Unsupported => "reverse spec cannot check",
            Verdict::Malformed => "malformed reverse spec",
            Verdict::Hole => "reverse spec needs a `pre`",
            Verdict::Vacuous => "reverse spec says nothing",
        }
    }

    pub fn at(self, at: impl Into<Loc>, text: impl Into<String>) -> Failure {
        Failure {
            verdict: self,
            at: at.into(),
            text: text.into(),
        }
    }
}

impl Failure {
    /// A construct outside the subset, and a way round it.
    pub fn unsupported(
        at: impl Into<Loc>,
        construct: impl std::fmt::Display,
        help: &str,
    ) -> Failure {
        Verdict::Unsupported.at(at, format!("{construct}\nhelp: {help}"))
    }

    pub fn message(&self) -> String {
        let opening = self.verdict.opening();
        match self.verdict {
            Verdict::Unsupported => format!("{opening} {}", self.text),
            _ => format!("{opening}: {}", self.text),
        }
    }
}

impl From<syn::Error> for Failure {
    fn from(error: syn::Error) -> Failure {
        Verdict::Malformed.at(error.span(), error.to_string())
    }
}

/// The advice for most refusals.
pub const MOVE_IT_OUT: &str = "move it into a helper function, whose result will count as unknown";

/// A line that suggests the candidate nearest to a misspelt name, or nothing.
pub fn did_you_mean(name: &str, candidates: impl IntoIterator<Item = String>) -> String {
    let mut near = Vec::new();
    for candidate in candidates {
        let distance = strsim::damerau_levenshtein(name, &candidate);
        if (1..=name.len().div_ceil(3)).contains(&distance) {
            near.push((distance, candidate));
        }
    }
    match near.iter().min() {
        Some((_, nearest)) => format!("\nhelp: did you mean `{nearest}`?"),
        None => String::new(),
    }
}

/// Whether `PRHL_WARN` makes every failure a warning.
pub fn only_warns() -> bool {
    std::env::var_os("PRHL_WARN").is_some_and(|value| value == "1")
}
