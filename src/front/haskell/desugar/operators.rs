//! Operators and sections in expressions: chains in, calls out.
//!
//! ```text
//! f $ x      f x                          so that `x` may be polymorphic, as in `runST $ do ..`
//! x ^ 4      smallPower x 4
//! - x        negate x
//! (x +)      (+) x
//! (+ e)      let y = e in \x -> x + y     so that `e` is evaluated at most once
//! ```

use super::fixity::{self, Grouped, Infix};
use super::{Desugarer, is_cons, nodes};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{Expr, ExprKind, Literal, Operator};
use crate::front::haskell::names::entities::{Fixity, Namespace};
use crate::front::haskell::syntax::tree::{self as syntax, Chain, Operand, Path};
use crate::front::source::Span;

/// A chain whose operators have been looked up. A section has a gap for an operand.
struct Links<'s> {
    operands: Vec<Option<&'s Operand>>,
    operators: Vec<Infix>,
}

impl Links<'_> {
    fn operand(&self, index: usize) -> &syntax::Expr {
        &self.operands[index]
            .expect("a gap is beside the root")
            .value
    }
}

/// Whether GHC writes a power with this exponent out as products, which round in their own way.
fn is_small_exponent(exponent: &Expr) -> bool {
    matches!(
        exponent.kind,
        ExprKind::Number {
            literal: Some(Literal::Int(3..=5)),
            ..
        }
    )
}

