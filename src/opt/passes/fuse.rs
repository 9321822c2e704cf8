//! Fusion by unfolding and folding. Where a function that walks a lazy structure is given the
//! result of one that builds it, a new function runs a step of each.
//!
//! ```text
//! let list = @range(a, b)            fun @fused(total, a, b) {
//! @sum(0, list)               =>       case a > b { True => total; False => @fused(total + a, a + 1, b) }
//!                                    }
//! ```
//!
//! The new function is the producer's body, with the consumer's body wherever it returns a cell.
//! There the simplifier sees the cell meet the case that reads it, and the thunk of the rest meet
//! its force. That leaves the recursive call of the producer next to that of the consumer, and
//! those two become a call of the new function. It has the types of the two calls.
//!
//! **Why it is sound.** Whatever the two functions are, the new one runs the first and then the
//! second, as the two calls did. The analysis only picks the pairs for which that pays. The
//! structure had no other use, so nothing is computed twice, and each fold follows a real step, so
//! no loop is made.

use super::common::call::{Call, StandIns, variables_in};
use super::common::copying::Site;
use super::common::join_calls::move_calls_to_jumps;
use super::common::merging::{Merger, merge_calls};
use crate::ir::{
    Atom, Block, Callee, End, Global, Lambda, Op, Renamer, Type, Var, atoms_of, types_of,
};
use crate::opt::analyses::streams::Streams;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashMap;

/// The largest function that fusion takes or makes. The consumer is copied to each place at which
/// the producer returns, so sizes multiply along a pipeline, while the gain stays one cell for each
/// step.
const MAX_SIZE: usize = 400;

pub fn run(work: &mut Workspace, context: &mut Context) {
    let mut pending = work.affected();
    let streams = Streams::find(work, &pending, |global| {
        work.summary(global).size <= MAX_SIZE && context.rule.may_copy(work.lambda(global))
    });
    let is_producer = |callee: &Global| streams.producers.contains(callee);
    pending.retain(|global| work.summary(*global).mentions.iter().any(is_producer));
    let mut fuser = Fuser {
        streams,
        fused: FxHashMap::default(),
        stand_ins: StandIns::default(),
    };
    merge_calls(work, context, pending, &mut fuser);
}

/// Two calls, of which one is given the other's result.
struct Pair<'a> {
    consumer: &'a Call,
    /// Of that argument.
    position: usize,
    producer: &'a Call,
}

/// What decides the code of a fused function.
#[derive(PartialEq, Eq, Hash)]
struct Key {
    consumer: Global,
    position: usize,
    producer: Global,
    types: Vec<Type>,
}

struct Fuser {
    streams: Streams,
    fused: FxHashMap<Key, Global>,
    stand_ins: StandIns,
}

impl Merger for Fuser {
    /// A function such as `concat` starts with a case, and has a producer in only some branches.
    /// Once it is inlined, those meet at a join point before they reach the consumer.
    fn prepare(&self, body: &mut Block) {
        let produces = |op: &Op| matches!(op, Op::Call(Callee::Global(callee), ..) if self.streams.producers.contains(callee));
        let consumes = |op: &Op, stream: Var| {
            Call::of(op).is_some_and(|call| self.position_walked(&call, stream).is_some())
        };
        move_calls_to_jumps(body, produces, consumes);
    }

    fn merge(
        &mut self,
        site: &mut Site,
        result: Var,
        producer: &Call,
        second: &Op,
    ) -> Option<Call> {
        if !self.streams.producers.contains(&producer.callee) {
            return None;
        }
        let consumer = Call::of(second)?;
        let position = self.position_walked(&consumer, result)?;
        let pair = Pair {
            consumer: &consumer,
            position,
            producer,
        };
        let callee = self.function_for(site, &pair)?;
        let types = types_of(&variables_in(&pair.types()));
        let mut args = consumer.args;
        args.splice(position..=position, producer.args.iter().copied());
        Some(Call {
            callee,
            types,
            args,
        })
    }
}

impl Fuser {
    /// Which argument of the call `stream` is, if the callee walks that one.
    fn position_walked(&self, call: &Call, stream: Var) -> Option<usize> {
        let position = call.args.iter().position(|arg| *arg == stream.into())?;
        let is_walked = self.streams.consumers.contains(&(call.callee, position));
        is_walked.then_some(position)
    }

    fn function_for(&mut self, site: &mut Site, pair: &Pair) -> Option<Global> {
        let (consumer, producer) = (pair.consumer.callee, pair.producer.callee);
        let key = Key {
            consumer,
            position: pair.position,
            producer,
            types: self.stand_ins.canonical(&pair.types()),
        };
        if let Some(fused) = self.fused.get(&key) {
            return Some(*fused);
        }
        // Each step of such a producer adds another consumer, so the fusion would never close.
        let uses_consumer = site.work.summary(producer).mentions.contains(&consumer);
        if uses_consumer && consumer != producer {
            return None;
        }
        let lambda = pair.fused(site.work);
        if !lambda.body.is_within(MAX_SIZE) {
            return None;
        }
        let fused = site.add_copy(site.function, consumer, lambda)?;
        self.fused.insert(key, fused);
        Some(fused)
    }
}

impl Pair<'_> {
    fn types(&self) -> Vec<Type> {
        [&self.consumer.types[..], &self.producer.types].concat()
    }

    /// The producer's body, with the consumer's body where it returns a new value, and a call of
    /// the consumer elsewhere.
    fn fused(&self, work: &Workspace) -> Lambda {
        let Self {
            consumer,
            position,
            producer,
        } = *self;
        let outer = work.lambda(consumer.callee);
        let inner = work.lambda(producer.callee);
        let mut params = Renamer::at(&outer.type_params, &consumer.types).binders(&outer.params);
        let inner_params = Renamer::at(&inner.type_params, &producer.types).binders(&inner.params);
        let result = outer
            .result
            .instantiate(&outer.type_params, &consumer.types);

        let mut body = Renamer::apply(inner, &producer.types, &atoms_of(&inner_params));
        body.each_exit_mut(&mut |exit| {
            let End::Return(value) = exit.end else { return };
            let mut args = atoms_of(&params);
            args[position] = value;
            let is_known =
                !matches!(value, Atom::Var(_)) || matches!(exit.tail(), Some(Op::Construct(..)));
            let rest = if is_known {
                Renamer::apply(outer, &consumer.types, &args)
            } else {
                let call = Call {
                    args,
                    ..consumer.clone()
                };
                Block::giving(Var::new(consumer.callee.origin, result), call.into_op())
            };
            exit.continue_with(rest);
        });
        params.splice(position..=position, inner_params);
        let type_params = variables_in(&self.types());
        // Those are still the caller's, so the whole is renamed once more.
        Renamer::default().lambda(&Lambda::new(
            type_params,
            params,
            result,
            outer.effect,
            body,
        ))
    }
}
