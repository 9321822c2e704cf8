//! The strategies: each makes one representation of polymorphism explicit in the IR.
//!
//! Afterwards every type variable has a fixed layout or a descriptor in scope, or stands for values
//! that the code never touches. A strategy is one module here and one line in [`STRATEGIES`].
//!
//! | family | strategies | what they share |
//! |---|---|---|
//! | A type variable is one word | `boxed`, `tagged`, `coerce` | `words`, `convert` |
//! | A function is copied | `mono`, `hybrid` | `instances` |
//! | A layout is passed | `typepass`, `hybrid` | `typepass` |

mod boxed;
mod coerce;
mod convert;
mod hybrid;
mod instances;
mod mono;
mod strategy;
mod tagged;
#[cfg(test)]
mod tests;
mod typepass;
mod words;

pub use strategy::{Refusal, Settings, Strategy};

pub static STRATEGIES: &[Strategy] = &[
    boxed::STRATEGY,
    tagged::STRATEGY,
    coerce::STRATEGY,
    mono::STRATEGY,
    typepass::STRATEGY,
    hybrid::STRATEGY,
];

pub static DEFAULT: &Strategy = &hybrid::STRATEGY;

impl Refusal {
    /// What the user can do about it.
    pub fn hint(&self) -> String {
        let mut others = Vec::new();
        for strategy in STRATEGIES {
            if strategy.name != self.strategy {
                others.push(strategy.name);
            }
        }
        format!("these strategies accept the program: {}", others.join(", "))
    }
}
