//! How much of each variable is needed: nothing, its parts, or the whole.
//!
//! Passing a variable to a function or join point is not yet a use. It is used just as that
//! parameter is, so one that only goes round and round a recursion is not used at all.

use super::flow::Flow;
use crate::ir::{Atom, Block, Callee, End, Label, Op, Prim, Program, Type, TypeKind, Var};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Usage {
    /// It is opened or needed whole, here or where it is passed.
    pub used: FxHashSet<Var>,
    /// It is needed whole, here or where it is passed.
    pub whole: FxHashSet<Var>,
    /// A case or an unwrap looks inside this very variable.
    pub opened: FxHashSet<Var>,
    /// It is a parameter, and may be given a box that was not made for the purpose.
    pub given_old_boxes: FxHashSet<Var>,
    /// It is put in a box of this type.
    pub boxed_as: FxHashMap<Var, Type>,
    /// It is a parameter, and may be given a value that has not just come out of a box.
    pub given_new_values: FxHashSet<Var>,
    /// Its wrapping or unwrapping is counted as a coercion.
    pub coerced: FxHashSet<Var>,
}

impl Usage {
    pub fn of(program: &Program) -> Self {
        let mut survey = Survey {
            program,
            usage: Self::default(),
            used: Flow::default(),
            whole: Flow::default(),
            joins: FxHashMap::default(),
            wrapped: FxHashSet::default(),
            unboxed: FxHashSet::default(),
        };
        for lambda in program.lambdas() {
            lambda.body.each_block(&mut |block| survey.block(block));
        }
        Self {
            used: survey.used.solve(),
            whole: survey.whole.solve(),
            ..survey.usage
        }
    }
}

/// Whether a strategy has put the value in a box or under a tag.
pub fn is_wrapped(var: Var) -> bool {
    matches!(var.ty.kind(), TypeKind::Boxed(_) | TypeKind::Tagged(_))
}

struct Survey<'a> {
    program: &'a Program,
    usage: Usage,
    used: Flow<Var>,
    whole: Flow<Var>,
    joins: FxHashMap<Label, Vec<Var>>,
    /// The variables that a wrap makes.
    wrapped: FxHashSet<Var>,
    /// Those that the unwrapping of a box makes.
    unboxed: FxHashSet<Var>,
}

impl Survey<'_> {
    fn block(&mut self, block: &Block) {
        for (var, op) in block.bindings() {
            self.op(*var, op);
        }
        match &block.end {
            End::Join(join) => {
                self.joins.insert(join.label, join.params.clone());
            }
            End::Jump(label, args) => self.pass(args, &self.joins[label].clone()),
            End::Case(case) => self.open(case.scrutinee),
            End::Return(value) | End::Fail(value) => self.need_whole(*value),
        }
    }

    fn op(&mut self, var: Var, op: &Op) {
        match op {
            Op::Call(Callee::Global(callee), _, args) => {
                let params = &self.program.functions[callee].lambda.params;
                self.pass(args, params);
                // A function's parameter keeps its box, however little of it the function uses.
                // Only a recursion that hands on its own parameter proves nothing.
                for arg in args.iter().filter_map(|arg| arg.as_var()) {
                    if is_wrapped(arg) && !params.contains(&arg) {
                        self.need_whole(arg.into());
                    }
                }
            }
            Op::Prim(Prim::Unwrap { coercion }, args) => {
                self.open(args[0]);
                if matches!(args[0].ty().kind(), TypeKind::Boxed(_)) {
                    self.unboxed.insert(var);
                }
                if *coercion && let Atom::Var(wrapped) = args[0] {
                    self.usage.coerced.insert(wrapped);
                }
            }
            Op::Prim(Prim::Wrap { coercion }, args) => {
                self.need_whole(args[0]);
                self.wrapped.insert(var);
                if *coercion {
                    self.usage.coerced.insert(var);
                }
                if let (Atom::Var(raw), TypeKind::Boxed(_)) = (args[0], var.ty.kind()) {
                    self.usage.boxed_as.insert(raw, var.ty);
                }
            }
            _ => {
                for atom in op.atoms() {
                    self.need_whole(*atom);
                }
            }
        }
    }

    fn open(&mut self, atom: Atom) {
        if let Atom::Var(var) = atom {
            self.used.mark(var);
            self.usage.opened.insert(var);
        }
    }

    fn need_whole(&mut self, atom: Atom) {
        if let Atom::Var(var) = atom {
            self.used.mark(var);
            self.whole.mark(var);
        }
    }

    fn pass(&mut self, args: &[Atom], params: &[Var]) {
        for (arg, param) in args.iter().zip(params) {
            let Atom::Var(arg) = *arg else { continue };
            self.used.edge(*param, arg);
            self.whole.edge(*param, arg);
            if arg != *param && !self.unboxed.contains(&arg) {
                self.usage.given_new_values.insert(*param);
            }
            if !self.wrapped.contains(&arg) {
                if arg != *param && is_wrapped(arg) {
                    self.usage.given_old_boxes.insert(*param);
                }
            } else if self.usage.coerced.contains(&arg) {
                self.usage.coerced.insert(*param);
            }
        }
    }
}
