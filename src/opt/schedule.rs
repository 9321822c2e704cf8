//! Which passes run, and in which order.

use super::context::Context;
use super::fairness::{Generics, Rule};
use super::passes::{
    arity, base_cases, call_patterns, cheap_actions, eager, evaluated, fixed_fields, fuse, hoist,
    invariants, lift, loops, newtypes, promote, recall, remember, run_ahead, selections, share,
    simplify, sink, specialise, speculate, strictness, unpack,
};
use super::workspace::Workspace;
use crate::ir::OrderedSet;
use Step::{Alone, Repeat, Tidied};

/// Runs before a strategy is asked whether it admits the program, so it does nothing that could
/// make the answer depend on the `-O` level.
pub static PREPARATION: Stage = Stage {
    rule: Rule::BeforeStrategy,
    steps: &[Alone(HOIST), Alone(LIFT)],
};

/// Simplifies each polymorphic function by itself, as a library's would be, in either regime.
/// Copies are then made of finished code, and the work is not done again in each.
pub static SETTLING: Stage = Stage {
    rule: |_| Rule::BeforeStrategy(Generics::Opaque),
    steps: &[Alone(SIMPLIFY), Repeat(3, ROUND)],
};

/// Makes the remaining decisions about copies, thunks and calls. Its result is the same for all
/// strategies.
pub static BEFORE_STRATEGY: Stage = Stage {
    rule: Rule::BeforeStrategy,
    steps: &[
        Alone(SIMPLIFY),
        // A pipeline of list functions loses about one stage in each round, and most functions
        // settle in four. Further rounds cost little, since they visit only what still changes.
        Repeat(8, ROUND),
        // These hide patterns that the others look for, so they come last.
        Tidied(REMEMBER),
        Tidied(RECALL),
        Tidied(SHARE),
        Tidied(RUN_AHEAD),
        Tidied(BASE_CASES),
        Tidied(LOOPS),
        Tidied(PROMOTE),
        Tidied(SINK),
        Tidied(SELECTIONS),
        Tidied(SPECULATE),
    ],
};

/// Cancels the strategy's wrapping against its unwrapping, within each function.
pub static AFTER_STRATEGY: Stage = Stage {
    rule: |_| Rule::AfterStrategy,
    steps: &[
        Alone(SIMPLIFY),
        Repeat(4, &[Tidied(SINK), Tidied(UNPACK)]),
        Tidied(INVARIANTS),
    ],
};

/// Each of these opens chances for the others.
const ROUND: &[Step] = &[
    Tidied(LIFT_LOCAL),
    Tidied(CHEAP_ACTIONS),
    // Each run takes in one more group of arguments, and a stack of monads has several.
    Repeat(4, &[Tidied(ARITY)]),
    Tidied(SINK),
    Tidied(EAGER),
    Tidied(STRICTNESS),
    Tidied(UNPACK),
    Tidied(EVALUATED),
    Tidied(NEWTYPES),
    Tidied(FIXED_FIELDS),
    Tidied(SPECIALISE),
    Tidied(CALL_PATTERNS),
    Tidied(SHARE),
    Tidied(REMEMBER_HEAVY),
    Tidied(RECALL_HEAVY),
    Tidied(FUSE),
];

