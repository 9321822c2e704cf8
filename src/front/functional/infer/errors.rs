//! The wording of type errors: what was expected, what was found, and where the expectation came
//! from.

use super::Checker;
use super::solver::Site;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::NUMBER;
use crate::front::functional::tree::{Name, Symbol, VariantId};
use crate::front::functional::typed::{Expr, Variant};
use crate::front::source::Span;
use crate::front::types::{Constructor, MAX_TYPE_SIZE, Mismatch, OneOf, Printer, Shape, Type};

/// The type that an expression or a pattern must have.
#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: Type,
    pub reason: Reason,
}

impl Expected {
    pub fn new(ty: Type, reason: Reason) -> Expected {
        Expected { ty, reason }
    }
}

#[derive(Clone, Copy)]
pub enum Reason {
    None,
    Signature(Span),
    Annotation(Span),
    /// It is an argument of this function, which has this type.
    Argument(Span, Type),
    /// It is an operand of this operator.
    Operand(Span, Symbol),
    /// An earlier branch, element, operand or the like has settled the type.
    Earlier(Span, &'static str),
    /// It is matched against the value of this expression.
    Scrutinee(Span),
    /// It is part of a sequence of actions.
    Statement,
    /// It is the test of a guard or a conditional.
    Condition,
    /// It implements a method in this instance.
    Instance(Span),
    /// The definition was used before its own right-hand side was reached.
    Recursion(Name),
}

fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// Adds where an expectation came from.
fn explain(printer: &mut Printer, error: Diagnostic, reason: Reason) -> Diagnostic {
    match reason {
        Reason::None => error,
        Reason::Signature(span) => error.also(span, "expected because of this signature"),
        Reason::Annotation(span) => error.also(span, "expected because of this annotation"),
        Reason::Argument(span, ty) => {
            error.also(span, format!("this has type `{}`", printer.print(ty)))
        }
        Reason::Operand(span, _) => error.also(span, "as an operand of this"),
        Reason::Earlier(span, what) => {
            error.also(span, format!("expected because of this earlier {what}"))
        }
        Reason::Scrutinee(span) => error.also(span, "the value that is matched comes from here"),
        Reason::Statement => error.note("each statement of a do block is an action"),
        Reason::Condition => error.note("this is a condition"),
        Reason::Instance(span) => error.also(span, "expected of the method in this instance"),
        Reason::Recursion(name) => error.also(
            name.span,
            format!("expected because of how `{name}` is used"),
        ),
    }
}

impl Checker<'_> {
    /// Notes that something wrong was met, and gives its type.
    pub fn fault(&mut self) -> Type {
        self.faults += 1;
        Type::ERROR
    }

    pub fn error(&mut self, error: Diagnostic) -> Type {
        self.report.add(error);
        self.fault()
    }

    /// Reports an error, unless one with its title has been reported.
    pub fn error_once(&mut self, error: Diagnostic) -> Type {
        let errors = &self.report.errors;
        if errors.iter().any(|earlier| earlier.title == error.title) {
            return self.fault();
        }
        self.error(error)
    }

    /// Reports an error unless `found`, the type of the source at `span`, can be the expected type.
    pub fn require(&mut self, expected: Expected, found: Type, span: Span) {
        if let Err(mismatch) = self.types().unify(expected.ty, found) {
            self.error(self.mismatch(mismatch, expected, found, span));
            // An overloaded operand that is wrong says nothing of the other operand or the result.
            if self.is_unknown(expected.ty) {
                _ = self.types().unify(expected.ty, Type::ERROR);
            }
        }
    }

