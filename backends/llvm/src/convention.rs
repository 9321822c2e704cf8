//! How each function is called.
//!
//! A function that may collect takes the heap pointer and the top of the root stack, gives both
//! back with its results, and preserves no registers. So unless a raw value is live across a call,
//! its native frame is just the return address. A function that never collects is like one in C:
//! neither it nor its callers spill any roots.
//!
//! # Tail calls
//!
//! LLVM guarantees a tail call between functions of the same type. So the functions that reach each
//! other by tail calls form a family with one [`Convention`], wide enough for them all, and the
//! registers that a call has no use for are left undefined. Everything in the code table is one
//! family. Parameters that do not fit in registers go through one static area, which the callee
//! reads first thing.

use lazyc_gcode::{Callee, Exit, Function, FunctionId, Instruction, Kind, MAX_RESULTS, Program};
use petgraph::unionfind::UnionFind;

/// LLVM's numbers for its calling conventions `ccc` and `preserve_nonecc`.
const C: u32 = 0;
const PRESERVE_NONE: u32 = 21;

const FLOAT_REGISTERS: usize = 8;
/// The position of the heap and root-stack pointers among the parameters of a function that may
/// collect. On x86-64 these are the registers in which they are returned too, so they can stay
/// where they are.
pub const POINTERS: [usize; 2] = [6, 7];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Convention {
    pub collects: bool,
    /// The parameters in integer registers, with the heap and root-stack pointers if it has them.
    pub words: usize,
    pub floats: usize,
    /// Results are returned as words, floats too.
    pub results: usize,
}

/// Where an argument goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passed {
    /// As this parameter of the LLVM function.
    Register(usize),
    /// In this word of the static area.
    Memory(usize),
}

impl Convention {
    pub fn new(collects: bool, params: &[Kind], results: usize) -> Self {
        let mut convention = Self {
            collects,
            ..Self::default()
        };
        convention.widen(params, results);
        convention
    }

    pub const fn number(self) -> u32 {
        if self.collects { PRESERVE_NONE } else { C }
    }

    pub fn places(self, kinds: impl Iterator<Item = Kind>) -> impl Iterator<Item = Passed> {
        let mut words =
            (0..self.words).filter(move |index| !(self.collects && POINTERS.contains(index)));
        let mut floats = self.words..self.words + self.floats;
        let mut in_memory = 0;
        kinds.map(move |kind| {
            let registers: &mut dyn Iterator<Item = usize> = match kind {
                Kind::Float => &mut floats,
                Kind::Pointer | Kind::Int => &mut words,
            };
            match registers.next() {
                Some(register) => Passed::Register(register),
                None => {
                    in_memory += 1;
                    Passed::Memory(in_memory - 1)
                }
            }
        })
    }

    fn widen(&mut self, params: &[Kind], results: usize) {
        let floats = params.iter().filter(|&&kind| kind == Kind::Float).count();
        let words = params.len() - floats;
        self.words = self.words.max(if self.collects {
            (words + POINTERS.len()).clamp(8, 10)
        } else {
            words.min(6)
        });
        self.floats = self.floats.max(floats).min(FLOAT_REGISTERS);
        self.results = self.results.max(results);
    }
}

pub struct Conventions {
    functions: Vec<Convention>,
    /// That of every thunk and closure.
    pub table: Convention,
    /// For each function, whether it never collects and yet may throw to a catch.
    throws_blindly: Vec<bool>,
    /// The size of the static area for arguments.
    pub memory_words: usize,
}

impl Conventions {
    pub fn of(program: &Program) -> Self {
        let (collects, table) = (collecting(program), program.functions.len());
        let mut families = UnionFind::<usize>::new(table + 1);
        for id in program.code_table.iter().flatten() {
            families.union(table, id.index());
        }
        for (index, function) in program.functions.iter().enumerate() {
            for block in &function.blocks {
                match block.exit {
                    Exit::TailCall(Callee::Global(id))
                        if collects[id.index()] == collects[index] =>
                    {
                        families.union(index, id.index());
                    }
                    Exit::TailCall(Callee::Closure { .. }) | Exit::Unwind => {
                        families.union(index, table);
                    }
                    _ => {}
                }
            }
        }
        let families = families.into_labeling();
        let mut widest = vec![Convention::default(); table + 1];
        widest[families[table]] = Convention::new(true, &[Kind::Pointer], MAX_RESULTS);
        let mut memory_words = 0;
        for (index, function) in program.functions.iter().enumerate() {
            let family = &mut widest[families[index]];
            family.collects = collects[index];
            // A tail call of a function that never collects is an ordinary call, whose results are
            // passed on.
            let results = if family.collects {
                MAX_RESULTS
            } else {
                function.results.map_or(MAX_RESULTS, usize::from)
            };
            family.widen(function.params(), results);
            memory_words = memory_words.max(function.params().len());
            for callee in callees(function) {
                if let Callee::Closure { words, .. } = callee {
                    memory_words = memory_words.max(words as usize);
                }
            }
        }
        let functions = families[..table]
            .iter()
            .map(|&family| widest[family])
            .collect();
        Self {
            functions,
            table: widest[families[table]],
            throws_blindly: throwing_blindly(program, &collects),
            memory_words,
        }
    }

