//! Failures that are never reached, which tell whether the optimiser evaluates something that the
//! program does not.
//!
//! The generator cannot know what will be evaluated. So it puts failures in many places, each with
//! a safe expression to fall back on and a numbered comment that ends its line. Then the reference
//! evaluator runs the program, and the failure that it names is taken out, until it names none.

use super::{Generator, Type};
use crate::draft;

/// A program that still fails after so many runs is left to fail.
const MAX_RUNS: usize = 12;

impl Generator<'_> {
    /// A failure in the place of `safe`.
    pub fn risk(&mut self, ty: &Type, safe: &str) -> String {
        if self.is_observing {
            return safe.to_owned();
        }
        let name = self.fresh("risk ");
        let comment = format!(" -- {name}\n   ");
        let failure = match (ty.view().0, self.random.below(4)) {
            ("Int", 0..3) => format!("(7 /{comment} zero)"),
            ("Char", 0..3) => format!("(chr{comment} (zero - 1))"),
            (_, 0) => format!("(index{comment} (fromList []) zero)"),
            (_, 1) => format!("(error{comment} \"not needed\")"),
            _ => format!("(undefined{comment})"),
        };
        draft::part(name, safe, &failure)
    }

    /// A quotient or a remainder, whose divisor may be zero.
    pub fn division(&mut self, size: usize) -> String {
        let [dividend, divisor] =
            [size / 2; 2].map(|size| self.expression(&Type::simple("Int"), size));
        let (name, operator) = (self.fresh("risk "), self.random.pick(&["/", "%"]));
        let safe = format!(
            "({} {operator} 3)",
            self.expression(&Type::simple("Int"), 0)
        );
        draft::part(
            &name,
            &safe,
            &format!("({dividend} {operator} -- {name}\n    {divisor})"),
        )
    }
}

/// Takes out the failures that are reached. `failure` gives the message with which a source fails,
/// if it does.
pub fn settle(mut draft: String, failure: impl Fn(&str) -> Option<String>) -> String {
    for _ in 0..MAX_RUNS {
        let source = draft::source(&draft);
        let line = failure(&source).and_then(|message| {
            message
                .split(':')
                .find_map(|piece| piece.parse::<usize>().ok())
        });
        match line.and_then(|line| source.lines().nth(line - 1)?.split_once(" -- ")) {
            Some((_, name)) => draft = draft::simplify(&draft, name),
            None => break,
        }
    }
    draft
}
