//! Elaboration: the typed tree in, strict System F with explicit laziness out. Only what the entry
//! reaches is visited.
//!
//! | source | IR |
//! |---|---|
//! | `a -> b` | a pure closure from `Lazy a` to `b` |
//! | `IO a` | an effectful closure from nothing to `Lazy a` |
//! | `forall a. t` | a pure closure with type parameters and no others |
//! | `C a => t` | a pure closure from the `Lazy` dictionary to `t` |
//! | a newtype | the type that it wraps |
//! | a definition with parameters of any sort | a function, or a local closure, that takes all of them at once |
//! | any other definition | a constant, or a local `Lazy` |
//!
//! So a polymorphic value becomes a function of types, and each call would compute it anew. It gets
//! its sharing back from [`instances`] and [`knots`].
//!
//! An overloaded definition is written once for each of its [`versions`]. In each, [`evidence`]
//! says what is known of a dictionary, [`names`] turns the methods of a known one into direct
//! calls, and [`dictionaries`] builds and reads the others.

mod arrays;
mod calls;
mod coercions;
mod data;
mod decisions;
mod declarations;
mod definitions;
mod dictionaries;
mod effects;
mod evidence;
mod expressions;
mod forwarding;
mod instances;
mod knots;
mod lets;
mod literals;
mod matches;
mod messages;
mod names;
mod primitives;
mod types;
mod versions;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tree::{Binder, BinderId};
use super::typed::{Definition, GivenId, InstanceId, Program};
use crate::front::source::{FileId, Sources, Span};
use crate::ir::{self, Atom, Block, Builder, Effect, End, Global, Lambda, Op, Origin, Var};
use dictionaries::Dictionaries;
use evidence::Dictionary;
use instances::Instances;
use knots::{Knot, Knots};
use lets::Lets;
use literals::Conversions;
use messages::Messages;
use types::Translator;
use versions::{Key, Lineage, Version, Versions};

/// How an overloaded definition finds its methods.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Classes {
    /// It is copied for each list of known dictionaries that reaches it, within limits.
    #[default]
    Specialise,
    /// It takes dictionaries, and is never copied for one.
    Dictionary,
}

impl Classes {
    pub const ALL: [Classes; 2] = [Classes::Specialise, Classes::Dictionary];

