//! Cheap eagerness: runs a small thunk at once instead of building it. It never starts work that could fail or loop.
//!
//! `eager` takes the thunks that force nothing. `speculate` takes the others: it runs the code for as long as each
//! value that it needs is evaluated already, and builds the thunk after all if one is not, or if the code would fail.

use super::Context;
use super::cheap::survey;
use crate::ir::*;

/// Speculation copies code, which is not worth it in a function as large as this: that is data, and runs once.
const LARGE: usize = 4000;
/// Nor is it done to more code than this in all.
const TOTAL: usize = 40_000;

pub fn run(program: &mut Program, _: &Context) -> bool {
    let mut eager = Eager {
        may_test: false,
        changed: false,
    };
    program
        .lambdas_mut()
        .for_each(|lambda| lambda.body.rewrite(&mut eager));
    eager.changed
}

pub fn speculate(program: &mut Program, _: &Context) -> bool {
    let (mut eager, mut left) = (
        Eager {
            may_test: true,
            changed: false,
        },
        TOTAL,
    );
    let mut afford = |size| left.checked_sub(size).map(|rest| left = rest).is_some();
    program
        .lambdas_mut()
        .filter(|lambda| lambda.body.is_within(LARGE) && afford(lambda.body.size()))
        .for_each(|lambda| lambda.body.rewrite(&mut eager));
    eager.changed
}

struct Eager {
    may_test: bool,
    changed: bool,
}

impl Rewriter for Eager {
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op) {
        let fallback = Label::fresh();
        let found = if let Op::Delay(body) = &op {
            survey(body)
        } else {
            None
        };
        let block = match (found, op) {
            (Some(found), Op::Delay(body)) if found.forced.is_empty() && !found.may_fail => {
                attempt(*body, var, fallback, &|_, call| call)
            }
            (Some(_), Op::Delay(body)) if self.may_test && body.is_within(32) => {
                let copy = Renamer::default().block(&body);
                End::join(
                    fallback,
                    Vec::new(),
                    false,
                    Block::giving(var.fresh(var.ty), Op::Delay(body)),
                    attempt(copy, var, fallback, &|_, call| call),
                )
                .into()
            }
            (_, op) => return builder.push(Statement::Let(var, op)),
        };
        self.changed = true;
        builder.nest(var, block);
    }
}

/// A block that returns what `body` does as a `Lazy`, or jumps to `fallback` where that is not safe.
/// `lazily` is given each tail call, and gives an operation for its result as a `Lazy`.
pub fn attempt(
    mut body: Block,
    thunk: Var,
    fallback: Label,
    lazily: &impl Fn(&mut Builder, Op) -> Op,
) -> Block {
    let give_up = move || End::Jump(fallback, Vec::new());
    let last = matches!(body.tail(), Some(Op::Force(_) | Op::Call(..)))
        .then(|| body.statements.pop())
        .flatten();
    let mut builder = Builder::new();
    for statement in body.statements {
        if let Statement::Let(var, Op::Force(lazy)) = statement {
            let is_ready = builder.prim(thunk.origin, Prim::IsReady, vec![lazy]);
            builder.enter(move |rest| End::branch(is_ready, rest, give_up().into()));
            builder.define(var, Op::Prim(Prim::TakeReady, vec![lazy]));
        } else {
            builder.push(statement);
        }
    }
    body.end
        .blocks_mut()
        .into_iter()
        .for_each(|inner| *inner = attempt(std::mem::take(inner), thunk, fallback, lazily));
    let end = match body.end {
        End::Return(value) => End::Return(match last {
            Some(Statement::Let(_, Op::Force(lazy))) => lazy,
            Some(Statement::Let(_, call)) => {
                let op = lazily(&mut builder, call);
                builder.define(thunk.fresh(thunk.ty), op)
            }
            _ => builder.ready(thunk.origin, value),
        }),
        End::Fail(_) => give_up(),
        end => end,
    };
    builder.finish(end)
}
