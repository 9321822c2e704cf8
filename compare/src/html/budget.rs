//! Which rows of a program's code the page has room for.
//!
//! Rows are kept or left out in pieces. A piece is one source line's code at every stage and under
//! every strategy, so that a line can be compared if it is there at all. The costliest lines come
//! first, and then the others by how near they are to a line with a cost, which they help to explain.
//! A line with much code has several pieces, each worth less than the one before, so that it can
//! neither crowd out the rest nor be lost whole.

use std::collections::{BTreeMap, BTreeSet};

/// How many rows of each listing a piece holds.
const PIECE_ROWS: usize = 250;

/// A line of some file, as an index into the page's table of them.
pub type Site = usize;

/// What code has that came from no line.
pub const NO_SITE: Site = 0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    pub site: Site,
    part: usize,
}

/// The piece of each row of one listing, given the sites of each definition's rows.
pub fn pieces(definitions: &[Vec<Site>]) -> Vec<Vec<Piece>> {
    let mut rows_so_far = BTreeMap::<Site, usize>::new();
    let mut pieces = Vec::new();
    for sites in definitions {
        let piece = |site| {
            let earlier = rows_so_far.entry(site).or_default();
            let part = *earlier / PIECE_ROWS;
            *earlier += 1;
            Piece { site, part }
        };
        pieces.push(owners(sites).into_iter().map(piece).collect());
    }
    pieces
}

/// A row without a site, such as a label, goes with the next row that has one, or else the last.
fn owners(sites: &[Site]) -> Vec<Site> {
    let last = sites.iter().rfind(|&&site| site != NO_SITE);
    let mut next = last.copied().unwrap_or(NO_SITE);
    let mut owners = sites.to_vec();
    for owner in owners.iter_mut().rev() {
        if *owner == NO_SITE {
            *owner = next;
        }
        next = *owner;
    }
    owners
}

/// Puts the pieces that are most worth keeping first. `shares` has each site's largest share of any
/// cost, and `places` its file and line.
pub fn rank(pieces: &mut [Piece], shares: &BTreeMap<Site, f64>, places: &[(usize, u32)]) {
    let worth = |piece: &Piece| match shares.get(&piece.site) {
        Some(share) if piece.site != NO_SITE => share / (piece.part + 1) as f64,
        _ => 0.0,
    };
    let costly = shares.keys().filter(|&&site| site != NO_SITE);
    let costly: BTreeSet<(usize, u32)> = costly.map(|&site| places[site]).collect();
    pieces.sort_by_cached_key(|&Piece { site, part }| {
        let place = places[site];
        (site == NO_SITE, part, distance(place, &costly), place)
    });
    // This sort is stable, so the one above decides among the pieces without a cost.
    pieces.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
}

/// In lines, to the nearest of `others` in the same file.
fn distance((file, line): (usize, u32), others: &BTreeSet<(usize, u32)>) -> u32 {
    let before = others.range((file, 0)..=(file, line)).next_back();
    let after = others.range((file, line)..=(file, u32::MAX)).next();
    let neighbours = before.into_iter().chain(after);
    let distances = neighbours.map(|&(_, other)| other.abs_diff(line));
    distances.min().unwrap_or(u32::MAX)
}

/// Divides `room` among those who need these amounts: the modest get all that they need, and the
/// others equal parts of the rest.
pub fn divide(mut room: usize, needs: &[usize]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..needs.len()).collect();
    order.sort_by_key(|&index| needs[index]);
    let mut parts = vec![0; needs.len()];
    for (served, index) in order.into_iter().enumerate() {
        parts[index] = needs[index].min(room / (needs.len() - served));
        room -= parts[index];
    }
    parts
}
