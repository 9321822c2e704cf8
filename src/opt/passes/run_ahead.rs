//! Cheap eagerness for recursion: a function that builds a lazy structure makes several cells at a
//! time.
//!
//! A *step* is a function that does a bounded amount of work besides forcing values and
//! tail-calling. It gets a twin that returns a `Lazy`, and the twin is called where the thunk of
//! the next step was built.
//!
//! ```text
//! fun @from(n) {                          fun @from(n) { return Cons(n, @from_ahead(n + 1, 12)) }
//!   let rest = delay { @from(n + 1) }     fun @from_ahead(n, fuel) -> Lazy List {
//!   return Cons(n, rest)             =>     case fuel {
//! }                                           0 => delay { @from(n) }
//!                                             _ => #ready(Cons(n, @from_ahead(n + 1, fuel - 1)))
//! ```
//!
//! So `map` over a list that exists already builds one thunk for every [`FUEL`] cells.
//!
//! **Why it is sound.** The twin goes on only while all that it needs is evaluated, nothing would
//! fail, and its fuel lasts. Otherwise it gives the thunk of the call that it has come to. So it
//! cannot fail or loop, and it does at most [`FUEL`] steps that nobody asks for. A step that builds
//! two such thunks is left alone, since that bound would be exponential.

use super::common::attempt::Attempt;
use crate::ir::{
    Arm, Atom, Block, Builder, Callee, Effect, End, Global, Label, Lambda, Op, Operator, Origin,
    Prim, Renamer, Rewriter, Statement, Type, TypeKind, Var, atoms_of, types_of,
};
use crate::opt::analyses::cheap::is_quick;
use crate::opt::context::Context;
use crate::opt::workspace::Workspace;
use rustc_hash::FxHashMap;

/// More fuel saves little further, since one thunk in this many is already cheap, and it wastes
/// more where only the first cell is wanted.
const FUEL: i64 = 12;
/// Of a step, with its thunks. Its code is doubled, and a larger one hardly notices a thunk.
const MAX_SIZE: usize = 100;

/// The twin of each step of a recursive group.
type Twins = FxHashMap<Global, Global>;

pub fn run(work: &mut Workspace, context: &mut Context) {
    for group in work.groups().iter() {
        let mut steps = group.clone();
        steps.retain(|step| is_step(work, *step) && context.rule.may_copy(work.lambda(*step)));
        let twins: Twins = steps.iter().map(|step| (*step, twin_name(*step))).collect();
        let counts = steps
            .iter()
            .map(|step| most_rests(&work.lambda(*step).body, &twins));
        if counts.max() != Some(1) {
            continue;
        }
        let mut runner = Runner {
            twins: &twins,
            fuel: Atom::Int(FUEL),
        };
        for step in steps {
            let twin = twin(step, work.lambda(step), &twins);
            work.add_copy(twins[&step], twin);
            work.edit(step, |lambda| {
                lambda.body.rewrite_shallow(&mut runner);
                true
            });
        }
    }
}

fn twin_name(step: Global) -> Global {
    Global::new(
        step.origin
            .renamed(&format!("{}_ahead", step.origin.name())),
    )
}

fn is_step(work: &Workspace, global: Global) -> bool {
    let function = &work.program().functions[&global];
    !function.is_constant
        && function.lambda.effect == Effect::Pure
        && function.lambda.result.forced().is_none()
        && work.summary(global).size <= MAX_SIZE
        && is_bounded(&function.lambda.body)
}

/// Whether the block has no loop and calls nothing but top-level functions, and those only last.
fn is_bounded(block: &Block) -> bool {
    // The twin gives up before a block that fails.
    if let End::Fail(_) = block.end {
        return true;
    }
    let mut statements = &block.statements[..];
    if let Some(Op::Call(Callee::Global(_), ..)) = block.tail() {
        statements = &statements[..statements.len() - 1];
    }
    let is_cheap = |statement: &Statement| match statement {
        Statement::Let(_, Op::Call(..)) | Statement::Rec(_) => false,
        Statement::Let(_, Op::Prim(prim, args)) => is_quick(*prim, args),
        Statement::Let(..) => true,
    };
    let is_loop = matches!(&block.end, End::Join(join) if join.is_loop);
    statements.iter().all(is_cheap) && !is_loop && block.end.blocks().into_iter().all(is_bounded)
}

/// The most thunks on one path that take another step.
fn most_rests(block: &Block, twins: &Twins) -> usize {
    block.most_on_a_path(&|op| rests_in(op, twins))
}

