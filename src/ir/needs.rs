//! Which descriptors generic code needs. Code that only passes pointers about, as `length` does, needs none.

use super::layout::Layouts;
use super::{
    Block, Callee, Global, Kind, Op, OrderedSet, Prim, Program, Statement, Type, TypeVar,
    record_fields,
};
use rustc_hash::FxHashMap;

impl Layouts {
    /// Visits the types without a static layout whose values `block` reads, writes or moves, at any depth.
    fn each_laid_out(&self, block: &Block, is_thunk: bool, visit: &mut impl FnMut(Type)) {
        self.laid_out_by(block, is_thunk)
            .into_iter()
            .for_each(&mut *visit);
        for (_, op) in block.statements.iter().flat_map(Statement::bindings) {
            if let Op::Lambda(lambda) = op {
                lambda
                    .params
                    .iter()
                    .map(|param| param.ty)
                    .filter(|ty| self.is_dynamic(*ty))
                    .for_each(&mut *visit);
            }
            op.block()
                .into_iter()
                .for_each(|body| self.each_laid_out(body, matches!(op, Op::Delay(_)), visit));
        }
        block
            .end
            .blocks()
            .into_iter()
            .for_each(|inner| self.each_laid_out(inner, is_thunk, visit));
    }

    /// Those of the block itself. The result of a tail call is never touched, nor is that of a `force` which ends a thunk.
    pub fn laid_out_by(&self, block: &Block, is_thunk: bool) -> Vec<Type> {
        let passes_on = match block.tail() {
            Some(Op::Call(..)) => !is_thunk,
            Some(Op::Force(_)) => is_thunk,
            _ => false,
        };
        let mut types: Vec<Type> = Vec::new();
        for (var, op) in block.statements.iter().flat_map(Statement::bindings) {
            types.extend(op.atoms().map(|atom| atom.ty()));
            match op {
                Op::Prim(Prim::NewArray, _) => types.extend(var.ty.kind().children()),
                Op::Prim(Prim::GetField(_) | Prim::SetField(_), args) => {
                    types.extend(record_fields(&self.datas, args[0].ty()));
                }
                _ => {}
            }
            types.push(var.ty);
        }
        if passes_on {
            types.pop();
        } else {
            types.extend(block.end.atoms().iter().map(|atom| atom.ty()));
        }
        types.extend(block.end.binders().map(|var| var.ty));
        types.retain(|ty| self.is_dynamic(*ty));
        types
    }
}

/// A function is passed at most this many descriptors that it could have built from its others.
const DERIVED: usize = 6;
/// Nor is it passed that of a type larger than this, which bounds what polymorphic recursion asks for.
const DERIVED_SIZE: u32 = 24;

/// For each function, the types whose descriptors its callers must pass. They mention only its type parameters.
///
/// A function asks for `(a, b)` as well as `a` and `b`, so that the descriptor is built where the types are chosen:
/// at compile time if they are closed there, and in any case outside the function's recursion.
pub struct Needs(FxHashMap<Global, OrderedSet<Type>>);

impl Needs {
    pub fn of(program: &Program, layouts: &Layouts) -> Self {
        let mut needs = Self(
            program
                .functions
                .keys()
                .map(|global| (*global, OrderedSet::default()))
                .collect(),
        );
        for group in program.groups() {
            let is_open = |global: &&Global| {
                program.functions[global]
                    .lambda
                    .type_params
                    .iter()
                    .any(|var| var.kind == Kind::Open)
            };
            let generic: Vec<Global> = group.iter().filter(is_open).copied().collect();
            while generic
                .iter()
                .filter(|global| needs.grow(**global, program, layouts))
                .count()
                > 0
            {}
        }
        needs
    }

    pub fn passed_to(&self, function: Global) -> impl Iterator<Item = Type> {
        self.0[&function].iter().copied()
    }

    /// Whether the function's code depends on the layout that this parameter of it stands for.
    pub fn is_relevant(&self, function: Global, var: TypeVar) -> bool {
        self.0
            .get(&function)
            .is_none_or(|types| types.contains(&var.ty()))
    }

    /// The types whose descriptors a call passes.
    pub fn passed_by(&self, program: &Program, callee: Callee, types: &[Type]) -> Vec<Type> {
        match callee {
            Callee::Global(global) => {
                let vars = &program.functions[&global].lambda.type_params;
                self.passed_to(global)
                    .map(|ty| ty.instantiate(vars, types))
                    .collect()
            }
            Callee::Closure(closure) => {
                let kinds = closure
                    .ty()
                    .signature()
                    .into_iter()
                    .flat_map(|signature| &signature.quantifiers);
                kinds
                    .zip(types)
                    .filter(|(kind, _)| **kind == Kind::Open)
                    .map(|(_, ty)| *ty)
                    .collect()
            }
        }
    }

    /// The types whose descriptors are used, or passed on, in a function with these parameters and body.
    pub fn within(
        &self,
        program: &Program,
        layouts: &Layouts,
        lambda: &super::Lambda,
    ) -> OrderedSet<Type> {
        let params = lambda.params.iter().map(|param| param.ty);
        let mut types: OrderedSet<Type> = params.filter(|ty| layouts.is_dynamic(*ty)).collect();
        layouts.each_laid_out(&lambda.body, false, &mut |ty| _ = types.insert(ty));
        lambda.body.each_op(&mut |_, op| {
            if let Op::Call(callee, args, _) = op {
                types.extend(self.passed_by(program, *callee, args));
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
        for ty in used.into_iter().filter(|ty| layouts.is_dynamic(*ty)) {
            let own = |var: &TypeVar| lambda.type_params.contains(var);
            needed.extend(
                layouts
                    .dependencies(ty)
                    .iter()
                    .filter(|var| own(var))
                    .map(|var| var.ty()),
            );
            let mut is_own = ty.size() <= DERIVED_SIZE;
            ty.each_variable(&mut |var| is_own &= own(&var));
            if is_own
                && needed
                    .iter()
                    .filter(|ty| ty.as_variable().is_none())
                    .count()
                    < DERIVED
            {
                needed.insert(ty);
            }
        }
        needed.len() > before
    }
}
