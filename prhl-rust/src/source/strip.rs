//! Removes from parsed code the parts that are configured out.

use super::{Config, tree};
use crate::tokens::is_named;
use proc_macro2::TokenTree;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};

type Change<'a> = &'a mut dyn FnMut(&mut Vec<syn::Attribute>);

/// Syntax that attributes can stand on.
pub trait Attributed {
    /// Runs `change` on the node's own attributes, if it can have any.
    fn with_attributes(&mut self, change: Change);
}

/// Syn visits a node's attributes before anything else in it.
struct First<'a>(Option<Change<'a>>);

impl VisitMut for First<'_> {
    fn visit_attributes_mut(&mut self, attributes: &mut Vec<syn::Attribute>) {
        if let Some(change) = self.0.take() {
            change(attributes);
        }
    }

    fn visit_block_mut(&mut self, _: &mut syn::Block) {}
    fn visit_expr_mut(&mut self, _: &mut syn::Expr) {}
    fn visit_pat_mut(&mut self, _: &mut syn::Pat) {}
    fn visit_path_mut(&mut self, _: &mut syn::Path) {}
    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}

macro_rules! attributed {
    ($($node:ident $visit:ident,)*) => {$(
        impl Attributed for syn::$node {
            fn with_attributes(&mut self, change: Change) {
                visit_mut::$visit(&mut First(Some(change)), self);
            }
        }
    )*};
}

attributed! {
    Arm visit_arm_mut,
    Expr visit_expr_mut,
    Field visit_field_mut,
    FieldPat visit_field_pat_mut,
    FieldValue visit_field_value_mut,
    FnArg visit_fn_arg_mut,
    GenericParam visit_generic_param_mut,
    Pat visit_pat_mut,
    Variant visit_variant_mut,
}

impl Attributed for syn::Stmt {
    fn with_attributes(&mut self, change: Change) {
        match self {
            syn::Stmt::Expr(expr, _) => expr.with_attributes(change),
            syn::Stmt::Item(item) => visit_mut::visit_item_mut(&mut First(Some(change)), item),
            syn::Stmt::Local(local) => change(&mut local.attrs),
            syn::Stmt::Macro(call) => change(&mut call.attrs),
        }
    }
}

/// Applies a node's `cfg` and `cfg_attr` as far as they are certain, and says whether the node stays.
pub fn keeps(config: &Config, node: &mut dyn Attributed) -> bool {
    let mut stays = true;
    node.with_attributes(&mut |attributes| {
        for attribute in std::mem::take(attributes) {
            stays &= apply(config, attribute, attributes);
        }
    });
    stays
}

fn apply(config: &Config, attribute: syn::Attribute, kept: &mut Vec<syn::Attribute>) -> bool {
    let is_cfg = is_named(attribute.path(), "cfg");
    let arguments: Vec<TokenTree> = match &attribute.meta {
        syn::Meta::List(list) if is_cfg || is_named(&list.path, "cfg_attr") => {
            tree::flatten(list.tokens.clone())
        }
        _ => Vec::new(),
    };
    let mut entries = tree::entries(&arguments);
    let Some(holds) = entries.next().and_then(|condition| config.holds(condition)) else {
        kept.push(attribute);
        return true;
    };
    if is_cfg || !holds {
        return holds || !is_cfg;
    }
    let listed = entries.map(tree::stream);
    match syn::Attribute::parse_outer.parse2(quote::quote!(#(#[#listed])*)) {
        Ok(inner) => inner.into_iter().all(|inner| apply(config, inner, kept)),
        Err(_) => {
            kept.push(attribute);
            true
        }
    }
}

pub fn list<T: Attributed, P>(config: &Config, list: &mut Punctuated<T, P>) {
    for mut pair in std::mem::take(list).into_pairs() {
        if keeps(config, pair.value_mut()) {
            let (value, separator) = pair.into_tuple();
            list.push_value(value);
            if let Some(separator) = separator {
                list.push_punct(separator);
            }
        }
    }
}

pub fn signature(config: &Config, signature: &mut syn::Signature) {
    list(config, &mut signature.generics.params);
    list(config, &mut signature.inputs);
}

/// Strips the lists directly in an expression.
pub fn expr(config: &Config, expr: &mut syn::Expr) {
    match expr {
        syn::Expr::Array(array) => list(config, &mut array.elems),
        syn::Expr::Call(call) => list(config, &mut call.args),
        syn::Expr::Closure(closure) => list(config, &mut closure.inputs),
        syn::Expr::Match(choice) => choice.arms.retain_mut(|arm| keeps(config, arm)),
        syn::Expr::MethodCall(call) => list(config, &mut call.args),
        syn::Expr::Struct(record) => list(config, &mut record.fields),
        syn::Expr::Tuple(tuple) => list(config, &mut tuple.elems),
        _ => {}
    }
}

/// Strips all of an item but its body or its value.
pub fn item(config: &Config, item: &mut syn::Item) {
    let generics = match item {
        syn::Item::Fn(function) => return signature(config, &mut function.sig),
        syn::Item::Struct(record) => {
            fields(config, &mut record.fields);
            &mut record.generics
        }
        syn::Item::Enum(choice) => {
            list(config, &mut choice.variants);
            for variant in &mut choice.variants {
                fields(config, &mut variant.fields);
            }
            &mut choice.generics
        }
        syn::Item::Impl(header) => &mut header.generics,
        syn::Item::Trait(header) => &mut header.generics,
        syn::Item::Type(alias) => &mut alias.generics,
        _ => return,
    };
    list(config, &mut generics.params);
}

fn fields(config: &Config, fields: &mut syn::Fields) {
    match fields {
        syn::Fields::Named(fields) => list(config, &mut fields.named),
        syn::Fields::Unnamed(fields) => list(config, &mut fields.unnamed),
        syn::Fields::Unit => {}
    }
}
