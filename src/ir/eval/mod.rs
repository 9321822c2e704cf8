//! The reference evaluator: a well-typed program in, its behaviour out. It is the oracle for the
//! rest of the compiler.
//!
//! It is written to be plainly right. It ignores types, so boxes, tags and descriptors mean nothing
//! to it, and it never frees memory. With the back ends it shares only the arithmetic of
//! [`Operator::apply`](super::Operator::apply) and
//! [`Calculation::apply`](super::Calculation::apply), and the file handles of [`Outside`].

mod calculations;
mod failures;
mod prims;
mod services;
mod text;
mod value;

use super::{Atom, Block, Callee, Case, End, Global, Label, Lambda, Op, Program, Statement, Var};
use bumpalo::Bump;
use lazyc_runtime::Outside;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::io::{self, BufRead, Write};
use value::{Closure, Object, Thrown, Thunk, Value};

/// The bytes that a program may allocate in all.
const HEAP_BYTES: usize = 2 << 30;

/// What a program can see and change.
pub struct World<'a> {
    pub input: &'a mut dyn BufRead,
    pub output: &'a mut dyn Write,
    pub arguments: &'a [String],
    pub read_file: fn(&str) -> io::Result<Vec<u8>>,
    pub write_file: fn(&str, &[u8]) -> io::Result<()>,
    pub outside: Outside,
    /// How much of the calling thread's stack may be used.
    pub stack_bytes: usize,
    /// How many blocks may be run.
    pub steps: u64,
}

/// Why a program ended before `main` returned.
#[derive(Debug, PartialEq, Eq)]
pub enum Stop {
    /// It failed with this message, which means status 3.
    Failure(String),
    Exit(u8),
    /// It took more than [`World::steps`].
    OutOfSteps,
}

type Outcome<T> = Result<T, Stop>;

fn fail<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Stop::Failure(message.into()))
}

const INFINITE_LOOP: &str = "infinite loop: a value depends on itself";

/// Gives an infinite loop the place of the innermost variable of the user's that was being
/// computed. Every other failure comes with its place.
fn placed(stop: Stop, computing: Var) -> Stop {
    match &stop {
        Stop::Failure(message)
            if message == INFINITE_LOOP
                && let Some(place) = computing.origin.place() =>
        {
            Stop::Failure(format!("{place}: {message}"))
        }
        _ => stop,
    }
}

/// Runs `main`. The caller flushes the output.
pub fn evaluate(program: &Program, world: World) -> Result<(), Stop> {
    let heap = Bump::new();
    let stack_base = stack_position();
    let mut machine = Machine {
        program,
        heap: &heap,
        world,
        constants: FxHashMap::default(),
        free: FxHashMap::default(),
        stack_base,
        random: services::SEED,
        text: text::Text::default(),
        is_input_claimed: false,
        thrown: None,
    };
    let main = &program.functions[&program.main].lambda;
    let outcome = machine.run(&main.body, Environment::default());
    match (outcome, machine.world.outside.flush_files()) {
        (Ok(_) | Err(Stop::Exit(_)), Err(lazyc_runtime::Stop::Failure(message))) => fail(message),
        (outcome, _) => outcome.map(drop),
    }
}

fn stack_position() -> usize {
    let local = 0u8;
    std::ptr::from_ref(std::hint::black_box(&local)).addr()
}

/// The variables of one call.
type Environment<'a> = FxHashMap<Var, Value<'a>>;

struct Machine<'a, 'w> {
    program: &'a Program,
    heap: &'a Bump,
    world: World<'w>,
    constants: FxHashMap<Global, Value<'a>>,
    /// What each lambda or thunk captures.
    free: FxHashMap<*const Op, &'a [Var]>,
    stack_base: usize,
    random: u64,
    /// How far standard input has been read as text.
    text: text::Text,
    is_input_claimed: bool,
    /// What is on its way to a catch. A [`Stop`] without this cannot be caught.
    thrown: Option<Thrown<'a>>,
}

