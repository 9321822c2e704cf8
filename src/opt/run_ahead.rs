//! Cheap eagerness for recursion: a function that builds a lazy structure makes several cells at a time.
//!
//! A *step* is a function that does a bounded amount of work besides forcing values and tail-calling other steps. It gets
//! a twin that returns a `Lazy`. The twin goes on while all that it needs is evaluated, nothing would fail and its fuel
//! lasts, and otherwise gives the thunk of the call that it has come to. So `map` over a list that exists already
//! builds one thunk for every [`FUEL`] cells, and never does more than that many steps that nobody asks for.

use super::Context;
use super::derive::Budget;
use super::eager::attempt;
use crate::ir::*;
use rustc_hash::FxHashMap;

const FUEL: i64 = 12;
/// Of a step, with its thunks.
const MAX_SIZE: usize = 100;

pub fn run(program: &mut Program, _: &Context) -> bool {
    let (count, mut budget) = (program.functions.len(), Budget::of(program));
    for group in program.groups() {
        let steps = steps_of(program, &group);
        let twins: FxHashMap<Global, Global> = steps
            .iter()
            .map(|step| {
                (
                    *step,
                    Global::new(
                        step.origin
                            .renamed(&format!("{}_ahead", step.origin.name())),
                    ),
                )
            })
            .collect();
        let has_tail = |step: &Global| tails(&program.functions[step].lambda.body, &twins) == 1;
        let branches = |step: &Global| tails(&program.functions[step].lambda.body, &twins) > 1;
        let size = || {
            steps
                .iter()
                .map(|step| program.functions[step].lambda.body.size())
                .sum()
        };
        if !steps.iter().any(has_tail) || steps.iter().any(branches) || !budget.spend(size()) {
            continue;
        }
        // A uniform strategy passes only words.
        let fuel_type = if program.uniform {
            Type::new(TypeKind::Tagged(Type::int()))
        } else {
            Type::int()
        };
        for step in steps {
            let lambda = &mut program
                .functions
                .get_mut(&step)
                .expect("the group is of this program")
                .lambda;
            let twin = twin(
                step,
                lambda,
                Runner {
                    twins: &twins,
                    fuel: Atom::Int(FUEL),
                    fuel_type,
                },
            );
            lambda.body.rewrite_shallow(&mut Runner {
                twins: &twins,
                fuel: Atom::Int(FUEL),
                fuel_type,
            });
            program.functions.insert(twins[&step], twin.into());
        }
    }
    program.functions.len() > count
}

fn steps_of(program: &Program, group: &[Global]) -> Vec<Global> {
    let is_small = |global: &&Global| {
        let Function {
            lambda,
            is_constant,
        } = &program.functions[global];
        !is_constant
            && lambda.effect == Effect::Pure
            && lambda.result.forced().is_none()
            && lambda.body.is_within(MAX_SIZE)
    };
    group
        .iter()
        .filter(is_small)
        .filter(|global| is_step(&program.functions[global].lambda.body))
        .copied()
        .collect()
}

/// Whether the block calls nothing but functions, and those only last.
fn is_step(block: &Block) -> bool {
    let before_call = block.statements.len()
        - usize::from(matches!(
            block.tail(),
            Some(Op::Call(Callee::Global(_), ..))
        ));
    let is_cheap = |statement: &Statement| match statement {
        Statement::Let(_, Op::Call(..) | Op::Prim(Prim::Service(_) | Prim::NewArray, _))
        | Statement::Rec(_) => false,
        Statement::Let(_, Op::Prim(prim, _)) => prim.purity() != Purity::Acts,
        Statement::Let(..) => true,
    };
    block.statements[..before_call].iter().all(is_cheap)
        && !matches!(&block.end, End::Join(join) if join.is_loop)
        && block.end.blocks().into_iter().all(is_step)
}

/// Whether the operation is a thunk that takes a step.
fn is_tail(op: &Op, twins: &FxHashMap<Global, Global>) -> bool {
    let (Op::Delay(body), mut recurs) = (op, false) else {
        return false;
    };
    body.each_exit(&mut |exit| {
        recurs |= matches!(exit.tail(), Some(Op::Call(Callee::Global(callee), ..)) if twins.contains_key(callee))
    });
    (recurs || tails(body, twins) > 0) && is_step(body)
}

