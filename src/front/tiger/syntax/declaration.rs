//! The grammar of declarations and types.
//!
//! `poly` is not reserved, since plain Tiger may use it as a name: it is a keyword only before
//! `<names>` and a type.

use super::instantiation::Namespace;
use super::lexer::Kind;
use super::parser::Parser;
use super::{
    Declaration, FunctionDeclaration, Name, TypeBody, TypeDeclaration, TypeExpr, TypeKind,
    VariableDeclaration,
};
use crate::front::nesting::{Failed, Nesting, Parsed};
use crate::front::source::Span;

/// The tokens that can follow a declaration.
const FOLLOWERS: [Kind; 4] = [Kind::Type, Kind::Function, Kind::Var, Kind::In];

impl Parser<'_> {
    pub fn declarations(&mut self) -> Parsed<Vec<Declaration>> {
        let mut declarations = Vec::new();
        while matches!(self.cursor.peek(), Kind::Type | Kind::Function | Kind::Var) {
            match (
                declarations.last_mut(),
                self.recovering(&FOLLOWERS, Self::declaration)?,
            ) {
                (Some(Declaration::Types(batch)), Some(Declaration::Types(more))) => {
                    batch.extend(more)
                }
                (Some(Declaration::Functions(batch)), Some(Declaration::Functions(more))) => {
                    batch.extend(more)
                }
                (_, None) if self.cursor.peek() == Kind::End => return Err(Failed),
                (_, declaration) => declarations.extend(declaration),
            }
        }
        Ok(declarations)
    }

    fn declaration(&mut self) -> Parsed<Declaration> {
        let keyword = self.cursor.peek();
        self.cursor.advance();
        let declaration = match keyword {
            Kind::Type => Declaration::Types(vec![self.type_declaration()?]),
            Kind::Function => Declaration::Functions(vec![self.function_declaration()?]),
            _ => Declaration::Variable(self.variable_declaration()?),
        };
        if self.cursor.peek() != Kind::Semicolon {
            return Ok(declaration);
        }
        let error = self
            .unexpected("a declaration or `in`")
            .note("No `;` stands between declarations.");
        self.fail(match keyword {
            Kind::Function => error.hint("a body of several expressions is written `(a; b)`"),
            _ => error,
        })
    }

    fn type_declaration(&mut self) -> Parsed<TypeDeclaration> {
        let name = self.name("the name of a type")?;
        self.angles.declare(name, Namespace::Type);
        let parameters = self.type_parameters()?;
        self.expect(Kind::Equal, "`=`")?;
        let body = if self.cursor.take(Kind::Array) {
            self.expect(Kind::Of, "`of`")?;
            TypeBody::Array(self.type_expression()?)
        } else if self.cursor.peek() == Kind::OpenBrace {
            let open = self.cursor.advance();
            TypeBody::Record(self.list(open, Kind::CloseBrace, |parser| {
                let name = parser.name("the name of a field")?;
                parser.expect(Kind::Colon, "`:` and the field's type")?;
                Ok((name, parser.type_expression()?))
            })?)
        } else {
            TypeBody::Alias(self.type_expression()?)
        };
        Ok(TypeDeclaration {
            name,
            parameters,
            body,
        })
    }

    fn function_declaration(&mut self) -> Parsed<FunctionDeclaration> {
        let name = self.name("the name of a function")?;
        let type_parameters = self.type_parameters()?;
        let open = self.expect(Kind::OpenParen, "`(` and the parameters")?;
        let parameter = |parser: &mut Self| {
            Ok((
                parser.name("the name of a parameter")?,
                parser.annotation()?,
            ))
        };
        let parameters = self.list(open, Kind::CloseParen, parameter)?;
        let result = self.annotation()?;
        self.expect(Kind::Equal, "`=` and the function's body")?;
        let mark = self.angles.mark();
        for &name in &type_parameters {
            self.angles.declare(name, Namespace::Type);
        }
        for &(name, _) in &parameters {
            self.angles.declare(name, Namespace::Variable);
        }
        let body = self.expression()?;
        self.angles.restore(mark);
        Ok(FunctionDeclaration {
            name,
            type_parameters,
            parameters,
            result,
            body,
        })
    }

    fn variable_declaration(&mut self) -> Parsed<VariableDeclaration> {
        let name = self.name("the name of a variable")?;
        let annotation = self.annotation()?;
        self.expect(Kind::Assign, "`:=` and an initial value")?;
        let value = self.expression()?;
        self.angles.declare(name, Namespace::Variable);
        Ok(VariableDeclaration {
            name,
            annotation,
            value,
        })
    }

    fn annotation(&mut self) -> Parsed<Option<TypeExpr>> {
        if !self.cursor.take(Kind::Colon) {
            return Ok(None);
        }
        self.type_expression().map(Some)
    }

    fn type_parameters(&mut self) -> Parsed<Vec<Name>> {
        self.angled(|parser| parser.name("the name of a type parameter"))
    }

    pub fn type_arguments(&mut self) -> Parsed<Vec<TypeExpr>> {
        self.angled(Self::type_expression)
    }

    /// `<item, item>`, or nothing.
    fn angled<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if self.cursor.peek() != Kind::Less {
            return Ok(Vec::new());
        }
        let open = self.cursor.advance();
        let mut items = vec![item(self)?];
        while self.cursor.take(Kind::Comma) {
            items.push(item(self)?);
        }
        if self.cursor.peek() == Kind::GreaterEqual {
            // In `type list<e>= ...` the lexer has joined two tokens; the second stays to be read.
            self.cursor.split(Kind::Equal);
        } else {
            self.close(Kind::Greater, "`,` or `>`", open)?;
        }
        Ok(items)
    }

    fn type_expression(&mut self) -> Parsed<TypeExpr> {
        self.nested(|parser| {
            let start = parser.cursor.span();
            let kind = parser.type_kind(start)?;
            Ok(TypeExpr {
                kind,
                span: parser.cursor.since(start),
            })
        })
    }

    fn type_kind(&mut self, start: Span) -> Parsed<TypeKind> {
        if self.at_poly() {
            self.cursor.advance();
            return Ok(TypeKind::Poly(
                self.type_parameters()?,
                Box::new(self.type_expression()?),
            ));
        }
        let parts = match self.cursor.peek() {
            Kind::OpenParen => {
                self.cursor.advance();
                self.list(start, Kind::CloseParen, Self::type_expression)?
            }
            Kind::Array | Kind::OpenBrace => {
                let hint = "a record or array type needs a name: declare it with `type`, and write the name here";
                return self.fail(self.unexpected("a type").hint(hint));
            }
            _ => {
                let kind = TypeKind::Named(self.name("a type")?, self.type_arguments()?);
                vec![TypeExpr {
                    kind,
                    span: self.cursor.since(start),
                }]
            }
        };
        if self.cursor.take(Kind::Arrow) {
            return Ok(TypeKind::Function(parts, Box::new(self.type_expression()?)));
        }
        Ok(<[TypeExpr; 1]>::try_from(parts).map_or_else(TypeKind::Tuple, |[only]| only.kind))
    }

    fn at_poly(&self) -> bool {
        if self.cursor.text() != "poly" || self.cursor.ahead(1) != Kind::Less {
            return false;
        }
        let mut next = self.cursor.position() + 2;
        while matches!(self.cursor.kind_at(next), Kind::Name | Kind::Comma) {
            next += 1;
        }
        self.cursor.kind_at(next) == Kind::Greater
            && matches!(self.cursor.kind_at(next + 1), Kind::Name | Kind::OpenParen)
    }
}
