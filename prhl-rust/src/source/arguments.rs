//! Reads rustc's flags.

/// The values of a flag, each written as `--flag value`, `--flag=value` or, for a short one, `-Fvalue`.
pub fn values<'a>(arguments: &'a [String], flag: &str) -> Vec<&'a str> {
    let mut found = Vec::new();
    for (at, argument) in arguments.iter().enumerate() {
        match argument.strip_prefix(flag) {
            Some("") => found.extend(arguments.get(at + 1).map(String::as_str)),
            Some(rest) if !flag.starts_with("--") => found.push(rest),
            Some(rest) => found.extend(rest.strip_prefix('=')),
            None => {}
        }
    }
    found
}
