//! The [`Service`]s: strings, input and output, arguments and random bits.
//!
//! A service that gives a string builds it outside the heap and allocates last, so its arguments
//! need not be roots. Only `Append` and `Substring`, which may be given long strings very often,
//! copy within the heap.

mod input;
#[cfg(test)]
mod tests;
mod text;

use crate::layout::Header;
use crate::object::{address, contents, elements, load, untag};
use crate::service::Service;
use crate::{Heap, Outside, Request, Roots, Stop, Streams, outside_services};
use input::Input;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::ffi::OsStrExt;
use text::show_float;

/// The room for building a string that is kept between services. More would only hold memory.
const KEPT_BYTES: usize = 1 << 15;

/// A program's view of the world outside it.
pub struct Console<'a> {
    pub input: &'a mut dyn Read,
    /// Written in small pieces, and flushed before the program waits for input and when it ends.
    pub output: &'a mut dyn Write,
    /// The path by which the program was started.
    pub name: Vec<u8>,
    /// Without the program's own name.
    pub arguments: Vec<Vec<u8>>,
}

/// Performs the services of one run.
pub struct Host<'a> {
    pub outside: Outside,
    input: Input<'a>,
    /// Once the input has been claimed, the number of its next line.
    claimed: Option<u64>,
    output: &'a mut dyn Write,
    arguments: Vec<Vec<u8>>,
    random: u64,
    /// The string being built.
    text: Vec<u8>,
}

impl<'a> Host<'a> {
    pub fn new(
        Console {
            input,
            output,
            name,
            arguments,
        }: Console<'a>,
    ) -> Self {
        Self {
            outside: Outside::new(name),
            input: Input::new(input, "standard input"),
            claimed: None,
            output,
            arguments,
            random: 0,
            text: Vec::new(),
        }
    }

    /// Gives the bits of the result, or zero if there is none. Arguments that the service does not
    /// take are ignored.
    ///
    /// # Safety
    /// The arguments fit the service's signature. If it collects, the heap and roots are as
    /// [`Heap::collect`] needs.
    pub unsafe fn perform(
        &mut self,
        service: Service,
        arguments: [u64; 3],
        heap: &mut Heap,
        roots: &mut dyn Roots,
    ) -> Result<u64, Stop> {
        // SAFETY: the caller's promises; no argument is read once the allocation has begun.
        unsafe {
            match (service, arguments) {
                (Service::Append, [a, b, _]) => {
                    return heap.join(
                        [(a, 0..contents(a).len()), (b, 0..contents(b).len())],
                        roots,
                    );
                }
                (Service::Substring, [a, b, c]) => {
                    return heap.join([(a, b as usize..(b + c) as usize)], roots);
                }
                (Service::FillCell, [cell, thunk, _]) => {
                    heap.fill_cell(cell, thunk);
                    return Ok(0);
                }
                (outside_services!(), _) => {
                    let number = self.ask_outside(service, arguments, heap.max_bytes())?;
                    if !service.collects() {
                        return Ok(number as u64);
                    }
                }
                _ if !service.collects() => return self.answer(service, arguments),
                _ => {
                    self.text.clear();
                    self.compose(service, arguments[0], heap.max_bytes())?;
                }
            }
            let string = heap.allocate_string(&self.text, roots);
            self.text.clear();
            self.text.shrink_to(KEPT_BYTES);
            string
        }
    }

    /// A string that the service gives is left in `text`.
    unsafe fn ask_outside(
        &mut self,
        service: Service,
        arguments: [u64; 3],
        limit: usize,
    ) -> Result<i64, Stop> {
        let mut request = Request::new(service, arguments);
        if service == Service::OpenHandle {
            // SAFETY: its first argument is a string, and nothing here collects.
            request.path = unsafe { contents(arguments[0]) };
        }
        let mut streams = Streams {
            input: self.input.source(),
            output: self.output,
        };
        self.outside
            .perform(request, &mut streams, &mut self.text, limit)
    }

    /// Flushes the output and the files. A failure to do so matters unless the program has failed already.
    pub fn finish(&mut self, result: Result<(), Stop>) -> Result<(), Stop> {
        match (result, self.outside.flush_files().and(self.flush())) {
            (Ok(()) | Err(Stop::Exit(_)), Err(failure @ Stop::Failure(_))) => Err(failure),
            (result, _) => result,
        }
    }

    /// The services that give no string.
    unsafe fn answer(&mut self, service: Service, [a, b, _]: [u64; 3]) -> Result<u64, Stop> {
        // SAFETY: it is applied only where the signature has a string, and nothing here collects.
        let string = |word| unsafe { contents(word) };
        match service {
            Service::CompareStrings => Ok(string(a).cmp(string(b)) as u64),
            Service::Write => self
                .output
                .write_all(string(a))
                .map(|()| 0)
                .map_err(cannot_write),
            Service::Flush => self.flush().map(|()| 0),
            Service::ReadByte => Ok(self.input.byte(self.output)?.map_or(-1, i64::from) as u64),
            Service::InputEnded => {
                self.check_unclaimed()?;
                Ok(self.input.is_at_end(self.output)?.into())
            }
            Service::ClaimInput => {
                self.check_unclaimed()?;
                Ok(*self.claimed.insert(0))
            }
            Service::WriteFile => self.write_file(string(a), string(b)).map(|()| 0),
            Service::ArgumentCount => Ok(self.arguments.len() as u64),
            Service::Random => Ok(self.random_bit()),
            Service::Exit => Err(Stop::Exit(a as u8)),
            _ => unreachable!("{service:?} gives a string"),
        }
    }

