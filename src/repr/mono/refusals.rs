//! The words in which `mono` refuses a program. A refusal points at the user's own code, even if
//! the trouble is in the library.

use super::STRATEGY;
use crate::ir::print::show_type;
use crate::ir::{Callee, Data, Global, Op, Origin, Program, Type};
use crate::repr::Refusal;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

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
    pub fn is_the_users(&self) -> bool {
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

/// `entrance` is where the user's code leads to the cycle.
pub fn endless(datas: &[Data], cycle: &[Step], entrance: Option<Origin>) -> Refusal {
    let mut places = Vec::new();
    let start = cycle.iter().position(Step::is_the_users);
    if start.is_none() {
        places.extend(entrance.map(labelled_entrance));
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

/// `last` is the code whose copy went past the limit, and `entrance` leads to that.
pub fn too_large(last: Origin, copies: usize, entrance: Option<Origin>) -> Refusal {
    let mut places = Vec::new();
    if last.place().is_none() {
        places.extend(entrance.map(labelled_entrance));
    }
    let label = format!("`{}` is among the first {copies} copies", last.name());
    places.push((last, label));
    refusal("so many instances of polymorphic functions", places)
}

fn labelled_entrance(place: Origin) -> (Origin, String) {
    (place, "the program leads there from here".to_owned())
}

/// The last place in the user's own code on a shortest way from `main` to a definition.
pub fn entrance_to(program: &Program, goal: Global) -> Option<Origin> {
    let mut seen = FxHashSet::default();
    let mut pending = VecDeque::from([(program.main, None)]);
    while let Some((global, earlier)) = pending.pop_front() {
        let or_earlier = |place: Origin| place.place().map(|_| place).or(earlier);
        if global == goal {
            return or_earlier(global.origin);
        }
        if !seen.insert(global) {
            continue;
        }
        let body = &program.functions[&global].lambda.body;
        body.each_op(&mut |var, op| {
            if let Op::Call(Callee::Global(callee), ..) = op {
                pending.push_back((*callee, or_earlier(var.origin)));
            }
        });
        // A constant is mentioned at no place of its own. The calls are ahead in the queue.
        body.each_global(&mut |mentioned| {
            pending.push_back((mentioned, or_earlier(global.origin)))
        });
    }
    None
}

fn refusal(what: &str, places: Vec<(Origin, String)>) -> Refusal {
    Refusal {
        strategy: STRATEGY.name,
        title: format!("`mono` cannot expand {what}"),
        places,
    }
}
