//! Changes in place that several passes make.

use super::{Atom, Block, Builder, End, Lambda, Op, Program, Statement, Type, Var};

impl Program {
    /// Changes every type in the program. No variable loses its identity.
    pub fn map_types(&mut self, image: &mut impl FnMut(Type) -> Type) {
        let constructors = self
            .datas
            .iter_mut()
            .flat_map(|data| &mut data.constructors);
        constructors
            .flat_map(|constructor| &mut constructor.fields)
            .for_each(|field| *field = image(*field));
        for lambda in self.lambdas_mut() {
            map_signature(lambda, image);
            lambda
                .body
                .each_block_mut(&mut |block| map_binders(block, image));
            lambda.body.each_atom_mut(&mut |atom| {
                if let Atom::Var(Var { ty, .. }) | Atom::Nullary(ty, _) | Atom::Constant(_, ty) =
                    atom
                {
                    *ty = image(*ty);
                }
            });
        }
    }
}

fn map_signature(lambda: &mut Lambda, image: &mut impl FnMut(Type) -> Type) {
    lambda
        .params
        .iter_mut()
        .map(|param| &mut param.ty)
        .chain([&mut lambda.result])
        .for_each(|ty| *ty = image(*ty));
}

fn map_binders(block: &mut Block, image: &mut impl FnMut(Type) -> Type) {
    for (var, op) in block
        .statements
        .iter_mut()
        .flat_map(Statement::bindings_mut)
    {
        var.ty = image(var.ty);
        match op {
            Op::Call(_, types, _) => types.iter_mut().for_each(|ty| *ty = image(*ty)),
            Op::Lambda(lambda) => map_signature(lambda, image),
            _ => {}
        }
    }
    let binders: Vec<&mut Var> = match &mut block.end {
        End::Case(case) => case
            .arms
            .iter_mut()
            .flat_map(|arm| &mut arm.fields)
            .collect(),
        End::Join(join) => join.params.iter_mut().collect(),
        _ => Vec::new(),
    };
    binders.into_iter().for_each(|var| var.ty = image(var.ty));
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
        let Block {
            statements,
            mut end,
        } = std::mem::take(self);
        let mut builder = Builder::new();
        for mut statement in statements {
            statement
                .bindings_mut()
                .filter_map(|(_, op)| op.block_mut().filter(|_| is_deep))
                .for_each(|body| body.rewrite(rewriter));
            match statement {
                Statement::Let(var, op) => rewriter.binding(&mut builder, var, op),
                group => builder.push(group),
            }
        }
        end.blocks_mut()
            .into_iter()
            .for_each(|block| block.rewrite_to(is_deep, rewriter));
        rewriter.end(&mut builder, &mut end);
        *self = builder.finish(end);
    }

    /// Replaces operands at any depth.
    pub fn substitute(&mut self, image: impl Fn(Var) -> Option<Atom>) {
        self.each_atom_mut(&mut |atom| *atom = atom.as_var().and_then(&image).unwrap_or(*atom));
    }
}

/// See [`Block::rewrite`].
pub trait Rewriter {
    /// Writes what takes the place of a `let`.
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op);

    /// May change the end of a block, and write what must come before it.
    fn end(&mut self, _builder: &mut Builder, _end: &mut End) {}
}
