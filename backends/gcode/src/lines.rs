//! Where each instruction came from. This stands beside the code and not in it, so nothing that
//! reads the code can come out differently for it.

use crate::{FunctionId, Label};

/// An index into [`Lines::sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SourceId(pub u32);

#[derive(Clone, Debug)]
pub struct Lines {
    pub sources: Vec<Source>,
    /// In the order of [`Program::functions`](crate::Program::functions).
    pub functions: Vec<FunctionLines>,
}

#[derive(Clone, Debug)]
pub struct FunctionLines {
    /// Of the function as a whole.
    pub start: SourceId,
    /// For each block, the source of each instruction and then that of the exit.
    pub blocks: Vec<Vec<SourceId>>,
}

#[derive(Clone, Debug)]
pub struct Source {
    /// The line itself, and then the user's lines whose calls were replaced by it, innermost first.
    /// Empty for support code.
    pub frames: Vec<Frame>,
    pub role: Option<Role>,
}

#[derive(Clone, Debug)]
pub struct Frame {
    /// The source function that holds the line.
    pub function: String,
    pub file: String,
    pub line: u32,
    pub is_library: bool,
}

/// What a strategy or a class has added the code for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Wrap,
    Descriptor,
    Dictionary,
}

impl Lines {
    pub fn source(&self, id: SourceId) -> &Source {
        &self.sources[id.0 as usize]
    }

    /// The position of an exit is the number of instructions before it.
    pub fn at(&self, function: FunctionId, block: Label, position: usize) -> SourceId {
        self.functions[function.index()].blocks[block.index()][position]
    }
}

impl Source {
    /// The line of the user's program that is charged for the code.
    pub fn user_frame(&self) -> Option<&Frame> {
        self.frames.iter().find(|frame| !frame.is_library)
    }
}
