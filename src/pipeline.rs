//! From a front end's IR to G-code: optimise, apply the strategy, tidy up, lower. Every step is
//! timed, printed and linted in one place.

use crate::{ir, lower, opt, repr};
use std::time::{Duration, Instant};

#[derive(Clone, Debug)]
pub struct Options {
    pub strategy: &'static repr::Strategy,
    pub generics: opt::Generics,
    /// 0, 1 or 2.
    pub level: u8,
    pub lint: bool,
    /// Names of optional passes.
    pub disabled: Vec<String>,
    pub specialise_budget: Option<usize>,
    pub counting: bool,
    /// Whether the G-code is to say which source line each instruction came from.
    pub lines: bool,
    /// The name of a step after which to print the program.
    pub dump_after: Option<String>,
}

impl Options {
    /// As the command line has them by default.
    pub fn new(strategy: &'static repr::Strategy) -> Self {
        Self {
            strategy,
            generics: opt::Generics::default(),
            level: 2,
            lint: false,
            disabled: Vec::new(),
            specialise_budget: None,
            counting: false,
            lines: false,
            dump_after: None,
        }
    }
}

/// The steps after which the program can be printed.
pub fn step_names() -> Vec<&'static str> {
    let mut names = vec!["elaborate"];
    names.extend(opt::required_pass_names());
    names.extend(opt::accepted_pass_names());
    names.extend(repr::STRATEGIES.iter().map(|strategy| strategy.name));
    names.push("finish");
    names
}

pub struct Compiled {
    /// The IR from which the G-code was made.
    pub repr: ir::Program,
    pub gcode: lazyc_gcode::Program,
    /// The number of specialised copies that the strategy made.
    pub instances: usize,
    /// The number of functions that the optimiser made by copying others.
    pub optimiser_copies: usize,
    /// The number of functions that still have a type parameter.
    pub generic_functions: usize,
    pub timings: Vec<Timing>,
    pub dumps: Vec<String>,
}

pub struct Timing {
    pub name: &'static str,
    pub time: Duration,
    /// Of the program afterwards, in IR nodes or G-code instructions.
    pub size: usize,
}

#[derive(Debug)]
pub enum Error {
    Refused(repr::Refusal),
    /// A step broke an invariant.
    Internal(String),
}

pub fn compile(mut program: ir::Program, options: &Options) -> Result<Compiled, Error> {
    let strategy = options.strategy;
    let mut log = Log {
        options,
        timings: Vec::new(),
        dumps: Vec::new(),
    };
    log.step("elaborate", &mut program, |_| ())?;
    if options.lines {
        ir::follow_lines(&mut program);
    }
    log.optimise(&opt::PREPARATION, &mut program)?;
    (strategy.admits)(&program).map_err(Error::Refused)?;
    let mut optimiser_copies = log.optimise(&opt::SETTLING, &mut program)?;
    optimiser_copies += log.optimise(&opt::BEFORE_STRATEGY, &mut program)?;
    if options.counting || options.lines {
        lower::mark_method_calls(&mut program);
    }
    let settings = repr::Settings {
        budget: options.specialise_budget,
    };
    let apply = |program: &mut ir::Program| (strategy.apply)(program, &settings);
    let instances = log.step(strategy.name, &mut program, apply)?;
    log.optimise(&opt::AFTER_STRATEGY, &mut program)?;
    log.step("finish", &mut program, strategy.finish)?;
    if options.lines {
        ir::settle_lines(&mut program);
    }
    let gcode = log.lower(&program)?;

    let is_generic = |lambda: &&ir::Lambda| !lambda.type_params.is_empty();
    Ok(Compiled {
        generic_functions: program.lambdas().filter(is_generic).count(),
        repr: program,
        gcode,
        instances,
        optimiser_copies,
        timings: log.timings,
        dumps: log.dumps,
    })
}

/// Runs the steps, and keeps what the options ask to know of them.
struct Log<'a> {
    options: &'a Options,
    timings: Vec<Timing>,
    dumps: Vec<String>,
}

impl Log<'_> {
    fn step<T>(
        &mut self,
        name: &'static str,
        program: &mut ir::Program,
        step: impl FnOnce(&mut ir::Program) -> T,
    ) -> Result<T, Error> {
        let start = Instant::now();
        let outcome = step(program);
        self.record(opt::Progress {
            pass: name,
            time: start.elapsed(),
            changed: true,
            program,
            size: program.size(),
        })?;
        Ok(outcome)
    }

    /// Gives the number of copies that the stage made.
    fn optimise(&mut self, stage: &opt::Stage, program: &mut ir::Program) -> Result<usize, Error> {
        let settings = opt::Settings {
            level: self.options.level,
            generics: self.options.generics,
            disabled: &self.options.disabled,
        };
        opt::run(stage, program, settings, &mut |progress| {
            self.record(progress)
        })
    }

    fn record(&mut self, progress: opt::Progress) -> Result<(), Error> {
        let name = progress.pass;
        self.timings.push(Timing {
            name,
            time: progress.time,
            size: progress.size,
        });
        if self.options.dump_after.as_deref() == Some(name) {
            self.dumps.push(progress.program.to_string());
        }
        if self.options.lint && progress.changed {
            ir::lint(progress.program).map_err(|fault| broken(name, fault))?;
        }
        Ok(())
    }

    fn lower(&mut self, program: &ir::Program) -> Result<lazyc_gcode::Program, Error> {
        let start = Instant::now();
        let gcode = lower::lower(program, self.options.counting, self.options.lines);
        let blocks = gcode.functions.iter().flat_map(|function| &function.blocks);
        self.timings.push(Timing {
            name: "lower",
            time: start.elapsed(),
            // Each block also has an exit.
            size: blocks.map(|block| block.code.len() + 1).sum(),
        });
        if self.options.lint {
            lazyc_gcode::verify(&gcode).map_err(|fault| broken("lower", fault))?;
        }
        Ok(gcode)
    }
}

fn broken(step: &str, fault: impl std::fmt::Display) -> Error {
    Error::Internal(format!("after {step}: {fault}"))
}
