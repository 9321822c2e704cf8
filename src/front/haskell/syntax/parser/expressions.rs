//! Expressions: operators, applications, and the forms that start with a keyword.
//!
//! A lambda, a `let` and an `if` end in a whole expression, so they reach as far right as they can.

use super::Parser;
use super::errors::pragma_hint;
use crate::front::diagnostic::Diagnostic;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::token::Kind;
use crate::front::haskell::syntax::tree::{
    Arm, Binding, Chain, Expr, ExprKind, Operand, Path, Statement, Type,
};
use crate::front::nesting::{Nesting, Parsed};
use crate::front::source::Span;

impl Parser<'_> {
    pub(super) fn expr_since(&self, start: Span, kind: ExprKind) -> Expr {
        let span = self.since(start);
        Expr { kind, span }
    }

    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let start = parser.span();
            let (chain, dangling) = parser.operators()?;
            if dangling.is_some() {
                return Err(parser.expected("an expression"));
            }
            parser.finish_expression(start, chain)
        })
    }

    /// The expression that `chain` makes, with the annotation that follows it, if any.
    pub(super) fn finish_expression(&mut self, start: Span, chain: Chain) -> Parsed<Expr> {
        let expr = if chain.rest.is_empty() && chain.first.minus.is_none() {
            chain.first.value
        } else {
            self.expr_since(start, ExprKind::Operators(Box::new(chain)))
        };
        if !self.take(Kind::HasType) {
            return Ok(expr);
        }
        let kind = ExprKind::Annotated(Box::new(expr), Box::new(self.ty()?));
        Ok(self.expr_since(start, kind))
    }

    /// Operands and operators, and a last operator if a `)` follows that, as in a section.
    pub(super) fn operators(&mut self) -> Parsed<(Chain, Option<Path>)> {
        self.chain(|parser| {
            let first = parser.operand()?;
            let mut rest = Vec::new();
            while let Some(operator) = parser.take_operator()? {
                if parser.at(Kind::CloseParenthesis) {
                    return Ok((Chain { first, rest }, Some(operator)));
                }
                rest.push((operator, parser.operand()?));
                parser.link()?;
            }
            Ok((Chain { first, rest }, None))
        })
    }

    fn operand(&mut self) -> Parsed<Operand> {
        let minus = self.at_word("-").then(|| self.advance());
        let value = self.chain(Self::application)?;
        Ok(Operand { minus, value })
    }

    fn application(&mut self) -> Parsed<Expr> {
        let start = self.span();
        let takes_blocks = self.extensions.has(Extension::BlockArguments);
        let mut function = match self.atom()? {
            Some(atom) => atom,
            None if self.at_block() && !takes_blocks => return self.block_expression(),
            None if self.at_block() => self.block_expression()?,
            None => return Err(self.expected("an expression")),
        };
        loop {
            let arguments = self.juxtaposed(Self::argument)?;
            if !arguments.is_empty() {
                function = self.expr_since(start, ExprKind::Apply(Box::new(function), arguments));
            }
            let types = self.juxtaposed(Self::type_argument)?;
            if types.is_empty() {
                return Ok(function);
            }
            function = self.expr_since(start, ExprKind::TypeApply(Box::new(function), types));
            self.link()?;
        }
    }

    fn argument(&mut self) -> Parsed<Option<Expr>> {
        if !self.at_block() {
            return self.atom();
        }
        if self.extensions.has(Extension::BlockArguments) {
            return self.block_expression().map(Some);
        }
        let word = self.peek().spelling().unwrap_or_default();
        let title = format!("`{word}` cannot start an argument without `BlockArguments`");
        let mut error = Diagnostic::error(title, self.span()).hint(format!(
            "write `$` before it, or {}",
            pragma_hint(Extension::BlockArguments)
        ));
        if let Some(block) = self.layout.innermost()
            && self.place(self.position()).starts_line
            && block.column > 0
        {
            let column = block.column;
            error = error.note(format!(
                "to be an item of its own, it must start in column {column}"
            ));
        }
        Err(self.fail(error))
    }

    fn type_argument(&mut self) -> Parsed<Option<Type>> {
        if !self.at(Kind::At) || !self.details[self.position()].is_prefix {
            return Ok(None);
        }
        self.advance();
        self.in_type_argument = true;
        let ty = self.required_atomic_type();
        self.in_type_argument = false;
        ty.map(Some)
    }

    fn at_block(&self) -> bool {
        matches!(
            self.peek(),
            Kind::Backslash | Kind::Let | Kind::If | Kind::Case | Kind::Do
        )
    }

    fn block_expression(&mut self) -> Parsed<Expr> {
        let keyword = self.peek();
        let start = self.advance();
        let kind = match keyword {
            Kind::Backslash => self.lambda(start)?,
            Kind::Let => {
                let bindings = self.local_bindings()?;
                self.let_body(bindings)?
            }
            Kind::If => self.conditional(start)?,
            Kind::Case => {
                let scrutinee = self.expression()?;
                self.expect(Kind::Of)?;
                ExprKind::Case(Box::new(scrutinee), self.arms()?)
            }
            _ => self.chain(|parser| parser.do_block(start))?,
        };
        Ok(self.expr_since(start, kind))
    }

    fn lambda(&mut self, start: Span) -> Parsed<ExprKind> {
        if self.take(Kind::Case) {
            self.require(Extension::LambdaCase, "`\\case`", self.since(start));
            return Ok(ExprKind::LambdaCase(self.arms()?));
        }
        let parameters = self.parameters()?;
        if parameters.is_empty() {
            return Err(self.expected("a parameter"));
        }
        if !self.take(Kind::Arrow) {
            let hint = "a lambda is written `\\x (y : ys) -> body`";
            return Err(self.expected_with("`->`", hint));
        }
        let body = self.expression()?;
        Ok(ExprKind::Lambda(
            self.under_strict(parameters),
            Box::new(body),
        ))
    }

    fn let_body(&mut self, bindings: Vec<Binding>) -> Parsed<ExprKind> {
        self.expect(Kind::In)?;
        Ok(ExprKind::Let(bindings, Box::new(self.expression()?)))
    }

    fn conditional(&mut self, start: Span) -> Parsed<ExprKind> {
        if self.at(Kind::Bar) || self.at(Kind::OpenBrace) {
            self.require(Extension::MultiWayIf, "an `if` with guards", start);
            let brace = self.at(Kind::OpenBrace).then(|| self.open());
            if !self.at(Kind::Bar) {
                return Err(self.expected("`|`"));
            }
            let alternatives = match brace {
                Some(_) => self.alternatives(Kind::Arrow)?,
                None => self.guard_block(|parser| parser.alternatives(Kind::Arrow))?,
            };
            if let Some(opener) = brace {
                self.close(opener)?;
            }
            return Ok(ExprKind::MultiWayIf(alternatives));
        }
        let test = self.expression()?;
        self.expect_branch(Kind::Then)?;
        let yes = self.expression()?;
        let has_else = self.cursor.peek() == Kind::Else || self.cursor.ahead(1) == Kind::Else;
        let is_over = matches!(self.peek(), Kind::NextItem | Kind::BlockEnd | Kind::End);
        if is_over && !has_else {
            let error = Diagnostic::error("this `if` has no `else`", start)
                .hint("every `if` needs one; for an action, `when` from `Control.Monad` does not");
            return Err(self.fail(error));
        }
        self.expect_branch(Kind::Else)?;
        Ok(ExprKind::If(Box::new([test, yes, self.expression()?])))
    }

    fn arms(&mut self) -> Parsed<Vec<Arm>> {
        let mut arms = Vec::new();
        self.block(|parser| {
            let pattern = parser.pattern_chain()?;
            let pattern = parser.as_strict_says(pattern);
            let body = parser.body(Kind::Arrow)?;
            arms.push(Arm { pattern, body });
            Ok(())
        })?;
        Ok(arms)
    }

    fn do_block(&mut self, start: Span) -> Parsed<ExprKind> {
        let mut statements = Vec::new();
        let mut last = start;
        self.statement_block(|parser| {
            let start = parser.span();
            statements.push(parser.statement()?);
            last = parser.since(start);
            parser.link()
        })?;
        let error = match statements.pop() {
            Some(Statement::Expr(value)) => return Ok(ExprKind::Do(statements, Box::new(value))),
            None => return Err(self.expected("a statement")),
            Some(_) => Diagnostic::error("a `do` block must end in an expression", last)
                .label("nothing can use what this binds")
                .hint("add a last line, such as `return ()`"),
        };
        // A block that a misplaced token has cut short is not itself at fault.
        let is_over = matches!(self.peek(), Kind::NextItem | Kind::BlockEnd | Kind::End);
        if !is_over && self.misaligned().is_some() {
            return Err(self.stray());
        }
        if self.cursor.peek() == Kind::In {
            return Err(self.stray());
        }
        Err(self.fail(error))
    }

    /// A line of a `do` block, a qualifier of a comprehension, or a guard.
    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        let start = self.span();
        if self.take(Kind::Let) {
            let bindings = self.local_bindings()?;
            if !self.at(Kind::In) {
                return Ok(Statement::Let(bindings));
            }
            let kind = self.let_body(bindings)?;
            return Ok(Statement::Expr(self.expr_since(start, kind)));
        }
        if !self.pattern_leads_to(Kind::LeftArrow) {
            return Ok(Statement::Expr(self.expression()?));
        }
        if self.at_word("rec") && self.cursor.ahead(1) == Kind::Variable {
            return Err(self.unsupported("`rec`", "RecursiveDo", start));
        }
        let pattern = self.pattern()?;
        self.expect(Kind::LeftArrow)?;
        Ok(Statement::Bind(
            self.as_strict_says(pattern),
            self.expression()?,
        ))
    }
}
