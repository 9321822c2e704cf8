//! Which functions and constants are copied to where they are used.
//!
//! Once a function is simple it is *offered* to its callers, unless it is too large, the fairness
//! rule forbids it, or inlining it could come back to itself. No cycle of calls passes through
//! offers alone, so inlining always comes to an end.

use crate::ir::layout::Form;
use crate::ir::{Block, End, Global, Inlining, Op, OrderedSet, Prim, Statement, Type};
use crate::opt::budget::Account;
use crate::opt::fairness::Rule;
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

/// A function or lambda of this size is inlined anywhere. It is about as large as the code of a
/// call.
pub const SMALL: usize = 12;
/// One of this size is inlined where the call looks as if it would melt away. That is enough for
/// the `bind` of a parser or a state monad. More would mostly copy code that then stays.
const PROMISING: usize = 44;
/// One of this size is inlined at its only call, which adds no code, or wherever its author asks, or
/// where it makes a record of functions from known ones, which are then known in their turn. Beside a larger one, a call costs next to nothing.
const SINGLE: usize = 160;
/// That stops when the caller has this size, beyond which LLVM is slow and short of registers.
const FULL: usize = 800;

struct Offer {
    size: usize,
    /// Whether it may be inlined at any call if it is small enough.
    may_spread: bool,
    /// Whether it may be inlined at its only call.
    may_move: bool,
    returns_lambda: bool,
    /// Whether it builds a record of functions, and may be copied for what that is built from.
    builds_methods: bool,
    is_hinted: bool,
    /// Those of its own recursive group.
    callees: Vec<Global>,
}

pub struct Offers {
    enabled: bool,
    offers: FxHashMap<Global, Offer>,
    /// How often each definition is mentioned. Where that is not known, none counts as having one
    /// call.
    mentions: FxHashMap<Global, u32>,
    /// The recursive group that is being considered.
    group: FxHashSet<Global>,
}

impl Offers {
    pub(super) fn new(enabled: bool) -> Self {
        Self {
            enabled,
            offers: FxHashMap::default(),
            mentions: FxHashMap::default(),
            group: FxHashSet::default(),
        }
    }

    pub(super) fn counting_calls(work: &Workspace, enabled: bool) -> Self {
        let mut offers = Self::new(enabled);
        for global in work.all() {
            for mentioned in &work.summary(global).mentions {
                *offers.mentions.entry(*mentioned).or_default() += 1;
            }
        }
        offers
    }

    pub(super) fn start_group(&mut self, group: &[Global]) {
        self.group = group.iter().copied().collect();
    }

    /// Offers a member of the current group, if it may be. It had `size_before` nodes when this run
    /// began.
    pub(super) fn consider(
        &mut self,
        work: &Workspace,
        rule: Rule,
        global: Global,
        size_before: usize,
    ) {
        let summary = work.summary(global);
        // One that has just swallowed a larger one waits for the next run. Otherwise a long chain
        // of single calls would be copied whole at each link.
        let limit = PROMISING.max(2 * size_before).min(SINGLE);
        if !self.enabled || summary.size > limit {
            return;
        }
        let function = &work.program().functions[&global];
        if function.is_constant {
            let pays = summary.size <= SMALL || is_record_of_methods(work, function.lambda.result);
            if !pays || !is_static(&function.lambda.body) {
                return;
            }
        }
        let mut callees = summary.mentions.clone();
        callees.retain(|callee| self.group.contains(callee));
        if self.leads_to(&callees, global) {
            return;
        }
        let is_recursive = !callees.is_empty();
        let offer = Offer {
            size: summary.size,
            may_spread: !summary.has_loop && rule.may_inline_small(&function.lambda, is_recursive),
            may_move: rule.may_copy(&function.lambda),
            returns_lambda: function.lambda.result.signature().is_some(),
            builds_methods: rule.may_copy(&function.lambda)
                && is_record_of_methods(work, function.lambda.result),
            is_hinted: function.lambda.inlining == Inlining::Hinted,
            callees,
        };
        if offer.may_spread || offer.may_move {
            self.offers.insert(global, offer);
        }
    }

