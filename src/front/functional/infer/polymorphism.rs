//! Going into and out of polymorphic types.
//!
//! A use of a value of type `forall a. C a => t` *instantiates* it: `a` becomes a new variable, and
//! `C a` is wanted. A value that must have that type is checked one level deeper, with `a` rigid
//! and `C a` given. Only the top of a type is treated so: two function types whose parts are
//! polymorphic must be equal.

use super::Checker;
use super::errors::{Expected, Reason};
use super::solver::Site;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{self, Binder, TypeExpr, TypeKind};
use crate::front::functional::typed::{Expr, ExprKind, Given};
use crate::front::source::Span;
use crate::front::types::{Scheme, Shape, Type};

/// The type arguments that the program gives to a value, and that no parameter has taken yet. The
/// next is the last.
pub type TypeArguments<'a> = Vec<&'a TypeExpr>;

/// The inside of a polymorphic type.
pub struct Opened {
    pub parameters: Vec<Type>,
    pub givens: Vec<Given>,
    pub body: Type,
}

/// The variables of a signature that types inside what it describes may mention, in the order of
/// its scheme's parameters.
pub fn scoped_variables(signature: &tree::Signature) -> Vec<Binder> {
    let mut variables = signature.implicit.clone();
    let mut rest = &signature.ty;
    while let TypeKind::Forall(bound, body) = &rest.kind {
        variables.extend(bound);
        rest = body;
    }
    variables
}

impl Checker<'_> {
    /// A scheme's body at new variables, and those variables. The first of them take the `given`
    /// type arguments, provided that the program has named the parameters.
    pub fn instantiate(
        &mut self,
        scheme: &Scheme,
        given: &mut TypeArguments,
        span: Span,
    ) -> (Type, Vec<Type>) {
        let mut arguments = self.types().variables_for(&scheme.parameters);
        for (argument, &parameter) in arguments.iter_mut().zip(&scheme.parameters) {
            if matches!(self.shape(parameter), Shape::Parameter(Some(_)))
                && let Some(written) = given.pop()
            {
                self.check_kind(written, self.program.types.kind(parameter));
                *argument = self.monotype(written);
            }
        }
        (self.substitute(scheme, &arguments, span), arguments)
    }

    /// Instantiates a value until its type has no `forall` and no context at its top.
    pub fn instantiated(&mut self, mut value: Expr, mut given: TypeArguments) -> Expr {
        let span = value.span;
        while self.is_polymorphic(value.ty) {
            let (kind, ty) = if let Some(scheme) = self.as_scheme(value.ty) {
                let (ty, arguments) = self.instantiate(&scheme, &mut given, span);
                (ExprKind::Instantiate(Box::new(value), arguments), ty)
            } else {
                let (context, ty) = self.program.split_context(value.ty);
                let evidence = context.into_iter().map(|it| self.want(it, span)).collect();
                (ExprKind::Supply(Box::new(value), evidence), ty)
            };
            value = Expr { kind, ty, span };
        }
        if let Some(extra) = given.pop()
            && !self.is_error(value.ty)
        {
            let note = "only the type variables of a signature can be given arguments";
            let error = Diagnostic::error("too many type arguments", extra.span)
                .label("this one is left over")
                .note(note);
            value.ty = self.error(error);
        }
        value
    }

    /// Goes a level deeper, where a scheme's parameters are rigid and its context is given. The
    /// caller comes back with [`Checker::go_to`].
    pub fn open(&mut self, scheme: &Scheme, site: Site, span: Span) -> Opened {
        self.types().enter();
        let parameters = self.rigid(&scheme.parameters);
        self.note_site(&parameters, site);
        let ty = self.substitute(scheme, &parameters, span);
        let (context, body) = self.program.split_context(ty);
        let givens = self.new_givens(&context);
        self.assume(&givens, span);
        Opened {
            parameters,
            givens,
            body,
        }
    }

    /// A value of a polymorphic type, whose inside `inner` checks. Types in it call the first
    /// parameters `scoped`.
    pub fn polymorphic(
        &mut self,
        expected: Expected,
        scoped: &[Binder],
        span: Span,
        inner: impl FnOnce(&mut Self, Expected) -> Expr,
    ) -> Expr {
        let scheme = self.as_scheme(expected.ty);
        let scheme = scheme.unwrap_or(Scheme::monomorphic(expected.ty));
        let site = match expected.reason {
            Reason::Annotation(span) => Site::Annotation(span),
            Reason::Signature(span) => Site::Signature(span),
            _ => Site::Argument(span),
        };
        let outside = self.place();
        let opened = self.open(&scheme, site, span);
        self.bind_type_variables(scoped, &opened.parameters);
        let mut value = inner(self, Expected::new(opened.body, expected.reason));
        self.go_to(outside);
        if !opened.givens.is_empty() {
            let context: Vec<Type> = opened.givens.iter().map(|it| it.constraint).collect();
            let ty = self.program.qualified(&context, opened.body);
            let kind = ExprKind::Assume(opened.givens, Box::new(value));
            value = Expr { kind, ty, span };
        }
        if !opened.parameters.is_empty() {
            let kind = ExprKind::Generalise(opened.parameters, Box::new(value));
            let ty = expected.ty;
            value = Expr { kind, ty, span };
        }
        value
    }
}
