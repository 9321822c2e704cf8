//! Which descriptors generic code needs: a program in, a list of types for each function out.
//!
//! ```text
//! fun @length<a>(xs: List<a>) -> Int          needs none: it only follows pointers
//! fun @first<a>(xs: Array a) -> a             needs a
//! fun @both<a>(x: a) -> Array (a, a)          needs a and (a, a)
//! fun @keep<m: * -> *, a>(x: m<a>) -> m<a>    needs m<a>, and neither m nor a
//! ```
//!
//! Code needs the descriptor of a type if it handles a value of that type whose layout is not
//! static, or if it calls a function that needs it.

use super::layout::Layouts;
use super::{
    Block, Callee, Global, Kind, Lambda, Op, OrderedSet, Prim, Program, Signature, Statement, Type,
    TypeVar, record_fields, until_stable,
};
use rustc_hash::{FxHashMap, FxHashSet};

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
pub struct Needs {
    passed: FxHashMap<Global, OrderedSet<Type>>,
    /// The variables that those types' layouts depend on.
    relevant: FxHashMap<Global, FxHashSet<TypeVar>>,
    /// See [`Self::described_parameters`].
    described: FxHashSet<ClosureParameter>,
}

/// A parameter of all the polymorphic closures that have these quantifiers and so many parameters.
/// No instantiation changes either, so a call and its callee agree on it.
#[derive(PartialEq, Eq, Hash)]
struct ClosureParameter {
    quantifiers: Vec<Kind>,
    count: usize,
    position: usize,
}

impl ClosureParameter {
    fn of(signature: &Signature, position: usize) -> Self {
        Self {
            quantifiers: signature.quantifiers.clone(),
            count: signature.params.len(),
            position,
        }
    }
}

impl Needs {
    pub fn of(program: &Program, layouts: &Layouts) -> Self {
        let mut needs = Self {
            passed: FxHashMap::default(),
            relevant: FxHashMap::default(),
            described: FxHashSet::default(),
        };
        for (global, function) in &program.functions {
            // A parameter must be set aside before any call is made, and so cannot wait for an
            // operator's descriptor to be applied. The caller does that, whatever the limits.
            let mut passed = OrderedSet::default();
            for param in &function.lambda.params {
                let unknowns = layouts.dependencies(param.ty);
                passed.extend(unknowns.iter().filter(|ty| ty.as_variable().is_none()));
            }
            needs.passed.insert(*global, passed);
            function.lambda.body.each_op(&mut |_, op| {
                if let Op::Lambda(closure) = op {
                    needs.note_closure(closure, layouts);
                }
            });
        }
        // Callees come first, so only the members of one group can add to each other's needs. Those
        // only grow, and are bounded, so they settle.
        for mut group in program.groups() {
            group.retain(|global| {
                let type_params = &program.functions[global].lambda.type_params;
                type_params.iter().any(|var| var.kind.is_open())
            });
            until_stable(&group, |global| needs.grow(global, program, layouts));
        }
        for (global, passed) in &needs.passed {
            let relevant = needs.relevant.entry(*global).or_default();
            for ty in passed {
                relevant.extend(layouts.open_variables(*ty).iter());
            }
        }
        needs
    }

    /// Notes each parameter whose layout takes an application to find, and one that cannot be made
    /// before the closure has its type arguments.
    fn note_closure(&mut self, closure: &Lambda, layouts: &Layouts) {
        if closure.type_params.is_empty() {
            return;
        }
        let comes_late = |unknown: &Type| {
            let mut mentions_own = false;
            unknown.each_variable(&mut |var| mentions_own |= closure.type_params.contains(&var));
            mentions_own && unknown.as_variable().is_none()
        };
        let signature = closure.ty().signature().expect("a closure is a function");
        for (position, param) in closure.params.iter().enumerate() {
            if layouts.dependencies(param.ty).iter().any(comes_late) {
                self.described
                    .insert(ClosureParameter::of(signature, position));
            }
        }
    }

    /// The positions of the parameters whose descriptors such a closure is passed, as well as those
    /// of its type arguments. There are none unless some closure like it takes an evaluated `m<a>`.
    pub fn described_parameters(&self, signature: &Signature) -> Vec<usize> {
        if self.described.is_empty() {
            return Vec::new();
        }
        let mut positions: Vec<usize> = (0..signature.params.len()).collect();
        positions.retain(|at| {
            self.described
                .contains(&ClosureParameter::of(signature, *at))
        });
        positions
    }

    /// The types whose descriptors a closure of this type is passed. Its code is unknown, so there
    /// is one for each open quantifier.
    pub fn passed_to_closure(&self, closure: Type, type_args: &[Type]) -> Vec<Type> {
        let signature = closure.signature().expect("a closure is a function");
        let mut passed = Vec::new();
        for (kind, type_arg) in signature.quantifiers.iter().zip(type_args) {
            if kind.is_open() {
                passed.push(*type_arg);
            }
        }
        for position in self.described_parameters(signature) {
            let (params, _) = signature.open(type_args);
            passed.push(params[position]);
        }
        passed
    }

    pub fn passed_to(&self, function: Global) -> impl Iterator<Item = Type> {
        self.passed[&function].iter().copied()
    }

    /// Whether the function's code depends on the layout that this parameter of it stands for. Of a
    /// function that was made later nothing is known, so it may.
    pub fn is_relevant(&self, function: Global, var: TypeVar) -> bool {
        match self.relevant.get(&function) {
            Some(vars) => vars.contains(&var),
            None => true,
        }
    }

    /// The types whose descriptors a call with these type arguments passes.
    pub fn passed_by(&self, program: &Program, callee: Callee, type_args: &[Type]) -> Vec<Type> {
        match callee {
            Callee::Global(global) => {
                let type_params = &program.functions[&global].lambda.type_params;
                let at_call = |needed: Type| needed.instantiate(type_params, type_args);
                self.passed_to(global).map(at_call).collect()
            }
            Callee::Closure(closure) => self.passed_to_closure(closure.ty(), type_args),
        }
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
        let needed = self.passed.entry(global).or_default();
        let before = needed.len();
        for ty in used {
            if layouts.open_variables(ty).is_empty() {
                continue;
            }
            let is_operator = ty.next_parameter().is_some();
            let unknowns = if is_operator {
                [ty].into()
            } else {
                layouts.dependencies(ty)
            };
            for unknown in unknowns.iter() {
                if ask_for(*unknown, lambda, needed) {
                    continue;
                }
                // The function builds it from its variables. Those that are not its own belong to
                // polymorphic closures inside, whose callers pass them.
                for var in layouts.open_variables(*unknown).iter() {
                    ask_for(var.ty(), lambda, needed);
                }
            }
            ask_for(ty, lambda, needed);
        }
        needed.len() > before
    }
}

/// Has the function's callers pass the descriptor if they can, within the limits. Says whether they
/// will.
fn ask_for(ty: Type, function: &Lambda, needed: &mut OrderedSet<Type>) -> bool {
    let derived = needed.iter().filter(|ty| ty.as_variable().is_none());
    let has_room = derived.count() < MOST_DERIVED && ty.size() <= LARGEST_DERIVED;
    if (has_room || ty.as_variable().is_some()) && mentions_only(ty, &function.type_params) {
        needed.insert(ty);
    }
    needed.contains(&ty)
}

fn mentions_only(ty: Type, vars: &[TypeVar]) -> bool {
    let mut only = true;
    ty.each_variable(&mut |var| only &= vars.contains(&var));
    only
}