/// Binds the fields of the arm that applies, and gives its body.
fn choose_arm<'a>(case: &'a Case, scrutinee: Value<'a>, env: &mut Environment<'a>) -> &'a Block {
    let Some(arm) = case.arms.iter().find(|arm| arm.key == scrutinee.key()) else {
        let default = case.default.as_ref();
        return default.expect("a case without a default has an arm that applies");
    };
    for (index, field) in arm.fields.iter().enumerate() {
        env.insert(*field, scrutinee.fields()[index].get());
    }
    &arm.body
}

impl<'a> Machine<'a, '_> {
    /// Runs the body of a lambda or thunk, and those that it calls last.
    fn run(&mut self, mut block: &'a Block, mut env: Environment<'a>) -> Outcome<Value<'a>> {
        if self.stack_base.abs_diff(stack_position()) > self.world.stack_bytes {
            return fail("stack exhausted");
        }
        let mut joins = FxHashMap::<Label, (&[Var], &Block)>::default();
        loop {
            self.world.steps = self.world.steps.checked_sub(1).ok_or(Stop::OutOfSteps)?;
            self.make_room(0)?;
            // A tail call goes round this loop, so that it takes no stack here either.
            if let Some(Op::Call(callee, _, args)) = block.tail() {
                self.statements(&block.statements[..block.statements.len() - 1], &mut env)?;
                (block, env) = self.enter(*callee, args, &env);
                continue;
            }
            self.statements(&block.statements, &mut env)?;
            let values = self.atoms(block.end.atoms(), &env);
            block = match &block.end {
                End::Return(_) => return Ok(values[0]),
                End::Fail(atom) if atom.ty().forced().is_some() => {
                    return self.throw(Thrown::Value(values[0]));
                }
                End::Fail(_) => return self.throw(Thrown::Message(values[0].bytes())),
                End::Join(join) => {
                    joins.insert(join.label, (&join.params, &join.body));
                    &join.entry
                }
                End::Jump(label, _) => {
                    let (params, body) = joins[label];
                    env.extend(params.iter().copied().zip(values));
                    body
                }
                End::Case(case) => choose_arm(case, values[0], &mut env),
            };
        }
    }

    fn make_room(&self, bytes: usize) -> Outcome<()> {
        if self.heap.allocated_bytes().saturating_add(bytes) > HEAP_BYTES {
            fail("heap exhausted")
        } else {
            Ok(())
        }
    }

    fn statements(
        &mut self,
        statements: &'a [Statement],
        env: &mut Environment<'a>,
    ) -> Outcome<()> {
        for statement in statements {
            for (var, op) in statement.bindings() {
                let value = self.op(op, env).map_err(|stop| placed(stop, *var))?;
                env.insert(*var, value);
            }
            // Capturing comes second, so that the members of a recursive group see each other.
            for (var, op) in statement.bindings().filter(|(_, op)| op.block().is_some()) {
                let captured = self.free_variables(op).iter().map(|var| (*var, env[var]));
                env[var].capture(self.heap.alloc_slice_fill_iter(captured));
            }
        }
        Ok(())
    }

    fn op(&mut self, op: &'a Op, env: &Environment<'a>) -> Outcome<Value<'a>> {
        match op {
            Op::Prim(prim, args) => {
                let args = self.atoms(args, env);
                self.prim(*prim, &args)
            }
            Op::Construct(index, fields) => {
                let fields = self.atoms(fields, env);
                Ok(self.object(*index, fields.into_iter()))
            }
            Op::Call(callee, _, args) => {
                let (body, env) = self.enter(*callee, args, env);
                self.run(body, env)
            }
            Op::Lambda(lambda) => Ok(Value::Closure(self.heap.alloc(Closure {
                lambda,
                captured: Cell::new(&[]),
            }))),
            Op::Delay(body) => Ok(self.thunk(body)),
            Op::Force(lazy) => {
                let lazy = self.atom(*lazy, env);
                self.force(lazy)
            }
        }
    }

    /// The callee's body, and the variables that it starts with.
    fn enter(
        &mut self,
        callee: Callee,
        args: &[Atom],
        env: &Environment<'a>,
    ) -> (&'a Block, Environment<'a>) {
        let (lambda, captured): (&Lambda, &[_]) = match callee {
            Callee::Global(global) => (&self.program.functions[&global].lambda, &[]),
            Callee::Closure(closure) => {
                let closure = self.atom(closure, env).closure();
                (closure.lambda, closure.captured.get())
            }
        };
        let mut inside: Environment = captured.iter().copied().collect();
        for (param, arg) in lambda.params.iter().zip(args) {
            inside.insert(*param, self.atom(*arg, env));
        }
        (&lambda.body, inside)
    }

    fn force(&mut self, lazy: Value<'a>) -> Outcome<Value<'a>> {
        let Value::Thunk(thunk) = lazy else {
            return Ok(lazy);
        };
        let outcome = match thunk.replace(Thunk::BlackHole) {
            Thunk::Waiting(body, captured) => self.run(body, captured.iter().copied().collect()),
            Thunk::BlackHole => return self.throw(Thrown::Message(INFINITE_LOOP.as_bytes())),
            Thunk::Done(value) => Ok(value),
            Thunk::Abandoned(thrown) => self.throw(thrown),
        };
        if let Ok(value) = outcome {
            thunk.set(Thunk::Done(value));
        } else if let Some(thrown) = self.thrown {
            thunk.set(Thunk::Abandoned(thrown));
        }
        outcome
    }

    fn thunk(&self, body: &'a Block) -> Value<'a> {
        Value::Thunk(self.heap.alloc(Cell::new(Thunk::Waiting(body, &[]))))
    }

    fn object(
        &self,
        constructor: u32,
        fields: impl ExactSizeIterator<Item = Value<'a>>,
    ) -> Value<'a> {
        let fields = self.heap.alloc_slice_fill_iter(fields.map(Cell::new));
        Value::Object(self.heap.alloc(Object {
            constructor,
            fields,
        }))
    }

    fn atoms(&mut self, atoms: &[Atom], env: &Environment<'a>) -> Vec<Value<'a>> {
        atoms.iter().map(|atom| self.atom(*atom, env)).collect()
    }

    fn atom(&mut self, atom: Atom, env: &Environment<'a>) -> Value<'a> {
        match atom {
            Atom::Var(var) => env[&var],
            Atom::Int(value) => Value::int(value),
            Atom::Float(bits) => Value::Word(bits),
            Atom::Char(character) => Value::Word(character.into()),
            Atom::Integer(integer) => self.integer(&integer),
            Atom::String(bytes) => Value::String(bytes.as_ref()),
            Atom::Nullary(_, index) => Value::Word(index.into()),
            Atom::Constant(global, _) => {
                if !self.constants.contains_key(&global) {
                    let thunk = self.thunk(&self.program.functions[&global].lambda.body);
                    self.constants.insert(global, thunk);
                }
                self.constants[&global]
            }
        }
    }

    /// Binders are unique, so the free variables are those that are mentioned and not bound. The
    /// optimiser has an analysis for this, which the oracle must not rely on.
    fn free_variables(&mut self, op: &'a Op) -> &'a [Var] {
        if let Some(known) = self.free.get(&std::ptr::from_ref(op)) {
            return known;
        }
        let mut mentioned: FxHashSet<Var> = op.atoms().filter_map(|atom| atom.as_var()).collect();
        let mut bound = if let Op::Lambda(lambda) = op {
            lambda.params.clone()
        } else {
            Vec::new()
        };
        let mut blocks = Vec::from_iter(op.block());
        while let Some(block) = blocks.pop() {
            for (var, inner) in block.statements.iter().flat_map(Statement::bindings) {
                bound.push(*var);
                mentioned.extend(self.free_variables(inner));
            }
            match &block.end {
                End::Case(case) => bound.extend(case.arms.iter().flat_map(|arm| &arm.fields)),
                End::Join(join) => bound.extend(&join.params),
                _ => {}
            }
            mentioned.extend(block.end.atoms().iter().filter_map(|atom| atom.as_var()));
            blocks.extend(block.end.blocks());
        }
        for var in &bound {
            mentioned.remove(var);
        }
        let free = &*self.heap.alloc_slice_fill_iter(mentioned);
        self.free.insert(op, free);
        free
    }
}
