//! What the whole optimiser must leave in place around writes, fences, failures and marks.

use super::contains;
use crate::pipeline::{self, Options};
use crate::repr::DEFAULT;
use crate::{ir, testing};

/// The optimised text of a program, which must still print the same and end in the same way.
fn optimised(source: &str) -> String {
    testing::on_large_stack(|| {
        let program = ir::parse(&format!("{source}{}", include_str!("common.ir"))).unwrap();
        let before = testing::evaluate(&program, 100_000);
        let options = Options {
            lint: true,
            ..Options::new(DEFAULT)
        };
        let after = pipeline::compile(program, &options).unwrap().repr;
        assert_eq!(testing::evaluate(&after, 100_000), before, "{after}");
        after.to_string()
    })
}

#[test]
fn no_failure_moves_ahead_of_a_write_or_a_fence() {
    for effect in ["#set_element(cells, 0, 1)", "#fence()"] {
        let program = optimised(&format!(
            "fun @step(cells: Array Int, x: Lazy Int) ~> Int noinline {{
               let done = {effect}
               return force x
             }}
             fun @main() ~> () {{
               let cells: Array Int = #new_array(1)
               let broken = delay Int {{ fail \"broken\" }}
               let n = @step(cells, broken)
               return @print(n)
             }}"
        ));
        assert!(contains(&program, "x: Lazy Int"), "{program}");
    }
}

#[test]
fn a_thunk_that_performs_is_not_run_early() {
    optimised(
        "fun @show(x: Lazy Int) ~> () noinline {
           let fence = #fence()
           let n = force x
           return @print(n)
         }
         fun @main() ~> () {
           let cells: Array Int = #new_array(1)
           let first = #set_element(cells, 0, 1)
           let later = delay Int {
             let start = #perform()
             return #get_element(cells, 0)
           }
           let second = #set_element(cells, 0, 2)
           return @show(later)
         }",
    );
}

#[test]
fn a_call_that_can_only_fail_leaves_the_other_branch_strict() {
    let program = optimised(
        "fun @complain(n: Int) -> Int noinline {
           let text = #show_int(n)
           fail text
         }
         fun @checked(n: Int, x: Lazy Int) -> Int noinline {
           case n {
             7 => return @complain(n)
             _ => return force x
           }
         }
         fun @main() ~> () {
           let n = #random()
           let total = delay Int {
             let list = @range(n, 9)
             return @sum(0, list)
           }
           let result = @checked(n, total)
           return @print(result)
         }",
    );
    assert!(contains(&program, "n: Int, x: Int"), "{program}");
}

#[test]
fn a_mark_keeps_a_function_and_each_call_of_it() {
    let calls = |mark: &str| {
        let program = optimised(&format!(
            "fun @next(n: Int) -> Int {mark} {{ return #add(n, 1) }}
             fun @main() ~> () {{
               let n = #random()
               let a = @next(n)
               let b = @next(n)
               let sum = #add(a, b)
               return @print(sum)
             }}"
        ));
        program.matches("= @next(").count()
    };
    assert_eq!((calls(""), calls("noinline")), (0, 2));
}

#[test]
fn a_hint_inlines_a_larger_function() {
    let is_kept = |mark: &str| {
        let steps = (0..30).map(|i| format!("let x{} = #multiply(x{i}, x{i})\n", i + 1));
        let program = optimised(&format!(
            "fun @power(x0: Int) -> Int {mark} {{ {} return x30 }}
             fun @main() ~> () {{
               let n = #random()
               let a = @power(n)
               let b = @power(a)
               return @print(b)
             }}",
            steps.collect::<String>()
        ));
        contains(&program, "fun @power")
    };
    assert_eq!((is_kept(""), is_kept("inline")), (true, false));
}
