//! Translates one G-code function. Its stack has been run at compile time, so each instruction
//! names SSA values.
//!
//! A raw value is one LLVM value for good. A pointer is a word too, but becomes another LLVM value
//! after each point at which objects may move: see [`roots`].

mod allocation;
mod arithmetic;
mod calculations;
mod calls;
mod control;
mod evaluation;
mod failures;
mod frame;
mod loops;
mod memory;
mod roots;
mod wide;

use crate::code::{Built, Code, pointer_type};
use crate::convention::{Convention, POINTERS};
use crate::debug::Locations;
use crate::helpers::Helper;
use crate::symbols::Symbols;
use control::Head;
use inkwell::IntPredicate;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{BasicValue, BasicValueEnum, FunctionValue, IntValue, PointerValue};
use lazyc_gcode::ssa::{Body, Step, Value};
use lazyc_gcode::{Function, FunctionId, Instruction, Kind, Label, Liveness, ValueSet};
use loops::Loops;
use roots::{Edge, State};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// For the fastest code.
    InLine,
    /// For the least work for LLVM, by calling [`Helper`]s.
    Quick,
}

struct Translator<'a, 'c> {
    symbols: &'a Symbols<'a, 'c>,
    /// None for a helper.
    id: Option<FunctionId>,
    /// Whether the function is the code of a thunk.
    is_thunk: bool,
    body: &'a Body<'a>,
    liveness: &'a Liveness,
    loops: Loops,
    convention: Convention,
    style: Style,
    code: Code<'c>,
    state: State<'c>,
    /// Every value that cannot move. A comparison's stays one bit wide until it is used as a word.
    fixed: Vec<Option<BasicValueEnum<'c>>>,
    /// The integers in those evaluated words that were untagged as they were evaluated.
    untagged: FxHashMap<Value, IntValue<'c>>,
    /// For each value, how late in the function it is last read.
    last_use: Vec<usize>,
    /// For each block still to come, the paths that have reached it.
    arrivals: Vec<Vec<Edge<'c>>>,
    heads: FxHashMap<Label, Head<'c>>,
    /// The instruction being translated.
    label: Label,
    position: usize,
    /// The bytes that a limit check has already made room for.
    room: usize,
    /// The slots, its mark included, that the frame had at its latest call.
    saved_slots: usize,
    /// The bytes of the frame whose addresses rank its scratch objects.
    ranks: Option<PointerValue<'c>>,
    /// None for a helper, and without debug information.
    locations: Option<Locations<'a, 'c>>,
}

/// Writes the body of `target`.
pub fn translate<'c>(
    symbols: &Symbols<'_, 'c>,
    function: &Function,
    id: Option<FunctionId>,
    convention: Convention,
    target: FunctionValue<'c>,
    style: Style,
) -> Result<(), String> {
    let (body, order) = (
        Body::new(symbols.program, function)?,
        function.reverse_postorder(),
    );
    let calls_out = |label: Label| {
        function.blocks[label.index()]
            .code
            .iter()
            .any(|i| symbols.conventions.calls_out(i))
    };
    let code = Code::new(symbols.context, target);
    let mut locations = None;
    if let (Some(debug), Some(id)) = (symbols.debug, id) {
        let locations = locations.insert(debug.function(id, &function.name, target));
        code.builder.set_current_debug_location(locations.start());
    }
    let [heap, roots] = POINTERS.map(|index| match code.function.get_nth_param(index as u32) {
        Some(param) if convention.collects => param.into_pointer_value(),
        _ => pointer_type(symbols.context).const_null(),
    });
    let mut translator = Translator {
        symbols,
        id,
        is_thunk: function.is_thunk(),
        body: &body,
        liveness: &Liveness::new(&body, |value| convention.collects && body.is_root(value)),
        loops: Loops::find(function, &order, calls_out),
        convention,
        style,
        state: State {
            heap,
            roots,
            registers: Default::default(),
            frame: Default::default(),
        },
        ranks: wide::reserve_ranks(&code, function),
        code,
        fixed: vec![None; body.value_count()],
        last_use: last_uses(&body, &order),
        arrivals: function.blocks.iter().map(|_| Vec::new()).collect(),
        untagged: FxHashMap::default(),
        heads: FxHashMap::default(),
        label: Label(0),
        position: 0,
        room: 0,
        saved_slots: 0,
        locations,
    };
    let parameters = translator.parameters();
    translator.arrivals[0] = vec![translator.edge(parameters)];
    for label in order {
        translator.block(label);
    }
    Ok(())
}

fn last_uses(body: &Body, order: &[Label]) -> Vec<usize> {
    let mut last_use = vec![0; body.value_count()];
    let blocks = order.iter().map(|label| &body.blocks[label.index()]);
    for (time, step) in blocks
        .flat_map(|block| block.steps.iter().chain([&block.exit]))
        .enumerate()
    {
        for operand in &step.operands {
            last_use[operand.index()] = time;
        }
    }
    last_use
}

impl<'a, 'c> Translator<'a, 'c> {
    fn block(&mut self, label: Label) {
        let (source, block) = (
            &self.body.function.blocks[label.index()],
            &self.body.blocks[label.index()],
        );
        self.label = label;
        self.mark_source(0);
        self.enter_block();
        for (position, (instruction, step)) in source.code.iter().zip(&block.steps).enumerate() {
            self.position = position;
            self.mark_source(position);
            self.instruction(instruction, step);
        }
        self.position = source.code.len();
        self.mark_source(self.position);
        self.exit(&source.exit, &block.exit.operands);
    }

