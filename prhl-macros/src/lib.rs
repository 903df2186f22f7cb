//! The `#[reverse_spec]` attribute. Depend on `prhl`, which picks the entry point for its target and its features.

mod bridge;

use prhl_rust::Settings;
use proc_macro::TokenStream;

macro_rules! entry_points {
    ($($name:ident $verify:literal $pointer_width:literal)*) => {$(
        /// Proves that whenever the function returns with `post` true, `pre` was true of its inputs.
        ///
        /// `#[reverse_spec(pre = pin == secret, post = result)]`. The documentation of the crate `prhl` has the rest.
        #[proc_macro_attribute]
        pub fn $name(arguments: TokenStream, item: TokenStream) -> TokenStream {
            reverse_spec(arguments, item, Settings { verify: $verify, pointer_width: $pointer_width })
        }
    )*};
}

entry_points! {
    verify_16 true 16
    verify_32 true 32
    verify_64 true 64
    skip_16 false 16
    skip_32 false 32
    skip_64 false 64
}

fn reverse_spec(arguments: TokenStream, item: TokenStream, settings: Settings) -> TokenStream {
    // An editor shows the verdicts from its own `cargo check`.
    if prhl_rust::invocation().in_editor
        || !(settings.verify || arguments.to_string().contains("overflow"))
    {
        return item;
    }
    let bridge = bridge::Bridge::new(arguments, item.clone());
    match prhl_rust::run(bridge.input.clone(), settings) {
        Ok(output) => bridge.tokens(output),
        Err(message) => [item, bridge::error(&message)].into_iter().collect(),
    }
}
