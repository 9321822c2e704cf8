//! DWARF for a program that has [`Lines`]: the line, the function and the inlined calls of each
//! instruction, and the tables that unwind the stack. It describes no variables.

use crate::symbols::Symbols;
use inkwell::context::Context;
use inkwell::debug_info::{
    AsDIScope, DIFile, DIFlags, DIFlagsConstants, DILocation, DIScope, DWARFEmissionKind,
    DWARFSourceLanguage, DebugInfoBuilder, debug_metadata_version,
};
use inkwell::module::{FlagBehavior, Module};
use inkwell::values::FunctionValue;
use lazyc_gcode::{Frame, FunctionId, Label, Lines, Role, SourceId};
use rustc_hash::FxHashMap;

/// The folder that the library's files are said to be in. They are inside the compiler, so there is
/// no true one, and by this a tool can tell them from the user's.
const LIBRARY_FOLDER: &str = "/lazyc-library";
/// The file of code that has no source.
const NO_FILE: &str = "generated";
/// The value of LLVM's `uwtable` for tables that hold at every instruction, as a profiler needs.
const ASYNCHRONOUS: u64 = 2;

/// What the line table says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbering {
    SourceLines,
    /// One more than each [`SourceId`], which can then be read back from the assembly.
    SourceIds,
}

/// Of one module. Dropping it completes the module's description.
pub struct Debug<'a, 'c> {
    context: &'c Context,
    builder: DebugInfoBuilder<'c>,
    lines: &'a Lines,
    numbering: Numbering,
    folder: String,
}

/// Of one function.
pub struct Locations<'a, 'c> {
    debug: &'a Debug<'a, 'c>,
    id: FunctionId,
    scope: DIScope<'c>,
    /// The source function that the machine's frame stands for.
    outermost: Option<&'a Frame>,
    /// The source functions that have been inlined in it, by file and name.
    inlined: FxHashMap<(&'a str, &'a str), DIScope<'c>>,
    known: FxHashMap<SourceId, DILocation<'c>>,
}

impl<'a, 'c> Debug<'a, 'c> {
    pub fn new(
        context: &'c Context,
        module: &Module<'c>,
        lines: &'a Lines,
        numbering: Numbering,
    ) -> Self {
        let version = u64::from(debug_metadata_version());
        let version = context.i32_type().const_int(version, false);
        module.add_basic_value_flag("Debug Info Version", FlagBehavior::Warning, version);
        let folder = std::env::current_dir().unwrap_or_default();
        let folder = folder.to_string_lossy().into_owned();
        // Debuggers take names as they are in C, and have no mode for our languages.
        let (builder, _) = module.create_debug_info_builder(
            true,
            DWARFSourceLanguage::C,
            NO_FILE,
            &folder,
            "lazyc",
            true,
            "",
            0,
            "",
            DWARFEmissionKind::Full,
            0,
            false,
            false,
            "",
            "",
        );
        Self {
            context,
            builder,
            lines,
            numbering,
            folder,
        }
    }

    fn file(&self, frame: Option<&Frame>) -> DIFile<'c> {
        match frame {
            None => self.builder.create_file(NO_FILE, LIBRARY_FOLDER),
            Some(frame) if frame.is_library => {
                let name = frame.file.trim_start_matches("<library>/");
                self.builder.create_file(name, LIBRARY_FOLDER)
            }
            Some(frame) => self.builder.create_file(&frame.file, &self.folder),
        }
    }

    /// Describes a function, which `code` is the body of unless it is only inlined.
    fn subprogram(
        &self,
        name: &str,
        frame: Option<&Frame>,
        code: Option<FunctionValue<'c>>,
    ) -> DIScope<'c> {
        let (file, line) = (self.file(frame), frame.map_or(0, |frame| frame.line));
        let ty = (self.builder).create_subroutine_type(file, None, &[], DIFlags::ZERO);
        let subprogram = self.builder.create_function(
            file.as_debug_info_scope(),
            name,
            None,
            file,
            line,
            ty,
            true,
            true,
            line,
            DIFlags::ZERO,
            true,
        );
        if let Some(code) = code {
            code.set_subprogram(subprogram);
        }
        subprogram.as_debug_info_scope()
    }

    fn location(
        &self,
        (line, column): (u32, u32),
        scope: DIScope<'c>,
        call: Option<DILocation<'c>>,
    ) -> DILocation<'c> {
        (self.builder).create_debug_location(self.context, line, column, scope, call)
    }

    /// `name` is for a function that has no source.
    pub fn function(
        &'a self,
        id: FunctionId,
        name: &str,
        code: FunctionValue<'c>,
    ) -> Locations<'a, 'c> {
        let start = self.lines.functions[id.index()].start;
        let outermost = self.lines.source(start).frames.last();
        let name = outermost.map_or(name, |frame| &frame.function);
        let described = outermost.filter(|_| self.numbering == Numbering::SourceLines);
        Locations {
            debug: self,
            id,
            scope: self.subprogram(name, described, Some(code)),
            outermost,
            inlined: FxHashMap::default(),
            known: FxHashMap::default(),
        }
    }
}

impl<'c> Locations<'_, 'c> {
    pub fn start(&mut self) -> DILocation<'c> {
        self.of(self.debug.lines.functions[self.id.index()].start)
    }

    pub fn at(&mut self, block: Label, position: usize) -> DILocation<'c> {
        self.of(self.debug.lines.at(self.id, block, position))
    }

    fn of(&mut self, id: SourceId) -> DILocation<'c> {
        if let Some(location) = self.known.get(&id) {
            return *location;
        }
        let location = match self.debug.numbering {
            Numbering::SourceLines => self.nested(id),
            Numbering::SourceIds => self.debug.location((id.0 + 1, 0), self.scope, None),
        };
        self.known.insert(id, location);
        location
    }

    /// Each frame inside the next, and the last inside the function itself.
    fn nested(&mut self, id: SourceId) -> DILocation<'c> {
        let source = self.debug.lines.source(id);
        let mut frames = &source.frames[..];
        let mut line = self.outermost.map_or(0, |frame| frame.line);
        if let (Some((last, inner)), Some(own)) = (frames.split_last(), self.outermost)
            && (&last.file, &last.function) == (&own.file, &own.function)
        {
            (frames, line) = (inner, last.line);
        }
        let column = column(source.role);
        let mut location = self.debug.location((line, column), self.scope, None);
        for frame in frames.iter().rev() {
            let describe = || self.debug.subprogram(&frame.function, Some(frame), None);
            let entry = self.inlined.entry((&frame.file, &frame.function));
            let scope = *entry.or_insert_with(describe);
            location = (self.debug).location((frame.line, column), scope, Some(location));
        }
        location
    }
}

/// No true column is known, so its place tells a profiler what the code is for.
fn column(role: Option<Role>) -> u32 {
    match role {
        None => 0,
        Some(Role::Wrap) => 1,
        Some(Role::Descriptor) => 2,
        Some(Role::Dictionary) => 3,
    }
}

impl Symbols<'_, '_> {
    /// For every function that the module defines, the bridges and helpers too.
    pub fn ask_for_unwind_tables(&self) {
        for function in self.module.get_functions() {
            if function.count_basic_blocks() > 0 {
                self.attribute(function, "uwtable", ASYNCHRONOUS);
            }
        }
    }
}
