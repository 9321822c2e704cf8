//! Lowering: the IR after a strategy in, G-code out. It knows layouts and descriptors, but no strategy.
//!
//! A value whose layout is static takes one slot for each word, pointers first. For the others see [`dynamic`].
//! A value that is known at compile time takes no slot, is never captured, and if it is an object it is static.

mod arrays;
mod calls;
mod captures;
mod closures;
mod code;
mod control;
mod dynamic;
mod laziness;
mod objects;
mod primitives;
mod stubs;

use crate::ir::layout::{Form, Layouts};
use crate::ir::{self, Atom, Global, OrderedSet, Origin, ScopedMap, Type, Var};
use code::{Code, Operand, Words, bits, int};
use lazyc_gcode::{
    self as gcode, Counter, Exit, FunctionId, Instruction, Kind, Site, SiteId, Static, StaticId,
    StaticWord,
};
use lazyc_runtime::layout::{EVALUATED, Header, ObjectKind, Shape, WORD, immediate};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

/// If `counting`, the code counts its boxes, thunks, coercions and descriptors by source line.
pub fn lower(program: &ir::Program, counting: bool) -> gcode::Program {
    let output = gcode::Program {
        functions: Vec::new(),
        statics: Vec::new(),
        code_table: vec![None],
        main: FunctionId(0),
        counting,
        sites: Vec::new(),
    };
    let mut lowering = Lowering {
        program,
        layouts: Layouts::new(&program.datas),
        output,
        shared: Shared::default(),
        code: Code::default(),
        values: ScopedMap::default(),
        descriptors: ScopedMap::default(),
        joins: FxHashMap::default(),
        uses: ir::Uses::default(),
        captures: FxHashMap::default(),
        is_generic: false,
        definition: program.main.origin,
        origin: program.main.origin,
    };
    program
        .functions
        .iter()
        .for_each(|(global, function)| lowering.declare(*global, function));
    program
        .functions
        .iter()
        .for_each(|(global, function)| lowering.define(*global, function));
    let main = lowering.shared.functions[&program.main];
    gcode::Program {
        main,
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
    values: ScopedMap<Var, Words>,
    /// The variable that holds each type's descriptor.
    descriptors: ScopedMap<Type, Var>,
    joins: FxHashMap<ir::Label, control::Target>,
    /// Of the variables of the present top-level definition.
    uses: ir::Uses,
    /// Of its closures.
    captures: FxHashMap<Var, captures::Captures>,
    /// Whether the code being written is inside a function that has a type parameter.
    is_generic: bool,
    definition: Origin,
    /// The line to which costs are charged.
    origin: Origin,
}

/// What is made once for the whole program.
#[derive(Default)]
struct Shared {
    functions: FxHashMap<Global, FunctionId>,
    constants: FxHashMap<Global, StaticId>,
    objects: FxHashMap<Vec<StaticWord>, StaticId>,
    areas: Vec<StaticId>,
    stubs: FxHashMap<stubs::Stub, FunctionId>,
    /// The first entry in the code table of a stub that is an object's own code.
    stub_codes: FxHashMap<stubs::Stub, u32>,
    names: FxHashMap<String, u32>,
    regions: OrderedSet<objects::Storage>,
    sites: OrderedSet<Site>,
}

impl Lowering<'_> {
    fn declare(&mut self, global: Global, function: &ir::Function) {
        let name = global.origin.name();
        let id = self.reserve(name, name);
        self.shared.functions.insert(global, id);
        if function.is_constant {
            let header = Header::new(ObjectKind::Thunk, Shape::new(0, 1), self.enrol(&[id]));
            let thunk = self.writable(vec![StaticWord::Raw(header.0), StaticWord::Raw(0)]);
            self.shared.constants.insert(global, thunk);
        }
    }

    fn define(&mut self, global: Global, function: &ir::Function) {
        let (id, lambda) = (self.shared.functions[&global], &function.lambda);
        (self.definition, self.origin, self.uses) =
            (global.origin, global.origin, lambda.body.uses());
        self.captures = captures::captures(&self.layouts, &lambda.body);
        self.is_generic = !lambda.type_params.is_empty();
        if function.is_constant {
            self.write_thunk(id, &[], &lambda.body);
        } else {
            let kinds: Vec<Kind> = lambda
                .params
                .iter()
                .flat_map(|param| self.slots_passed(param.ty))
                .collect();
            self.write(
                id,
                &kinds,
                Some(self.result_count(lambda.result)),
                |this, words| {
                    this.count_call();
                    this.bind_parameters(&lambda.params, &words);
                    this.block(&lambda.body, control::Sink::Caller);
                },
            );
        }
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
        let definition = definition.to_owned();
        self.output.functions.push(gcode::Function {
            name,
            definition,
            results: None,
            scratch: 0,
            blocks: Vec::new(),
        });
        FunctionId(self.output.functions.len() as u32 - 1)
    }

    /// Writes a supercombinator, and then goes on with the one that was being written.
    fn write(
        &mut self,
        id: FunctionId,
        params: &[Kind],
        results: Option<u8>,
        body: impl FnOnce(&mut Self, Words),
    ) {
        let (outer, origin) = (std::mem::take(&mut self.code), self.origin);
        let entry = self.code.label(params);
        let words = self.code.enter(entry);
        self.scoped(|this| body(this, words));
        let code = std::mem::replace(&mut self.code, outer);
        let function = &mut self.output.functions[id.index()];
        (function.results, function.scratch, function.blocks) =
            (results, code.scratch, code.finish());
        self.origin = origin;
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let marks = (self.values.mark(), self.descriptors.mark());
        inside(self);
        self.values.restore(marks.0);
        self.descriptors.restore(marks.1);
    }

    fn bind(&mut self, var: Var, words: Words) {
        if let ir::TypeKind::Descriptor(described) = var.ty.kind() {
            self.descriptors.insert(*described, var);
        }
        self.values.insert(var, words);
    }

    /// Puts consecutive entries in the code table, and gives the index of the first.
    fn enrol(&mut self, entries: &[FunctionId]) -> u32 {
        self.output
            .code_table
            .extend(entries.iter().copied().map(Some));
        (self.output.code_table.len() - entries.len()) as u32
    }

    fn writable(&mut self, words: Vec<StaticWord>) -> StaticId {
        self.output.statics.push(Static {
            words,
            writable: true,
        });
        StaticId(self.output.statics.len() as u32 - 1)
    }

    fn read_only(&mut self, words: Vec<StaticWord>) -> StaticId {
        *self
            .shared
            .objects
            .entry(words)
            .or_insert_with_key(|words| {
                self.output.statics.push(Static {
                    words: words.clone(),
                    writable: false,
                });
                StaticId(self.output.statics.len() as u32 - 1)
            })
    }

    fn site(&mut self, counter: Counter) -> Option<SiteId> {
        let site = || Site {
            counter,
            file: self.origin.file().to_string(),
            line: self.origin.line(),
        };
        self.output
            .counting
            .then(site)
            .map(|site| SiteId(self.shared.sites.insert_full(site).0 as u32))
    }

    fn count(&mut self, counter: Counter) {
        if let Some(site) = self.site(counter) {
            self.code.run(&[], Instruction::Count(site), &[]);
        }
    }

    fn count_call(&mut self) {
        if self.is_generic {
            self.count(Counter::GenericCalls);
        }
    }

    /// Counts the move of a value with this descriptor.
    fn count_move(&mut self, descriptor: Operand) {
        if let Some(site) = self.site(Counter::WordsMoved) {
            let words = self.word_count(descriptor);
            self.code.run(&[words], Instruction::CountBy(site), &[]);
        }
    }

    /// The words that `then` gives if the condition is not zero, or else those of the same kinds that `otherwise` does.
    fn choose(
        &mut self,
        condition: Operand,
        kinds: &[Kind],
        then: impl FnOnce(&mut Self) -> Words,
        otherwise: impl FnOnce(&mut Self) -> Words,
    ) -> Words {
        if let Some(known) = condition.constant() {
            return if known != 0 {
                then(self)
            } else {
                otherwise(self)
            };
        }
        let (yes, no, after) = (
            self.code.label(&[]),
            self.code.label(&[]),
            self.code.label(kinds),
        );
        self.code.exit(
            &[condition],
            Exit::Branch {
                then: yes,
                otherwise: no,
                rare: true,
            },
        );
        self.code.enter(no);
        let words = otherwise(self);
        self.code.exit(&words, Exit::Goto(after));
        self.code.enter(yes);
        let words = then(self);
        self.code.exit(&words, Exit::Goto(after));
        self.code.enter(after)
    }

    fn atom(&mut self, atom: Atom) -> Words {
        smallvec![match atom {
            Atom::Var(var) =>
                return self
                    .values
                    .get(&var)
                    .expect("a variable is bound before it is used")
                    .clone(),
            Atom::Int(value) => int(value),
            Atom::Float(value) => Operand::Constant(Kind::Float, value),
            Atom::Char(value) => bits(value.into()),
            Atom::String(bytes) => self.string(&bytes),
            Atom::Constant(global, _) => Operand::Address(self.shared.constants[&global], 0),
            Atom::Nullary(ty, index) => match self.layouts.form(ty) {
                Some(Form::Enumeration) => bits(index.into()),
                Some(Form::Objects) => Operand::Constant(
                    Kind::Pointer,
                    immediate(self.layouts.family(ty).case(index))
                ),
                _ => return Words::new(),
            },
        }]
    }

    /// An atom that is one word.
    fn word(&mut self, atom: Atom) -> Operand {
        self.atom(atom)[0]
    }

    fn string(&mut self, bytes: &[u8]) -> Operand {
        let header = Header::new(ObjectKind::Array, Shape::default(), 1);
        let text = bytes.chunks(WORD).map(|chunk| {
            chunk
                .iter()
                .rfold(0, |word, byte| word << 8 | u64::from(*byte))
        });
        let words = [header.0, bytes.len() as u64]
            .into_iter()
            .chain(text)
            .map(StaticWord::Raw)
            .collect();
        Operand::Address(self.read_only(words), EVALUATED)
    }
}
