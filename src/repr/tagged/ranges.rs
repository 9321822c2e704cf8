//! Finds the integers that always fit in an immediate: a program in, a set of its variables out.
//!
//! ```text
//! loop k(i: Int) {                   -- 0, or whatever `next` is
//!   let more = #less(i, length)      -- no array has 2^56 elements
//!   case more {
//!     True => {                      -- here `i` is below that
//!       let next = #add(i, 1)        -- so `next` is small, and therefore so is `i`
//!       jump k(next)
//! ```
//!
//! One walk writes an equation for each integer, and a work list solves them for intervals. An
//! integer is followed through tags and thunks, to the parameters of join points and top-level
//! functions, out of those functions, and through the fields and elements that are declared to hold
//! one.
//!
//! It is sound because every way into those places is in sight: a top-level function is never a
//! value, only `Construct` and `SetField` write a field, and `SetElement` writes an element before
//! it is read. An integer from anywhere else, such as a closure, a generic array or a type
//! variable, is taken to be any at all.

use super::interval::Interval;
use crate::ir::{
    Arm, Atom, Block, Callee, Case, Comparison, DataId, Elements, End, Global, Label, Op, Operator,
    Prim, Program, ScopedMap, Type, TypeKind, Var, data_of,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// No array or string is longer, since no machine has a wider address.
const LENGTHS: Interval = Interval::new(0, (1 << 56) - 1);

pub fn small_variables(program: &Program) -> FxHashSet<Var> {
    let mut survey = Survey::new(program);
    for (global, function) in &program.functions {
        for (index, param) in function.lambda.params.iter().enumerate() {
            survey.define_from(*param, Place::Parameter(*global, index));
        }
        let result = Place::Result(*global);
        if holds_integer(function.lambda.result) {
            survey.block(&function.lambda.body, Some(result));
        } else {
            // The result may be of a type variable, and so an integer to some caller.
            let node = survey.place(result);
            survey.equations.flow(survey.anything, node);
            survey.block(&function.lambda.body, None);
        }
    }
    let intervals = survey.equations.solve();
    let mut small = FxHashSet::default();
    for (var, node) in survey.where_bound {
        if intervals[node.0].is_small() {
            small.insert(var);
        }
    }
    small
}

/// An unknown of the equations.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node(usize);

#[derive(Clone, Copy)]
enum Equation {
    Given(Interval),
    Operate(Operator, Node, Node),
    /// The first, where it is known to stand in this relation to the second.
    SuchThat(Node, Comparison, Node),
    /// The first, where it has passed a bounds check against the second.
    Below(Node, Node),
    /// Whatever flows into it. Every cycle has one of these, so only they are widened.
    Merge,
}

#[derive(Default)]
struct Equations {
    all: Vec<Equation>,
    /// For each node, those that depend on it.
    readers: Vec<Vec<Node>>,
}

impl Equations {
    fn add(&mut self, equation: Equation) -> Node {
        let node = Node(self.all.len());
        self.all.push(equation);
        self.readers.push(Vec::new());
        if let Equation::Operate(_, a, b) | Equation::SuchThat(a, _, b) | Equation::Below(a, b) =
            equation
        {
            self.flow(a, node);
            self.flow(b, node);
        }
        node
    }

    fn flow(&mut self, from: Node, to: Node) {
        self.readers[from.0].push(to);
    }

    /// Intervals start empty and only grow, until every equation holds.
    fn solve(&self) -> Vec<Interval> {
        let mut intervals = vec![Interval::NONE; self.all.len()];
        let mut grown = VecDeque::new();
        for (index, equation) in self.all.iter().enumerate() {
            if let Equation::Given(interval) = equation {
                intervals[index] = *interval;
                grown.push_back(Node(index));
            }
        }
        let mut is_queued = vec![false; self.all.len()];
        while let Some(node) = grown.pop_front() {
            is_queued[node.0] = false;
            for &reader in &self.readers[node.0] {
                let of = |node: Node| intervals[node.0];
                let more = match self.all[reader.0] {
                    Equation::Given(interval) => interval,
                    Equation::Operate(operator, a, b) => Interval::operate(operator, of(a), of(b)),
                    Equation::SuchThat(a, relation, b) => of(a).such_that(relation, of(b)),
                    Equation::Below(index, length) => of(index).below(of(length)),
                    Equation::Merge => of(node).widened(),
                };
                let after = of(reader).union(more);
                if after != of(reader) {
                    intervals[reader.0] = after;
                    if !is_queued[reader.0] {
                        is_queued[reader.0] = true;
                        grown.push_back(reader);
                    }
                }
            }
        }
        intervals
    }
}

/// Where integers from several parts of the program meet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Parameter(Global, usize),
    Result(Global),
    JoinParameter(Label, usize),
    /// By constructor and position.
    Field(DataId, usize, usize),
    /// Of all the plain arrays of integers.
    Element,
    Thunk(Var),
}

