//! Real faults on demand, for the tests of what a fault costs. None can make a spec pass.
//!
//! `__PRHL_FAULT="stack f 1"` overflows the stack at the second spec of `f`, and `"stack f"` does so before the first.

use super::watchdog;
use std::hint::black_box;
use std::time::Duration;

/// Goes wrong, if the variable names this place.
pub fn at(function: &syn::Ident, spec: Option<usize>) {
    let Ok(wanted) = std::env::var("__PRHL_FAULT") else {
        return;
    };
    let place = match spec {
        Some(number) => format!(" {function} {number}"),
        None => format!(" {function}"),
    };
    match wanted.strip_suffix(&place) {
        Some("panic") => panic!("as the test asked"),
        Some("abort") => std::process::abort(),
        Some("stack") => recurse(&[0; FRAME]),
        Some("memory") => loop {
            black_box(Vec::<u8>::with_capacity(1 << 26).leak());
        },
        Some("time") => {
            watchdog::allow(Duration::from_millis(300));
            loop {
                std::hint::spin_loop();
            }
        }
        Some("wait") => {
            watchdog::allow(Duration::from_millis(50));
            loop {
                std::thread::park();
            }
        }
        _ => {}
    }
}

const FRAME: usize = 1 << 16;

fn recurse(above: &[u8; FRAME]) {
    if black_box(true) {
        recurse(&black_box(*above));
    }
    black_box(above);
}