    fn mismatch(
        &self,
        mismatch: Mismatch,
        expected: Expected,
        found: Type,
        span: Span,
    ) -> Diagnostic {
        let printer = &mut Printer::new(&self.program.types, &[expected.ty, found]);
        let label = format!(
            "expected {}, found {}",
            self.describe(printer, expected.ty),
            self.describe(printer, found)
        );
        let titled = |title: &str| Diagnostic::error(title, span).label(label);
        let error = match mismatch {
            Mismatch::Different(left, right) => self.difference(
                printer,
                titled("mismatched types"),
                (left, right),
                expected,
                found,
            ),
            Mismatch::Overloading { allowed, found } => {
                self.overloading(printer, titled("mismatched types"), allowed, found)
            }
            Mismatch::Infinite { variable, within } => {
                let (variable, within) = (printer.print(variable), printer.print(within));
                let note = format!("`{variable}` would have to be `{within}`, which contains it");
                let hint = "look for a missing or misplaced argument; \
                            a function that recurs at another type needs a signature";
                titled("this would need an infinite type")
                    .note(note)
                    .hint(hint)
            }
            Mismatch::Escape(hidden) if let Some(Site::Pattern(pattern)) = self.site(hidden) => {
                let name = printer.print(hidden);
                let hint = "use the value inside the match, and give a result of another type";
                titled("a hidden type would escape from its match")
                    .also(pattern, format!("`{name}` is known only inside this match"))
                    .hint(hint)
            }
            Mismatch::Escape(parameter) => {
                let note = format!(
                    "`{}` must be free to be any type, \
                     but here it would be tied to a type from outside",
                    printer.print(parameter)
                );
                titled("this is less polymorphic than it must be").note(note)
            }
            Mismatch::Impredicative(ty) => {
                let note = format!("a type variable would have to hold `{}`", printer.print(ty));
                let hint = "add a signature, give the function all its polymorphic arguments, \
                            or wrap the value in a data type";
                titled("a polymorphic type cannot be inferred here")
                    .note(note)
                    .hint(hint)
            }
        };
        let error = explain(printer, error, expected.reason);
        let function = match expected.reason {
            Reason::Argument(function, _) | Reason::Operand(function, _) => function,
            _ => span,
        };
        match self.restricted_at(span).or(self.restricted_at(function)) {
            Some(name) => error.note(format!(
                "`{name}` has a constraint but no parameters and no signature, \
                 so all its uses share one type"
            )),
            None => error,
        }
    }

    fn describe(&self, printer: &mut Printer, ty: Type) -> String {
        match self.shape(ty) {
            Shape::Variable(Some(allowed)) => self.alternatives(*allowed),
            _ => format!("`{}`", printer.print(ty)),
        }
    }

    fn alternatives(&self, allowed: OneOf) -> String {
        let name = |member| self.advice.builtin_name(&self.program.types, member);
        let mut names: Vec<String> = allowed.members().map(name).collect();
        let last = names.pop().unwrap_or_default();
        format!("{} or {last}", names.join(", "))
    }

    fn overloading(
        &self,
        printer: &mut Printer,
        error: Diagnostic,
        allowed: OneOf,
        found: Type,
    ) -> Diagnostic {
        let what = if allowed == NUMBER {
            "arithmetic"
        } else {
            "comparison"
        };
        let error = error.note(format!(
            "{what} works on {}, and not on `{}`",
            self.alternatives(allowed),
            printer.print(found)
        ));
        match self
            .advice
            .on_operand(&self.program.types, allowed, self.shape(found))
        {
            Some(hint) => error.hint(hint),
            None => error,
        }
    }

    /// Adds what can be said about the two parts that clash.
    fn difference(
        &self,
        printer: &mut Printer,
        mut error: Diagnostic,
        parts: (Type, Type),
        expected: Expected,
        found: Type,
    ) -> Diagnostic {
        let types = &self.program.types;
        let (left, right) = (printer.print(parts.0), printer.print(parts.1));
        if parts != (types.resolve(expected.ty), types.resolve(found)) {
            error = error.note(format!("`{left}` and `{right}` differ"));
        }
        let operator = match expected.reason {
            Reason::Operand(_, symbol) => Some(symbol),
            _ => None,
        };
        match (self.shape(parts.0), self.shape(parts.1)) {
            (Shape::Apply(one, _), Shape::Apply(other, _))
                if printer.has_namesakes() && types.name(*one) == types.name(*other) =>
            {
                error.hint(self.advice.on_namesakes())
            }
            (Shape::Parameter(_), _) => error.note(format!(
                "`{left}` stands for any type, so it cannot be `{right}`"
            )),
            (_, Shape::Parameter(_)) => error.note(format!(
                "`{right}` stands for any type, so it cannot be `{left}`"
            )),
            (one, other) => match self.advice.on_mismatch(one, other, operator) {
                Some(hint) => error.hint(hint),
                None => error,
            },
        }
    }

