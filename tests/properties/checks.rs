//! The properties that every generated program must have, whatever its language.

use std::collections::HashMap;
use std::fmt;

use lazyc_runtime::Statistics;
use serde::{Deserialize, Serialize};

use super::Language;
use super::configuration::{Behaviour, Configuration, Run, interpret, run_natively};
use super::fairness::Work;
use lazyc::ir::{self, eval};
use lazyc::{CompileError, testing};

/// The exit status of a program that fails.
const PROGRAM_FAILED: u8 = 3;

/// What to check of one program.
#[derive(Clone, Serialize, Deserialize)]
pub struct Plan {
    /// Whether to check the properties that depend on no configuration.
    pub front_end: bool,
    pub configurations: Vec<Configuration>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Failure {
    pub property: String,
    /// The configurations that show it. There are none if the fault is in the front end.
    pub culprits: Vec<Configuration>,
    pub details: String,
}

impl Failure {
    /// Whether shrinking may go on from the one to the other.
    pub fn resembles(&self, other: &Self) -> bool {
        self.property == other.property && self.culprits.len() == other.culprits.len()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "it is not true that {}\n{}", self.property, self.details)
    }
}

fn broken(property: &'static str) -> impl FnOnce(String) -> Failure {
    move |details| Failure {
        property: property.to_owned(),
        culprits: Vec::new(),
        details,
    }
}

/// What was learnt about a program that has every property.
#[derive(Default, Serialize, Deserialize)]
pub struct Findings {
    /// Then it was not run.
    pub too_costly: bool,
    pub two_layouts: bool,
    pub fails: bool,
    pub refused: bool,
    pub thunks_compared: bool,
}

/// A comment by which a generator promises that `mono` has no reason to refuse the program.
pub const EXPANDABLE: &str = "Every strategy accepts this program.";

/// What a program may take on the reference evaluator. It bounds the time of a run under collector
/// stress.
pub const STEPS: u64 = 30_000;

/// The message with which the reference evaluator stops, if the program compiles and fails.
pub fn failure_of(language: &Language, source: &str) -> Option<String> {
    let (_, result) = testing::evaluate(&testing::elaborate(language.file, source).ok()?, STEPS);
    if let Err(eval::Stop::Failure(message)) = result {
        Some(message)
    } else {
        None
    }
}

/// Checks the properties that the plan asks for. `starting` is told of each configuration in turn.
pub fn examine(
    language: &Language,
    source: &str,
    plan: &Plan,
    starting: impl Fn(&Configuration),
) -> Result<Findings, Failure> {
    let rejected = || broken("the front end accepts the program");
    let mut unit = testing::check(language.file, source).map_err(rejected())?;
    let program = unit
        .elaborate()
        .map_err(|errors| rejected()(errors.render(false)))?;
    ir::lint(&program).map_err(broken("the front end's output passes the lint"))?;
    if plan.front_end {
        (language.own_property)(source).map_err(broken("the language's own property holds"))?;
        survives_printing(&program)?;
    }
    let (output, result) = testing::evaluate(&program, STEPS);
    let status = match result {
        Ok(()) => 0,
        Err(eval::Stop::Exit(status)) => status.into(),
        Err(eval::Stop::Failure(_)) => PROGRAM_FAILED.into(),
        Err(eval::Stop::OutOfSteps) => {
            return Ok(Findings {
                too_costly: true,
                ..Findings::default()
            });
        }
    };
    let (expected, two_layouts) = (
        Behaviour { output, status },
        has_two_layouts(&program, language.file),
    );
    let mut findings = Findings {
        two_layouts,
        fails: status == i32::from(PROGRAM_FAILED),
        ..Findings::default()
    };
    let mut work = Work::default();
    for configuration in &plan.configurations {
        starting(&configuration.interpreted());
        let options = configuration.options();
        unit.choose_classes(configuration.optimisation.classes());
        let compiled = match unit.compile(&options) {
            Ok(compiled) => compiled,
            Err(CompileError::Refused(_))
                if options.strategy.name == "mono" && !source.contains(EXPANDABLE) =>
            {
                findings.refused = true;
                continue;
            }
            Err(CompileError::Refused(refusal) | CompileError::Rejected(refusal)) => {
                return Err(broken("the strategy accepts the program")(
                    refusal.render(false),
                ));
            }
            Err(CompileError::Internal(fault)) => {
                return Err(broken("the lint passes after each pass")(fault));
            }
        };
        if configuration.reprints {
            survives_printing(&compiled.repr)?;
        }
        let interpreted = [false, true].map(|stress| interpret(&compiled.gcode, stress));
        behaves(&interpreted, &expected)?;
        // Pure code may fail in any of its ways, and so after any number of thunks.
        if configuration.counting && !findings.fails {
            work.record(configuration, &compiled.gcode, &interpreted[0].statistics);
        }
        if configuration.native {
            starting(configuration);
            let native = run_natively(&compiled.gcode, options.level)
                .map_err(broken("native code is built"))?;
            behaves(&native, &expected)?;
            if configuration.counting {
                count_alike(&interpreted[0].statistics, &native[0].statistics)?;
            }
        }
    }
    findings.thunks_compared = work.check()?;
    Ok(findings)
}

