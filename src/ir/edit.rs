//! Changes in place that several passes make.

use super::{Atom, Block, Builder, Data, End, Lambda, Op, Program, Statement, Type, Var};

impl Program {
    /// Changes every type in the program. No variable loses its identity.
    pub fn map_types(&mut self, image: &mut impl FnMut(Type) -> Type) {
        for data in &mut self.datas {
            data.map_types(image);
        }
        for lambda in self.lambdas_mut() {
            lambda.map_types(image);
        }
    }
}

impl Data {
    pub fn map_types(&mut self, image: &mut impl FnMut(Type) -> Type) {
        for constructor in &mut self.constructors {
            for field in &mut constructor.fields {
                *field = image(*field);
            }
        }
    }
}

impl Lambda {
    /// Changes every type in the function.
    pub fn map_types(&mut self, image: &mut impl FnMut(Type) -> Type) {
        map_signature(self, image);
        self.body
            .each_block_mut(&mut |block| map_binders(block, image));
        self.body.each_atom_mut(&mut |atom| {
            if let Atom::Var(Var { ty, .. }) | Atom::Nullary(ty, _) | Atom::Constant(_, ty) = atom {
                *ty = image(*ty);
            }
        });
    }
}

fn map_variables(vars: &mut [Var], image: &mut impl FnMut(Type) -> Type) {
    for var in vars {
        var.ty = image(var.ty);
    }
}

fn map_signature(lambda: &mut Lambda, image: &mut impl FnMut(Type) -> Type) {
    map_variables(&mut lambda.params, image);
    lambda.result = image(lambda.result);
}

fn map_binders(block: &mut Block, image: &mut impl FnMut(Type) -> Type) {
    for (var, op) in block.bindings_mut() {
        var.ty = image(var.ty);
        match op {
            Op::Call(_, types, _) => {
                for ty in types {
                    *ty = image(*ty);
                }
            }
            Op::Lambda(lambda) => map_signature(lambda, image),
            _ => {}
        }
    }
    match &mut block.end {
        End::Case(case) => {
            for arm in &mut case.arms {
                map_variables(&mut arm.fields, image);
            }
        }
        End::Join(join) => map_variables(&mut join.params, image),
        _ => {}
    }
}

impl Block {
    /// A block that makes one value and returns it.
    pub fn giving(var: Var, op: Op) -> Self {
        Self {
            statements: vec![Statement::Let(var, op)],
            end: End::Return(var.into()),
        }
    }

    /// Replaces the end by the statements and end of `rest`.
    pub fn continue_with(&mut self, rest: Block) {
        self.statements.extend(rest.statements);
        self.end = rest.end;
    }

    /// Writes this block and each one inside it afresh, innermost first.
    pub fn rewrite(&mut self, rewriter: &mut impl Rewriter) {
        self.rewrite_to(true, rewriter);
    }

    /// The same, without entering lambdas and thunks.
    pub fn rewrite_shallow(&mut self, rewriter: &mut impl Rewriter) {
        self.rewrite_to(false, rewriter);
    }

    fn rewrite_to(&mut self, is_deep: bool, rewriter: &mut impl Rewriter) {
        let mut old = std::mem::take(self);
        let mut builder = Builder::new();
        for mut statement in old.statements {
            for (_, op) in statement.bindings_mut() {
                if is_deep && let Some(body) = op.block_mut() {
                    body.rewrite(rewriter);
                }
            }
            match statement {
                Statement::Let(var, op) => rewriter.binding(&mut builder, var, op),
                Statement::Rec(_) => builder.push(statement),
            }
        }
        for inner in old.end.blocks_mut() {
            inner.rewrite_to(is_deep, rewriter);
        }
        rewriter.end(&mut builder, &mut old.end);
        *self = builder.finish(old.end);
    }

    /// Replaces operands at any depth.
    pub fn substitute(&mut self, image: impl Fn(Var) -> Option<Atom>) {
        self.each_atom_mut(&mut |atom| {
            if let Some(replacement) = atom.as_var().and_then(&image) {
                *atom = replacement;
            }
        });
    }
}

/// See [`Block::rewrite`].
pub trait Rewriter {
    /// Writes what takes the place of a `let`.
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op);

    /// May change the end of a block, and write what must come before it.
    fn end(&mut self, _builder: &mut Builder, _end: &mut End) {}
}
