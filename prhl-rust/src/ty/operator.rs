//! Operators, and whose rules they follow.

/// Whose rules some code follows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Rust,
    /// Arithmetic is exact, and integers of different types mix.
    Spec,
    /// The model of std: a spec's arithmetic, with statements.
    Library,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BinOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl BinOp {
    /// The trait that overloads it, and that trait's method.
    pub fn overload(self) -> (String, String) {
        let name = format!("{self:?}");
        let method = name.to_lowercase();
        (name, method)
    }

    /// The same for its assigning form.
    pub fn assigning_overload(self) -> (String, String) {
        let (name, method) = self.overload();
        (name + "Assign", method + "_assign")
    }

    pub fn is_bitwise(self) -> bool {
        matches!(self, BinOp::BitAnd | BinOp::BitOr | BinOp::BitXor)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, BinOp::Shl | BinOp::Shr)
    }
}

impl Comparison {
    /// The trait that overloads it, and that trait's method.
    pub fn overload(self) -> (&'static str, &'static str) {
        match self {
            Comparison::Eq => ("PartialEq", "eq"),
            Comparison::Ne => ("PartialEq", "ne"),
            Comparison::Lt => ("PartialOrd", "lt"),
            Comparison::Le => ("PartialOrd", "le"),
            Comparison::Gt => ("PartialOrd", "gt"),
            Comparison::Ge => ("PartialOrd", "ge"),
        }
    }
}
