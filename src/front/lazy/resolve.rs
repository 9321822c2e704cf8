//! The scopes of variables, worked out in place on a module's syntax tree.
//!
//! Afterwards each variable knows its binder, and each local definition whether it uses a local
//! name from outside itself. The scope of type variables depends on that, so this comes before
//! [`desugar`](super::desugar), which resolves every other name.

use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::syntax::{
    Definition, Expr, ExprKind, Module, Pattern, PatternKind, foreign_keyword, repeated,
};
use crate::front::diagnostic::Report;
use crate::front::functional::tree::{Binder, BinderId, Name, Symbol};

pub fn module(module: &mut Module, scope: &mut Scope, report: &mut Report) {
    for Definition { binder, .. } in &module.definitions {
        scope
            .own
            .values
            .insert(binder.name.text, (binder.id, binder.name.span));
    }
    let mut resolver = Resolver {
        scope,
        report,
        visible: FxHashMap::default(),
        locals: Vec::new(),
        open_lets: Vec::new(),
        oldest_use: usize::MAX,
        misread: false,
    };
    for definition in &mut module.definitions {
        resolver.misread = false;
        resolver.clause(&definition.parameters, &mut definition.body);
        if resolver.misread {
            definition.body.kind = ExprKind::Error;
        }
    }
}

/// A local name in scope.
struct Local {
    binder: Binder,
    /// For a definition whose `let` is still being resolved, the index of that `let`.
    open_let: Option<usize>,
}

/// A `let` whose right-hand sides are being resolved.
struct OpenLet {
    /// The age of the definition that is being resolved.
    current: usize,
    /// Whether that definition has used another of this `let`.
    uses_sibling: bool,
}

struct Resolver<'a> {
    scope: &'a Scope,
    report: &'a mut Report,
    /// The local names in scope, oldest first. A name's index here is its *age*.
    locals: Vec<Local>,
    /// For each local name, the ages of its meanings, with the innermost last.
    visible: FxHashMap<Symbol, Vec<usize>>,
    open_lets: Vec<OpenLet>,
    /// The least age among the names that the current definition uses.
    oldest_use: usize,
    /// Whether the current top-level definition is written in another language's syntax, and so was
    /// parsed wrongly.
    misread: bool,
}

impl Resolver<'_> {
    fn bind(&mut self, binder: Binder, open_let: Option<usize>) {
        let ages = self.visible.entry(binder.name.text).or_default();
        ages.push(self.locals.len());
        self.locals.push(Local { binder, open_let });
    }

    fn age_of(&self, name: Symbol) -> Option<usize> {
        self.visible.get(&name)?.last().copied()
    }

    /// Runs `inner`, then forgets the names that it bound.
    fn scoped(&mut self, inner: impl FnOnce(&mut Self)) {
        let mark = self.locals.len();
        inner(self);
        for local in self.locals.drain(mark..) {
            if let Some(ages) = self.visible.get_mut(&local.binder.name.text) {
                ages.pop();
            }
        }
    }

    /// Resolves the definitions of a `let`, and leaves them in scope.
    fn definitions(&mut self, definitions: &mut [Definition]) {
        let first = self.locals.len();
        let this_let = self.open_lets.len();
        for definition in definitions.iter() {
            self.bind(definition.binder, Some(this_let));
        }
        for (current, definition) in (first..).zip(definitions) {
            self.open_lets.push(OpenLet {
                current,
                uses_sibling: false,
            });
            let oldest_outside = std::mem::replace(&mut self.oldest_use, usize::MAX);
            self.clause(&definition.parameters, &mut definition.body);
            let uses_sibling = self.open_lets.remove(this_let).uses_sibling;
            definition.captures = uses_sibling || self.oldest_use < first;
            self.oldest_use = self.oldest_use.min(oldest_outside);
        }
        for local in &mut self.locals[first..] {
            local.open_let = None;
        }
    }

    fn clause(&mut self, patterns: &[Pattern], body: &mut Expr) {
        self.scoped(|resolver| {
            resolver.patterns(patterns, resolver.locals.len());
            resolver.expr(body);
        });
    }

    /// Binds the variables of `patterns`, which must differ from all of age `first` or more.
    fn patterns(&mut self, patterns: &[Pattern], first: usize) {
        for pattern in patterns {
            if let PatternKind::Variable(binder) = pattern.kind {
                if let Some(age) = self.age_of(binder.name.text)
                    && age >= first
                {
                    let error = repeated(binder.name, self.locals[age].binder.name.span, "bound");
                    let hint =
                        "give the two different names, and compare them with `==` if need be";
                    self.report.add(error.hint(hint));
                }
                self.bind(binder, None);
            }
            self.patterns(pattern.children(), first);
        }
    }

    fn variable(&mut self, name: Name) -> Option<BinderId> {
        let Some(age) = self.age_of(name.text) else {
            return self.top_level(name);
        };
        self.oldest_use = self.oldest_use.min(age);
        let local = &self.locals[age];
        if let Some(index) = local.open_let {
            let open_let = &mut self.open_lets[index];
            open_let.uses_sibling |= age != open_let.current;
        }
        Some(local.binder.id)
    }

    fn top_level(&mut self, name: Name) -> Option<BinderId> {
        if self.misread {
            return None;
        }
        let locals = self.locals.iter().map(|local| &*local.binder.name.text);
        let found = self.scope.value(name, locals, self.report);
        self.misread = found.is_none() && foreign_keyword(&name.text, name.span).is_some();
        found
    }

    fn exprs(&mut self, exprs: &mut [Expr]) {
        for expr in exprs {
            self.expr(expr);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Error
            | ExprKind::Primitive
            | ExprKind::Literal(_)
            | ExprKind::Constructor(_)
            | ExprKind::Operator(_) => {}
            ExprKind::Variable(name, binder) => *binder = self.variable(*name),
            ExprKind::Apply(function, arguments) => {
                self.expr(function);
                self.exprs(arguments);
            }
            ExprKind::Tuple(parts) | ExprKind::List(parts) => self.exprs(parts),
            ExprKind::Annotated(value, _) => self.expr(value),
            ExprKind::Case(scrutinee, arms) => {
                self.expr(scrutinee);
                for arm in arms {
                    self.clause(std::slice::from_ref(&arm.pattern), &mut arm.body);
                }
            }
            ExprKind::Let(definitions, body) => self.scoped(|resolver| {
                resolver.definitions(definitions);
                resolver.expr(body);
            }),
            ExprKind::Lambda(parameters, body) => self.clause(parameters, body),
            ExprKind::Do(statements, last) => self.scoped(|resolver| {
                for statement in statements {
                    resolver.expr(&mut statement.action);
                    resolver.patterns(statement.pattern.as_slice(), resolver.locals.len());
                }
                resolver.expr(last);
            }),
        }
    }
}
