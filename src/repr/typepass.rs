//! `typepass`: one copy of each function, and the same layouts as `mono`. Generic code is passed
//! descriptors, from which it reads the size and the pointer map of a value.
//!
//! ```text
//! fun @first<a>(xs: Array a) -> a {         fun @first<a>(d: Descriptor a, xs: Array a) -> a {
//!   return #get_element(xs, 0)                return #get_element(xs, 0)
//! }                                   =>    }
//!                                           let e: Descriptor Float = #describe()
//! let x = @first<Float>(floats)             let x = @first<Float>(e, floats)
//! ```
//!
//! No value changes its type, so all of the work comes after the optimiser, which cannot then
//! disturb it. A top-level function takes the descriptors that [`Needs`] finds for it; a
//! polymorphic closure takes one for each open type parameter. The others are built once, on entry
//! to the function that binds their variables, and so outside its loops and closures. Afterwards,
//! whatever handles a value without a static layout has the descriptor of its type in scope.

use super::Strategy;
use crate::ir::layout::Layouts;
use crate::ir::{
    Atom, Block, Kind, Lambda, Needs, Op, Origin, Prim, Program, ScopedMap, Signature, Statement,
    Type, TypeKind, TypeVar, Var,
};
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
    // A call is rewritten by looking at its callee, so the originals stay until all are done.
    let mut functions = program.functions.clone();
    for (global, function) in &mut functions {
        let mut describer = Describer {
            program,
            layouts: &layouts,
            needs: &needs,
            descriptors: ScopedMap::default(),
            bound: FxHashSet::default(),
        };
        let passed: Vec<Type> = needs.passed_to(*global).collect();
        describer.function(&mut function.lambda, &passed, global.origin);
    }
    program.functions = functions;
    let mut known = FxHashMap::default();
    program.map_types(&mut |ty| with_descriptors(ty, &mut known));
    program.described = true;
}

/// Rewrites one top-level definition.
struct Describer<'a> {
    program: &'a Program,
    layouts: &'a Layouts,
    needs: &'a Needs,
    /// The variable that holds each type's descriptor.
    descriptors: ScopedMap<Type, Var>,
    /// The type parameters of the functions entered so far.
    bound: FxHashSet<TypeVar>,
}

impl Describer<'_> {
    /// Gives a function parameters for the descriptors of `passed`, and builds the others that it
    /// can.
    fn function(&mut self, lambda: &mut Lambda, passed: &[Type], origin: Origin) {
        let mark = self.descriptors.mark();
        self.bound.extend(&lambda.type_params);
        let mut params = Vec::new();
        for ty in passed {
            params.push(self.declare(*ty, origin));
        }
        let mut built = Vec::new();
        for ty in self.needs.within(self.program, self.layouts, lambda) {
            // A type that mentions the parameter of an inner closure must wait for that closure.
            if self.descriptors.get(&ty).is_none() && self.is_in_scope(ty) {
                built.push(self.build(ty, origin));
            }
        }
        self.block(&mut lambda.body);
        lambda.params.splice(..0, params);
        lambda.body.statements.splice(..0, built);
        self.descriptors.restore(mark);
    }

    fn is_in_scope(&self, ty: Type) -> bool {
        let mut is_in_scope = true;
        ty.each_variable(&mut |var| is_in_scope &= self.bound.contains(&var));
        is_in_scope
    }

    /// The statement that makes a type's descriptor from those of its variables.
    fn build(&mut self, ty: Type, origin: Origin) -> Statement {
        let mut parts = Vec::new();
        for var in self.layouts.dependencies(ty).iter() {
            parts.push(self.descriptor_of(var.ty()));
        }
        Statement::Let(self.declare(ty, origin), Op::Prim(Prim::Describe, parts))
    }

    /// A new variable that holds the descriptor of this type.
    fn declare(&mut self, ty: Type, origin: Origin) -> Var {
        let var = Var::new(origin.renamed("descriptor"), descriptor_type(ty));
        self.descriptors.insert(ty, var);
        var
    }

    fn descriptor_of(&self, ty: Type) -> Atom {
        let var = self.descriptors.get(&ty);
        Atom::Var(*var.expect("a descriptor is made before it is needed"))
    }

    fn block(&mut self, block: &mut Block) {
        for statement in &mut block.statements {
            for (var, op) in statement.bindings_mut() {
                self.operation(op, var.origin);
            }
        }
        for inner in block.end.blocks_mut() {
            self.block(inner);
        }
    }

    fn operation(&mut self, op: &mut Op, origin: Origin) {
        match op {
            Op::Call(callee, type_args, args) => {
                let passed = self.needs.passed_by(self.program, *callee, type_args);
                args.splice(..0, passed.into_iter().map(|ty| self.descriptor_of(ty)));
            }
            Op::Lambda(lambda) if !lambda.type_params.is_empty() => {
                let mut passed = Vec::new();
                for var in &lambda.type_params {
                    if var.kind == Kind::Open {
                        passed.push(var.ty());
                    }
                }
                self.function(lambda, &passed, origin);
            }
            // Any other closure captures the descriptors that it needs.
            Op::Lambda(lambda) => self.block(&mut lambda.body),
            Op::Delay(body) => self.block(body),
            Op::Prim(..) | Op::Construct(..) | Op::Force(_) => {}
        }
    }
}

fn descriptor_type(described: Type) -> Type {
    Type::new(TypeKind::Descriptor(described))
}

/// The type, with a descriptor among the parameters for each open quantifier. `known` remembers the
/// answers, since a type may be exponentially larger as a tree.
fn with_descriptors(ty: Type, known: &mut FxHashMap<Type, Type>) -> Type {
    if let Some(done) = known.get(&ty) {
        return *done;
    }
    let mut result = ty.map(|child| with_descriptors(child, known));
    if let Some(signature) = result.signature() {
        let mut params = Vec::new();
        for (position, kind) in signature.quantifiers.iter().enumerate() {
            if *kind == Kind::Open {
                // De Bruijn indices count from the last quantifier.
                let index = signature.quantifiers.len() - 1 - position;
                params.push(descriptor_type(Type::new(TypeKind::Bound(index as u32))));
            }
        }
        params.extend(&signature.params);
        result = Type::new(TypeKind::Function(Signature {
            params,
            ..signature.clone()
        }));
    }
    known.insert(ty, result);
    result
}
