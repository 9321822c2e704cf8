//! A snapshot of each message, beside the source that draws it.

use super::messages;
use crate::testing::snapshots;

snapshots! {
    messages;
    typographic_quotes: "defn main = { (“text”, ‘c’) }";
    non_breaking_space: "defn main =\u{A0}{ 1 +\u{200B} 2 }";
    typographic_operators: "defn f = { \\x → { x − 1 ≤ 2 × x } }";
    stray_characters: "defn a = { 1 # 2 }\ndefn b = { 2 ^ 3 }\ndefn c = { 1 & 2 }\ndefn d = { \x1B }";
    utf16_without_a_mark: b"d\0e\0f\0n\0";
    undecodable_bytes: b"-- caf\xE9\ndefn a = { \"caf\xE9\" }\ndefn b = { \xFF }";
    foreign_comments: "{- one -}\n// two\n/* three */\ndefn main = {- 1 }";
    bad_numbers: "defn a = { 9223372036854775808 }\ndefn b = { 1.0e999 }\ndefn c = { 1_000 }";
    unclosed_string: "defn main = { \"text }\ndefn other = { main }";
    bad_characters: "defn a = { 'ab' }\ndefn b = { \"\\q \\u{D800}\" }";

    unclosed_block: "defn f x = {\n    case x of {\n        0 -> { 1 }\n        _ -> { 2 }\n}\n\ndefn main = { f 1 }";
    unclosed_let: "defn f = {\n    let {\n        defn y = { 1 }\n    in { y }\n}\ndefn main = { f }";
    unclosed_at_the_end: "defn main = { sum [1, 2";
    wrong_bracket: "defn main = { (1 + 2] }";
    extra_brace: "defn main = { 1 } }";
    missing_operand: "defn main = { 1 + }";
    chained_comparison: "defn main = { 1 < 2 < 3 }";
    reserved_name: "defn type = { 1 }\ndefn Main = { 2 }";
    misspelt_keyword: "def main = { 1 }\ndefn a = { 1 }\ndfen b = { 2 }";
    no_constructors: "data Empty = { }";
    strict_field_without_a_type: "data Box = { Box ! }";
    lambda_without_parameters: "defn main = { \\ -> { 1 } }";
    do_ends_in_a_binding: "defn main = { do { line <- getLine } }";
    do_without_semicolons: "defn main = { do {\n    putStr \"?\"\n    line <- getLine\n    putStr line\n} }";
    defined_twice: "defn f 0 = { 1 }\ndefn f n = { n }\ndefn g : Int\ndefn g : Int\ndefn g = { 1 }";
    lone_signature: "defn totl : Int\ndefn total = { 1 }";

    habit_if_then_else: "defn f x = { if x > 0 then 1 else 2 }\ndefn g x = { if x == 0 then x == 1 else False }";
    habit_not_equal: "defn main = { 1 /= 2 }";
    habit_single_colon: "defn f x xs = { x : xs }\ndefn g (x : xs) = { x }\ndefn h x xs = { (x : xs) }\ndefn i x = { (x : i x) }";
    habit_double_colon: "defn f :: Int\ndefn f = { (1 :: Int) }";
    habit_missing_defn: "double :: Int -> Int\ndouble x = x * 2\ndefn main = { double 2 }";
    habit_missing_defn_after_a_signature: "defn double : Int -> Int\ndouble x = { x * 2 }";
    habit_missing_braces: "defn f x = x\ndefn g = { \\x -> x }\ndefn h x = { case x of { 0 -> 1 } }";
    habit_data_with_bars: "data Colour = { Red | Green }\ndata Shape = Dot | Line\ndefn main = { (Green, Line) }";
    habit_deriving: "data Colour = { Red } deriving Show";
    habit_where: "defn f = { y } where y = 1\ndefn g = { 1 where }";
    habit_operators: "defn a = { id $ 1 }\ndefn b = { id . id }\ndefn c = { [1 .. 9] }\ndefn d = { 7 `div` 2 }\ndefn e = { (+ 1) }";
    habit_patterns: "defn f all@(x, _) = { x }\ndefn g x | x > 0 = { x }\ndefn h x = { case x of { 0 -> { 1 }; _ -> { 2 } } }";
    habit_types: "module Main where\ndefn f : [Int]\ndefn g : Eq a => a\nnewtype N = N Int";
    habit_let: "defn a = { let { x = 1 } in { x } }\ndefn b = { do { let { defn x = { 1 } }; pure x } }";
    habit_names: "defn f : Double\ndefn f = { 1.0 }\ndefn main = { return (show (mod 7 2), true) }";

    misspelt_names: "defn f counter = { revrese [countr] }\ndefn g : Mabye Int\ndefn g = { Nothng }";
    private_prelude_name: "defn main = { _length 0 [] }";
    bound_twice: "defn same x x = { x }\ndata Two a a = { Two a }";
    declared_twice: "data T = { A, A }\ntype T = Int";
    unknown_type_variable: "data Box = { Box a int }";
    type_arity: "data Stack a = { Empty, Push a Stack }\ndefn f : Int Int\ndefn f = { 1 }";
    recursive_alias: "type A = List B\ntype B = (A, Int)\ntype C = C\ndefn f : A\ndefn f = { 1 }";
    forall_as_an_argument: "defn f : List (forall a. a -> a)\ndefn f = { [] }";
    missing_module: "import Lib.Absent\ndefn main = { whatever Itsown }";
    unreadable_module: "import Locked\ndefn main = { 1 }";
    import_cycle: "import Ping\ndefn main = { ping }";
    ambiguous_name: "import Left\nimport Right\nimport Left\ndefn main = { shared + onlyLeft }";
    namesake_types: "import Left\ndata Token = { Token }\ndefn main = { [token, Token] }";

    mismatch_with_a_signature: "defn f : Int -> String\ndefn f n = { if (n > 0) \"yes\" n }";
    mismatch_with_an_annotation: "defn main = { (1 : Float) }";
    mismatch_in_an_argument: "defn main = { length \"text\" }";
    mismatch_deep_in_a_type: "defn total : List (Maybe Int) -> Int\ndefn total _ = { 0 }\ndefn xs = { [Just 'a'] }\ndefn main = { total xs }";
    mismatched_branches: "defn f x = { case x of { 0 -> { \"zero\" } _ -> { ['n'] } } }\ndefn g c = { if c 1 'x' }";
    mismatched_elements: "defn main = { [1, 2.0] }";
    one_error_for_a_chain_of_joins: "defn a = { \"a\" ++ \"b\" ++ \"c\" }\ndefn b = { [1] <> [2] <> [3] }";
    mismatched_operands: "defn a = { 1.5 * 2 }\ndefn b = { \"a\" ++ [] }\ndefn c = { \"a\" <> [] }";
    mismatched_patterns: "defn f = { case 1 of { Just x -> { x + 1 } } }\ndefn g x = { case x of { [] -> { 0 } (a, b) -> { 1 } } }";
    mismatch_in_recursion: "defn f x = { g x + 1 }\ndefn g x = { (f x, 1) }";
    overloading: "defn a = { \"a\" + \"b\" }\ndefn b = { [1] == [1] }\ndefn c = { abs -1 }\ndefn d : a -> a\ndefn d x = { x * x }";
    comparing_a_shadowed_bool: "data Bool = { True, False }\ndefn main = { True == False }";
    overloaded_local_is_monomorphic: "defn main = { let { defn twice x = { x + x } } in { (twice 1, twice 1.5) } }";
    missing_argument: "defn f : Int\ndefn f = { max 1 }";
    too_many_arguments: "defn a = { not True False }\ndefn b = { 1 2 }";
    too_many_parameters: "defn f : Int -> Int\ndefn f x y = { x }\ndefn g = { not (\\x -> { x }) }";
    pattern_arity: "defn f (Just a b) = { a + b }";
    infinite_type: "defn self f = { f f }";
    signature_too_general: "defn f : a -> b\ndefn f x = { x }\ndefn g : a\ndefn g = { 1 }";
    not_polymorphic_enough: "defn both : (forall a. a -> a) -> Int\ndefn both f = { f 1 }\ndefn g h = { both h }";
    impredicative: "defn both : (forall a. a -> a) -> Int\ndefn both f = { f 1 }\ndefn main = { map both [] }";
    actions_and_values: "defn a = { do { 1; pure () } }\ndefn b = { putStrLn getLine }";
    independent_errors_only: "defn a = { 1 + }\ndefn b = { a + missing }\ndefn c = { not 1 }\ndefn d = { b ++ c ++ a }\ndefn e = { ord 2.5 }";

    missing_cases: "defn f x = { case x of { ([], _) -> { 0 } (_ :: _, Nothing) -> { 1 } } }\ndefn g 0 'a' = { 0 }\ndefn main = { 0 }";
    unreachable_case: "defn main = { case Just 1 of { Just _ -> { 0 } Just 2 -> { 1 } Nothing -> { 2 } _ -> { 3 } } }";

    no_main: "defn mian = { 1 }";
    main_is_a_function: "defn main x = { x + 1 }";
    main_holds_a_function: "data Op = { Op (Int -> Int) }\ndefn main = { [Op id] }";
}
