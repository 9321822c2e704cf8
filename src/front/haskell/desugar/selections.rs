//! Matches that wait until a variable is used: pattern bindings and `~` patterns.
//!
//! ```text
//! (a, b) = e              whole = e
//!                         a = case whole of (x, _) -> x
//!                         b = case whole of (_, y) -> y
//!
//! (a, Just b) = e         whole = case e of (x, Just y) -> (x, y)      and `a` and `b` as above
//!
//! ~p                      (\v -> let p = v in (a, b)) -> (a, b)        a view
//! ```
//!
//! Each variable is a plain selection of one field. The collector can evaluate those, so that the
//! variable does not keep the whole alive.

use super::clauses::is_plain;
use super::patterns::Row;
use super::{Desugarer, nodes};
use crate::front::functional::tree::{
    Binder, Definition, Expr, ExprKind, Generalisation, Pattern, PatternKind, VariantId,
};
use crate::front::haskell::syntax::tree as syntax;
use crate::front::source::Span;

/// The message of a failed match quotes at most this many characters of its pattern.
const LONGEST_QUOTATION: usize = 200;

/// A delayed match.
pub struct Selections {
    /// The value that all the variables share. To evaluate it makes the match, if that is strict.
    pub whole: Definition,
    /// The value of each variable, in the order of the pattern.
    pub values: Vec<Expr>,
}

/// A value whose fields are the variables themselves.
struct Product {
    /// `None` for a tuple.
    variant: Option<VariantId>,
    size: usize,
    /// The field of each variable.
    positions: Vec<usize>,
}

/// The pattern as a product, if it has only variables and wildcards below its top.
fn as_product(pattern: &Pattern) -> Option<Product> {
    let (variant, parts) = match &pattern.kind {
        PatternKind::Strict(inner) => return as_product(inner),
        PatternKind::Tuple(parts) => (None, parts),
        PatternKind::Constructor(variant, parts) => (Some(*variant), parts),
        _ => return None,
    };
    let mut variables = Vec::new();
    for (position, part) in parts.iter().enumerate() {
        match part.kind {
            PatternKind::Variable(binder) => variables.push((binder.id, position)),
            PatternKind::Wildcard => {}
            _ => return None,
        }
    }
    // A record's fields may be written in any order, and binders are numbered as they are written.
    variables.sort_unstable();
    Some(Product {
        variant,
        size: parts.len(),
        positions: variables.into_iter().map(|(_, it)| it).collect(),
    })
}

impl Desugarer<'_> {
    /// Delays the match of `value` against `pattern`, whose variables are `variables`.
    pub(super) fn selections(
        &mut self,
        pattern: Pattern,
        variables: &[Binder],
        value: Expr,
        is_strict: bool,
    ) -> Selections {
        let failure = match &pattern.kind {
            PatternKind::Strict(inner) => self.quotation(inner.span),
            _ => self.quotation(pattern.span),
        };
        let (span, extent) = (pattern.span, pattern.span.to(value.span));
        let whole = self.fresh("whole", span);
        let define = |body| Definition {
            generalisation: Generalisation::Restricted,
            ..nodes::definition(whole, Vec::new(), body)
        };
        // Without variables no selection would check the pattern's type.
        let is_usable = |product: &Product| {
            !variables.is_empty()
                && product.positions.len() == variables.len()
                && (!is_strict || self.is_irrefutable(&pattern))
        };
        let (body, product) = match (as_product(&pattern).filter(is_usable), variables) {
            (Some(product), _) => (value, product),
            (None, &[only]) if !is_strict => {
                let arm = (pattern, nodes::variable(only));
                return Selections {
                    whole: define(nodes::case(value, vec![arm], &failure, extent)),
                    values: vec![nodes::variable(whole)],
                };
            }
            (None, _) => {
                let mut parts: Vec<Expr> = variables.iter().copied().map(nodes::variable).collect();
                // There is no tuple of one.
                if parts.len() == 1 {
                    parts.push(nodes::expr(ExprKind::Tuple(Vec::new()), span));
                }
                let product = Product {
                    variant: None,
                    size: parts.len(),
                    positions: (0..variables.len()).collect(),
                };
                let arm = (pattern, nodes::expr(ExprKind::Tuple(parts), span));
                (nodes::case(value, vec![arm], &failure, extent), product)
            }
        };
        let mut values = Vec::with_capacity(variables.len());
        for (variable, &position) in variables.iter().zip(&product.positions) {
            let field = self.world.binders.fresh(variable.name);
            let mut parts = vec![nodes::wildcard(span); product.size];
            parts[position] = nodes::binding(field);
            let kind = match product.variant {
                Some(variant) => PatternKind::Constructor(variant, parts),
                None => PatternKind::Tuple(parts),
            };
            let arm = (nodes::pattern(kind, span), nodes::variable(field));
            values.push(nodes::case(
                nodes::variable(whole),
                vec![arm],
                &failure,
                extent,
            ));
        }
        Selections {
            whole: define(body),
            values,
        }
    }

    /// The source of a pattern, on one line.
    pub(super) fn quotation(&self, span: Span) -> String {
        let text = self.sources.text(span);
        let text = &text[..text.floor_char_boundary(LONGEST_QUOTATION)];
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub(super) fn lazy_pattern(
        &mut self,
        written: &syntax::Pattern,
        row: &mut Row,
        span: Span,
    ) -> Pattern {
        let earlier = row.variables.len();
        let outer = row.lazy.replace(span);
        let pattern = self.pattern(written, row);
        row.lazy = outer;
        if is_plain(&pattern) {
            return pattern;
        }
        let inner: Vec<Binder> = row.variables[earlier..].values().copied().collect();
        let matched = self.fresh("matched", span);
        let Selections {
            mut whole,
            mut values,
        } = self.selections(pattern, &inner, nodes::variable(matched), false);
        whole.generalisation = Generalisation::Never;

        // From here on, the names mean the selections.
        let mut parts = Vec::with_capacity(inner.len());
        for variable in inner {
            let binder = self.bind(variable.name);
            row.variables.insert(variable.name.text, binder);
            parts.push(nodes::binding(binder));
        }
        let (result, pattern) = match parts.len() {
            1 => (values.remove(0), parts.remove(0)),
            _ => (
                nodes::expr(ExprKind::Tuple(values), span),
                nodes::pattern(PatternKind::Tuple(parts), span),
            ),
        };
        let body = nodes::let_in(vec![whole], result, span);
        let function = nodes::lambda(vec![nodes::binding(matched)], body, span);
        nodes::view(function, pattern, span)
    }
}
