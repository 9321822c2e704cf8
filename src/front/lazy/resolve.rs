//! Name resolution and dependency analysis, in place on a module's syntax tree.
//!
//! Afterwards each variable knows its binder, and each set of definitions is split into its strongly connected
//! components, in an order in which they can be inferred. Types and constructors are looked up during inference.

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::Report;
use super::scope::Scope;
use super::syntax::*;

pub fn module(module: &mut Module, scope: &mut Scope, report: &mut Report) {
    let binders = module
        .bindings
        .definitions
        .iter()
        .map(|definition| definition.binder);
    scope.own.values = binders
        .map(|binder| (binder.name.text, (binder.id, binder.name.span)))
        .collect();
    let (visible, bound, frames) = Default::default();
    let mut resolver = Resolver {
        scope,
        report,
        visible,
        bound,
        frames,
        outermost_use: usize::MAX,
        misread: false,
    };
    resolver.bindings(&mut module.bindings);
}

/// A name in scope.
#[derive(Clone, Copy)]
struct Entry {
    binder: Binder,
    /// Its position in `Resolver::bound`.
    age: usize,
    /// For a definition, its frame and its index there.
    definition: Option<(usize, usize)>,
}

/// A set of definitions whose right-hand sides are being resolved.
struct Frame {
    size: usize,
    current: usize,
    uses: Vec<(usize, usize)>,
}

struct Resolver<'a> {
    scope: &'a Scope,
    report: &'a mut Report,
    /// For each name, its meanings, with the innermost last.
    visible: FxHashMap<Symbol, Vec<Entry>>,
    /// The names in scope, oldest first.
    bound: Vec<Symbol>,
    frames: Vec<Frame>,
    /// The age of the oldest local name that the current definition uses.
    outermost_use: usize,
    /// Whether the current top-level definition is written in another language's syntax, and so was parsed wrongly.
    misread: bool,
}

