//! The typing rules for making records and arrays, and for selecting fields.

use super::Checker;
use super::errors::{Because, suggest};
use super::expressions::{Typed, WRONG};
use crate::front::diagnostic::Diagnostic;
use crate::front::source::Span;
use crate::front::tiger::syntax::{Constructor, Expr, Name, Symbol, list};
use crate::front::tiger::typed::{Kind, Structure};
use crate::front::types::Type;

impl Checker<'_> {
    fn fields_of(&self, ty: Type) -> Option<&[(Symbol, Type)]> {
        if let Some(Structure::Record(fields)) = self.structure(ty) {
            Some(fields)
        } else {
            None
        }
    }

    pub(super) fn field(&mut self, record: &Expr, name: Name) -> Typed {
        let record = self.infer(record, None);
        let ty = self.known(&record, None);
        if self.is_implicit && !self.is_error(ty) {
            let Some(&owner) = self.fields.get(name.symbol) else {
                let error = Diagnostic::error(
                    format!("no record type in scope has a field `{name}`"),
                    name.span,
                );
                self.fail(suggest(error, name, self.fields.names()));
                return WRONG;
            };
            let owner = self.any_instance(owner);
            let common = self.agree(owner, ty, record.span, Because::Selection(name));
            if self.is_error(common) {
                return WRONG;
            }
        }
        let Some(fields) = self.fields_of(ty) else {
            if !self.is_error(ty) {
                let error = Diagnostic::error(
                    format!("this is not a record, so it has no field `{name}`"),
                    record.span,
                );
                self.fail(error.label(self.has_type(ty)));
            }
            return WRONG;
        };
        let Some(index) = fields.iter().position(|(field, _)| *field == name.symbol) else {
            self.fail(self.no_field(ty, name));
            return WRONG;
        };
        let field = self.part_of(ty, fields[index].1, name.span);
        (Kind::Field(Box::new(record), index), field)
    }

    fn no_field(&self, record: Type, name: Name) -> Diagnostic {
        let error = Diagnostic::error(
            format!(
                "the record type `{}` has no field `{name}`",
                self.show(record)
            ),
            name.span,
        );
        let fields = self
            .fields_of(record)
            .unwrap_or_default()
            .iter()
            .map(|(field, _)| *field);
        suggest(self.with_fields(error, record), name, fields)
    }

    fn with_fields(&self, error: Diagnostic, record: Type) -> Diagnostic {
        match self.fields_of(record).unwrap_or_default() {
            [] => error.note("It has no fields."),
            fields => error.note(format!(
                "Its fields are {}.",
                list(fields, |(field, _)| format!("`{field}`"))
            )),
        }
    }

    pub(super) fn record(
        &mut self,
        constructor: &Constructor,
        given: &[(Name, Expr)],
        span: Span,
    ) -> Typed {
        let ty = self.constructed(constructor.name, &constructor.arguments);
        let Some(fields) = self.fields_of(ty).map(<[_]>::to_vec) else {
            self.not_a("a record", ty, constructor.name);
            for (_, value) in given {
                self.infer(value, None);
            }
            return WRONG;
        };
        if let Some(error) = self.misplaced(ty, &fields, given, span) {
            self.fail(error);
        }
        let terms = given.iter().map(|(name, value)| {
            let declared = fields
                .iter()
                .find(|(field, _)| *field == name.symbol)
                .map_or(Type::ERROR, |(_, ty)| *ty);
            let expected = self.part_of(ty, declared, name.span);
            self.check(value, expected, Because::Field(*name))
        });
        (Kind::Record(terms.collect()), ty)
    }

    /// The first way in which the fields that are given differ from those declared.
    fn misplaced(
        &self,
        ty: Type,
        fields: &[(Symbol, Type)],
        given: &[(Name, Expr)],
        span: Span,
    ) -> Option<Diagnostic> {
        let agreeing = fields
            .iter()
            .zip(given)
            .take_while(|((field, _), (name, _))| *field == name.symbol)
            .count();
        let first_given = |field: Symbol| given.iter().position(|(name, _)| name.symbol == field);
        let (title, span) = match (fields.get(agreeing), given.get(agreeing)) {
            (_, Some((name, _))) if fields.iter().all(|(field, _)| *field != name.symbol) => {
                return Some(self.no_field(ty, *name));
            }
            (_, Some((name, _))) if first_given(name.symbol) < Some(agreeing) => {
                (format!("the field `{name}` is given twice"), name.span)
            }
            (Some((field, _)), Some((name, _))) if first_given(*field).is_some() => (
                format!(
                    "fields must be given in the order declared: `{field}` comes before `{name}`"
                ),
                name.span,
            ),
            (next, _) => (
                format!("the field `{}` is missing from this record", next?.0),
                span,
            ),
        };
        Some(self.with_fields(Diagnostic::error(title, span), ty))
    }

    pub(super) fn array(
        &mut self,
        constructor: &Constructor,
        size: &Expr,
        initial: &Expr,
    ) -> Typed {
        let ty = self.constructed(constructor.name, &constructor.arguments);
        let (ty, element) = match self.structure(ty) {
            Some(&Structure::Array(element)) => {
                (ty, self.part_of(ty, element, constructor.name.span))
            }
            _ => (self.not_a("an array", ty, constructor.name), Type::ERROR),
        };
        let size = self.integer(size, "the size of an array");
        let initial = Box::new(self.check(initial, element, Because::Element(constructor.name)));
        (Kind::Array { size, initial }, ty)
    }

    fn not_a(&mut self, what: &str, ty: Type, name: Name) -> Type {
        if !self.is_error(ty) {
            self.fail(Diagnostic::error(
                format!("`{name}` is not {what} type"),
                name.span,
            ));
        }
        Type::ERROR
    }
}
