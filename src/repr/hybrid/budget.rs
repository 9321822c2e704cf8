//! What counts as a specialised copy, and how much code the copies may take.

use crate::ir::Kind;

/// What a root of the [plan](super::plan) may spend whatever it reaches. It is enough for a small
/// function at a few dozen layouts, and comes to some tens of kilobytes of machine code.
pub const ALLOWANCE: usize = 2_000;
/// A root may also spend this many times the size of each function that it reaches. More would keep
/// a large generic program fast at more layouts, and let an explosion take more code.
pub const GROWTH: usize = 4;

pub fn is_specialised(kinds: &[Kind]) -> bool {
    kinds.iter().any(|kind| !kind.is_open())
}

/// Takes the cost from the funds if they cover it, and says whether they did.
pub fn spend(funds: &mut usize, cost: usize) -> bool {
    let is_covered = cost <= *funds;
    if is_covered {
        *funds -= cost;
    }
    is_covered
}
