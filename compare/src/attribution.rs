//! From the addresses that the runtime's sampler saw to functions and lines, by the line tables and
//! unwind information of an executable that was built with `-g`.

use crate::{Activity, Cost};
use addr2line::Loader;
use addr2line::gimli::{
    BaseAddresses, CfaRule, EhFrame, NativeEndian, UnwindContext, UnwindSection, X86_64,
};
use lazyc_runtime::StackSample;
use object::{Object, ObjectSection};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::{env, fs};

/// How the line tables mark the files of the prelude and the Haskell library.
const LIBRARY_FOLDER: &str = "/lazyc-library/";
/// The file that they give to stubs, which have no source.
const NO_FILE: &str = "/lazyc-library/generated";

const RETURN_ADDRESS_BYTES: u64 = 8;

pub struct Executable {
    lines: Loader,
    code: Range<u64>,
    unwind_table: Vec<u8>,
    unwind_bases: BaseAddresses,
    /// What the line tables put before the names of the user's files.
    folder: String,
}

/// A source function that is running at some address, perhaps inlined into another.
struct Frame {
    function: String,
    file: String,
    line: u32,
}

impl Frame {
    fn is_library(&self) -> bool {
        self.file.starts_with(LIBRARY_FOLDER)
    }

    fn is_users_line(&self) -> bool {
        !self.is_library() && self.line > 0
    }
}

impl Executable {
    /// `source` is the program's path as the compiler was given it.
    pub fn read(path: &Path, source: &Path) -> Option<Self> {
        let bytes = fs::read(path).ok()?;
        let file = object::File::parse(&*bytes).ok()?;
        let section = file.section_by_name(".eh_frame")?;
        let code = file.section_by_name(".text")?;
        let mut folder = String::new();
        if source.is_relative() {
            folder = env::current_dir().ok()?.join("").display().to_string();
        }
        Some(Self {
            lines: Loader::new(path).ok()?,
            code: code.address()..code.address() + code.size(),
            unwind_table: section.data().ok()?.to_vec(),
            unwind_bases: BaseAddresses::default().set_eh_frame(section.address()),
            folder,
        })
    }

    /// Largest first.
    pub fn costs(&self, samples: &[StackSample]) -> Vec<Cost> {
        let mut frame_sizes = BTreeMap::new();
        let mut counts = BTreeMap::new();
        for sample in samples {
            let stack = call_stack(sample, |address| {
                *frame_sizes
                    .entry(address)
                    .or_insert_with(|| self.frame_bytes(address))
            });
            *counts.entry(self.charge(sample, &stack)).or_default() += 1;
        }
        let mut costs = Vec::new();
        for (cost, samples) in counts {
            costs.push(Cost { samples, ..cost });
        }
        costs.sort_by_key(|cost| std::cmp::Reverse(cost.samples));
        costs
    }

    /// What a sample is charged to, with a count of zero.
    fn charge(&self, sample: &StackSample, stack: &[u64]) -> Cost {
        let running = self.frames(sample.address).into_iter().next();
        let (activity, function) = match running {
            _ if sample.is_collecting => (Activity::Collector, String::new()),
            Some(frame) if frame.is_library() => (Activity::Library, frame.function),
            Some(frame) => (Activity::Program, frame.function),
            None if self.is_compiled(sample.address) => (Activity::Program, String::new()),
            None => (Activity::Runtime, self.entry_point(stack)),
        };
        let mut frames = stack.iter().flat_map(|&address| self.frames(address));
        let (file, line) = match frames.find(Frame::is_users_line) {
            Some(Frame { file, line, .. }) => (
                file.strip_prefix(&self.folder).unwrap_or(&file).into(),
                line,
            ),
            None => (String::new(), 0),
        };
        Cost {
            activity,
            function,
            file,
            line,
            samples: 0,
        }
    }

    /// The runtime's symbols are the names that Rust has mangled, its entry points, and the bridges
    /// that lead to those.
    fn is_compiled(&self, address: u64) -> bool {
        let is_runtime = |symbol: &str| {
            ["_", "lazyc_", "to.lazyc_"]
                .iter()
                .any(|start| symbol.starts_with(start))
        };
        self.code.contains(&address) && !self.lines.find_symbol(address).is_none_or(is_runtime)
    }

    /// The name by which compiled code called the runtime, or else nothing.
    fn entry_point(&self, stack: &[u64]) -> String {
        let addresses = stack.iter().filter(|address| self.code.contains(address));
        let in_runtime = addresses.take_while(|&&address| !self.is_compiled(address));
        in_runtime
            .filter_map(|&address| self.lines.find_symbol(address))
            .map(|symbol| symbol.trim_start_matches("to."))
            .find(|symbol| symbol.starts_with("lazyc_"))
            .unwrap_or_default()
            .into()
    }

    /// Innermost first. Only compiled code has any.
    fn frames(&self, address: u64) -> Vec<Frame> {
        let mut frames = Vec::new();
        if !self.is_compiled(address) {
            return frames;
        }
        let Ok(mut found) = self.lines.find_frames(address) else {
            return frames;
        };
        while let Ok(Some(frame)) = found.next() {
            let function = frame.function.as_ref().and_then(|it| it.raw_name().ok());
            let location = frame.location.as_ref();
            frames.push(Frame {
                function: function.unwrap_or_default().into(),
                file: location.and_then(|it| it.file).unwrap_or_default().into(),
                line: location.and_then(|it| it.line).unwrap_or(0),
            });
        }
        frames.retain(|frame| frame.file != NO_FILE);
        frames
    }

    /// How much of the stack the function has at this address, with its return address.
    fn frame_bytes(&self, address: u64) -> Option<u64> {
        let table = EhFrame::new(&self.unwind_table, NativeEndian);
        let mut context = UnwindContext::new();
        let (bases, find_common) = (&self.unwind_bases, EhFrame::cie_from_offset);
        let row = table.unwind_info_for_address(bases, &mut context, address, find_common);
        match *row.ok()?.cfa() {
            CfaRule::RegisterAndOffset { register, offset }
                if cfg!(target_arch = "x86_64") && register == X86_64::RSP =>
            {
                offset.try_into().ok()
            }
            _ => None,
        }
    }
}

/// The running instruction, and then each call that waits for it.
///
/// A frame's unused slots hold the return addresses of calls that are long over, so a frame of
/// known size is skipped whole. Past any other, as in the C library, the nearest word must do.
pub(crate) fn call_stack(
    sample: &StackSample,
    mut frame_bytes: impl FnMut(u64) -> Option<u64>,
) -> Vec<u64> {
    let mut stack = vec![sample.address];
    let (mut address, mut frame_start) = (sample.address, 0);
    loop {
        let bytes = frame_bytes(address).unwrap_or(0);
        let return_slot = frame_start + bytes.saturating_sub(RETURN_ADDRESS_BYTES);
        let mut words = sample.callers.iter();
        let Some(word) = words.find(|word| u64::from(word.offset) >= return_slot) else {
            return stack;
        };
        // A return address is just past its call, and so may be on the next line.
        address = u64::from(word.address).saturating_sub(1);
        frame_start = u64::from(word.offset) + RETURN_ADDRESS_BYTES;
        stack.push(address);
    }
}
