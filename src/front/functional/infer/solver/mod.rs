//! The solver: wanted constraints in, evidence for each out, or the reason why there is none.
//!
//! Each wanted constraint remembers the scope of givens in which it arose. Evidence is a term over
//! those givens, so a constraint can wait as long as it likes: until its definition is generalised,
//! or until the end of the module. Levels keep rigid parameters in their scopes meanwhile.
//!
//! A constraint is met by a given, or by an instance whose context is then wanted in turn. Meeting
//! a constraint again on the way gives cyclic evidence. Only functional dependencies and defaulting
//! bind variables.

mod defaulting;
mod dependencies;
mod generalise;
mod lookup;
mod unsolved;

use rustc_hash::{FxHashMap, FxHashSet};

pub use lookup::InstanceIndex;

use super::Checker;
use crate::front::functional::builtins::{FUNCTION, INT};
use crate::front::functional::infer::errors::Expected;
use crate::front::functional::tree::{self, BinderId, Name};
use crate::front::functional::typed::{Evidence, EvidenceId, Expr, Given, GivenId, InstanceId};
use crate::front::source::Span;
use crate::front::types::{Arguments, Constructor, Fingerprint, Fingerprints, Fit, Shape, Type};
use dependencies::Improvement;
use lookup::Lookup;

/// How many instances may be needed one inside another. Instances that go on for ever pass it at
/// once, and a type has to be nested this deep to do so otherwise.
const MAX_DEPTH: usize = 200;
/// How many distinct constraints one use may need in all, which can double at each depth.
const MAX_STEPS: usize = 100_000;
/// How many superclasses of one context are looked at, which can double with each class.
const MAX_SUPERCLASSES: usize = 1_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ScopeId(usize);

/// The constraints that one signature, instance or pattern gives, with their superclasses.
struct Scope {
    outer: Option<ScopeId>,
    givens: Vec<(Type, EvidenceId)>,
}

/// Where the checker is: which givens and which rigid parameters are in scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Place {
    scope: Option<ScopeId>,
    level: u32,
}

/// What brings a rigid parameter into scope. That is where a constraint on it would be added.
#[derive(Clone, Copy)]
pub enum Site {
    Signature(Span),
    Annotation(Span),
    Instance(Span),
    /// A method of an instance, whose class gives its type.
    Method(Span),
    Pattern(Span),
    /// An argument or a field that must be polymorphic.
    Argument(Span),
}

/// Why a constraint is wanted.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Cause {
    #[default]
    Use,
    Literal,
    /// An instance of this class needs one of its superclass.
    Superclass(Constructor),
}

#[derive(Clone, Copy)]
pub struct Wanted {
    pub constraint: Type,
    evidence: EvidenceId,
    place: Place,
    span: Span,
    cause: Cause,
    /// What was wanted at `span`, and has led to this through `depth` instances.
    root: Type,
    depth: usize,
}

#[derive(Default)]
pub struct Solver {
    scopes: Vec<Scope>,
    scope: Option<ScopeId>,
    sites: FxHashMap<Type, Site>,
    /// The cause of what is wanted from now on.
    cause: Cause,
    /// What the current top-level definition wants, oldest first.
    wanted: Vec<Wanted>,
    /// What earlier top-level definitions still want.
    unsettled: Vec<Wanted>,
    /// The variables that the monomorphism restriction has kept, with their definitions.
    restricted: FxHashMap<Type, Name>,
    /// Those definitions, and the places that use them.
    restricted_binders: FxHashMap<BinderId, Name>,
    restricted_uses: FxHashMap<Span, Name>,
    /// The signatures that have been reported as ambiguous.
    ambiguous: FxHashSet<Span>,
}

/// One pass over some wanted constraints.
#[derive(Default)]
struct Pass {
    fingerprints: Fingerprints,
    /// The evidence, perhaps unfinished, for each constraint that has been met in a scope.
    met: FxHashMap<(Fingerprint, Option<ScopeId>), EvidenceId>,
    stuck: Vec<Wanted>,
    /// Whether a variable has been bound, so that something stuck may be so no longer.
    has_improved: bool,
}

/// What the givens in scope say about a wanted constraint.
enum Offer {
    Evidence(EvidenceId),
    /// One of them may turn out to be it.
    Later,
    Nothing,
}

