//! What the pipeline asks of a strategy.

use crate::ir::{Origin, Program};

pub struct Strategy {
    pub name: &'static str,
    pub summary: &'static str,
    /// Asked before any optimisation, so that the answer is the same at every level.
    pub admits: fn(&Program) -> Result<(), Refusal>,
    /// The translation, which the optimiser then cleans. It gives the number of specialised copies
    /// that it made.
    pub apply: fn(&mut Program, &Settings) -> usize,
    /// A last step, after the optimiser. No code moves after it.
    pub finish: fn(&mut Program),
}

impl Strategy {
    /// A strategy that accepts every program and has no last step.
    pub(super) const fn new(
        name: &'static str,
        summary: &'static str,
        apply: fn(&mut Program, &Settings) -> usize,
    ) -> Self {
        Self {
            name,
            summary,
            admits: |_| Ok(()),
            apply,
            finish: |_| (),
        }
    }
}

impl std::fmt::Debug for Strategy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

pub struct Settings {
    /// The total size, in IR nodes, of the copies that a strategy with a budget may make. Without
    /// it, the strategy goes by a rule of its own.
    pub budget: Option<usize>,
}

/// Why a strategy cannot compile a well-typed program.
#[derive(Debug)]
pub struct Refusal {
    pub strategy: &'static str,
    pub title: String,
    pub places: Vec<(Origin, String)>,
}
