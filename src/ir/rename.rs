//! Copies terms, giving every binder a new id and substituting for free variables and type
//! variables.

use super::{Atom, Block, End, Label, Lambda, Op, Type, TypeVar, Var};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Renamer {
    pub atoms: FxHashMap<Var, Atom>,
    pub types: FxHashMap<TypeVar, Type>,
    labels: FxHashMap<Label, Label>,
}

impl Renamer {
    /// A renamer that instantiates `vars` at `types`.
    pub fn at(vars: &[TypeVar], types: &[Type]) -> Self {
        Self {
            types: vars.iter().copied().zip(types.iter().copied()).collect(),
            ..Self::default()
        }
    }

    /// A renamer that replaces `vars` by `values`.
    pub fn binding(vars: &[Var], values: &[Atom]) -> Self {
        Self {
            atoms: vars.iter().copied().zip(values.iter().copied()).collect(),
            ..Self::default()
        }
    }

    /// A copy of the lambda's body, for these arguments.
    pub fn apply(lambda: &Lambda, types: &[Type], args: &[Atom]) -> Block {
        let mut renamer = Self::at(&lambda.type_params, types);
        renamer
            .atoms
            .extend(lambda.params.iter().copied().zip(args.iter().copied()));
        renamer.block(&lambda.body)
    }

    pub fn ty(&self, ty: Type) -> Type {
        if self.types.is_empty() {
            ty
        } else {
            ty.substitute(|var| self.types.get(&var).copied())
        }
    }

    pub fn atom(&self, atom: Atom) -> Atom {
        match atom {
            Atom::Var(var) => self.atoms.get(&var).copied().unwrap_or(atom),
            Atom::Nullary(ty, index) => Atom::Nullary(self.ty(ty), index),
            _ => atom,
        }
    }

    pub fn binder(&mut self, var: Var) -> Var {
        let fresh = var.fresh(self.ty(var.ty));
        self.atoms.insert(var, fresh.into());
        fresh
    }

    pub fn binders(&mut self, vars: &[Var]) -> Vec<Var> {
        vars.iter().map(|var| self.binder(*var)).collect()
    }

    pub fn type_binders(&mut self, vars: &[TypeVar]) -> Vec<TypeVar> {
        let fresh: Vec<_> = vars.iter().map(|var| var.fresh(var.kind)).collect();
        self.types
            .extend(vars.iter().zip(&fresh).map(|(old, new)| (*old, new.ty())));
        fresh
    }

    pub fn lambda(&mut self, lambda: &Lambda) -> Lambda {
        let mut copy = lambda.clone();
        self.rename_lambda(&mut copy);
        copy
    }

    pub fn block(&mut self, block: &Block) -> Block {
        let mut copy = block.clone();
        self.rename_block(&mut copy);
        copy
    }

    pub fn op(&mut self, op: &Op) -> Op {
        let mut copy = op.clone();
        self.rename_op(&mut copy);
        copy
    }

    fn rename_lambda(&mut self, lambda: &mut Lambda) {
        lambda.type_params = self.type_binders(&lambda.type_params);
        lambda.params = self.binders(&lambda.params);
        lambda.result = self.ty(lambda.result);
        self.rename_block(&mut lambda.body);
    }

    fn rename_op(&mut self, op: &mut Op) {
        for atom in op.atoms_mut() {
            *atom = self.atom(*atom);
        }
        match op {
            Op::Call(_, types, _) => {
                for ty in types {
                    *ty = self.ty(*ty);
                }
            }
            Op::Lambda(lambda) => self.rename_lambda(lambda),
            Op::Delay(body) => self.rename_block(body),
            _ => {}
        }
    }

    fn rename_block(&mut self, block: &mut Block) {
        for statement in &mut block.statements {
            // The members of a recursive group see each other, so all are named before any is
            // entered.
            for (var, _) in statement.bindings_mut() {
                *var = self.binder(*var);
            }
            for (_, op) in statement.bindings_mut() {
                self.rename_op(op);
            }
        }
        self.rename_end(&mut block.end);
    }

    fn rename_end(&mut self, end: &mut End) {
        for atom in end.atoms_mut() {
            *atom = self.atom(*atom);
        }
        match end {
            End::Case(case) => {
                for arm in &mut case.arms {
                    arm.fields = self.binders(&arm.fields);
                }
            }
            End::Join(join) => {
                let label = Label::fresh();
                self.labels.insert(join.label, label);
                join.label = label;
                join.params = self.binders(&join.params);
            }
            // A jump out of the code that is being copied keeps its target.
            End::Jump(label, _) => *label = self.labels.get(label).copied().unwrap_or(*label),
            End::Return(_) | End::Fail(_) => {}
        }
        for inner in end.blocks_mut() {
            self.rename_block(inner);
        }
    }
}
