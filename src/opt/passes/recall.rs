//! Shares among the turns of a recursion the costly work that is the same in each.
//!
//! ```text
//! fun @pairs(xs, n) {                  fun @pairs(xs, n) { return @turn(xs, n, Cell(Empty, Empty)) }
//!   let ys = @choices(n)               fun @turn(xs, n, cell) {
//!   ... @pairs(rest, n)         =>       let fresh = delay { @choices(n) }
//! }                                      let ys = force #recall(cell, fresh)
//!                                        ... @turn(rest, n, cell)
//!                                      }
//! ```
//!
//! `#recall` gives the thunk that an earlier turn left in the cell, or else leaves this one there.
//! To compute the list once before the loop would keep it alive, however long it grew. The collector
//! empties a cell when that happens, as it does for [remember](super::remember).
//!
//! **Why it is sound.** No code moves. The thunks of all turns are pure and are made of the same
//! values, so any of them may stand for another.

use crate::ir::layout::Form;
use crate::ir::{
    Atom, Block, Callee, Constructor, Data, End, Global, Inlining, Lambda, Op, Prim, Renamer,
    Statement, Symbol, Type, Var, atoms_of, is_mutable, types_of,
};
use crate::opt::analyses::cost::{
    costly_functions, has_costly_call, heavy_functions, must_run_again,
};
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashSet;

/// Of the function. Each block is searched once for each block around it.
const MAX_SIZE: usize = 1000;
/// Each cell is one more argument in every turn.
const MAX_CELLS: usize = 3;
/// The constructors of the type of cells.
const EMPTY: u32 = 0;
const CELL: u32 = 1;

/// Runs before fusion, which would repeat the work in each turn.
pub fn heavy_work(work: &mut Workspace, context: &mut Context) {
    share(work, context, work.affected(), &heavy_functions(work));
}

/// Runs after fusion.
pub fn any_work(work: &mut Workspace, context: &mut Context) {
    share(work, context, work.all(), &costly_functions(work));
}

fn share(
    work: &mut Workspace,
    context: &Context,
    functions: Vec<Global>,
    costly: &FxHashSet<Global>,
) {
    for global in functions {
        let (summary, lambda) = (work.summary(global), work.lambda(global));
        if !summary.mentions.contains(&global)
            || summary.size > MAX_SIZE
            || !context.rule.may_give_worker(lambda)
        {
            continue;
        }
        let mut finder = Finder {
            work,
            costly,
            function: global,
            unchanging: unchanging_parameters(global, lambda),
            found: Vec::new(),
        };
        if finder.unchanging.is_empty() {
            continue;
        }
        finder.block(&lambda.body, false);
        let mut shared = finder.found;
        let recalled = recalled_thunks(&lambda.body);
        shared.retain(|var| !recalled.contains(&Atom::Var(*var)));
        shared.truncate(MAX_CELLS.saturating_sub(recalled.len()));
        if !shared.is_empty() {
            let cell_type = cell_type(work);
            add_cells(work, global, &shared, cell_type);
        }
    }
}

/// The thunks that an earlier run has given cells.
fn recalled_thunks(body: &Block) -> Vec<Atom> {
    let mut thunks = Vec::new();
    body.each_op(&mut |_, op| {
        if let Op::Prim(Prim::Recall, args) = op {
            thunks.push(args[1]);
        }
    });
    thunks
}

/// The parameters that every recursive call passes on as they are. If some call changes the type
/// arguments, there are none.
fn unchanging_parameters(global: Global, lambda: &Lambda) -> FxHashSet<Var> {
    let mut unchanging: FxHashSet<Var> = lambda.params.iter().copied().collect();
    let own_types = types_of(&lambda.type_params);
    lambda.body.each_op(&mut |_, op| {
        let Op::Call(Callee::Global(callee), types, args) = op else {
            return;
        };
        if *callee != global {
            return;
        }
        for (param, arg) in lambda.params.iter().zip(args) {
            if *arg != Atom::Var(*param) || *types != own_types {
                unchanging.remove(param);
            }
        }
    });
    unchanging
}

/// Finds the bindings of one function that are worth sharing.
struct Finder<'a, 'w> {
    work: &'a Workspace<'w>,
    costly: &'a FxHashSet<Global>,
    function: Global,
    /// The variables that have the same value in every turn.
    unchanging: FxHashSet<Var>,
    found: Vec<Var>,
}

impl Finder<'_, '_> {
    /// `goes_on` says that code outside the block leads to another turn. Work that only the last
    /// turn does has nothing to gain.
    fn block(&mut self, block: &Block, goes_on: bool) {
        if matches!(block.end, End::Fail(_)) {
            return;
        }
        let recursions = block.bindings().filter(|(_, op)| self.recurs(op)).count();
        let mut branches = block.end.blocks().into_iter();
        let end_recurs = branches.any(|inner| self.recurs_in(inner));
        for statement in &block.statements {
            let Statement::Let(var, op) = statement else {
                continue;
            };
            let others = recursions - usize::from(self.recurs(op));
            let goes_on = goes_on || end_recurs || others > 0;
            if self.is_unchanging(*var, op) {
                self.unchanging.insert(*var);
                if goes_on && self.is_worth_sharing(*var, op) {
                    self.found.push(*var);
                }
            } else if let Op::Delay(body) = op {
                self.block(body, goes_on);
            }
        }

        let mut goes_on = goes_on || recursions > 0;
        match &block.end {
            End::Case(case) if self.has_one_value(case.scrutinee) => {
                self.unchanging.extend(block.end.binders());
            }
            End::Join(join) => {
                self.block(&join.entry, goes_on || self.recurs_in(&join.body));
                goes_on |= join.is_loop;
                return self.block(&join.body, goes_on);
            }
            _ => {}
        }
        for inner in block.end.blocks() {
            self.block(inner, goes_on);
        }
    }