    /// Whether inlining these, and what they call, could come to a call of `global`. A long search
    /// says yes.
    fn leads_to(&self, callees: &[Global], global: Global) -> bool {
        let mut reached: OrderedSet<Global> = callees.iter().copied().collect();
        let mut searched = 0;
        while let Some(&callee) = reached.get_index(searched) {
            if callee == global || searched > SINGLE {
                return true;
            }
            if let Some(offer) = self.offers.get(&callee) {
                reached.extend(&offer.callees);
            }
            searched += 1;
        }
        false
    }

    /// Whether a function that has not changed itself might now inline something, or drop what
    /// follows a failure.
    pub(super) fn have_news_for(&self, work: &Workspace, caller: Global) -> bool {
        let summary = work.summary(caller);
        let room = self.room_in(caller, summary.size);
        let fails_anew = |callee: &Global| work.never_returns(*callee) && work.has_changed(*callee);
        if summary.mentions.iter().any(fails_anew) {
            return true;
        }
        summary.mentions.iter().any(|callee| {
            self.offers.get(callee).is_some_and(|offer| {
                let is_new = work.has_changed(*callee) || offer.is_in_recursion();
                let is_tempting =
                    offer.size <= PROMISING || offer.is_hinted || offer.builds_methods;
                self.can_move(*callee, offer, room) || (is_new && is_tempting)
            })
        })
    }

    /// The nodes that a function may take in from callees that have no other call.
    fn room_in(&self, function: Global, size: usize) -> usize {
        // A tiny wrapper has none, or it would swallow its worker and stop being inlined itself.
        let is_shared = self.mentions.get(&function).is_some_and(|count| *count > 1);
        if is_shared && size <= SMALL / 2 {
            return 0;
        }
        FULL.saturating_sub(size)
    }

    fn can_move(&self, callee: Global, offer: &Offer, room: usize) -> bool {
        offer.may_move && offer.size <= room && self.mentions.get(&callee) == Some(&1)
    }
}

impl Offer {
    /// Whether such a function is offered depends on the rest of its group, so it may be news at
    /// any time.
    fn is_in_recursion(&self) -> bool {
        !self.callees.is_empty()
    }
}

/// Decides what is inlined into one function.
pub struct Inliner<'a> {
    offers: &'a Offers,
    account: &'a mut Account,
    room: usize,
}

impl<'a> Inliner<'a> {
    pub fn new(
        offers: &'a Offers,
        account: &'a mut Account,
        function: Global,
        size: usize,
    ) -> Self {
        Self {
            offers,
            account,
            room: offers.room_in(function, size),
        }
    }

    /// A call is `promising` if something is known of an argument that the callee could use.
    pub fn takes_call(&mut self, callee: Global, promising: bool) -> bool {
        let Some(offer) = self.offers.offers.get(&callee) else {
            return false;
        };
        if self.offers.can_move(callee, offer, self.room) {
            self.room -= offer.size;
            return true;
        }
        let limit = if offer.is_hinted || (promising && offer.builds_methods) {
            SINGLE
        } else if promising || offer.returns_lambda {
            PROMISING
        } else {
            SMALL
        };
        offer.may_spread && offer.size <= limit && self.account.spend(offer.size)
    }

    /// Whether to inline a call of a local lambda that is small.
    pub fn takes_lambda(&mut self) -> bool {
        self.account.spend(SMALL)
    }

    pub fn takes_constant(&mut self, constant: Global) -> bool {
        let Some(offer) = self.offers.offers.get(&constant) else {
            return false;
        };
        // A literal is no larger than the mention that it replaces.
        offer.size == 1 || self.account.spend(offer.size)
    }
}

/// Where such a record is known, so are the functions in it. A class's dictionary is no product,
/// and is left to the front end, which obeys `--classes`.
fn is_record_of_methods(work: &Workspace, ty: Type) -> bool {
    let layouts = work.layouts();
    let is_function = |field: &Type| field.forced().unwrap_or(*field).signature().is_some();
    layouts.form(ty) == Some(Form::Product) && layouts.fields(ty, 0).iter().any(is_function)
}

/// Whether a closed block only builds data that will be static, so that copies of it cost nothing
/// at run time.
fn is_static(body: &Block) -> bool {
    let builds = |statement: &Statement| match statement {
        Statement::Let(_, op) => matches!(
            op,
            Op::Lambda(_) | Op::Construct(..) | Op::Prim(Prim::Ready, _)
        ),
        Statement::Rec(_) => false,
    };
    matches!(body.end, End::Return(_)) && body.statements.iter().all(builds)
}
