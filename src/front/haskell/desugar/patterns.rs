//! Patterns. Each variable comes into scope where it stands, so a view to its right can use it.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::fixity::{Grouped, Infix};
use super::{Desugarer, is_cons, nodes};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::CONS;
use crate::front::functional::tree::{
    Binder, ExprKind, Name, Pattern, PatternKind, Symbol, VariantId,
};
use crate::front::haskell::names::entities::{EntityId, Meaning, Namespace};
use crate::front::haskell::names::repeated;
use crate::front::haskell::syntax::tree::{self as syntax, Path, PatternKind as Written};
use crate::front::source::Span;

/// What is known of the patterns that are matched together, such as those of one clause.
#[derive(Default)]
pub struct Row {
    /// Their variables, from left to right. No name may be there twice.
    pub variables: IndexMap<Symbol, Binder, FxBuildHasher>,
    /// The lazy pattern that the walk is in, if any.
    pub lazy: Option<Span>,
    /// Whether they are on the left of a `=`. Then they bind no type variables, and whoever put
    /// their variables in scope has reported any that is repeated.
    pub is_binding: bool,
}

impl Desugarer<'_> {
    pub(super) fn patterns(&mut self, written: &[syntax::Pattern]) -> Vec<Pattern> {
        self.parts(written, &mut Row::default())
    }

    pub(super) fn whole_pattern(&mut self, written: &syntax::Pattern) -> Pattern {
        self.pattern(written, &mut Row::default())
    }

    fn parts(&mut self, written: &[syntax::Pattern], row: &mut Row) -> Vec<Pattern> {
        written.iter().map(|it| self.pattern(it, row)).collect()
    }

    pub(super) fn pattern(&mut self, written: &syntax::Pattern, row: &mut Row) -> Pattern {
        let span = written.span;
        let kind = match &written.kind {
            Written::Wildcard => PatternKind::Wildcard,
            Written::Variable(name) => PatternKind::Variable(self.pattern_variable(*name, row)),
            Written::Literal(literal) => return self.literal_pattern(*literal, span),
            Written::Negative(literal) => return self.negative_pattern(*literal, span),
            Written::Constructor(constructor, parts) => {
                let parts = self.parts(parts, row);
                self.constructor_pattern(*constructor, parts, row)
            }
            Written::Operators(first, rest) => return self.pattern_chain(first, rest, row, span),
            Written::Record(constructor, fields) => {
                return self.record_pattern(*constructor, fields, row, span);
            }
            Written::Tuple(parts) => PatternKind::Tuple(self.parts(parts, row)),
            Written::List(elements) => PatternKind::List(self.parts(elements, row)),
            Written::As(name, inner) => {
                let binder = self.pattern_variable(*name, row);
                PatternKind::As(binder, Box::new(self.pattern(inner, row)))
            }
            Written::Lazy(inner) => return self.lazy_pattern(inner, row, span),
            Written::Strict(inner) => PatternKind::Strict(Box::new(self.pattern(inner, row))),
            Written::View(function, inner) => {
                let function = Box::new(self.expr(function));
                PatternKind::View(function, Box::new(self.pattern(inner, row)))
            }
            Written::Annotated(inner, ty) => {
                let variables = if row.is_binding {
                    Vec::new()
                } else {
                    self.bind_free_variables([&**ty])
                };
                let ty = self.ty(ty);
                PatternKind::Annotated(Box::new(self.pattern(inner, row)), variables, ty)
            }
        };
        nodes::pattern(kind, span)
    }

    pub(super) fn pattern_variable(&mut self, name: Name, row: &mut Row) -> Binder {
        let Some(first) = row.variables.get(&name.text) else {
            let binder = self.bind(name);
            row.variables.insert(name.text, binder);
            return binder;
        };
        if !row.is_binding {
            let error = repeated(name, first.name.span, "bound");
            self.error(error.hint("to compare two values, name them apart and use a guard"));
        }
        self.world.binders.fresh(name)
    }

    fn constructor_pattern(
        &mut self,
        path: Path,
        mut parts: Vec<Pattern>,
        row: &Row,
    ) -> PatternKind {
        if is_cons(path) {
            return PatternKind::Constructor(CONS, parts);
        }
        let Some(entity) = self.find(Namespace::Value, path) else {
            return PatternKind::Error(parts);
        };
        match self.world.entities[entity].meaning {
            Meaning::Variant(variant) => {
                self.check_can_be_lazy(variant, path, row);
                PatternKind::Constructor(variant, parts)
            }
            Meaning::Boxing(ty) if parts.len() == 1 => {
                let value = nodes::of_type(parts.remove(0), nodes::builtin(ty, path.span));
                PatternKind::Strict(Box::new(value))
            }
            Meaning::Synonym { arity, matcher, .. } if parts.len() == arity => {
                self.synonym_pattern(matcher, parts, path.span)
            }
            Meaning::Synonym { arity, .. } => self.wrong_arity(path, arity, parts),
            _ => self.wrong_arity(path, 1, parts),
        }
    }

    /// Inference counts the fields of real constructors.
    fn wrong_arity(&mut self, path: Path, arity: usize, parts: Vec<Pattern>) -> PatternKind {
        let title = format!("`{path}` has the wrong number of fields here");
        let label = format!("it takes {arity}, and is given {}", parts.len());
        self.error(Diagnostic::error(title, path.span).label(label));
        PatternKind::Error(parts)
    }

    /// `(matcher -> Just (p, q))`
    fn synonym_pattern(
        &mut self,
        matcher: EntityId,
        parts: Vec<Pattern>,
        span: Span,
    ) -> PatternKind {
        let just = self.call("Just", Vec::new(), span);
        let ExprKind::Constructor(just) = just.kind else {
            return PatternKind::Error(parts);
        };
        let parts = nodes::pattern(PatternKind::Tuple(parts), span);
        let success = nodes::pattern(PatternKind::Constructor(just, vec![parts]), span);
        nodes::view(self.use_of(matcher, span), success, span).kind
    }

    /// A hidden type or a dictionary exists only once the match has been made.
    pub(super) fn check_can_be_lazy(&mut self, variant: VariantId, path: Path, row: &Row) {
        if let Some(lazy) = row.lazy
            && self.world.entities.variant(variant).is_existential
        {
            let title = format!("the existential constructor `{path}` cannot be matched lazily");
            let error = Diagnostic::error(title, path.span).also(lazy, "this pattern is lazy");
            self.error(error.hint("remove the `~`"));
        }
    }

    fn pattern_chain(
        &mut self,
        first: &syntax::Pattern,
        rest: &[(Path, syntax::Pattern)],
        row: &mut Row,
        span: Span,
    ) -> Pattern {
        let mut operands = vec![self.pattern(first, row)];
        for (_, operand) in rest {
            operands.push(self.pattern(operand, row));
        }
        let paths = rest.iter().map(|(path, _)| *path);
        if let Some(operators) = self.infixes(Namespace::Value, paths)
            && let Some(grouped) = self.group(&operators, |_| None)
        {
            return self.grouped_pattern(&grouped, &operators, &mut operands.into_iter(), row);
        }
        nodes::pattern(PatternKind::Error(operands), span)
    }

    /// A walk from left to right meets the operands in their order.
    fn grouped_pattern(
        &mut self,
        grouped: &Grouped,
        operators: &[Infix],
        operands: &mut std::vec::IntoIter<Pattern>,
        row: &Row,
    ) -> Pattern {
        let Grouped::Binary(index, sides) = grouped else {
            return operands.next().expect("each leaf has its operand");
        };
        let left = self.grouped_pattern(&sides[0], operators, operands, row);
        let right = self.grouped_pattern(&sides[1], operators, operands, row);
        let span = left.span.to(right.span);
        let kind = self.constructor_pattern(operators[*index].path, vec![left, right], row);
        nodes::pattern(kind, span)
    }
}