/// The most such thunks on one path.
fn tails(block: &Block, twins: &FxHashMap<Global, Global>) -> usize {
    let here = block
        .statements
        .iter()
        .flat_map(Statement::bindings)
        .filter(|(_, op)| is_tail(op, twins));
    let here: usize = here
        .map(|(_, op)| op.block().map_or(0, |body| tails(body, twins)).max(1))
        .sum();
    let inner = block
        .end
        .blocks()
        .into_iter()
        .map(|inner| tails(inner, twins));
    here + if matches!(block.end, End::Case(_)) {
        inner.max().unwrap_or(0)
    } else {
        inner.sum()
    }
}

fn twin(step: Global, lambda: &Lambda, runner: Runner) -> Lambda {
    let (mut twin, origin) = (Renamer::default().lambda(lambda), step.origin);
    let (param, thunk) = (
        Var::new(origin.renamed("fuel"), runner.fuel_type),
        Var::new(origin, twin.result.lazy()),
    );
    let call = Op::Call(
        Callee::Global(step),
        types_of(&twin.type_params),
        atoms_of(&twin.params),
    );
    let suspend = Block::giving(
        thunk,
        Op::Delay(Box::new(Block::giving(thunk.fresh(twin.result), call))),
    );

    let (mut builder, fallback) = (Builder::new(), Label::fresh());
    let unwrap = Op::Prim(Prim::Unwrap { coercion: false }, vec![param.into()]);
    let fuel = if param.ty == Type::int() {
        param.into()
    } else {
        builder.bind(param.origin, Type::int(), unwrap)
    };
    let left = builder.operate(param.origin, Operator::Subtract, vec![fuel, Atom::Int(1)]);
    let body = Runner {
        fuel: left,
        ..runner
    }
    .attempt(twin.body, thunk, fallback);
    let empty = Arm {
        key: 0,
        fields: Vec::new(),
        body: End::Jump(fallback, Vec::new()).into(),
    };
    twin.body = End::join(
        fallback,
        Vec::new(),
        false,
        suspend,
        builder.finish(End::case(fuel, vec![empty], Some(body))),
    )
    .into();
    twin.params.push(param);
    Lambda {
        result: thunk.ty,
        ..twin
    }
}

#[derive(Clone, Copy)]
struct Runner<'a> {
    twins: &'a FxHashMap<Global, Global>,
    /// What is left for the next step.
    fuel: Atom,
    fuel_type: Type,
}

impl Runner<'_> {
    fn attempt(mut self, mut body: Block, thunk: Var, fallback: Label) -> Block {
        body.rewrite_shallow(&mut self);
        attempt(body, thunk, fallback, &|builder, mut call| {
            let Op::Call(Callee::Global(callee), _, args) = &mut call else {
                unreachable!("a step calls only functions")
            };
            let Some(twin) = self.twins.get(callee) else {
                let body = Block::giving(
                    thunk.fresh(thunk.ty.forced().expect("a thunk is lazy")),
                    call,
                );
                return Op::Delay(Box::new(body));
            };
            let wrap = Op::Prim(Prim::Wrap { coercion: false }, vec![self.fuel]);
            args.push(if self.fuel_type == Type::int() {
                self.fuel
            } else {
                builder.bind(thunk.origin, self.fuel_type, wrap)
            });
            *callee = *twin;
            call
        })
    }
}

impl Rewriter for Runner<'_> {
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op) {
        let Some(body) = op.block().filter(|_| is_tail(&op, self.twins)) else {
            return builder.push(Statement::Let(var, op));
        };
        let fallback = Label::fresh();
        let eager = self.attempt(Renamer::default().block(body), var, fallback);
        builder.nest(
            var,
            End::join(
                fallback,
                Vec::new(),
                false,
                Block::giving(var.fresh(var.ty), op),
                eager,
            )
            .into(),
        );
    }
}