    pub fn function(&self, id: FunctionId) -> Convention {
        self.functions[id.index()]
    }

    pub fn callee(&self, callee: Callee) -> Convention {
        match callee {
            Callee::Global(id) => self.function(id),
            Callee::Closure { .. } => self.table,
        }
    }

    /// Whether the callee may throw to a catch although it has neither the heap pointer nor the
    /// root stack. Its caller must then leave word of where those are.
    pub fn throws_blindly(&self, callee: Callee) -> bool {
        matches!(callee, Callee::Global(id) if self.throws_blindly[id.index()])
    }

    /// Whether an instruction always calls code that may collect.
    pub fn calls_out(&self, instruction: &Instruction) -> bool {
        match *instruction {
            Instruction::Call(callee, _) => self.callee(callee).collects,
            _ => calls_runtime(instruction),
        }
    }
}

fn calls_runtime(instruction: &Instruction) -> bool {
    match instruction {
        Instruction::Service(service) => service.collects(),
        other => matches!(other, Instruction::AllocArray | Instruction::Catch),
    }
}

pub fn callees(function: &Function) -> impl Iterator<Item = Callee> {
    let mut callees = Vec::new();
    for block in &function.blocks {
        for instruction in &block.code {
            if let Instruction::Call(callee, _) = *instruction {
                callees.push(callee);
            }
        }
        if let Exit::TailCall(callee) = block.exit {
            callees.push(callee);
        }
    }
    callees.into_iter()
}

/// For each function, whether it must be taken to collect. Those in the code table are, since their
/// callers are blind.
fn collecting(program: &Program) -> Vec<bool> {
    use Instruction::{Alloc, Calculate, Eval, MkApp, Pack, Tag};
    let count = program.functions.len();
    let mut callers = vec![Vec::new(); count];
    let mut work: Vec<usize> = program
        .code_table
        .iter()
        .flatten()
        .map(|id| id.index())
        .collect();
    for (index, function) in program.functions.iter().enumerate() {
        for callee in callees(function) {
            match callee {
                Callee::Global(id) => callers[id.index()].push(index),
                Callee::Closure { .. } => work.push(index),
            }
        }
        let collects = |instruction: &Instruction| match instruction {
            Pack { .. } | MkApp { .. } | Alloc { .. } | Tag(_) | Eval => true,
            Calculate(calculation) => calculation.collects(),
            _ => calls_runtime(instruction),
        };
        if function
            .blocks
            .iter()
            .any(|block| block.exit == Exit::Unwind || block.code.iter().any(collects))
        {
            work.push(index);
        }
    }
    let mut collects = vec![false; count];
    while let Some(index) = work.pop() {
        if !collects[index] {
            collects[index] = true;
            work.extend(&callers[index]);
        }
    }
    collects
}

/// For each function, whether it never collects, and may fail in a program that catches.
fn throwing_blindly(program: &Program, collects: &[bool]) -> Vec<bool> {
    let mut throws = vec![false; collects.len()];
    let mut callers = vec![Vec::new(); collects.len()];
    let mut work = Vec::new();
    for (index, function) in program.functions.iter().enumerate() {
        if collects[index] || !program.catches {
            continue;
        }
        for callee in callees(function) {
            if let Callee::Global(id) = callee {
                callers[id.index()].push(index);
            }
        }
        if function.blocks.iter().any(|block| block.exit == Exit::Fail) {
            work.push(index);
        }
    }
    while let Some(index) = work.pop() {
        if !throws[index] {
            throws[index] = true;
            work.extend(&callers[index]);
        }
    }
    throws
}
