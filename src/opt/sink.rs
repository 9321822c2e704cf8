//! Moves each allocation down into the branches, or the one thunk, that use it. Nothing enters a lambda or a loop.

use super::Context;
use super::cheap::is_selection;
use crate::ir::*;

/// The pass takes time in proportion to a function's size times its depth, so it leaves larger ones alone.
const LARGE: usize = 2500;
/// A lambda or thunk of this size may be copied into several branches.
const SMALL: usize = 16;

pub fn run(program: &mut Program, _: &Context) -> bool {
    let Program {
        datas,
        functions,
        uniform,
        ..
    } = program;
    functions.values_mut().fold(false, |changed, function| {
        sink(&mut function.lambda.body, datas, *uniform) | changed
    })
}

/// Says whether anything moved.
pub fn sink(body: &mut Block, datas: &[Data], uniform: bool) -> bool {
    let mut sinker = Sinker {
        datas,
        uniform,
        moved: false,
    };
    if body.is_within(LARGE) {
        body.each_block_mut(&mut |block| sinker.block(block));
    }
    sinker.moved
}

struct Sinker<'a> {
    datas: &'a [Data],
    uniform: bool,
    moved: bool,
}

/// A block that bindings may move to, with its free variables.
struct Place<'a> {
    block: &'a mut Block,
    free: OrderedSet<Var>,
}

impl Place<'_> {
    fn receive(&mut self, var: Var, op: Op) {
        self.free.extend(op.free_variables());
        self.block.statements.insert(0, Statement::Let(var, op));
    }
}

impl Sinker<'_> {
    fn is_movable(&self, var: Var, op: &Op) -> bool {
        match op {
            Op::Construct(..) => data_of(self.datas, var.ty).is_none_or(|data| !data.mutable),
            _ => op.is_inert() && !matches!(op, Op::Prim(Prim::TakeReady, _)),
        }
    }

    fn block(&mut self, Block { statements, end }: &mut Block) {
        if !statements.iter().any(
            |statement| matches!(statement, Statement::Let(var, op) if self.is_movable(*var, op)),
        ) {
            return;
        }
        let mut needed_here: OrderedSet<Var> = end
            .atoms()
            .iter()
            .filter_map(|atom| atom.as_var())
            .collect();
        let (is_case, is_loop) = (
            matches!(end, End::Case(_)),
            matches!(end, End::Join(join) if join.is_loop),
        );
        let mut branches: Vec<Place> = end
            .blocks_mut()
            .into_iter()
            .map(|block| Place {
                free: block.free_variables(),
                block,
            })
            .collect();
        if is_loop {
            needed_here.extend(branches.drain(..).flat_map(|place| place.free));
        }
        // Last first, each with its free variables if it is a thunk.
        let mut kept: Vec<(Statement, OrderedSet<Var>)> = Vec::new();
        while let Some(mut statement) = statements.pop() {
            if let Statement::Let(var, op) = &mut statement
                && self.is_movable(*var, op)
                && !needed_here.contains(var)
            {
                let mut thunks: Vec<_> = kept
                    .iter_mut()
                    .filter(|(_, free)| free.contains(var))
                    .collect();
                let mut users: Vec<_> = branches
                    .iter_mut()
                    .enumerate()
                    .filter(|(_, place)| place.free.contains(var))
                    .collect();
                let take = |op: &mut Op| std::mem::replace(op, Op::Force(Atom::unit()));
                match (&mut thunks[..], &mut users[..]) {
                    ([(Statement::Let(_, Op::Delay(body)), free)], [])
                        if self.may_enter_thunk(op) =>
                    {
                        free.extend(op.free_variables());
                        body.statements.insert(0, Statement::Let(*var, take(op)));
                        self.moved = true;
                        continue;
                    }
                    ([], [(index, place)]) => {
                        // The simplifier lifts it out of a join point's entry again, unless it goes further down.
                        self.moved |= is_case || *index == 1;
                        place.receive(*var, take(op));
                        continue;
                    }
                    ([], [_, ..]) if is_case && is_worth_copying(op) => {
                        for (_, place) in users {
                            let copy = var.fresh(var.ty);
                            place
                                .block
                                .substitute(|found| (found == *var).then_some(copy.into()));
                            place.receive(copy, Renamer::default().op(op));
                        }
                        self.moved = true;
                        continue;
                    }
                    _ => {}
                }
            }
            let mut free: OrderedSet<Var> = statement
                .bindings()
                .flat_map(|(_, op)| op.free_variables())
                .collect();
            if !matches!(statement, Statement::Let(_, Op::Delay(_))) {
                needed_here.extend(free.drain(..));
            }
            kept.push((statement, free));
        }
        statements.extend(kept.into_iter().rev().map(|(statement, _)| statement));
    }

    fn may_enter_thunk(&self, op: &Op) -> bool {
        match op {
            Op::Lambda(_) | Op::Delay(_) => !is_selection(op),
            Op::Prim(Prim::Wrap { .. }, args) => !self.uniform || args[0].as_var().is_none(),
            _ => matches!(op, Op::Prim(Prim::Ready, _) | Op::Construct(..)),
        }
    }
}

fn is_worth_copying(op: &Op) -> bool {
    let allocates = matches!(
        op,
        Op::Construct(..) | Op::Prim(Prim::Ready | Prim::Wrap { .. }, _)
    );
    op.block().map_or(allocates, |body| body.is_within(SMALL))
}