/// Whether a value of the type is an integer, or will be once it is forced and unwrapped.
fn holds_integer(ty: Type) -> bool {
    match ty.kind() {
        TypeKind::Lazy(inner) | TypeKind::Tagged(inner) => holds_integer(*inner),
        kind => *kind == TypeKind::Int,
    }
}

fn is_plain_array_of_integers(ty: Type) -> bool {
    matches!(ty.kind(), TypeKind::Array(element, Elements::Plain) if holds_integer(*element))
}

/// Writes the equations.
struct Survey<'a> {
    program: &'a Program,
    equations: Equations,
    /// Stands for every integer of which nothing is known.
    anything: Node,
    places: FxHashMap<Place, Node>,
    /// The node that names each variable's value. The raw, tagged and lazy forms of one integer
    /// share it, so that a test of one of them tells of them all.
    identities: FxHashMap<Var, Node>,
    /// For an identity, the narrower node that the enclosing branches give it.
    narrowed: ScopedMap<Node, Node>,
    /// What is known of each variable at the point where it is bound.
    where_bound: Vec<(Var, Node)>,
    /// The comparison that made each `Bool`.
    tests: FxHashMap<Var, (Operator, Atom, Atom)>,
}

impl<'a> Survey<'a> {
    fn new(program: &'a Program) -> Self {
        let mut equations = Equations::default();
        let anything = equations.add(Equation::Given(Interval::ALL));
        Self {
            program,
            equations,
            anything,
            places: FxHashMap::default(),
            identities: FxHashMap::default(),
            narrowed: ScopedMap::default(),
            where_bound: Vec::new(),
            tests: FxHashMap::default(),
        }
    }

    fn place(&mut self, place: Place) -> Node {
        *self
            .places
            .entry(place)
            .or_insert_with(|| self.equations.add(Equation::Merge))
    }

    /// The field, if it is declared to hold an integer. Generic code may write any other.
    fn field(&self, ty: Type, constructor: usize, position: usize) -> Option<Place> {
        let TypeKind::Data(id, _) = ty.kind() else {
            return None;
        };
        let declared = self.program.datas[id.0 as usize].constructors[constructor].fields[position];
        holds_integer(declared).then_some(Place::Field(*id, constructor, position))
    }

    fn mutable_field(&self, record: Atom, position: u32) -> Option<Place> {
        let data = data_of(&self.program.datas, record.ty())?;
        let constructor = data
            .constructors
            .iter()
            .position(|constructor| !constructor.fields.is_empty())?;
        self.field(record.ty(), constructor, position as usize)
    }

    /// What is known of an operand here.
    fn node(&mut self, atom: Atom) -> Node {
        match atom {
            Atom::Int(value) => self
                .equations
                .add(Equation::Given(Interval::exactly(value))),
            Atom::Constant(global, _) => self.place(Place::Result(global)),
            Atom::Var(var) => match self.identities.get(&var) {
                Some(identity) => *self.narrowed.get(identity).unwrap_or(identity),
                None => self.anything,
            },
            _ => self.anything,
        }
    }

    fn send(&mut self, value: Atom, to: Place) {
        if holds_integer(value.ty()) {
            let from = self.node(value);
            let to = self.place(to);
            self.equations.flow(from, to);
        }
    }

