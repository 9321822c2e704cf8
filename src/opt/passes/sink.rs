//! Moves each allocation down into the branches, or the one thunk, that use it.
//!
//! ```text
//! let t = delay { ... }                 case c {
//! case c {                                True => { let t = delay { ... }; return Some(t) }
//!   True => return Some(t)       =>       False => return None
//!   False => return None                }
//! }
//! ```
//!
//! Other branches no longer pay for it, and in its new place it may meet the force or the case that
//! lets the simplifier remove it.
//!
//! **Why it is sound.** Only operations that read and change nothing are moved, so when they run
//! cannot be seen. Nothing enters a lambda or a loop, and of the copies in the branches of a case
//! only one runs, so nothing runs more often than before.

use crate::ir::{Block, End, Op, OrderedSet, Prim, Program, Renamer, Statement, Var, is_mutable};
use crate::opt::analyses::selectors::is_selection;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;

/// A block costs time in proportion to all that lies below it, so larger ones are left alone. The
/// smaller blocks inside them are not.
const MAX_BLOCK_SIZE: usize = 2500;
/// A lambda or thunk of this size may be copied into several branches, which trades code for
/// allocation.
const MAX_COPIED_SIZE: usize = 16;

pub fn run(work: &mut Workspace, _: &mut Context) {
    for global in work.changed() {
        work.edit_body(global, |body, work| sink(body, work.program()));
    }
}

/// Says whether anything moved.
pub fn sink(body: &mut Block, program: &Program) -> bool {
    let mut sinker = Sinker {
        program,
        moved: false,
    };
    let is_small = body.is_within(MAX_BLOCK_SIZE);
    body.each_block_mut(&mut |block| {
        let has_work = block.statements.iter().any(|it| sinker.is_movable(it));
        if has_work && (is_small || block.is_within(MAX_BLOCK_SIZE)) {
            sinker.block(block);
        }
    });
    sinker.moved
}

struct Sinker<'a> {
    program: &'a Program,
    moved: bool,
}

/// A block at the end of this one, to which bindings may move.
struct Branch<'a> {
    block: &'a mut Block,
    free: OrderedSet<Var>,
    /// The simplifier lifts the first statements of a join point's entry out again, so a move to
    /// there is only a step on the way further down.
    is_entry: bool,
}

impl Branch<'_> {
    fn receive(&mut self, var: Var, op: Op) {
        self.free.extend(op.free_variables());
        self.block.statements.insert(0, Statement::Let(var, op));
    }
}

/// A statement that stays in the block.
struct Kept {
    statement: Statement,
    /// If it is a thunk, what that mentions. Such a variable may move inside.
    free: OrderedSet<Var>,
}

/// What lies below the statement at hand.
struct Below<'a> {
    /// Last first.
    kept: Vec<Kept>,
    branches: Vec<Branch<'a>>,
    is_case: bool,
    /// The variables that the block itself needs, and that therefore cannot move.
    needed_here: OrderedSet<Var>,
}

impl<'a> Below<'a> {
    fn new(end: &'a mut End) -> Self {
        let mut below = Self {
            kept: Vec::new(),
            branches: Vec::new(),
            is_case: matches!(end, End::Case(_)),
            needed_here: end
                .atoms()
                .iter()
                .filter_map(|atom| atom.as_var())
                .collect(),
        };
        let is_loop = matches!(end, End::Join(join) if join.is_loop);
        for (position, block) in end.blocks_mut().into_iter().enumerate() {
            let free = block.free_variables();
            if is_loop {
                below.needed_here.extend(free);
            } else {
                let is_entry = !below.is_case && position == 0;
                below.branches.push(Branch {
                    block,
                    free,
                    is_entry,
                });
            }
        }
        below
    }

    fn keep(&mut self, statement: Statement) {
        let mut free = OrderedSet::default();
        for (_, op) in statement.bindings() {
            free.extend(op.free_variables());
        }
        if !matches!(statement, Statement::Let(_, Op::Delay(_))) {
            self.needed_here.extend(std::mem::take(&mut free));
        }
        self.kept.push(Kept { statement, free });
    }
}

impl Sinker<'_> {
    fn is_movable(&self, statement: &Statement) -> bool {
        match statement {
            // A mutable record has identity, and is built where the program says.
            Statement::Let(var, Op::Construct(..)) => !is_mutable(&self.program.datas, var.ty),
            // It must stay next to the test that allows it, with no collection in between.
            Statement::Let(_, Op::Prim(Prim::TakeReady, _)) => false,
            Statement::Let(_, op) => op.is_inert(),
            Statement::Rec(_) => false,
        }
    }

    fn block(&mut self, block: &mut Block) {
        let mut below = Below::new(&mut block.end);
        while let Some(statement) = block.statements.pop() {
            let is_movable = self.is_movable(&statement);
            match statement {
                Statement::Let(var, op) if is_movable && !below.needed_here.contains(&var) => {
                    self.move_down(var, op, &mut below);
                }
                _ => below.keep(statement),
            }
        }
        let kept = below.kept.into_iter().rev();
        block.statements.extend(kept.map(|kept| kept.statement));
    }

    fn move_down(&mut self, var: Var, op: Op, below: &mut Below) {
        let thunks = below.kept.iter_mut();
        let mut thunks: Vec<&mut Kept> = thunks.filter(|kept| kept.free.contains(&var)).collect();
        let branches = below.branches.iter_mut();
        let mut users: Vec<&mut Branch> = branches.filter(|it| it.free.contains(&var)).collect();
        match (&mut thunks[..], &mut users[..]) {
            ([thunk], []) if self.may_enter_thunk(&op) => {
                let Statement::Let(_, Op::Delay(body)) = &mut thunk.statement else {
                    unreachable!("only a thunk has its free variables recorded")
                };
                thunk.free.extend(op.free_variables());
                body.statements.insert(0, Statement::Let(var, op));
                self.moved = true;
            }
            ([], [branch]) => {
                self.moved |= !branch.is_entry;
                branch.receive(var, op);
            }
            ([], [_, _, ..]) if below.is_case && is_worth_copying(&op) => {
                for branch in users {
                    let copy = var.fresh(var.ty);
                    branch
                        .block
                        .substitute(|found| (found == var).then_some(copy.into()));
                    branch.receive(copy, Renamer::default().op(&op));
                }
                self.moved = true;
            }
            _ => below.keep(Statement::Let(var, op)),
        }
    }

    /// Arithmetic stays outside, or the thunk would capture its operands in place of one result.
    fn may_enter_thunk(&self, op: &Op) -> bool {
        match op {
            // The collector reduces a selection only if it is a thunk of its own.
            Op::Lambda(_) | Op::Delay(_) => !is_selection(op),
            // Under a uniform strategy a thunk may not capture a raw variable.
            Op::Prim(Prim::Wrap { .. }, args) => {
                !self.program.uniform || args[0].as_var().is_none()
            }
            Op::Prim(Prim::Ready, _) | Op::Construct(..) => true,
            _ => false,
        }
    }
}

fn is_worth_copying(op: &Op) -> bool {
    match op.block() {
        Some(body) => body.is_within(MAX_COPIED_SIZE),
        None => matches!(
            op,
            Op::Construct(..) | Op::Prim(Prim::Ready | Prim::Wrap { .. }, _)
        ),
    }
}
