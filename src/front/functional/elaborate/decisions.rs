//! Decision trees as IR. A right-hand side that several leaves choose is written once, as a join
//! point, and so is what comes after a failure.
//!
//! What follows the opening of a package stands in a closure, which no jump can leave. In a match
//! that opens one, what comes after a failure is therefore a closure too, and failing calls it.

use super::calls::Operand;
use super::evidence::Dictionary;
use super::{Elaborator, Goal, Held};
use crate::front::functional::matching::{Bindings, Case, Decision, Inside, Place, Tree, View};
use crate::front::functional::tree::{Binder, Literal, Symbol};
use crate::front::functional::typed::{Head, Pattern, PatternKind};
use crate::front::source::Span;
use crate::ir::{self, Atom, Block, Effect, End, Label, Lambda, Op, Origin, Var};

/// Writes the right-hand side of a row, whose variables are in scope.
type Body<'a, 'b> = &'b mut dyn FnMut(&mut Elaborator<'a>, &mut Exits, usize) -> End;

/// A join point, and its parameter for each variable of the row.
type SharedRow = (Label, Vec<(Binder, Var)>);

/// What to report when nothing matches.
#[derive(Clone, Copy)]
pub struct Failure {
    pub span: Span,
    /// Such as `function f`.
    pub what: Option<Symbol>,
}

impl Failure {
    pub fn new(span: Span, what: Option<Symbol>) -> Failure {
        Failure { span, what }
    }
}

/// The ways out of a match that is being written, for its patterns and its guards alike.
pub struct Exits {
    failure: Failure,
    result: ir::Type,
    origin: Origin,
    pub are_closures: bool,
    /// What to try next, with the nearest last.
    fallbacks: Vec<Fallback>,
}

impl Exits {
    pub fn new(failure: Failure, result: ir::Type, origin: Origin, are_closures: bool) -> Exits {
        Exits {
            failure,
            result,
            origin,
            are_closures,
            fallbacks: Vec::new(),
        }
    }
}

#[derive(Clone, Copy)]
enum Target {
    Join(Label),
    Closure(Var),
}

struct Fallback {
    target: Target,
    is_used: bool,
}

/// Code that may fail over to something that has yet to be written.
pub struct Attempt {
    block: Block,
    fallback: Fallback,
}

/// A tree being written.
struct Matching<'a, 'b> {
    tree: &'b Tree<'a>,
    body: Body<'a, 'b>,
    /// What is at hand for each place, on the way to the current decision.
    places: Vec<Option<Held>>,
    /// The join point of each shared row that has been reached.
    joins: Vec<Option<SharedRow>>,
}

impl Matching<'_, '_> {
    fn at(&self, place: Place) -> Held {
        self.places[place.0].expect("a place is reached before it is used")
    }
}

/// Failing.
impl Elaborator<'_> {
    /// Goes on with the next row or guard, or fails if there is none.
    pub fn fall_through(&mut self, exits: &mut Exits) -> End {
        let Some(fallback) = exits.fallbacks.last_mut() else {
            return self.failed_match(exits.failure);
        };
        fallback.is_used = true;
        match fallback.target {
            Target::Join(label) => End::Jump(label, Vec::new()),
            Target::Closure(next) => {
                let (types, arguments) = (Vec::new(), Vec::new());
                End::Return(
                    self.builder
                        .apply(exits.origin, next.into(), types, arguments),
                )
            }
        }
    }

    /// Writes code whose failures go to what [`Elaborator::otherwise`] writes next.
    pub fn attempt(
        &mut self,
        exits: &mut Exits,
        write: impl FnOnce(&mut Self, &mut Exits) -> End,
    ) -> Attempt {
        let target = if exits.are_closures {
            let ty = ir::Type::function(&[], Vec::new(), exits.result, Effect::Pure);
            Target::Closure(Var::new(exits.origin.renamed("next"), ty))
        } else {
            Target::Join(Label::fresh())
        };
        let is_used = false;
        exits.fallbacks.push(Fallback { target, is_used });
        let block = self.block_ending(|this| write(this, exits));
        let fallback = exits.fallbacks.pop().expect("it was just pushed");
        Attempt { block, fallback }
    }

    pub fn otherwise(
        &mut self,
        attempt: Attempt,
        exits: &mut Exits,
        write: impl FnOnce(&mut Self, &mut Exits) -> End,
    ) -> End {
        if attempt.fallback.is_used {
            let next = self.block_ending(|this| write(this, exits));
            match attempt.fallback.target {
                Target::Join(label) => {
                    return End::join(label, Vec::new(), false, next, attempt.block);
                }
                Target::Closure(var) => {
                    let next =
                        Lambda::new(Vec::new(), Vec::new(), exits.result, Effect::Pure, next);
                    self.builder.define(var, Op::Lambda(Box::new(next)));
                }
            }
        }
        self.builder.append(attempt.block)
    }
}