    fn recurs(&self, op: &Op) -> bool {
        match op {
            Op::Call(Callee::Global(callee), ..) => *callee == self.function,
            _ => op.block().is_some_and(|body| self.recurs_in(body)),
        }
    }

    fn recurs_in(&self, block: &Block) -> bool {
        let mut found = false;
        block.each_global(&mut |global| found |= global == self.function);
        found
    }

    fn has_one_value(&self, atom: Atom) -> bool {
        let variable = atom.as_var();
        variable.is_none_or(|var| self.unchanging.contains(&var))
    }

    fn is_unchanging(&self, var: Var, op: &Op) -> bool {
        let program = self.work.program();
        let gives_the_same = match op {
            Op::Prim(..) => op.is_inert(),
            Op::Construct(..) => !is_mutable(&program.datas, var.ty),
            _ => !program.has_effect(op) && !must_run_again(program, op),
        };
        gives_the_same
            && !self.recurs(op)
            && (op.free_variables().iter()).all(|free| self.unchanging.contains(free))
    }

    fn is_worth_sharing(&self, var: Var, op: &Op) -> bool {
        let value = match (op, var.ty.forced()) {
            (Op::Delay(_), Some(value)) => value,
            (Op::Call(..), None) => var.ty,
            _ => return false,
        };
        // A copy of the function at known types may come to use the same cell, so the value must be
        // held in the same way by generic code and by such a copy.
        let has_one_form =
            !value.has_variables() || self.work.layouts().form(value) == Some(Form::Objects);
        has_one_form && has_costly_call(op, &|callee| self.costly.contains(&callee))
    }
}

/// A cell has identity, and two fields that only the runtime reads and writes. Their type is one
/// that every strategy holds as an immediate.
fn cell_type(work: &mut Workspace) -> Type {
    work.data_type(|cell| Data {
        name: Symbol::from_ref("Cell"),
        params: Vec::new(),
        constructors: vec![
            Constructor {
                name: Symbol::from_ref("Empty"),
                fields: Vec::new(),
            },
            Constructor {
                name: Symbol::from_ref("Cell"),
                fields: vec![cell, cell],
            },
        ],
        mutable: true,
        is_dictionary: false,
    })
}

/// Moves the body to a worker that takes a cell for each of the `shared` bindings.
fn add_cells(work: &mut Workspace, global: Global, shared: &[Var], cell_type: Type) {
    let new_cell = |_| Var::new(global.origin.renamed("cell"), cell_type);
    let cells: Vec<Var> = shared.iter().map(new_cell).collect();
    let worker = Global::new(global.origin);
    let mut lambda = work.lambda(global).clone();
    lambda.body.each_block_mut(&mut |block| {
        for statement in std::mem::take(&mut block.statements) {
            match statement {
                Statement::Let(var, op) if shared.contains(&var) => {
                    let position = shared.iter().position(|other| *other == var);
                    let cell = cells[position.expect("it is among them")];
                    block.statements.extend(recalling(var, op, cell));
                }
                other => block.statements.push(other),
            }
        }
    });
    lambda.body.each_op_mut(&mut |_, op| {
        if let Op::Call(Callee::Global(callee), _, args) = op
            && *callee == global
        {
            *callee = worker;
            args.extend(atoms_of(&cells));
        }
    });
    lambda.params.extend(&cells);
    // The worker takes over the binders, so the wrapper gets new ones.
    let wrapper = wrapper(work.lambda(global), worker, &cells);
    work.add(worker, lambda);
    work.edit(global, |lambda| {
        *lambda = wrapper;
        true
    });
}

/// The statements that give `var` its value through a cell.
fn recalling(var: Var, op: Op, cell: Var) -> Vec<Statement> {
    let recall = |fresh: Var| Op::Prim(Prim::Recall, vec![cell.into(), fresh.into()]);
    if let Op::Delay(_) = op {
        let fresh = var.fresh(var.ty);
        return vec![
            Statement::Let(fresh, op),
            Statement::Let(var, recall(fresh)),
        ];
    }
    let (fresh, recalled) = (var.fresh(var.ty.lazy()), var.fresh(var.ty.lazy()));
    let body = Block::giving(var.fresh(var.ty), op);
    vec![
        Statement::Let(fresh, Op::Delay(Box::new(body))),
        Statement::Let(recalled, recall(fresh)),
        Statement::Let(var, Op::Force(recalled.into())),
    ]
}

/// A function like `original` that calls the worker with new cells.
fn wrapper(original: &Lambda, worker: Global, cells: &[Var]) -> Lambda {
    let mut body = Block::default();
    let mut args = atoms_of(&original.params);
    for cell in cells {
        let empty = Atom::Nullary(cell.ty, EMPTY);
        let construct = Op::Construct(CELL, vec![empty, empty]);
        body.statements.push(Statement::Let(*cell, construct));
        args.push((*cell).into());
    }
    let types = types_of(&original.type_params);
    let call = Op::Call(Callee::Global(worker), types, args);
    let result = Var::new(worker.origin, original.result);
    body.continue_with(Block::giving(result, call));
    Renamer::default().lambda(&Lambda {
        body,
        inlining: Inlining::Usual,
        ..original.clone()
    })
}
