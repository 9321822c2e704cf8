//! A polymorphic value is evaluated once for each type that can be named where it is bound.

use crate::ir::{self, eval::Stop};
use crate::testing::{self, on_large_stack};

/// `costly` takes some thousands of steps, and its result has a type variable that it never uses.
const COSTLY: &str = "defn costly n = { Right (length (range 1 n)) }
                      defn often f = { sum (map f (range 1 1000)) }
                      defn value e = { either (const 0) id e }\n";

/// Enough for a few evaluations of `costly 1000`, and far too few for a thousand.
const STEPS: u64 = 200_000;

fn run(source: &str) -> (String, Result<(), Stop>) {
    on_large_stack(|| {
        let program = testing::elaborate("main.lazy", source).unwrap_or_else(|e| panic!("{e}"));
        assert_eq!(ir::lint(&program), Ok(()), "{source}");
        testing::evaluate(&program, STEPS)
    })
}

#[test]
fn uses_at_one_type_share_one_evaluation() {
    let programs = [
        "defn main = { let { defn r = { costly 1000 } } in { often (\\_ -> { value r }) } }",
        "defn r = { costly 1000 } defn use _ = { value r } defn main = { often use }",
        "defn r : Either a Int defn r = { costly 1000 } defn main = { often (\\_ -> { value r }) }",
        // Through another polymorphic value, and through a local function.
        "defn r = { costly 1000 } defn s = { r } defn main = { often (\\_ -> { value s }) }",
        "defn main = { let { defn r = { costly 1000 } defn f i = { value r + i - i } }
                       in { often f } }",
        // At two types.
        "defn r = { costly 500 }
         defn main = { often (\\_ -> { either ord id r + either truncate id r }) }",
        // At a type variable of the function around the binding.
        "defn f g = { let { defn r = { costly 1000 } } in { often (\\_ -> { either g id r }) } }
         defn main = { f ord }",
        // A function that does some work before it takes its argument.
        "defn f = { case value (costly 1000) of { n -> { const n } } }
         defn main = { often (\\i -> { f i }) }",
        // In a recursive group, from a function of that group.
        "defn main = { let { defn r = { if (f 0 == 0) (costly 1000) r }
                             defn f : Int -> Int
                             defn f i = { if (i == 0) 0 (value r) } } in { often f } }",
    ];
    for program in programs {
        let expected = ("Result: 1000000\n".to_owned(), Ok(()));
        assert_eq!(run(&format!("{COSTLY}{program}")), expected, "{program}");
    }
}

#[test]
fn the_limit_on_steps_would_notice_a_value_that_is_not_shared() {
    let program = "defn main = { often (\\_ -> { value (costly 1000) }) }";
    let (_, result) = run(&format!("{COSTLY}{program}"));
    assert_eq!(result, Err(Stop::OutOfSteps));
}

#[test]
fn values_that_depend_on_each_other_are_found_out() {
    let ring: String = (0..30)
        .map(|i| format!("defn v{i} : List t defn v{i} = {{ v{} }}\n", (i + 1) % 30))
        .collect();
    let groups = [
        "defn a : List t defn a = { b } defn b : List u defn b = { a }",
        "defn a : List t defn a = { b } defn b = { reverse a }",
        "defn a = { f 1 } defn f n = { if (n > 0) a [] }",
        "defn a : List t defn a = { f 1 } defn f : Int -> List u defn f _ = { a }",
        "defn a = { fst b } defn b = { (reverse a, Nothing) }",
        "defn a : List (s, t) defn a = { map (\\(x, y) -> { (y, x) }) b }
         defn b : List (t, s) defn b = { map (\\(x, y) -> { (y, x) }) a }",
        "defn a : List t defn a = { seq (b : List Int) [] } defn b : List t defn b = { a }",
        &format!("{ring} defn a = {{ v7 }}"),
    ];
    for group in groups {
        let programs = [
            format!("{group}\ndefn main = {{ length a }}"),
            format!("defn main = {{ let {{ {group} }} in {{ length a }} }}"),
        ];
        for program in programs {
            let (_, result) = run(&program);
            assert!(
                matches!(&result, Err(Stop::Failure(message)) if message.contains("infinite loop")),
                "{program}: {result:?}"
            );
        }
    }
}
