//! Valid sources with their tokens dropped, swapped, replaced or cut short give a located error,
//! or a tree whose dump reads as the same tree.

use proptest::prelude::{prop, prop_assert, prop_assert_eq, proptest};
use proptest::test_runner::{Config, RngSeed};

use super::{extended, grammar, parsed, read_as};
use crate::front::haskell::syntax::dump;
use crate::testing::mutation::{mutate, mutation};

const LITERATE: &str = "Prosé.\n\n> {-# LANGUAGE CPP #-}\n#define F(x, y) (y, \"x\") /* c */\n\
    #include \"sizes.h\"\n#if defined(F) && SMALL > (1 ? 2 : 3)\n> a = F(1,\n>   'é')\n#else\n\
    \\begin{code}\n  b = F(F(2, 3), SMALL)\n\\end{code}\n#endif\n";

/// Each with the name of its file.
fn originals() -> Vec<(&'static str, &'static str)> {
    let cases = grammar::ALL.into_iter().flatten();
    let mut originals: Vec<_> = cases.map(|&(source, _)| ("Main.hs", source)).collect();
    originals.extend([("Main.lhs", LITERATE); 10]);
    originals
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_mutant_parses_or_has_a_located_error(
        (name, original) in prop::sample::select(originals()),
        mutations in prop::collection::vec(mutation(), 1..4),
    ) {
        let (sources, errors, module) = parsed(name, &mutate(original, &mutations), &extended());
        prop_assert_eq!(module.is_none(), !errors.is_empty());
        for error in &errors {
            let location = sources.location(error.primary.span);
            prop_assert!(error.render(&sources, false).contains(&location));
        }
        if let Some(module) = module {
            let reading = dump(&module);
            prop_assert_eq!(read_as("Main.hs", &reading, &extended()), reading.trim_end());
        }
    }
}
