//! Finds the lazy parameters and fields that must stay lazy. The others are only ever given values.
//!
//! The analysis assumes the best, and then follows each doubt to where it leads: through arguments
//! to parameters, into fields, and out of them again. A cheap thunk over evaluated values counts as
//! evaluated, so the counter in `from n = n :: from (n + 1)` is cleared although `from` never
//! forces it.

use super::cheap::survey;
use super::flow::Flow;
use super::widths::Widths;
use crate::ir::layout::Layouts;
use crate::ir::{
    Atom, Block, Callee, Case, End, FieldId, Label, Op, Prim, Program, ScopedMap, Statement, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Var(Var),
    Field(FieldId),
}

/// The places that may hold a thunk, and those that would only get dearer without their `Lazy`.
pub fn staying_lazy(program: &Program, layouts: &Layouts) -> FxHashSet<Place> {
    let mut analysis = Analysis {
        program,
        widths: Widths::of(program, layouts),
        doubts: Flow::default(),
        joins: FxHashMap::default(),
        forced: ScopedMap::default(),
        depth: 0,
        join_depths: FxHashMap::default(),
    };
    // A wide value in a field would be copied with every cell that holds it, where a box is shared.
    for (field, ty) in program.fields() {
        // The writes to a mutable record are not followed.
        let is_wide = ty.forced().is_some_and(|ty| !analysis.widths.is_narrow(ty));
        if is_wide || field.is_mutable(&program.datas) {
            analysis.doubts.mark(Place::Field(field));
        }
    }
    for lambda in program.lambdas() {
        analysis.block(&lambda.body);
    }
    analysis.doubts.solve()
}

struct Analysis<'a> {
    program: &'a Program,
    widths: Widths<'a>,
    doubts: Flow<Place>,
    joins: FxHashMap<Label, &'a [Var]>,
    /// The lazy values that have been forced on the way here.
    forced: ScopedMap<Atom, ()>,
    /// The number of lambdas and thunks around this point.
    depth: u32,
    /// That number for each parameter of a join point. For those of the function it is 0.
    join_depths: FxHashMap<Var, u32>,
}

impl<'a> Analysis<'a> {
    fn doubt(&mut self, var: Var) {
        if var.ty.forced().is_some() {
            self.doubts.mark(Place::Var(var));
        }
    }

    /// `to` may hold a thunk if `from` may be one.
    fn depend(&mut self, from: Atom, to: Place) {
        if from.ty().forced().is_none() || self.forced.get(&from).is_some() {
            return;
        }
        match from {
            Atom::Var(var) => self.doubts.edge(Place::Var(var), to),
            _ => self.doubts.mark(to),
        }
    }

    /// `value` is passed or stored, to a place that the analysis follows or else to an unknown one.
    fn send(&mut self, value: Atom, to: Option<Place>) {
        if let Some(to) = to {
            self.depend(value, to);
        }
        // A wide value that is wanted in its box keeps it, or it would be boxed anew each time.
        if let Some(var) = self.wide_variable(value) {
            match to {
                Some(to) => self.doubts.edge(to, Place::Var(var)),
                None => self.doubts.mark(Place::Var(var)),
            }
        }
    }

    fn wide_variable(&self, atom: Atom) -> Option<Var> {
        let is_wide = !self.widths.is_narrow(atom.ty().forced()?);
        atom.as_var().filter(|_| is_wide)
    }

    /// A wide value that a closure captures keeps its box too, or each closure would hold a copy of
    /// it.
    fn note_capture(&mut self, atom: Atom) {
        if let Some(var) = self.wide_variable(atom)
            && self.depth > self.join_depths.get(&var).copied().unwrap_or(0)
        {
            self.doubt(var);
        }
    }

    fn pass(&mut self, args: &[Atom], params: &[Var]) {
        for (arg, param) in args.iter().zip(params) {
            self.send(*arg, Some(Place::Var(*param)));
        }
    }

    fn block(&mut self, block: &'a Block) {
        let mark = self.forced.mark();
        for statement in &block.statements {
            for (var, op) in statement.bindings() {
                self.op(*var, op);
                // A thunk that refers to itself cannot be run early, however cheap it is.
                if matches!(statement, Statement::Rec(_)) {
                    self.doubt(*var);
                }
            }
        }
        match &block.end {
            End::Jump(label, args) => self.pass(args, self.joins[label]),
            End::Case(case) => self.read_fields(case),
            End::Join(join) => {
                self.joins.insert(join.label, &join.params);
                for param in &join.params {
                    self.join_depths.insert(*param, self.depth);
                }
            }
            End::Return(value) => self.send(*value, None),
            End::Fail(_) => {}
        }
        for inner in block.end.blocks() {
            self.block(inner);
        }
        self.forced.restore(mark);
    }

    fn read_fields(&mut self, case: &Case) {
        for arm in &case.arms {
            for (index, var) in arm.fields.iter().enumerate() {
                match FieldId::of(case.scrutinee.ty(), arm.key as u32, index) {
                    Some(field) => self.doubts.edge(Place::Field(field), Place::Var(*var)),
                    // The components of tuples are not followed.
                    None => self.doubt(*var),
                }
            }
        }
    }

    fn op(&mut self, var: Var, op: &'a Op) {
        for atom in op.atoms() {
            self.note_capture(*atom);
        }
        if let Some(body) = op.block() {
            self.depth += 1;
            self.block(body);
            self.depth -= 1;
        }
        match op {
            Op::Prim(Prim::Ready, _) => return,
            Op::Delay(body) => return self.thunk(var, body),
            Op::Force(lazy) => self.forced.insert(*lazy, ()),
            // The calls of a closure are not in sight.
            Op::Lambda(lambda) => {
                for param in &lambda.params {
                    self.doubt(*param);
                }
            }
            Op::Call(Callee::Global(callee), _, args) => {
                self.pass(args, &self.program.functions[callee].lambda.params);
            }
            Op::Construct(constructor, args) => {
                for (index, arg) in args.iter().enumerate() {
                    let field = FieldId::of(var.ty, *constructor, index);
                    self.send(*arg, field.map(Place::Field));
                }
            }
            Op::Call(Callee::Closure(_), _, args) | Op::Prim(_, args) => {
                for arg in args {
                    self.send(*arg, None);
                }
            }
        }
        self.doubt(var);
    }

    fn thunk(&mut self, var: Var, body: &Block) {
        match survey(body) {
            Some(cheap) if !cheap.may_fail => {
                for lazy in cheap.forced.iter().chain(&cheap.passed_on) {
                    self.depend(*lazy, Place::Var(var));
                }
            }
            _ => self.doubt(var),
        }
    }
}
