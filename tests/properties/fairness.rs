//! The test of a fair experiment: where the optimiser is allowed the same, every strategy makes
//! about the same number of thunks. A strategy that makes more has been denied an optimisation.

use lazyc_gcode::{Counter, Program};
use lazyc_runtime::Statistics;

use super::checks::Failure;
use super::configuration::Configuration;

/// A layout can decide whether a value is cheap enough to compute at once, so the counts need not
/// be equal. Wider bounds would miss unfairness, and narrower ones would report such layouts.
const TOLERATED_PERCENT: u64 = 10;
const TOLERATED_THUNKS: u64 = 10;

/// The thunks that one program made in each configuration that counted them.
#[derive(Default)]
pub struct Thunks(Vec<(Configuration, u64)>);

impl Thunks {
    pub fn record(&mut self, configuration: &Configuration, gcode: &Program, run: &Statistics) {
        let sites = gcode.sites.iter().zip(&run.sites);
        let thunks = sites.filter(|(site, _)| site.counter == Counter::Thunks);
        let count = thunks.map(|(_, count)| count).sum();
        self.0.push((configuration.interpreted(), count));
    }

    /// Gives whether any two strategies could be compared on more thunks than are tolerated.
    pub fn check(&self) -> Result<bool, Failure> {
        let mut is_telling = false;
        for (index, first) in self.0.iter().enumerate() {
            for second in &self.0[index + 1..] {
                if first.0.optimisation != second.0.optimisation {
                    continue;
                }
                let (fewer, more) = (first.1.min(second.1), first.1.max(second.1));
                if more > fewer + fewer * TOLERATED_PERCENT / 100 + TOLERATED_THUNKS {
                    return Err(Failure {
                        property: "all strategies make about the same thunks".into(),
                        culprits: vec![first.0.clone(), second.0.clone()],
                        details: format!("these make {} and {}", first.1, second.1),
                    });
                }
                is_telling |= more > TOLERATED_THUNKS;
            }
        }
        Ok(is_telling)
    }
}