    /// Binds a variable to a value of its own.
    fn define(&mut self, var: Var, equation: Equation) -> Node {
        let node = self.equations.add(equation);
        self.identities.insert(var, node);
        self.where_bound.push((var, node));
        node
    }

    fn define_unknown(&mut self, var: Var) {
        if holds_integer(var.ty) {
            self.define(var, Equation::Given(Interval::ALL));
        }
    }

    /// Binds a variable to one of the values that reach a place. It gets a node of its own, for a
    /// test of this value says nothing of the others.
    fn define_from(&mut self, var: Var, place: Place) {
        if holds_integer(var.ty) {
            let from = self.place(place);
            let node = self.define(var, Equation::Merge);
            self.equations.flow(from, node);
        }
    }

    fn define_from_field(&mut self, var: Var, field: Option<Place>) {
        match field {
            Some(place) => self.define_from(var, place),
            None => self.define_unknown(var),
        }
    }

    /// Binds a variable to another form of the same integer.
    fn define_alias(&mut self, var: Var, other: Atom) {
        if holds_integer(var.ty) {
            let node = self.node(other);
            let identity = match other {
                Atom::Var(other) => self.identities[&other],
                _ => node,
            };
            self.identities.insert(var, identity);
            self.where_bound.push((var, node));
        }
    }

    /// What the block returns goes to `result`, if anyone follows it.
    fn block(&mut self, block: &Block, result: Option<Place>) {
        for statement in &block.statements {
            // The members of a recursive group see each other, so all are bound before any body.
            for (var, op) in statement.bindings() {
                self.binding(*var, op);
            }
            for (var, op) in statement.bindings() {
                self.body_of(*var, op);
            }
        }
        match &block.end {
            End::Return(value) => {
                if let Some(place) = result {
                    self.send(*value, place);
                }
            }
            End::Jump(label, args) => {
                for (index, arg) in args.iter().enumerate() {
                    self.send(*arg, Place::JoinParameter(*label, index));
                }
            }
            End::Join(join) => {
                for (index, param) in join.params.iter().enumerate() {
                    self.define_from(*param, Place::JoinParameter(join.label, index));
                }
                self.block(&join.entry, result);
                self.block(&join.body, result);
            }
            End::Case(case) => self.case(case, result),
            End::Fail(_) => {}
        }
    }

    /// No variable ever changes, so what the enclosing branches found still holds in a closure,
    /// whenever that runs.
    fn body_of(&mut self, var: Var, op: &Op) {
        match op {
            Op::Delay(body) => self.block(body, holds_integer(var.ty).then_some(Place::Thunk(var))),
            Op::Lambda(lambda) => {
                for param in &lambda.params {
                    self.define_unknown(*param);
                }
                self.block(&lambda.body, None);
            }
            _ => {}
        }
    }

    fn binding(&mut self, var: Var, op: &Op) {
        match op {
            Op::Prim(prim, args) => self.primitive(var, *prim, args),
            Op::Force(lazy) => self.define_alias(var, *lazy),
            Op::Delay(_) => self.define_from(var, Place::Thunk(var)),
            Op::Construct(constructor, fields) => {
                for (position, value) in fields.iter().enumerate() {
                    if let Some(field) = self.field(var.ty, *constructor as usize, position) {
                        self.send(*value, field);
                    }
                }
            }
            Op::Call(Callee::Global(callee), _, args) => {
                for (index, arg) in args.iter().enumerate() {
                    self.send(*arg, Place::Parameter(*callee, index));
                }
                self.define_from(var, Place::Result(*callee));
            }
            Op::Call(Callee::Closure(_), ..) | Op::Lambda(_) => self.define_unknown(var),
        }
    }

