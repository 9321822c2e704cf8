//! Records where each instruction came from, if that has been asked for.

use super::Lowering;
use crate::ir::{End, Op, OrderedSet, Origin, Role, Var, role_of, role_of_case};
use lazyc_gcode::{Frame, FunctionId, FunctionLines, Lines, Source, SourceId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Mark {
    pub origin: Origin,
    pub role: Option<Role>,
}

/// Of one supercombinator, in the form of [`FunctionLines`].
pub struct Marks {
    pub start: Mark,
    pub blocks: Vec<Vec<Mark>>,
}

impl Lowering<'_> {
    /// What is written from here on is for this binding.
    pub fn start_binding(&mut self, var: Var, op: &Op) {
        self.origin = var.origin;
        if let Some(mark) = &mut self.code.mark {
            mark.origin = var.origin;
            mark.role = role_of(&self.program.datas, var, op);
        }
    }

    /// An end without an origin stays on the line of the code before it.
    pub fn start_end(&mut self, end: &End) {
        let Some(mark) = &mut self.code.mark else {
            return;
        };
        mark.role = None;
        if let End::Case(case) = end {
            mark.origin = case.origin.unwrap_or(mark.origin);
            mark.role = role_of_case(&self.program.datas, case.scrutinee);
        }
    }

    /// The mark with which a supercombinator starts.
    pub fn first_mark(&self, id: FunctionId) -> Option<Mark> {
        self.marks.as_ref()?;
        let is_support = self.output.functions[id.index()].definition.is_empty();
        let origin = if is_support {
            Origin::generated("support")
        } else {
            self.origin.up_to_user()
        };
        Some(Mark { origin, role: None })
    }

    /// One closure's code now stands for another's too. Where they came from different calls, it is
    /// not known which of them it runs for.
    pub fn merge_marks(&mut self, kept: FunctionId, dropped: FunctionId) {
        let Some(marks) = &mut self.marks else { return };
        let dropped = marks.remove(&dropped).expect("it has been written");
        let kept = marks.get_mut(&kept).expect("it has been written");
        let others = dropped.blocks.iter().flatten().chain([&dropped.start]);
        let own = kept.blocks.iter_mut().flatten().chain([&mut kept.start]);
        for (mark, other) in own.zip(others) {
            if mark.origin.caller() != other.origin.caller() {
                mark.origin = mark.origin.without_callers();
            }
        }
    }

    pub fn lines(&self) -> Option<Lines> {
        let marks = self.marks.as_ref()?;
        let mut distinct = OrderedSet::default();
        let mut number = |mark: &Mark| SourceId(distinct.insert_full(*mark).0 as u32);
        let mut functions = Vec::new();
        for index in 0..self.output.functions.len() {
            let Marks { start, blocks } = &marks[&FunctionId(index as u32)];
            let start = number(start);
            let blocks = blocks.iter();
            let blocks = blocks.map(|block| block.iter().map(&mut number).collect());
            let blocks = blocks.collect();
            functions.push(FunctionLines { start, blocks });
        }
        let sources = distinct.into_iter().map(source).collect();
        Some(Lines { sources, functions })
    }
}

fn source(Mark { origin, role }: Mark) -> Source {
    let frame = |origin: Origin| Frame {
        function: origin.function().to_string(),
        file: origin.file().to_string(),
        line: origin.line(),
        is_library: origin.is_library(),
    };
    let frames = origin.frames().filter(|origin| origin.line() > 0);
    let frames = frames.map(frame).collect();
    let role = role.map(lazyc_gcode::Role::from);
    Source { frames, role }
}

impl From<Role> for lazyc_gcode::Role {
    fn from(role: Role) -> Self {
        match role {
            Role::Wrap => Self::Wrap,
            Role::Descriptor => Self::Descriptor,
            Role::Dictionary => Self::Dictionary,
        }
    }
}
