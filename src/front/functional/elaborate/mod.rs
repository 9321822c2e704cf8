//! Elaboration: the typed tree in, strict System F with explicit laziness out. Only what the entry reaches is visited.
//!
//! | source | IR |
//! |---|---|
//! | `a -> b` | a pure closure from `Lazy a` to `b` |
//! | `IO a` | an effectful closure from nothing to `Lazy a` |
//! | `forall a. t` | a pure closure with type parameters and no others |
//! | a definition with parameters of either sort | a function, or a local closure, that takes all of them at once |
//! | any other definition | a constant, or a local `Lazy` |

mod calls;
mod expressions;
mod matches;
mod primitives;
mod types;

use rustc_hash::FxHashMap;

use super::builtins::IO;
use super::tree::{Binder, BinderId};
use super::typed::{Definition, Group, Pattern, PatternKind, Program};
use crate::front::source::{FileId, Sources, Span};
use crate::front::types::Type;
use crate::ir::{
    self, Atom, Block, Builder, Effect, End, Global, Lambda, Op, Origin, Statement, TypeVar, Var,
};
use types::Translator;

pub fn program(program: &Program, entry: BinderId, sources: &Sources) -> ir::Program {
    let entry = &program.definitions[&entry];
    let (builder, locals, tied, globals, pending, files) = Default::default();
    let mut elaborator = Elaborator {
        program,
        sources,
        types: Translator::new(program),
        builder,
        locals,
        tied,
        globals,
        pending,
        files,
    };
    let mut output = ir::Program::new(Global::new(Origin::generated("start")));
    let start = elaborator.action(entry.ty, |this| this.produce(&entry.body, Goal::Run));
    output.functions.insert(output.main, start.into());
    while let Some((global, definition)) = elaborator.pending.pop() {
        let variables = elaborator.types.variables(&definition.type_parameters);
        let lambda = elaborator.function(definition, variables);
        output.functions.insert(
            global,
            ir::Function {
                lambda,
                is_constant: is_shared(definition),
            },
        );
    }
    elaborator.types.declare_data(&mut output.datas);
    output
}

