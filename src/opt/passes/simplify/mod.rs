//! The simplifier: inlining, case of a known constructor, constant folding and common
//! subexpressions, in one walk. It cleans up after every other pass, so those may leave clumsy
//! code.
//!
//! ```text
//! let m = Some(2)
//! case m { Some(x) => @double(x); None => 0 }     =>     4
//! ```
//!
//! Functions are taken callees first, so that what is inlined is already simple. Each is walked
//! until nothing changes, with [`case_of_case`], [`call_of_case`] and [`dead_code`] between the
//! walks.
//!
//! **Why it is sound.** Operands are values, so putting them in place of parameters repeats no work
//! and changes no order. Each of the other files here gives the reasons for its own rules.

mod calculations;
mod call_of_case;
mod case_of_case;
mod dead_code;
mod facts;
mod folding;
mod offers;
mod walk;

use crate::ir::Global;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use offers::Inliner;
pub use offers::Offers;

const INLINE: &str = "inline";
const CASE_OF_CASE: &str = "case-of-case";
/// The parts that can be switched off alone.
pub const PARTS: [&str; 2] = [INLINE, CASE_OF_CASE];

/// Of one function in one run. Most need two or three, and what is left over costs only speed.
const MAX_WALKS: usize = 12;

pub fn run(work: &mut Workspace, context: &mut Context) {
    work.prune();
    let mut offers = Offers::counting_calls(work, context.settings.allows(INLINE));
    for group in work.groups().iter() {
        // Within a recursion the small functions go first, so that they are the ones to be inlined.
        let mut members = group.clone();
        members.sort_by_key(|global| work.summary(*global).size);
        offers.start_group(group);
        for global in members {
            let size_before = work.summary(global).size;
            if work.was_changed_by_others(global) || offers.have_news_for(work, global) {
                simplify(work, context, &offers, global);
            }
            offers.consider(work, context.rule, global, size_before);
        }
    }
    work.prune();
}

impl Offers {
    /// For simplifying new functions against a program that is simple already.
    pub fn of_simple_program(work: &Workspace, context: &Context) -> Self {
        let mut offers = Self::new(context.settings.allows(INLINE));
        for group in work.groups().iter() {
            if let [global] = group[..] {
                offers.start_group(group);
                offers.consider(work, context.rule, global, work.summary(global).size);
            }
        }
        offers
    }
}

/// Simplifies one function.
pub fn simplify(work: &mut Workspace, context: &mut Context, offers: &Offers, global: Global) {
    let threads_cases = context.settings.allows(CASE_OF_CASE);
    let size = work.summary(global).size;
    let account = context.budgets.inlining(global, size);
    let mut inliner = Inliner::new(offers, account, global, size);
    work.edit_body(global, |body, work| {
        for walks in 0..MAX_WALKS {
            let mut threaded = false;
            if threads_cases {
                threaded |= call_of_case::thread(body);
                threaded |= case_of_case::thread(body);
            }
            let rewritten = walk::walk(body, work, &mut inliner);
            let swept = dead_code::remove(body);
            if !(threaded || rewritten || swept) {
                return walks > 0;
            }
        }
        true
    });
}
