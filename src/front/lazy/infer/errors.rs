//! The wording of type errors: what was expected, what was found, and where the expectation came from.

use super::Checker;
use super::expressions::NUMBER;
use crate::front::diagnostic::Diagnostic;
use crate::front::lazy::typed::*;
use crate::front::source::Span;
use crate::front::types::{MAX_TYPE_SIZE, Mismatch, OneOf, Printer, Shape, Type};

/// The type that an expression or a pattern must have.
#[derive(Clone, Copy)]
pub struct Expected {
    pub ty: Type,
    pub reason: Reason,
}

#[derive(Clone, Copy)]
pub enum Reason {
    None,
    Signature(Span),
    Annotation(Span),
    Argument {
        function: Span,
        ty: Type,
        operator: Option<Operator>,
    },
    /// An earlier branch, element, operand or the like has settled the type.
    Earlier(Span, &'static str),
    /// It is matched against the value of this expression.
    Scrutinee(Span),
    /// It is part of a do block.
    Statement,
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

    /// Reports an error unless `found`, the type of the source at `span`, can be the expected type.
    pub fn require(&mut self, expected: Expected, found: Type, span: Span) {
        if let Err(mismatch) = self.types().unify(expected.ty, found) {
            self.error(self.mismatch(mismatch, expected, found, span));
            // An overloaded operand that is wrong says nothing about the other operand or the result.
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
        let error = |title: &str| Diagnostic::error(title, span).label(label.clone());
        let error = match mismatch {
            Mismatch::Different(left, right) => self.difference(printer, error("mismatched types"), (left, right), expected, found),
            Mismatch::Infinite { variable, within } => error("this would need an infinite type")
                .note(format!("`{}` would have to be `{}`, which contains it", printer.print(variable), printer.print(within)))
                .hint("look for a missing or misplaced argument; a function that recurs at another type needs a signature"),
            Mismatch::Overloading { allowed, found } => self.overloading(printer, error("mismatched types"), allowed, found),
            Mismatch::Escape(parameter) => error("this is less polymorphic than it must be").note(format!(
                "`{}` must be free to be any type, but here it would be tied to a type from outside",
                printer.print(parameter)
            )),
            Mismatch::Impredicative(ty) => error("a polymorphic type cannot be inferred here")
                .note(format!("a type variable would have to hold `{}`", printer.print(ty)))
                .hint("add a signature, give the function all its polymorphic arguments, or wrap the value in a data type"),
        };
        self.explain(printer, error, expected.reason)
    }

    fn describe(&self, printer: &mut Printer, ty: Type) -> String {
        match self.shape(ty) {
            Shape::Variable(Some(allowed)) => self.alternatives(*allowed),
            _ => format!("`{}`", printer.print(ty)),
        }
    }

    fn alternatives(&self, allowed: OneOf) -> String {
        let mut names: Vec<String> = allowed
            .members()
            .map(|member| format!("`{}`", self.program.types.name(member)))
            .collect();
        let last = names.pop().unwrap_or_default();
        let hidden =
            allowed.contains(BOOL) && self.scope.own.types.contains_key(&Symbol::from("Bool"));
        format!(
            "{} or {}{last}",
            names.join(", "),
            if hidden { "the prelude's " } else { "" }
        )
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
        match self.shape(found) {
            Shape::Apply(STRING, _) => error.hint("`<>` joins strings"),
            Shape::Apply(FUNCTION, _) => {
                error.hint("is an argument missing? A negative one needs brackets: `f (-1)`")
            }
            Shape::Parameter(_) => error.hint(
                "name one of these types in the signature, or take the operation as an argument",
            ),
            Shape::Apply(constructor, _)
                if self.program.types.name(*constructor) == "Bool" && allowed != NUMBER =>
            {
                error.hint(
                    "operators work on the prelude's `Bool`, which this program's own `Bool` hides",
                )
            }
            _ if allowed == NUMBER => error,
            _ => error.hint("take other values apart with `case`"),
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
        let operator = if let Reason::Argument { operator, .. } = expected.reason {
            operator
        } else {
            None
        };
        let hint = match (self.shape(parts.0), self.shape(parts.1)) {
            (Shape::Apply(one, _), Shape::Apply(other, _))
                if printer.has_namesakes() && types.name(*one) == types.name(*other) =>
            {
                "these are two types of one name; literals, operators and prelude functions always use the prelude's"
            }
            (Shape::Parameter(_), _) => {
                return error.note(format!(
                    "`{left}` stands for any type, so it cannot be `{right}`"
                ));
            }
            (_, Shape::Parameter(_)) => {
                return error.note(format!(
                    "`{right}` stands for any type, so it cannot be `{left}`"
                ));
            }
            (Shape::Apply(FLOAT, _), Shape::Apply(INT, _)) => {
                "write `1.0` rather than `1`, or convert with `toFloat`"
            }
            (Shape::Apply(INT, _), Shape::Apply(FLOAT, _)) => {
                "convert with `truncate` or `toFloat`; the two never mix"
            }
            (Shape::Apply(LIST, _), Shape::Apply(STRING, _))
                if operator == Some(Operator::Append) =>
            {
                "`<>` joins strings"
            }
            (Shape::Apply(STRING, _), Shape::Apply(LIST, _))
                if operator == Some(Operator::Join) =>
            {
                "`++` joins lists"
            }
            (Shape::Apply(LIST, _), Shape::Apply(STRING, _)) => {
                "a `String` is not a list: `unpack` gives its characters"
            }
            (Shape::Apply(STRING, _), Shape::Apply(LIST, _)) => {
                "a `String` is not a list: `pack` makes one of characters"
            }
            (Shape::Apply(STRING, _), Shape::Apply(INT, _)) => "`showInt` turns a number into text",
            (Shape::Apply(FUNCTION, _), Shape::Apply(FUNCTION, _)) => return error,
            (_, Shape::Apply(FUNCTION, _)) => "this is a function: is an argument missing?",
            (Shape::Apply(IO, _), _) => "`pure value` is an action that only gives a value",
            (_, Shape::Apply(IO, _)) => {
                "an action gives its result only in a do block: `do { x <- action; ... }`"
            }
            _ => return error,
        };
        error.hint(hint)
    }

    /// Adds where an expectation came from.
    fn explain(&self, printer: &mut Printer, error: Diagnostic, reason: Reason) -> Diagnostic {
        match reason {
            Reason::None => error,
            Reason::Signature(span) => error.also(span, "expected because of this signature"),
            Reason::Annotation(span) => error.also(span, "expected because of this annotation"),
            Reason::Argument {
                function,
                ty,
                operator: None,
            } => error.also(function, format!("this has type `{}`", printer.print(ty))),
            Reason::Argument { function, .. } => error.also(function, "as an operand of this"),
            Reason::Earlier(span, what) => {
                error.also(span, format!("expected because of this earlier {what}"))
            }
            Reason::Scrutinee(span) => {
                error.also(span, "the value that is matched comes from here")
            }
            Reason::Statement => error.note("each statement of a do block is an action"),
            Reason::Recursion(name) => error.also(
                name.span,
                format!("expected because of how `{name}` is used"),
            ),
        }
    }

    pub fn too_many_arguments(&mut self, function: &Expr, taken: usize, extra: Span) {
        let ty = self.describe(
            &mut Printer::new(&self.program.types, &[function.ty]),
            function.ty,
        );
        let error = if taken == 0 {
            Diagnostic::error("this is not a function", function.span)
                .label(format!("it has type {ty}"))
                .also(extra, "but is given this argument")
        } else {
            Diagnostic::error("too many arguments", extra)
                .label("this one is left over")
                .also(
                    function.span,
                    format!("this takes {}: it has type {ty}", count(taken, "argument")),
                )
        };
        self.error(
            error.hint("look for missing brackets, or a missing operator, comma or semicolon"),
        );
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
        let error = self.explain(
            printer,
            Diagnostic::error(title, extra).label(label),
            expected.reason,
        );
        self.error(error);
    }

    /// Reports an error unless `variant` has `given` fields.
    pub fn has_arity(&mut self, variant: VariantId, given: usize, span: Span) -> bool {
        let Variant { name, fields, .. } = self.program.variant(variant);
        if fields.len() == given {
            return true;
        }
        let error = Diagnostic::error(format!("`{name}` has {}", count(fields.len(), "field")), span)
            .label(format!("this pattern gives it {given}"))
            .hint("write one pattern for each field, `_` to ignore one, and brackets around a nested constructor");
        self.error(error);
        false
    }

    pub fn wrong_type_arity(&mut self, name: Name, arity: usize, given: usize, span: Span) -> Type {
        let error = Diagnostic::error(
            format!("`{name}` takes {}", count(arity, "type argument")),
            span,
        )
        .label(format!("it is given {given}"));
        let example: String = ('a'..='z')
            .take(arity)
            .flat_map(|letter| [' ', letter])
            .collect();
        self.error(if given < arity {
            error.hint(format!(
                "write `({name}{example})`, in brackets if it is a field or an argument"
            ))
        } else {
            error
        })
    }

    /// Said once, since a large type makes those around it large.
    pub fn too_large(&mut self, span: Span) -> Type {
        const TITLE: &str = "the type of this is too large";
        if self
            .report
            .errors
            .iter()
            .any(|earlier| earlier.title == TITLE)
        {
            return self.fault();
        }
        let error = Diagnostic::error(TITLE, span)
            .note(format!(
                "a polymorphic type may have {MAX_TYPE_SIZE} distinct parts, and only some hundreds may come near that"
            ))
            .hint("a data type can stand for a large type by one name");
        self.error(error)
    }
}
