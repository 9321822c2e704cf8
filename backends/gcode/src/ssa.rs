//! Runs a function's stack at compile time, as a WebAssembly compiler does, so that each
//! instruction names the SSA values that it reads and defines. `Push` and `Slide` only rearrange
//! names, and do nothing at run time.
//!
//! The simulation checks every depth and kind on the way, which makes it most of the verifier too.

pub use crate::stack::Stack;
use crate::stack::Stacks;
use crate::{Callee, Exit, Function, Instruction, Kind, Label, Place, Program, Scrutinee};
use lazyc_runtime::layout::{Header, ObjectKind};
use lazyc_runtime::service;
use smallvec::{SmallVec, smallvec};

/// A block parameter, or a result of an instruction. Those of a function are numbered from zero,
/// its parameters first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

pub type Values = SmallVec<[Value; 4]>;

/// What one instruction or exit reads and defines, each deepest first.
#[derive(Clone, Debug)]
pub struct Step {
    pub operands: Values,
    pub results: Values,
    /// The stack just before, for [`Body::slots`].
    pub stack: Stack,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub params: Values,
    /// One for each instruction of the G-code block.
    pub steps: Vec<Step>,
    /// The operands of a `Goto` are the arguments for its target's parameters.
    pub exit: Step,
}

/// The values of a function, block for block.
#[derive(Debug)]
pub struct Body<'a> {
    pub function: &'a Function,
    pub blocks: Vec<Block>,
    /// The thunk that the function evaluates, if a failure that is caught may have to abandon it.
    /// It is then live throughout.
    pub own_thunk: Option<Value>,
    /// The kind of each value, and the instruction that defines it unless it is a parameter.
    values: Vec<(Kind, Option<&'a Instruction>)>,
    stacks: Stacks,
}

impl<'a> Body<'a> {
    /// Fails, saying where, if the function misuses its stack.
    pub fn new(program: &'a Program, function: &'a Function) -> Result<Self, String> {
        let body = Self {
            function,
            blocks: Vec::new(),
            own_thunk: (program.catches && function.is_thunk()).then_some(Value(0)),
            values: Vec::new(),
            stacks: Stacks::new(),
        };
        let mut inherited = vec![None; function.blocks.len()];
        match function.blocks.first() {
            Some(entry) if entry.base == 0 => inherited[0] = Some(Stack::EMPTY),
            _ => return Err("there is no entry block with an empty base".into()),
        }
        let mut simulation = Simulation {
            program,
            body,
            inherited,
            stack: Stack::EMPTY,
        };
        for (index, block) in function.blocks.iter().enumerate() {
            let block = simulation
                .block(index, block)
                .map_err(|error| format!("block L{index}: {error}"))?;
            simulation.body.blocks.push(block);
        }
        Ok(simulation.body)
    }

    pub fn value_count(&self) -> usize {
        self.values.len()
    }

    pub fn kind(&self, value: Value) -> Kind {
        self.values[value.index()].0
    }

    /// The instruction that defines a value. A block parameter has none.
    pub fn definition(&self, value: Value) -> Option<&'a Instruction> {
        self.values[value.index()].1
    }

    pub fn is_constant(&self, value: Value) -> bool {
        matches!(
            self.definition(value),
            Some(Instruction::PushConstant(..) | Instruction::PushGlobal(..))
        )
    }

    /// Whether the collector must see a value while it is live. Constants never move.
    pub fn is_root(&self, value: Value) -> bool {
        self.kind(value) == Kind::Pointer && !self.is_constant(value)
    }

    /// What a stack holds, bottom first.
    pub fn slots(&self, stack: Stack) -> Vec<Value> {
        let popped =
            std::iter::successors(self.stacks.pop(stack), |&(below, _)| self.stacks.pop(below));
        let mut values: Vec<_> = popped.map(|(_, value)| value).collect();
        values.reverse();
        values
    }
}

/// The kinds that an operand may have.
type Wanted = &'static [Kind];
const POINTER: Wanted = &[Kind::Pointer];
const INT: Wanted = &[Kind::Int];
const WORD: Wanted = &[Kind::Pointer, Kind::Int];
const RAW: Wanted = &[Kind::Int, Kind::Float];
const ANY: Wanted = &[Kind::Pointer, Kind::Int, Kind::Float];

type Operands = SmallVec<[Wanted; 6]>;
type Results = SmallVec<[Kind; 8]>;

fn exactly(kinds: impl IntoIterator<Item = Kind>) -> Operands {
    let only = |kind| match kind {
        Kind::Pointer => POINTER,
        Kind::Int => INT,
        Kind::Float => &[Kind::Float],
    };
    kinds.into_iter().map(only).collect()
}

