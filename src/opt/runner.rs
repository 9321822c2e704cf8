//! Follows a stage of the schedule.

use super::context::{Context, Settings};
use super::schedule::{Pass, SIMPLIFY, Stage, Step};
use super::workspace::{Stamp, Workspace};
use crate::ir::Program;
use rustc_hash::FxHashMap;
use std::time::{Duration, Instant};

/// What one run of a pass did.
pub struct Progress<'a> {
    pub pass: &'static str,
    pub time: Duration,
    pub changed: bool,
    pub program: &'a Program,
    /// Of the program, in IR nodes.
    pub size: usize,
}

/// Runs the stage, and gives the number of copies of functions that it made. `watch` is told of
/// each run of a pass, and may end the stage with an error.
pub fn run<E>(
    stage: &Stage,
    program: &mut Program,
    settings: Settings,
    watch: &mut dyn FnMut(Progress) -> Result<(), E>,
) -> Result<usize, E> {
    let mut runner = Runner {
        work: Workspace::new(program),
        context: Context::new(settings, (stage.rule)(settings.generics)),
        previous_runs: FxHashMap::default(),
        watch,
    };
    runner.steps(stage.steps)?;
    Ok(runner.work.copies())
}

struct Runner<'a, E> {
    work: Workspace<'a>,
    context: Context<'a>,
    previous_runs: FxHashMap<&'static str, Stamp>,
    watch: &'a mut dyn FnMut(Progress) -> Result<(), E>,
}

impl<E> Runner<'_, E> {
    /// Says whether the steps changed anything.
    fn steps(&mut self, steps: &[Step]) -> Result<bool, E> {
        let mut changed = false;
        for step in steps {
            match step {
                Step::Alone(pass) => changed |= self.pass(pass)?,
                Step::Tidied(pass) => {
                    changed |= self.pass(pass)?;
                    changed |= self.pass(&SIMPLIFY)?;
                }
                Step::Repeat(rounds, steps) => {
                    for _ in 0..*rounds {
                        if !self.steps(steps)? {
                            break;
                        }
                        changed = true;
                    }
                }
            }
        }
        Ok(changed)
    }

    /// Says whether the pass changed anything.
    fn pass(&mut self, pass: &Pass) -> Result<bool, E> {
        let settings = self.context.settings;
        if pass.level > settings.level || !settings.allows(pass.name) {
            return Ok(false);
        }
        // A pass that has already seen this very program, and left it alone, would do so again.
        let previous_run = self.previous_runs.entry(pass.name).or_default();
        if !self.work.has_changed_since(*previous_run) {
            return Ok(false);
        }
        let now = self.work.start_pass(*previous_run);
        *previous_run = now;

        let start = Instant::now();
        (pass.run)(&mut self.work, &mut self.context);
        let changed = self.work.has_changed_since(now);
        (self.watch)(Progress {
            pass: pass.name,
            time: start.elapsed(),
            changed,
            program: self.work.program(),
            size: self.work.size(),
        })?;
        Ok(changed)
    }
}
