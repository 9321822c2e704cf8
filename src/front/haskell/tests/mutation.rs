//! Valid sources with their tokens dropped, swapped, replaced or cut short give a program or a
//! located error.

use proptest::prelude::{prop, proptest};
use proptest::test_runner::{Config, RngSeed};

use super::{Options, checked};
use crate::ir;
use crate::testing::mutation::{mutate, mutation};
use crate::testing::on_large_stack;

const ORIGINALS: [&str; 4] = [
    include_str!("../../../../tests/programs/haskell/names_bindings.hs"),
    include_str!("../../../../tests/programs/haskell/names_operators.hs"),
    include_str!("../../../../tests/programs/haskell/names_records.hs"),
    include_str!("../../../../tests/programs/haskell/names_scopes.hs"),
];

fn assert_is_judged(source: &[u8]) {
    let (sources, diagnostics, checked) = checked(source, &Options::default());
    assert_eq!(
        checked.is_none(),
        diagnostics.iter().any(|it| it.is_error())
    );
    for diagnostic in &diagnostics {
        let location = sources.location(diagnostic.primary.span);
        let rendered = diagnostic.render(&sources, false);
        assert!(
            location.starts_with("main.hs:") && rendered.contains("main.hs:"),
            "{rendered}"
        );
    }
    if let Some(Ok(program)) = checked.map(|checked| checked.elaborate(&sources)) {
        assert_eq!(ir::lint(&program), Ok(()));
    }
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn a_mutant_is_well_typed_or_has_a_located_error(
        original in 0..ORIGINALS.len(),
        mutations in prop::collection::vec(mutation(), 1..3),
    ) {
        let mutant = mutate(ORIGINALS[original], &mutations);
        let outcome = std::panic::catch_unwind(|| on_large_stack(|| assert_is_judged(&mutant)));
        assert!(outcome.is_ok(), "on this source:\n{}", String::from_utf8_lossy(&mutant));
    }
}
