//! Takes a function and one of its specs through the stages, as far as `validate`.

use crate::attribute::Spec;
use crate::elaborate::Program;
use crate::failure::Result;
use crate::infer::definitions::{Definitions, Scope};
use crate::infer::promise::Promises;
use crate::infer::typed::Body;
use crate::infer::{Demands, Unit, infer};
use crate::lower::{self, Subject};
use crate::resolve::Home;
use crate::tokens::Tokens;
use crate::ty::Generics;
use crate::validate::{Valid, Validated, validate};
use std::rc::Rc;

/// The annotated function, and how it is compiled.
#[derive(Clone, Copy)]
pub struct Annotated<'a> {
    pub tokens: &'a Tokens,
    pub home: Home,
    pub function: &'a syn::ItemFn,
    pub pointer_width: u32,
    /// Whether its arithmetic panics on overflow in every build.
    pub is_strict: bool,
}

/// One spec on its way through the stages.
pub struct Pipeline<'a> {
    annotated: Annotated<'a>,
    spec: &'a Spec,
    scope: &'a Scope,
    pub validated: &'a Validated<'a>,
}

/// Sets the stages up for a spec. They borrow from one another, so they live only as long as `work` runs.
pub fn with<T>(annotated: Annotated, spec: &Spec, work: impl FnOnce(&Pipeline) -> T) -> T {
    let Annotated {
        tokens,
        home,
        function,
        pointer_width,
        ..
    } = annotated;
    let definitions = Definitions::new(tokens, home, pointer_width, lower::constant);
    let scope = Scope::of_annotated(&definitions, function);
    let promises = Promises::new(&definitions, &scope, &spec.options.pure);
    let program = Program::new(&definitions, &promises, &scope);
    work(&Pipeline {
        annotated,
        spec,
        scope: &scope,
        validated: &Validated::new(&program),
    })
}

impl<'a> Pipeline<'a> {
    pub fn program(&self) -> &'a Program<'a> {
        self.validated.program
    }

    /// Adds what the function must be compiled with to `demands`, even if it then fails.
    pub fn subject(&self, demands: &mut Demands) -> Result<Subject> {
        self.subject_at(&Generics::default(), demands)
    }

    /// The same, with types for some of the function's generics.
    pub fn subject_at(&self, generics: &Generics, demands: &mut Demands) -> Result<Subject> {
        // The spec comes first, since what it calls settles what each promise is about.
        let of_spec = &mut Demands::default();
        let pre = (!self.spec.has_hole())
            .then(|| self.infer(Unit::Pre(&self.spec.pre, self.scope), of_spec));
        let post = self.infer(Unit::Post(&self.spec.post, self.scope), of_spec);
        let function = self.infer_function(demands);
        demands.add_of_spec(std::mem::take(of_spec));
        let (pre, post, function) = (pre.transpose()?, post?, Rc::new(function?));
        self.program().set_annotated(function.clone());
        Ok(Subject {
            needs: Default::default(),
            pre: pre.map(|pre| self.finish(&pre, generics)).transpose()?,
            post: self.finish(&post, generics)?,
            function: self.finish(&function, generics)?,
            generics: generics.clone(),
            budget: self.spec.options.budget.unwrap_or(1),
        })
    }

    pub fn infer_function(&self, demands: &mut Demands) -> Result<Body> {
        let Annotated {
            function,
            is_strict,
            ..
        } = self.annotated;
        self.infer(
            Unit::Annotated {
                function,
                scope: self.scope,
                is_strict,
            },
            demands,
        )
    }

    /// Another `pre` for the same function.
    pub fn precondition(&self, claim: &syn::Expr) -> Result<Valid> {
        self.finish(
            &self.infer(Unit::Pre(claim, self.scope), &mut Demands::default())?,
            &Generics::default(),
        )
    }

    fn infer(&self, unit: Unit, demands: &mut Demands) -> Result<Body> {
        let (body, own) = infer(self.program().definitions, self.program().promises, unit)?;
        demands.add(own);
        Ok(body)
    }

    fn finish(&self, body: &Body, generics: &Generics) -> Result<Valid> {
        validate(self.program(), self.program().elaborate_at(body, generics)?)
    }
}
