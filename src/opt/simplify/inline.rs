//! Which functions and constants are copied to where they are used.

use crate::ir::layout::Layouts;
use crate::ir::*;
use crate::opt::derive::Copyable;
use crate::opt::{Context, INLINE};
use rustc_hash::FxHashMap;

/// A function or lambda of this size is inlined anywhere.
pub const SMALL: usize = 12;
/// One of this size is inlined where the call looks as if it would melt away.
pub const PROMISING: usize = 44;
/// One of this size is inlined at its only call.
const SINGLE: usize = 160;
/// That stops when the caller has this size, beyond which LLVM is slow and short of registers.
const FULL: usize = 800;
/// How much copying may add to a function in one pass. It also ends the unfolding of self-application.
const GROWTH: usize = 3000;

struct Summary {
    size: usize,
    has_loop: bool,
    returns_lambda: bool,
    /// Those of its own recursive group.
    callees: Vec<Global>,
}

pub struct Inliner {
    pub layouts: Layouts,
    copyable: Copyable,
    enabled: bool,
    /// Of the definitions that may be inlined. No cycle of calls passes through these alone.
    summaries: FxHashMap<Global, Summary>,
    mentions: FxHashMap<Global, u32>,
}

/// What may still be inlined into one function.
pub struct Allowance {
    pub growth: usize,
    /// For functions with one call. A small function has none, or it would swallow its worker and stop being inlined.
    room: usize,
}

impl Inliner {
    fn new(program: &Program, context: &Context) -> Self {
        let layouts = Layouts::new(&program.datas);
        let (copyable, enabled) = (
            Copyable::of(program, &layouts, context),
            context.allows(INLINE),
        );
        Self {
            layouts,
            copyable,
            enabled,
            summaries: FxHashMap::default(),
            mentions: FxHashMap::default(),
        }
    }

    /// For a pass that will [`learn`](Self::learn) each function once it is simple.
    pub(super) fn counting_calls(program: &Program, context: &Context) -> Self {
        let mut inliner = Self::new(program, context);
        program.lambdas().for_each(|lambda| {
            lambda
                .body
                .each_global(&mut |global| *inliner.mentions.entry(global).or_default() += 1)
        });
        inliner
    }

    /// For simplifying new functions against a program that is simple already.
    pub fn for_program(program: &Program, context: &Context) -> Self {
        let mut inliner = Self::new(program, context);
        for group in program.groups() {
            if let [global] = group[..] {
                inliner.learn(global, &program.functions[&global], &group);
            }
        }
        inliner
    }

    /// `group` is the function's recursive group, sorted.
    pub(super) fn learn(&mut self, global: Global, function: &Function, group: &[Global]) {
        let body = &function.lambda.body;
        let (size, mut callees, mut has_loop) = (body.size(), Vec::new(), false);
        if !self.enabled || size > SINGLE {
            return;
        }
        body.each_global(&mut |callee| {
            callees.extend(group.binary_search(&callee).map(|_| callee))
        });
        body.each_block(&mut |block| {
            has_loop |= matches!(&block.end, End::Join(join) if join.is_loop)
        });
        if !self.leads_to(&callees, global)
            && (!function.is_constant || size <= SMALL && is_static(body))
        {
            self.summaries.insert(
                global,
                Summary {
                    size,
                    has_loop,
                    returns_lambda: function.lambda.result.signature().is_some(),
                    callees,
                },
            );
        }
    }

    /// Whether inlining these, and what they call, could come to a call of `global`. A long search says yes.
    fn leads_to(&self, callees: &[Global], global: Global) -> bool {
        let (mut reached, mut next): (OrderedSet<Global>, _) =
            (callees.iter().copied().collect(), 0);
        while let Some(callee) = reached.get_index(next).copied() {
            if callee == global || next > SINGLE {
                return true;
            }
            reached.extend(
                self.summaries
                    .get(&callee)
                    .into_iter()
                    .flat_map(|summary| &summary.callees),
            );
            next += 1;
        }
        false
    }

    pub(super) fn allowance(&self, global: Global, lambda: &Lambda) -> Allowance {
        let is_shared = self.mentions.get(&global).is_some_and(|count| *count > 1);
        let size = lambda.body.size();
        Allowance {
            growth: GROWTH,
            room: if is_shared && size <= SMALL / 2 {
                0
            } else {
                FULL.saturating_sub(size)
            },
        }
    }

    /// Whether to inline a call, which is `promising` if it has a known function or constructor among its arguments.
    pub(super) fn wants_call(
        &self,
        callee: Global,
        promising: bool,
        allowance: &mut Allowance,
    ) -> bool {
        let Some(&Summary {
            size,
            has_loop,
            returns_lambda,
            ..
        }) = self.summaries.get(&callee)
        else {
            return false;
        };
        if self.copyable.contains(callee)
            && size <= allowance.room
            && self.mentions.get(&callee) == Some(&1)
        {
            allowance.room -= size;
            return true;
        }
        !has_loop
            && size
                <= if promising || returns_lambda {
                    PROMISING
                } else {
                    SMALL
                }
            && allowance.spend(size)
    }

    pub(super) fn wants_constant(&self, constant: Global, allowance: &mut Allowance) -> bool {
        self.summaries
            .get(&constant)
            .is_some_and(|summary| summary.size == 1 || allowance.spend(summary.size))
    }
}

impl Allowance {
    pub fn spend(&mut self, size: usize) -> bool {
        self.growth
            .checked_sub(size)
            .map(|left| self.growth = left)
            .is_some()
    }
}

/// Whether a closed block only builds data that will be static, so that copies of it cost nothing at run time.
fn is_static(body: &Block) -> bool {
    let builds = |statement: &Statement| {
        matches!(
            statement,
            Statement::Let(
                _,
                Op::Lambda(_) | Op::Construct(..) | Op::Prim(Prim::Ready | Prim::Wrap { .. }, _)
            )
        )
    };
    matches!(body.end, End::Return(_)) && body.statements.iter().all(builds)
}
