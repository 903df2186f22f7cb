//! Takes one function, which has no spec, through the stages.

use crate::elaborate::Program;
use crate::elaborate::form::Function;
use crate::failure::Result;
use crate::infer::definitions::{Definitions, Scope};
use crate::infer::promise::Promises;
use crate::infer::typed::Body;
use crate::infer::{Unit, infer};
use crate::lower;
use crate::protocol::Input;
use crate::resolve::{self, Home, Item};
use crate::tokens::Tokens;

/// Does some work with a function's inferred body, and the program that it is the start of.
pub fn inferred<T>(item: &'static Item, work: impl FnOnce(&Program, Result<Body>) -> T) -> T {
    let tokens = Tokens::new(Input {
        text: "() fn none() {}".into(),
        ..Input::default()
    })
    .unwrap();
    let home = Home {
        module: item.module,
        item: Some(item),
    };
    let definitions = Definitions::new(&tokens, home, usize::BITS, lower::constant);
    let scope = Scope::of_annotated(&definitions, item.function().unwrap());
    let promises = Promises::default();
    let body = infer(&definitions, &promises, Unit::Helper(item)).map(|(body, _)| body);
    work(&Program::new(&definitions, &promises, &scope), body)
}

/// The function `f` of a crate that has this text.
pub fn function_f(text: &str) -> &'static Item {
    resolve::sample(text).named("f")[0]
}

/// Does some work with the explicit form of [`function_f`].
pub fn elaborated<T>(text: &str, work: impl FnOnce(&Program, Function) -> T) -> T {
    inferred(function_f(text), |program, body| {
        let function = body.and_then(|body| program.elaborate(&body));
        work(
            program,
            function.unwrap_or_else(|failure| panic!("{}", failure.text)),
        )
    })
}
