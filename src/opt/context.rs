//! What a pass is given besides the program.

use super::budget::Budgets;
use super::fairness::{Generics, Rule};

/// The user's choices. The strategy is not among them, so no pass can depend on it.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// The `-O` level.
    pub level: u8,
    pub generics: Generics,
    /// The names given to `--no-pass`.
    pub disabled: &'a [String],
}

impl Settings<'_> {
    pub fn allows(&self, pass: &str) -> bool {
        !self.disabled.iter().any(|disabled| disabled == pass)
    }
}

/// It lasts for one stage of the schedule.
pub struct Context<'a> {
    pub settings: Settings<'a>,
    pub rule: Rule,
    pub budgets: Budgets,
}

impl<'a> Context<'a> {
    pub fn new(settings: Settings<'a>, rule: Rule) -> Self {
        Self {
            settings,
            rule,
            budgets: Budgets::default(),
        }
    }
}
