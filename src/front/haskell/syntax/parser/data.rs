//! The declarations of types: `data`, `newtype` and `type`, with their `deriving` clauses.

use super::Parser;
use crate::front::diagnostic::Diagnostic;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::token::Kind;
use crate::front::haskell::syntax::tree::{
    Alias, Data, Derived, Field, Name, Notation, Strategy, Type, TypeBinder, Variant,
};
use crate::front::nesting::{Nesting, Parsed};
use crate::front::types;

impl Parser<'_> {
    pub(super) fn alias(&mut self) -> Parsed<Alias> {
        self.advance();
        let (name, parameters) = self.declared_head("type")?;
        if self.at(Kind::HasType) {
            let what = "a signature for a type";
            return Err(self.unsupported(what, "StandaloneKindSignatures", self.span()));
        }
        self.expect(Kind::Equals)?;
        let body = self.kinded_type()?;
        if self.at(Kind::Bar) || self.at(Kind::Deriving) {
            let error = Diagnostic::error("`type` only gives a type another name", self.span());
            return Err(self.fail(error.hint("declare a type with constructors by `data`")));
        }
        Ok(Alias {
            name,
            parameters,
            body,
        })
    }

    pub(super) fn data(&mut self) -> Parsed<Data> {
        let is_newtype = self.at(Kind::Newtype);
        self.advance();
        let context = self.take_context()?;
        let (name, mut parameters) = self.declared_head("type")?;
        let has_kind = self.take(Kind::HasType);
        if has_kind {
            self.implied_parameters(&mut parameters)?;
        }
        if self.at(Kind::Where) {
            let what = "declaring constructors after `where`";
            return Err(self.unsupported(what, "GADTs", self.span()));
        }
        let mut variants = Vec::new();
        if !has_kind && self.take(Kind::Equals) {
            variants.push(self.variant(is_newtype)?);
            while self.take(Kind::Bar) {
                variants.push(self.variant(is_newtype)?);
            }
        }
        let deriving = self.deriving_clauses()?;
        let data = Data {
            is_newtype,
            context,
            name,
            parameters,
            variants,
            deriving,
        };
        if is_newtype && let Some(error) = fault_of_newtype(&data) {
            return Err(self.fail(error.hint("declare it with `data`")));
        }
        Ok(data)
    }

    /// Reads the kind of `data T :: Type -> Type`, and adds a parameter for each arrow.
    fn implied_parameters(&mut self, parameters: &mut Vec<TypeBinder>) -> Parsed<()> {
        let start = self.span();
        let mut kind = self.kind()?;
        let span = self.since(start);
        while let types::Kind::Arrow(parts) = kind {
            // No written name has a space, so this one hides none.
            let text = format!("parameter {}", parameters.len() + 1)
                .as_str()
                .into();
            parameters.push(TypeBinder {
                name: Name { text, span },
                kind: Some(parts.0),
            });
            kind = parts.1;
        }
        if kind != types::Kind::Type {
            let title = "the kind of a data type must end in `Type`";
            return Err(self.fail(Diagnostic::error(title, span)));
        }
        Ok(())
    }

    fn variant(&mut self, is_newtype: bool) -> Parsed<Variant> {
        let existentials = self.take_forall()?.unwrap_or_default();
        let context = self.take_context()?;
        let by_default = self.extensions.has(Extension::StrictData) && !is_newtype;
        let mut fields = Vec::new();
        let (name, notation) = if self.declares_infix_constructor() {
            fields.push(self.field(by_default, Self::applied_type)?);
            let operator = if self.is_constructor_operator(self.position()) {
                self.take_operator()?
            } else {
                None
            };
            let name = self.binder(operator, "a constructor")?;
            fields.push(self.field(by_default, Self::applied_type)?);
            (name, Notation::Infix)
        } else {
            let Some(path) = self.take_constructor() else {
                let hint = "the name of a constructor starts with a capital";
                return Err(self.expected_with("a constructor", hint));
            };
            let name = self.binder(Some(path), "a constructor")?;
            if self.at(Kind::OpenBrace) {
                self.record_fields(by_default, &mut fields)?;
                (name, Notation::Record)
            } else {
                while self.starts_field() {
                    fields.push(self.field(by_default, Self::required_atomic_type)?);
                }
                (name, Notation::Prefix)
            }
        };
        self.allow_depth(fields.len())?;
        if &*name.text == ":" {
            let title = "`:` is the constructor of lists, and cannot be declared again";
            return Err(self.fail(Diagnostic::error(title, name.span)));
        }
        Ok(Variant {
            name,
            existentials,
            context,
            notation,
            fields,
        })
    }

    fn declares_infix_constructor(&self) -> bool {
        self.outer_tokens(self.position())
            .take_while(|&(_, kind)| kind != Kind::Bar && !kind.is_keyword())
            .any(|(index, _)| self.is_constructor_operator(index))
    }

    fn starts_field(&self) -> bool {
        match self.peek() {
            Kind::Variable | Kind::Constructor | Kind::Literal | Kind::Underscore => true,
            Kind::OpenParenthesis | Kind::OpenBracket => true,
            _ => self.at_word("!") || self.at_word("~"),
        }
    }

    /// A mark of strictness and an atomic type, or else what `unmarked` reads.
    fn field(
        &mut self,
        by_default: bool,
        unmarked: fn(&mut Self) -> Parsed<Type>,
    ) -> Parsed<Field> {
        let start = self.span();
        let (is_strict, ty) = if self.take_word("!") {
            (true, self.required_atomic_type()?)
        } else if self.take_word("~") {
            self.require(Extension::StrictData, "`~` before a field", start);
            (false, self.required_atomic_type()?)
        } else {
            (by_default, unmarked(self)?)
        };
        Ok(Field {
            name: None,
            is_strict,
            ty,
        })
    }

    fn record_fields(&mut self, by_default: bool, fields: &mut Vec<Field>) -> Parsed<()> {
        let opener = self.open();
        let mut has_more = !self.at(Kind::CloseBrace);
        while has_more {
            let names = self.commas(|parser| {
                let path = parser.take_variable();
                parser.binder(path, "the name of a field")
            })?;
            self.expect(Kind::HasType)?;
            let field = self.field(by_default, Self::ty)?;
            if self.starts_field() && !self.place(self.position()).starts_line {
                let hint = "after `!`, a type with arguments needs brackets";
                return Err(self.expected_with("`,` or `}`", hint));
            }
            for name in names {
                fields.push(Field {
                    name: Some(name),
                    ..field.clone()
                });
            }
            has_more = self.take(Kind::Comma);
        }
        self.close(opener)
    }

    fn deriving_clauses(&mut self) -> Parsed<Vec<Derived>> {
        let mut derived = Vec::new();
        let mut is_first = true;
        while self.at(Kind::Deriving) {
            let keyword = self.advance();
            if !is_first {
                let what = "a second `deriving` clause";
                self.require(Extension::DerivingStrategies, what, keyword);
            }
            is_first = false;
            let strategy = self.strategy()?;
            let classes = match self.peek() {
                Kind::OpenParenthesis => self.bracketed(Self::ty)?,
                Kind::Constructor => vec![self.required_atomic_type()?],
                _ => return Err(self.expected("a class, or several in brackets")),
            };
            for ty in classes {
                let span = ty.span;
                let (class, arguments) = self.class_application(ty)?;
                derived.push(Derived {
                    span,
                    strategy,
                    class,
                    arguments,
                });
            }
            if self.at_word("via") {
                return Err(self.unsupported("`via`", "DerivingVia", self.span()));
            }
            if self.at(Kind::Comma) {
                let hint = "put several classes in brackets, as in `deriving (Eq, Show)`";
                return Err(self.expected_with("the end of the declaration", hint));
            }
        }
        Ok(derived)
    }

    /// The word after `deriving` that says how, if there is one.
    pub(super) fn strategy(&mut self) -> Parsed<Option<Strategy>> {
        let start = self.span();
        let strategy = if self.take_word("stock") {
            Strategy::Stock
        } else if self.take(Kind::Newtype) {
            Strategy::Newtype
        } else if self.at_word("anyclass") {
            return Err(self.unsupported("`anyclass`", "DeriveAnyClass", start));
        } else if self.at_word("via") {
            return Err(self.unsupported("`via`", "DerivingVia", start));
        } else {
            return Ok(None);
        };
        self.require(Extension::DerivingStrategies, "saying how to derive", start);
        Ok(Some(strategy))
    }
}

fn fault_of_newtype(data: &Data) -> Option<Diagnostic> {
    let [variant] = &data.variants[..] else {
        let title = "a newtype must have exactly one constructor";
        let label = format!("`{}` has {}", data.name, data.variants.len());
        return Some(Diagnostic::error(title, data.name.span).label(label));
    };
    let [field] = &variant.fields[..] else {
        let title = "the constructor of a newtype must have exactly one field";
        let label = format!("`{}` has {}", variant.name, variant.fields.len());
        return Some(Diagnostic::error(title, variant.name.span).label(label));
    };
    if field.is_strict {
        let title = "the field of a newtype cannot be marked strict";
        return Some(Diagnostic::error(title, field.ty.span));
    }
    if !variant.existentials.is_empty() || !variant.context.is_empty() {
        let title = "the constructor of a newtype cannot have a `forall` or a context";
        return Some(Diagnostic::error(title, variant.name.span));
    }
    None
}
