//! Local definitions.
//!
//! What a `let` must bind is not always known before its body is written: an overloaded definition
//! needs a version for each of its uses, and a polymorphic value a thunk for each of its types. So
//! such a group stays *open* while its scope is written, and collects what is asked of it. Then all
//! of that is put where the group stood.

use rustc_hash::FxHashMap;

use super::definitions::thunk_or_closure;
use super::versions::{Choice, Key, Use, Version};
use super::{Elaborator, Held, Local};
use crate::front::functional::tree::BinderId;
use crate::front::functional::typed::{Definition, Group};
use crate::front::graph::components;
use crate::ir::{self, Op, Position, Statement, TypeVar, Var};

#[derive(Default)]
pub struct Lets<'a> {
    /// Outermost first.
    open: Vec<OpenGroup<'a>>,
    /// The position there of the group of each of their definitions.
    group_of: FxHashMap<BinderId, usize>,
}

impl<'a> Lets<'a> {
    /// The group of a local definition, if that is still open.
    pub fn group_of(&mut self, definition: &Definition) -> Option<&mut OpenGroup<'a>> {
        let index = *self.group_of.get(&definition.binder.id)?;
        Some(&mut self.open[index])
    }
}

pub struct OpenGroup<'a> {
    group: &'a Group,
    position: Position,
    /// Made as the group was opened. Variables are ordered by age, so this tells those that are in
    /// scope at the group from those that are bound inside its scope.
    newest: TypeVar,
    versions: FxHashMap<Key, Var>,
    unwritten: Vec<(Var, Version<'a>)>,
    /// The thunk for each polymorphic value at each list of types.
    pub instances: FxHashMap<(Var, Vec<ir::Type>), Var>,
    pub bindings: Vec<(Var, Op)>,
}

impl OpenGroup<'_> {
    /// Whether a type in the group's scope could also be written where the group stands.
    pub fn can_mention(&self, ty: ir::Type) -> bool {
        let mut can = true;
        ty.each_variable(&mut |variable| can &= variable < self.newest);
        can
    }
}

impl<'a> Elaborator<'a> {
    /// Writes the groups of a `let`, and in their scope what `write` writes.
    pub fn with_groups<T>(&mut self, groups: &'a [Group], write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.lets.open.len();
        for group in groups {
            self.group(group);
        }
        let result = write(self);
        while self.lets.open.len() > outer {
            self.close_group();
        }
        result
    }

    /// Brings a group into scope. It is left open if its scope can ask for more.
    fn group(&mut self, group: &'a Group) {
        if let [definition] = &group.definitions[..]
            && !group.recursive
            && definition.parameters.is_empty()
            && definition.type_parameters.is_empty()
            && definition.givens.is_empty()
        {
            let value = self.hold_source(&definition.body, &definition.binder.name.text);
            self.locals
                .insert(definition.binder.id, Local::Value(value));
            return;
        }
        let index = self.lets.open.len();
        self.lets.open.push(OpenGroup {
            group,
            position: self.builder.position(),
            newest: TypeVar::new("newest"),
            versions: FxHashMap::default(),
            unwritten: Vec::new(),
            instances: FxHashMap::default(),
            bindings: Vec::new(),
        });
        // In a recursive group any right-hand side may use any of these, so all are declared first.
        let mut declared = Vec::with_capacity(group.definitions.len());
        for definition in &group.definitions {
            self.lets.group_of.insert(definition.binder.id, index);
            let local = if definition.givens.is_empty() {
                let (var, version) = self.declare(definition, &Key::general(definition));
                let local = if version.is_constant() {
                    Local::Value(Held::Lazy(var.into()))
                } else {
                    Local::Function(var, definition)
                };
                declared.push((var, version));
                local
            } else {
                Local::Overloaded(definition)
            };
            self.locals.insert(definition.binder.id, local);
        }
        if let Some(knot) = self.local_knot(group) {
            self.lets.open[index].bindings.push(knot);
        }
        for (var, version) in declared {
            self.write_local(index, var, version);
        }
        let mut definitions = group.definitions.iter();
        if !definitions.any(|it| !it.givens.is_empty() || self.is_worth_sharing(it)) {
            let bindings = self.pop_group().bindings;
            if group.recursive {
                self.builder.push(Statement::Rec(bindings));
            } else {
                for (var, op) in bindings {
                    self.builder.push(Statement::Let(var, op));
                }
            }
        }
    }

    fn declare(&mut self, definition: &'a Definition, key: &Key) -> (Var, Version<'a>) {
        let version = self.version(definition, key);
        let entered = self.enter_use(&version.meaning);
        let ty = self.local_type(definition, &version.variables, &version.passed);
        self.leave(entered);
        (Var::new(self.origin_of(definition.binder), ty), version)
    }

    fn write_local(&mut self, group: usize, var: Var, version: Version<'a>) {
        let op = thunk_or_closure(self.function(version));
        self.lets.open[group].bindings.push((var, op));
    }

    /// The thunk or closure that serves a use of an overloaded local definition.
    pub fn local_version(&mut self, used: Use<'a>) -> (Var, Choice) {
        let definition = used.definition;
        let index = self.lets.group_of[&definition.binder.id];
        let newest = self.lets.open[index].newest;
        let exists = |this: &Self, key: &Key| this.lets.open[index].versions.contains_key(key);
        let choice = self.choose(used, |variable| variable < newest, exists);
        if let Some(&var) = self.lets.open[index].versions.get(&choice.key) {
            return (var, choice);
        }
        let (var, version) = self.declare(definition, &choice.key);
        let group = &mut self.lets.open[index];
        group.versions.insert(choice.key.clone(), var);
        group.unwritten.push((var, version));
        (var, choice)
    }

    fn close_group(&mut self) {
        let index = self.lets.open.len() - 1;
        // Writing one version may ask for more.
        while let Some((var, version)) = self.lets.open[index].unwritten.pop() {
            self.write_local(index, var, version);
        }
        let closed = self.pop_group();
        let statements = in_dependency_order(closed.bindings);
        self.builder.insert(closed.position, statements);
    }

    fn pop_group(&mut self) -> OpenGroup<'a> {
        let closed = self.lets.open.pop().expect("a group is open");
        for definition in &closed.group.definitions {
            self.lets.group_of.remove(&definition.binder.id);
        }
        closed
    }
}

/// Statements for thunks and closures that may use one another. Only those that are in fact
/// recursive share a statement.
pub fn in_dependency_order(bindings: Vec<(Var, Op)>) -> Vec<Statement> {
    let mut positions = FxHashMap::default();
    for (position, (var, _)) in bindings.iter().enumerate() {
        positions.insert(*var, position);
    }
    let mut uses = Vec::new();
    let mut uses_itself = vec![false; bindings.len()];
    for (user, (_, op)) in bindings.iter().enumerate() {
        let body = op.block().expect("it is a thunk or a closure");
        body.each_atom(&mut |atom| {
            if let Some(&used) = atom.as_var().and_then(|var| positions.get(&var)) {
                uses.push((user, used));
                uses_itself[user] |= user == used;
            }
        });
    }
    let mut bindings: Vec<Option<(Var, Op)>> = bindings.into_iter().map(Some).collect();
    let mut statements = Vec::new();
    for members in components(bindings.len(), uses) {
        let taken = members.iter().filter_map(|&member| bindings[member].take());
        if members.len() > 1 || uses_itself[members[0]] {
            statements.push(Statement::Rec(taken.collect()));
        } else {
            statements.extend(taken.map(|(var, op)| Statement::Let(var, op)));
        }
    }
    statements
}