impl<'a> Elaborator<'a> {
    pub fn write_tree<'b>(
        &mut self,
        tree: &'b Tree<'a>,
        values: &[Held],
        exits: &mut Exits,
        body: Body<'a, 'b>,
    ) -> End {
        let mut matching = Matching {
            tree,
            body,
            places: (0..tree.place_count)
                .map(|place| values.get(place).copied())
                .collect(),
            joins: vec![None; tree.uses.len()],
        };
        let mut block = self.branch(&tree.root, &mut matching, exits);
        for (row, join) in matching.joins.into_iter().enumerate() {
            let Some((label, variables)) = join else {
                continue;
            };
            let mut params = Vec::with_capacity(variables.len());
            for (binder, var) in variables {
                self.bind(binder, Held::of(var.into()));
                params.push(var);
            }
            let body = self.block_ending(|this| (matching.body)(this, exits, row));
            block = End::join(label, params, false, body, block).into();
        }
        self.builder.append(block)
    }

    fn branch(
        &mut self,
        decision: &Decision<'a>,
        matching: &mut Matching<'a, '_>,
        exits: &mut Exits,
    ) -> Block {
        self.block_ending(|this| this.decide(decision, matching, exits))
    }

    fn decide(
        &mut self,
        decision: &Decision<'a>,
        matching: &mut Matching<'a, '_>,
        exits: &mut Exits,
    ) -> End {
        match decision {
            Decision::Fail => self.fall_through(exits),
            Decision::Success { row, bindings } if matching.tree.uses[*row] == 1 => {
                self.bind_places(bindings, matching);
                (matching.body)(self, exits, *row)
            }
            Decision::Success { row, bindings } => {
                self.jump_to_row(*row, bindings.clone(), matching)
            }
            Decision::Force(place, then) => {
                self.with_forced(*place, matching, exits.origin, |this, matching, _| {
                    this.decide(then, matching, exits)
                })
            }
            Decision::Switch {
                place,
                cases,
                default,
            } => self.with_forced(*place, matching, exits.origin, |this, matching, value| {
                let default = default
                    .as_ref()
                    .map(|default| this.branch(default, matching, exits));
                this.switch(value, cases, default, matching, exits)
            }),
            Decision::Otherwise(first, second) => {
                let attempt =
                    self.attempt(exits, |this, exits| this.decide(first, matching, exits));
                self.otherwise(attempt, exits, |this, exits| {
                    this.decide(second, matching, exits)
                })
            }
            Decision::View {
                place,
                view,
                bindings,
                result,
                then,
            } => {
                self.bind_places(bindings, matching);
                let (value, origin) = (matching.at(*place), exits.origin);
                matching.places[result.0] = Some(if then.starts_by_forcing(*result) {
                    Held::Evaluated(self.view(*view, value, origin))
                } else {
                    Held::Lazy(self.thunk(origin, |this| this.view(*view, value, origin)))
                });
                self.decide(then, matching, exits)
            }
            Decision::Open {
                place,
                pattern,
                fields,
                then,
            } => {
                let continuation = self.continuation(pattern, fields, then, matching, exits);
                let arguments = vec![self.closure(exits.origin, continuation)];
                let package = self.force(matching.at(*place), exits.origin);
                let types = vec![exits.result];
                End::Return(self.builder.apply(exits.origin, package, types, arguments))
            }
        }
    }

    fn bind_places(&mut self, bindings: &Bindings, matching: &Matching) {
        for &(binder, place) in bindings {
            self.bind(binder, matching.at(place));
        }
    }

    fn view(&mut self, view: View<'a>, value: Held, origin: Origin) -> Atom {
        match view {
            View::Function(function) => {
                let argument = Operand::Lazy(self.as_lazy(value, origin));
                self.application(function, vec![argument], Goal::Value)
            }
            View::Unwrap => {
                let wrapper = self.force(value, origin);
                self.unpack(wrapper, origin)[0].into()
            }
        }
    }

    /// What a package is given: the rest of the row, as a function of all that the package holds.
    fn continuation(
        &mut self,
        pattern: &'a Pattern,
        places: &[Place],
        then: &Decision<'a>,
        matching: &mut Matching<'a, '_>,
        exits: &mut Exits,
    ) -> Lambda {
        let PatternKind::Open {
            variant,
            existentials,
            givens,
            fields,
        } = &pattern.kind
        else {
            unreachable!("only such a pattern opens a package");
        };
        let (variables, scope) = self.types.enter_fresh(existentials);
        let passed = self.dictionary_parameters(givens, exits.origin);
        let dictionaries: Vec<Dictionary> =
            passed.iter().copied().map(Dictionary::passed).collect();
        let entered = self.enter((&[], &[]), (givens, &dictionaries));
        let field_types = self.field_types(Head::Variant(*variant), fields);
        let fields = bind_fields(places, field_types, matching, exits.origin);
        let body = self.abstraction(&variables, &passed, |this| {
            this.decide(then, matching, exits)
        });
        self.leave(entered);
        self.types.leave(scope);
        let params = [passed, fields].concat();
        Lambda::new(variables, params, exits.result, Effect::Pure, body)
    }

    /// Whether a place is lazy depends only on the row's pattern, so every jump passes the same
    /// types.
    fn jump_to_row(
        &mut self,
        row: usize,
        mut bindings: Bindings,
        matching: &mut Matching<'a, '_>,
    ) -> End {
        bindings.sort_by_key(|(binder, _)| binder.id);
        let passed = bindings.iter().map(|&(_, place)| match matching.at(place) {
            Held::Lazy(atom) | Held::Evaluated(atom) | Held::Forced { lazy: atom, .. } => atom,
        });
        let arguments: Vec<Atom> = passed.collect();
        let (label, _) = matching.joins[row].get_or_insert_with(|| {
            let variables = bindings
                .iter()
                .zip(&arguments)
                .map(|(&(binder, _), atom)| (binder, Var::new(self.origin_of(binder), atom.ty())));
            (Label::fresh(), variables.collect())
        });
        End::Jump(*label, arguments)
    }

    fn with_forced<'b>(
        &mut self,
        place: Place,
        matching: &mut Matching<'a, 'b>,
        origin: Origin,
        then: impl FnOnce(&mut Self, &mut Matching<'a, 'b>, Atom) -> End,
    ) -> End {
        let before = matching.at(place);
        let value = self.force(before, origin);
        if let Held::Lazy(lazy) = before {
            matching.places[place.0] = Some(Held::Forced { lazy, value });
        }
        let end = then(self, matching, value);
        matching.places[place.0] = Some(before);
        end
    }

    fn switch(
        &mut self,
        value: Atom,
        cases: &[Case<'a>],
        mut default: Option<Block>,
        matching: &mut Matching<'a, '_>,
        exits: &mut Exits,
    ) -> End {
        let mut arms = Vec::with_capacity(cases.len());
        for case in cases {
            let field_types = match (case.head, case.inside) {
                (Head::Variant(variant), Inside::Package(_)) => {
                    self.types.fields(value.ty(), variant.index)
                }
                (head, Inside::Fields(patterns)) => self.field_types(head, patterns),
                (_, Inside::Package(_)) => unreachable!("only a constructor has a package"),
            };
            let fields = bind_fields(&case.fields, field_types, matching, exits.origin);
            let body = self.branch(&case.then, matching, exits);
            let key = match case.head {
                Head::Variant(variant) => variant.index.into(),
                Head::Tuple => 0,
                Head::Literal(Literal::Int(number)) if value.ty() == ir::Type::int() => number,
                Head::Literal(Literal::Char(character)) => u32::from(character).into(),
                // Other types have no keys. Their cases exclude one another, so the order of tests
                // is free.
                Head::Literal(other) => {
                    default = Some(self.block_ending(|this| {
                        let equal = this.equals(value, other, exits.origin);
                        End::branch(equal, body, default.unwrap_or_default())
                    }));
                    continue;
                }
            };
            arms.push(ir::Arm { key, fields, body });
        }
        match default {
            Some(tests) if arms.is_empty() => self.builder.append(tests),
            default => End::case(value, arms, default),
        }
    }

    fn field_types(&mut self, head: Head, patterns: &[Pattern]) -> Vec<ir::Type> {
        let mut types = Vec::with_capacity(patterns.len());
        for (index, pattern) in patterns.iter().enumerate() {
            let is_strict = matches!(head, Head::Variant(it) if self.is_strict_field(it, index));
            types.push(self.types.field(pattern.ty, is_strict));
        }
        types
    }
}

/// A new variable of each type, which is then what is at hand for its place.
fn bind_fields(
    places: &[Place],
    types: Vec<ir::Type>,
    matching: &mut Matching,
    origin: Origin,
) -> Vec<Var> {
    let mut fields = Vec::with_capacity(places.len());
    for (place, ty) in places.iter().zip(types) {
        let var = Var::new(origin.renamed("field"), ty);
        matching.places[place.0] = Some(Held::of(var.into()));
        fields.push(var);
    }
    fields
}