    /// The services that give a string, which is left in `text`. None grows far beyond `limit`
    /// bytes.
    unsafe fn compose(&mut self, service: Service, a: u64, limit: usize) -> Result<(), Stop> {
        // SAFETY: it is applied only where the signature has a string, and nothing here collects.
        let string = |word| unsafe { contents(word) };
        match service {
            Service::ByteString => self.push(&[a as u8], limit),
            Service::CharString => self.push_char(a, limit),
            // SAFETY: the argument is an array of characters, and its header says whether they are
            // raw.
            Service::PackChars => unsafe {
                let is_raw = Header(load(address(a))).shape().pointers == 0;
                for word in elements(a) {
                    self.push_char(if is_raw { word } else { untag(word) }, limit)?;
                }
                Ok(())
            },
            Service::JoinStrings => {
                // SAFETY: the argument is an array of strings.
                for word in unsafe { elements(a) } {
                    self.push(string(word), limit)?;
                }
                Ok(())
            }
            Service::ShowInt => write!(self.text, "{}", a as i64).map_err(cannot_write),
            Service::ShowFloat => self.push(show_float(f64::from_bits(a)).as_bytes(), limit),
            Service::ReadLine => self.read_line(limit),
            Service::ClaimedLine => self.read_claimed_line(a, limit),
            Service::ReadAll => {
                self.check_unclaimed()?;
                self.input.rest(&mut self.text, limit, self.output)
            }
            Service::ReadFile => self.read_file(string(a), limit),
            Service::Argument => self.read_argument(a as usize, limit),
            _ => unreachable!("{service:?} is not composed"),
        }
    }

    fn push(&mut self, bytes: &[u8], limit: usize) -> Result<(), Stop> {
        append(&mut self.text, bytes, limit)
    }

    fn push_char(&mut self, scalar: u64, limit: usize) -> Result<(), Stop> {
        let character = char::from_u32(scalar as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.push(character.encode_utf8(&mut [0; 4]).as_bytes(), limit)
    }

    fn flush(&mut self) -> Result<(), Stop> {
        self.output.flush().map_err(cannot_write)
    }

    /// What `getLines` gives would depend on the order of evaluation if anything else could read
    /// too.
    fn check_unclaimed(&self) -> Result<(), Stop> {
        match self.claimed {
            Some(_) => Err(Stop::Failure(
                "cannot read standard input: `getLines` has taken the rest of it".into(),
            )),
            None => Ok(()),
        }
    }

    fn read_line(&mut self, limit: usize) -> Result<(), Stop> {
        self.check_unclaimed()?;
        if !self.input.line(&mut self.text, limit, self.output)? {
            return Err(Stop::Failure("cannot read a line: end of input".into()));
        }
        Ok(())
    }

    fn read_claimed_line(&mut self, number: u64, limit: usize) -> Result<(), Stop> {
        // Lines are not kept, so code that was compiled to ask out of order must not get a wrong
        // one.
        if self.claimed != Some(number) {
            return Err(Stop::Failure(
                "internal error: the lines of standard input were asked for out of order".into(),
            ));
        }
        self.claimed = Some(number + 1);
        if !self.input.line(&mut self.text, limit, self.output)? {
            self.text.push(b'\n');
        }
        Ok(())
    }

    fn read_file(&mut self, path: &[u8], limit: usize) -> Result<(), Stop> {
        // If the file is a pipe, even to open it is to wait.
        self.flush()?;
        let name = file_name(path);
        let mut file =
            File::open(OsStr::from_bytes(path)).map_err(|error| cannot("read", &name, &error))?;
        Input::new(&mut file, &name).rest(&mut self.text, limit, self.output)
    }

    fn write_file(&mut self, path: &[u8], contents: &[u8]) -> Result<(), Stop> {
        // The file may be a pipe, or the standard output under another name.
        self.flush()?;
        fs::write(OsStr::from_bytes(path), contents)
            .map_err(|error| cannot("write", &file_name(path), &error))
    }

    fn read_argument(&mut self, index: usize, limit: usize) -> Result<(), Stop> {
        let name = format!("argument {}", index.wrapping_add(1));
        let Some(argument) = self.arguments.get(index) else {
            return Err(Stop::Failure(format!("there is no {name}")));
        };
        if let Err(error) = str::from_utf8(argument) {
            let byte = error.valid_up_to() + 1;
            return Err(Stop::Failure(format!(
                "invalid UTF-8 in {name}, at byte {byte}"
            )));
        }
        append(&mut self.text, argument, limit)
    }

    /// The top bit of a linear congruential generator, with Knuth's constants.
    fn random_bit(&mut self) -> u64 {
        self.random = self
            .random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        self.random >> 63
    }
}

/// Adds to a string that is being built, which may not grow past `limit` bytes.
pub(crate) fn append(text: &mut Vec<u8>, bytes: &[u8], limit: usize) -> Result<(), Stop> {
    if text.len() + bytes.len() > limit || text.try_reserve(bytes.len()).is_err() {
        return Err(Stop::heap_exhausted(limit));
    }
    text.extend_from_slice(bytes);
    Ok(())
}

fn file_name(path: &[u8]) -> String {
    format!("the file {:?}", String::from_utf8_lossy(path))
}

pub(crate) fn cannot(verb: &str, name: &str, error: &io::Error) -> Stop {
    Stop::Failure(format!("cannot {verb} {name}: {}", reason(error)))
}

/// The system's words for an error, without its number.
pub(crate) fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}

fn cannot_write(error: io::Error) -> Stop {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Stop::Exit(0),
        _ => cannot("write", "standard output", &error),
    }
}
