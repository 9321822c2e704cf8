//! The test of a fair experiment: where the optimiser is allowed the same, every strategy makes
//! about the same number of thunks, and of calls through dictionaries. A strategy that makes more
//! has been denied an optimisation.

use lazyc_gcode::{Counter, Program};
use lazyc_runtime::Statistics;

use super::checks::Failure;
use super::configuration::Configuration;

/// A layout can decide whether a value is cheap enough to compute at once, so the counts need not
/// be equal. Wider bounds would miss unfairness, and narrower ones would report such layouts.
const TOLERATED_PERCENT: u64 = 10;
const TOLERATED_COUNT: u64 = 10;

const COMPARED: [(Counter, &str); 2] = [
    (Counter::Thunks, "thunks"),
    (Counter::MethodCalls, "calls through dictionaries"),
];

/// What one program did in each configuration that counted, in the order of [`COMPARED`].
#[derive(Default)]
pub struct Work(Vec<(Configuration, [u64; 2])>);

impl Work {
    pub fn record(&mut self, configuration: &Configuration, gcode: &Program, run: &Statistics) {
        let counts = COMPARED.map(|(counter, _)| {
            let sites = gcode.sites.iter().zip(&run.sites);
            let own = sites.filter(|(site, _)| site.counter == counter);
            own.map(|(_, count)| count).sum()
        });
        self.0.push((configuration.interpreted(), counts));
    }

    /// Gives whether any two strategies could be compared on more thunks than are tolerated.
    pub fn check(&self) -> Result<bool, Failure> {
        let mut is_telling = false;
        for (index, (first, firsts)) in self.0.iter().enumerate() {
            for (second, seconds) in &self.0[index + 1..] {
                if first.optimisation != second.optimisation {
                    continue;
                }
                for (position, (counter, name)) in COMPARED.into_iter().enumerate() {
                    let (one, other) = (firsts[position], seconds[position]);
                    let (fewer, more) = (one.min(other), one.max(other));
                    if more > fewer + fewer * TOLERATED_PERCENT / 100 + TOLERATED_COUNT {
                        return Err(Failure {
                            property: format!("all strategies make about the same {name}"),
                            culprits: vec![first.clone(), second.clone()],
                            details: format!("these make {one} and {other}"),
                        });
                    }
                    is_telling |= counter == Counter::Thunks && more > TOLERATED_COUNT;
                }
            }
        }
        Ok(is_telling)
    }
}
