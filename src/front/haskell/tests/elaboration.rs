//! What classes and newtypes come to in the IR, before any optimiser has seen it.

use super::{Options, checked};
use crate::front::diagnostic::render_all;
use crate::front::functional::elaborate::Classes;
use crate::ir::{self, Callee, Function, Op, Prim, Program};
use crate::testing::{evaluate, on_large_stack};

const STEPS: u64 = 10_000_000;

/// The program, which passes the lint and prints `expected`.
fn elaborated(source: &str, classes: Classes, expected: &str) -> Program {
    on_large_stack(|| {
        let options = Options {
            classes,
            ..Options::default()
        };
        let (sources, diagnostics, checked) = checked(source.as_bytes(), &options);
        let Some(checked) = checked else {
            panic!("{}", render_all(&diagnostics, &sources, false));
        };
        let program = checked.elaborate(&sources).expect("there is a `main`");
        ir::lint(&program).unwrap_or_else(|fault| panic!("{fault}"));
        let (printed, outcome) = evaluate(&program, STEPS);
        assert_eq!(printed, expected);
        assert!(outcome.is_ok());
        program
    })
}

fn versions<'a>(program: &'a Program, name: &str) -> Vec<&'a Function> {
    let mut found = Vec::new();
    for (global, function) in &program.functions {
        if global.origin.name() == name && global.origin.place().is_some() {
            found.push(function);
        }
    }
    found
}

/// How many operations of the one version of `name` are `wanted`.
fn count(program: &Program, name: &str, wanted: impl Fn(&Op) -> bool) -> usize {
    let [function] = versions(program, name)[..] else {
        panic!("`{name}` should have one version");
    };
    let mut count = 0;
    let body = &function.lambda.body;
    body.each_op(&mut |_, op| count += usize::from(wanted(op)));
    count
}

#[test]
fn the_test_programs_run_with_dictionaries_too() {
    macro_rules! program {
        ($name:literal) => {
            (
                include_str!(concat!("../../../../tests/programs/haskell/", $name, ".hs")),
                include_str!(concat!(
                    "../../../../tests/programs/haskell/",
                    $name,
                    ".out"
                )),
            )
        };
    }
    for (source, expected) in [
        program!("dictionaries"),
        program!("growing_dictionaries"),
        program!("guards_and_views"),
    ] {
        elaborated(source, Classes::Dictionary, expected);
    }
}

#[test]
fn arithmetic_on_a_newtype_of_int_is_primitive() {
    let source = "newtype Age = Age Int deriving (Eq, Num)\n\
        older :: Age -> Int\n\
        older 0 = 0\n\
        older age = case age * 2 + 1 of Age n -> n + 1\n\
        main = print (older 20)";
    for classes in Classes::ALL {
        let program = elaborated(source, classes, "42\n");
        let costs = |op: &Op| matches!(op, Op::Call(..) | Op::Construct(..) | Op::Lambda(_));
        assert_eq!(count(&program, "older", costs), 0);
        let is_arithmetic = |op: &Op| matches!(op, Op::Prim(Prim::Operate(_), _));
        assert_eq!(count(&program, "older", is_arithmetic), 3);
    }
}

#[test]
fn a_block_of_actions_is_one_closure() {
    let source = "import Control.Monad.ST\n\
        swapped :: ST s (Int, Int) -> ST s () -> ST s (Int, Int)\n\
        swapped get step = do { step; (a, b) <- get; step; return (b, a) }\n\
        main = print (runST (swapped (return (1, 2)) (return ())))";
    let program = elaborated(source, Classes::Specialise, "(2,1)\n");
    assert_eq!(
        count(&program, "swapped", |op| matches!(op, Op::Lambda(_))),
        1
    );
    let is_direct_call = |op: &Op| matches!(op, Op::Call(Callee::Global(_), ..));
    assert_eq!(count(&program, "swapped", is_direct_call), 0);
}

