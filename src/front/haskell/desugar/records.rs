//! Records: labelled fields in, positions out.
//!
//! ```text
//! data T = C { a :: A, b :: B } | D { a :: A } | E
//!
//! C { b = x }         C (missingField "..") x
//! r { b = x }         case r of C y _ -> C y x
//! a                   \r -> case r of C y _ -> y; D y -> y; _ -> missingSelector "a"
//! ```

use rustc_hash::FxHashMap;

use super::clauses::is_plain;
use super::patterns::Row;
use super::{Desugarer, is_cons, nodes};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::CONS;
use crate::front::functional::tree::{
    self, Binder, Definition, Expr, ExprKind, Generalisation, Pattern, PatternKind, Signature,
    TypeExpr, TypeKind, VariantId,
};
use crate::front::haskell::names::entities::{EntityId, Meaning, Namespace};
use crate::front::haskell::names::repeated;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::tree::{self as syntax, Fields, Path};
use crate::front::source::Span;
use crate::front::types::Constructor;

impl Desugarer<'_> {
    fn record_constructor(&mut self, path: Path) -> Option<VariantId> {
        if is_cons(path) {
            return Some(CONS);
        }
        let entity = self.find(Namespace::Value, path)?;
        let Meaning::Variant(variant) = self.world.entities[entity].meaning else {
            let title = format!("`{path}` cannot be written as a record");
            self.error(Diagnostic::error(title, path.span));
            return None;
        };
        Some(variant)
    }

    /// The position of each named field in the constructor, if all of them have one of their own.
    fn positions<Value>(
        &mut self,
        variant: VariantId,
        fields: &Fields<Value>,
    ) -> Option<Vec<usize>> {
        let mut positions = Vec::with_capacity(fields.named.len());
        for (label, _) in &fields.named {
            positions.push(self.position(variant, *label));
        }
        let are_distinct = self.check_labels_differ(fields);
        positions
            .into_iter()
            .collect::<Option<_>>()
            .filter(|_| are_distinct)
    }

    fn check_labels_differ<Value>(&mut self, fields: &Fields<Value>) -> bool {
        let mut seen = FxHashMap::default();
        for (label, _) in &fields.named {
            if let Some(first) = seen.insert(label.text, label.span) {
                self.error(repeated(label.name(), first, "given"));
            }
        }
        seen.len() == fields.named.len()
    }

    /// The constructor says which field is meant, even where the name alone would be ambiguous.
    fn position(&mut self, variant: VariantId, label: Path) -> Option<usize> {
        let entities = &self.world.entities;
        let shape = entities.variant(variant);
        let labels = || shape.fields.iter().filter_map(|field| field.label);
        let Some(own) = labels().find(|&it| entities[it].name.text == label.text) else {
            let title = format!("the constructor `{}` has no field `{label}`", shape.name);
            let mut error = Diagnostic::error(title, label.span);
            if let Some(entity) = shape.entity
                && !self.world.program.is_library(entities[entity].name.span)
            {
                error = error.also(entities[entity].name.span, "it is declared here");
            }
            let error = error.suggest(&label.text, labels().map(|it| &*entities[it].name.text));
            self.error(error);
            return None;
        };
        let is_visible = match label.qualifier {
            None => self.scope.can_see(own, entities),
            Some(_) => self
                .scope
                .candidates(Namespace::Value, label)
                .contains(&own),
        };
        if is_visible {
            return shape.position_of(own);
        }
        self.faults += 1;
        self.world
            .report_unknown(self.scope, Namespace::Value, label, &[]);
        None
    }

    pub(super) fn construct(
        &mut self,
        path: Path,
        fields: &Fields<syntax::Expr>,
        span: Span,
    ) -> Expr {
        let values: Vec<Expr> = fields.named.iter().map(|(_, it)| self.expr(it)).collect();
        let Some(variant) = self.record_constructor(path) else {
            return nodes::expr(ExprKind::Error, span);
        };
        let Some(positions) = self.positions(variant, fields) else {
            return nodes::expr(ExprKind::Error, span);
        };
        let entities = &self.world.entities;
        let shape = entities.variant(variant);
        let mut given: FxHashMap<usize, Expr> = positions.into_iter().zip(values).collect();
        // `..` takes only local variables. Any other of a field's name is its selector.
        for (label, name) in self.scope.wildcard_fields(path, fields, entities) {
            if let Some(local) = self.locals.get(&name.text)
                && let Some(position) = shape.position_of(label)
            {
                given.insert(
                    position,
                    nodes::expr(ExprKind::Variable(local.id), name.span),
                );
            }
        }
        let mut arguments = Vec::with_capacity(shape.fields.len());
        for (position, field) in shape.fields.clone().into_iter().enumerate() {
            arguments.push(match given.remove(&position) {
                Some(value) => value,
                None if field.is_strict => self.missing_strict_field(path, field.label, span),
                None => self.missing_field(field.label, span),
            });
        }
        let constructor = nodes::expr(ExprKind::Constructor(variant), path.span);
        nodes::apply(constructor, arguments, span)
    }

    fn missing_field(&mut self, label: Option<EntityId>, span: Span) -> Expr {
        let mut message = format!(
            "{}: Missing field in record construction",
            self.sources.extent(span)
        );
        if let Some(label) = label {
            message += &format!(" {}", self.world.entities[label].name);
        }
        self.call("missingField", vec![nodes::text(&message, span)], span)
    }

    fn missing_strict_field(&mut self, path: Path, label: Option<EntityId>, span: Span) -> Expr {
        let field = match label {
            Some(label) => format!("its strict field `{}`", self.world.entities[label].name),
            None => "a strict field".to_owned(),
        };
        let error = Diagnostic::error(format!("`{path}` is given no value for {field}"), span);
        self.error(error.note("only a lazy field may be left out"));
        nodes::expr(ExprKind::Error, span)
    }

    pub(super) fn record_pattern(
        &mut self,
        path: Path,
        fields: &Fields<syntax::Pattern>,
        row: &mut Row,
        span: Span,
    ) -> Pattern {
        let mut parts: Vec<Pattern> = Vec::with_capacity(fields.named.len());
        for (_, written) in &fields.named {
            parts.push(self.pattern(written, row));
        }
        let implied = self
            .scope
            .wildcard_fields(path, fields, &self.world.entities);
        for &(_, name) in &implied {
            parts.push(nodes::binding(self.pattern_variable(name, row)));
        }
        let Some(variant) = self.record_constructor(path) else {
            // The `..` would have bound variables, and nothing says which.
            self.is_lenient |= fields.wildcard.is_some();
            return nodes::pattern(PatternKind::Error(parts), span);
        };
        let Some(mut positions) = self.positions(variant, fields) else {
            return nodes::pattern(PatternKind::Error(parts), span);
        };
        self.check_can_be_lazy(variant, path, row);
        let shape = self.world.entities.variant(variant);
        positions.extend(implied.iter().filter_map(|&(it, _)| shape.position_of(it)));
        let size = shape.fields.len();
        let constructed = |parts| nodes::pattern(PatternKind::Constructor(variant, parts), span);

        // Fields are matched in the order in which they are written. That shows only if two of them
        // do something, or if a view can use a variable.
        let active = parts.iter().filter(|part| !is_plain(part)).count();
        let has_views = self.extensions.has(Extension::ViewPatterns);
        let mut slots = vec![nodes::wildcard(span); size];
        if positions.is_sorted() || active == 0 || (active == 1 && !has_views) {
            for (position, part) in positions.into_iter().zip(parts) {
                slots[position] = part;
            }
            return constructed(slots);
        }
        // `C { b = q, a = p }` is `C x ((\y -> (y, x)) -> (q, p))`.
        let mut values = Vec::with_capacity(parts.len());
        let last = positions.iter().copied().max().unwrap_or_default();
        for position in positions {
            let field = self.fresh("field", span);
            slots[position] = nodes::binding(field);
            values.push(nodes::variable(field));
        }
        let tuple = nodes::expr(ExprKind::Tuple(values), span);
        let reorder = nodes::lambda(vec![slots[last].clone()], tuple, span);
        let ordered = nodes::pattern(PatternKind::Tuple(parts), span);
        slots[last] = nodes::view(reorder, ordered, span);
        constructed(slots)
    }

    pub(super) fn update(
        &mut self,
        record: &syntax::Expr,
        fields: &Fields<syntax::Expr>,
        span: Span,
    ) -> Expr {
        let record = self.expr(record);
        let mut values: Vec<Expr> = fields.named.iter().map(|(_, it)| self.expr(it)).collect();
        let Some(targets) = self.update_targets(fields, span) else {
            return nodes::expr(ExprKind::Error, span);
        };
        // A value that several arms need is defined once, and the arms copy its variable.
        let mut definitions = Vec::new();
        if targets.len() > 1 {
            for value in &mut values {
                let binder = self.fresh("field", value.span);
                let body = std::mem::replace(value, nodes::variable(binder));
                definitions.push(Definition {
                    generalisation: Generalisation::Restricted,
                    ..nodes::definition(binder, Vec::new(), body)
                });
            }
        }
        let mut arms = Vec::with_capacity(targets.len());
        let count = targets.len();
        for (variant, positions) in targets {
            let values = match count {
                1 => std::mem::take(&mut values),
                _ => values.clone(),
            };
            arms.push(self.rebuilt(variant, positions.into_iter().zip(values).collect(), span));
        }
        let update = nodes::case(record, arms, "record update", span);
        nodes::let_in(definitions, update, span)
    }

    /// The arm that builds `variant` again, with new values at some positions.
    fn rebuilt(
        &mut self,
        variant: VariantId,
        mut changes: FxHashMap<usize, Expr>,
        span: Span,
    ) -> (Pattern, Expr) {
        let (mut parts, mut arguments) = (Vec::new(), Vec::new());
        for position in 0..self.world.entities.variant(variant).fields.len() {
            if let Some(value) = changes.remove(&position) {
                parts.push(nodes::wildcard(span));
                arguments.push(value);
            } else {
                let kept = self.fresh("kept", span);
                parts.push(nodes::binding(kept));
                arguments.push(nodes::variable(kept));
            }
        }
        let pattern = nodes::pattern(PatternKind::Constructor(variant, parts), span);
        let constructor = nodes::expr(ExprKind::Constructor(variant), span);
        (pattern, nodes::apply(constructor, arguments, span))
    }

    /// The constructors that have all the fields, each with their positions. There is at least one.
    fn update_targets(
        &mut self,
        fields: &Fields<syntax::Expr>,
        span: Span,
    ) -> Option<Vec<(VariantId, Vec<usize>)>> {
        let labels: Vec<_> = fields.named.iter().map(|(it, _)| self.label(*it)).collect();
        let labels: Vec<(Constructor, EntityId)> = labels.into_iter().collect::<Option<_>>()?;
        if !self.check_labels_differ(fields) {
            return None;
        }
        let (data, _) = *labels.first()?;
        let mut targets = Vec::new();
        for (index, shape) in (0..).zip(self.world.entities.variants(data)) {
            let positions = labels.iter().map(|&(_, label)| shape.position_of(label));
            if let Some(positions) = positions.collect() {
                targets.push((VariantId::new(data, index), positions));
            }
        }
        if targets.is_empty() {
            let mut error = Diagnostic::error("no constructor has all of these fields", span);
            for ((path, _), (data, _)) in fields.named.iter().zip(labels) {
                let ty = self.world.program.types.name(data);
                error = error.also(path.span, format!("a field of `{ty}`"));
            }
            self.error(error);
            return None;
        }
        Some(targets)
    }

    /// The field that an update names, and its type. No local variable hides it.
    fn label(&mut self, path: Path) -> Option<(Constructor, EntityId)> {
        let entity = self.find(Namespace::Value, path)?;
        let Meaning::Field { data, .. } = self.world.entities[entity].meaning else {
            let title = format!("`{path}` is not a field of a record");
            self.error(Diagnostic::error(title, path.span));
            return None;
        };
        Some((data, entity))
    }

    /// The functions that select the fields of a data type, whose entity is `parent`.
    pub(super) fn selectors(&mut self, data: &tree::Data, parent: EntityId) -> Vec<Definition> {
        let mut definitions = Vec::new();
        for member in self.world.entities[parent].members.clone() {
            let entity = &self.world.entities[member];
            if let Meaning::Field {
                selector: Some(id), ..
            } = entity.meaning
            {
                let name = entity.name;
                definitions.push(self.selector(data, member, Binder { name, id }));
            }
        }
        definitions
    }

    fn selector(&mut self, data: &tree::Data, label: EntityId, binder: Binder) -> Definition {
        let span = binder.name.span;
        let mut field_type = None;
        let mut context: Vec<TypeExpr> = Vec::new();
        let mut arms = Vec::new();
        for (index, variant) in (0..).zip(&data.variants) {
            let id = VariantId::new(data.constructor, index);
            let Some(position) = self.world.entities.variant(id).position_of(label) else {
                continue;
            };
            // If another constructor gives the field another type, the message will point there.
            let ty = &variant.fields[position].ty;
            let value = self.fresh(&binder.name.text, ty.span);
            field_type.get_or_insert(ty);
            for required in data.requirements(variant) {
                if context.iter().all(|earlier| earlier.span != required.span) {
                    context.push(required);
                }
            }
            let mut parts = vec![nodes::wildcard(span); variant.fields.len()];
            parts[position] = nodes::binding(value);
            let pattern = nodes::pattern(PatternKind::Constructor(id, parts), span);
            arms.push((pattern, nodes::variable(value)));
        }
        if arms.len() < data.variants.len() {
            let message = format!("No match in record selector {}", binder.name);
            let failure = self.call("missingSelector", vec![nodes::text(&message, span)], span);
            arms.push((nodes::wildcard(span), failure));
        }
        let record = self.fresh("record", span);
        let body = nodes::case(nodes::variable(record), arms, "record selector", span);

        let mut arguments = Vec::with_capacity(data.parameters.len());
        for parameter in &data.parameters {
            let kind = TypeKind::Variable(parameter.id);
            arguments.push(TypeExpr { kind, span });
        }
        let record_type = nodes::named(&data.name.text, data.constructor, arguments, span);
        let field_type = field_type.expect("some constructor has the field").clone();
        let function = TypeExpr {
            span: field_type.span,
            kind: TypeKind::Function(Box::new([record_type, field_type])),
        };
        let signature = Signature {
            implicit: data.parameters.clone(),
            ty: TypeExpr {
                span: function.span,
                kind: TypeKind::Qualified(context, Box::new(function)),
            },
        };
        Definition {
            signature: Some(signature),
            ..nodes::definition(binder, vec![nodes::binding(record)], body)
        }
    }
}