fn service_kind(value: &service::Value) -> Kind {
    match value {
        service::Value::Int | service::Value::Char => Kind::Int,
        service::Value::Float => Kind::Float,
        service::Value::String | service::Value::Array | service::Value::Object => Kind::Pointer,
    }
}

/// The operands that find a place, and then those of `rest`.
fn place_operands(place: &Place, rest: Option<Wanted>) -> Operands {
    let mut operands: Operands = smallvec![WORD];
    if place.indexed {
        operands.push(INT);
    }
    operands.extend(rest);
    operands
}

/// The fields of a new object, which must be as its header tells the collector.
fn field_operands(header: Header, fields: u32) -> Result<Operands, String> {
    let shape = header.shape();
    let words = if header.is(ObjectKind::Selector) {
        1
    } else {
        shape.words()
    };
    if words != fields as usize {
        return Err(format!("the header describes {words} fields"));
    }
    Ok((0..words)
        .map(|field| {
            if field < shape.pointers.into() {
                POINTER
            } else {
                RAW
            }
        })
        .collect())
}

struct Simulation<'a> {
    program: &'a Program,
    body: Body<'a>,
    /// The slots under the parameters of each block that some exit has reached.
    inherited: Vec<Option<Stack>>,
    stack: Stack,
}

impl<'a> Simulation<'a> {
    fn block(&mut self, index: usize, block: &'a crate::Block) -> Result<Block, String> {
        self.stack = self.inherited[index].ok_or("no earlier block goes here")?;
        let params = self.define(&block.params, None);
        let mut steps = Vec::with_capacity(block.code.len());
        for (position, instruction) in block.code.iter().enumerate() {
            let step = self.instruction(instruction);
            steps.push(
                step.map_err(|error| format!("instruction {position} ({instruction}): {error}"))?,
            );
        }
        let exit = self
            .exit(&block.exit)
            .map_err(|error| format!("{}: {error}", block.exit))?;
        Ok(Block {
            params,
            steps,
            exit,
        })
    }

    fn instruction(&mut self, instruction: &'a Instruction) -> Result<Step, String> {
        let stack = self.stack;
        self.rearrange(instruction)
            .ok_or("the stack is too shallow")?;
        let (wanted, mut kinds) = self.signature(instruction)?;
        let operands = self.pop(&wanted)?;
        if *instruction == Instruction::Select {
            kinds.push(self.body.kind(operands[1]));
            if kinds[0] != self.body.kind(operands[2]) {
                return Err("the alternatives differ in kind".into());
            }
        }
        Ok(Step {
            operands,
            results: self.define(&kinds, Some(instruction)),
            stack,
        })
    }

    fn rearrange(&mut self, instruction: &Instruction) -> Option<()> {
        let stacks = &mut self.body.stacks;
        match *instruction {
            Instruction::Push(index) => {
                self.stack = stacks.push(self.stack, stacks.get(self.stack, index)?)
            }
            Instruction::Slide { keep, drop } => {
                let (old, depth) = (self.stack, stacks.depth(self.stack));
                self.stack = stacks.truncate(old, depth.checked_sub(keep)?.checked_sub(drop)?)?;
                for index in depth - keep..depth {
                    self.stack = stacks.push(self.stack, stacks.get(old, index)?);
                }
            }
            _ => {}
        }
        Some(())
    }

