//! A typed program in, System F out. The whole program becomes `main`, and its functions become
//! closures.
//!
//! A variable that is never assigned is its value. One that is assigned and captured lives in a
//! mutable cell. Any other is tracked here: an assignment only changes which atom the name stands
//! for, and where control flow meets, the variables assigned on the way are parameters of the join
//! point ([`control`]).

mod builtins;
mod control;
mod functions;
mod types;
mod values;

use super::typed::{BindingId, Program};
use crate::front::source::{Sources, Span};
use crate::ir::{self, Atom, Block, Builder, Effect, End, Global, Lambda, Origin, ScopedMap};
use control::Target;
use types::Translator;

pub fn program(program: &Program, sources: &Sources) -> ir::Program {
    let span = program.body.span;
    let file = ir::Symbol::new(sources.get(span.file).name());
    let mut result = ir::Program::new(Global::new(Origin::new(
        "main",
        file,
        sources.position(span).line,
    )));
    let types = Translator::new(program, std::mem::take(&mut result.datas));

    let mut elaborator = Elaborator {
        program,
        sources,
        file,
        types,
        builder: Builder::new(),
        values: ScopedMap::default(),
        loop_exit: None,
    };
    let body = elaborator.block(|this| {
        this.value(&program.body);
        End::Return(Atom::unit())
    });
    let main = Lambda::new(
        Vec::new(),
        Vec::new(),
        ir::Type::unit(),
        Effect::Effectful,
        body,
    );
    result.functions.insert(result.main, main.into());
    result.datas = elaborator.types.datas;
    result
}

struct Elaborator<'a> {
    program: &'a Program,
    sources: &'a Sources,
    file: ir::Symbol,
    types: Translator<'a>,
    /// The block being written.
    builder: Builder,
    /// The present value of each name, or its cell.
    values: ScopedMap<BindingId, Atom>,
    /// Where `break` goes.
    loop_exit: Option<Target>,
}

impl Elaborator<'_> {
    /// Writes a block of its own. What it binds and assigns is forgotten afterwards.
    fn block(&mut self, write: impl FnOnce(&mut Self) -> End) -> Block {
        let (outer, mark) = (std::mem::take(&mut self.builder), self.values.mark());
        let end = write(self);
        self.values.restore(mark);
        std::mem::replace(&mut self.builder, outer).finish(end)
    }

    fn origin(&self, name: &str, span: Span) -> Origin {
        Origin::new(name, self.file, self.sources.position(span).line)
    }

    fn origin_of(&self, id: BindingId) -> Origin {
        let name = self.program.bindings[id].name;
        self.origin(&name.symbol, name.span)
    }

    /// The message of a failure at run time.
    fn located(&self, span: Span, message: &str) -> String {
        format!("{}: {message}", self.sources.location(span))
    }

    fn is_in_cell(&self, id: BindingId) -> bool {
        let binding = &self.program.bindings[id];
        binding.is_assigned && binding.is_captured
    }

    fn current(&self, id: BindingId) -> Atom {
        *self
            .values
            .get(&id)
            .expect("the checker has resolved every name")
    }

    fn declare(&mut self, id: BindingId, mut value: Atom) {
        if self.is_in_cell(id) {
            value = self.builder.construct(
                self.origin_of(id),
                self.types.cell(value.ty()),
                0,
                vec![value],
            );
        }
        self.values.insert(id, value);
    }
}
