//! Elaboration: the typed tree in, strict System F with explicit laziness out. Only what the entry
//! reaches is visited.
//!
//! | source | IR |
//! |---|---|
//! | `a -> b` | a pure closure from `Lazy a` to `b` |
//! | `IO a` | an effectful closure from nothing to `Lazy a` |
//! | `forall a. t` | a pure closure with type parameters and no others |
//! | a definition with parameters of either sort | a function, or a local closure, that takes all of them at once |
//! | any other definition | a constant, or a local `Lazy` |
//!
//! So a polymorphic value becomes a function of types, and each call would compute it anew. It gets
//! its sharing back from [`instances`] and [`knots`].

mod arrays;
mod calls;
mod definitions;
mod effects;
mod expressions;
mod instances;
mod knots;
mod matches;
mod messages;
mod primitives;
mod types;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::builtins::IO;
use super::tree::{Binder, BinderId};
use super::typed::{Definition, Program};
use crate::front::source::{FileId, Sources, Span};
use crate::front::types::Type;
use crate::ir::{self, Atom, Block, Builder, Effect, End, Global, Lambda, Op, Origin, Var};
use instances::Instances;
use knots::{Knot, Knots};
use messages::Messages;
use types::Translator;

/// The program that runs the action `entry`.
pub fn program(program: &Program, entry: BinderId, sources: &Sources) -> ir::Program {
    let mut elaborator = Elaborator {
        program,
        sources,
        types: Translator::new(program),
        builder: Builder::new(),
        locals: FxHashMap::default(),
        globals: FxHashMap::default(),
        pending: Vec::new(),
        instances: Instances::default(),
        knots: Knots::new(program),
        messages: Messages::default(),
        files: FxHashMap::default(),
    };
    let entry = &program.definitions[&entry];
    let mut output = ir::Program::new(Global::new(Origin::generated("start")));
    let start = elaborator.start(entry);
    output.functions.insert(output.main, start.into());
    while let Some((global, pending)) = elaborator.pending.pop() {
        let function = match pending {
            Pending::Definition(definition) => elaborator.top_level(definition),
            Pending::Instance(definition, types) => elaborator.instance_constant(definition, types),
            Pending::Knot(knot) => elaborator.top_level_knot(&knot).into(),
        };
        output.functions.insert(global, function);
    }
    elaborator.types.declare_data(&mut output.datas);
    output
}

/// What is wanted of an expression.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// Its value, in weak head normal form.
    Value,
    /// It is an action: run it, for its lazy result.
    Run,
}

/// A source value, in the forms that are at hand.
#[derive(Clone, Copy)]
enum Held {
    Lazy(Atom),
    Evaluated(Atom),
    Forced { lazy: Atom, value: Atom },
}

#[derive(Clone, Copy)]
enum Local<'a> {
    Value(Held),
    Function(Var, &'a Definition),
}

/// A global that has been used but not yet written.
enum Pending<'a> {
    Definition(&'a Definition),
    /// A polymorphic value at these types.
    Instance(&'a Definition, Vec<ir::Type>),
    Knot(Rc<Knot<'a>>),
}

struct Elaborator<'a> {
    program: &'a Program,
    sources: &'a Sources,
    types: Translator<'a>,
    /// The block being written.
    builder: Builder,
    locals: FxHashMap<BinderId, Local<'a>>,
    globals: FxHashMap<BinderId, Global>,
    pending: Vec<(Global, Pending<'a>)>,
    instances: Instances<'a>,
    knots: Knots<'a>,
    messages: Messages,
    files: FxHashMap<FileId, ir::Symbol>,
}

impl Elaborator<'_> {
    fn origin(&mut self, name: &str, span: Span) -> Origin {
        let file_name = || ir::Symbol::new(self.sources.get(span.file).name());
        let file = *self.files.entry(span.file).or_insert_with(file_name);
        let origin = Origin::new(name, file, self.sources.position(span).line);
        if self.program.is_library(span) {
            origin.in_library()
        } else {
            origin
        }
    }

    fn origin_of(&mut self, binder: Binder) -> Origin {
        self.origin(&binder.name.text, binder.name.span)
    }

    /// A new block with what `write` writes, and the end that it gives.
    fn block_ending(&mut self, write: impl FnOnce(&mut Self) -> End) -> Block {
        let outer = std::mem::take(&mut self.builder);
        let end = write(self);
        std::mem::replace(&mut self.builder, outer).finish(end)
    }

    fn block(&mut self, write: impl FnOnce(&mut Self) -> Atom) -> Block {
        self.block_ending(|this| End::Return(write(this)))
    }

    /// Writes control flow in the middle of the current block, and gives what it returns.
    fn nest(&mut self, origin: Origin, ty: ir::Type, write: impl FnOnce(&mut Self) -> End) -> Atom {
        let block = self.block_ending(write);
        self.builder.nest(Var::new(origin, ty), block)
    }

    fn closure(&mut self, origin: Origin, lambda: Lambda) -> Atom {
        self.builder
            .bind(origin, lambda.ty(), Op::Lambda(Box::new(lambda)))
    }

    /// The action of type `ty` that does what `run` writes.
    fn action(&mut self, ty: Type, run: impl FnOnce(&mut Self) -> Atom) -> Lambda {
        let result = self.result_type(ty, Goal::Run);
        let body = self.block(run);
        Lambda::new(Vec::new(), Vec::new(), result, Effect::Effectful, body)
    }

    /// The type of what an expression of type `ty` gives for `goal`.
    fn result_type(&mut self, ty: Type, goal: Goal) -> ir::Type {
        match self.program.types.arguments_of(ty, IO) {
            Some(&[result]) if goal == Goal::Run => self.types.translate(result).lazy(),
            _ => self.types.translate(ty),
        }
    }

    fn force(&mut self, held: Held, origin: Origin) -> Atom {
        match held {
            Held::Lazy(lazy) => self.builder.force(origin, lazy),
            Held::Evaluated(value) | Held::Forced { value, .. } => value,
        }
    }

    fn as_lazy(&mut self, held: Held, origin: Origin) -> Atom {
        match held {
            Held::Lazy(lazy) | Held::Forced { lazy, .. } => lazy,
            Held::Evaluated(value) => self.builder.ready(origin, value),
        }
    }
}
