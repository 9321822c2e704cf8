//! The parser's rules for expressions, with operators by precedence climbing.

use super::declarations::Items;
use super::lexer::Kind;
use super::literals::integer_too_large;
use super::parser::Parser;
use super::{Arm, Associativity, Expr, ExprKind, Literal, Name, Operator, Statement};
use crate::front::diagnostic::Diagnostic;
use crate::front::nesting::{Nesting, Parsed};
use crate::front::source::Span;

const CASE: &str = "a case looks like `case value of { Nothing -> { 0 } Just x -> { x } }`";
const LET: &str = "a let looks like `let { defn name = { value } } in { body }`";
const LAMBDA: &str = "a lambda looks like `\\x y -> { body }`";
const DO: &str = "a do block looks like `do { line <- getLine; putStrLn line }`";

impl Parser<'_> {
    pub fn block(&mut self, example: &str) -> Parsed<Expr> {
        let opening = self.expect("{", example)?;
        let body = self.expression()?;
        self.close(opening, "}")?;
        Ok(body)
    }

    fn expression(&mut self) -> Parsed<Expr> {
        self.operators(0)
    }

    /// An expression whose outermost operators bind at least as tightly as `least`.
    fn operators(&mut self, least: u8) -> Parsed<Expr> {
        self.nested(|parser| parser.chain(|parser| parser.operator_chain(least)))
    }

    fn operator_chain(&mut self, least: u8) -> Parsed<Expr> {
        let mut left = self.operand()?;
        while let Kind::Operator(operator) = self.cursor.peek() {
            let (_, precedence, associativity) = operator.description();
            if precedence < least {
                break;
            }
            self.link()?;
            let function = Expr {
                kind: ExprKind::Operator(operator),
                span: self.cursor.advance(),
            };
            // Only an operator that groups to the right can have its like in its right operand.
            let right = match associativity {
                Associativity::Right => self.operators(precedence)?,
                Associativity::Left | Associativity::None => self.operators(precedence + 1)?,
            };
            if associativity == Associativity::None {
                self.refuse_chain(precedence, function.span)?;
            }
            left = Expr {
                span: left.span.to(right.span),
                kind: ExprKind::Apply(Box::new(function), vec![left, right]),
            };
        }
        Ok(left)
    }

    fn refuse_chain(&mut self, precedence: u8, first: Span) -> Parsed<()> {
        if !matches!(self.cursor.peek(), Kind::Operator(next) if next.description().1 == precedence)
        {
            return Ok(());
        }
        let error = self.if_then().unwrap_or_else(|| {
            let error = Diagnostic::error("comparisons do not chain", self.cursor.span())
                .also(first, "the first comparison");
            error.hint("write `a < b && b < c`, or add brackets")
        });
        Err(self.fail(error))
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let start = self.cursor.span();
        let kind = if let Some(literal) = self.negative_literal() {
            ExprKind::Literal(literal)
        } else if self.cursor.peek() == Kind::Operator(Operator::Subtract) {
            let function = Expr {
                kind: ExprKind::Operator(Operator::Negate),
                span: self.cursor.advance(),
            };
            ExprKind::Apply(Box::new(function), vec![self.nested(Self::operand)?])
        } else {
            let function = self
                .atom()?
                .ok_or_else(|| self.expected("an expression", self.section_advice()))?;
            let arguments = self.juxtaposed(Self::atom)?;
            if arguments.is_empty() {
                return Ok(function);
            }
            ExprKind::Apply(Box::new(function), arguments)
        };
        Ok(Expr {
            kind,
            span: self.cursor.since(start),
        })
    }

    fn section_advice(&self) -> &'static str {
        match (self.cursor.previous(), self.cursor.peek()) {
            (Some(Kind::Fixed("(")), Kind::Operator(_))
            | (Some(Kind::Operator(_)), Kind::Fixed(")")) => {
                "an operator needs both operands: for a function, write `\\x -> { x + 1 }`"
            }
            _ => "",
        }
    }

    /// A minus sign and a number.
    pub fn negative_literal(&mut self) -> Option<Literal> {
        if self.cursor.peek() != Kind::Operator(Operator::Subtract) {
            return None;
        }
        let literal = match self.cursor.ahead(1) {
            Kind::LeastMagnitude => Literal::Int(i64::MIN),
            Kind::Literal(Literal::Int(value)) => Literal::Int(value.wrapping_neg()),
            Kind::Literal(Literal::Float(bits)) => {
                Literal::Float((-f64::from_bits(bits)).to_bits())
            }
            _ => return None,
        };
        self.cursor.advance();
        self.cursor.advance();
        Some(literal)
    }

    fn atom(&mut self) -> Parsed<Option<Expr>> {
        let (first, position) = (self.cursor.peek(), self.cursor.position());
        let start = self.cursor.advance();
        let kind = match first {
            Kind::Literal(literal) => ExprKind::Literal(literal),
            Kind::LeastMagnitude => return Err(self.fail(integer_too_large(start))),
            Kind::Lower(text) => ExprKind::Variable(Name { text, span: start }, None),
            Kind::Upper(text) => ExprKind::Constructor(Name { text, span: start }),
            Kind::Fixed("(") => self.parenthesised(start)?,
            Kind::Fixed("[") => ExprKind::List(self.separated(start, "]", Self::expression)?),
            Kind::Fixed("case") => self.case()?,
            Kind::Fixed("let") => self.let_in()?,
            Kind::Fixed("\\") => self.lambda()?,
            Kind::Fixed("do") => self.do_block()?,
            _ => {
                self.cursor.move_to(position);
                return Ok(None);
            }
        };
        Ok(Some(Expr {
            kind,
            span: self.cursor.since(start),
        }))
    }

    fn parenthesised(&mut self, opening: Span) -> Parsed<ExprKind> {
        if let (Kind::Operator(operator), Kind::Fixed(")")) =
            (self.cursor.peek(), self.cursor.ahead(1))
        {
            self.cursor.advance();
            self.cursor.advance();
            return Ok(ExprKind::Operator(operator));
        }
        if self.take(")") {
            return Ok(ExprKind::Tuple(Vec::new()));
        }
        let mut parts = vec![self.expression()?];
        if self.at(":") {
            return self.annotation(opening, parts.remove(0));
        }
        while self.take(",") {
            parts.push(self.expression()?);
        }
        self.close(opening, ")")?;
        Ok(if parts.len() == 1 {
            parts.remove(0).kind
        } else {
            ExprKind::Tuple(parts)
        })
    }

    /// The rest of `(value : type)`. If what follows the colon cannot be a type, it was meant as
    /// `::`.
    fn annotation(&mut self, opening: Span, value: Expr) -> Parsed<ExprKind> {
        match (self.cursor.ahead(1), self.cursor.ahead(2)) {
            (Kind::Lower(_), Kind::Fixed(")" | "->"))
            | (Kind::Upper(_) | Kind::Fixed("(" | "forall"), _) => {}
            (Kind::Fixed("["), Kind::Upper(_)) => {}
            _ => return Err(self.expected("`::`", "")),
        }
        self.cursor.advance();
        let ty = self.type_expr()?;
        self.close(opening, ")")?;
        Ok(ExprKind::Annotated(Box::new(value), Box::new(ty)))
    }

    fn case(&mut self) -> Parsed<ExprKind> {
        let scrutinee = Box::new(self.expression()?);
        self.expect("of", CASE)?;
        let opening = self.expect("{", CASE)?;
        let mut arms = Vec::new();
        while self.at_pattern() {
            let pattern = self.pattern()?;
            self.expect("->", CASE)?;
            arms.push(Arm {
                pattern,
                body: self.block(CASE)?,
            });
        }
        if self.at(";") || self.at(",") {
            return Err(self.expected(
                "a pattern or `}`",
                "the arms of a case need nothing between them",
            ));
        }
        self.close(opening, "}")?;
        Ok(ExprKind::Case(scrutinee, arms))
    }

    fn let_in(&mut self) -> Parsed<ExprKind> {
        let opening = self.expect("{", LET)?;
        let mut items = Items::default();
        while self.take("defn") {
            self.item(&mut items)?;
        }
        if self.at_pattern() || self.at(";") {
            return Err(self.expected("`defn`", LET));
        }
        self.close(opening, "}")?;
        let definitions = self.definitions(items, &[]);
        let in_do = "a let always has a body: in a do block, write `x <- pure value;` or `let { ... } in { do { ... } }`";
        self.expect("in", if self.at(";") { in_do } else { LET })?;
        Ok(ExprKind::Let(definitions, Box::new(self.block(LET)?)))
    }

    fn lambda(&mut self) -> Parsed<ExprKind> {
        let parameters = self.juxtaposed(Self::atomic_pattern)?;
        if parameters.is_empty() {
            return Err(self.expected("a parameter", LAMBDA));
        }
        self.expect("->", LAMBDA)?;
        Ok(ExprKind::Lambda(parameters, Box::new(self.block(LAMBDA)?)))
    }

    fn do_block(&mut self) -> Parsed<ExprKind> {
        let opening = self.expect("{", DO)?;
        let mut statements = Vec::new();
        let last = loop {
            let pattern = if self.at_binding() {
                self.atomic_pattern()?
            } else {
                None
            };
            if pattern.is_some() {
                self.expect("<-", DO)?;
            }
            let statement = Statement {
                pattern,
                action: self.expression()?,
            };
            if !self.take(";") || self.at("}") {
                break statement;
            }
            statements.push(statement);
        };
        if self.at("<-") && self.cursor.starts_line(self.cursor.position() - 1) {
            let error = Diagnostic::error(
                "expected `;` before this statement",
                self.cursor.span_at(self.cursor.position() - 1),
            );
            return Err(self.fail(error.hint(DO)));
        }
        self.close(opening, "}")?;
        if let Some(pattern) = last.pattern {
            let error = Diagnostic::error(
                "a do block ends with an action, not a binding",
                pattern.span,
            );
            self.report
                .add(error.hint("remove the `<-` and its pattern, or add `; pure ()`"));
            return Ok(ExprKind::Error);
        }
        Ok(ExprKind::Do(statements, Box::new(last.action)))
    }

    /// Whether one atomic pattern and `<-` come next.
    fn at_binding(&self) -> bool {
        let mut index = self.cursor.position();
        while self.cursor.kind_at(index) == Kind::Fixed("!") {
            index += 1;
        }
        self.cursor.kind_at(self.cursor.after_group(index)) == Kind::Fixed("<-")
    }
}
