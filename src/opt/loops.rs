//! Turns a function's tail calls of itself into a loop. Parameters that never change stay outside it.

use super::Context;
use crate::ir::*;

pub fn run(program: &mut Program, _: &Context) -> bool {
    program
        .functions
        .iter_mut()
        .fold(false, |changed, (global, function)| {
            make_loop(*global, &mut function.lambda) | changed
        })
}

fn make_loop(global: Global, lambda: &mut Lambda) -> bool {
    let own_types = types_of(&lambda.type_params);
    let arguments = |exit: &Block| match exit.tail()? {
        Op::Call(callee, types, args)
            if *callee == Callee::Global(global) && *types == own_types =>
        {
            Some(args.clone())
        }
        _ => None,
    };
    let mut calls = Vec::new();
    lambda
        .body
        .each_exit(&mut |exit| calls.extend(arguments(exit)));
    if calls.is_empty() {
        return false;
    }
    let varies = |index: &usize| {
        calls
            .iter()
            .any(|args| args[*index] != lambda.params[*index].into())
    };
    let (label, varying): (_, Vec<usize>) = (
        Label::fresh(),
        (0..lambda.params.len()).filter(varies).collect(),
    );
    lambda.body.each_exit_mut(&mut |exit| {
        if let Some(args) = arguments(exit) {
            exit.statements.pop();
            exit.end = End::Jump(label, varying.iter().map(|index| args[*index]).collect());
        }
    });
    let params: Vec<Var> = varying.iter().map(|index| lambda.params[*index]).collect();
    varying.iter().for_each(|index| {
        lambda.params[*index] = lambda.params[*index].fresh(lambda.params[*index].ty)
    });
    let entry = End::Jump(
        label,
        varying
            .iter()
            .map(|index| lambda.params[*index].into())
            .collect(),
    );
    lambda.body = End::join(
        label,
        params,
        true,
        std::mem::take(&mut lambda.body),
        entry.into(),
    )
    .into();
    true
}
