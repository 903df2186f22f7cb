//! Sees through the code that `#[tracing::instrument]` has already put around a body, when it stands above the spec.

use crate::resolve::Home;
use crate::tokens::idents;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Stmt};

/// The body that tracing wrote, with an empty block where the user's goes.
pub struct Wrapper(Block);

impl Wrapper {
    /// Leaves the function with the body that the user wrote, if it is certain that nothing but tracing has changed it.
    pub fn take_off(function: &mut syn::ItemFn, home: Home) -> Option<Wrapper> {
        if !starts_a_span(&function.block) {
            return None;
        }
        let written = &home.item?.attributes;
        let is_harmless =
            |attribute| home.module.is_spec(attribute) || home.module.is_inert(attribute);
        let is_instrument = |attribute: &&syn::Attribute| {
            attribute
                .path()
                .segments
                .last()
                .is_some_and(|last| last.ident == "instrument")
        };
        let still_to_run = function.attrs.iter().filter(is_instrument).count();
        let in_all = written
            .iter()
            .filter(|attribute| attribute.name == "instrument")
            .count();
        if in_all <= still_to_run || !written.iter().all(is_harmless) {
            return None;
        }
        let own = swap(&mut function.block, syn::parse_quote!({}))?;
        Some(Wrapper(std::mem::replace(&mut function.block, own)))
    }

    pub fn put_on(self, function: &mut syn::ItemFn) {
        let own = std::mem::replace(&mut *function.block, self.0);
        swap(&mut function.block, own).expect("it was found when it was taken off");
    }
}

/// Whether tracing has wrapped the whole of a body. In one that returns a boxed future, it wraps only that future.
fn starts_a_span(body: &Block) -> bool {
    for stmt in &body.stmts {
        if let Stmt::Local(local) = stmt {
            return idents(local.pat.to_token_stream()) == ["__tracing_attr_span"];
        }
    }
    matches!(body.stmts.last(), Some(Stmt::Expr(Expr::Block(inner), None)) if starts_a_span(&inner.block))
}

/// Puts a block in the place of the user's, and gives the one that was there.
fn swap(wrapper: &mut Block, block: Block) -> Option<Block> {
    let mut swap = Swap {
        block,
        is_done: false,
    };
    swap.visit_block_mut(wrapper);
    swap.is_done.then_some(swap.block)
}

struct Swap {
    block: Block,
    is_done: bool,
}

impl VisitMut for Swap {
    fn visit_block_mut(&mut self, block: &mut Block) {
        if self.is_done {
            return;
        }
        // The user's block follows an `if false` with which tracing helps inference.
        if let [
            Stmt::Expr(Expr::If(edge), _),
            Stmt::Expr(Expr::Block(own), None),
        ] = &mut block.stmts[..]
            && idents(edge.then_branch.to_token_stream())
                .contains(&"__tracing_attr_fake_return".into())
        {
            std::mem::swap(&mut own.block, &mut self.block);
            self.is_done = true;
            return;
        }
        visit_mut::visit_block_mut(self, block);
    }
}
