//! The variables that a hole may use, narrowed so that the borrow checker accepts whatever fills it.

/// The sorts that a closure cannot take a copy of. Loops' labels and `return` count as variables.
const NOT_COPIED: &[&str] = &["label", "exit", "Borrowing", "Iter", "Range", "Macro"];

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub sort: String,
    pub mutable: bool,
}

/// How a closure takes the variables around it. It assigns none of them.
#[derive(Clone, Copy)]
pub enum Capture {
    /// By reference, and it is used at once.
    Reading,
    /// By value, so it may outlive them.
    Moved,
    /// By reference, and it is kept, so it sees only those that never change.
    Fixed,
}

#[derive(Clone, Default)]
pub struct Scope {
    variables: Vec<Variable>,
}

impl Variable {
    /// From a list such as `a: u8, mut flag: bool`.
    pub fn list(declarations: &str) -> Vec<Variable> {
        let mut variables = Vec::new();
        for declaration in declarations.split(", ").filter(|text| !text.is_empty()) {
            let (name, sort) = declaration.trim().split_once(": ").unwrap();
            variables.push(Variable {
                name: name.trim_start_matches("mut ").into(),
                sort: sort.into(),
                mutable: name.starts_with("mut "),
            });
        }
        variables
    }

    pub fn is_copied(&self) -> bool {
        !NOT_COPIED.contains(&self.sort.as_str())
    }

    /// Moving a field or a pointer's target into a closure could move its owner.
    fn is_whole(&self) -> bool {
        !self.name.contains(['.', '*', '['])
    }
}

impl Capture {
    pub fn named(word: &str) -> Option<Capture> {
        match word {
            "reading" => Some(Capture::Reading),
            "moved" => Some(Capture::Moved),
            "fixed" => Some(Capture::Fixed),
            _ => None,
        }
    }
}

impl Scope {
    pub fn declare(&mut self, declarations: &str) {
        for variable in Variable::list(declarations) {
            self.hide(&variable.name);
            self.variables.push(variable);
        }
    }

    pub fn hide(&mut self, name: &str) {
        self.variables.retain(|variable| variable.name != name);
    }

    pub fn capture(&mut self, capture: Capture) {
        self.variables.retain(|variable| match capture {
            _ if !variable.is_copied() => false,
            Capture::Reading => true,
            Capture::Moved => variable.is_whole(),
            Capture::Fixed => variable.is_whole() && !variable.mutable,
        });
        for variable in &mut self.variables {
            variable.mutable = false;
        }
    }

    pub fn pick(
        &self,
        rng: &mut fastrand::Rng,
        suits: impl Fn(&Variable) -> bool,
    ) -> Option<Variable> {
        let suitable: Vec<_> = self.variables.iter().filter(|one| suits(one)).collect();
        rng.choice(suitable).cloned()
    }
}
