//! The optimiser, which all strategies share. It runs once before the strategy and once after.
//!
//! # Fairness
//!
//! No pass may do a strategy's work. Before the strategy, a polymorphic function is inlined only if it is small and has
//! no loop, and is never copied at a type. After it, one is copied only if its types make no difference to its code.
//! Under a uniform strategy, no pass makes a parameter or a captured variable raw.

mod arity;
mod base_cases;
mod call_patterns;
mod case_of_case;
mod cheap;
mod dead_code;
mod dead_constants;
mod derive;
mod eager;
mod evaluated;
mod fairness;
mod fuse;
mod hoist;
mod lift;
mod loops;
mod newtypes;
mod run_ahead;
mod share;
mod signatures;
mod simplify;
mod sink;
mod specialise;
mod strictness;
#[cfg(test)]
mod tests;
mod unpack;

use crate::ir::Program;
pub use fairness::Generics;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// Before [`prepare`].
    Elaborated,
    /// Before the strategy.
    Polymorphic,
    /// After it.
    Represented,
}

pub struct Context<'a> {
    pub phase: Phase,
    pub level: u8,
    pub disabled: &'a [String],
}

impl Context<'_> {
    fn allows(&self, name: &str) -> bool {
        !self.disabled.iter().any(|disabled| disabled == name)
    }
}

pub struct Pass {
    pub name: &'static str,
    /// The least `-O` level that runs it.
    level: u8,
    /// Says whether it changed the program.
    pub run: fn(&mut Program, &Context) -> bool,
}

const fn pass(name: &'static str, level: u8, run: fn(&mut Program, &Context) -> bool) -> Pass {
    Pass { name, level, run }
}

const HOIST: Pass = pass("hoist", 2, hoist::run);
/// Cleans up after each pass that changes something.
const SIMPLIFY: Pass = pass("simplify", 1, simplify::run);
/// The parts of the simplifier that can be switched off alone.
const INLINE: &str = "inline";
const CASE_OF_CASE: &str = "case-of-case";

/// Each of these opens chances for the others, so they are repeated.
const REPEATED: &[Pass] = &[
    pass("lift-local", 1, lift::run),
    pass("arity", 2, arity::run),
    pass("sink", 1, sink::run),
    pass("eager", 1, eager::run),
    pass("strictness", 1, strictness::run),
    pass("unpack", 1, unpack::run),
    pass("evaluated", 2, evaluated::run),
    pass("newtypes", 2, newtypes::run),
    pass("specialise", 2, specialise::run),
    pass("call-patterns", 2, call_patterns::run),
    pass("share", 2, share::run),
    pass("fuse", 2, fuse::run),
];

/// These hide patterns that the others look for, so they come last of all.
const FINAL: &[Pass] = &[
    pass("share", 2, share::run),
    pass("dead-constants", 1, dead_constants::run),
    pass("run-ahead", 2, run_ahead::run),
    pass("base-cases", 2, base_cases::run),
    pass("loops", 1, loops::run),
    pass("sink", 1, sink::run),
    pass("speculate", 2, eager::speculate),
];

/// What every level needs: no local function is polymorphic or recursive unless it is used as a value.
pub fn prepare(program: &mut Program) {
    program.prune();
    lift::required(program);
    program.prune();
}

/// A program of more IR nodes than this gets one round, and is cleaned only at the end of it.
const HUGE: usize = 50_000;

/// Hands each pass in turn to `run`, which says whether it changed the program. That has `size` nodes at the start.
pub fn optimise<E>(
    context: &Context,
    size: usize,
    run: &mut impl FnMut(&Pass) -> Result<bool, E>,
) -> Result<(), E> {
    let mut run = |pass: &Pass| {
        if pass.level <= context.level && context.allows(pass.name) {
            run(pass)
        } else {
            Ok(false)
        }
    };
    if context.phase == Phase::Elaborated {
        return run(&HOIST).map(drop);
    }
    run(&SIMPLIFY)?;
    let mut sweep = |passes: &[Pass]| {
        let mut changed = false;
        for batch in passes.chunks(if size > HUGE { passes.len() } else { 1 }) {
            if batch
                .iter()
                .try_fold(false, |changed, pass| Ok(run(pass)? | changed))?
            {
                run(&SIMPLIFY)?;
                changed = true;
            }
        }
        Ok(changed)
    };
    let rounds = match context.phase {
        _ if size > HUGE => 1,
        Phase::Represented => 3 * context.level,
        _ => 3,
    };
    for _ in 0..rounds {
        if !sweep(REPEATED)? {
            break;
        }
    }
    if context.phase == Phase::Represented {
        sweep(FINAL)?;
    }
    Ok(())
}

pub fn optional_pass_names() -> Vec<&'static str> {
    let names = [HOIST.name, SIMPLIFY.name, INLINE, CASE_OF_CASE]
        .into_iter()
        .chain(REPEATED.iter().chain(FINAL).map(|pass| pass.name));
    names
        .collect::<crate::ir::OrderedSet<_>>()
        .into_iter()
        .collect()
}

/// Runs one optional pass alone, and says whether there is one of that name.
#[cfg(test)]
pub fn run_named(name: &str, program: &mut Program) -> bool {
    let parts = [INLINE, CASE_OF_CASE];
    let disabled: Vec<String> = parts
        .iter()
        .filter(|part| **part != name)
        .map(|part| (*part).to_owned())
        .collect();
    let name = if parts.contains(&name) {
        SIMPLIFY.name
    } else {
        name
    };
    let Some(pass) = [&HOIST, &SIMPLIFY]
        .into_iter()
        .chain(REPEATED)
        .chain(FINAL)
        .find(|pass| pass.name == name)
    else {
        return false;
    };
    (pass.run)(
        program,
        &Context {
            phase: Phase::Represented,
            level: 2,
            disabled: &disabled,
        },
    );
    true
}
