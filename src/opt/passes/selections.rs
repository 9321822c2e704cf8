//! Keeps a closure that needs one half of a lazy pair from holding the other half alive.
//!
//! ```text
//! let total = delay Int {               let second = delay List { force p; take its second field }
//!   let list = @snd(p)           =>     let total = delay Int {
//!   return @sum(list)                     let list = force second
//! }                                       return @sum(list)
//!                                       }
//! ```
//!
//! On the left, `total` holds `p`, and so every cell of the first half that anyone goes on to read.
//! On the right it holds a selector thunk, which the collector replaces by the field as soon as `p`
//! is evaluated. That is a promise about space, so the pass runs at every `-O` level. It costs a
//! thunk, and therefore acts only where a field that the closure does not need may be of unbounded
//! size. An action that needs both halves gets a selector for each, since its later steps need
//! only some.
//!
//! **Why it is sound.** The selector is forced just where the closure forced the product and then
//! the field, and it does those two things. It keeps nothing alive that the product did not.

use crate::ir::layout::Layouts;
use crate::ir::{
    Arm, Atom, Block, Callee, Effect, End, Global, Lambda, Op, Statement, Type, TypeKind, Uses,
    Var, data_of,
};
use crate::opt::analyses::selectors::Selection;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::collections::BTreeSet;

pub fn run(work: &mut Workspace, _: &mut Context) {
    let mut selectors = Selectors::default();
    for (global, function) in &work.program().functions {
        if let Some(index) = selected_field(&function.lambda) {
            selectors.insert(*global, index);
        }
    }
    for global in work.changed() {
        let thunks = plan(work.lambda(global), &selectors, work.layouts());
        if !thunks.is_empty() {
            work.edit_body(global, |body, work| {
                let mut mover = Mover {
                    selectors: &selectors,
                    layouts: work.layouts(),
                    thunks,
                    in_scope: FxHashMap::default(),
                };
                mover.block(body);
                true
            });
        }
    }
}

/// The functions that only select, as `fst` does, each with the number of its field.
type Selectors = FxHashMap<Global, usize>;

fn selected_field(lambda: &Lambda) -> Option<usize> {
    let selection = Selection::whole(&lambda.body)?;
    (lambda.params == [selection.lazy]).then_some(selection.index)
}

/// The lazy product and the field, if the operation calls a selector.
fn selecting_call(op: &Op, selectors: &Selectors) -> Option<(Var, usize)> {
    let Op::Call(Callee::Global(callee), _, args) = op else {
        return None;
    };
    let index = *selectors.get(callee)?;
    Some((args[0].as_var()?, index))
}

/// For each closure, the selector thunks to build in front of it: a lazy product, and a field.
type Plan = FxHashMap<Var, Vec<(Var, usize)>>;

/// What one closure does with a lazy product from just outside it.
#[derive(Default)]
struct Capture {
    selected: BTreeSet<usize>,
    selections: u32,
    uses: u32,
}

fn plan(lambda: &Lambda, selectors: &Selectors, layouts: &Layouts) -> Plan {
    let mut survey = Survey {
        selectors,
        uses: lambda.body.uses(),
        closures: Vec::new(),
        depths: FxHashMap::default(),
        thunks: FxHashSet::default(),
        actions: FxHashSet::default(),
        captures: IndexMap::default(),
    };
    survey.block(&lambda.body);

    let mut plan = Plan::default();
    for ((closure, lazy), capture) in survey.captures {
        if capture.selections < capture.uses {
            continue;
        }
        // Nobody else can start on a thunk that only this closure knows.
        let is_private = survey.thunks.contains(&lazy) && survey.uses.of(lazy) == capture.uses;
        let is_at_risk = if survey.actions.contains(&closure) && capture.selected.len() > 1 {
            // While it reads one field, an action may have another step to come.
            let mut fields = capture.selected.iter();
            fields.any(|index| could_leak(layouts, lazy, &BTreeSet::from([*index])))
        } else {
            !is_private && could_leak(layouts, lazy, &capture.selected)
        };
        if is_at_risk {
            let thunks = capture.selected.iter().map(|index| (lazy, *index));
            plan.entry(closure).or_default().extend(thunks);
        }
    }
    plan
}

