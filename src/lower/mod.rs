//! Lowering: the IR after a strategy in, G-code out. It knows layouts and descriptors, but no
//! strategy.
//!
//! ```text
//! fun @sum(p: (Int, Int)) -> Int {        function "sum"
//!   let (x, y) = p                        L0 (int, int):
//!   return #add(x, y)               =>      Push 0; Push 1; Add
//! }                                         Push 2; Return
//! ```
//!
//! Each variable stands for the [`Words`] of its value. If its layout is static there is one for
//! each word, pointers first; for the others see [`dynamic`]. A value that is known at compile time
//! takes no slot, is never captured, and if it is an object it is static.

mod arrays;
mod calls;
mod captures;
mod closures;
mod code;
mod control;
mod counting;
mod currying;
mod descriptors;
mod dynamic;
mod failures;
mod fields;
mod folding;
mod integers;
mod laziness;
mod lifetimes;
mod lines;
mod loops;
mod method_calls;
mod objects;
mod primitives;
mod selectors;
mod statics;
mod stubs;
#[cfg(test)]
mod tests;

use crate::ir::layout::{Form, Layouts};
use crate::ir::{self, Atom, Global, OrderedSet, Origin, ScopedMap, Type, TypeKind, Var};
use code::{Code, Operand, Words, bits, int};
use control::Sink;
use lazyc_gcode::{self as gcode, FunctionId, Kind, Site, StaticId, StaticWord};
use lazyc_runtime::abi::REMEMBERED;
use lazyc_runtime::layout::{Header, ObjectKind, Shape, immediate};
use lifetimes::Lifetimes;
use loops::Assumptions;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

pub use method_calls::mark_method_calls;

/// If `counting`, the code counts what each [`gcode::Counter`] names, by source line. If
/// `with_lines`, the result has [`gcode::Lines`], and the lines that are charged are the user's.
pub fn lower(program: &ir::Program, counting: bool, with_lines: bool) -> gcode::Program {
    let output = gcode::Program {
        functions: Vec::new(),
        statics: Vec::new(),
        code_table: vec![None],
        main: FunctionId(0),
        catches: false,
        counting,
        sites: Vec::new(),
        lines: None,
    };
    let mut lowering = Lowering {
        program,
        layouts: Layouts::new(&program.datas),
        output,
        shared: Shared::default(),
        code: Code::default(),
        lifetimes: Lifetimes::default(),
        assumptions: Assumptions::default(),
        values: ScopedMap::default(),
        homes: ScopedMap::default(),
        descriptors: ScopedMap::default(),
        joins: FxHashMap::default(),
        uses: ir::Uses::default(),
        jumps: FxHashMap::default(),
        captures: FxHashMap::default(),
        closure_codes: FxHashMap::default(),
        is_generic: false,
        definition: program.main.origin,
        origin: program.main.origin,
        marks: with_lines.then(FxHashMap::default),
    };
    lowering.prepare_counting();
    // Any definition may mention any other, so all have their numbers before the first is written.
    for (global, function) in &program.functions {
        lowering.declare(*global, function);
    }
    for (global, function) in &program.functions {
        lowering.define(*global, function);
    }
    gcode::Program {
        lines: lowering.lines(),
        main: lowering.shared.functions[&program.main],
        sites: lowering.shared.sites.into_iter().collect(),
        ..lowering.output
    }
}

struct Lowering<'a> {
    program: &'a ir::Program,
    layouts: Layouts,
    output: gcode::Program,
    shared: Shared,
    /// The supercombinator being written.
    code: Code,
    /// Of that supercombinator's dynamic values.
    lifetimes: Lifetimes,
    assumptions: Assumptions,
    values: ScopedMap<Var, Words>,
    /// Where the words of each dynamic variable may lie.
    homes: ScopedMap<Var, dynamic::Home>,
    /// The variable that holds each type's descriptor.
    descriptors: ScopedMap<Type, Var>,
    joins: FxHashMap<ir::Label, control::Target>,
    /// Of the variables of the present top-level definition.
    uses: ir::Uses,
    /// The number of jumps to each of its join points.
    jumps: FxHashMap<ir::Label, u32>,
    /// Of its closures.
    captures: FxHashMap<Var, captures::Captures>,
    /// The code of each of those that has been written, by its variable and what it captures. A
    /// loop that is written twice meets its closures twice.
    closure_codes: FxHashMap<(Var, Vec<Var>), u32>,
    /// Whether the code being written is inside a function that has a type parameter.
    is_generic: bool,
    definition: Origin,
    /// The line to which costs are charged.
    origin: Origin,
    /// Of each supercombinator that has been written, if lines are wanted.
    marks: Option<FxHashMap<FunctionId, lines::Marks>>,
}

