//! Writes a counterexample as a `#[test]`, which fails for as long as the function behaves as it does in that run.

use super::Explainer;
use super::read::Reader;
use crate::attribute::Spec;
use crate::tokens::{Loc, idents, name};
use crate::ty::{Generics, Mutability, Ty};
use prhl_core::{Configuration, State, Term};
use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{BinOp, Expr};

impl Explainer<'_> {
    /// The test's lines. `None` if `post` speaks only of what a caller cannot see.
    pub(super) fn test(
        &self,
        spec: &Spec,
        start: &State,
        end: &mut Configuration,
    ) -> Option<Vec<String>> {
        let (result, post) = result_and_claim(&spec.post);
        let mut body = Vec::new();
        let mut arguments = Vec::new();
        let eval = &mut |term: &Term| start.eval(term);
        let mut reader = Reader::new(self.program, eval, &|_| true);
        for (parameter, value, ty) in &self.lowered.parameters {
            let variable = variable(parameter);
            body.push(format!(
                "let {variable} = {};",
                reader.read(value, ty).expression()
            ));
            arguments.push(variable);
        }
        let is_complete = !body.iter().any(|line| line.contains("todo!()"));
        let call = self.call(&arguments.join(", "), is_complete);

        let mut lines = vec!["#[test]".to_string()];
        if super::is_literal(post, true) {
            // Only a panic can keep the function from returning.
            lines.push("#[should_panic]".into());
            body.push(format!("let _ = {call};"));
        } else {
            let bad = self.outcome(&result, post, end)?;
            let is_read = idents(post.to_token_stream()).contains(&result);
            let variable = if is_read { &result } else { "_" };
            body.push(format!("let {variable} = {call};"));
            body.push(format!("assert!({});", negated(&bad)));
        }
        lines.push(format!(
            "fn {}_counterexample() {{",
            name(&self.function.sig.ident)
        ));
        lines.extend(body.iter().map(|line| format!("    {line}")));
        lines.push("}".into());
        Some(lines)
    }

    /// `is_complete` says that the arguments have no `todo!()`, and so no value of a type parameter to infer it from.
    fn call(&self, arguments: &str, is_complete: bool) -> String {
        let sig = &self.function.sig;
        let mut call = format!("{}{}", self.owner(), sig.ident);
        if is_complete {
            call += &type_arguments(sig, &self.lowered.generics);
        }
        call += &format!("({arguments})");
        if matches!(sig.safety, syn::Safety::Unsafe(_)) {
            call = format!("unsafe {{ {call} }}");
        }
        if sig.asyncness.is_some() {
            let context = "&mut std::task::Context::from_waker(std::task::Waker::noop())";
            let poll = format!("std::future::Future::poll(std::pin::pin!({call}), {context})");
            call = format!(
                "match {poll} {{ std::task::Poll::Ready(output) => output, _ => todo!(\"await it\") }}"
            );
        }
        call
    }

    /// What stands before a method's name in its path.
    fn owner(&self) -> String {
        let Some(owner) = self
            .program
            .definitions
            .home
            .item
            .and_then(|item| item.owner)
        else {
            return String::new();
        };
        let Some(header) = owner.header() else {
            return format!("{}::", owner.name);
        };
        let self_ty = Loc::of(&header.self_ty).text();
        match (&*header.self_ty, &header.trait_) {
            // Its type arguments are left to inference.
            (syn::Type::Path(ty), _) if !header.generics.params.is_empty() => {
                let segments = ty.path.segments.iter();
                segments
                    .map(|segment| format!("{}::", segment.ident))
                    .collect()
            }
            (_, Some((path, _))) => format!("<{self_ty} as {}>::", Loc::of(path).text()),
            _ if syn::parse_str::<syn::Ident>(&self_ty).is_ok() => format!("{self_ty}::"),
            _ => format!("<{self_ty}>::"),
        }
    }

    /// A Rust condition that is true at the end of this run, and that makes `post` true for these inputs.
    fn outcome(&self, result: &str, post: &Expr, end: &mut Configuration) -> Option<String> {
        let mentioned = idents(post.to_token_stream());
        let is_parameter = |word: &String| {
            self.lowered
                .parameters
                .iter()
                .any(|(name, ..)| name == word)
        };
        if !mentioned
            .iter()
            .any(|word| word != result && is_parameter(word))
            && is_plain_rust(post)
        {
            return Some(Loc::expr(post).text()).filter(|text| !text.is_empty());
        }
        // A spec's arithmetic is not Rust's, so the test compares the values that `post` reads.
        let read = self.lowered.goal.triple.post.free_vars();
        let matters = |leaf: &Term| leaf.free_vars().iter().all(|var| read.contains(var));
        let eval = &mut |term: &Term| end.eval(term);
        let mut reader = Reader::new(self.program, eval, &matters);
        let mut conditions = Vec::new();
        if mentioned.iter().any(|word| word == result) {
            let (value, ty) = &self.lowered.result;
            conditions.extend(reader.read(value, ty).conditions(result, 0));
        }
        for (parameter, value, ty) in &self.lowered.finals {
            if matches!(ty, Ty::Ref(Mutability::Mutable, _))
                && mentioned.contains(parameter)
                && is_parameter(parameter)
            {
                conditions.extend(reader.read(value, ty).conditions(&variable(parameter), 0));
            }
        }
        (!conditions.is_empty()).then(|| conditions.join(" && "))
    }
}