/// Whether `lazy` holds a product with a field that is not `selected` and may be of any size.
fn could_leak(layouts: &Layouts, lazy: Var, selected: &BTreeSet<usize>) -> bool {
    let product = lazy.ty.forced().expect("a selection starts by forcing");
    if data_of(&layouts.datas, product).is_some_and(|data| data.constructors.len() != 1) {
        return false;
    }
    let mut seen = FxHashSet::default();
    let mut fields = layouts.fields(product, 0).into_iter().enumerate();
    fields.any(|(index, ty)| !selected.contains(&index) && is_unbounded(layouts, ty, &mut seen))
}

/// Whether the type may hold recursive data, which can grow for as long as it is read.
fn is_unbounded(layouts: &Layouts, ty: Type, seen: &mut FxHashSet<Type>) -> bool {
    if !seen.insert(ty) {
        return false;
    }
    let parts: Vec<Type> = match ty.kind() {
        TypeKind::Variable(_) | TypeKind::Apply(..) => return true,
        TypeKind::Data(id, _) if layouts.is_recursive(*id) => return true,
        TypeKind::Data(id, _) => {
            let constructors = 0..layouts.datas[id.0 as usize].constructors.len() as u32;
            constructors
                .flat_map(|index| layouts.fields(ty, index))
                .collect()
        }
        TypeKind::Function(_) => return false,
        kind => kind.children().collect(),
    };
    parts
        .into_iter()
        .any(|part| is_unbounded(layouts, part, seen))
}

/// Finds what each closure does with the lazy values that are bound just outside it.
struct Survey<'a> {
    selectors: &'a Selectors,
    uses: Uses,
    /// The closures around this point, outermost first.
    closures: Vec<Var>,
    /// How many closures lie around the binder of each lazy variable. The function's parameters
    /// have none.
    depths: FxHashMap<Var, usize>,
    /// The variables that a plain `delay` binds.
    thunks: FxHashSet<Var>,
    /// The closures that have effects.
    actions: FxHashSet<Var>,
    /// By closure and lazy variable.
    captures: IndexMap<(Var, Var), Capture, FxBuildHasher>,
}

impl Survey<'_> {
    fn bind(&mut self, var: Var, depth: usize) {
        if var.ty.forced().is_some() {
            self.depths.insert(var, depth);
        }
    }

    /// The record of the outermost closure between here and the variable's binder.
    fn capture(&mut self, atom: Atom) -> Option<&mut Capture> {
        let lazy = atom.as_var().filter(|var| var.ty.forced().is_some())?;
        let closure = *self
            .closures
            .get(self.depths.get(&lazy).copied().unwrap_or(0))?;
        Some(self.captures.entry((closure, lazy)).or_default())
    }

    fn note_use(&mut self, atom: Atom) {
        if let Some(capture) = self.capture(atom) {
            capture.uses += 1;
        }
    }

    fn note_selection(&mut self, lazy: Var, index: usize) {
        if let Some(capture) = self.capture(lazy.into()) {
            capture.selections += 1;
            capture.selected.insert(index);
        }
    }

    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            // Nothing can be put between the members of a recursive group, so they are out of reach
            // while the group is read.
            for (var, _) in statement.bindings() {
                self.bind(*var, usize::MAX);
            }
            for (var, op) in statement.bindings() {
                self.op(*var, op);
            }
            for (var, _) in statement.bindings() {
                self.bind(*var, self.closures.len());
            }
            if let Statement::Let(var, Op::Delay(_)) = statement {
                self.thunks.insert(*var);
            }
        }
        if let Some(selection) = Selection::ending(block)
            && selection.reads_nothing_else(&self.uses)
        {
            self.note_selection(selection.lazy, selection.index);
        }
        for atom in block.end.atoms() {
            self.note_use(*atom);
        }
        for var in block.end.binders() {
            self.bind(var, self.closures.len());
        }
        for inner in block.end.blocks() {
            self.block(inner);
        }
    }

    fn op(&mut self, var: Var, op: &Op) {
        for atom in op.atoms() {
            self.note_use(*atom);
        }
        if let Some((lazy, index)) = selecting_call(op, self.selectors) {
            self.note_selection(lazy, index);
        }
        let Some(body) = op.block() else { return };
        // A selector thunk is no danger in itself, but it may lie inside a closure that is.
        if let (Op::Delay(_), Some(selection)) = (op, Selection::whole(body)) {
            self.note_use(selection.lazy.into());
            self.note_selection(selection.lazy, selection.index);
            return;
        }
        self.closures.push(var);
        if let Op::Lambda(lambda) = op {
            if lambda.effect == Effect::Effectful {
                self.actions.insert(var);
            }
            for param in &lambda.params {
                self.bind(*param, self.closures.len());
            }
        }
        self.block(body);
        self.closures.pop();
    }
}

