//! `mono`: one copy of a function for each instantiation.
//!
//! ```text
//! fun @same<a>(x: a) -> a            fun @same(x: Float) -> Float
//!                                    fun @same.1(x: String) -> String
//! let y = @same<Float>(0.5)          let y = @same(0.5)
//! let z = @same<String>("z")         let z = @same.1("z")
//! ```
//!
//! No type variable is left, so every value has its natural layout, and each instantiation of a
//! data type has a layout of its own. It is sound because a copy differs from its original only in
//! its types, and no value is copied with it: a constant has no type parameters.
//!
//! It refuses a program whose copies would be infinitely many or too large, or that passes a
//! polymorphic function.

use super::growth::TypeFlow;
use super::instances::{Instantiations, expand, instantiate, instantiations};
use super::strategy::{Refusal, Settings, Strategy};
use crate::ir::print::show_type;
use crate::ir::{Global, Op, Origin, Program, Type, Var};
use rustc_hash::{FxHashMap, FxHashSet};

pub const STRATEGY: Strategy = Strategy {
    admits,
    ..Strategy::new(
        "mono",
        "one copy for each instantiation; natural values",
        apply,
    )
};

/// The most IR nodes that the copies may have, besides the first of each function. A few lines can
/// ask for exponentially many, and a refusal is more use than a build that takes minutes.
const MAX_EXPANSION: usize = 200_000;

fn apply(program: &mut Program, _: &Settings) -> usize {
    // The type arguments are the key, and the call is left with none.
    let keys = expand(
        program,
        |_, _, types| std::mem::take(types),
        |function, types| instantiate(function, types),
    );
    keys.len()
}

fn admits(program: &Program) -> Result<(), Refusal> {
    let calls = instantiations(program);
    check_closures(program)?;
    check_cycles(program, &calls)?;
    check_size(program, &calls)
}

fn refusal(what: &str, places: Vec<(Origin, String)>) -> Refusal {
    Refusal {
        strategy: STRATEGY.name,
        title: format!("`mono` cannot expand {what}"),
        places,
    }
}

fn is_polymorphic(var: Var) -> bool {
    let value = var.ty.forced().unwrap_or(var.ty);
    value
        .signature()
        .is_some_and(|signature| !signature.quantifiers.is_empty())
}

/// A polymorphic closure is one piece of code, whatever types its callers choose.
fn check_closures(program: &Program) -> Result<(), Refusal> {
    let mut closures = Vec::new();
    for function in program.lambdas() {
        function.body.each_op(&mut |var, op| {
            if matches!(op, Op::Lambda(_)) && is_polymorphic(*var) {
                closures.push(*var);
            }
        });
    }
    let Some(closure) = closures.first() else {
        return Ok(());
    };
    let mut places = Vec::new();
    let mut params = program.lambdas().flat_map(|function| &function.params);
    if let Some(param) = params.find(|param| is_polymorphic(**param)) {
        let label = format!("`{}` is a polymorphic parameter", param.origin.name());
        places.push((param.origin, label));
    }
    let label = "this polymorphic value is passed or stored before its types are chosen";
    places.push((closure.origin, label.to_owned()));
    Err(refusal("a polymorphic parameter or field", places))
}

fn check_cycles(program: &Program, calls: &Instantiations) -> Result<(), Refusal> {
    let flow = TypeFlow::new(program, calls, |_, _, argument| {
        let mut vars = Vec::new();
        argument.each_variable(&mut |var| vars.push(var));
        vars
    });
    let Some(&first) = flow.endless_steps().first() else {
        return Ok(());
    };
    let mut places = Vec::new();
    for step in flow.cycle_from(first) {
        let quoted = |ty: &Type| format!("`{}`", show_type(&program.datas, *ty));
        let types: Vec<String> = step.call.types.iter().map(quoted).collect();
        let caller = step.caller.origin.name();
        let callee = step.call.callee.origin.name();
        let label = format!("`{caller}` instantiates `{callee}` at {}", types.join(", "));
        places.push((step.call.place, label));
    }
    let what = "polymorphic recursion: each turn of this cycle needs a copy at a larger type";
    Err(refusal(what, places))
}

/// Follows the instantiations without making them, and adds up what they would come to.
fn check_size(program: &Program, calls: &Instantiations) -> Result<(), Refusal> {
    let mut pending: Vec<(Global, Vec<Type>)> = Vec::new();
    for (global, function) in &program.functions {
        if function.lambda.type_params.is_empty() {
            pending.push((*global, Vec::new()));
        }
    }
    let mut seen = FxHashSet::default();
    // Of the functions that have had their first copy, which is free.
    let mut sizes = FxHashMap::<Global, usize>::default();
    let mut total = 0;
    while let Some((global, types)) = pending.pop() {
        let function = &program.functions[&global].lambda;
        if let Some(size) = sizes.get(&global) {
            total += size;
        } else {
            sizes.insert(global, function.body.size());
        }
        if total > MAX_EXPANSION {
            let label = format!(
                "`{}` is among the first {} copies",
                global.origin.name(),
                seen.len()
            );
            let what = "so many instances of polymorphic functions";
            return Err(refusal(what, vec![(global.origin, label)]));
        }
        for call in &calls[&global] {
            let instantiate = |ty: &Type| ty.instantiate(&function.type_params, &types);
            let arguments: Vec<Type> = call.types.iter().map(instantiate).collect();
            if seen.insert((call.callee, arguments.clone())) {
                pending.push((call.callee, arguments));
            }
        }
    }
    Ok(())
}
