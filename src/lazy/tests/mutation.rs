//! Valid sources with their tokens dropped, swapped, replaced or cut short give a program or a located error.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::checked;
use super::running::manual_examples;

#[derive(Clone, Debug)]
enum Mutation {
    Drop(Index),
    Swap(Index, Index),
    Copy { from: Index, to: Index },
    Insert(Index, Vec<u8>),
    CutShort(Index),
}

fn mutation() -> impl Strategy<Value = Mutation> {
    let index = any::<Index>;
    prop_oneof![
        3 => index().prop_map(Mutation::Drop),
        3 => (index(), index()).prop_map(|(first, second)| Mutation::Swap(first, second)),
        6 => (index(), index()).prop_map(|(from, to)| Mutation::Copy { from, to }),
        1 => (index(), prop::collection::vec(any::<u8>(), 1..4)).prop_map(|(place, bytes)| Mutation::Insert(place, bytes)),
        1 => index().prop_map(Mutation::CutShort),
    ]
}

/// Words and single marks, each with the white space after it.
fn pieces(source: &str) -> Vec<Vec<u8>> {
    let belong = |left: &u8, right: &u8| {
        right.is_ascii_whitespace() || left.is_ascii_alphanumeric() && right.is_ascii_alphanumeric()
    };
    source.as_bytes().chunk_by(belong).map(<[u8]>::to_vec).collect()
}

fn mutate(source: &str, mutations: &[Mutation]) -> Vec<u8> {
    let mut pieces = pieces(source);
    for mutation in mutations {
        let count = pieces.len();
        match mutation {
            Mutation::Drop(place) => place.get_mut(&mut pieces).clear(),
            Mutation::Swap(first, second) => pieces.swap(first.index(count), second.index(count)),
            Mutation::Copy { from, to } => pieces[to.index(count)] = [from.get(&pieces), &b" "[..]].concat(),
            Mutation::Insert(place, bytes) => pieces.insert(place.index(count), bytes.clone()),
            Mutation::CutShort(place) => pieces.truncate(place.index(count) + 1),
        }
    }
    pieces.concat()
}

fn originals() -> Vec<&'static str> {
    let programs = [include_str!("../../../examples/frequencies.lazy"), include_str!("../../../examples/streams.lazy")];
    manual_examples().map(|(source, _)| source).chain(programs).collect()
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
