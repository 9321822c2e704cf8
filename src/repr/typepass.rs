//! `typepass`: one copy of each function, and the same layouts as `mono`. Generic code is passed descriptors, from
//! which it reads the size and the pointer map of a value.
//!
//! No type changes, so all of the work comes after the optimiser, which cannot then disturb it. A top-level function
//! takes the descriptors that [`Needs`] finds for it; a polymorphic closure takes one for each type parameter. The
//! others are built once, on entry to the function that binds their variables, and so outside its loops and closures.

use super::Strategy;
use crate::ir::layout::Layouts;
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub const STRATEGY: Strategy = Strategy {
    finish: pass_descriptors,
    ..Strategy::new(
        "typepass",
        "one copy, taking descriptors; natural values",
        |_, _| 0,
    )
};

pub fn pass_descriptors(program: &mut Program) {
    let layouts = Layouts::new(&program.datas);
    let needs = Needs::of(program, &layouts);
    let mut functions = program.functions.clone();
    for (global, function) in &mut functions {
        let (descriptors, bound) = Default::default();
        let mut describer = Describer {
            program,
            layouts: &layouts,
            needs: &needs,
            descriptors,
            bound,
        };
        describer.function(
            &mut function.lambda,
            needs.passed_to(*global).collect(),
            global.origin,
        );
    }
    program.functions = functions;
    let mut known = FxHashMap::default();
    program.map_types(&mut |ty| with_descriptors(ty, &mut known));
    program.described = true;
}

struct Describer<'a> {
    program: &'a Program,
    layouts: &'a Layouts,
    needs: &'a Needs,
    descriptors: ScopedMap<Type, Var>,
    bound: FxHashSet<TypeVar>,
}

impl Describer<'_> {
    /// Gives a function parameters for the descriptors of `passed`, and builds the others that it can.
    fn function(&mut self, lambda: &mut Lambda, passed: Vec<Type>, origin: Origin) {
        let mark = self.descriptors.mark();
        self.bound.extend(&lambda.type_params);
        let used = self.needs.within(self.program, self.layouts, lambda);
        let params: Vec<Var> = passed
            .into_iter()
            .map(|ty| self.declare(ty, origin))
            .collect();
        let mut built = Vec::new();
        for ty in used {
            let mut is_due = self.descriptors.get(&ty).is_none();
            ty.each_variable(&mut |var| is_due &= self.bound.contains(&var));
            if is_due {
                let parts = self
                    .layouts
                    .dependencies(ty)
                    .iter()
                    .map(|var| self.of(var.ty()))
                    .collect();
                built.push(Statement::Let(
                    self.declare(ty, origin),
                    Op::Prim(Prim::Describe, parts),
                ));
            }
        }
        self.block(&mut lambda.body);
        lambda.params.splice(..0, params);
        lambda.body.statements.splice(..0, built);
        self.descriptors.restore(mark);
    }

    fn declare(&mut self, ty: Type, origin: Origin) -> Var {
        let var = Var::new(
            origin.renamed("descriptor"),
            Type::new(TypeKind::Descriptor(ty)),
        );
        self.descriptors.insert(ty, var);
        var
    }

    fn of(&self, ty: Type) -> Atom {
        (*self
            .descriptors
            .get(&ty)
            .expect("a descriptor is made before it is needed"))
        .into()
    }

    fn block(&mut self, block: &mut Block) {
        for (var, op) in block
            .statements
            .iter_mut()
            .flat_map(Statement::bindings_mut)
        {
            match op {
                Op::Call(callee, types, args) => {
                    args.splice(
                        ..0,
                        self.needs
                            .passed_by(self.program, *callee, types)
                            .into_iter()
                            .map(|ty| self.of(ty)),
                    );
                }
                Op::Lambda(lambda) if !lambda.type_params.is_empty() => {
                    let open = lambda
                        .type_params
                        .iter()
                        .filter(|var| var.kind == Kind::Open);
                    let passed = open.map(|var| var.ty()).collect();
                    self.function(lambda, passed, var.origin);
                }
                _ => op.block_mut().into_iter().for_each(|body| self.block(body)),
            }
        }
        block
            .end
            .blocks_mut()
            .into_iter()
            .for_each(|inner| self.block(inner));
    }
}

/// The type, with a descriptor among the parameters for each open quantifier.
fn with_descriptors(ty: Type, known: &mut FxHashMap<Type, Type>) -> Type {
    if let Some(done) = known.get(&ty) {
        return *done;
    }
    let mut result = ty.map(|child| with_descriptors(child, known));
    if let Some(signature) = result.signature() {
        let open = signature
            .quantifiers
            .iter()
            .rev()
            .enumerate()
            .rev()
            .filter(|(_, kind)| **kind == Kind::Open);
        let descriptors = open.map(|(index, _)| {
            Type::new(TypeKind::Descriptor(Type::new(TypeKind::Bound(
                index as u32,
            ))))
        });
        let params = descriptors
            .chain(signature.params.iter().copied())
            .collect();
        result = Type::new(TypeKind::Function(Signature {
            params,
            ..signature.clone()
        }));
    }
    known.insert(ty, result);
    result
}
