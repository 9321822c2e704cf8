//! The traversals that passes share, so that each spells out only the cases it changes.

use super::{
    Arm, Atom, Block, Callee, Data, End, Global, Lambda, Op, Program, Statement, Type, Var,
};
use rustc_hash::FxHashSet;

/// Defines each traversal twice: once reading, and once changing, with `_mut` at the end of its
/// name. Read `&$($mut)? T` as `&T` or `&mut T`.
macro_rules! traversals {
    ($atoms:ident, $block:ident, $blocks:ident, $bindings:ident, $each_block:ident, $each_exit:ident,
     $each_op:ident, $each_atom:ident, $iter:ident $(, $mut:tt)?) => {
        impl Op {
            /// The operands, without those of a nested block.
            pub fn $atoms(&$($mut)? self) -> impl Iterator<Item = &$($mut)? Atom> {
                let (first, rest): (_, &$($mut)? [Atom]) = match self {
                    Self::Call(Callee::Closure(closure), _, args) => (Some(closure), args),
                    Self::Prim(_, args) | Self::Construct(_, args) | Self::Call(_, _, args) => (None, args),
                    Self::Force(lazy) => (Some(lazy), &$($mut)? []),
                    Self::Lambda(lambda) => (lambda.wraps.$iter().next().map(|(_, atom)| atom), &$($mut)? []),
                    Self::Delay(_) => (None, &$($mut)? []),
                };
                first.into_iter().chain(rest)
            }

            /// The body of a lambda or thunk.
            pub fn $block(&$($mut)? self) -> Option<&$($mut)? Block> {
                match self {
                    Self::Lambda(lambda) => Some(&$($mut)? lambda.body),
                    Self::Delay(body) => Some(body),
                    _ => None,
                }
            }
        }

        impl Statement {
            pub fn $bindings(&$($mut)? self) -> impl Iterator<Item = (&$($mut)? Var, &$($mut)? Op)> {
                let (one, many): (_, &$($mut)? [(Var, Op)]) = match self {
                    Self::Let(var, op) => (Some((var, op)), &$($mut)? []),
                    Self::Rec(group) => (None, group),
                };
                one.into_iter().chain(many.$iter().map(|(var, op)| (var, op)))
            }
        }

        impl End {
            /// The operands, without those of a nested block.
            pub fn $atoms(&$($mut)? self) -> &$($mut)? [Atom] {
                let atom = match self {
                    Self::Return(atom) | Self::Fail(atom) => atom,
                    Self::Case(case) => &$($mut)? case.scrutinee,
                    Self::Jump(_, args) => return args,
                    Self::Join(_) => return &$($mut)? [],
                };
                traversals!(@slice atom $($mut)?)
            }

            /// The arms of a case, or the entry and then the body of a join point.
            pub fn $blocks(&$($mut)? self) -> smallvec::SmallVec<[&$($mut)? Block; 2]> {
                match self {
                    Self::Case(case) => {
                        case.arms.$iter().map(|arm| &$($mut)? arm.body).chain(&$($mut)? case.default).collect()
                    }
                    Self::Join(join) => smallvec::smallvec![&$($mut)? join.entry, &$($mut)? join.body],
                    _ => smallvec::SmallVec::new(),
                }
            }
        }

        impl Block {
            /// The bindings of the block's own statements.
            pub fn $bindings(&$($mut)? self) -> impl Iterator<Item = (&$($mut)? Var, &$($mut)? Op)> {
                self.statements.$iter().flat_map(Statement::$bindings)
            }

            /// Visits this block and then every block inside it, those of lambdas and thunks too.
            pub fn $each_block(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Block)) {
                visit(self);
                for (_, op) in self.$bindings() {
                    if let Some(body) = op.$block() {
                        body.$each_block(visit);
                    }
                }
                for inner in self.end.$blocks() {
                    inner.$each_block(visit);
                }
            }

            /// Visits the blocks of this lambda or thunk that end in a return, a jump or a failure.
            pub fn $each_exit(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Block)) {
                if !matches!(self.end, End::Case(_) | End::Join(_)) {
                    return visit(self);
                }
                for inner in self.end.$blocks() {
                    inner.$each_exit(visit);
                }
            }

            /// Visits every binding at any depth, outer ones first.
            pub fn $each_op(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Var, &$($mut)? Op)) {
                self.$each_block(&mut |block| {
                    for (var, op) in block.$bindings() {
                        visit(var, op);
                    }
                });
            }

            /// Visits every operand at any depth.
            pub fn $each_atom(&$($mut)? self, visit: &mut impl FnMut(&$($mut)? Atom)) {
                self.$each_block(&mut |block| {
                    for (_, op) in block.$bindings() {
                        for atom in op.$atoms() {
                            visit(atom);
                        }
                    }
                    for atom in block.end.$atoms() {
                        visit(atom);
                    }
                });
            }
        }
    };
    (@slice $atom:ident) => { std::slice::from_ref($atom) };
    (@slice $atom:ident mut) => { std::slice::from_mut($atom) };
}

