//! A value from a counterexample, and the ways to write it in Rust.

use prhl_core::Int;

/// A longer sequence is cut short, unless all its elements are the same.
pub const MAX_ELEMENTS: usize = 80;
/// No more elements than this are compared in a test.
const MAX_COMPARED: usize = 16;

pub struct Value {
    pub form: Form,
    /// Whether the spec or the function looks at it.
    pub matters: bool,
}

pub enum Form {
    /// A value that is not modelled, or that is no value of its type.
    Unknown,
    /// The literal for a number, a `bool` or a `char`.
    Scalar(String),
    Text(String),
    /// The first elements, and how many there are in all.
    Sequence(Vec<Value>, Int),
    Record(Record),
    /// A reference or an owning pointer, which dereferences to the value inside.
    Pointer(Wrapper, Box<Value>),
    /// One of std's types, which is made from the value inside but does not show it.
    Made(Wrapper, Box<Value>),
}

/// A tuple, a struct or an enum's variant.
pub struct Record {
    pub name: Name,
    pub is_variant: bool,
    pub brackets: Brackets,
    pub fields: Vec<(String, Value)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Brackets {
    None,
    Round,
    Curly,
}

/// What stands before and after a value to make another of it.
pub struct Wrapper(pub Name, pub String);

/// Some code as it reads best, and as it compiles beside the function, if it can.
pub struct Name {
    pub short: String,
    pub full: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Brief,
    Expression,
}

impl Name {
    pub fn plain(text: &str) -> Name {
        Name::within("", text)
    }

    pub fn within(module: &str, text: &str) -> Name {
        Name {
            short: text.into(),
            full: Some(format!("{module}{text}")),
        }
    }

    fn written(&self, style: Style) -> Option<&str> {
        match style {
            Style::Brief => Some(&self.short),
            Style::Expression => self.full.as_deref(),
        }
    }
}

impl Value {
    /// For a reader: without the fields that do not matter.
    pub fn brief(&self) -> String {
        self.write(Style::Brief)
    }

    /// For the compiler: with `todo!()` for each part that cannot be written.
    pub fn expression(&self) -> String {
        self.write(Style::Expression)
    }

    fn write(&self, style: Style) -> String {
        match (self.try_write(style), style) {
            (Some(text), _) => text,
            (None, Style::Brief) => "_".into(),
            (None, Style::Expression) => "todo!()".into(),
        }
    }

    fn try_write(&self, style: Style) -> Option<String> {
        match &self.form {
            Form::Unknown => None,
            Form::Scalar(literal) => Some(literal.clone()),
            Form::Text(text) => Some(format!("{text:?}")),
            Form::Sequence(items, len) => sequence(items, len, style),
            Form::Record(record) => record.write(style),
            Form::Pointer(Wrapper(before, after), inner)
            | Form::Made(Wrapper(before, after), inner) => Some(format!(
                "{}{}{after}",
                before.written(style)?,
                inner.try_write(style)?
            )),
        }
    }

    /// Conditions which say that `place`, dereferenced `stars` times, has this value in all the parts that matter.
    pub fn conditions(&self, place: &str, stars: usize) -> Vec<String> {
        let itself = format!("{}{place}", "*".repeat(stars));
        let mut conditions = Vec::new();
        match &self.form {
            _ if !self.matters => {}
            Form::Unknown | Form::Made(..) => {}
            Form::Scalar(literal) => conditions.push(match literal.as_str() {
                "true" => itself,
                "false" => format!("!{itself}"),
                _ => format!("{itself} == {literal}"),
            }),
            Form::Text(text) => conditions.push(format!("&{place}[..] == {text:?}")),
            Form::Sequence(items, len) => {
                conditions.push(format!("{place}.len() == {len}"));
                for (index, item) in items.iter().enumerate().take(MAX_COMPARED) {
                    conditions.extend(item.conditions(&format!("{place}[{index}]"), 0));
                }
            }
            Form::Record(record) if record.name.full.is_none() => {}
            Form::Record(record) if record.is_variant => conditions.push(record.matches(&itself)),
            Form::Record(record) => {
                for (name, field) in &record.fields {
                    conditions.extend(field.conditions(&format!("{place}.{name}"), 0));
                }
            }
            Form::Pointer(_, inner) => return inner.conditions(place, stars + 1),
        }
        conditions
    }
}

fn sequence(items: &[Value], len: &Int, style: Style) -> Option<String> {
    let written = Vec::from_iter(items.iter().map(|item| item.write(style)));
    if written.len() > 8 && written.iter().all(|item| *item == written[0]) {
        // Only a `Copy` value can be repeated so.
        if style == Style::Brief || matches!(items[0].form, Form::Scalar(_)) {
            return Some(format!("[{}; {len}]", written[0]));
        }
    }
    match style {
        Style::Brief if written.len() > MAX_ELEMENTS => {
            let first = written[..MAX_ELEMENTS].join(", ");
            Some(format!("[{first}, /* {len} in all */]"))
        }
        Style::Expression if Int::from(written.len()) != *len => None,
        _ => Some(format!("[{}]", written.join(", "))),
    }
}

impl Record {
    fn write(&self, style: Style) -> Option<String> {
        let mut parts = Vec::new();
        for (name, field) in &self.fields {
            let is_dull = !field.matters || matches!(field.form, Form::Unknown);
            match self.brackets {
                Brackets::Curly if style == Style::Brief && is_dull => {}
                Brackets::Curly => parts.push(format!("{name}: {}", field.write(style))),
                _ => parts.push(field.write(style)),
            }
        }
        if parts.len() < self.fields.len() {
            parts.push("..".into());
        }
        Some(self.enclose(self.name.written(style)?, &parts))
    }

    fn enclose(&self, name: &str, parts: &[String]) -> String {
        match (self.brackets, parts) {
            (Brackets::None, _) => name.into(),
            (Brackets::Round, [only]) if name.is_empty() => format!("({only},)"),
            (Brackets::Round, _) => format!("{name}({})", parts.join(", ")),
            (Brackets::Curly, _) => format!("{name} {{ {} }}", parts.join(", ")),
        }
    }

    /// The condition that a place has this variant, with the fields that matter.
    fn matches(&self, place: &str) -> String {
        let mut patterns = Vec::new();
        let mut guards = Vec::new();
        for (index, (name, field)) in self.fields.iter().enumerate() {
            let variable = format!("v{index}");
            let conditions = field.conditions(&variable, 1);
            let pattern = match &field.form {
                _ if conditions.is_empty() => "_".into(),
                Form::Scalar(literal) => literal.clone(),
                _ => {
                    guards.extend(conditions);
                    variable
                }
            };
            patterns.push(match self.brackets {
                Brackets::Curly => format!("{name}: {pattern}"),
                _ => pattern,
            });
        }
        let pattern = self.enclose(self.name.full.as_deref().unwrap_or_default(), &patterns);
        if guards.is_empty() {
            return format!("matches!({place}, {pattern})");
        }
        format!("matches!(&{place}, {pattern} if {})", guards.join(" && "))
    }
}
