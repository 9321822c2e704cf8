//! Takes apart a top-level constant that only allocates. Each of its thunks becomes a constant and each of its lambdas
//! a function, so that what is left is static, and a call of a constant that is a function becomes a known call.

use super::Context;
use crate::ir::*;
use rustc_hash::FxHashMap;

/// A constant with more bindings than this is a table, and is left whole.
const MAX_BINDINGS: usize = 32;

pub fn run(program: &mut Program, _: &Context) -> bool {
    let mut made = Vec::new();
    for Function { lambda, .. } in program.functions.values_mut().filter(|function| function.is_constant) {
        let only_builds = |statement: &Statement| matches!(statement, Statement::Let(_, op) if op.is_inert() && !matches!(op, Op::Prim(Prim::Service(_), _)));
        let body = &mut lambda.body;
        let holds_functions = lambda.result.signature().is_some()
            || body.statements.iter().any(|statement| matches!(statement, Statement::Let(_, Op::Lambda(_))));
        if holds_functions
            && matches!(body.end, End::Return(_))
            && body.statements.len() <= MAX_BINDINGS
            && body.statements.iter().all(only_builds)
        {
            take_apart(body, &mut made);
        }
    }
    let changed = !made.is_empty();
    program.functions.extend(made);
    changed
}

fn take_apart(body: &mut Block, made: &mut Vec<(Global, Function)>) {
    let mut constants = FxHashMap::<Var, Atom>::default();
    // What has been kept so far is closed and static, so each new definition starts with a copy of it.
    let mut kept = Block::default();
    for mut statement in std::mem::take(&mut body.statements) {
        let Statement::Let(var, op) = &mut statement else { unreachable!("a recursive group is not taken apart") };
        let mut define = |lambda: Lambda, is_constant| {
            let mut body = kept.clone();
            body.continue_with(lambda.body);
            body.substitute(|var| constants.get(&var).copied());
            let global = Global::new(var.origin);
            made.push((
                global,
                Function { lambda: Renamer::default().lambda(&Lambda { body, ..lambda }), is_constant },
            ));
            global
        };
        match op {
            Op::Delay(thunk) => {
                let result = var.ty.forced().expect("a thunk is lazy");
                let global =
                    define(Lambda::new(Vec::new(), Vec::new(), result, Effect::Pure, std::mem::take(thunk)), true);
                constants.insert(*var, Atom::Constant(global, var.ty));
                continue;
            }
            Op::Lambda(lambda) if lambda.wraps.is_none() => {
                let inner = innermost(lambda);
                if !inner.1.body.is_within(3) {
                    let (outer_params, inner) = inner;
                    let params = [outer_params, inner.params.clone()].concat();
                    let call =
                        |global| Op::Call(Callee::Global(global), types_of(&inner.type_params), atoms_of(&params));
                    let code = Lambda::new(
                        inner.type_params.clone(),
                        params.clone(),
                        inner.result,
                        inner.effect,
                        inner.body.clone(),
                    );
                    inner.body = Block::giving(var.fresh(inner.result), call(define(code, false)));
                }
            }
            _ => {}
        }
        kept.statements.push(statement);
    }
    body.statements = kept.statements;
    body.substitute(|var| constants.get(&var).copied());
}

/// The lambda at the bottom of a curried one, and the parameters on the way.
fn innermost(lambda: &mut Lambda) -> (Vec<Var>, &mut Lambda) {
    let is_curried = lambda.type_params.is_empty()
        && lambda.body.statements.len() == 1
        && matches!(lambda.body.tail(), Some(Op::Lambda(inner)) if inner.wraps.is_none());
    if !is_curried {
        return (Vec::new(), lambda);
    }
    let Statement::Let(_, Op::Lambda(inner)) = &mut lambda.body.statements[0] else {
        unreachable!("it has just been seen")
    };
    let (params, found) = innermost(inner);
    ([lambda.params.clone(), params].concat(), found)
}
