//! The register form: what the interpreter executes.
//!
//! A frame is an array of registers, with the address of the operation that called it just below.
//! Arguments arrive in the first registers. Every operation reads all its operands before it writes
//! anything.

use crate::frames::Safepoint;
use crate::registers::Analysis;
use crate::trace::Step;
use lazyc_gcode::{Calculation, Operator, Program};
use lazyc_runtime::layout::Header;
use lazyc_runtime::service::Service;

/// An index into the current frame.
pub type Register = u32;

/// The arguments that a call copies itself. It always copies so many, which is faster than counting
/// them.
pub const COPIED: usize = 4;
pub type Arguments = [Register; COPIED];

/// A label during translation, and afterwards the offset of an operation in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target(pub u32);

/// What a return needs to know of the call.
#[derive(Clone, Copy, Debug)]
pub struct Resume {
    /// The distance from the caller's frame to the callee's, in words.
    pub frame: u32,
    pub result: Register,
}

/// The making of an object with so many fields.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub struct Pack<const FIELDS: usize> {
    pub to: Register,
    pub header: Header,
    pub fields: [Register; FIELDS],
}

/// The fixed layout puts every `resume` at one offset, so a return need not ask which kind of call
/// it ends.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
#[rustfmt::skip]
pub enum Op {
    Constant { to: Register, bits: u64 },
    Move { to: Register, from: Register },
    Select { to: Register, condition: Register, a: Register, b: Register },

    /// Any operator. The commonest have operations of their own.
    Operate { operator: Operator, to: Register, a: Register, b: Register },
    OperateConstant { operator: Operator, to: Register, a: Register, b: u64 },
    Checked { operator: Operator, to: Register, overflow: Register, a: Register, b: Register },
    Add { to: Register, a: Register, b: Register },
    Subtract { to: Register, a: Register, b: Register },
    Multiply { to: Register, a: Register, b: Register },
    FloatAdd { to: Register, a: Register, b: Register },
    FloatSubtract { to: Register, a: Register, b: Register },
    FloatMultiply { to: Register, a: Register, b: Register },
    /// `a * factor + term`, which serves to add, subtract, multiply and shift left by a constant.
    Linear { to: Register, a: Register, factor: u64, term: u64 },
    Mask { to: Register, a: Register, mask: u64 },

    Pack1 { tag: u8, pack: Pack<1> },
    Pack2 { tag: u8, pack: Pack<2> },
    Pack3 { tag: u8, pack: Pack<3> },
    Pack4 { tag: u8, pack: Pack<4> },
    Allocate { tag: u8, to: Register, header: Register },
    IsFull { to: Register, words: Register },
    Tag { to: Register, from: Register, site: Option<u32> },
    Untag { to: Register, from: Register },

    Load { to: Register, object: Register, offset: i32 },
    Load2 { object: Register, to: [Register; 2], offsets: [i32; 2] },
    Load3 { object: Register, to: [Register; 3], offsets: [i32; 3] },
    LoadIndexed { to: Register, object: Register, index: Register, offset: i32 },
    LoadNarrow { bytes: u8, to: Register, object: Register, index: Register, offset: i32 },
    Store { from: Register, object: Register, offset: i32 },
    StoreIndexed { from: Register, object: Register, index: Register, offset: i32 },
    StoreNarrow { bytes: u8, from: Register, object: Register, index: Register, offset: i32 },
    StoreShared { from: Register, object: Register, index: Register, offset: i32 },
    Copy { shared: bool, to: [Register; 2], from: [Register; 2], words: Register },
    BlackHole { thunk: Register },
    Update { thunk: Register, value: Register },

    Eval { resume: Resume, from: Register },
    Call { resume: Resume, target: Target, arguments: Arguments },
    CallClosure { resume: Resume, entry: u8, arguments: Arguments },
    /// Takes the second result of the call just made.
    SecondResult { to: Register },

