//! The services of handles, and of the process: a [`Request`] in, a number or a text out.
//!
//! Nothing here knows the heap, so the reference evaluator can use it too. An error of the
//! program's own is kept as a value for it to ask about, and does not end it.

mod drafts;
mod fault;
mod handle;
mod table;
#[cfg(test)]
mod tests;

use crate::Stop;
use crate::service::Service;
use drafts::Drafts;
use fault::{Attempt, Fault};
use std::ffi::c_int;
use std::io::{Read, Write};
use table::Table;

/// A pattern for the services that [`Outside`] performs. `Service` must be in scope.
#[macro_export]
macro_rules! outside_services {
    () => {
        Service::OpenHandle
            | Service::CloseHandle
            | Service::FlushHandle
            | Service::BeginText
            | Service::PutChar
            | Service::EndText
            | Service::TakeChar
            | Service::PeekChar
            | Service::IsAtEnd
            | Service::TakeLine
            | Service::ClaimHandle
            | Service::TakeChunk
            | Service::HandleState
            | Service::GetBuffering
            | Service::SetBuffering
            | Service::SetBinary
            | Service::Seek
            | Service::FileSize
            | Service::ResizeFile
            | Service::HasFailed
            | Service::LastError
            | Service::Environment
            | Service::ProgramName
            | Service::ProcessorTime
            | Service::IsCatching
    };
}

/// Standard input and output.
pub struct Streams<'a> {
    pub input: &'a mut dyn Read,
    pub output: &'a mut dyn Write,
}

/// A service with its arguments.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    service: Service,
    /// Each in the place of its argument.
    pub numbers: [u64; 3],
    /// The argument that is a string, if there is one.
    pub path: &'a [u8],
}

impl Request<'_> {
    pub fn new(service: Service, numbers: [u64; 3]) -> Self {
        Self {
            service,
            numbers,
            path: &[],
        }
    }
}

#[derive(Default)]
pub struct Outside {
    name: Vec<u8>,
    handles: Table,
    drafts: Drafts,
    /// The kind and the description of the latest error.
    error: Option<(&'static str, String)>,
    /// For each catch under way, how many texts had begun before it.
    catches: Vec<usize>,
}

impl Outside {
    /// For a program that was started by this path.
    pub fn new(name: Vec<u8>) -> Self {
        Self {
            name,
            ..Self::default()
        }
    }

    pub fn enter_catch(&mut self) {
        self.catches.push(self.drafts.count());
    }

    /// Ends the innermost catch, if there is one, and drops the texts that a failure has cut short.
    pub fn leave_catch(&mut self) {
        if let Some(count) = self.catches.pop() {
            self.drafts.truncate(count);
        }
    }

    /// Writes out what the files that are still open hold.
    pub fn flush_files(&mut self) -> Result<(), Stop> {
        self.handles.flush_files()
    }

    /// Does `PutChar` if that takes only a store, and says whether it did.
    #[inline]
    pub fn put_plain(&mut self, character: u64) -> bool {
        self.drafts.put_plain(character)
    }

    /// A service that gives a string adds it to `text`, which may not grow past `limit` bytes.
    #[inline]
    pub fn perform(
        &mut self,
        request: Request,
        streams: &mut Streams,
        text: &mut Vec<u8>,
        limit: usize,
    ) -> Result<i64, Stop> {
        if request.service == Service::PutChar && self.put_plain(request.numbers[0]) {
            return Ok(0);
        }
        match self.attempt(request, streams, text, limit) {
            Ok(number) => Ok(number),
            Err(Fault::Stop(stop)) => Err(stop),
            Err(Fault::Error { kind, description }) => {
                self.error = Some((kind, description));
                text.clear();
                Ok(-1)
            }
        }
    }

    #[inline(never)]
    fn attempt(
        &mut self,
        request: Request,
        streams: &mut Streams,
        text: &mut Vec<u8>,
        limit: usize,
    ) -> Attempt<i64> {
        let Self {
            handles, drafts, ..
        } = self;
        let [first, second, third] = request.numbers;
        match request.service {
            Service::OpenHandle => {
                // The file may be a pipe, or the standard output under another name.
                streams.flush()?;
                return handles.open(request.path, second);
            }
            Service::CloseHandle => handles.close(first, streams)?,
            Service::FlushHandle => handles.writable(first)?.flush(streams)?,
            Service::BeginText => drafts.begin(first, handles.writable(first)?),
            Service::PutChar => drafts.put(first, handles, streams)?,
            Service::EndText => drafts.end(handles, streams)?,
            Service::TakeChar => return handles.readable(first)?.take_char(streams),
            Service::PeekChar => return Ok(handles.readable(first)?.peek_char(streams)?.0),
            Service::IsAtEnd => return Ok(handles.readable(first)?.is_at_end(streams)?.into()),
            Service::TakeLine => {
                self.error = None;
                handles.readable(first)?.take_line(streams, text, limit)?;
            }
            Service::ClaimHandle => handles.readable(first)?.is_claimed = true,
            Service::TakeChunk => {
                self.error = None;
                // What a program has made of its input so far may be the prompt for the rest.
                if first == table::INPUT {
                    drafts.commit_output(streams)?;
                }
                handles.take_chunk(first, streams, text)?;
            }
            Service::HandleState => return Ok(handles.state(first)),
            Service::GetBuffering => return Ok(handles.unclosed(first)?.buffering as i64),
            Service::SetBuffering => handles.unclosed(first)?.buffering = second,
            Service::SetBinary => handles.unclosed(first)?.is_binary = second != 0,
            Service::Seek => return handles.unclaimed(first)?.seek(second, third as i64),
            Service::FileSize => return handles.unclaimed(first)?.size(),
            Service::ResizeFile => handles.writable(first)?.resize(second)?,
            _ => return Ok(self.inquire(request.service, first as usize, text)),
        }
        Ok(0)
    }

    /// The services that cannot fail.
    fn inquire(&self, service: Service, index: usize, text: &mut Vec<u8>) -> i64 {
        match service {
            Service::HasFailed => return self.error.is_some().into(),
            Service::IsCatching => return (!self.catches.is_empty()).into(),
            Service::ProcessorTime => return processor_nanoseconds(),
            Service::LastError => {
                if let Some((kind, description)) = &self.error {
                    text.extend(if index == 0 { kind } else { &description[..] }.bytes());
                }
            }
            Service::Environment => {
                if let Some((name, value)) = std::env::vars_os().nth(index) {
                    text.extend(format!("{}={}", name.display(), value.display()).bytes());
                }
            }
            Service::ProgramName => text.extend(String::from_utf8_lossy(&self.name).bytes()),
            _ => unreachable!("{service:?} is not a service of the outside"),
        }
        0
    }
}

impl Streams<'_> {
    fn write(&mut self, bytes: &[u8]) -> Attempt<()> {
        self.output.write_all(bytes).map_err(Fault::of_output)
    }

    fn flush(&mut self) -> Attempt<()> {
        self.output.flush().map_err(Fault::of_output)
    }
}

fn processor_nanoseconds() -> i64 {
    const PROCESS_CLOCK: c_int = if cfg!(target_os = "linux") { 2 } else { 12 };
    unsafe extern "C" {
        /// A `struct timespec` is its seconds and its nanoseconds.
        safe fn clock_gettime(clock: c_int, time: &mut [i64; 2]) -> c_int;
    }
    let mut time = [0; 2];
    clock_gettime(PROCESS_CLOCK, &mut time);
    time[0] * 1_000_000_000 + time[1]
}