/// Zero unless the operation is such a thunk. One that holds several counts as those.
fn rests_in(op: &Op, twins: &Twins) -> usize {
    let Op::Delay(body) = op else { return 0 };
    if !is_bounded(body) {
        return 0;
    }
    let mut calls_step = false;
    body.each_exit(&mut |exit| {
        if let Some(Op::Call(Callee::Global(callee), ..)) = exit.tail() {
            calls_step |= twins.contains_key(callee);
        }
    });
    most_rests(body, twins).max(usize::from(calls_step))
}

fn twin(step: Global, lambda: &Lambda, twins: &Twins) -> Lambda {
    let mut twin = Renamer::default().lambda(lambda);
    let thunk = Var::new(step.origin, twin.result.lazy());
    let types = types_of(&twin.type_params);
    let call = Op::Call(Callee::Global(step), types, atoms_of(&twin.params));
    let suspended = Block::giving(thunk, delayed(thunk, call));

    let param = Var::new(step.origin.renamed("fuel"), fuel_type());
    let mut builder = Builder::new();
    let fuel = receive_fuel(&mut builder, param);
    let left = builder.operate(param.origin, Operator::Subtract, vec![fuel, Atom::Int(1)]);
    let give_up = Label::fresh();
    let empty = Arm {
        key: 0,
        fields: Vec::new(),
        body: End::Jump(give_up, Vec::new()).into(),
    };
    let going_on = Runner { twins, fuel: left }.attempt(twin.body, thunk, give_up);
    let entry = builder.finish(End::case(fuel, vec![empty], Some(going_on)));

    twin.body = End::join(give_up, Vec::new(), false, suspended, entry).into();
    twin.params.push(param);
    twin.result = thunk.ty;
    twin
}

/// A thunk of the call, of the same type as `thunk`.
fn delayed(thunk: Var, call: Op) -> Op {
    let result = thunk.fresh(thunk.ty.forced().expect("a thunk is lazy"));
    Op::Delay(Box::new(Block::giving(result, call)))
}

/// The fuel is the optimiser's own, so no strategy should be charged a box for it. It travels
/// already tagged, and as a `Char`, which is the IR's narrow integer and needs no test for
/// overflow.
fn fuel_type() -> Type {
    Type::new(TypeKind::Tagged(Type::char()))
}

fn send_fuel(builder: &mut Builder, origin: Origin, fuel: Atom) -> Atom {
    let narrow = builder.prim(origin, Prim::Chr, vec![fuel]);
    let tag = Op::Prim(Prim::Wrap { coercion: false }, vec![narrow]);
    builder.bind(origin, fuel_type(), tag)
}

fn receive_fuel(builder: &mut Builder, param: Var) -> Atom {
    let untag = Op::Prim(Prim::Unwrap { coercion: false }, vec![param.into()]);
    let narrow = builder.bind(param.origin, Type::char(), untag);
    builder.prim(param.origin, Prim::Ord, vec![narrow])
}

/// Replaces each thunk that takes another step by an attempt to run it.
#[derive(Clone, Copy)]
struct Runner<'a> {
    twins: &'a Twins,
    /// What is left for the next step.
    fuel: Atom,
}

impl Runner<'_> {
    fn attempt(mut self, mut body: Block, thunk: Var, give_up: Label) -> Block {
        body.rewrite_shallow(&mut self);
        let attempt = Attempt {
            thunk,
            give_up,
            suspend_call: &|builder, call| self.call_lazily(builder, thunk, call),
        };
        attempt.block(body)
    }

    /// A call of a step becomes a call of its twin. Any other is suspended.
    fn call_lazily(&self, builder: &mut Builder, thunk: Var, mut call: Op) -> Op {
        if let Op::Call(Callee::Global(callee), _, args) = &mut call
            && let Some(twin) = self.twins.get(callee)
        {
            *callee = *twin;
            args.push(send_fuel(builder, thunk.origin, self.fuel));
            call
        } else {
            delayed(thunk, call)
        }
    }
}

impl Rewriter for Runner<'_> {
    fn binding(&mut self, builder: &mut Builder, var: Var, op: Op) {
        if let Op::Delay(body) = &op
            && rests_in(&op, self.twins) > 0
        {
            let give_up = Label::fresh();
            let attempted = self.attempt(Renamer::default().block(body), var, give_up);
            builder.nest(
                var,
                Attempt::without_calls(var, give_up).or_else(attempted, op),
            );
        } else {
            builder.define(var, op);
        }
    }
}