impl Desugarer<'_> {
    /// An operator with its fixity, or `None` if its name is wrong.
    pub(super) fn infix(&mut self, namespace: Namespace, path: Path) -> Option<Infix> {
        let fixity = match (namespace, self.local(path)) {
            (Namespace::Value, Some(local)) => local.fixity,
            (Namespace::Value, None) if is_cons(path) => Fixity::CONS,
            _ => {
                let entity = self.find(namespace, path)?;
                self.world.entities[entity].fixity
            }
        };
        Some(Infix { path, fixity })
    }

    /// Looks up all the operators, even after one that is wrong.
    pub(super) fn infixes(
        &mut self,
        namespace: Namespace,
        paths: impl Iterator<Item = Path>,
    ) -> Option<Vec<Infix>> {
        let found: Vec<Option<Infix>> = paths.map(|path| self.infix(namespace, path)).collect();
        found.into_iter().collect()
    }

    pub(super) fn group(
        &mut self,
        operators: &[Infix],
        minus: impl Fn(usize) -> Option<Span>,
    ) -> Option<Grouped> {
        match fixity::group(operators, minus) {
            Ok(grouped) => Some(grouped),
            Err(error) => {
                self.error(*error);
                None
            }
        }
    }

    /// Groups a chain, with one more operator `before` or `after` it if it is in a section.
    fn links<'s>(
        &mut self,
        before: Option<Path>,
        chain: &'s Chain,
        after: Option<Path>,
    ) -> Option<(Links<'s>, Grouped)> {
        let mut operands = Vec::with_capacity(chain.rest.len() + 2);
        if before.is_some() {
            operands.push(None);
        }
        operands.push(Some(&chain.first));
        operands.extend(chain.rest.iter().map(|(_, operand)| Some(operand)));
        if after.is_some() {
            operands.push(None);
        }
        let inner = chain.rest.iter().map(|(path, _)| *path);
        let paths = before.into_iter().chain(inner).chain(after);
        let operators = self.infixes(Namespace::Value, paths)?;
        let grouped = self.group(&operators, |index| operands[index]?.minus)?;
        let links = Links {
            operands,
            operators,
        };
        Some((links, grouped))
    }

    pub(super) fn chain(&mut self, chain: &Chain, span: Span) -> Expr {
        match self.links(None, chain, None) {
            Some((links, grouped)) => self.grouped(&links, &grouped),
            None => self.broken_chain(chain, span),
        }
    }

    /// The operands of a chain that cannot be grouped may have errors of their own.
    fn broken_chain(&mut self, chain: &Chain, span: Span) -> Expr {
        self.expr(&chain.first.value);
        for (_, operand) in &chain.rest {
            self.expr(&operand.value);
        }
        nodes::expr(ExprKind::Error, span)
    }

    fn grouped(&mut self, links: &Links, grouped: &Grouped) -> Expr {
        match grouped {
            Grouped::Operand(index) => self.expr(links.operand(*index)),
            Grouped::Binary(index, sides) => {
                let left = self.grouped(links, &sides[0]);
                let right = self.grouped(links, &sides[1]);
                self.binary(left, links.operators[*index].path, right)
            }
            Grouped::Negated(minus, inner) => {
                if let Grouped::Operand(index) = **inner
                    && let written = links.operand(index)
                    && let syntax::ExprKind::Literal(literal) = written.kind
                {
                    return self.negative(literal, minus.to(written.span));
                }
                let operand = self.grouped(links, inner);
                let span = minus.to(operand.span);
                self.call("negate", vec![operand], span)
            }
        }
    }

    fn binary(&mut self, left: Expr, operator: Path, right: Expr) -> Expr {
        let span = left.span.to(right.span);
        let mut function = self.variable(operator);
        if &*operator.text == "^"
            && is_small_exponent(&right)
            && self.is_core_variable(&function, "^")
        {
            function = self.call("smallPower", Vec::new(), operator.span);
        }
        if &*operator.text == "$" && self.is_core_variable(&function, "$") {
            return nodes::apply(left, vec![right], span);
        }
        let kind = ExprKind::Apply {
            function: Box::new(function),
            arguments: vec![left, right],
            operator: Some(Operator {
                symbol: operator.text,
                is_confusable: false,
            }),
        };
        nodes::expr(kind, span)
    }

    pub(super) fn left_section(&mut self, chain: &Chain, operator: Path, span: Span) -> Expr {
        let Some((links, grouped)) = self.links(None, chain, Some(operator)) else {
            return self.broken_chain(chain, span);
        };
        let Some([left, _]) = self.section_sides(&links, &grouped, chain.rest.len()) else {
            return self.broken_chain(chain, span);
        };
        let operand = self.grouped(&links, left);
        let function = self.variable(operator);
        nodes::apply(function, vec![operand], span)
    }

    pub(super) fn right_section(&mut self, operator: Path, chain: &Chain, span: Span) -> Expr {
        let Some((links, grouped)) = self.links(Some(operator), chain, None) else {
            return self.broken_chain(chain, span);
        };
        let Some([_, right]) = self.section_sides(&links, &grouped, 0) else {
            return self.broken_chain(chain, span);
        };
        let operand = self.grouped(&links, right);
        let mut shared = Vec::new();
        let operand = self.shared(operand, &mut shared);
        let argument = self.fresh("operand", span);
        let body = self.binary(nodes::variable(argument), operator, operand);
        let function = nodes::lambda(vec![nodes::binding(argument)], body, span);
        nodes::let_in(shared, function, span)
    }

    /// The sides of a section's own operator, which must be the last to be applied.
    fn section_sides<'g>(
        &mut self,
        links: &Links,
        grouped: &'g Grouped,
        own: usize,
    ) -> Option<&'g [Grouped; 2]> {
        let (looser, fixity) = match grouped {
            Grouped::Binary(root, sides) if *root == own => return Some(sides),
            Grouped::Binary(root, _) => {
                let root = links.operators[*root];
                (root.path.span, root.fixity)
            }
            Grouped::Negated(minus, _) => (*minus, Fixity::NEGATION),
            Grouped::Operand(_) => unreachable!("a section has an operator"),
        };
        let Infix { path, fixity: own } = links.operators[own];
        let title = format!("the section's `{path}` would take only a part of its operand");
        let error = Diagnostic::error(title, path.span)
            .label(format!("this is `{own}`"))
            .also(looser, format!("this is `{fixity}`"));
        self.error(error.hint("put the operand in brackets"));
        None
    }
}
