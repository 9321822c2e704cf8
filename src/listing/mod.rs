//! The code of a program at each stage, as rows that know their source lines. The program must
//! have been compiled with [`Options::lines`](crate::Options::lines).

#[cfg(test)]
mod tests;

use crate::ir::Symbol;
use crate::ir::print::Printer;
use crate::pipeline::Compiled;
pub use lazyc_gcode::Role;
use lazyc_gcode::{Lines, SourceId};

/// The code of one function.
pub struct Section {
    /// The name of the source definition that it came from. Empty for support code.
    pub definition: String,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub text: String,
    /// A file of the user's, and a line of it. Code from the library has the line that it was
    /// inlined or copied for, if there is just one.
    pub place: Option<(Symbol, u32)>,
    pub role: Option<Role>,
}

/// The IR after the strategy.
pub fn ir(compiled: &Compiled) -> Vec<Section> {
    let mut printer = Printer::new(&compiled.repr);
    let mut sections = Vec::new();
    for &global in compiled.repr.functions.keys() {
        let text = printer.definition(global);
        let mut rows = Vec::new();
        for (text, &(origin, role)) in text.lines().zip(printer.sources()) {
            let place = origin.user_frame().map(|user| (user.file(), user.line()));
            let (text, role) = (text.to_owned(), role.map(Role::from));
            rows.push(Row { text, place, role });
        }
        let definition = global.origin.name().to_owned();
        sections.push(Section { definition, rows });
    }
    sections
}

pub fn gcode(compiled: &Compiled) -> Vec<Section> {
    let program = &compiled.gcode;
    let mut functions = Vec::new();
    for (function, lines) in program.functions.iter().zip(&lines(compiled).functions) {
        // A line for the heading, and in each block one for the label and one for each instruction.
        let mut sources = vec![lines.start];
        for block in &lines.blocks {
            sources.push(block[0]);
            sources.extend(block);
        }
        let text = program.display_function(function).to_string();
        let rows = text.lines().zip(sources);
        functions.push(rows.map(|(text, id)| (text.into(), Some(id))).collect());
    }
    sections(compiled, functions)
}

/// From the rows that a back end has made of each G-code function.
pub fn sections(
    compiled: &Compiled,
    functions: Vec<Vec<(String, Option<SourceId>)>>,
) -> Vec<Section> {
    let lines = lines(compiled);
    let row = |(text, id): (String, Option<SourceId>)| {
        let source = id.map(|id| lines.source(id));
        let frame = source.and_then(|source| source.user_frame());
        Row {
            text,
            place: frame.map(|frame| (Symbol::from_ref(&frame.file), frame.line)),
            role: source.and_then(|source| source.role),
        }
    };
    let mut sections = Vec::new();
    for (function, rows) in compiled.gcode.functions.iter().zip(functions) {
        sections.push(Section {
            definition: function.definition.clone(),
            rows: rows.into_iter().map(row).collect(),
        });
    }
    sections
}

fn lines(compiled: &Compiled) -> &Lines {
    let lines = compiled.gcode.lines.as_ref();
    lines.expect("the program was compiled with lines")
}
