//! Desugaring: a module's syntax and scope in, the core's resolved tree out.
//!
//! One walk resolves each name, groups operators by their fixities, and replaces what the core has
//! no form for. Generated code calls the library's core directly, so it means the same whatever
//! the module imports or shadows. What makes no sense is reported and becomes an `Error` node.

mod bindings;
mod classes;
mod clauses;
mod declarations;
mod deriving;
mod expressions;
mod fixity;
mod literals;
pub mod nodes;
mod operators;
mod patterns;
mod records;
mod selections;
mod statements;
mod types;

pub use deriving::Desugared;

use super::World;
use super::names::entities::{EntityId, Fixity, Meaning, Namespace, Table};
use super::names::scope::Scope;
use super::syntax::extensions::Extensions;
use super::syntax::tree::Path;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::CONS;
use crate::front::functional::tree::{
    Binder, BinderId, Expr, ExprKind, Name, Pattern, PatternKind, Symbol,
};
use crate::front::source::{Sources, Span};
use crate::front::types::Kind;
use crate::ir::{self, ScopedMap};

/// A variable that a pattern, a `let` or a `where` binds.
#[derive(Clone, Copy)]
struct Local {
    id: BinderId,
    fixity: Fixity,
}

/// A point to which the local scopes can go back.
#[derive(Clone, Copy)]
struct Mark {
    locals: ir::Mark,
    type_variables: ir::Mark,
    is_lenient: bool,
}

pub struct Desugarer<'a> {
    scope: &'a Scope,
    core: &'a Table,
    extensions: Extensions,
    sources: &'a Sources,
    world: &'a mut World,
    locals: ScopedMap<Symbol, Local>,
    type_variables: ScopedMap<Symbol, BinderId>,
    /// The kinds that are written on the binders of type variables.
    kinds: Vec<(BinderId, Kind)>,
    /// How many errors have been reported or met again.
    faults: usize,
    /// Whether the module's types, classes and instance heads have been free of faults.
    is_sound: bool,
    /// Whether a wrong pattern in scope may have been meant to bind variables that we cannot list.
    is_lenient: bool,
}

