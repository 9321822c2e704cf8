//! Groups of bindings, at the top level and in a `let` or a `where`: definitions out.
//!
//! Signatures and pragmas may stand anywhere in their group, and each must have its definition
//! there. A strict binding, `!p = e`, is a lazy one that is evaluated before the body.

use rustc_hash::FxHashMap;

use super::patterns::Row;
use super::{Desugarer, Local, nodes};
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::Primitive;
use crate::front::functional::tree::{
    Binder, Definition, Expr, ExprKind, Generalisation, Guard, Inlining, Name, Symbol,
};
use crate::front::haskell::names::declare::lone_fixity;
use crate::front::haskell::names::entities::Fixity;
use crate::front::haskell::names::repeated;
use crate::front::haskell::syntax::extensions::Extension;
use crate::front::haskell::syntax::tree::{self as syntax, Binding, PatternKind};
use crate::front::source::Span;

/// The variables that a group defines.
pub type Defined = FxHashMap<Symbol, Binder>;

/// A group of bindings that waits for its body.
#[derive(Default)]
pub struct Bound {
    pub definitions: Vec<Definition>,
    /// The definitions to evaluate before the body.
    pub forced: Vec<Binder>,
}

impl Bound {
    /// `let .. in body`. A guarded body stays directly under the `let`.
    pub fn around(self, mut body: Expr, span: Span) -> Expr {
        if let ExprKind::Guarded(alternatives) = &mut body.kind {
            // The first alternative is always tried.
            let forcing = self.forced.into_iter().map(forcing_guard);
            alternatives[0].guards.splice(..0, forcing);
        } else {
            for binder in self.forced.into_iter().rev() {
                body = nodes::primitive(Primitive::Seq, vec![nodes::variable(binder), body], span);
            }
        }
        nodes::let_in(self.definitions, body, span)
    }

    pub fn guards(self) -> Vec<Guard> {
        let mut guards = Vec::new();
        if !self.definitions.is_empty() {
            guards.push(Guard::Let(self.definitions));
        }
        guards.extend(self.forced.into_iter().map(forcing_guard));
        guards
    }
}

/// `!_ <- variable`
fn forcing_guard(binder: Binder) -> Guard {
    let pattern = nodes::strict(nodes::wildcard(binder.name.span));
    Guard::Match(pattern, nodes::variable(binder))
}

/// What a group says about its definitions besides their bodies.
#[derive(Default)]
pub struct Annotations<'s> {
    signatures: FxHashMap<Symbol, (Span, &'s syntax::Type)>,
    inlining: FxHashMap<Symbol, Inlining>,
}

