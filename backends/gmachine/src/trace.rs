//! One line of a trace: where the machine is, the instruction that it is about to execute, and the
//! frame's stack.
//!
//! Addresses are left out, so the same program gives the same trace.

use crate::frames::Frame;
use crate::op::Code;
use crate::registers::Operand;
use lazyc_gcode::{FunctionId, Kind, Label, Program};
use lazyc_runtime::layout::{Header, ObjectKind};
use lazyc_runtime::object::{STRING, address, contents, load};

/// Of a deeper stack, only so many slots at the top are shown.
const SHOWN_SLOTS: usize = 12;
const SHOWN_BYTES: usize = 16;

/// An instruction of the G-code, or the exit that follows the last of a block.
#[derive(Clone, Copy)]
pub struct Step {
    pub function: FunctionId,
    pub label: Label,
    pub position: usize,
}

/// # Safety
/// The frame is about to execute the step.
pub unsafe fn line(
    code: &Code,
    Step {
        function,
        label,
        position,
    }: Step,
    frame: Frame,
) -> String {
    let analysis = &code.analyses[function.index()];
    let (body, live) = (&analysis.body, analysis.liveness.before(label, position));
    let (source, block) = (
        &body.function.blocks[label.index()],
        &body.blocks[label.index()],
    );
    let instruction = source
        .code
        .get(position)
        .map_or_else(|| source.exit.to_string(), ToString::to_string);
    let values = body.slots(block.steps.get(position).unwrap_or(&block.exit).stack);
    let hidden = values.len().saturating_sub(SHOWN_SLOTS);
    let slots = values[hidden..].iter().map(|&value| {
        let word = match analysis.operands[value.index()] {
            Operand::Constant(bits) => bits,
            // SAFETY: the frame is this function's.
            Operand::Register(register) => unsafe { frame.get(register) },
        };
        match body.kind(value) {
            Kind::Int => (word as i64).to_string(),
            Kind::Float => format!("{:?}", f64::from_bits(word)),
            // SAFETY: a constant never moves, and the collector keeps a live pointer valid.
            Kind::Pointer if body.is_constant(value) || live.contains(value) => unsafe {
                pointer(code.program, word)
            },
            Kind::Pointer => "_".into(),
        }
    });
    let mut slots: Vec<String> = slots.collect();
    if hidden > 0 {
        slots.insert(0, format!("({hidden} more)"));
    }
    let place = format!("{} {label}", body.function.name.escape_debug());
    format!("{place:<24} {instruction:<40} [{}]\n", slots.join(", "))
}

unsafe fn pointer(program: &Program, word: u64) -> String {
    if word & 1 == 1 {
        return format!("#{}", word as i64 >> 1);
    }
    if word == 0 {
        return "null".into();
    }
    // SAFETY: the caller's promise that the word is valid.
    let header = Header(unsafe { load(address(word)) });
    let name = || match program.code_table.get(header.code() as usize) {
        Some(Some(id)) => program.functions[id.index()]
            .name
            .escape_debug()
            .to_string(),
        _ => "?".into(),
    };
    match () {
        _ if header == STRING => {
            // SAFETY: it is a string.
            let text = unsafe { contents(word) };
            let shown = String::from_utf8_lossy(&text[..text.len().min(SHOWN_BYTES)]);
            format!(
                "{shown:?}{}",
                if text.len() > SHOWN_BYTES { "..." } else { "" }
            )
        }
        _ if header.is(ObjectKind::Data) => format!("<data {}>", header.code()),
        _ if header.is(ObjectKind::Thunk) || header.is(ObjectKind::Selector) => {
            format!("<thunk {}>", name())
        }
        _ if header.is(ObjectKind::BlackHole) => "<black hole>".into(),
        _ if header.is(ObjectKind::Indirection) => "<indirection>".into(),
        _ if header.is(ObjectKind::Array) => "<array>".into(),
        _ if header.is(ObjectKind::Scratch) => "<scratch>".into(),
        _ => "<closure>".into(),
    }
}