impl Resolver<'_> {
    fn bind(&mut self, binder: Binder, definition: Option<(usize, usize)>) {
        self.visible
            .entry(binder.name.text)
            .or_default()
            .push(Entry {
                binder,
                age: self.bound.len(),
                definition,
            });
        self.bound.push(binder.name.text);
    }

    fn entry(&self, name: Symbol) -> Option<Entry> {
        self.visible.get(&name)?.last().copied()
    }

    /// Runs `inner`, then forgets the names that it bound.
    fn scoped(&mut self, inner: impl FnOnce(&mut Self)) {
        let mark = self.bound.len();
        inner(self);
        for name in self.bound.drain(mark..) {
            self.visible.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// Resolves and groups the definitions, and leaves them in scope.
    fn bindings(&mut self, bindings: &mut Bindings) {
        let (frame, first) = (self.frames.len(), self.bound.len());
        for (index, definition) in bindings.definitions.iter().enumerate() {
            self.bind(definition.binder, Some((frame, index)));
        }
        self.frames.push(Frame {
            size: bindings.definitions.len(),
            current: 0,
            uses: Vec::new(),
        });
        for (index, definition) in bindings.definitions.iter_mut().enumerate() {
            self.frames[frame].current = index;
            let earlier = std::mem::replace(&mut self.outermost_use, usize::MAX);
            self.clause(&definition.parameters, &mut definition.body);
            let uses_sibling = self.frames[frame]
                .uses
                .iter()
                .rev()
                .take_while(|edge| edge.0 == index)
                .any(|edge| edge.1 != index);
            definition.captures = self.outermost_use < first || uses_sibling;
            self.outermost_use = self.outermost_use.min(earlier);
            if frame == 0 && std::mem::take(&mut self.misread) {
                definition.body.kind = ExprKind::Error;
            }
        }
        bindings.groups = groups(&bindings.definitions, &self.frames.remove(frame).uses);
        for definition in bindings.definitions.iter().filter(|_| frame > 0) {
            let entry = self
                .visible
                .get_mut(&definition.binder.name.text)
                .and_then(|entries| entries.last_mut());
            entry.into_iter().for_each(|entry| entry.definition = None);
        }
    }

    fn clause(&mut self, patterns: &[Pattern], body: &mut Expr) {
        self.scoped(|resolver| {
            resolver.patterns(patterns, resolver.bound.len());
            resolver.expr(body);
        });
    }

    /// Binds the variables of `patterns`, which must differ from all of age `first` or more.
    fn patterns(&mut self, patterns: &[Pattern], first: usize) {
        for pattern in patterns {
            if let PatternKind::Variable(binder) = pattern.kind {
                if let Some(earlier) = self
                    .entry(binder.name.text)
                    .filter(|earlier| earlier.age >= first)
                {
                    let error = repeated(binder.name, earlier.binder.name.span, "bound");
                    self.report.add(error.hint(
                        "give the two different names, and compare them with `==` if need be",
                    ));
                }
                self.bind(binder, None);
            }
            self.patterns(pattern.children(), first);
        }
    }

    fn variable(&mut self, name: Name) -> Option<BinderId> {
        let Some(entry) = self.entry(name.text) else {
            if self.misread {
                return None;
            }
            let found = self
                .scope
                .value(name, self.bound.iter().map(|name| &**name), self.report);
            self.misread = found.is_none() && foreign_keyword(&name.text, name.span).is_some();
            return found;
        };
        if let Some((frame, index)) = entry.definition {
            let frame = &mut self.frames[frame];
            frame.uses.push((frame.current, index));
        }
        if entry.age >= self.frames[0].size {
            self.outermost_use = self.outermost_use.min(entry.age);
        }
        Some(entry.binder.id)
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
                arguments
                    .iter_mut()
                    .for_each(|argument| self.expr(argument));
            }
            ExprKind::Tuple(parts) | ExprKind::List(parts) => {
                parts.iter_mut().for_each(|part| self.expr(part))
            }
            ExprKind::Annotated(value, _) => self.expr(value),
            ExprKind::Case(scrutinee, arms) => {
                self.expr(scrutinee);
                arms.iter_mut()
                    .for_each(|arm| self.clause(std::slice::from_ref(&arm.pattern), &mut arm.body));
            }
            ExprKind::Let(bindings, body) => self.scoped(|resolver| {
                resolver.bindings(bindings);
                resolver.expr(body);
            }),
            ExprKind::Lambda(parameters, body) => self.clause(parameters, body),
            ExprKind::Do(statements, last) => self.scoped(|resolver| {
                for statement in statements {
                    resolver.expr(&mut statement.action);
                    resolver.patterns(statement.pattern.as_slice(), resolver.bound.len());
                }
                resolver.expr(last);
            }),
        }
    }
}

/// The strongly connected components of a graph on `0..size`. Each comes after all that it has edges to.
pub fn components(size: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(size, 0);
    (0..size).for_each(|_| _ = graph.add_node(()));
    edges.for_each(|(from, to)| _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ()));
    let sorted = |nodes: Vec<NodeIndex>| {
        let mut members: Vec<usize> = nodes.into_iter().map(NodeIndex::index).collect();
        members.sort_unstable();
        members
    };
    tarjan_scc(&graph).into_iter().map(sorted).collect()
}

fn groups(definitions: &[Definition], uses: &[(usize, usize)]) -> Vec<Group> {
    let mut groups = Vec::new();
    let mut group_of = vec![0; definitions.len()];
    for members in components(definitions.len(), uses.iter().copied()) {
        members
            .iter()
            .for_each(|&member| group_of[member] = groups.len());
        groups.push(Group {
            recursive: false,
            batches: Vec::new(),
        });
    }
    for &(from, to) in uses {
        groups[group_of[from]].recursive |= group_of[from] == group_of[to];
    }
    let inferred_uses = uses
        .iter()
        .copied()
        .filter(|&(_, to)| definitions[to].signature.is_none());
    for batch in components(definitions.len(), inferred_uses) {
        groups[group_of[batch[0]]].batches.push(batch);
    }
    groups
}
