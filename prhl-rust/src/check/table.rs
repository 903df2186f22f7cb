//! Type variables and unification.

use crate::ty::{IntTy, Ty};

/// Why a variable may stay unresolved though rustc knows its type.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Doubt {
    /// Every constraint on it has been seen.
    #[default]
    None,
    /// It is, or is part of, the result of a pure function with an unknown signature.
    Pure,
    /// Code that is not seen may constrain it.
    Foreign,
}

#[derive(Clone, Default)]
struct Variable {
    value: Option<Ty>,
    /// Whether it is the type of an integer literal.
    integral: bool,
    doubt: Doubt,
}

#[derive(Clone, Default)]
pub struct Table {
    variables: Vec<Variable>,
    /// Whether all integer types count as one, as they do in a spec.
    pub lenient: bool,
}

impl Table {
    fn add(&mut self, integral: bool, doubt: Doubt) -> Ty {
        self.variables.push(Variable {
            value: None,
            integral,
            doubt,
        });
        Ty::Var(self.variables.len() - 1)
    }

    pub fn fresh(&mut self, doubt: Doubt) -> Ty {
        self.add(false, doubt)
    }

    pub fn integer(&mut self) -> Ty {
        self.add(true, Doubt::None)
    }

    /// The type, with its outermost constructor resolved as far as is known.
    pub fn shallow<'a>(&'a self, mut ty: &'a Ty) -> &'a Ty {
        while let Ty::Var(var) = ty
            && let Some(value) = &self.variables[*var].value
        {
            ty = value;
        }
        ty
    }

    pub fn resolve(&self, ty: &Ty) -> Ty {
        self.shallow(ty).map(&mut |part| self.resolve(part))
    }

    fn open(&self, ty: &Ty) -> Option<&Variable> {
        if let Ty::Var(var) = self.shallow(ty) {
            Some(&self.variables[*var])
        } else {
            None
        }
    }

    /// Whether it is some integer type, even if it is not yet known which.
    pub fn is_integral(&self, ty: &Ty) -> bool {
        self.shallow(ty).is_number() || self.open(ty).is_some_and(|variable| variable.integral)
    }

    /// If nothing is known of the type yet, why that may stay so.
    pub fn blank(&self, ty: &Ty) -> Option<Doubt> {
        self.open(ty)
            .filter(|variable| !variable.integral)
            .map(|variable| variable.doubt)
    }

    /// Records that unseen code may constrain what is open in the type.
    pub fn doubt(&mut self, ty: &Ty, doubt: Doubt) {
        match self.shallow(ty).clone() {
            // The value of a pure function stays the same, whatever is done with it.
            Ty::Var(var) if self.variables[var].doubt == Doubt::None => {
                self.variables[var].doubt = doubt
            }
            known => known
                .parts()
                .into_iter()
                .for_each(|part| self.doubt(part, doubt)),
        }
    }

    /// Makes the two the same. A type that is not modelled may be an alias of anything, so it goes with any other.
    pub fn unify(&mut self, a: &Ty, b: &Ty) -> bool {
        let (a, b) = (self.shallow(a).clone(), self.shallow(b).clone());
        match (&a, &b) {
            _ if a == b => true,
            (Ty::Var(var), other) if !self.variables[*var].integral => self.bind(*var, other),
            (other, Ty::Var(var)) if !self.variables[*var].integral => self.bind(*var, other),
            _ if a.is_opaque() || b.is_opaque() => {
                [a, b].iter().for_each(|ty| self.doubt(ty, Doubt::Foreign));
                true
            }
            (Ty::Var(var), other) | (other, Ty::Var(var)) => {
                self.is_integral(other) && self.bind(*var, other)
            }
            _ if self.lenient && a.is_number() && b.is_number() => true,
            _ => {
                a.same_head(&b)
                    && a.parts()
                        .into_iter()
                        .zip(b.parts())
                        .all(|(a, b)| self.unify(a, b))
            }
        }
    }

    fn bind(&mut self, var: usize, value: &Ty) -> bool {
        if self.resolve(value).any(&|part| *part == Ty::Var(var)) {
            return false;
        }
        let doubt = self.variables[var].doubt;
        match value {
            Ty::Var(other) if doubt == Doubt::Foreign => self.variables[*other].doubt = doubt,
            _ => self.doubt(value, doubt),
        }
        self.variables[var].value = Some(value.clone());
        true
    }

    /// Whether it is a literal's type that nothing constrains, which makes it `i32`.
    pub fn defaults(&self, ty: &Ty) -> bool {
        self.open(ty)
            .is_some_and(|variable| variable.integral && variable.doubt == Doubt::None)
    }

    /// Settles every variable that is still open.
    pub fn close(&mut self) {
        for variable in self
            .variables
            .iter_mut()
            .filter(|variable| variable.value.is_none())
        {
            variable.value = Some(match (variable.integral, variable.doubt) {
                (true, _) if self.lenient => Ty::Exact,
                (true, Doubt::None) => Ty::Int(IntTy::I32),
                (false, Doubt::Pure) => Ty::Opaque("".into()),
                _ => Ty::Unknown,
            });
        }
    }
}