traversals!(
    atoms, block, blocks, bindings, each_block, each_exit, each_op, each_atom, iter
);
traversals!(
    atoms_mut,
    block_mut,
    blocks_mut,
    bindings_mut,
    each_block_mut,
    each_exit_mut,
    each_op_mut,
    each_atom_mut,
    iter_mut,
    mut
);

impl Statement {
    pub fn into_bindings(self) -> Vec<(Var, Op)> {
        match self {
            Self::Let(var, op) => vec![(var, op)],
            Self::Rec(group) => group,
        }
    }
}

impl End {
    /// The fields of a case's arms, or the parameters of a join point.
    pub fn binders(&self) -> impl Iterator<Item = Var> {
        let (arms, params): (&[Arm], &[Var]) = match self {
            Self::Case(case) => (&case.arms, &[]),
            Self::Join(join) => (&[], &join.params),
            _ => (&[], &[]),
        };
        arms.iter()
            .flat_map(|arm| &arm.fields)
            .chain(params)
            .copied()
    }
}

impl Block {
    pub fn only_returns(&self, var: Var) -> bool {
        self.statements.is_empty()
            && matches!(self.end, End::Return(Atom::Var(returned)) if returned == var)
    }

    /// The last operation, if the block returns its result.
    pub fn tail(&self) -> Option<&Op> {
        match (self.statements.last()?, &self.end) {
            (Statement::Let(var, op), End::Return(Atom::Var(returned))) if var == returned => {
                Some(op)
            }
            _ => None,
        }
    }

    /// The number of bindings and blocks, at any depth.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.each_block(&mut |block| size += 1 + block.bindings().count());
        size
    }

    /// Whether its [`size`](Self::size) is at most `limit`. The answer costs no more than that.
    pub fn is_within(&self, limit: usize) -> bool {
        self.room_left(limit).is_some()
    }

    /// `room` less the block's size, unless that is negative.
    fn room_left(&self, room: usize) -> Option<usize> {
        let mut room = room.checked_sub(1)?;
        for (_, op) in self.bindings() {
            room = room.checked_sub(1)?;
            if let Some(body) = op.block() {
                room = body.room_left(room)?;
            }
        }
        for inner in self.end.blocks() {
            room = inner.room_left(room)?;
        }
        Some(room)
    }

    /// The greatest sum of `weight` over the operations on one path through the block. A loop is
    /// taken to run once, and lambdas and thunks are not entered.
    pub fn most_on_a_path(&self, weight: &impl Fn(&Op) -> usize) -> usize {
        let here: usize = self.bindings().map(|(_, op)| weight(op)).sum();
        let inner = self.end.blocks().into_iter();
        let inner = inner.map(|inner| inner.most_on_a_path(weight));
        match self.end {
            End::Case(_) => here + inner.max().unwrap_or(0),
            _ => here + inner.sum::<usize>(),
        }
    }

    /// Visits every variable that is bound inside the block.
    pub fn each_binder(&self, visit: &mut impl FnMut(Var)) {
        self.each_block(&mut |block| {
            for (var, op) in block.bindings() {
                visit(*var);
                if let Op::Lambda(lambda) = op {
                    for param in &lambda.params {
                        visit(*param);
                    }
                }
            }
            for var in block.end.binders() {
                visit(var);
            }
        });
    }

    /// Visits every function that is called and every constant that is mentioned.
    pub fn each_global(&self, visit: &mut impl FnMut(Global)) {
        self.each_op(&mut |_, op| {
            if let Op::Call(Callee::Global(global), ..) = op {
                visit(*global);
            }
        });
        self.each_atom(&mut |atom| {
            if let Atom::Constant(global, _) = atom {
                visit(*global);
            }
        });
    }

    /// Visits the type of every binder and operand, and every type argument.
    pub fn each_type(&self, visit: &mut impl FnMut(Type)) {
        self.each_binder(&mut |var| visit(var.ty));
        self.each_atom(&mut |atom| visit(atom.ty()));
        self.each_op(&mut |_, op| {
            if let Op::Call(_, types, _) = op {
                for ty in types {
                    visit(*ty);
                }
            }
        });
    }
}

impl Data {
    /// Visits the type of each field, and every type inside those, once.
    pub fn each_part(&self, visit: &mut impl FnMut(Type)) {
        let mut pending: Vec<Type> = Vec::new();
        for constructor in &self.constructors {
            pending.extend(&constructor.fields);
        }
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            if seen.insert(ty) {
                visit(ty);
                pending.extend(ty.kind().children());
            }
        }
    }
}

impl Program {
    pub fn size(&self) -> usize {
        self.lambdas().map(|lambda| lambda.body.size()).sum()
    }

    pub fn lambdas(&self) -> impl Iterator<Item = &Lambda> {
        self.functions.values().map(|function| &function.lambda)
    }

    pub fn lambdas_mut(&mut self) -> impl Iterator<Item = &mut Lambda> {
        self.functions
            .values_mut()
            .map(|function| &mut function.lambda)
    }
}
