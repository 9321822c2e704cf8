//! Valid sources with their tokens dropped, swapped, replaced or cut short give a program or a
//! located error.

use proptest::prelude::{prop, prop_assert, prop_assert_eq, proptest};
use proptest::test_runner::{Config, RngSeed};

use super::running::manual_examples;
use super::{EXPLICIT, IMPLICIT};
use crate::testing::{
    self,
    mutation::{mutate, mutation},
};

fn originals() -> Vec<(&'static str, &'static str)> {
    let programs = [
        (
            EXPLICIT,
            include_str!("../../../../tests/programs/tiger/overloading.tig"),
        ),
        (
            EXPLICIT,
            include_str!("../../../../tests/programs/tiger/polymorphic_parameters.tig"),
        ),
        (
            EXPLICIT,
            include_str!("../../../../tests/programs/tiger/scopes.tig"),
        ),
        (
            EXPLICIT,
            include_str!("../../../../tests/programs/tiger/control.tig"),
        ),
        (
            IMPLICIT,
            include_str!("../../../../tests/programs/tiger/control.tig"),
        ),
        (
            IMPLICIT,
            include_str!("../../../../tests/programs/tiger/inferred.itig"),
        ),
    ];
    manual_examples()
        .map(|(file, source, _)| (file, source))
        .chain(programs)
        .collect()
}

proptest! {
    #![proptest_config(Config { cases: 2_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_mutant_is_well_typed_or_has_a_located_error(
        (file, original) in prop::sample::select(originals()),
        mutations in prop::collection::vec(mutation(), 1..3),
    ) {
        let mutant = mutate(original, &mutations);
        match testing::check(file, &mutant) {
            Err(errors) => prop_assert!(errors.contains(&format!("{file}:")), "no location"),
            Ok(unit) => {
                let explicit = unit.poly_tiger().expect("a Tiger program is written");
                let programs = [unit.elaborate().map_err(|error| error.render(false)), testing::elaborate(EXPLICIT, &explicit)];
                for program in programs {
                    let fault = program.and_then(|program| crate::ir::lint(&program));
                    prop_assert_eq!(fault, Ok(()), "{}", String::from_utf8_lossy(&mutant));
                }
            }
        }
    }
}