/// A type for each type parameter, if there are any: the one that was picked, or `u8` where that has all the bounds.
fn type_arguments(sig: &syn::Signature, picked: &Generics) -> String {
    let generics = &sig.generics;
    const OF_U8: &str =
        "Clone Copy Debug Default Display Eq Hash Ord PartialEq PartialOrd Send Sized Sync";
    let bounds = idents(
        generics
            .params
            .to_token_stream()
            .into_iter()
            .chain(generics.where_clause.to_token_stream()),
    );
    let own = Vec::from_iter(generics.type_params().map(|param| name(&param.ident)));
    let is_bound = |word: &&String| word.starts_with(char::is_uppercase) && !own.contains(word);
    let fits = bounds.iter().filter(is_bound).all(|word| {
        OF_U8.split(' ').any(|known| known == word)
            || generics.const_params().any(|param| param.ident == word)
    });
    let mut arguments = Vec::new();
    for param in &generics.params {
        match param {
            syn::GenericParam::Type(param) => {
                arguments.push(match picked.get(&name(&param.ident)) {
                    Some(ty)
                        if ty.is_scalar()
                            || !idents(sig.inputs.to_token_stream())
                                .contains(&name(&param.ident)) =>
                    {
                        ty.to_string()
                    }
                    Some(_) => "_".into(),
                    None => if fits { "u8" } else { "todo!()" }.into(),
                })
            }
            syn::GenericParam::Const(_) => arguments.push("_".into()),
            syn::GenericParam::Lifetime(_) => {}
        }
    }
    if own.is_empty() {
        String::new()
    } else {
        format!("::<{}>", arguments.join(", "))
    }
}

fn variable(parameter: &str) -> String {
    match parameter {
        "self" => "this".into(),
        _ => super::names::identifier(parameter),
    }
}

/// The name that `post` has for the returned value, and what it claims.
fn result_and_claim(post: &Expr) -> (String, &Expr) {
    if let Expr::Closure(closure) = post
        && let Some(syn::Pat::Ident(pattern)) = closure.inputs.first()
    {
        return (pattern.ident.to_string(), &closure.body);
    }
    ("result".into(), post)
}

fn negated(condition: &str) -> String {
    match syn::parse_str(condition) {
        Ok(Expr::Unary(_)) if condition.starts_with('!') => condition[1..].into(),
        Ok(Expr::Path(_) | Expr::Field(_) | Expr::MethodCall(_) | Expr::Macro(_)) => {
            format!("!{condition}")
        }
        Ok(Expr::Binary(binary)) if matches!(binary.op, BinOp::Eq(_)) => {
            format!(
                "{} != {}",
                Loc::expr(&binary.left).text(),
                Loc::expr(&binary.right).text()
            )
        }
        _ => format!("!({condition})"),
    }
}

/// Whether a claim certainly compiles as Rust and means the same there.
fn is_plain_rust(claim: &Expr) -> bool {
    struct Search(bool);
    impl Visit<'_> for Search {
        fn visit_expr(&mut self, expr: &Expr) {
            // A spec may compare any two numbers, where Rust wants them of one type and behind as many references.
            self.0 &= match expr {
                Expr::Binary(binary) => matches!(binary.op, BinOp::And(_) | BinOp::Or(_)),
                Expr::MethodCall(call) => call.args.is_empty(),
                Expr::Unary(unary) => matches!(unary.op, syn::UnOp::Not(_)),
                Expr::Path(_) | Expr::Field(_) | Expr::Paren(_) => true,
                _ => false,
            };
            visit::visit_expr(self, expr);
        }
    }
    let mut search = Search(true);
    search.visit_expr(claim);
    search.0
}