    fn primitive(&mut self, var: Var, prim: Prim, args: &[Atom]) {
        match (prim, args) {
            (Prim::Wrap { .. } | Prim::Unwrap { .. } | Prim::Ready | Prim::TakeReady, &[other]) => {
                self.define_alias(var, other);
            }
            (Prim::Operate(test @ (Operator::Compare(_) | Operator::Below)), &[a, b]) => {
                self.tests.insert(var, (test, a, b));
            }
            (Prim::Operate(operator), &[a, b]) if var.ty == Type::int() => {
                let equation = Equation::Operate(operator, self.node(a), self.node(b));
                self.define(var, equation);
            }
            (
                Prim::Operate(
                    Operator::CountOnes | Operator::LeadingZeros | Operator::TrailingZeros,
                ),
                _,
            ) => {
                self.define(var, Equation::Given(Interval::new(0, u64::BITS.into())));
            }
            (Prim::ArrayLength | Prim::StringLength, _) => {
                self.define(var, Equation::Given(LENGTHS));
            }
            (Prim::Ord | Prim::StringByte, _) => {
                self.define(var, Equation::Given(Interval::new(0, char::MAX as i64)));
            }
            (Prim::GetElement, &[array, _]) if is_plain_array_of_integers(array.ty()) => {
                self.define_from(var, Place::Element)
            }
            (Prim::SetElement, &[array, _, value]) if is_plain_array_of_integers(array.ty()) => {
                self.send(value, Place::Element)
            }
            (Prim::GetField(position), &[record]) => {
                self.define_from_field(var, self.mutable_field(record, position));
            }
            (Prim::SetField(position), &[record, value]) => {
                if let Some(field) = self.mutable_field(record, position) {
                    self.send(value, field);
                }
            }
            _ => self.define_unknown(var),
        }
    }

    fn case(&mut self, case: &Case, result: Option<Place>) {
        let outside = self.narrowed.mark();
        for arm in &case.arms {
            self.enter_arm(case.scrutinee, arm);
            self.block(&arm.body, result);
            self.narrowed.restore(outside);
        }
        if let Some(default) = &case.default {
            for arm in &case.arms {
                if case.scrutinee.ty() == Type::int() {
                    self.narrow(case.scrutinee, Comparison::NotEqual, Atom::Int(arm.key));
                } else {
                    self.assume(case.scrutinee, arm.key == 0);
                }
            }
            self.block(default, result);
            self.narrowed.restore(outside);
        }
    }

    fn enter_arm(&mut self, scrutinee: Atom, arm: &Arm) {
        if scrutinee.ty() == Type::int() {
            self.narrow(scrutinee, Comparison::Equal, Atom::Int(arm.key));
        } else {
            self.assume(scrutinee, arm.key == 1);
        }
        for (position, var) in arm.fields.iter().enumerate() {
            self.define_from_field(*var, self.field(scrutinee.ty(), arm.key as usize, position));
        }
    }

    /// If the condition is the outcome of a comparison, learns what follows for its operands.
    fn assume(&mut self, condition: Atom, is_true: bool) {
        let Some(&(test, a, b)) = condition.as_var().and_then(|var| self.tests.get(&var)) else {
            return;
        };
        if let Operator::Compare(comparison) = test {
            let relation = if is_true {
                comparison
            } else {
                negated(comparison)
            };
            self.narrow(a, relation, b);
            self.narrow(b, mirrored(relation), a);
        } else if is_true {
            let equation = Equation::Below(self.node(a), self.node(b));
            self.narrow_to(a, equation);
        }
    }

    fn narrow(&mut self, value: Atom, relation: Comparison, other: Atom) {
        let equation = Equation::SuchThat(self.node(value), relation, self.node(other));
        self.narrow_to(value, equation);
    }

    fn narrow_to(&mut self, value: Atom, equation: Equation) {
        if let Atom::Var(var) = value {
            let node = self.equations.add(equation);
            self.narrowed.insert(self.identities[&var], node);
        }
    }
}

/// The relation that holds just when this one does not.
fn negated(relation: Comparison) -> Comparison {
    match relation {
        Comparison::Equal => Comparison::NotEqual,
        Comparison::NotEqual => Comparison::Equal,
        Comparison::Less => Comparison::GreaterOrEqual,
        Comparison::LessOrEqual => Comparison::Greater,
        Comparison::Greater => Comparison::LessOrEqual,
        Comparison::GreaterOrEqual => Comparison::Less,
    }
}

/// The same relation, read from the right.
fn mirrored(relation: Comparison) -> Comparison {
    match relation {
        Comparison::Equal | Comparison::NotEqual => relation,
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
    }
}
