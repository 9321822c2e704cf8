//! Finds the part of a program's assembly that belongs to each function.

use crate::symbols::function_symbol;
use lazyc_gcode::{FunctionId, Program, SourceId};
use rustc_hash::FxHashMap;

/// A label or an instruction, and where it came from if that is known.
pub type Row = (String, Option<SourceId>);

/// The rows of each G-code function, in the program's order. The lines in `text`, if any, are
/// [`SourceIds`](crate::debug::Numbering::SourceIds).
pub fn rows(program: &Program, text: &str) -> Vec<Vec<Row>> {
    let mut starts = FxHashMap::default();
    for index in 0..program.functions.len() {
        let symbol = function_symbol(program, FunctionId(index as u32));
        starts.insert(format!("{symbol}:"), index);
    }
    let mut functions = vec![Vec::new(); program.functions.len()];
    let (mut current, mut source) = (None, None);
    for line in text.lines() {
        if let Some(&index) = starts.get(line) {
            current = Some(index);
            let lines = program.lines.as_ref();
            source = lines.map(|lines| lines.functions[index].start);
        } else if line.starts_with(".Lfunc_end") {
            current = None;
        }
        let Some(index) = current else { continue };
        if let Some(location) = line.strip_prefix("\t.loc\t") {
            source = source_in(location);
        } else if line.starts_with(".LBB") {
            functions[index].push((line.to_owned(), None));
        } else if !line.is_empty() && !line.trim_start().starts_with('.') {
            functions[index].push((line.to_owned(), source));
        }
    }
    functions
}

/// From `FILE LINE COLUMN`. LLVM gives line 0 to code that it has merged from several.
fn source_in(location: &str) -> Option<SourceId> {
    let line: u32 = location.split_whitespace().nth(1)?.parse().ok()?;
    line.checked_sub(1).map(SourceId)
}