    Goto { target: Target },
    MoveAndGoto { target: Target, to: [Register; 3], from: [Register; 3] },
    /// Goes to the first target if the test holds, and otherwise to the second.
    IfEqual { targets: [Target; 2], a: Register, b: Register },
    IfLess { targets: [Target; 2], a: Register, b: Register },
    IfBelow { targets: [Target; 2], a: Register, b: Register },
    /// Tests `low <= a <= low + span`, wrapping, which is any comparison with a constant.
    IfWithin { targets: [Target; 2], a: Register, low: u64, span: u64 },
    /// Tests `a & mask == bits`.
    IfBits { targets: [Target; 2], a: Register, mask: u64, bits: u64 },
    Switch { on: Register, table: u32 },
    SwitchConstructor { in_header: bool, on: Register, table: u32, nullary: u32 },

    Return { value: Register },
    Return2 { values: [Register; 2] },
    UpdateAndReturn { thunk: Register, value: Register },
    TailCall { target: Target, arguments: Arguments },
    TailCallClosure { entry: u8, arguments: Arguments },
    Unwind { from: Register },

    CountSite { site: u32 },
    CountSiteBy { site: u32, distance: Register, amount: Register },
    CountObject { bytes: u32 },
    Halt,
    Slow(Slow),
}

/// The operations that call out of the interpreter, or end the run.
#[derive(Clone, Copy, Debug)]
pub enum Slow {
    /// On small integers, it is done without a pause.
    Calculate {
        calculation: Calculation,
        to: Register,
        operands: [Register; 2],
    },
    AllocateArray {
        to: Register,
        header: Register,
        length: Register,
    },
    Scratch {
        to: Register,
        index: u32,
        header: Register,
    },
    Service {
        service: Service,
        to: Register,
        arguments: [Register; 3],
    },
    Trace {
        step: u32,
    },
    /// The next two operations are a call and a `LeaveCatch`.
    EnterCatch,
    LeaveCatch {
        has_thrown: Register,
    },
    Fail {
        thrown: Register,
    },
    /// The code of a black hole, and of a thunk that was abandoned.
    Revisit,
}

impl Op {
    /// The number of the variant. [`Op::Slow`] has the highest.
    #[inline(always)]
    pub const fn code(&self) -> u8 {
        // SAFETY: an enumeration with this representation starts with that number.
        unsafe { *(&raw const *self).cast() }
    }

    /// # Safety
    /// It is a call.
    #[inline(always)]
    pub unsafe fn resume(&self) -> Resume {
        #[repr(C)]
        struct Call(u8, Resume);
        // SAFETY: each variant is laid out as a C structure after its number, and a call's first
        // field is `resume`.
        unsafe { (*(&raw const *self).cast::<Call>()).1 }
    }

    pub fn targets_mut(&mut self) -> &mut [Target] {
        match self {
            Self::Call { target, .. }
            | Self::TailCall { target, .. }
            | Self::Goto { target }
            | Self::MoveAndGoto { target, .. } => std::slice::from_mut(target),
            Self::IfEqual { targets, .. }
            | Self::IfLess { targets, .. }
            | Self::IfBelow { targets, .. }
            | Self::IfWithin { targets, .. }
            | Self::IfBits { targets, .. } => targets,
            _ => &mut [],
        }
    }
}

/// The cases of a switch.
pub struct Table {
    /// In ascending order.
    pub cases: Vec<(i64, Target)>,
    pub default: Target,
}

impl Table {
    /// Cases are usually consecutive, so the first guess is usually right.
    #[inline(always)]
    pub fn find(&self, value: i64) -> Target {
        let lowest = self.cases.first().map_or(0, |&(case, _)| case);
        match self.cases.get(value.wrapping_sub(lowest) as usize) {
            Some(&(case, target)) if case == value => target,
            _ => self.search(value),
        }
    }

    #[inline(never)]
    fn search(&self, value: i64) -> Target {
        self.cases
            .binary_search_by_key(&value, |&(case, _)| case)
            .map_or(self.default, |index| self.cases[index].1)
    }
}

/// A translated program. It starts at its first operation.
pub struct Code<'a> {
    pub program: &'a Program,
    pub ops: Vec<Op>,
    /// For each operation during which a collection can happen, what its frame holds.
    pub safepoints: Vec<Option<Box<Safepoint>>>,
    /// The program's code table.
    pub entries: Vec<Target>,
    pub tables: Vec<Table>,
    /// No function uses more registers than this, its callee's arguments included.
    pub largest_frame: u32,
    /// Both are empty unless the run is traced.
    pub steps: Vec<Step>,
    pub analyses: Vec<Analysis<'a>>,
}
