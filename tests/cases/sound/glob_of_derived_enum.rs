// Names resolve beside a glob import of a derived enum's variants.
//@ expect: proved

use self::Door::*;

#[derive(Clone, Copy)]
pub enum Door {
    Open,
    Shut,
}

#[prhl::reverse_spec(pre = level >= 3, post = result)]
pub fn may_pass(door: Door, level: u8) -> bool {
    match door {
        Open => level >= 3,
        Shut => false,
    }
}
