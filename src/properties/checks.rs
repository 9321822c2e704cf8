//! The properties that every generated program must have, whatever its language.

use std::collections::HashMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::Language;
use crate::ir::{self, eval};
use crate::testing;

/// One way to compile and run a program.
#[derive(Clone, Serialize, Deserialize)]
pub struct Configuration {
    strategy: String,
}

impl Configuration {
    pub fn for_seed(_: u64, _: bool) -> Vec<Self> {
        Vec::new()
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "--repr={}", self.strategy)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Failure {
    pub property: String,
    pub configuration: Option<Configuration>,
    pub details: String,
}

impl Failure {
    /// Whether shrinking may go on from the one to the other.
    pub fn resembles(&self, other: &Self) -> bool {
        self.property == other.property && self.configuration.is_some() == other.configuration.is_some()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "it is not true that {}\n{}", self.property, self.details)
    }
}

fn broken(property: &'static str) -> impl FnOnce(String) -> Failure {
    move |details| Failure { property: property.to_owned(), configuration: None, details }
}

/// What was learnt about a program that has every property.
#[derive(Default, Serialize, Deserialize)]
pub struct Findings {
    /// Then it was not run.
    pub too_costly: bool,
    pub two_layouts: bool,
    pub fails: bool,
    pub refused: bool,
}

/// What a program may take on the reference evaluator. It bounds the time of a run under collector stress.
const STEPS: u64 = 30_000;

/// The message with which the reference evaluator stops, if the program compiles and fails.
pub fn failure_of(language: &Language, source: &str) -> Option<String> {
    let (_, result) = testing::evaluate(&testing::elaborate(language.file, source).ok()?, STEPS);
    if let Err(eval::Stop::Failure(message)) = result { Some(message) } else { None }
}

/// Checks every property. `starting` is told of each configuration in turn.
pub fn examine(
    language: &Language,
    source: &str,
    plan: &[Configuration],
    starting: impl Fn(&Configuration),
) -> Result<Findings, Failure> {
    let program = testing::elaborate(language.file, source).map_err(broken("the front end accepts the program"))?;
    ir::lint(&program).map_err(broken("the front end's output passes the lint"))?;
    (language.own_property)(source).map_err(broken("the language's own property holds"))?;
    let (output, result) = testing::evaluate(&program, STEPS);
    if result == Err(eval::Stop::OutOfSteps) {
        return Ok(Findings { too_costly: true, ..Findings::default() });
    }
    let two_layouts = has_two_layouts(&program, language.file);
    let findings = Findings { two_layouts, fails: result.is_err(), ..Findings::default() };
    plan.iter().for_each(starting);
    Ok(findings)
}

/// Whether a function from this file is called at two lists of closed types whose natural layouts differ.
fn has_two_layouts(program: &ir::Program, file: &str) -> bool {
    let layouts = ir::layout::Layouts::new(&program.datas);
    let (mut first_use, mut found) = (HashMap::new(), false);
    for lambda in program.lambdas() {
        lambda.body.each_op(&mut |_, op| {
            let ir::Op::Call(callee, types, _) = op else { return };
            let origin = match callee {
                ir::Callee::Global(global) => global.origin,
                ir::Callee::Closure(ir::Atom::Var(var)) => var.origin,
                ir::Callee::Closure(_) => return,
            };
            if *origin.file() == file && !types.iter().any(|ty| ty.has_variables()) {
                let kinds: Vec<ir::Kind> = types.iter().map(|ty| layouts.kind(*ty)).collect();
                found |= *first_use.entry(origin).or_insert_with(|| kinds.clone()) != kinds;
            }
        });
    }
    found
}