/// Carries out a plan.
struct Mover<'a> {
    selectors: &'a Selectors,
    layouts: &'a Layouts,
    thunks: Plan,
    /// The selector thunks of the closures around this point, by lazy product and field.
    in_scope: FxHashMap<(Var, usize), Var>,
}

impl Mover<'_> {
    fn block(&mut self, block: &mut Block) {
        self.replace_ending(block);
        for mut statement in std::mem::take(&mut block.statements) {
            for (var, op) in statement.bindings_mut() {
                self.op(*var, op, &mut block.statements);
            }
            block.statements.push(statement);
        }
        for inner in block.end.blocks_mut() {
            self.block(inner);
        }
    }

    /// Writes the selector thunks of a closure to `before`.
    fn op(&mut self, var: Var, op: &mut Op, before: &mut Vec<Statement>) {
        if let Some(selection) = selecting_call(op, self.selectors)
            && let Some(thunk) = self.in_scope.get(&selection)
        {
            *op = Op::Force((*thunk).into());
        }
        let Some(body) = op.block_mut() else { return };
        let selections = self.thunks.remove(&var).unwrap_or_default();
        for (lazy, index) in &selections {
            let (thunk, selector) = self.selector(*lazy, *index);
            before.push(Statement::Let(thunk, selector));
            self.in_scope.insert((*lazy, *index), thunk);
        }
        self.block(body);
        for selection in &selections {
            self.in_scope.remove(selection);
        }
    }

    /// Has a block that ends in a selection go straight on, with the selector thunk for the field.
    fn replace_ending(&self, block: &mut Block) {
        while let Some(selection) = Selection::ending(block)
            && let Some(thunk) = self.in_scope.get(&(selection.lazy, selection.index))
        {
            let mut rest = selection.rest.clone();
            for (_, force) in rest.statements[0].bindings_mut() {
                *force = Op::Force((*thunk).into());
            }
            block.statements.pop();
            block.continue_with(rest);
        }
    }

    fn selector(&self, lazy: Var, index: usize) -> (Var, Op) {
        let product = lazy.fresh(lazy.ty.forced().expect("a selection starts by forcing"));
        let field_types = self.layouts.fields(product.ty, 0).into_iter();
        let fields: Vec<Var> = field_types.map(|ty| lazy.fresh(ty)).collect();
        let field = fields[index];
        let value = field.fresh(field.ty.forced().expect("the field is lazy"));
        let arm = Arm {
            key: 0,
            fields,
            body: Block::giving(value, Op::Force(field.into())),
        };
        let body = Block {
            statements: vec![Statement::Let(product, Op::Force(lazy.into()))],
            end: End::case(product.into(), vec![arm], None),
        };
        (field.fresh(field.ty), Op::Delay(Box::new(body)))
    }
}