impl Desugarer<'_> {
    /// Desugars a `let` or a `where`, and leaves its variables in scope.
    pub(super) fn local_bindings(&mut self, bindings: &[Binding]) -> Bound {
        if bindings.is_empty() {
            return Bound::default();
        }
        let mut defined = Defined::default();
        for binding in bindings {
            for name in self.scope.defined_by(binding, &self.world.entities) {
                match defined.get(&name.text) {
                    Some(first) => self.error(repeated(name, first.name.span, "defined")),
                    None => {
                        defined.insert(name.text, self.bind(name));
                    }
                }
            }
        }
        self.local_fixities(bindings, &defined);
        self.bindings(&bindings.iter().collect::<Vec<_>>(), defined)
    }

    fn local_fixities(&mut self, bindings: &[Binding], defined: &Defined) {
        let mut seen: FxHashMap<Symbol, Span> = FxHashMap::default();
        for binding in bindings {
            let Binding::Fixity(written) = binding else {
                continue;
            };
            let fixity = Fixity::new(written.associativity, written.precedence);
            for &name in &written.operators {
                match (defined.get(&name.text), seen.insert(name.text, name.span)) {
                    (None, _) => self.error(lone_fixity(name)),
                    (_, Some(first)) => self.error(repeated(name, first, "given a fixity")),
                    (Some(binder), None) => {
                        let id = binder.id;
                        self.locals.insert(name.text, Local { id, fixity });
                    }
                }
            }
        }
    }

    /// Desugars a group whose variables are in scope already.
    pub(super) fn bindings(&mut self, bindings: &[&Binding], mut defined: Defined) -> Bound {
        let mut annotations = Annotations::default();
        for binding in bindings {
            self.annotate(binding, &defined, &mut annotations);
        }
        let mut bound = Bound::default();
        for binding in bindings {
            match binding {
                Binding::Function(function) => {
                    let binder = self.claim(function.name, &mut defined);
                    let mut definition = self.definition(binder, function, &annotations);
                    if definition.parameters.is_empty() && definition.signature.is_none() {
                        definition.generalisation = self.of_plain_variable();
                    }
                    bound.definitions.push(definition);
                }
                Binding::Pattern(pattern, body) => {
                    self.pattern_binding(pattern, body, &annotations, &mut defined, &mut bound);
                }
                Binding::Signature(_) | Binding::Fixity(_) | Binding::Inlining(..) => {}
            }
        }
        bound
    }

    /// How polymorphic `x = ..` is without a signature.
    fn of_plain_variable(&self) -> Generalisation {
        if self.extensions.has(Extension::MonomorphismRestriction) {
            Generalisation::Restricted
        } else {
            Generalisation::Free
        }
    }

    /// The binder of a name's first definition. A repeated one gets a binder that nothing uses.
    pub(super) fn claim(&mut self, name: Name, defined: &mut Defined) -> Binder {
        let first = defined.remove(&name.text);
        first.unwrap_or_else(|| self.world.binders.fresh(name))
    }

    /// Notes a signature or a pragma. Other bindings are passed over.
    pub(super) fn annotate<'s>(
        &mut self,
        binding: &'s Binding,
        defined: &Defined,
        annotations: &mut Annotations<'s>,
    ) {
        match binding {
            Binding::Signature(signature) => self.note_signature(signature, defined, annotations),
            Binding::Inlining(name, inlining) => {
                self.check_is_defined(*name, "a pragma", defined);
                let inlining = match inlining {
                    syntax::Inlining::Inline => Inlining::Hinted,
                    syntax::Inlining::NoInline => Inlining::Never,
                };
                annotations.inlining.insert(name.text, inlining);
            }
            _ => {}
        }
    }

    pub(super) fn note_signature<'s>(
        &mut self,
        signature: &'s syntax::Signature,
        defined: &Defined,
        annotations: &mut Annotations<'s>,
    ) {
        for &name in &signature.names {
            self.check_is_defined(name, "a signature", defined);
            match annotations.signatures.get(&name.text) {
                Some(&(first, _)) => self.error(repeated(name, first, "given a type")),
                None => {
                    let entry = (name.span, &signature.ty);
                    annotations.signatures.insert(name.text, entry);
                }
            }
        }
    }

    fn check_is_defined(&mut self, name: Name, what: &str, defined: &Defined) {
        if defined.contains_key(&name.text) || self.world.report.is_full() {
            return;
        }
        // Its uses would be reported as unknown, which is the same mistake.
        self.world.excuse(self.scope, name);
        let title = format!("`{name}` has {what} but no definition");
        let error = Diagnostic::error(title, name.span)
            .hint(format!("define `{name}` in the same block, or remove this"));
        self.error(error.suggest(&name.text, defined.keys().map(|it| &**it)));
    }

    pub(super) fn definition(
        &mut self,
        binder: Binder,
        function: &syntax::Function,
        annotations: &Annotations,
    ) -> Definition {
        let mark = self.mark();
        let written = annotations.signatures.get(&binder.name.text);
        let signature = written.map(|(_, ty)| self.signature_over_body(ty));
        let (parameters, body) = self.function(function);
        self.restore(mark);
        Definition {
            signature,
            inlining: inlining_of(binder, annotations),
            ..nodes::definition(binder, parameters, body)
        }
    }

    fn pattern_binding(
        &mut self,
        pattern: &syntax::Pattern,
        body: &syntax::Body,
        annotations: &Annotations,
        defined: &mut Defined,
        bound: &mut Bound,
    ) {
        let value = self.right_hand_side(body, &self.quotation(pattern.span));
        if let PatternKind::Strict(inner) = &pattern.kind
            && let PatternKind::Variable(name) = inner.kind
        {
            let definition = self.pattern_bound(name, value, annotations, defined);
            bound.forced.push(definition.binder);
            bound.definitions.push(definition);
            return;
        }
        let is_strict = matches!(pattern.kind, PatternKind::Strict(_));
        let mut row = Row {
            is_binding: true,
            ..Row::default()
        };
        let pattern = self.scoped(|this| this.pattern(pattern, &mut row));
        let variables: Vec<Binder> = row.variables.into_values().collect();
        let selections = self.selections(pattern, &variables, value, is_strict);
        if is_strict {
            bound.forced.push(selections.whole.binder);
        }
        bound.definitions.push(selections.whole);
        for (variable, value) in variables.into_iter().zip(selections.values) {
            let definition = self.pattern_bound(variable.name, value, annotations, defined);
            bound.definitions.push(definition);
        }
    }

    /// The definition of one variable of a pattern binding.
    fn pattern_bound(
        &mut self,
        name: Name,
        value: Expr,
        annotations: &Annotations,
        defined: &mut Defined,
    ) -> Definition {
        let binder = self.claim(name, defined);
        let written = annotations.signatures.get(&name.text);
        Definition {
            signature: written.map(|(_, ty)| self.signature(ty)),
            generalisation: Generalisation::Restricted,
            inlining: inlining_of(binder, annotations),
            ..nodes::definition(binder, Vec::new(), value)
        }
    }
}

fn inlining_of(binder: Binder, annotations: &Annotations) -> Inlining {
    let inlining = annotations.inlining.get(&binder.name.text);
    inlining.copied().unwrap_or_default()
}
