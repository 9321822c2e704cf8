//! Lambda lifting. A local function that is called by name becomes a top-level one, which takes what it captured as
//! parameters. Where it is also used as a value, a closure that calls the new function stays behind.
//!
//! A function hands its parameters on to those that it calls, so long lists of them would multiply. One that captures
//! very much therefore stays a closure, or, if it has to be lifted, takes everything in one tuple.

use super::Context;
use crate::ir::*;
use rustc_hash::FxHashMap;

/// The most variables that become parameters of their own.
const MAX_CAPTURED: usize = 24;

/// Lifts the recursive and the polymorphic functions.
pub fn required(program: &mut Program) {
    lift(program, false);
}

/// Also lifts those that are only ever called.
pub fn run(program: &mut Program, _: &Context) -> bool {
    lift(program, true)
}

fn lift(program: &mut Program, is_eager: bool) -> bool {
    let count = program.functions.len();
    let mut pending: Vec<(Global, Function)> =
        std::mem::take(&mut program.functions).into_iter().collect();
    while let Some((global, mut function)) = pending.pop() {
        let body = &mut function.lambda.body;
        let (mut calls, mut has_lambdas) = (FxHashMap::<Var, u32>::default(), false);
        body.each_op(&mut |_, op| {
            has_lambdas |= matches!(op, Op::Lambda(_));
            if let Op::Call(Callee::Closure(Atom::Var(callee)), ..) = op {
                *calls.entry(*callee).or_default() += 1;
            }
        });
        if has_lambdas {
            Lifter {
                is_eager,
                uses: body.uses(),
                calls,
                lifted: FxHashMap::default(),
                pending: &mut pending,
            }
            .block(body);
        }
        program.functions.insert(global, function);
    }
    program.functions.len() > count
}

/// A function that has been lifted, and what each call now passes first.
#[derive(Clone)]
struct Lifted {
    global: Global,
    types: Vec<TypeVar>,
    captured: Vec<Var>,
}

impl Lifted {
    fn call(&self, types: &[Type], args: &[Atom]) -> Op {
        Op::Call(
            Callee::Global(self.global),
            [&types_of(&self.types), types].concat(),
            [&atoms_of(&self.captured), args].concat(),
        )
    }

    /// A closure like `lambda` that only calls the lifted function.
    fn closure(&self, lambda: &Lambda) -> Op {
        let mut head = Renamer::default().lambda(&Lambda {
            body: Block::default(),
            type_params: lambda.type_params.clone(),
            params: lambda.params.clone(),
            ..*lambda
        });
        let call = self.call(&types_of(&head.type_params), &atoms_of(&head.params));
        head.body = Block::giving(Var::new(self.global.origin, head.result), call);
        Op::Lambda(Box::new(head))
    }
}

struct Lifter<'a> {
    is_eager: bool,
    uses: Uses,
    calls: FxHashMap<Var, u32>,
    lifted: FxHashMap<Var, Lifted>,
    pending: &'a mut Vec<(Global, Function)>,
}