    pub fn too_many_arguments(&mut self, function: &Expr, taken: usize, extra: Span) {
        let printer = &mut Printer::new(&self.program.types, &[function.ty]);
        let ty = self.describe(printer, function.ty);
        let error = if taken == 0 {
            Diagnostic::error("this is not a function", function.span)
                .label(format!("it has type {ty}"))
                .also(extra, "but is given this argument")
        } else {
            let takes = format!("this takes {}: it has type {ty}", count(taken, "argument"));
            Diagnostic::error("too many arguments", extra)
                .label("this one is left over")
                .also(function.span, takes)
        };
        let hint = "look for missing brackets, or a missing operator, comma or semicolon";
        self.error(error.hint(hint));
    }

    pub fn too_many_parameters(&mut self, extra: Span, taken: usize, expected: Expected) {
        let printer = &mut Printer::new(&self.program.types, &[expected.ty]);
        let label = format!(
            "expected {}, which has {}",
            self.describe(printer, expected.ty),
            count(taken, "parameter")
        );
        let title = if taken == 0 {
            "a function is not expected here"
        } else {
            "too many parameters"
        };
        let error = Diagnostic::error(title, extra).label(label);
        let error = explain(printer, error, expected.reason);
        self.error(error);
    }

    pub fn wrong_field_count(&mut self, variant: VariantId, given: usize, span: Span) {
        let Variant { name, fields, .. } = self.program.variant(variant);
        let title = format!("`{name}` has {}", count(fields.len(), "field"));
        let hint = "write one pattern for each field, `_` to ignore one, \
                    and brackets around a nested constructor";
        let error = Diagnostic::error(title, span).label(format!("this pattern gives it {given}"));
        self.error(error.hint(hint));
    }

    pub fn wrong_type_arity(&mut self, name: Name, arity: usize, given: usize, span: Span) -> Type {
        let title = format!("`{name}` takes {}", count(arity, "type argument"));
        let mut error = Diagnostic::error(title, span).label(format!("it is given {given}"));
        if given < arity {
            let mut example = name.to_string();
            for letter in ('a'..='z').take(arity) {
                example.extend([' ', letter]);
            }
            error = error.hint(format!(
                "write `({example})`, in brackets if it is a field or an argument"
            ));
        }
        self.error(error)
    }

    pub fn wrong_class_arity(&mut self, class: Constructor, given: usize, span: Span) {
        let (name, arity) = (self.program.types.name(class), self.program.arity(class));
        let title = format!("the class `{name}` takes {}", count(arity, "type"));
        let error = Diagnostic::error(title, span).label(format!("it is given {given}"));
        self.error(error.hint("put brackets around a type that has arguments"));
    }

    pub fn nested_forall(&mut self, span: Span) -> Type {
        let note = "`forall` may stand in a signature, in a function's parameter \
                    and in a constructor's field";
        let error = Diagnostic::error("a polymorphic type cannot be part of this type", span);
        self.error(error.note(note).hint(self.advice.on_nested_forall()))
    }

    /// Said once, since a large type makes those around it large.
    pub fn too_large(&mut self, span: Span) -> Type {
        let note = format!(
            "a polymorphic type may have {MAX_TYPE_SIZE} distinct parts, \
             and only some hundreds may come near that"
        );
        let error = Diagnostic::error("the type of this is too large", span).note(note);
        self.error_once(error.hint("a data type can stand for a large type by one name"))
    }
}