impl Checker<'_> {
    pub fn place(&self) -> Place {
        Place {
            scope: self.solver.scope,
            level: self.program.types.level(),
        }
    }

    pub fn go_to(&mut self, place: Place) {
        self.solver.scope = place.scope;
        self.types().return_to(place.level);
    }

    pub fn note_site(&mut self, parameters: &[Type], site: Site) {
        for &parameter in parameters {
            self.solver.sites.insert(parameter, site);
        }
    }

    pub fn site(&self, parameter: Type) -> Option<Site> {
        self.solver.sites.get(&parameter).copied()
    }

    pub fn new_evidence(&mut self, evidence: Evidence) -> EvidenceId {
        self.program.evidence.push(evidence);
        EvidenceId(self.program.evidence.len() as u32 - 1)
    }

    pub fn set_evidence(&mut self, id: EvidenceId, evidence: Evidence) {
        self.program.evidence[id.0 as usize] = evidence;
    }

    pub fn new_givens(&mut self, context: &[Type]) -> Vec<Given> {
        let mut givens = Vec::with_capacity(context.len());
        for &constraint in context {
            let id = GivenId(self.program.memory.given_count);
            self.program.memory.given_count += 1;
            givens.push(Given { id, constraint });
        }
        givens
    }

    /// Goes to a place where `givens` and their superclasses are in scope.
    pub fn assume(&mut self, givens: &[Given], span: Span) {
        if givens.is_empty() {
            return;
        }
        let scope = Scope {
            outer: self.solver.scope,
            givens: self.evidence_from(givens, span),
        };
        self.solver.scope = Some(ScopeId(self.solver.scopes.len()));
        self.solver.scopes.push(scope);
    }

    /// The constraints that follow from `givens`, nearest first, each with its evidence.
    fn evidence_from(&mut self, givens: &[Given], span: Span) -> Vec<(Type, EvidenceId)> {
        let context: Vec<Type> = givens.iter().map(|given| given.constraint).collect();
        let mut all: Vec<(Type, EvidenceId)> = Vec::with_capacity(givens.len());
        for given in givens {
            let evidence = self.new_evidence(Evidence::Given(given.id));
            all.push((given.constraint, evidence));
        }
        for (constraint, subclass, position) in self.superclasses_from(&context, span) {
            let evidence = self.new_evidence(Evidence::Superclass(all[subclass].1, position));
            all.push((constraint, evidence));
        }
        all
    }

    /// The superclasses of `context`, however indirect, each once. With each comes the index of its
    /// subclass, in `context` followed by this list, and its position among that one's own.
    fn superclasses_from(&mut self, context: &[Type], span: Span) -> Vec<(Type, usize, usize)> {
        let mut fingerprints = Fingerprints::default();
        let mut seen = FxHashSet::default();
        let mut all = context.to_vec();
        let mut found = Vec::new();
        let mut next = 0;
        while next < all.len() && found.len() < MAX_SUPERCLASSES {
            for (position, above) in self.superclasses(all[next], span).into_iter().enumerate() {
                if seen.insert(fingerprints.of(&self.program.types, above)) {
                    all.push(above);
                    found.push((above, next, position));
                }
            }
            next += 1;
        }
        found
    }

    /// The direct superclasses of a constraint.
    pub fn superclasses(&mut self, constraint: Type, span: Span) -> Vec<Type> {
        let Some((class, arguments)) = self.as_class(constraint) else {
            return Vec::new();
        };
        let class = &self.program.classes[&class];
        let (parameters, mut superclasses) = (class.parameters.clone(), class.superclasses.clone());
        for superclass in &mut superclasses {
            *superclass = self.replace(*superclass, &parameters, &arguments, span);
        }
        superclasses
    }

    /// A constraint as a class and its arguments, unless its class is a type variable.
    pub fn as_class(&mut self, constraint: Type) -> Option<(Constructor, Arguments)> {
        let constraint = self.types().normalise(constraint);
        let Shape::Apply(class, arguments) = self.shape(constraint) else {
            return None;
        };
        let arity = self.program.classes.get(class)?.parameters.len();
        (arguments.len() == arity).then(|| (*class, arguments.clone()))
    }

    /// A constraint that is wanted here, and that the caller will see to.
    pub fn new_wanted(&mut self, constraint: Type, span: Span) -> Wanted {
        Wanted {
            constraint,
            evidence: self.new_evidence(Evidence::Unsolved),
            place: self.place(),
            span,
            cause: self.solver.cause,
            root: constraint,
            depth: 0,
        }
    }

    /// The evidence for a constraint that is wanted here, which will be filled in later.
    pub fn want(&mut self, constraint: Type, span: Span) -> EvidenceId {
        let wanted = self.new_wanted(constraint, span);
        self.solver.wanted.push(wanted);
        wanted.evidence
    }

    /// Runs `inner`, and gives `cause` as the reason for all that it wants.
    pub fn because<T>(&mut self, cause: Cause, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.solver.cause, cause);
        let result = inner(self);
        self.solver.cause = outer;
        result
    }

    /// Checks what an overloaded literal stands for.
    pub fn check_literal(&mut self, meaning: &tree::Expr, expected: Expected) -> Expr {
        self.because(Cause::Literal, |this| this.check(meaning, expected))
    }

    pub fn wanted_count(&self) -> usize {
        self.solver.wanted.len()
    }

    /// Solves what it can of the constraints wanted since there were `first`.
    pub fn simplify_since(&mut self, first: usize) {
        if self.solver.wanted.len() > first {
            let wanted = self.solver.wanted.split_off(first);
            let stuck = self.simplify(wanted);
            self.solver.wanted.extend(stuck);
        }
    }

    /// A number that grows with each error that is reported, or met again in any way.
    pub fn trouble(&self) -> usize {
        self.faults + self.program.types.errors_met()
    }

    /// Ends a top-level definition that began when [`Checker::trouble`] was `start`.
    pub fn end_top_level(&mut self, start: usize) {
        let int = self.simple(INT);
        self.types().default_overloaded(int);
        let mut wanted = std::mem::take(&mut self.solver.wanted);
        if self.trouble() > start {
            wanted.retain(|wanted| self.is_independent_of_errors(wanted));
        }
        let stuck = self.simplify(wanted);
        self.solver.unsettled.extend(stuck);
    }

    /// An error may be why a type is unknown. A missing or misplaced argument may be why a number
    /// or a function stands where it does.
    fn is_independent_of_errors(&mut self, wanted: &Wanted) -> bool {
        let leaves = self.types().leaves(&[wanted.constraint]);
        let types = &self.program.types;
        let is_function = |&argument: &Type| types.head(argument) == Some(FUNCTION);
        let is_rigid = |&leaf: &Type| matches!(types.shape(leaf), Shape::Parameter(_));
        wanted.cause != Cause::Literal
            && leaves.iter().all(is_rigid)
            && !types.children(wanted.constraint).iter().any(is_function)
    }

    /// Ends a module: settles what nothing else has by `defaults`, and reports what is left.
    pub fn end_module(&mut self, defaults: &[Type]) {
        let mut stuck = std::mem::take(&mut self.solver.unsettled);
        loop {
            stuck = self.simplify(stuck);
            if !self.apply_defaults(&stuck, defaults) {
                break;
            }
        }
        self.report_unsolved(&stuck);
        self.types().normalise_all();
    }

    /// Solves what it can, and gives what is stuck, each constraint once for each scope.
    pub fn simplify(&mut self, mut pending: Vec<Wanted>) -> Vec<Wanted> {
        let here = self.place();
        while !pending.is_empty() {
            let mut pass = Pass::default();
            for wanted in pending {
                self.solve(wanted, &mut pass);
            }
            self.improve_one_another(&mut pass);
            pending = pass.stuck;
            if !pass.has_improved {
                break;
            }
        }
        self.go_to(here);
        pending
    }

    /// Solves a constraint and all that it leads to, depth first.
    fn solve(&mut self, first: Wanted, pass: &mut Pass) {
        // A new variable must be able to stand for the rigid parameters of that place.
        self.go_to(first.place);
        let stuck_before = pass.stuck.len();
        let mut pending = vec![first];
        let mut steps = 0;
        while let Some(wanted) = pending.pop() {
            steps += 1;
            if wanted.depth > MAX_DEPTH || steps > MAX_STEPS {
                pass.stuck.truncate(stuck_before);
                return self.endless(&wanted);
            }
            self.step(wanted, pass, &mut pending);
        }
    }

    fn step(&mut self, wanted: Wanted, pass: &mut Pass, pending: &mut Vec<Wanted>) {
        let mut offer = self.offer(&wanted);
        if !matches!(offer, Offer::Evidence(_)) {
            match self.improve(&wanted) {
                Improvement::Nothing => {}
                Improvement::Reported => return,
                Improvement::Bound => {
                    pass.has_improved = true;
                    pass.fingerprints.refresh();
                    offer = self.offer(&wanted);
                }
            }
        }
        if let Offer::Evidence(given) = offer {
            return self.set_evidence(wanted.evidence, Evidence::Same(given));
        }
        let fingerprint = pass.fingerprints.of(&self.program.types, wanted.constraint);
        let key = (fingerprint, wanted.place.scope);
        if let Some(&earlier) = pass.met.get(&key) {
            return self.set_evidence(wanted.evidence, Evidence::Same(earlier));
        }
        pass.met.insert(key, wanted.evidence);
        if matches!(offer, Offer::Nothing)
            && let Lookup::Found(instance, types) = self.look_up(wanted.constraint)
        {
            self.use_instance(wanted, instance, types, pending);
        } else {
            pass.stuck.push(wanted);
        }
    }

    /// The givens in scope at a place, innermost first.
    fn givens_at(&self, place: Place) -> impl Iterator<Item = (Type, EvidenceId)> {
        let scope = |id: Option<ScopeId>| id.map(|id| &self.solver.scopes[id.0]);
        std::iter::successors(scope(place.scope), move |inner| scope(inner.outer))
            .flat_map(|scope| scope.givens.iter().copied())
    }

    /// Whether this is an instance's superclass, at types without variables, and has an instance of
    /// its own. That one must then be taken: the context may only lead back to the instance itself.
    ///
    /// ```text
    /// class A a => B a;  class B a => C a
    /// instance C T => B T     -- its `A T` is not that of the `B T` in the given `C T`
    /// ```
    fn is_closed_superclass(&mut self, wanted: &Wanted) -> bool {
        matches!(wanted.cause, Cause::Superclass(_))
            && wanted.depth == 0
            && self.types().leaves(&[wanted.constraint]).is_empty()
            && matches!(self.look_up(wanted.constraint), Lookup::Found(..))
    }

    fn offer(&mut self, wanted: &Wanted) -> Offer {
        let types = &self.program.types;
        let class = types.head(wanted.constraint);
        let is_candidate = |&(given, _): &(Type, EvidenceId)| types.head(given) == class;
        let candidates: Vec<_> = self.givens_at(wanted.place).filter(is_candidate).collect();
        let mut offer = Offer::Nothing;
        for (given, evidence) in candidates {
            let is_indirect = matches!(self.program.evidence(evidence), Evidence::Superclass(..));
            match self.types().compare(given, wanted.constraint) {
                Fit::Exact if is_indirect && self.is_closed_superclass(wanted) => {}
                Fit::Exact => return Offer::Evidence(evidence),
                Fit::Later => offer = Offer::Later,
                Fit::AtOtherParameters | Fit::Never => {}
            }
        }
        offer
    }

    /// Meets a constraint by an instance, whose parameters matching has `found`.
    fn use_instance(
        &mut self,
        wanted: Wanted,
        instance: InstanceId,
        found: Vec<Option<Type>>,
        pending: &mut Vec<Wanted>,
    ) {
        let declared = self.program.instance(instance);
        let (parameters, givens) = (declared.parameters.clone(), declared.givens.clone());
        let types = self.complete_match(&parameters, found);
        let mut arguments = Vec::with_capacity(givens.len());
        for given in givens.iter().rev() {
            let needed = Wanted {
                constraint: self.replace(given.constraint, &parameters, &types, wanted.span),
                evidence: self.new_evidence(Evidence::Unsolved),
                depth: wanted.depth + 1,
                ..wanted
            };
            arguments.push(needed.evidence);
            pending.push(needed);
        }
        arguments.reverse();
        let evidence = Evidence::Instance {
            instance,
            types,
            arguments,
        };
        self.set_evidence(wanted.evidence, evidence);
    }

    /// What matching has found for `parameters`, with a new variable for each that it has not met.
    fn complete_match(&mut self, parameters: &[Type], found: Vec<Option<Type>>) -> Vec<Type> {
        let mut types = Vec::with_capacity(found.len());
        for (&parameter, found) in parameters.iter().zip(found) {
            let kind = self.program.types.kind(parameter);
            types.push(found.unwrap_or_else(|| self.types().variable_of(kind)));
        }
        types
    }
}
