//! The wording of mismatches and of unknown names.

use super::Checker;
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;
use crate::front::tiger::library::{CHAR, FLOAT, FUNCTION, INT, NIL, STRING};
use crate::front::tiger::scope::Scope;
use crate::front::tiger::syntax::{Name, Symbol};
use crate::front::tiger::typed::{BindingId, Kind, Role, Term};
use crate::front::types::{Mismatch, Printer, Shape, Type};

/// Why a type is expected.
#[derive(Clone, Copy)]
pub enum Because<'a> {
    /// The annotation of a variable or a result.
    Declared(Span),
    /// The function's uses inside its own group.
    Recursion(Name),
    Procedure(Name),
    /// It is passed or assigned to this, or stands beside it.
    Of(&'a Term),
    Branch(&'a Term),
    Field(Name),
    Element(Name),
    /// This field is selected from it, in ImplicitPoly-Tiger.
    Selection(Name),
    /// What stands here, which must be an `int`.
    Integer(&'static str),
    /// What stands here, which must yield no value.
    Statement(&'static str),
    /// An element or component was used before the type of its whole was known.
    Part,
}

/// `1 field`, `2 fields`
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl Checker<'_> {
    pub(super) fn show(&self, ty: Type) -> String {
        Printer::new(&self.types, &[ty]).print(ty)
    }

    pub(super) fn has_type(&self, ty: Type) -> String {
        if self.is_unit(ty) {
            "this yields no value".into()
        } else {
            format!("this has type `{}`", self.show(ty))
        }
    }

    /// The type that both have, or an error at `span`.
    pub(super) fn agree(
        &mut self,
        expected: Type,
        found: Type,
        span: Span,
        because: Because,
    ) -> Type {
        match self.common(expected, found) {
            Ok(common) => common,
            Err(_) if self.report.is_full() => Type::ERROR,
            Err(mismatch) => self.fail(self.mismatch([expected, found], mismatch, span, because)),
        }
    }

    fn mismatch(
        &self,
        [expected, found]: [Type; 2],
        mismatch: Mismatch,
        span: Span,
        because: Because,
    ) -> Diagnostic {
        let other = if let Because::Of(term) = because {
            term.ty
        } else {
            expected
        };
        let mut printer = Printer::new(&self.types, &[expected, found, other]);
        let mut words = |ty| {
            if self.is_unit(ty) {
                "no value".into()
            } else {
                format!("`{}`", printer.print(ty))
            }
        };
        let (wanted, given) = (words(expected), words(found));
        let title = match (because, mismatch) {
            (_, Mismatch::Infinite { .. }) => "this would need an infinite type".into(),
            (Because::Procedure(name), _) => format!("the procedure `{name}` must yield no value"),
            (Because::Branch(_), _) => "`then` and `else` have different types".into(),
            (Because::Integer(what), _) => format!("{what} must be an `int`"),
            (Because::Statement(what), _) => format!("{what} must yield no value"),
            _ => "mismatched types".to_owned(),
        };
        let error =
            Diagnostic::error(title, span).label(format!("expected {wanted}, found {given}"));
        let error = match because {
            Because::Declared(annotation) => error.also(annotation, "expected because of this"),
            Because::Recursion(name) => error.also(name.span, format!("recursive calls need the result {wanted}")),
            Because::Procedure(name) => {
                error.also(name.span, "this has no result type").hint("a result type is written `): TYPE =`")
            }
            Because::Of(term) | Because::Branch(term) if self.is_unit(other) => {
                error.also(term.last().span, "this yields no value")
            }
            Because::Of(term) => {
                self.monomorphic(error.also(term.span, format!("this has type {}", words(other))), term)
            }
            Because::Branch(term) => error.also(term.last().span, format!("this has type {wanted}")),
            Because::Field(name) => error.also(name.span, format!("this field has type {wanted}")),
            Because::Element(name) => error.also(name.span, format!("the elements have type {wanted}")),
            Because::Selection(name) => error
                .also(name.span, format!("this field belongs to {wanted}"))
                .note("Field names are global: each means the latest record type in scope that has it."),
            Because::Statement(_) => error.hint("to drop a value, write `(value; ())`"),
            Because::Part => error.note("This is the type of the part that is selected here."),
            Because::Integer(_) => error,
        };
        match mismatch {
            Mismatch::Infinite { variable, within } => error.note(format!(
                "{} would have to be {}, which contains it.",
                words(variable),
                words(within)
            )),
            Mismatch::Different(left, right) => {
                let is_whole = [left, right] == [expected, found].map(|ty| self.types.resolve(ty));
                let note =
                    (!is_whole).then(|| format!("{} differs from {}.", words(left), words(right)));
                self.advise(note.into_iter().fold(error, Diagnostic::note), left, right)
            }
            _ => error,
        }
    }

    fn advise(&self, error: Diagnostic, expected: Type, found: Type) -> Diagnostic {
        if let (Some((left, _)), Some((right, _))) =
            (self.declaration(expected), self.declaration(found))
        {
            let line = |name: Name| self.sources.position(name.span).line;
            return error.note(format!(
                "Each record or array declaration makes a new type: `{}` on line {}, and `{}` on line {}.",
                left.name,
                line(left.name),
                right.name,
                line(right.name)
            ));
        }
        match (self.types.shape(expected), self.types.shape(found)) {
            _ if error.hint.is_some() => error,
            (Shape::Apply(FLOAT, _), Shape::Apply(INT, _))
            | (Shape::Apply(INT, _), Shape::Apply(FLOAT, _)) => error.hint(
                "numbers are converted with `tofloat` and `truncate`; a `float` is written `1.0`",
            ),
            (Shape::Apply(STRING, _), Shape::Apply(CHAR, _))
            | (Shape::Apply(CHAR, _), Shape::Apply(STRING, _)) => error
                .hint("a `string` stands between double quotes, and a `char` between single ones"),
            (Shape::Apply(NIL, _), _) | (_, Shape::Apply(NIL, _)) => {
                error.note("`nil` belongs only to record types.")
            }
            (Shape::Apply(FUNCTION, _), Shape::Forall(..)) => {
                error.hint("give the type arguments, as in `f<int>`")
            }
            (Shape::Parameter(Some(name)), _) | (_, Shape::Parameter(Some(name))) => {
                error.note(format!(
                    "`{name}` stands for any type that a caller chooses, so it equals only itself."
                ))
            }
            (Shape::Apply(wanted, _), Shape::Apply(FUNCTION, _)) if *wanted != FUNCTION => {
                error.hint("this is a function; a call needs `(` and `)`")
            }
            _ => error,
        }
    }

    /// Explains why a name that was called has one type only, where a reader might expect it to be
    /// polymorphic.
    fn monomorphic(&self, error: Diagnostic, callee: &Term) -> Diagnostic {
        let role = |id: BindingId| self.bindings[id].role;
        match callee.kind {
            _ if !self.is_implicit || self.types.arguments_of(callee.ty, FUNCTION).is_none() => error,
            Kind::Name(id) if role(id) == Role::Variable => {
                error.note("A variable is polymorphic only if it is never assigned and its initial value is a name.")
            }
            Kind::Name(id) if role(id) == Role::Parameter => {
                error.note("A parameter has one type. Poly-Tiger can give it a `poly` type.")
            }
            Kind::Recursive(_) => error.note("A function has one type inside its own recursion."),
            _ => error,
        }
    }

    pub(super) fn explicit_only(&mut self, what: &str, span: Span) -> Type {
        let error = Diagnostic::error(format!("ImplicitPoly-Tiger has no {what}"), span);
        self.fail(error.hint("leave this to inference, or write Poly-Tiger in a `.tig` file"))
    }

    /// Whether this is the first time that an unknown name is worth reporting.
    fn is_news(&mut self, name: Name, is_type: bool) -> bool {
        !self.report.is_full() && self.unknown.insert((name.symbol, is_type))
    }

    pub(super) fn unknown_name(&mut self, name: Name) -> Type {
        if !self.is_news(name, false) {
            return Type::ERROR;
        }
        let error = Diagnostic::error(
            format!("undeclared variable or function `{name}`"),
            name.span,
        );
        let error = error.label("not in scope here");
        self.fail(match &*name.symbol {
            _ if self.type_names.get(name.symbol).is_some() => {
                error.note(format!("`{name}` is a type."))
            }
            "true" | "false" => {
                error.hint("a condition is an `int`: 0 is false, and any other is true")
            }
            "null" | "NULL" => error.hint("write `nil`"),
            _ => suggest(error, name, self.values.names()),
        })
    }

    pub(super) fn unknown_type(&mut self, name: Name, locals: &Scope<Type>) -> Type {
        if !self.is_news(name, true) {
            return Type::ERROR;
        }
        let error = Diagnostic::error(format!("unknown type `{name}`"), name.span)
            .label("not in scope here");
        let error = match &*name.symbol {
            "unit" | "void" => {
                error.hint("the type of an expression that yields no value is written `()`")
            }
            "bool" | "boolean" => error.hint("a condition is an `int`"),
            _ => suggest(error, name, self.type_names.names().chain(locals.names())),
        };
        let note = "A type can be used after its declaration, and within its own batch of consecutive ones.";
        self.fail(if error.hint.is_none() {
            error.note(note)
        } else {
            error
        })
    }
}

pub fn suggest(
    error: Diagnostic,
    name: Name,
    candidates: impl Iterator<Item = Symbol>,
) -> Diagnostic {
    error.suggest(&name.symbol, candidates.map(Symbol::as_ref))
}
