//! The crate's own traits.

use prhl::reverse_spec;

pub trait Policy: Copy {
    fn allows(&self, level: u8) -> bool;
    fn denies(&self, level: u8) -> bool {
        !self.allows(level)
    }
}

#[derive(Clone, Copy)]
pub struct AtLeast(u8);

#[derive(Clone, Copy)]
pub struct AtMost(u8);

impl Policy for AtLeast {
    fn allows(&self, level: u8) -> bool {
        level >= self.0
    }
}

impl Policy for AtMost {
    fn allows(&self, level: u8) -> bool {
        level <= self.0
    }
    fn denies(&self, level: u8) -> bool {
        level > self.0 || level == 0
    }
}

fn admits<P: Policy>(policy: &P, level: u8) -> bool {
    !policy.denies(level)
}

#[reverse_spec(level < policy.0, result)]
pub fn default_method(policy: AtLeast, level: u8) -> bool {
    policy.denies(level)
}

#[reverse_spec(level < policy.0, result)]
pub fn default_method_wrong(policy: AtLeast, level: u8) -> bool {
    policy.denies(level / 2)
}

#[reverse_spec(level > policy.0 || level == 0, result)]
pub fn overridden_method(policy: AtMost, level: u8) -> bool {
    policy.denies(level)
}

#[reverse_spec(level > policy.0, result)]
pub fn overridden_method_wrong(policy: AtMost, level: u8) -> bool {
    policy.denies(level)
}

#[reverse_spec(level == 4, result)]
pub fn bounded_helper(level: u8) -> bool {
    admits(&AtLeast(4), level) && admits(&AtMost(4), level)
}

#[reverse_spec(level == 4, result)]
pub fn bounded_helper_wrong(level: u8) -> bool {
    admits(&AtLeast(4), level) && admits(&AtMost(5), level)
}

#[reverse_spec(x == 1, result, pure(h))]
pub fn alike_helpers_wrong(x: u8) -> bool {
    let once = {
        fn h(x: u8) -> u32 {
            (x as f32) as u32
        }
        h(x)
    };
    let twice = {
        fn h(x: u8) -> u32 {
            (x as f32 * 2.0) as u32
        }
        h(x)
    };
    x == 1 || once != twice
}
