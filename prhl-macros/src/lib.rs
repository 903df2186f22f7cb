//! The `#[reverse_spec]` attribute. Depend on `prhl`, which picks the entry point for its target and its features.
//!
//! The compiler's tokens are valid for one expansion, in its own process. So the verifier gets them as text, and sends
//! back tokens that name their origins by number. Only this crate touches `proc_macro`.

mod receive;
mod send;

use prhl_rust::Role;
use prhl_rust::protocol::Settings;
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

fn reverse_spec(arguments: TokenStream, item: TokenStream, mut settings: Settings) -> TokenStream {
    match prhl_rust::role() {
        Role::Author => {}
        Role::Bystander if arguments.to_string().contains("overflow") => settings.verify = false,
        Role::Bystander | Role::Editor => return item,
    }
    let (input, originals) = send::describe(arguments, item.clone());
    let must_succeed = settings.must_succeed(&input);
    match prhl_rust::ask(env!("PRHL_WORKER"), input, settings) {
        Ok(outputs) => originals.tokens(outputs),
        Err(message) if must_succeed => TokenStream::from_iter([item, receive::error(&message)]),
        Err(_) => item,
    }
}
