//! The words in which `mono` refuses a program. A refusal points at the user's own code, even if
//! the trouble is in the library.

use super::STRATEGY;
use crate::ir::print::show_type;
use crate::ir::{Data, Origin, Type};
use crate::repr::Refusal;

/// One copy leads to another.
pub struct Step<'a> {
    pub place: Origin,
    pub caller: Origin,
    /// Unless it is a closure.
    pub callee: Option<Origin>,
    /// As the caller writes them. There are none if the step makes a closure.
    pub types: &'a [Type],
}

impl Step<'_> {
    fn is_the_users(&self) -> bool {
        self.place.place().is_some()
    }

    fn label(&self, datas: &[Data]) -> String {
        let caller = self.caller.name();
        let quoted = |ty: &Type| format!("`{}`", show_type(datas, *ty));
        let types = self.types.iter().map(quoted).collect::<Vec<_>>().join(", ");
        match self.callee {
            Some(callee) => format!("`{caller}` instantiates `{}` at {types}", callee.name()),
            None if types.is_empty() => format!("`{caller}` makes a polymorphic value"),
            None => format!("`{caller}` instantiates a polymorphic value at {types}"),
        }
    }
}

/// `way_in` leads from monomorphic code to the cycle.
pub fn endless(datas: &[Data], cycle: &[Step], way_in: &[Step]) -> Refusal {
    let mut places = Vec::new();
    let start = cycle.iter().position(Step::is_the_users);
    if start.is_none() {
        places.extend(last_of_the_users(way_in));
    }
    let (before, after) = cycle.split_at(start.unwrap_or(0));
    for step in after.iter().chain(before) {
        places.push((step.place, step.label(datas)));
    }
    let what = if cycle.iter().all(|step| step.callee.is_some()) {
        "polymorphic recursion"
    } else {
        "this polymorphic value or existential type"
    };
    let why = "each turn of this cycle needs a copy at a larger type";
    refusal(&format!("{what}: {why}"), places)
}

/// `last` is the code whose copy went past the limit, and `way_in` leads to that.
pub fn too_large(last: Origin, copies: usize, way_in: &[Step]) -> Refusal {
    let mut places = Vec::new();
    if last.place().is_none() {
        places.extend(last_of_the_users(way_in));
    }
    let label = format!("`{}` is among the first {copies} copies", last.name());
    places.push((last, label));
    refusal("so many instances of polymorphic functions", places)
}

fn last_of_the_users(steps: &[Step]) -> Option<(Origin, String)> {
    let step = steps.iter().rfind(|step| step.is_the_users())?;
    Some((step.place, "the program leads there from here".to_owned()))
}

fn refusal(what: &str, places: Vec<(Origin, String)>) -> Refusal {
    Refusal {
        strategy: STRATEGY.name,
        title: format!("`mono` cannot expand {what}"),
        places,
    }
}
