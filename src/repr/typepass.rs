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
//!
//! # Operators
//!
//! The descriptor of an operator is a closure from the descriptors of its arguments to that of its
//! result. It is ordinary code, so one that captures nothing is a static object.
//!
//! ```text
//! \<t> (t, Int)       fun<t>(d: Descriptor t) -> Descriptor (t, Int) { return #describe(d) }
//! m<a>                let e = descriptor_of_m<a>(descriptor_of_a)
//! ```

use super::Strategy;
use crate::ir::layout::Layouts;
use crate::ir::{
    Atom, Block, Callee, Effect, End, Lambda, Needs, Op, Origin, Prim, Program, ScopedMap,
    Signature, Statement, Type, TypeKind, TypeVar, Var, types_of,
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
    program.map_types(&mut |ty| with_descriptors(ty, &needs, &mut known));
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
            if self.is_in_scope(ty) {
                self.build(ty, origin, &mut built);
                continue;
            }
            // A type that mentions the parameter of an inner closure must wait for that closure,
            // but some of its unknowns need not.
            for unknown in self.layouts.dependencies(ty).iter() {
                if self.is_in_scope(*unknown) {
                    self.build(*unknown, origin, &mut built);
                }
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

    /// The descriptor of a type or operator. If it is not at hand, `built` gets the statements that
    /// make it from those of its variables.
    fn build(&mut self, ty: Type, origin: Origin, built: &mut Vec<Statement>) -> Atom {
        if let Some(var) = self.descriptors.get(&ty) {
            return Atom::Var(*var);
        }
        let op = match ty.as_application() {
            _ if ty.next_parameter().is_some() => self.descriptor_function(ty, origin),
            Some((head, args)) if head.kind.is_open() => {
                let function = Callee::Closure(self.descriptor_of(head.ty()));
                Op::Call(function, args.to_vec(), self.build_all(args, origin, built))
            }
            _ => {
                let unknowns = self.layouts.dependencies(ty);
                Op::Prim(Prim::Describe, self.build_all(&unknowns, origin, built))
            }
        };
        let var = self.declare(ty, origin);
        built.push(Statement::Let(var, op));
        var.into()
    }

    fn build_all(
        &mut self,
        types: &[Type],
        origin: Origin,
        built: &mut Vec<Statement>,
    ) -> Vec<Atom> {
        types
            .iter()
            .map(|ty| self.build(*ty, origin, built))
            .collect()
    }

    /// The closure that describes an operator. It takes all of the arguments at once.
    fn descriptor_function(&mut self, operator: Type, origin: Origin) -> Op {
        let mark = self.descriptors.mark();
        let (type_params, applied) = operator.saturated();
        let mut params = Vec::new();
        for var in &type_params {
            params.push(self.declare(var.ty(), origin));
        }
        let mut statements = Vec::new();
        let result = self.build(applied, origin, &mut statements);
        self.descriptors.restore(mark);
        let end = End::Return(result);
        let body = Block { statements, end };
        let function = Lambda::new(type_params, params, result.ty(), Effect::Pure, body);
        Op::Lambda(Box::new(function))
    }

    /// A new variable that holds the descriptor of this type.
    fn declare(&mut self, ty: Type, origin: Origin) -> Var {
        let (parameters, _) = ty.saturated();
        let var = Var::new(
            origin.renamed("descriptor"),
            descriptor_type(ty, &parameters),
        );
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
                let own = types_of(&lambda.type_params);
                let passed = self.needs.passed_to_closure(lambda.ty(), &own);
                self.function(lambda, &passed, origin);
            }
            // Any other closure captures the descriptors that it needs.
            Op::Lambda(lambda) => self.block(&mut lambda.body),
            Op::Delay(body) => self.block(body),
            Op::Prim(..) | Op::Construct(..) | Op::Force(_) => {}
        }
    }
}

/// The type of the descriptor of a type that takes arguments like `parameters`. That of an operator
/// is a polymorphic function, which gets its own parameters from [`with_descriptors`].
fn descriptor_type(described: Type, parameters: &[TypeVar]) -> Type {
    let result = Type::new(TypeKind::Descriptor(
        described.applied(&types_of(parameters)),
    ));
    if parameters.is_empty() {
        result
    } else {
        Type::function(parameters, Vec::new(), result, Effect::Pure)
    }
}

/// The type, with the descriptors that each polymorphic function is passed among its parameters.
/// `known` remembers the answers, since a type may be exponentially larger as a tree.
fn with_descriptors(ty: Type, needs: &Needs, known: &mut FxHashMap<Type, Type>) -> Type {
    if let Some(done) = known.get(&ty) {
        return *done;
    }
    let mut result = ty.map(|child| with_descriptors(child, needs, known));
    if let Some(signature) = result.signature() {
        let mut params = Vec::new();
        for (position, kind) in signature.quantifiers.iter().enumerate() {
            if kind.is_open() {
                // De Bruijn indices count from the last quantifier.
                let quantifier = Type::bound((signature.quantifiers.len() - 1 - position) as u32);
                let descriptor =
                    descriptor_type(quantifier, &TypeVar::of_kinds(&kind.parameters()));
                params.push(with_descriptors(descriptor, needs, known));
            }
        }
        for position in needs.described_parameters(signature) {
            params.push(descriptor_type(signature.params[position], &[]));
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