impl Lifter<'_> {
    fn is_value(&self, var: Var) -> bool {
        self.uses.of(var) > self.calls.get(&var).copied().unwrap_or(0)
    }

    fn is_wanted(&self, statement: &Statement) -> bool {
        statement.bindings().any(|(var, op)| {
            let Op::Lambda(lambda) = op else { return false };
            let is_required =
                matches!(statement, Statement::Rec(_)) || !lambda.type_params.is_empty();
            // One that is never used goes too, so that no strategy takes it for a polymorphic value.
            (self.calls.contains_key(var) || is_required && !self.is_value(*var))
                && lambda.wraps.is_none()
                && (is_required || self.is_eager && !self.is_value(*var))
        })
    }

    fn block(&mut self, block: &mut Block) {
        for statement in std::mem::take(&mut block.statements) {
            let left = if self.is_wanted(&statement) {
                self.lift(statement)
            } else {
                vec![statement]
            };
            for mut statement in left {
                for (_, op) in statement.bindings_mut() {
                    self.redirect(op);
                    op.block_mut().into_iter().for_each(|body| self.block(body));
                }
                block.statements.push(statement);
            }
        }
        block
            .end
            .blocks_mut()
            .into_iter()
            .for_each(|inner| self.block(inner));
    }

    fn redirect(&self, op: &mut Op) {
        if let Op::Call(Callee::Closure(Atom::Var(callee)), types, args) = op
            && let Some(lifted) = self.lifted.get(callee)
        {
            *op = lifted.call(types, args);
        }
    }

    /// Lifts the lambdas of a group, and gives what is left of it.
    fn lift(&mut self, statement: Statement) -> Vec<Statement> {
        let is_recursive = matches!(statement, Statement::Rec(_));
        let group = match statement {
            Statement::Let(var, op) => vec![(var, op)],
            Statement::Rec(group) => group,
        };
        let (lambdas, thunks): (Vec<_>, Vec<_>) = group
            .into_iter()
            .partition(|(_, op)| matches!(op, Op::Lambda(_)));
        let mut all = Block {
            statements: vec![Statement::Rec(lambdas)],
            ..Block::default()
        };
        all.each_op_mut(&mut |_, op| self.redirect(op));
        let (captured, types): (Vec<Var>, Vec<TypeVar>) = (
            all.free_variables().into_iter().collect(),
            all.free_type_variables().into_iter().collect(),
        );
        let is_large = captured.len() > MAX_CAPTURED && thunks.is_empty();
        if is_large && self.is_eager {
            let as_it_was = |(var, op): (&Var, &Op)| Statement::Let(*var, op.clone());
            return if is_recursive {
                all.statements
            } else {
                all.statements[0].bindings().map(as_it_was).collect()
            };
        }
        let environment = is_large.then(|| {
            Var::new(
                Origin::generated("captured"),
                Type::tuple(captured.iter().map(|var| var.ty).collect()),
            )
        });
        let (packed, captured) = if let Some(tuple) = environment {
            (captured, vec![tuple])
        } else {
            (Vec::new(), captured)
        };
        let members = all.statements[0].bindings().filter_map(|(var, op)| {
            if let Op::Lambda(lambda) = op {
                Some((*var, &**lambda))
            } else {
                None
            }
        });
        let members: Vec<(Var, &Lambda)> = members.collect();
        for (var, _) in &members {
            self.lifted.insert(
                *var,
                Lifted {
                    global: Global::new(var.origin),
                    types: types.clone(),
                    captured: captured.clone(),
                },
            );
        }
        let values = members.iter().filter(|(var, _)| self.is_value(*var));
        let values: Vec<(Var, Op)> = values
            .map(|(var, lambda)| (*var, self.lifted[var].closure(lambda)))
            .collect();
        for (var, lambda) in members {
            let mut body = lambda.body.clone();
            body.each_op_mut(&mut |_, op| self.redirect(op));
            let free = body.free_variables();
            let needed = values.iter().filter(|(value, _)| free.contains(value));
            body.statements.splice(
                ..0,
                needed.map(|(value, op)| Statement::Let(*value, op.clone())),
            );
            if let Some(tuple) = environment {
                body = End::case(
                    tuple.into(),
                    vec![Arm {
                        key: 0,
                        fields: packed.clone(),
                        body,
                    }],
                    None,
                )
                .into();
            }
            let (type_params, params) = (
                [&types[..], &lambda.type_params].concat(),
                [&captured[..], &lambda.params].concat(),
            );
            let function = Renamer::default().lambda(&Lambda::new(
                type_params,
                params,
                lambda.result,
                lambda.effect,
                body,
            ));
            self.pending
                .push((self.lifted[&var].global, function.into()));
        }
        if thunks.is_empty() {
            let packing = environment.map(|tuple| (tuple, Op::Construct(0, atoms_of(&packed))));
            return packing
                .into_iter()
                .chain(values)
                .map(|(var, op)| Statement::Let(var, op))
                .collect();
        }
        vec![Statement::Rec(values.into_iter().chain(thunks).collect())]
    }
}