    /// What an instruction pops and pushes. The kind that `Select` pushes depends on its operands,
    /// and is left out.
    fn signature(&self, instruction: &Instruction) -> Result<(Operands, Results), String> {
        let (nothing, pointer) = (Results::new(), smallvec![Kind::Pointer]);
        Ok(match instruction {
            Instruction::Push(_) | Instruction::Slide { .. } | Instruction::Count(_) => {
                (smallvec![], nothing)
            }
            Instruction::CountBy(_) => (smallvec![INT, INT], nothing),
            Instruction::PushConstant(kind, _) => (smallvec![], smallvec![*kind]),
            Instruction::PushGlobal(..) => (smallvec![], pointer),
            Instruction::Cast(kind) => (smallvec![ANY], smallvec![*kind]),
            Instruction::Operate(operator) => (
                exactly(operator.signature().0.iter().copied()),
                operator.signature().1.into(),
            ),
            Instruction::Select => (smallvec![INT, ANY, ANY], nothing),
            Instruction::Pack { header, fields, .. } | Instruction::MkApp { header, fields } => {
                (field_operands(*header, *fields)?, pointer)
            }
            Instruction::Calculate(calculation) => (
                exactly(calculation.params().iter().map(|sort| sort.kind())),
                smallvec![calculation.result().kind()],
            ),
            Instruction::Tag(_) => (smallvec![INT], pointer),
            Instruction::IsFull => (smallvec![INT], smallvec![Kind::Int]),
            Instruction::Alloc { .. } | Instruction::AllocArray | Instruction::Scratch(_) => {
                (smallvec![INT, INT], pointer)
            }
            Instruction::Untag => (smallvec![POINTER], smallvec![Kind::Int]),
            Instruction::Split { fields, .. } => (smallvec![WORD], fields[..].into()),
            Instruction::Load(kind, place) => (place_operands(place, None), smallvec![*kind]),
            Instruction::Store(place) => (place_operands(place, Some(ANY)), nothing),
            Instruction::StoreShared(place) => (place_operands(place, Some(POINTER)), nothing),
            Instruction::Copy { .. } => (smallvec![WORD, INT, WORD, INT, INT], nothing),
            Instruction::Eval => (smallvec![POINTER], pointer),
            Instruction::BlackHole => (smallvec![POINTER], nothing),
            Instruction::Update => (smallvec![POINTER, POINTER], nothing),
            Instruction::Call(callee, results) => (self.arguments(*callee)?, results[..].into()),
            Instruction::Catch if !self.program.catches => {
                return Err("the program is not marked as catching".into());
            }
            Instruction::Catch => (smallvec![POINTER], smallvec![Kind::Pointer, Kind::Int]),
            Instruction::Service(service) => (
                exactly(service.params().iter().map(service_kind)),
                service.results().iter().map(service_kind).collect(),
            ),
        })
    }

    fn arguments(&self, callee: Callee) -> Result<Operands, String> {
        match callee {
            Callee::Closure { words, .. } => Ok(std::iter::once(POINTER)
                .chain((0..words).map(|_| WORD))
                .collect()),
            Callee::Global(id) => {
                let function = self
                    .program
                    .functions
                    .get(id.index())
                    .ok_or("there is no such function")?;
                Ok(exactly(function.params().iter().copied()))
            }
        }
    }

    fn exit(&mut self, exit: &Exit) -> Result<Step, String> {
        let (stack, results) = (self.stack, self.body.function.results.map(usize::from));
        let wanted = match exit {
            Exit::Goto(label) => exactly(self.target(*label)?.params.iter().copied()),
            Exit::Jump {
                on: Scrutinee::Int, ..
            }
            | Exit::Branch { .. } => smallvec![INT],
            Exit::Jump { .. } | Exit::Unwind | Exit::Fail => smallvec![POINTER],
            Exit::Return => smallvec![ANY; results.ok_or("the number of results is unknown")?],
            Exit::TailCall(callee) => self.arguments(*callee)?,
        };
        let operands = self.pop(&wanted)?;
        for label in exit.targets() {
            self.reach(label, matches!(exit, Exit::Goto(_)))?;
        }
        Ok(Step {
            operands,
            results: Values::new(),
            stack,
        })
    }

    fn target(&self, label: Label) -> Result<&'a crate::Block, String> {
        self.body
            .function
            .blocks
            .get(label.index())
            .ok_or_else(|| format!("there is no block {label}"))
    }

    fn reach(&mut self, label: Label, with_arguments: bool) -> Result<(), String> {
        let target = self.target(label)?;
        if !with_arguments && !target.params.is_empty() {
            return Err(format!("{label} has parameters"));
        }
        let base = self.body.stacks.truncate(self.stack, target.base);
        let base = base.ok_or_else(|| format!("the stack is too shallow for {label}"))?;
        if *self.inherited[label.index()].get_or_insert(base) != base {
            return Err(format!("another path brings other values to {label}"));
        }
        Ok(())
    }

    fn pop(&mut self, wanted: &[Wanted]) -> Result<Values, String> {
        let mut values = Values::with_capacity(wanted.len());
        for (position, kinds) in wanted.iter().enumerate().rev() {
            let (below, value) = self
                .body
                .stacks
                .pop(self.stack)
                .ok_or("the stack is too shallow")?;
            if !kinds.contains(&self.body.kind(value)) {
                return Err(format!(
                    "operand {position} has kind {}, not {}",
                    self.body.kind(value),
                    kinds[0]
                ));
            }
            self.stack = below;
            values.push(value);
        }
        values.reverse();
        Ok(values)
    }

    fn define(&mut self, kinds: &[Kind], definition: Option<&'a Instruction>) -> Values {
        let define = |&kind| {
            let value = Value(self.body.values.len() as u32);
            self.body.values.push((kind, definition));
            self.stack = self.body.stacks.push(self.stack, value);
            value
        };
        kinds.iter().map(define).collect()
    }
}
