//! The fairness rule, on whole programs.

use crate::ir::{Callee, Op, Program};
use crate::opt::Generics;
use crate::pipeline::{self, Compiled, Options};
use crate::repr::STRATEGIES;
use crate::testing;

/// `walk` has a loop, and `twice` is small and has none.
const SOURCE: &str = "
defn twice f x = { f (f x) }
defn walk f xs = { case xs of { [] -> { [] } x :: rest -> { twice f x :: walk f rest } } }
defn main = { (sum (walk (\\n -> { n + 1 }) (range 1 9)), walk (\\x -> { x * 2.0 }) [0.5]) }";

/// Each strategy's name, and what it makes of the program.
fn compile_all(generics: Generics, dump_after: &str) -> Vec<(&'static str, Compiled)> {
    let mut all = Vec::new();
    for strategy in STRATEGIES {
        let options = Options {
            generics,
            lint: true,
            dump_after: Some(dump_after.to_owned()),
            ..Options::new(strategy)
        };
        let program = testing::elaborate("main.lazy", SOURCE).unwrap();
        all.push((strategy.name, pipeline::compile(program, &options).unwrap()));
    }
    all
}

fn functions_named(program: &Program, name: &str) -> usize {
    let globals = program.functions.keys();
    globals
        .filter(|global| global.origin.name() == name)
        .count()
}

/// Those in the functions of that name.
fn closure_calls(program: &Program, name: &str) -> usize {
    let mut calls = 0;
    for (global, function) in &program.functions {
        function.lambda.body.each_op(&mut |_, op| {
            if global.origin.name() == name && matches!(op, Op::Call(Callee::Closure(_), ..)) {
                calls += 1;
            }
        });
    }
    calls
}

#[test]
fn every_strategy_starts_from_the_same_program() {
    for generics in Generics::ALL {
        let all = compile_all(generics, "speculate");
        let (_, first) = &all[0];
        assert_eq!(first.dumps.len(), 1);
        for (name, compiled) in &all {
            assert_eq!(compiled.dumps, first.dumps, "{name}");
            assert_eq!(compiled.optimiser_copies, first.optimiser_copies, "{name}");
        }
    }
}

#[test]
fn a_visible_function_is_copied_for_its_lambda_under_every_strategy() {
    for (name, compiled) in compile_all(Generics::Visible, "finish") {
        assert_eq!(closure_calls(&compiled.repr, "walk"), 0, "{name}");
        assert!(compiled.optimiser_copies >= 2, "{name}");
    }
}

#[test]
fn neither_an_opaque_function_nor_its_instances_are_copied_or_inlined() {
    for (name, compiled) in compile_all(Generics::Opaque, "finish") {
        let program = &compiled.repr;
        let copies = functions_named(program, "walk");
        let most = if matches!(name, "mono" | "hybrid") {
            2
        } else {
            1
        };
        assert!((1..=most).contains(&copies), "{name}:\n{program}");
        assert_eq!(
            closure_calls(program, "walk"),
            2 * copies,
            "{name}:\n{program}"
        );
        assert_eq!(functions_named(program, "twice"), 0, "{name}:\n{program}");
    }
}

/// The loop is inlined at `Float` before `coerce` runs, which then finds a raw total and an unknown
/// `step`.
#[test]
fn a_loop_keeps_the_box_that_it_is_given_and_needs_again() {
    let source = "
        defn repeated step !n !x = { if (n == 0) x (repeated step (n - 1) (step x)) }
        defn steps = { map (\\n x -> { x * toFloat n }) (range 1 3) }
        defn main = { repeated (nth steps (length steps - 1)) 9 1.0 }";
    let coerce = STRATEGIES.iter().find(|strategy| strategy.name == "coerce");
    let program = testing::elaborate("main.lazy", source).unwrap();
    let compiled = pipeline::compile(program, &Options::new(coerce.unwrap())).unwrap();
    assert_eq!(functions_named(&compiled.repr, "repeated"), 0);
    let text = compiled.repr.to_string();
    let keeps_box = |line: &str| line.contains("loop") && line.contains("Boxed Float");
    assert!(text.lines().any(keeps_box), "{text}");
}