    /// What is written from here on has the source of this instruction of the block.
    fn mark_source(&mut self, position: usize) {
        if let Some(locations) = &mut self.locations {
            let location = locations.at(self.label, position);
            self.code.builder.set_current_debug_location(location);
        }
    }

    fn instruction(
        &mut self,
        instruction: &Instruction,
        Step {
            operands, results, ..
        }: &Step,
    ) {
        if let Some(helper) = self.helper_for(instruction) {
            return self.call_helper(helper, operands, results);
        }
        let result: BasicValueEnum = match *instruction {
            Instruction::Push(_) | Instruction::Slide { .. } => return,
            Instruction::PushConstant(_, bits) => self.code.int(bits).into(),
            Instruction::PushGlobal(id, tag) => self.symbols.address(id, tag).into(),
            Instruction::Cast(_) => self.value(operands[0]),
            Instruction::Operate(operator) => return self.operate(operator, operands, results),
            Instruction::Calculate(calculation) => {
                return self.calculate(calculation, operands, results[0]);
            }
            Instruction::Select => {
                let (condition, a, b) = (
                    self.condition(operands[0]),
                    self.value(operands[1]),
                    self.value(operands[2]),
                );
                self.code.builder.build_select(condition, a, b, "").built()
            }
            Instruction::Pack { header, tag, .. } => self.pack(header, tag, operands).into(),
            Instruction::MkApp { header, .. } => self.pack(header, 0, operands).into(),
            Instruction::Alloc { tag } => {
                self.allocate_unfilled(operands[0], operands[1], tag).into()
            }
            Instruction::IsFull => self.is_full(operands[0]).into(),
            Instruction::AllocArray => self.allocate_array(operands[0], operands[1]),
            Instruction::Scratch(index) => self.scratch(index, operands[0], operands[1]).into(),
            Instruction::Tag(site) => self.tag(operands[0], site),
            Instruction::Untag => self.untag(operands[0]).into(),
            Instruction::Split { tag, .. } => return self.split(operands[0], tag, results),
            Instruction::Load(kind, place) => self.load(kind, place, operands),
            Instruction::Store(place) => return self.store(place, operands, false),
            Instruction::StoreShared(place) => return self.store(place, operands, true),
            Instruction::Copy { shared } => return self.copy(operands, shared),
            Instruction::Eval => return self.evaluate(operands[0], results[0]),
            Instruction::BlackHole => return self.black_hole(operands[0]),
            Instruction::Update => return self.update(operands[0], operands[1]),
            Instruction::Call(callee, _) => return self.call(callee, operands, results),
            Instruction::Catch => return self.catch(operands[0], results),
            Instruction::Service(service) => return self.service(service, operands, results),
            Instruction::Count(site) => return self.count(site),
            Instruction::CountBy(site) => {
                let (distance, amount) = (self.word(operands[0]), self.word(operands[1]));
                return self.count_by(site, distance, amount);
            }
        };
        self.define(results[0], result);
    }

    fn helper_for(&self, instruction: &Instruction) -> Option<&'static Helper> {
        Helper::of(instruction).filter(|_| self.style == Style::Quick)
    }

    fn can_move(&self, value: Value) -> bool {
        self.convention.collects && self.body.is_root(value)
    }

    /// Gives a value these bits, whatever their LLVM type.
    fn define(&mut self, value: Value, bits: impl BasicValue<'c>) {
        let (bits, kind) = (bits.as_basic_value_enum(), self.body.kind(value));
        if self.can_move(value) {
            self.state.registers.insert(value, self.code.as_word(bits));
        } else if kind != Kind::Float && bits.is_int_value() {
            self.fixed[value.index()] = Some(bits);
        } else {
            self.fixed[value.index()] = Some(
                self.code
                    .builder
                    .build_bit_cast(bits, self.type_of(kind), "")
                    .built(),
            );
        }
    }

    fn type_of(&self, kind: Kind) -> BasicTypeEnum<'c> {
        if kind == Kind::Float {
            self.code.context.f64_type().into()
        } else {
            self.code.word.into()
        }
    }

    /// A word or a float.
    fn value(&mut self, value: Value) -> BasicValueEnum<'c> {
        match self.fixed[value.index()] {
            Some(float @ BasicValueEnum::FloatValue(_)) => float,
            Some(int) => self.code.as_word(int).into(),
            None => self.root(value).into(),
        }
    }

    fn values(&mut self, values: &[Value]) -> Vec<BasicValueEnum<'c>> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    fn word(&mut self, value: Value) -> IntValue<'c> {
        let value = self.value(value);
        self.code.as_word(value)
    }

    /// Whether a value is not zero.
    fn condition(&mut self, value: Value) -> IntValue<'c> {
        match self.fixed[value.index()] {
            Some(BasicValueEnum::IntValue(bit)) if bit.get_type().get_bit_width() == 1 => bit,
            _ => {
                let word = self.word(value);
                self.code.compare(IntPredicate::NE, word, self.code.int(0))
            }
        }
    }

    /// The pointers that this instruction or later ones read.
    fn live_before(&self) -> &'a ValueSet {
        self.liveness.before(self.label, self.position)
    }

    /// The pointers from before this instruction that later ones read.
    fn live_across(&self) -> ValueSet {
        self.liveness.across(self.body, self.label, self.position)
    }
}