    pub fn name(self) -> &'static str {
        match self {
            Classes::Specialise => "specialise",
            Classes::Dictionary => "dictionary",
        }
    }

    pub fn summary(self) -> &'static str {
        match self {
            Classes::Specialise => "one copy for each known dictionary, within limits",
            Classes::Dictionary => "one copy, which takes records of methods",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Options {
    pub classes: Classes,
    /// Whether every failure's message starts with a place in the user's program.
    pub places_failures: bool,
    /// Whether a use of a definition that only renames something is a use of that. Reports and
    /// messages then have the place of the use, and not that of the definition.
    pub follows_renamings: bool,
}

/// The program that runs the action `entry`.
pub fn program(
    program: &Program,
    entry: BinderId,
    sources: &Sources,
    options: Options,
) -> ir::Program {
    let mut elaborator = Elaborator {
        program,
        sources,
        options,
        output: ir::Program::new(Global::new(Origin::generated("start"))),
        builder: Builder::new(),
        types: Translator::new(program),
        givens: FxHashMap::default(),
        locals: FxHashMap::default(),
        lets: Lets::default(),
        globals: FxHashMap::default(),
        pending: Vec::new(),
        versions: Versions::default(),
        superclasses: FxHashMap::default(),
        dictionaries: Dictionaries::default(),
        conversions: Conversions::default(),
        instances: Instances::default(),
        knots: Knots::new(program),
        messages: Messages::default(),
        files: FxHashMap::default(),
    };
    let start = elaborator.start(&program.definitions[&entry]);
    let main = elaborator.output.main;
    elaborator.output.functions.insert(main, start.into());
    while let Some((global, pending, lineage)) = elaborator.pending.pop() {
        elaborator.versions.lineage = lineage;
        let function = match pending {
            Pending::Version(version) => elaborator.top_level(version),
            Pending::Instance(generic, types, ty) => {
                elaborator.instance_constant(generic, types, ty)
            }
            Pending::Knot(knot) => elaborator.knot(&knot).into(),
            Pending::Dictionary(dictionary) => elaborator.closed_dictionary(dictionary),
            Pending::Builder(instance) => elaborator.dictionary_builder(instance).into(),
        };
        elaborator.output.functions.insert(global, function);
    }
    let mut output = elaborator.output;
    elaborator.types.declare_data(&mut output.datas);
    output.keeps_dictionaries = options.classes == Classes::Dictionary;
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

impl Held {
    /// An atom, whose type says whether it is evaluated.
    fn of(atom: Atom) -> Held {
        if atom.ty().forced().is_some() {
            Held::Lazy(atom)
        } else {
            Held::Evaluated(atom)
        }
    }

    fn all(vars: &[Var]) -> Vec<Held> {
        vars.iter().map(|&var| Held::of(var.into())).collect()
    }
}

#[derive(Clone, Copy)]
enum Local<'a> {
    Value(Held),
    Function(Var, &'a Definition),
    /// Its group holds its versions.
    Overloaded(&'a Definition),
}

/// A global that has been used but not yet written.
enum Pending<'a> {
    Version(Version<'a>),
    /// A polymorphic value at these types, where it has the last.
    Instance(Global, Vec<ir::Type>, ir::Type),
    Knot(Rc<Knot<'a>>),
    /// A closed one.
    Dictionary(Dictionary),
    Builder(InstanceId),
}

struct Elaborator<'a> {
    program: &'a Program,
    sources: &'a Sources,
    options: Options,
    output: ir::Program,
    /// The block being written.
    builder: Builder,

    // What is in scope.
    types: Translator<'a>,
    givens: FxHashMap<GivenId, Dictionary>,
    locals: FxHashMap<BinderId, Local<'a>>,
    lets: Lets<'a>,

    /// The versions of top-level definitions.
    globals: FxHashMap<Key, Global>,
    /// Each with the lineage of the code that asked for it.
    pending: Vec<(Global, Pending<'a>, Lineage)>,
    versions: Versions,
    /// Each superclass of an instance's dictionary that has been worked out.
    superclasses: FxHashMap<(Dictionary, usize), Dictionary>,
    dictionaries: Dictionaries,
    conversions: Conversions,
    instances: Instances,
    knots: Knots<'a>,
    messages: Messages,
    files: FxHashMap<FileId, ir::Symbol>,
}

impl<'a> Elaborator<'a> {
    fn request(&mut self, global: Global, pending: Pending<'a>) {
        let lineage = self.versions.lineage.clone();
        self.pending.push((global, pending, lineage));
    }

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

    /// A thunk that does what `write` writes.
    fn thunk(&mut self, origin: Origin, write: impl FnOnce(&mut Self) -> Atom) -> Atom {
        let (block, ty) = self.typed_block(write);
        self.builder
            .bind(origin, ty.lazy(), Op::Delay(Box::new(block)))
    }

    /// A block with what `write` writes, and the type of what it gives.
    fn typed_block(&mut self, write: impl FnOnce(&mut Self) -> Atom) -> (Block, ir::Type) {
        let mut ty = ir::Type::unit();
        let block = self.block(|this| {
            let value = write(this);
            ty = value.ty();
            value
        });
        (block, ty)
    }

    /// A top-level constant of type `ty`, which does what `write` writes.
    fn constant(&mut self, ty: ir::Type, write: impl FnOnce(&mut Self) -> Atom) -> ir::Function {
        let body = self.block(write);
        ir::Function {
            is_constant: true,
            ..Lambda::new(Vec::new(), Vec::new(), ty, Effect::Pure, body).into()
        }
    }

    /// The action of type `ty` that does what `run` writes.
    fn action(&mut self, ty: ir::Type, run: impl FnOnce(&mut Self) -> Atom) -> Lambda {
        let result = self.result_type(ty, Goal::Run);
        let body = self.block(run);
        Lambda::new(Vec::new(), Vec::new(), result, Effect::Effectful, body)
    }

    /// The type of what an expression of type `ty` gives for `goal`.
    fn result_type(&self, ty: ir::Type, goal: Goal) -> ir::Type {
        match goal {
            Goal::Value => ty,
            Goal::Run => ty.signature().expect("only an action is run").result,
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
