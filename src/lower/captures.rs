//! Finds what each lambda and thunk of a definition needs from outside, in one walk however deeply
//! they are nested.
//!
//! ```text
//! let f = fun(x: Int) -> Lazy a {       f captures g and y, and the descriptor of a
//!   let t = delay a { return g(x, y) }  t captures g, x and y, and the descriptor of a
//!   return t
//! }
//! ```

use crate::ir::layout::Layouts;
use crate::ir::{Atom, Block, Op, OrderedSet, Statement, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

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
    finder.block(body, &mut Scope::default());
    finder.found
}

struct Finder<'a> {
    layouts: &'a Layouts,
    found: FxHashMap<Var, Captures>,
}

/// What one closure mentions and binds, so far.
#[derive(Default)]
struct Scope {
    is_thunk: bool,
    mentioned: OrderedSet<Var>,
    bound: FxHashSet<Var>,
    types: OrderedSet<Type>,
}

impl Scope {
    fn mention<'a>(&mut self, atoms: impl IntoIterator<Item = &'a Atom>) {
        for atom in atoms {
            if let Atom::Var(var) = atom {
                self.mentioned.insert(*var);
            }
        }
    }
}

impl Finder<'_> {
    fn block(&mut self, block: &Block, scope: &mut Scope) {
        let laid_out = self.layouts.laid_out_by(block, scope.is_thunk);
        scope.types.extend(laid_out);
        for (var, op) in block.statements.iter().flat_map(Statement::bindings) {
            scope.bound.insert(*var);
            scope.mention(op.atoms());
            if let Some(body) = op.block() {
                // What an inner closure captures must be at hand where it is made.
                let inner = self.closure(op, body);
                scope.mentioned.extend(&inner.variables);
                scope.types.extend(&inner.types);
                self.found.insert(*var, inner);
            }
        }
        scope.bound.extend(block.end.binders());
        scope.mention(block.end.atoms());
        for inner in block.end.blocks() {
            self.block(inner, scope);
        }
    }

    fn closure(&mut self, op: &Op, body: &Block) -> Captures {
        let mut scope = Scope {
            is_thunk: matches!(op, Op::Delay(_)),
            ..Scope::default()
        };
        if let Op::Lambda(lambda) = op {
            for param in &lambda.params {
                scope.bound.insert(*param);
                if self.layouts.is_dynamic(param.ty) {
                    scope.types.insert(param.ty);
                }
            }
        }
        self.block(body, &mut scope);
        // Every binder is unique, so a variable that is bound anywhere inside is not free.
        let mut variables = scope.mentioned;
        variables.retain(|var| !scope.bound.contains(var));
        Captures {
            variables,
            types: scope.types,
        }
    }
}
