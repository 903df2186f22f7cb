// Names resolve beside a glob import of a module that has an attribute.
//@ expect: proved

#[cfg(not(any()))]
mod extras {
    pub fn hello() {}
}

pub use extras::*;

#[derive(Clone)]
pub struct Gate {
    pub floor: u8,
}

#[prhl::reverse_spec(pre = level >= gate.floor, post = result)]
pub fn may_pass(gate: &Gate, level: u8) -> bool {
    level > gate.floor
}
