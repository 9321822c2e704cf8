//! From a front end's IR to G-code: optimise, apply the strategy, optimise, lower. One wrapper runs every step.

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
    /// The name of a step after which to print the program.
    pub dump_after: Option<String>,
}

impl Options {
    /// As the command line has them by default.
    pub fn new(strategy: &'static repr::Strategy) -> Self {
        let (disabled, specialise_budget, dump_after) = (Vec::new(), None, None);
        Self {
            strategy,
            generics: opt::Generics::default(),
            level: 2,
            lint: false,
            disabled,
            specialise_budget,
            counting: false,
            dump_after,
        }
    }
}

/// The steps after which the program can be printed.
pub fn step_names() -> Vec<&'static str> {
    let strategies = repr::STRATEGIES.iter().map(|strategy| strategy.name);
    ["elaborate", "lift"]
        .into_iter()
        .chain(opt::optional_pass_names())
        .chain(strategies)
        .chain(["finish"])
        .collect()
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

pub fn compile(program: ir::Program, options: &Options) -> Result<Compiled, Error> {
    let mut run = Run {
        program,
        options,
        timings: Vec::new(),
        dumps: Vec::new(),
    };
    let strategy = options.strategy;
    run.step("elaborate", |_| ())?;
    run.optimise(opt::Phase::Elaborated)?;
    run.step("lift", opt::prepare)?;
    (strategy.admits)(&run.program).map_err(Error::Refused)?;
    run.optimise(opt::Phase::Polymorphic)?;
    let settings = repr::Settings {
        budget: options.specialise_budget,
    };
    let instances = run.step(strategy.name, |program| {
        (strategy.apply)(program, &settings)
    })?;
    run.optimise(opt::Phase::Represented)?;
    run.step("finish", strategy.finish)?;

    let start = Instant::now();
    let gcode = lower::lower(&run.program, options.counting);
    let size = gcode
        .functions
        .iter()
        .flat_map(|function| &function.blocks)
        .map(|block| block.code.len() + 1)
        .sum();
    run.timings.push(Timing {
        name: "lower",
        time: start.elapsed(),
        size,
    });
    if options.lint {
        lazyc_gcode::verify(&gcode)
            .map_err(|fault| Error::Internal(format!("after lower: {fault}")))?;
    }
    let generic = run
        .program
        .lambdas()
        .filter(|lambda| !lambda.type_params.is_empty());
    Ok(Compiled {
        optimiser_copies: 0,
        generic_functions: generic.count(),
        repr: run.program,
        gcode,
        instances,
        timings: run.timings,
        dumps: run.dumps,
    })
}

struct Run<'a> {
    program: ir::Program,
    options: &'a Options,
    timings: Vec<Timing>,
    dumps: Vec<String>,
}

impl Run<'_> {
    fn step<T>(
        &mut self,
        name: &'static str,
        step: impl FnOnce(&mut ir::Program) -> T,
    ) -> Result<T, Error> {
        let outcome = self.measured(name, step);
        self.lint(name).map(|()| outcome)
    }

    fn measured<T>(&mut self, name: &'static str, step: impl FnOnce(&mut ir::Program) -> T) -> T {
        let start = Instant::now();
        let outcome = step(&mut self.program);
        self.timings.push(Timing {
            name,
            time: start.elapsed(),
            size: self.program.size(),
        });
        if self.options.dump_after.as_deref() == Some(name) {
            self.dumps.push(self.program.to_string());
        }
        outcome
    }

    fn lint(&self, name: &str) -> Result<(), Error> {
        if self.options.lint {
            ir::lint(&self.program)
                .map_err(|fault| Error::Internal(format!("after {name}: {fault}")))?;
        }
        Ok(())
    }

    fn optimise(&mut self, phase: opt::Phase) -> Result<(), Error> {
        let context = opt::Context {
            phase,
            level: self.options.level,
            disabled: &self.options.disabled,
        };
        opt::optimise(&context, self.program.size(), &mut |pass| {
            let changed = self.measured(pass.name, |program| (pass.run)(program, &context));
            if changed {
                self.lint(pass.name).map(|()| true)
            } else {
                Ok(false)
            }
        })
    }
}
