//! Finds what each lambda and thunk of a definition needs from outside, in one walk however deeply they are nested.

use crate::ir::layout::Layouts;
use crate::ir::{Block, Op, OrderedSet, Statement, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Captures {
    pub variables: OrderedSet<Var>,
    /// The types without a static layout whose values it touches.
    pub types: OrderedSet<Type>,
}

/// By the variable that each closure is bound to.
pub fn captures(layouts: &Layouts, body: &Block) -> FxHashMap<Var, Captures> {
    let mut finder = Finder {
        layouts,
        found: FxHashMap::default(),
    };
    finder.block(
        body,
        false,
        &mut Captures::default(),
        &mut FxHashSet::default(),
    );
    finder.found
}

struct Finder<'a> {
    layouts: &'a Layouts,
    found: FxHashMap<Var, Captures>,
}

impl Finder<'_> {
    fn block(
        &mut self,
        block: &Block,
        is_thunk: bool,
        used: &mut Captures,
        bound: &mut FxHashSet<Var>,
    ) {
        used.types.extend(self.layouts.laid_out_by(block, is_thunk));
        for (var, op) in block.statements.iter().flat_map(Statement::bindings) {
            bound.insert(*var);
            used.variables
                .extend(op.atoms().filter_map(|atom| atom.as_var()));
            if let Some(body) = op.block() {
                let inner = self.closure(op, body);
                used.variables.extend(&inner.variables);
                used.types.extend(&inner.types);
                self.found.insert(*var, inner);
            }
        }
        bound.extend(block.end.binders());
        used.variables
            .extend(block.end.atoms().iter().filter_map(|atom| atom.as_var()));
        block
            .end
            .blocks()
            .into_iter()
            .for_each(|inner| self.block(inner, is_thunk, used, bound));
    }

    fn closure(&mut self, op: &Op, body: &Block) -> Captures {
        let (mut used, mut bound) = (Captures::default(), FxHashSet::default());
        if let Op::Lambda(lambda) = op {
            bound.extend(&lambda.params);
            used.types.extend(
                lambda
                    .params
                    .iter()
                    .map(|param| param.ty)
                    .filter(|ty| self.layouts.is_dynamic(*ty)),
            );
        }
        self.block(body, matches!(op, Op::Delay(_)), &mut used, &mut bound);
        used.variables.retain(|var| !bound.contains(var));
        used
    }
}
