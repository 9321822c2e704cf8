//! Valid sources with their tokens dropped, swapped, replaced or cut short give a program or a
//! located error.

use proptest::prelude::{prop, prop_assert, prop_assert_eq, proptest};
use proptest::test_runner::{Config, RngSeed};

use super::checked;
use super::running::manual_examples;
use crate::testing::mutation::{mutate, mutation};

fn originals() -> Vec<&'static str> {
    let programs = [
        include_str!("../../../../examples/frequencies.lazy"),
        include_str!("../../../../examples/streams.lazy"),
    ];
    manual_examples()
        .map(|(source, _)| source)
        .chain(programs)
        .collect()
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_mutant_is_well_typed_or_has_a_located_error(
        original in prop::sample::select(originals()),
        mutations in prop::collection::vec(mutation(), 1..3),
    ) {
        let (sources, diagnostics, checked) = checked(&mutate(original, &mutations));
        prop_assert_eq!(checked.is_none(), diagnostics.iter().any(|diagnostic| diagnostic.is_error()));
        for diagnostic in &diagnostics {
            let location = sources.location(diagnostic.primary.span);
            prop_assert!(location.starts_with("main.lazy:") && diagnostic.render(&sources, false).contains(&location));
        }
        if let Some(Ok(program)) = checked.map(|checked| checked.elaborate(&sources)) {
            prop_assert_eq!(crate::ir::lint(&program), Ok(()));
        }
    }
}