#[test]
fn a_version_is_shared_by_the_uses_with_its_dictionaries() {
    let source = "twice :: Num a => a -> b -> a\n\
        twice x _ = x + x\n\
        main = print (twice (1 :: Int) 'c', twice (2 :: Int) (), twice (0.5 :: Double) ())";
    let program = elaborated(source, Classes::Specialise, "(2,4,1.0)\n");
    let specialised = versions(&program, "twice");
    assert_eq!(specialised.len(), 2);
    for version in specialised {
        let lambda = &version.lambda;
        assert_eq!((lambda.type_params.len(), lambda.params.len()), (1, 2));
    }
    let program = elaborated(source, Classes::Dictionary, "(2,4,1.0)\n");
    assert_eq!(versions(&program, "twice").len(), 1);
}

#[test]
fn an_open_dictionary_is_built_once() {
    let source = "quoted :: Show a => a -> String\n\
        quoted x = '`' : show x\n\
        each :: Show a => [a] -> String\n\
        each xs = concatMap (\\x -> quoted [x] ++ quoted [x, x]) xs\n\
        main = putStr (each [1 :: Int])";
    let program = elaborated(source, Classes::Dictionary, "`[1]`[1,1]");
    let builds = |op: &Op| match op {
        Op::Call(Callee::Global(callee), ..) => callee.origin.name() == "instanceShow",
        _ => false,
    };
    assert_eq!(count(&program, "each", builds), 1);
}

#[test]
fn a_polymorphic_parameter_is_passed_on_as_it_is() {
    let source = "type Same = forall a. a -> a\n\
        type Shown = forall a. Show a => a -> String\n\
        down :: Int -> Same -> Shown -> String\n\
        down 0 same shown = shown (same 'c') ++ shown (same ())\n\
        down n same shown = down (n - 1) same shown\n\
        main = putStr (down 3 id show)";
    let program = elaborated(source, Classes::Specialise, "'c'()");
    assert_eq!(count(&program, "down", |op| matches!(op, Op::Lambda(_))), 0);
}

#[test]
fn a_renaming_is_followed_unless_it_is_marked() {
    let source = "plain, marked :: Int -> Int\n\
        plain = negate\n\
        marked = negate\n\
        {-# NOINLINE marked #-}\n\
        main = print (plain 1, marked 2)";
    let program = elaborated(source, Classes::Specialise, "(-1,-2)\n");
    assert!(versions(&program, "plain").is_empty());
    let marked = versions(&program, "marked");
    assert!(marked[0].lambda.inlining == ir::Inlining::Never);
}

#[test]
fn exponentially_many_versions_are_not_written() {
    let mut source = "f0 :: Eq a => Bool -> a -> Bool\nf0 _ x = x == x\n".to_owned();
    let padding = " && b".repeat(100);
    for level in 1..=30 {
        let below = level - 1;
        source += &format!("f{level} :: Eq a => Bool -> a -> Bool\n");
        source +=
            &format!("f{level} b x = if b then f{below} b [x]{padding} else f{below} b (Just x)\n");
    }
    source += "main = print (f30 True ())";
    let program = elaborated(&source, Classes::Specialise, "True\n");
    assert!(program.functions.len() < 10_000);
}

#[test]
fn an_operator_is_printed_in_words() {
    let source = "(<+>) :: Int -> Int -> Int\nx <+> y = x + y\nmain = print (1 <+> 2)";
    let program = elaborated(source, Classes::Specialise, "3\n");
    assert!(program.to_string().contains("lt_plus_gt"));
}

#[test]
fn a_deriving_clause_may_bring_its_own_type_variables() {
    let source = "class Marks a b where { mark :: a -> b -> b }\n\
        instance Foldable f => Marks (f a) Int where { mark xs n = n + length xs }\n\
        newtype Score = Score Int deriving (Show, Marks (f a))\n\
        main = print (mark \"ab\" (Score 1), mark (Just ()) (Score 1))";
    elaborated(source, Classes::Specialise, "(Score 3,Score 2)\n");
}

#[test]
fn a_multi_way_if_runs_out_of_guards() {
    let source = "{-# LANGUAGE MultiWayIf #-}\nimport Control.Exception\n\
        main = (if | False -> return ()) `catch` \\(PatternMatchFail why) -> putStr why";
    let expected = "main.hs:3:8-32: Non-exhaustive guards in multi-way if\n";
    elaborated(source, Classes::Specialise, expected);
}
