//! Which lines a counting build charges for what happens in the library.

use crate::testing::{check, on_large_stack};
use crate::{Generics, Options, STRATEGIES};
use lazyc_gcode::{Counter, Program};
use lazyc_runtime::{Console, Settings, Statistics};
use std::collections::BTreeMap;

/// Three lines share `++`, which makes a thunk for each element on its left. The last line's list
/// comes from a thunk on line 3, which runs in the middle of its `++`.
const APPENDS: &str = "\
defn count n = { if (n == 0) [] (n :: count (n - 1)) }
-- Each of these forces the thunks that its own call makes.
defn few n = { length (count n ++ [0]) }
defn many n = { length (count n ++ [0]) }
defn main = { (few 100, many 2000,
  length ((if (few 10 > 0) (count 500) []) ++ [0])) }";

/// The library's `map` calls a closure of line 2, which calls the library itself.
const CALLS_BACK: &str = "\
inner :: Int -> Int
inner n = length (reverse (map (+ n) (replicate 7 n)))
outer :: [Int] -> Int
outer xs = length (filter (> 0) (map inner xs))
main :: IO ()
main = do
  print (outer (replicate 300 maxBound))
  print (sum (filter even (map (* 3) (reverse (replicate 40 maxBound)))) :: Int)";

fn compile(file: &str, source: &str, strategy: &str, lines: bool) -> Program {
    let strategy = STRATEGIES.iter().find(|it| it.name == strategy).unwrap();
    let options = Options {
        generics: Generics::Opaque,
        counting: true,
        lint: true,
        lines,
        ..Options::new(strategy)
    };
    on_large_stack(|| {
        check(file, source)
            .unwrap()
            .compile(&options)
            .unwrap()
            .gcode
    })
}

fn interpret(program: &Program) -> Statistics {
    let console = Console {
        input: &mut std::io::empty(),
        output: &mut Vec::new(),
        name: Vec::new(),
        arguments: Vec::new(),
    };
    let outcome = lazyc_gmachine::run(program, Settings::default(), console, None);
    assert_eq!(outcome.result, Ok(()));
    outcome.statistics
}

/// The counts that arose in shared code, by line.
fn shared(program: &Program, counter: Counter) -> BTreeMap<u32, u64> {
    let mut lines = BTreeMap::new();
    for (site, count) in program.sites.iter().zip(interpret(program).sites) {
        if site.counter == counter && site.is_shared && count > 0 {
            lines.insert(site.line, count);
        }
    }
    lines
}

#[test]
fn shared_code_is_charged_to_each_line_that_calls_it() {
    let program = compile("a.lazy", APPENDS, "boxed", true);
    let thunks = shared(&program, Counter::Thunks);
    assert_eq!(thunks, BTreeMap::from([(3, 110), (4, 2000), (6, 500)]));
}

#[test]
fn no_line_of_the_library_is_charged_and_the_totals_stay() {
    for strategy in ["tagged", "typepass"] {
        let [plain, followed] = [false, true].map(|it| compile("a.hs", CALLS_BACK, strategy, it));
        assert!(plain.sites.iter().any(|site| site.file.contains("library")));
        assert!(
            followed
                .sites
                .iter()
                .all(|it| it.file == "a.hs" || it.line == 0)
        );
        let totals = |program: &Program| {
            let run = interpret(program);
            let mut sums = [0; Counter::ALL.len()];
            for (site, count) in program.sites.iter().zip(run.sites) {
                sums[site.counter as usize] += count;
            }
            (sums, run.objects_allocated, run.bytes_allocated)
        };
        assert_eq!(totals(&plain), totals(&followed), "{strategy}");
    }
}

#[cfg(feature = "llvm")]
#[test]
fn native_code_charges_the_same_lines() {
    let program = compile("a.lazy", APPENDS, "typepass", true);
    let folder = tempfile::tempdir().unwrap();
    let (executable, file) = (folder.path().join("program"), folder.path().join("counts"));
    lazyc_llvm::build(&program, 2, &executable).unwrap();
    let mut command = std::process::Command::new(executable);
    command.env(lazyc_runtime::STATISTICS_VARIABLE, &file);
    assert!(command.output().unwrap().status.success());
    let native: Statistics = std::fs::read_to_string(file).unwrap().parse().unwrap();
    assert_eq!(native.sites, interpret(&program).sites);
}