/// Whether a definition stands for one value, which is computed at most once.
fn is_shared(definition: &Definition) -> bool {
    definition.parameters.is_empty() && definition.type_parameters.is_empty()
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

struct Elaborator<'a> {
    program: &'a Program,
    sources: &'a Sources,
    types: Translator<'a>,
    /// The block being written.
    builder: Builder,
    locals: FxHashMap<BinderId, Local<'a>>,
    /// The members of the knots that are being written, each with the thunk that holds it.
    tied: FxHashMap<BinderId, (&'a Definition, Var)>,
    globals: FxHashMap<BinderId, Global>,
    /// Definitions that have been used but not yet elaborated.
    pending: Vec<(Global, &'a Definition)>,
    files: FxHashMap<FileId, ir::Symbol>,
}

impl<'a> Elaborator<'a> {
    fn origin(&mut self, name: &str, span: Span) -> Origin {
        let file = *self
            .files
            .entry(span.file)
            .or_insert_with(|| ir::Symbol::new(self.sources.get(span.file).name()));
        Origin::new(name, file, self.sources.position(span).line)
    }

    fn origin_of(&mut self, binder: Binder) -> Origin {
        self.origin(&binder.name.text, binder.name.span)
    }

    fn global(&mut self, definition: &'a Definition) -> Global {
        if let Some(&global) = self.globals.get(&definition.binder.id) {
            return global;
        }
        let global = Global::new(self.origin_of(definition.binder));
        self.globals.insert(definition.binder.id, global);
        self.pending.push((global, definition));
        global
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
        Lambda::new(
            Vec::new(),
            Vec::new(),
            self.result_type(ty, Goal::Run),
            Effect::Effectful,
            self.block(run),
        )
    }

    /// The type of what an expression of type `ty` gives for `goal`.
    fn result_type(&mut self, ty: Type, goal: Goal) -> ir::Type {
        match self.program.types.arguments_of(ty, IO) {
            Some(&[result]) if goal == Goal::Run => self.types.translate(result).lazy(),
            _ => self.types.translate(ty),
        }
    }

    fn parameter(&mut self, pattern: &Pattern) -> Var {
        let origin = match &pattern.kind {
            PatternKind::Variable(binder) => self.origin_of(*binder),
            PatternKind::Strict(inner) => return self.parameter(inner),
            _ => self.origin("argument", pattern.span),
        };
        Var::new(origin, self.types.translate(pattern.ty).lazy())
    }

    /// A definition as a lambda with all its parameters, where `variables` stand for its type parameters.
    fn function(&mut self, definition: &'a Definition, variables: Vec<TypeVar>) -> Lambda {
        let scope = self.types.enter(&definition.type_parameters, &variables);
        let params: Vec<Var> = definition
            .parameters
            .iter()
            .map(|pattern| self.parameter(pattern))
            .collect();
        let body = self.block(|this| match definition.knot[..] {
            [] => this.clause(
                &definition.parameters,
                &ir::atoms_of(&params),
                &definition.body,
            ),
            _ => this.knot(definition),
        });
        let result = self.types.translate(definition.body.ty);
        self.types.leave(scope);
        Lambda::new(variables, params, result, Effect::Pure, body)
    }

    /// One use of a polymorphic value shares itself with its own recursion, so that `defn x = { x }` is found to be an
    /// infinite loop instead of running as one.
    fn knot(&mut self, definition: &'a Definition) -> Atom {
        let members = definition.knot.iter().map(|id| {
            let member = match self.locals.get(id) {
                Some(&Local::Function(_, member)) => member,
                _ => &self.program.definitions[id],
            };
            let var = Var::new(
                self.origin_of(member.binder),
                self.types.translate(member.body.ty).lazy(),
            );
            self.tied.insert(*id, (member, var));
            (member, var)
        });
        let members: Vec<_> = members.collect();
        let thunks = members.iter().map(|(member, var)| {
            (
                *var,
                Op::Delay(Box::new(
                    self.block(|this| this.produce(&member.body, Goal::Value)),
                )),
            )
        });
        let thunks = Statement::Rec(thunks.collect());
        self.builder.push(thunks);
        let (_, own) = self.tied[&definition.binder.id];
        self.tied.retain(|id, _| !definition.knot.contains(id));
        self.builder.force(own.origin, own.into())
    }

    /// The thunk for a use of a definition within its knot, unless the use is at other types.
    fn tied(&self, binder: BinderId, arguments: &[Type]) -> Option<Held> {
        let (definition, thunk) = *self.tied.get(&binder)?;
        let resolve = |ty: &Type| self.program.types.resolve(*ty);
        let is_own = arguments
            .iter()
            .zip(&definition.type_parameters)
            .all(|(a, b)| resolve(a) == resolve(b));
        is_own.then_some(Held::Lazy(thunk.into()))
    }

    fn group(&mut self, group: &'a Group) {
        if let ([definition], false) = (&group.definitions[..], group.recursive)
            && is_shared(definition)
        {
            let value = self.suspend(&definition.body, &definition.binder.name.text);
            self.locals
                .insert(definition.binder.id, Local::Value(Held::Lazy(value)));
            return;
        }
        let declared: Vec<(Var, Vec<TypeVar>)> = group
            .definitions
            .iter()
            .map(|definition| self.declare(definition))
            .collect();
        let members =
            group
                .definitions
                .iter()
                .zip(declared)
                .map(|(definition, (var, variables))| {
                    let lambda = self.function(definition, variables);
                    (
                        var,
                        if is_shared(definition) {
                            Op::Delay(Box::new(lambda.body))
                        } else {
                            Op::Lambda(Box::new(lambda))
                        },
                    )
                });
        let members: Vec<(Var, Op)> = members.collect();
        if group.recursive {
            self.builder.push(Statement::Rec(members));
        } else {
            members
                .into_iter()
                .for_each(|(var, op)| self.builder.push(Statement::Let(var, op)));
        }
    }

    /// Brings a local definition into scope. Gives its variable, and those for its type parameters.
    fn declare(&mut self, definition: &'a Definition) -> (Var, Vec<TypeVar>) {
        let variables = self.types.variables(&definition.type_parameters);
        let scope = self.types.enter(&definition.type_parameters, &variables);
        let params = definition
            .parameters
            .iter()
            .map(|pattern| self.types.translate(pattern.ty).lazy())
            .collect();
        let result = self.types.translate(definition.body.ty);
        self.types.leave(scope);
        let shared = is_shared(definition);
        let ty = if shared {
            result.lazy()
        } else {
            ir::Type::function(&variables, params, result, Effect::Pure)
        };
        let var = Var::new(self.origin_of(definition.binder), ty);
        let local = if shared {
            Local::Value(Held::Lazy(var.into()))
        } else {
            Local::Function(var, definition)
        };
        self.locals.insert(definition.binder.id, local);
        (var, variables)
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
