//! Proves, during `cargo build`, that a function gives a result only for the inputs that should get it.
//!
//! ```
//! use prhl::reverse_spec;
//!
//! #[reverse_spec(pre = amount + fee <= balance, post = result)]
//! fn can_withdraw(balance: u64, amount: u64, fee: u64) -> bool {
//!     fee <= balance && amount <= balance - fee
//! }
//! ```
//!
//! The attribute says: if this function returns with `post` true, then `pre` was true of its inputs. A spec that is
//! false is a compile error, with a counterexample.
//!
//! | In the attribute | Meaning |
//! |---|---|
//! | `pre = E, post = E` | Rust expressions over the parameters, in which `+ - * / %` are exact. |
//! | `result`, or `post = \|r\| E` | The returned value. |
//! | `old(E)` | In `post`, the value of `E` on entry. |
//! | `A ==> B`, `forall(\|x: T\| E)`, `exists(\|x: T\| E)` | Implication and quantifiers. |
//! | `pre = _` | Asks for the precondition that `post` forces. |
//! | `overflow = "panic"` | Makes the function's own arithmetic panic on overflow, in every build. |
//! | `pure(f, ..)` | Promises that `f` depends only on its arguments, so that specs may call it. |
//! | `budget = N` | Searches `N` times as long. |

#![no_std]
#![warn(missing_docs)]

use core::sync::atomic::{AtomicU16, Ordering};

// A macro is compiled for the host. This crate is compiled for the target, so it can tell the macro the width of `usize`.
core::cfg_select! {
    all(feature = "verify", target_pointer_width = "16") => { pub use prhl_macros::verify_16 as reverse_spec; }
    all(feature = "verify", target_pointer_width = "32") => { pub use prhl_macros::verify_32 as reverse_spec; }
    feature = "verify" => { pub use prhl_macros::verify_64 as reverse_spec; }
    target_pointer_width = "16" => { pub use prhl_macros::skip_16 as reverse_spec; }
    target_pointer_width = "32" => { pub use prhl_macros::skip_32 as reverse_spec; }
    _ => { pub use prhl_macros::skip_64 as reverse_spec; }
}

// Cargo rebuilds this crate, and so its users, when one of these changes.
const _: [Option<&str>; 5] = [
    option_env!("PRHL_Z3"),
    option_env!("PRHL_CACHE"),
    option_env!("PRHL_DEPENDENCIES"),
    option_env!("PRHL_REPORT"),
    option_env!("PRHL_WARN"),
];

/// An arbitrary `bool`. A spec is proved for both values, at every call.
///
/// ```
/// #[prhl::reverse_spec(pre = pin == secret, post = result)]
/// fn unlock(pin: u32, secret: u32) -> bool {
///     let jammed = prhl::choose();
///     !jammed && pin == secret
/// }
/// ```
///
/// At run time the values follow a fixed pattern. They are not random.
pub fn choose() -> bool {
    static STATE: AtomicU16 = AtomicU16::new(1);
    let next = STATE
        .load(Ordering::Relaxed)
        .wrapping_mul(25_173)
        .wrapping_add(13_849);
    STATE.store(next, Ordering::Relaxed);
    next >> 15 == 1
}

/// A hint: this is true whenever the loop's body starts.
///
/// Hints are optional, stand first in a loop's body, and compile to nothing. They are checked, never trusted.
///
/// ```
/// #[prhl::reverse_spec(pre = n == 7, post = result == 14)]
/// fn twice(n: u32) -> u64 {
///     let mut total = 0;
///     for i in 0..n {
///         prhl::invariant!(total == 2 * i);
///         total += 2;
///     }
///     total
/// }
/// ```
#[macro_export]
macro_rules! invariant {
    ($($claim:tt)*) => {};
}

/// A hint: this is true whenever the loop's body starts and the function can still end with `post` true.
///
/// See [`invariant!`] for the rules on hints.
///
/// ```
/// #[prhl::reverse_spec(pre = n % 2 == 0, post = result == 0)]
/// fn drain(mut n: u64) -> u64 {
///     while n >= 2 {
///         prhl::reverse_invariant!(n % 2 == 0);
///         n -= 2;
///     }
///     n
/// }
/// ```
#[macro_export]
macro_rules! reverse_invariant {
    ($($claim:tt)*) => {};
}
