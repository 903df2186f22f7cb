//! `macro_rules!` in bodies and among items, and `cfg`.

use prhl::reverse_spec;

macro_rules! require {
    ($($condition:expr),+ $(,)?) => {
        $(if !$condition { return false; })+
    };
}

#[reverse_spec(pre = a < 5 && b > 7, post = result)]
fn early_return(a: u8, b: u8) -> bool {
    require!(a < 5, b > 7,);
    true
}

#[reverse_spec(pre = a < 5 && b > 7, post = result)]
fn early_return_wrong(a: u8, b: u8) -> bool {
    require!(a < 5 || b > 7);
    true
}

macro_rules! double {
    ($value:expr) => {
        $value * 2
    };
}

#[reverse_spec(pre = a == 2, post = result == 6)]
fn whole_fragment(a: u8) -> u32 {
    double!(a as u32 + 1)
}

#[reverse_spec(pre = a == 4, post = result == 6)]
fn whole_fragment_wrong(a: u8) -> u32 {
    double!(a as u32 + 1)
}

macro_rules! is_limit {
    ($value:expr) => {{
        let limit = 9;
        $value == limit
    }};
}

#[reverse_spec(pre = limit == 9, post = result)]
fn hygienic_variable(limit: u8) -> bool {
    is_limit!(limit)
}

macro_rules! reset {
    () => {
        let a = 1;
    };
}

#[reverse_spec(pre = false, post = result)]
fn hygienic_variable_wrong(a: u8) -> bool {
    reset!();
    a != 1
}

macro_rules! in_own_block {
    ($body:block) => {
        'out: {
            $body
        }
    };
}

#[reverse_spec(pre = a == 1, post = result)]
fn hygienic_label(a: u8) -> bool {
    'out: {
        in_own_block!({
            if a != 1 {
                break 'out;
            }
        });
        return true;
    }
    false
}

#[reverse_spec(pre = a == 1, post = result)]
fn hygienic_label_wrong(a: u8) -> bool {
    'out: {
        in_own_block!({
            if a != 1 {
                break 'out;
            }
        });
        return a == 1;
    }
    true
}

#[reverse_spec(pre = bytes.len() >= 2 && bytes[1] == 7, post = result)]
fn local_macro(bytes: &[u8]) -> bool {
    let mut at = 0;
    macro_rules! next {
        () => {{
            at += 1;
            bytes[at - 1]
        }};
    }
    next!() == 3 && next!() == 7
}

#[reverse_spec(pre = bytes.len() >= 2 && bytes[0] == 7, post = result)]
fn local_macro_wrong(bytes: &[u8]) -> bool {
    let mut at = 0;
    macro_rules! next {
        () => {{
            at += 1;
            bytes[at - 1]
        }};
    }
    next!() == 3 && next!() == 7
}

macro_rules! count {
    () => { 0 };
    ($first:tt $($rest:tt)*) => { 1 + count!($($rest)*) };
}

macro_rules! digit {
    () => {
        b'0'..=b'9'
    };
}

#[reverse_spec(pre = n == count!(a => 'b) && c >= b'0', post = result)]
fn in_specs_patterns_and_arguments(n: u8, c: u8) -> bool {
    assert!(n == count!(1 2 3));
    matches!(c, digit!())
}

#[reverse_spec(pre = n == count!(a = > 'b), post = result)]
fn in_specs_patterns_and_arguments_wrong(n: u8, c: u8) -> bool {
    assert!(n == count!(1 2 3));
    matches!(c, digit!())
}

macro_rules! limit {
    () => {
        3
    };
}

fn below_first_limit(a: u8) -> bool {
    a < limit!()
}

macro_rules! limit {
    () => {
        4
    };
}

#[reverse_spec(pre = a < 3, post = result)]
fn redefined(a: u8) -> bool {
    below_first_limit(a)
}

#[reverse_spec(pre = a < 3, post = result)]
fn redefined_wrong(a: u8) -> bool {
    a < limit!()
}

macro_rules! bounded {
    ($($name:ident < $bound:literal;)*) => {$(
        pub struct $name(u8);
        const _: () = {
            impl $name {
                fn is_valid(&self) -> bool {
                    self.0 < $bound
                }
            }
        };
    )*};
}

bounded! {
    Hour < 24;
    Minute < 60;
}

#[reverse_spec(pre = hour.0 < 24, post = result)]
fn written_type(hour: &Hour) -> bool {
    hour.is_valid()
}

#[reverse_spec(pre = minute.0 < 24, post = result)]
fn written_type_wrong(minute: &Minute) -> bool {
    minute.is_valid()
}

macro_rules! items {
    ($($item:item)*) => {
        mod written {
            use super::*;
            $($item)*
        }
    };
}

const BOUND: u8 = 1;

items! {
    const BOUND: u8 = 2;

    #[reverse_spec(pre = a == 2, post = result)]
    fn written_function(a: u8) -> bool {
        a == BOUND
    }

    #[reverse_spec(pre = a == 1, post = result)]
    fn written_function_wrong(a: u8) -> bool {
        a == BOUND
    }
}

#[cfg(any(unix, windows))]
const WIDTH: u8 = 8;
#[cfg(not(any(unix, windows)))]
const WIDTH: u8 = 4;

enum Mode {
    #[cfg(test)]
    Trial,
    Strict,
    Lax,
}

#[reverse_spec(pre = a < 8, post = result)]
fn configured(mode: Mode, a: u8) -> bool {
    #[cfg(feature = "open")]
    return true;
    match mode {
        #[cfg(test)]
        _ => true,
        Mode::Strict => a == Mode::Lax as u8,
        Mode::Lax => a < WIDTH,
    }
}

#[reverse_spec(pre = a < 4, post = result)]
fn configured_wrong(a: u8) -> bool {
    #[cfg(test)]
    assert!(a < 4);
    a < WIDTH
}
