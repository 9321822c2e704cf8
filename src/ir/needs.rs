//! Which descriptors generic code needs: a program in, a list of types for each function out.
//!
//! ```text
//! fun @length<a>(xs: List<a>) -> Int          needs none: it only follows pointers
//! fun @first<a>(xs: Array a) -> a             needs a
//! fun @both<a>(x: a) -> Array (a, a)          needs a and (a, a)
//! ```
//!
//! Code needs the descriptor of a type if it handles a value of that type whose layout is not
//! static, or if it calls a function that needs it.

use super::layout::Layouts;
use super::{
    Block, Callee, Global, Kind, Lambda, Op, OrderedSet, Prim, Program, Statement, Type, TypeVar,
    record_fields, until_stable,
};
use rustc_hash::FxHashMap;

/// A function is passed at most this many descriptors that it could have built from its others.
/// Each saves a few instructions on entry, and costs a register in every call.
const MOST_DERIVED: usize = 6;
/// Nor is it passed that of a type larger than this, which bounds what polymorphic recursion asks
/// for.
const LARGEST_DERIVED: u32 = 24;

impl Layouts {
    /// The types without a static layout whose values the block itself reads, writes or moves.
    /// `is_thunk` says whether the block is part of a thunk, and not of a function.
    pub fn laid_out_by(&self, block: &Block, is_thunk: bool) -> Vec<Type> {
        let mut types: Vec<Type> = Vec::new();
        for (var, op) in block.statements.iter().flat_map(Statement::bindings) {
            types.extend(op.atoms().map(|atom| atom.ty()));
            match op {
                Op::Prim(Prim::NewArray, _) => types.extend(var.ty.kind().children()),
                // The place of one field depends on all the others.
                Op::Prim(Prim::GetField(_) | Prim::SetField(_), args) => {
                    types.extend(record_fields(&self.datas, args[0].ty()));
                }
                _ => {}
            }
            types.push(var.ty);
        }
        // A function never sees the result of its tail call. A thunk must hold that result, but
        // passes on the word that its last `force` gives without looking inside.
        let passes_result_on = match block.tail() {
            Some(Op::Call(..)) => !is_thunk,
            Some(Op::Force(_)) => is_thunk,
            _ => false,
        };
        if passes_result_on {
            types.pop();
        } else {
            types.extend(block.end.atoms().iter().map(|atom| atom.ty()));
        }
        types.extend(block.end.binders().map(|var| var.ty));
        types.retain(|ty| self.is_dynamic(*ty));
        types
    }

    /// Adds what [`Self::laid_out_by`] finds in the block and in all those inside it.
    fn laid_out_within(&self, block: &Block, is_thunk: bool, types: &mut OrderedSet<Type>) {
        types.extend(self.laid_out_by(block, is_thunk));
        for (_, op) in block.statements.iter().flat_map(Statement::bindings) {
            match op {
                Op::Lambda(lambda) => self.laid_out_in_lambda(lambda, types),
                Op::Delay(body) => self.laid_out_within(body, true, types),
                _ => {}
            }
        }
        for inner in block.end.blocks() {
            self.laid_out_within(inner, is_thunk, types);
        }
    }

    fn laid_out_in_lambda(&self, lambda: &Lambda, types: &mut OrderedSet<Type>) {
        for param in &lambda.params {
            if self.is_dynamic(param.ty) {
                types.insert(param.ty);
            }
        }
        self.laid_out_within(&lambda.body, false, types);
    }
}

/// For each function, the types whose descriptors its callers must pass. They mention only its type
/// parameters.
///
/// A function asks for `(a, b)` as well as `a` and `b`, so that the descriptor is built where the
/// types are chosen: at compile time if they are closed there, and in any case outside the
/// function's recursion.
pub struct Needs(FxHashMap<Global, OrderedSet<Type>>);

impl Needs {
    pub fn of(program: &Program, layouts: &Layouts) -> Self {
        let mut needs = Self(FxHashMap::default());
        for global in program.functions.keys() {
            needs.0.insert(*global, OrderedSet::default());
        }
        // Callees come first, so only the members of one group can add to each other's needs. Those
        // only grow, and are bounded, so they settle.
        for mut group in program.groups() {
            group.retain(|global| {
                let type_params = &program.functions[global].lambda.type_params;
                type_params.iter().any(|var| var.kind == Kind::Open)
            });
            until_stable(&group, |global| needs.grow(global, program, layouts));
        }
        needs
    }

    pub fn passed_to(&self, function: Global) -> impl Iterator<Item = Type> {
        self.0[&function].iter().copied()
    }

    /// Whether the function's code depends on the layout that this parameter of it stands for. Of a
    /// function that was made later nothing is known, so it may.
    pub fn is_relevant(&self, function: Global, var: TypeVar) -> bool {
        match self.0.get(&function) {
            Some(types) => types.contains(&var.ty()),
            None => true,
        }
    }

    /// The types whose descriptors a call with these type arguments passes.
    pub fn passed_by(&self, program: &Program, callee: Callee, type_args: &[Type]) -> Vec<Type> {
        let mut passed = Vec::new();
        match callee {
            Callee::Global(global) => {
                let type_params = &program.functions[&global].lambda.type_params;
                for needed in self.passed_to(global) {
                    passed.push(needed.instantiate(type_params, type_args));
                }
            }
            // A closure's code is unknown, so it is given one for each open quantifier.
            Callee::Closure(closure) => {
                let ty = closure.ty();
                let signature = ty.signature().expect("only a function is called");
                for (kind, type_arg) in signature.quantifiers.iter().zip(type_args) {
                    if *kind == Kind::Open {
                        passed.push(*type_arg);
                    }
                }
            }
        }
        passed
    }

    /// The types whose descriptors are used, or passed on, in a function or in its closures.
    pub fn within(
        &self,
        program: &Program,
        layouts: &Layouts,
        lambda: &Lambda,
    ) -> OrderedSet<Type> {
        let mut types = OrderedSet::default();
        layouts.laid_out_in_lambda(lambda, &mut types);
        lambda.body.each_op(&mut |_, op| {
            if let Op::Call(callee, type_args, _) = op {
                types.extend(self.passed_by(program, *callee, type_args));
            }
        });
        types
    }

    /// Says whether the function turned out to need more.
    fn grow(&mut self, global: Global, program: &Program, layouts: &Layouts) -> bool {
        let lambda = &program.functions[&global].lambda;
        let used = self.within(program, layouts, lambda);
        let needed = self.0.entry(global).or_default();
        let before = needed.len();
        for ty in used {
            if !layouts.is_dynamic(ty) {
                continue;
            }
            // The other variables belong to polymorphic closures inside, whose callers pass them.
            for var in layouts.dependencies(ty).iter() {
                if lambda.type_params.contains(var) {
                    needed.insert(var.ty());
                }
            }
            let derived = needed.iter().filter(|ty| ty.as_variable().is_none());
            let has_room = derived.count() < MOST_DERIVED && ty.size() <= LARGEST_DERIVED;
            if has_room && mentions_only(ty, &lambda.type_params) {
                needed.insert(ty);
            }
        }
        needed.len() > before
    }
}

fn mentions_only(ty: Type, vars: &[TypeVar]) -> bool {
    let mut only = true;
    ty.each_variable(&mut |var| only &= vars.contains(&var));
    only
}