fn survives_printing(program: &ir::Program) -> Result<(), Failure> {
    let check = || {
        let text = program.to_string();
        let parsed = ir::parse(&text)?;
        ir::lint(&parsed)?;
        let again = parsed.to_string();
        let changed = text
            .lines()
            .zip(again.lines())
            .find(|(before, after)| before != after);
        if again == text && parsed.size() == program.size() {
            Ok(())
        } else {
            Err(format!("it changed: {changed:?}"))
        }
    };
    check().map_err(broken("the IR survives printing and parsing"))
}

/// Pure code may fail in any of its ways, so messages are not compared. But none of those ways is
/// to run out of memory.
fn behaves(runs: &[Run; 2], expected: &Behaviour) -> Result<(), Failure> {
    let properties = [
        "the result is the reference evaluator's",
        "LAZYC_GC_STRESS=1 changes nothing",
    ];
    for (
        Run {
            behaviour, errors, ..
        },
        property,
    ) in runs.iter().zip(properties)
    {
        if behaviour != expected
            || ["exhausted", "internal error"]
                .iter()
                .any(|words| errors.contains(words))
        {
            return Err(broken(property)(format!(
                "expected {expected:?}\n   found {behaviour:?}\n{errors}"
            )));
        }
    }
    Ok(())
}

fn count_alike(interpreted: &Statistics, native: &Statistics) -> Result<(), Failure> {
    let [interpreted, native] =
        [interpreted, native].map(|of| (of.objects_allocated, of.bytes_allocated, &of.sites));
    if interpreted == native {
        return Ok(());
    }
    let details = format!(
        "objects, bytes and sites are {interpreted:?} interpreted, but {native:?} natively"
    );
    Err(broken("both back ends count the same")(details))
}

/// Whether a function from this file is called at two lists of closed types whose natural layouts
/// differ.
fn has_two_layouts(program: &ir::Program, file: &str) -> bool {
    let layouts = ir::layout::Layouts::new(&program.datas);
    let (mut first_use, mut found) = (HashMap::new(), false);
    for lambda in program.lambdas() {
        lambda.body.each_op(&mut |_, op| {
            let ir::Op::Call(callee, types, _) = op else {
                return;
            };
            let origin = match callee {
                ir::Callee::Global(global) => global.origin,
                ir::Callee::Closure(ir::Atom::Var(var)) => var.origin,
                ir::Callee::Closure(_) => return,
            };
            if *origin.file() == file && !types.iter().any(|ty| ty.has_variables()) {
                let kinds: Vec<ir::Kind> = types.iter().map(|ty| layouts.kind(*ty)).collect();
                let first_kinds = first_use.entry(origin).or_insert_with(|| kinds.clone());
                if *first_kinds != kinds {
                    found = true;
                }
            }
        });
    }
    found
}
