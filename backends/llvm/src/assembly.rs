//! A program's assembly, and the part of it that belongs to each function.

use crate::symbols::function_symbol;
use lazyc_gcode::{FunctionId, Program};
use rustc_hash::FxHashMap;

#[derive(Debug)]
pub struct Assembly {
    /// The whole file.
    pub text: String,
    /// The labels and instructions of each G-code function, in the program's order.
    pub functions: Vec<String>,
}

impl Assembly {
    pub(crate) fn new(program: &Program, text: String) -> Self {
        let label = |index| {
            (
                format!("{}:", function_symbol(program, FunctionId(index as u32))),
                index,
            )
        };
        let starts: FxHashMap<String, usize> = (0..program.functions.len()).map(label).collect();
        let (mut functions, mut current) = (vec![String::new(); program.functions.len()], None);
        for line in text.lines() {
            current = starts
                .get(line)
                .copied()
                .or(current)
                .filter(|_| !line.starts_with(".Lfunc_end"));
            if let Some(index) = current.filter(|_| !line.starts_with("\t.") && !line.is_empty()) {
                functions[index].extend([line, "\n"]);
            }
        }
        Self { text, functions }
    }
}
