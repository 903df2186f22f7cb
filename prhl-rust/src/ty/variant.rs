//! What a struct, an enum or a tuple holds.

use super::Ty;
use std::rc::Rc;

/// A struct or a tuple has one variant.
pub type Variants = Rc<[Variant]>;

#[derive(Clone)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<Field>,
    /// The `cfg` conditions under which alone it exists, where those may go either way.
    pub conditions: Vec<String>,
}

#[derive(Clone)]
pub struct Field {
    /// A number, if the fields have no names.
    pub name: String,
    /// Its place among its variant's fields.
    pub index: usize,
    pub ty: Ty,
}

impl Variant {
    pub fn tuple(parts: &[Ty]) -> Variant {
        let mut fields = Vec::new();
        for (index, ty) in parts.iter().enumerate() {
            fields.push(Field {
                name: index.to_string(),
                index,
                ty: ty.clone(),
            });
        }
        Variant {
            name: String::new(),
            fields,
            conditions: Vec::new(),
        }
    }

    pub fn types(&self) -> Vec<Ty> {
        self.fields.iter().map(|field| field.ty.clone()).collect()
    }

    /// The tuple of its fields' types.
    pub fn as_tuple(&self) -> Ty {
        Ty::Tuple(self.types())
    }
}
