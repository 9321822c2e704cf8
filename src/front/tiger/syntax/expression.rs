//! The grammar of expressions.
//!
//! `if`, `while`, `for` and `of` can start any operand, and then reach as far to the right as they
//! can.

use super::instantiation::Namespace;
use super::lexer::Kind;
use super::parser::Parser;
use super::{Arithmetic, Comparison, Constructor, Expr, ExprKind, Literal, Name, Operator};
use crate::front::diagnostic::Diagnostic;
use crate::front::nesting::{Nesting, Parsed};
use crate::front::source::Span;

fn operator(kind: Kind) -> Option<Operator> {
    Some(match kind {
        Kind::Plus => Operator::Arithmetic(Arithmetic::Add),
        Kind::Minus => Operator::Arithmetic(Arithmetic::Subtract),
        Kind::Star => Operator::Arithmetic(Arithmetic::Multiply),
        Kind::Slash => Operator::Arithmetic(Arithmetic::Divide),
        Kind::Equal => Operator::Comparison(Comparison::Equal),
        Kind::NotEqual => Operator::Comparison(Comparison::NotEqual),
        Kind::Less => Operator::Comparison(Comparison::Less),
        Kind::LessEqual => Operator::Comparison(Comparison::LessEqual),
        Kind::Greater => Operator::Comparison(Comparison::Greater),
        Kind::GreaterEqual => Operator::Comparison(Comparison::GreaterEqual),
        Kind::And => Operator::And,
        Kind::Or => Operator::Or,
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let target = parser.binary(0)?;
            if !parser.cursor.take(Kind::Assign) {
                return Ok(target);
            }
            let (start, value) = (target.span, parser.boxed()?);
            Ok(parser.node(start, ExprKind::Assign(Box::new(target), value)))
        })
    }

    fn boxed(&mut self) -> Parsed<Box<Expr>> {
        self.expression().map(Box::new)
    }

    fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr {
            kind,
            span: self.cursor.since(start),
        }
    }

    /// Parses inside brackets, where a comma either separates expressions (`in_list`) or cannot
    /// stand.
    fn bracketed<T>(
        &mut self,
        in_list: bool,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.angles.in_list, in_list);
        let parsed = parse(self);
        self.angles.in_list = outer;
        parsed
    }

    /// Operands joined by operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8) -> Parsed<Expr> {
        self.chain(|parser| {
            let mut left = parser.unary()?;
            let mut compared = None;
            while let Some(operator) =
                operator(parser.cursor.peek()).filter(|operator| operator.precedence() > floor)
            {
                let (start, at) = (left.span, parser.cursor.advance());
                let compares = matches!(operator, Operator::Comparison(_));
                if compares && let Some(earlier) = compared {
                    let error = Diagnostic::error("comparisons cannot be chained", at)
                        .also(earlier, "the first one");
                    return parser.fail(
                        error.hint("join two comparisons with `&`, or put one in parentheses"),
                    );
                }
                compared = compares.then_some(at);
                parser.link()?;
                let right = Box::new(parser.nested(|parser| parser.binary(operator.precedence()))?);
                left = parser.node(
                    start,
                    ExprKind::Binary {
                        operator,
                        at,
                        left: Box::new(left),
                        right,
                    },
                );
            }
            Ok(left)
        })
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let start = self.cursor.span();
        let kind = match self.cursor.peek() {
            Kind::Minus => {
                self.cursor.advance();
                match self.cursor.peek() {
                    Kind::Int => self.integer("-")?,
                    _ => ExprKind::Negate(Box::new(self.nested(Self::unary)?)),
                }
            }
            Kind::If => self.conditional()?,
            Kind::While => {
                self.cursor.advance();
                let condition = self.boxed()?;
                self.expect(Kind::Do, "`do`")?;
                ExprKind::While {
                    condition,
                    body: self.boxed()?,
                }
            }
            Kind::For => self.counted_loop()?,
            _ => return self.chain(Self::postfix),
        };
        Ok(self.node(start, kind))
    }

    fn integer(&mut self, sign: &str) -> Parsed<ExprKind> {
        let (digits, span) = (self.cursor.text(), self.cursor.advance());
        match format!("{sign}{digits}").parse() {
            Ok(value) => Ok(ExprKind::Literal(Literal::Int(value))),
            Err(_) => {
                let error = Diagnostic::error("this number is too large for an `int`", span);
                self.fail(error.note(format!(
                    "An `int` lies between {} and {}.",
                    i64::MIN,
                    i64::MAX
                )))
            }
        }
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        self.cursor.advance();
        let condition = self.boxed()?;
        self.expect(Kind::Then, "`then`")?;
        let then = self.boxed()?;
        let otherwise = if self.cursor.take(Kind::Else) {
            Some(self.boxed()?)
        } else {
            None
        };
        Ok(ExprKind::If {
            condition,
            then,
            otherwise,
        })
    }

    fn counted_loop(&mut self) -> Parsed<ExprKind> {
        self.cursor.advance();
        let counter = self.name("the name of the loop's variable")?;
        self.expect(Kind::Assign, "`:=`")?;
        let low = self.boxed()?;
        self.expect(Kind::To, "`to`")?;
        let high = self.boxed()?;
        self.expect(Kind::Do, "`do`")?;
        let mark = self.angles.mark();
        self.angles.declare(counter, Namespace::Variable);
        let body = self.boxed()?;
        self.angles.restore(mark);
        Ok(ExprKind::For {
            counter,
            low,
            high,
            body,
        })
    }

    /// An atom and the calls, selections, subscripts and type arguments after it.
    fn postfix(&mut self) -> Parsed<Expr> {
        let start = self.cursor.span();
        let mut expr = self.atom()?;
        loop {
            let kind = match self.cursor.peek() {
                Kind::OpenParen => {
                    let open = self.cursor.advance();
                    let arguments =
                        |parser: &mut Self| parser.list(open, Kind::CloseParen, Self::expression);
                    self.link()?;
                    ExprKind::Call(Box::new(expr), self.bracketed(true, arguments)?)
                }
                Kind::Dot => self.selection(expr)?,
                Kind::OpenBracket => self.subscript_or_array(expr)?,
                Kind::OpenBrace if is_constructor(&expr) => self.record(expr)?,
                Kind::Less if self.angles.opens_type_arguments(&self.cursor) => {
                    self.link()?;
                    ExprKind::Instantiate(Box::new(expr), self.type_arguments()?)
                }
                _ => return Ok(expr),
            };
            expr = self.node(start, kind);
        }
    }

    fn selection(&mut self, from: Expr) -> Parsed<ExprKind> {
        self.cursor.advance();
        self.link()?;
        if self.cursor.peek() != Kind::Int {
            return Ok(ExprKind::Field(
                Box::new(from),
                self.name("the name of a field")?,
            ));
        }
        let position = self.cursor.text().parse().unwrap_or(u64::MAX);
        self.cursor.advance();
        Ok(ExprKind::Component(Box::new(from), position))
    }

    fn subscript_or_array(&mut self, before: Expr) -> Parsed<ExprKind> {
        let open = self.cursor.advance();
        self.link()?;
        let inside = self.bracketed(false, Self::boxed)?;
        self.close(Kind::CloseBracket, "`]`", open)?;
        if !self.cursor.take(Kind::Of) {
            return Ok(ExprKind::Subscript(Box::new(before), inside));
        }
        Ok(ExprKind::Array {
            constructor: self.constructor(before)?,
            size: inside,
            initial: self.boxed()?,
        })
    }

    fn record(&mut self, before: Expr) -> Parsed<ExprKind> {
        let (constructor, open) = (self.constructor(before)?, self.cursor.advance());
        let field = |parser: &mut Self| -> Parsed<(Name, Expr)> {
            let name = parser.name("the name of a field")?;
            parser.expect(Kind::Equal, "`=`")?;
            Ok((name, parser.expression()?))
        };
        Ok(ExprKind::Record(
            constructor,
            self.bracketed(false, |parser| parser.list(open, Kind::CloseBrace, field))?,
        ))
    }

    /// Reads again as a type what was parsed as an expression before the `{` or `of` showed
    /// otherwise.
    fn constructor(&mut self, expr: Expr) -> Parsed<Constructor> {
        let (head, arguments) = match expr.kind {
            ExprKind::Instantiate(head, arguments) => (head.kind, arguments),
            head => (head, Vec::new()),
        };
        match head {
            ExprKind::Name(name) => Ok(Constructor { name, arguments }),
            _ => self.fail(Diagnostic::error("expected the name of a type", expr.span)),
        }
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.cursor.span();
        if let Some(literal) = self.literals.remove(&self.cursor.position()) {
            return Ok(Expr {
                kind: ExprKind::Literal(literal),
                span: self.cursor.advance(),
            });
        }
        let kind = match self.cursor.peek() {
            Kind::Name => ExprKind::Name(self.name("a name")?),
            Kind::Int => self.integer("")?,
            Kind::Nil => {
                return Ok(Expr {
                    kind: ExprKind::Nil,
                    span: self.cursor.advance(),
                });
            }
            Kind::Break => {
                return Ok(Expr {
                    kind: ExprKind::Break,
                    span: self.cursor.advance(),
                });
            }
            Kind::OpenParen => self.bracketed(true, Self::parenthesised)?,
            Kind::Let => self.bracketed(false, Self::block)?,
            _ => return self.fail(self.missing_expression()),
        };
        Ok(self.node(start, kind))
    }

    fn missing_expression(&self) -> Diagnostic {
        let error = self.unexpected("an expression");
        match (self.cursor.previous(), self.cursor.peek()) {
            (Some(Kind::Semicolon), Kind::End | Kind::CloseParen | Kind::Else) => error
                .hint("remove the `;` before it: a semicolon stands only between two expressions"),
            (_, Kind::Var | Kind::Function | Kind::Type) => {
                error.hint("declarations stand between `let` and `in`")
            }
            (_, Kind::OpenBrace) => {
                error.hint("a block is written `(a; b)`, and a record `name{field = value}`")
            }
            _ => error,
        }
    }

    fn parenthesised(&mut self) -> Parsed<ExprKind> {
        let open = self.cursor.advance();
        let mut items = self.sequence(Kind::CloseParen)?;
        if items.len() == 1 && self.cursor.take(Kind::Comma) {
            items.push(self.expression()?);
            while self.cursor.take(Kind::Comma) {
                items.push(self.expression()?);
            }
            self.close(Kind::CloseParen, "`,` or `)`", open)?;
            return Ok(ExprKind::Tuple(items));
        }
        self.close(Kind::CloseParen, "`;` or `)`", open)?;
        Ok(sequence(items))
    }

    fn block(&mut self) -> Parsed<ExprKind> {
        let (open, mark) = (self.cursor.advance(), self.angles.mark());
        let declarations = self.declarations()?;
        let start = self.close(Kind::In, "a declaration or `in`", open)?;
        let items = self.sequence(Kind::End)?;
        let span = items
            .iter()
            .map(|item| item.span)
            .reduce(Span::to)
            .unwrap_or(start.to(self.cursor.span()));
        self.close(Kind::End, "`;` or `end`", open)?;
        self.angles.restore(mark);
        Ok(ExprKind::Let(
            declarations,
            Box::new(Expr {
                kind: sequence(items),
                span,
            }),
        ))
    }

    fn sequence(&mut self, closer: Kind) -> Parsed<Vec<Expr>> {
        let mut items = Vec::new();
        let mut more = self.cursor.peek() != closer;
        while more {
            items.extend(self.recovering(&[Kind::Semicolon], Self::statement)?);
            more = self.cursor.take(Kind::Semicolon);
        }
        Ok(items)
    }

    fn statement(&mut self) -> Parsed<Expr> {
        let expr = self.expression()?;
        match (&expr.kind, self.cursor.peek()) {
            (ExprKind::Name(name), next)
                if next.starts_expression() && &*name.symbol == "return" =>
            {
                let error = Diagnostic::error("Tiger has no `return`", name.span);
                self.fail(error.hint("a function's result is the value of its last expression"))
            }
            (_, next) if next.starts_expression() => self.fail(
                self.unexpected("`;`")
                    .also(expr.span, "this expression is complete"),
            ),
            _ => Ok(expr),
        }
    }
}

fn is_constructor(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Name(_) | ExprKind::Instantiate(..))
}

fn sequence(items: Vec<Expr>) -> ExprKind {
    match <[Expr; 1]>::try_from(items) {
        Ok([only]) => only.kind,
        Err(items) => ExprKind::Sequence(items),
    }
}
