//! Turns the body of a thunk into code that runs at once for as long as that is safe.
//!
//! ```text
//! let x = force a               case #is_ready(a) {
//! return #add(x, 1)      =>       True => { let x = #take_ready(a); return #ready(#add(x, 1)) }
//!                                 False => jump give_up()
//!                               }
//! ```
//!
//! It starts no other thunk, and where the body would fail it gives up instead.

use crate::ir::{Atom, Block, Builder, End, Label, Op, Prim, Statement, Var};

pub struct Attempt<'a> {
    /// The variable that the thunk was bound to.
    pub thunk: Var,
    /// The join point that builds the thunk after all.
    pub give_up: Label,
    /// Given a tail call, gives an operation for its result as a `Lazy`. The body has no other
    /// calls.
    pub suspend_call: &'a dyn Fn(&mut Builder, Op) -> Op,
}

impl Attempt<'_> {
    /// For a body without any call.
    pub fn without_calls(thunk: Var, give_up: Label) -> Self {
        Self {
            thunk,
            give_up,
            suspend_call: &|_, _| unreachable!("the body has no call"),
        }
    }

    /// A block that returns what `body` does as a `Lazy`, or gives up.
    pub fn block(&self, mut body: Block) -> Block {
        if let End::Fail(_) = body.end {
            return End::Jump(self.give_up, Vec::new()).into();
        }
        let tail = match body.tail() {
            Some(Op::Force(_) | Op::Call(..)) => body.statements.pop(),
            _ => None,
        };
        let mut builder = Builder::new();
        for statement in body.statements {
            match statement {
                Statement::Let(var, Op::Force(lazy)) => self.take_if_ready(&mut builder, var, lazy),
                _ => builder.push(statement),
            }
        }
        for inner in body.end.blocks_mut() {
            *inner = self.block(std::mem::take(inner));
        }
        let end = match (body.end, tail) {
            // The result is wanted as a `Lazy`, and this one is at hand.
            (_, Some(Statement::Let(_, Op::Force(lazy)))) => End::Return(lazy),
            (_, Some(Statement::Let(_, call))) => {
                let suspended = (self.suspend_call)(&mut builder, call);
                End::Return(builder.define(self.thunk.fresh(self.thunk.ty), suspended))
            }
            (End::Return(value), _) => End::Return(builder.ready(self.thunk.origin, value)),
            (end, _) => end,
        };
        builder.finish(end)
    }

    /// A block that runs `attempted`, and builds the thunk `delay` if that gives up.
    pub fn or_else(&self, attempted: Block, delay: Op) -> Block {
        let fallback = Block::giving(self.thunk.fresh(self.thunk.ty), delay);
        End::join(self.give_up, Vec::new(), false, fallback, attempted).into()
    }

    fn take_if_ready(&self, builder: &mut Builder, var: Var, lazy: Atom) {
        let is_ready = builder.prim(self.thunk.origin, Prim::IsReady, vec![lazy]);
        let give_up = End::Jump(self.give_up, Vec::new()).into();
        builder.enter(move |rest| End::branch(is_ready, rest, give_up));
        builder.define(var, Op::Prim(Prim::TakeReady, vec![lazy]));
    }
}
