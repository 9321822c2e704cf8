//! Lists the calls that have type arguments: a program in, those of each function out.

use super::families::{Families, Family};
use crate::ir::{Block, Callee, Global, Op, Program, Type, TypeVar};
use rustc_hash::FxHashMap;

pub struct Instantiation {
    pub callee: Target,
    pub types: Vec<Type>,
    /// The polymorphic closures around the call, with their type parameters.
    pub enclosing: Vec<(Family, Vec<TypeVar>)>,
}

#[derive(Clone, Copy)]
pub enum Target {
    Function(Global),
    Closure(Family),
}

pub type Instantiations = FxHashMap<Global, Vec<Instantiation>>;

pub fn instantiations(program: &Program, families: &Families) -> Instantiations {
    let mut all = Instantiations::default();
    for (global, function) in &program.functions {
        let mut finder = Finder {
            families,
            enclosing: Vec::new(),
            found: Vec::new(),
        };
        finder.block(&function.lambda.body);
        all.insert(*global, finder.found);
    }
    all
}

struct Finder<'a> {
    families: &'a Families,
    enclosing: Vec<(Family, Vec<TypeVar>)>,
    found: Vec<Instantiation>,
}

impl Finder<'_> {
    fn block(&mut self, block: &Block) {
        for (_, op) in block.bindings() {
            if let Op::Call(callee, types, _) = op
                && !types.is_empty()
            {
                self.found.push(Instantiation {
                    callee: match callee {
                        Callee::Global(global) => Target::Function(*global),
                        Callee::Closure(closure) => Target::Closure(self.family(closure.ty())),
                    },
                    types: types.clone(),
                    enclosing: self.enclosing.clone(),
                });
            }
        }
        for (var, op) in block.bindings() {
            let depth = self.enclosing.len();
            if let Op::Lambda(closure) = op
                && !closure.type_params.is_empty()
            {
                self.enclosing
                    .push((self.family(var.ty), closure.type_params.clone()));
            }
            if let Some(body) = op.block() {
                self.block(body);
            }
            self.enclosing.truncate(depth);
        }
        for inner in block.end.blocks() {
            self.block(inner);
        }
    }

    fn family(&self, closure: Type) -> Family {
        self.families
            .find(closure)
            .expect("every polymorphic type has a family")
    }
}
