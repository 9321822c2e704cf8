//! Small changes to a source: tokens dropped, swapped, replaced or cut short, and stray bytes.

use proptest::prelude::{Strategy, any, prop, prop_oneof};
use proptest::sample::Index;

#[derive(Clone, Debug)]
pub enum Mutation {
    Drop(Index),
    Swap(Index, Index),
    Copy { from: Index, to: Index },
    Insert(Index, Vec<u8>),
    CutShort(Index),
}

pub fn mutation() -> impl Strategy<Value = Mutation> {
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
    source
        .as_bytes()
        .chunk_by(belong)
        .map(<[u8]>::to_vec)
        .collect()
}

pub fn mutate(source: &str, mutations: &[Mutation]) -> Vec<u8> {
    let mut pieces = pieces(source);
    for mutation in mutations {
        let count = pieces.len();
        match mutation {
            Mutation::Drop(place) => place.get_mut(&mut pieces).clear(),
            Mutation::Swap(first, second) => pieces.swap(first.index(count), second.index(count)),
            Mutation::Copy { from, to } => {
                pieces[to.index(count)] = [from.get(&pieces), &b" "[..]].concat()
            }
            Mutation::Insert(place, bytes) => pieces.insert(place.index(count), bytes.clone()),
            Mutation::CutShort(place) => pieces.truncate(place.index(count) + 1),
        }
    }
    pieces.concat()
}
