//! The few plain entries of a `Cargo.toml` that say how its library is compiled.

use std::path::{Path, PathBuf};

pub struct Manifest {
    folder: PathBuf,
    /// Each key with its table before it, as in `package.name`, and its value without quotes and spaces.
    entries: Vec<(String, String)>,
}

impl Manifest {
    /// The nearest one above a path that has this table.
    pub fn above(path: &Path, table: &str) -> Option<Manifest> {
        let prefix = format!("{table}.");
        for folder in path.canonicalize().ok()?.ancestors() {
            if let Ok(text) = std::fs::read_to_string(folder.join("Cargo.toml")) {
                let manifest = Manifest::new(folder, &text);
                if manifest
                    .entries
                    .iter()
                    .any(|(key, _)| key.starts_with(&prefix))
                {
                    return Some(manifest);
                }
            }
        }
        None
    }

    pub fn new(folder: &Path, text: &str) -> Manifest {
        let (mut entries, mut table, mut in_long_string) = (Vec::new(), String::new(), false);
        for line in text.lines() {
            let was_in_long_string = in_long_string;
            let quotes = line.matches("\"\"\"").count() + line.matches("'''").count();
            in_long_string ^= quotes % 2 == 1;
            if was_in_long_string {
                continue;
            }
            let line = line.split('#').next().unwrap_or_default();
            let line = line.replace([' ', '\t', '"', '\''], "");
            if let Some(header) = line.strip_prefix('[') {
                table = format!("{}.", header.trim_end_matches(']'));
            } else if let Some((key, value)) = line.split_once('=') {
                entries.push((format!("{table}{key}"), value.into()));
            }
        }
        Manifest {
            folder: folder.into(),
            entries,
        }
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let found = self.entries.iter().find(|(own, _)| own == key);
        found.map(|(_, value)| value.as_str())
    }

    /// The edition of the package's library, if that has this name.
    pub fn edition_of(&self, library: &str) -> Option<u32> {
        let name = self.get("lib.name").or(self.get("package.name"))?;
        if name.replace('-', "_") != library || self.get("lib").is_some() {
            return None;
        }
        let own = self.get("lib.edition").or(self.get("package.edition"));
        match (own, self.get("package.edition.workspace")) {
            (None, None) => Some(2015),
            (Some("{workspace=true}"), _) | (None, Some("true")) => {
                let start = self
                    .folder
                    .join(self.get("package.workspace").unwrap_or("."));
                let workspace = Manifest::above(&start, "workspace")?;
                workspace.get("workspace.package.edition")?.parse().ok()
            }
            (year, _) => year?.parse().ok(),
        }
    }
}