pub const SIMPLIFY: Pass = Pass::new("simplify", 1, simplify::run);
const ARITY: Pass = Pass::new("arity", 2, arity::run);
const BASE_CASES: Pass = Pass::new("base-cases", 2, base_cases::run);
const CALL_PATTERNS: Pass = Pass::new("call-patterns", 2, call_patterns::run);
const CHEAP_ACTIONS: Pass = Pass::new("cheap-actions", 2, cheap_actions::run);
const EAGER: Pass = Pass::new("eager", 1, eager::run);
const EVALUATED: Pass = Pass::new("evaluated", 2, evaluated::run);
const FIXED_FIELDS: Pass = Pass::new("fixed-fields", 2, fixed_fields::run);
const FUSE: Pass = Pass::new("fuse", 2, fuse::run);
const HOIST: Pass = Pass::new("hoist", 2, hoist::run);
const INVARIANTS: Pass = Pass::new("invariants", 1, invariants::run);
const LIFT: Pass = Pass::new("lift", 0, lift::required);
const LIFT_LOCAL: Pass = Pass::new("lift-local", 1, lift::optional);
const LOOPS: Pass = Pass::new("loops", 1, loops::run);
const NEWTYPES: Pass = Pass::new("newtypes", 2, newtypes::run);
const PROMOTE: Pass = Pass::new("promote", 2, promote::run);
const RECALL: Pass = Pass::new("recall", 2, recall::any_work);
const RECALL_HEAVY: Pass = Pass::new("recall-heavy", 2, recall::heavy_work);
const REMEMBER: Pass = Pass::new("remember", 2, remember::any_work);
const REMEMBER_HEAVY: Pass = Pass::new("remember-heavy", 2, remember::heavy_work);
const RUN_AHEAD: Pass = Pass::new("run-ahead", 2, run_ahead::run);
const SELECTIONS: Pass = Pass::new("selections", 0, selections::run);
const SHARE: Pass = Pass::new("share", 2, share::run);
const SINK: Pass = Pass::new("sink", 1, sink::run);
const SPECIALISE: Pass = Pass::new("specialise", 2, specialise::run);
const SPECULATE: Pass = Pass::new("speculate", 2, speculate::run);
const STRICTNESS: Pass = Pass::new("strictness", 1, strictness::run);
const UNPACK: Pass = Pass::new("unpack", 1, unpack::run);

/// Names that `--no-pass` and `--dump-after` accept although no pass has them, so that a command
/// line that was written for an earlier release keeps working.
const RETIRED: &[&str] = &["dead-constants"];

pub struct Stage {
    /// What its passes may copy, in a given regime.
    pub(super) rule: fn(Generics) -> Rule,
    pub(super) steps: &'static [Step],
}

pub enum Step {
    Alone(Pass),
    /// The pass, and then the simplifier.
    Tidied(Pass),
    /// The steps, again and again until nothing changes, at most so many times.
    Repeat(usize, &'static [Step]),
}

#[derive(Clone, Copy)]
pub struct Pass {
    pub name: &'static str,
    /// The least `-O` level that runs it. A pass of level 0 is required, and cannot be switched
    /// off.
    pub level: u8,
    pub run: fn(&mut Workspace, &mut Context),
}

impl Pass {
    const fn new(name: &'static str, level: u8, run: fn(&mut Workspace, &mut Context)) -> Self {
        Self { name, level, run }
    }
}

/// Every pass, in the order in which they run. Some come more than once.
pub fn passes() -> Vec<Pass> {
    fn collect(steps: &[Step], passes: &mut Vec<Pass>) {
        for step in steps {
            match step {
                Alone(pass) | Tidied(pass) => passes.push(*pass),
                Repeat(_, steps) => collect(steps, passes),
            }
        }
    }
    let mut passes = Vec::new();
    for stage in [&PREPARATION, &SETTLING, &BEFORE_STRATEGY, &AFTER_STRATEGY] {
        collect(stage.steps, &mut passes);
    }
    passes
}

pub fn required_pass_names() -> Vec<&'static str> {
    let required = passes().into_iter().filter(|pass| pass.level == 0);
    required.map(|pass| pass.name).collect()
}

/// The passes, and the parts of the simplifier, that can be switched off.
pub fn optional_pass_names() -> Vec<&'static str> {
    let mut names = OrderedSet::default();
    for pass in passes() {
        if pass.level > 0 {
            names.insert(pass.name);
        }
        if pass.name == SIMPLIFY.name {
            names.extend(simplify::PARTS);
        }
    }
    names.into_iter().collect()
}

/// The names that `--no-pass` accepts.
pub fn accepted_pass_names() -> Vec<&'static str> {
    [&optional_pass_names(), RETIRED].concat()
}