impl<'a> Desugarer<'a> {
    pub(super) fn new(
        scope: &'a Scope,
        core: &'a Table,
        extensions: Extensions,
        sources: &'a Sources,
        world: &'a mut World,
    ) -> Desugarer<'a> {
        Desugarer {
            scope,
            core,
            extensions,
            sources,
            world,
            locals: ScopedMap::default(),
            type_variables: ScopedMap::default(),
            kinds: Vec::new(),
            faults: 0,
            is_sound: true,
            is_lenient: false,
        }
    }

    fn error(&mut self, error: Diagnostic) {
        self.faults += 1;
        self.world.report.add(error);
    }

    /// Runs `work` on a part of the module that the types of all else depend on.
    fn essential<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let faults = self.faults;
        let result = work(self);
        self.is_sound &= self.faults == faults;
        result
    }

    fn mark(&self) -> Mark {
        Mark {
            locals: self.locals.mark(),
            type_variables: self.type_variables.mark(),
            is_lenient: self.is_lenient,
        }
    }

    fn restore(&mut self, mark: Mark) {
        self.locals.restore(mark.locals);
        self.type_variables.restore(mark.type_variables);
        self.is_lenient = mark.is_lenient;
    }

    /// Runs `work`, and then forgets the variables and type variables that it bound.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        let result = work(self);
        self.restore(mark);
        result
    }

    /// A variable of generated code. No name leads to it.
    pub fn fresh(&mut self, text: &str, span: Span) -> Binder {
        let text = Symbol::from(text);
        self.world.binders.fresh(Name { text, span })
    }

    /// Brings a new local variable into scope.
    fn bind(&mut self, name: Name) -> Binder {
        let binder = self.world.binders.fresh(name);
        let local = Local {
            id: binder.id,
            fixity: Fixity::DEFAULT,
        };
        self.locals.insert(name.text, local);
        binder
    }

    fn local(&self, path: Path) -> Option<Local> {
        match path.qualifier {
            None => self.locals.get(&path.text).copied(),
            Some(_) => None,
        }
    }

    /// The top-level entity that `path` means.
    fn find(&mut self, namespace: Namespace, path: Path) -> Option<EntityId> {
        if self.is_lenient && self.scope.candidates(namespace, path).is_empty() {
            self.faults += 1;
            return None;
        }
        let locals = || match (namespace, path.qualifier) {
            (Namespace::Value, None) => self.locals.keys().copied().collect(),
            _ => Vec::new(),
        };
        let found = self
            .world
            .find_or_suggest(self.scope, namespace, path, locals);
        if found.is_none() {
            self.faults += 1;
        }
        found
    }

    /// A use of a variable or a data constructor.
    pub fn variable(&mut self, path: Path) -> Expr {
        let span = path.span;
        if let Some(local) = self.local(path) {
            return nodes::expr(ExprKind::Variable(local.id), span);
        }
        if is_cons(path) {
            return nodes::expr(ExprKind::Constructor(CONS), span);
        }
        match self.find(Namespace::Value, path) {
            Some(entity) => self.use_of(entity, span),
            None => nodes::expr(ExprKind::Error, span),
        }
    }

    fn use_of(&mut self, entity: EntityId, span: Span) -> Expr {
        let kind = match self.world.entities[entity].meaning {
            Meaning::Variable(id) => ExprKind::Variable(id),
            Meaning::Primitive(primitive) => ExprKind::Primitive(primitive),
            Meaning::Variant(variant) => ExprKind::Constructor(variant),
            Meaning::Field {
                selector: Some(id), ..
            } => ExprKind::Variable(id),
            Meaning::Field { selector: None, .. } => {
                let name = self.world.entities[entity].name;
                let title = format!("the field `{name}` cannot be used as a function");
                let error = Diagnostic::error(title, span).also(
                    name.span,
                    "its type is hidden by the constructor's `forall`",
                );
                self.error(error.hint("match on the constructor instead"));
                ExprKind::Error
            }
            Meaning::Synonym { builder, .. } => return self.use_of(builder, span),
            Meaning::Boxing(ty) => {
                let value = self.fresh("value", span);
                let parameter = nodes::of_type(nodes::binding(value), nodes::builtin(ty, span));
                ExprKind::Lambda(vec![parameter], Box::new(nodes::variable(value)))
            }
            Meaning::Data(_) | Meaning::Alias(_) | Meaning::Class(_) => {
                unreachable!("a type is not in the namespace of values")
            }
        };
        nodes::expr(kind, span)
    }

    /// An entity of the library's core, which generated code at `span` needs.
    fn in_core(&mut self, namespace: Namespace, name: &str, span: Span) -> Option<EntityId> {
        let entity = self.core.get(&(namespace, Symbol::from(name))).copied();
        if entity.is_none() {
            let title = format!("the library lacks `{name}`, which this needs");
            self.error(Diagnostic::error(title, span));
        }
        entity
    }

    /// A call of a function of the library's core.
    pub fn call(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Expr {
        let function = match self.in_core(Namespace::Value, name, span) {
            Some(entity) => self.use_of(entity, span),
            None => nodes::expr(ExprKind::Error, span),
        };
        nodes::apply(function, arguments, span)
    }

    /// Whether `expr` is the variable that the library's core calls `name`.
    fn is_core_variable(&self, expr: &Expr, name: &str) -> bool {
        let ExprKind::Variable(used) = expr.kind else {
            return false;
        };
        let entity = self.core.get(&(Namespace::Value, Symbol::from(name)));
        let meaning = entity.map(|&entity| self.world.entities[entity].meaning);
        matches!(meaning, Some(Meaning::Variable(id)) if id == used)
    }

    /// Whether a match on `pattern` can only succeed or not return, as far as its form shows.
    fn is_irrefutable(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Error(_) | PatternKind::Wildcard | PatternKind::Variable(_) => true,
            PatternKind::Literal(_) | PatternKind::Number { .. } | PatternKind::List(_) => false,
            PatternKind::Strict(inner)
            | PatternKind::As(_, inner)
            | PatternKind::View(_, inner)
            | PatternKind::Annotated(inner, ..) => self.is_irrefutable(inner),
            PatternKind::Tuple(parts) => parts.iter().all(|part| self.is_irrefutable(part)),
            PatternKind::Constructor(variant, parts) => {
                self.world.entities.variants(variant.data).len() == 1
                    && parts.iter().all(|part| self.is_irrefutable(part))
            }
        }
    }
}

/// `:` is syntax. No module can hide it or declare another.
fn is_cons(path: Path) -> bool {
    path.qualifier.is_none() && &*path.text == ":"
}
