//! The ways in which a generated program is compiled and run, and how one of them is carried out.

use std::fmt;
use std::path::Path;
use std::process::{Command, Stdio};

use lazyc::{Classes, Generics, Options, STRATEGIES, optional_pass_names};
use lazyc_runtime::{STATISTICS_VARIABLE, Settings, Statistics, Stop};
use serde::{Deserialize, Serialize};

use super::{Language, Random};

const LEVELS: [u8; 6] = [2, 0, 2, 1, 2, 2];

/// What may be done to a program before the strategy has it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Optimisation {
    is_opaque: bool,
    keeps_dictionaries: bool,
    pub level: u8,
    disabled: Vec<String>,
}

impl Optimisation {
    /// Successive turns go through the levels, with most at the highest.
    fn choose(language: &Language, random: &mut Random, turn: u64) -> Self {
        // A pass must be right whatever the others have left undone.
        let passes = optional_pass_names();
        let disabled = (0..random.pick(&[0, 0, 0, 1, 3]))
            .map(|_| random.pick(&passes).to_owned())
            .collect();
        Self {
            is_opaque: random.chance(50),
            keeps_dictionaries: language.has_classes && random.chance(50),
            level: LEVELS[turn as usize % LEVELS.len()],
            disabled,
        }
    }

    pub fn classes(&self) -> Classes {
        if self.keeps_dictionaries {
            Classes::Dictionary
        } else {
            Classes::Specialise
        }
    }

    fn generics(&self) -> Generics {
        if self.is_opaque {
            Generics::Opaque
        } else {
            Generics::Visible
        }
    }
}

/// One compilation. Its G-code runs on the interpreter, and natively if asked, with and without
/// collector stress.
#[derive(Clone, Serialize, Deserialize)]
pub struct Configuration {
    strategy: usize,
    pub optimisation: Optimisation,
    budget: Option<usize>,
    pub counting: bool,
    pub native: bool,
    /// Whether the strategy's output is printed and parsed again.
    pub reprints: bool,
}

impl Configuration {
    /// One for each strategy. Between them they have every level, and each strategy meets each
    /// level in turn. The regime and the treatment of classes are drawn for each.
    pub fn for_seed(language: &Language, seed: u64, native: bool) -> Vec<Self> {
        let mut random = Random::new(seed);
        let mut configurations = Vec::new();
        for strategy in 0..STRATEGIES.len() {
            configurations.push(Self {
                strategy,
                optimisation: Optimisation::choose(language, &mut random, seed + strategy as u64),
                budget: random.pick(&[None, None, Some(40), Some(200)]),
                counting: random.chance(50),
                native,
                reprints: random.chance(25),
            });
        }
        configurations
    }

    /// One for each strategy, all optimised alike and counting, so that their work can be
    /// compared.
    pub fn alike_for_seed(language: &Language, seed: u64, native: bool) -> Vec<Self> {
        let mut random = Random::new(seed);
        let turn = random.below(LEVELS.len()) as u64;
        let optimisation = Optimisation::choose(language, &mut random, turn);
        let mut configurations = Self::for_seed(language, seed, native);
        for configuration in &mut configurations {
            configuration.optimisation = optimisation.clone();
            configuration.counting = true;
        }
        configurations
    }

    pub fn interpreted(&self) -> Self {
        Self {
            native: false,
            ..self.clone()
        }
    }

    pub fn options(&self) -> Options {
        Options {
            generics: self.optimisation.generics(),
            level: self.optimisation.level,
            lint: true,
            disabled: self.optimisation.disabled.clone(),
            specialise_budget: self.budget,
            counting: self.counting,
            ..Options::new(&STRATEGIES[self.strategy])
        }
    }
}

/// As options of `lazyc run`.
impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let options = self.options();
        write!(
            f,
            "--repr={} --generics={} --backend={} -O{}",
            options.strategy.name,
            options.generics.name(),
            if self.native { "llvm" } else { "gmachine" },
            options.level
        )?;
        if self.optimisation.keeps_dictionaries {
            write!(f, " --classes={}", Classes::Dictionary.name())?;
        }
        for pass in &options.disabled {
            write!(f, " --no-pass={pass}")?;
        }
        if let Some(budget) = self.budget {
            write!(f, " --specialise-budget={budget}")?;
        }
        if self.counting {
            write!(f, " --stats=stats.json")?;
        }
        Ok(())
    }
}

/// All that can be seen of a run.
#[derive(Debug, PartialEq)]
pub struct Behaviour {
    pub output: String,
    pub status: i32,
}

pub struct Run {
    pub behaviour: Behaviour,
    pub errors: String,
    pub statistics: Statistics,
}

/// Far more than any generated program needs.
const MEMORY: usize = 64 << 20;

pub fn interpret(gcode: &lazyc_gcode::Program, stress: bool) -> Run {
    interpret_within(gcode, stress, MEMORY)
}

/// With a stack of at most so many bytes.
pub fn interpret_within(gcode: &lazyc_gcode::Program, stress: bool, stack: usize) -> Run {
    let settings = Settings {
        max_heap: Some(MEMORY),
        max_stack: Some(stack),
        stress,
    };
    let (output, outcome) = lazyc::testing::interpret(gcode, settings);
    let mut errors = Vec::new();
    let status = outcome
        .result
        .map_or_else(|stop: Stop| stop.report(&mut errors), |()| 0)
        .into();
    Run {
        behaviour: Behaviour { output, status },
        errors: text(&errors),
        statistics: outcome.statistics,
    }
}

/// A run without collector stress, and one with it.
pub fn run_natively(gcode: &lazyc_gcode::Program, level: u8) -> Result<[Run; 2], String> {
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let (program, figures) = (folder.path().join("program"), folder.path().join("figures"));
    link(gcode, level, &program)?;
    Ok(["0", "1"].map(|stress| {
        let finished = Command::new("sh")
            .args(["-c", "ulimit -t 5; exec \"$0\""])
            .arg(&program)
            .envs(["LAZYC_MAX_HEAP", "LAZYC_MAX_STACK"].map(|name| (name, MEMORY.to_string())))
            .env("LAZYC_GC_STRESS", stress)
            .env(STATISTICS_VARIABLE, &figures)
            .stdin(Stdio::null())
            .output()
            .expect("the shell starts");
        let statistics = std::fs::read_to_string(&figures)
            .ok()
            .and_then(|text| text.parse().ok())
            .unwrap_or_default();
        let behaviour = Behaviour {
            output: text(&finished.stdout),
            status: finished.status.code().unwrap_or(-1),
        };
        Run {
            behaviour,
            errors: format!("{}: {}", finished.status, text(&finished.stderr)),
            statistics,
        }
    }))
}

#[cfg(feature = "llvm")]
fn link(gcode: &lazyc_gcode::Program, level: u8, program: &Path) -> Result<(), String> {
    match lazyc_llvm::build(gcode, level, program) {
        Ok(_) => Ok(()),
        Err(error) => Err(format!("{error:?}")),
    }
}

#[cfg(not(feature = "llvm"))]
fn link(_: &lazyc_gcode::Program, _: u8, _: &Path) -> Result<(), String> {
    Err("this lazyc was built without LLVM".into())
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}