/// What is made once for the whole program.
#[derive(Default)]
struct Shared {
    functions: FxHashMap<Global, FunctionId>,
    /// The thunk of each top-level constant.
    constants: FxHashMap<Global, StaticId>,
    /// Read-only objects, by their contents.
    objects: FxHashMap<Vec<StaticWord>, StaticId>,
    areas: FxHashMap<calls::Area, StaticId>,
    stubs: FxHashMap<stubs::Stub, FunctionId>,
    /// The first entry in the code table of a stub that is an object's own code.
    stub_codes: FxHashMap<stubs::Stub, u32>,
    /// The same for each lambda and thunk, by what it does, and its supercombinator.
    closure_codes: FxHashMap<folding::ClosureCode, (u32, FunctionId)>,
    /// How many supercombinators have asked for each name.
    names: FxHashMap<String, u32>,
    regions: OrderedSet<fields::Storage>,
    sites: OrderedSet<Site>,
    /// The static object by which a counting build hands over the line that pays.
    payer: Option<Operand>,
}

impl Lowering<'_> {
    fn declare(&mut self, global: Global, function: &ir::Function) {
        let name = global.origin.name();
        let id = self.reserve(name, name);
        self.shared.functions.insert(global, id);
        if function.is_constant {
            self.declare_thunk(global, id, 0);
        }
    }

    /// The static thunk captures nothing, but needs a word for its value. Until it has one, that
    /// word holds `mark`.
    fn declare_thunk(&mut self, global: Global, code: FunctionId, mark: u64) {
        let header = Header::new(ObjectKind::Thunk, Shape::new(0, 1), self.enrol(&[code]));
        let thunk = self.writable(vec![StaticWord::Raw(header.0), StaticWord::Raw(mark)]);
        self.shared.constants.insert(global, thunk);
    }

    fn define(&mut self, global: Global, function: &ir::Function) {
        let id = self.shared.functions[&global];
        let lambda = &function.lambda;
        self.definition = global.origin;
        self.origin = global.origin;
        self.uses = lambda.body.uses();
        self.jumps = currying::count_jumps(&lambda.body);
        self.captures = captures::captures(&self.layouts, &lambda.body);
        self.closure_codes.clear();
        self.is_generic = !lambda.type_params.is_empty();
        self.set_place(id, &lambda.body);
        if function.is_constant {
            return self.write_thunk(id, &[], &lambda.body);
        }
        if function.is_remembered {
            return self.define_remembered(global, lambda);
        }
        self.write_function(id, lambda, &lambda.body);
    }

    /// The body becomes a static thunk, which the function forces. No other code names the thunk,
    /// so the collector may take its value away at any time.
    fn define_remembered(&mut self, global: Global, lambda: &ir::Lambda) {
        let name = global.origin.name();
        let code = self.reserve(name, name);
        self.set_place(code, &lambda.body);
        self.declare_thunk(global, code, REMEMBERED);
        self.write_thunk(code, &[], &lambda.body);

        let thunk = Atom::Constant(global, lambda.result.lazy());
        let value = Var::new(global.origin, lambda.result);
        let forcing = ir::Block::giving(value, ir::Op::Force(thunk));
        self.uses = forcing.uses();
        self.write_function(self.shared.functions[&global], lambda, &forcing);
    }

    fn write_function(&mut self, id: FunctionId, lambda: &ir::Lambda, body: &ir::Block) {
        let mut kinds = Vec::new();
        for param in &lambda.params {
            kinds.extend(self.slots(param.ty));
        }
        let results = self.result_count(lambda.result);
        self.write(id, &kinds, Some(results), |this, words| {
            this.find_lifetimes(body);
            this.count_call();
            this.bind_parameters(&lambda.params, &words);
            this.block(body, Sink::Caller);
        });
    }

    /// A supercombinator that is yet to be written, under a name that no other has.
    fn reserve(&mut self, name: &str, definition: &str) -> FunctionId {
        let earlier = self.shared.names.entry(name.to_owned()).or_default();
        let name = if *earlier == 0 {
            name.to_owned()
        } else {
            format!("{name}#{earlier}")
        };
        *earlier += 1;
        self.output.functions.push(gcode::Function {
            name,
            definition: definition.to_owned(),
            place: None,
            results: None,
            scratch: 0,
            blocks: Vec::new(),
        });
        FunctionId(self.output.functions.len() as u32 - 1)
    }

    /// Gives a supercombinator the place that is being lowered. The library's code has none, but
    /// takes that of any code of the user's that has been inlined in its body.
    fn set_place(&mut self, id: FunctionId, body: &ir::Block) {
        fn first_place(block: &ir::Block) -> Option<String> {
            let here = block.bindings().find_map(|(var, _)| var.origin.place());
            here.or_else(|| block.end.blocks().into_iter().find_map(first_place))
        }
        self.output.functions[id.index()].place = self.origin.place().or_else(|| first_place(body));
    }

    /// Writes a supercombinator, and then goes on with the one that was being written.
    fn write(
        &mut self,
        id: FunctionId,
        params: &[Kind],
        results: Option<u8>,
        body: impl FnOnce(&mut Self, Words),
    ) {
        let outer_code = std::mem::take(&mut self.code);
        let outer_lifetimes = std::mem::take(&mut self.lifetimes);
        let outer_assumptions = std::mem::take(&mut self.assumptions);
        let outer_origin = self.origin;

        let start = self.first_mark(id);
        self.code.mark = start;
        let entry = self.code.label(params);
        let words = self.code.enter(entry);
        self.receive_payer();
        self.scoped(|this| body(this, words));

        let mut code = std::mem::replace(&mut self.code, outer_code);
        if let (Some(marks), Some(start)) = (&mut self.marks, start) {
            let blocks = std::mem::take(&mut code.marks);
            marks.insert(id, lines::Marks { start, blocks });
        }
        self.lifetimes = outer_lifetimes;
        self.assumptions = outer_assumptions;
        self.origin = outer_origin;
        let function = &mut self.output.functions[id.index()];
        function.results = results;
        function.scratch = code.scratch;
        function.blocks = code.finish();
    }

    /// Comes before any variable of a supercombinator with this body is bound.
    fn find_lifetimes(&mut self, body: &ir::Block) {
        if self.is_generic {
            self.lifetimes = Lifetimes::of(body, &self.layouts, &self.captures);
        }
    }

    /// Forgets afterwards what `inside` has bound.
    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let values = self.values.mark();
        let homes = self.homes.mark();
        let descriptors = self.descriptors.mark();
        inside(self);
        self.values.restore(values);
        self.homes.restore(homes);
        self.descriptors.restore(descriptors);
    }

    /// Lets a variable stand for these words. One that may be dynamic goes by [`Self::settle`].
    fn bind(&mut self, var: Var, words: Words) {
        if let TypeKind::Descriptor(described) = var.ty.kind() {
            self.descriptors.insert(*described, var);
        }
        self.values.insert(var, words);
    }

    /// Puts consecutive entries in the code table, and gives the index of the first.
    fn enrol(&mut self, entries: &[FunctionId]) -> u32 {
        let first = self.output.code_table.len() as u32;
        for entry in entries {
            self.output.code_table.push(Some(*entry));
        }
        first
    }

    /// The slots of a value. A dynamic one takes a single slot while it is borrowed.
    fn slots(&self, ty: Type) -> Vec<Kind> {
        match self.layouts.of(ty) {
            Some(layout) => layout.slots.clone(),
            None => dynamic::BORROWED.to_vec(),
        }
    }

    fn atom(&mut self, atom: Atom) -> Words {
        match atom {
            Atom::Var(var) => {
                let words = self.values.get(&var);
                words.expect("a variable is bound before its use").clone()
            }
            Atom::Int(value) => smallvec![int(value)],
            Atom::Float(value) => smallvec![Operand::Constant(Kind::Float, value)],
            Atom::Char(value) => smallvec![bits(value.into())],
            Atom::Integer(integer) => smallvec![self.integer(&integer)],
            Atom::String(bytes) => smallvec![self.string(&bytes)],
            Atom::Constant(global, _) => {
                smallvec![Operand::Address(self.shared.constants[&global], 0)]
            }
            Atom::Nullary(ty, index) => self.nullary(ty, index),
        }
    }

    /// A constructor without fields.
    fn nullary(&self, ty: Type, index: u32) -> Words {
        match self.layouts.form(ty) {
            Some(Form::Enumeration) => smallvec![bits(index.into())],
            Some(Form::Objects) => {
                let case = self.layouts.family(ty).case(index);
                smallvec![Operand::Constant(Kind::Pointer, immediate(case))]
            }
            // The only value of its type needs no words.
            Some(Form::Product) | None => Words::new(),
        }
    }

    /// An atom that is one word.
    fn word(&mut self, atom: Atom) -> Operand {
        self.atom(atom)[0]
    }
}
