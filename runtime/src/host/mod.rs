//! The [`Service`]s: strings, input and output, arguments and random bits.
//!
//! A service that gives a string builds it outside the heap and allocates last, so its arguments need not be roots.
//! Only `Append` and `Substring`, which may be given long strings very often, copy within the heap.

#[cfg(test)]
mod tests;
mod text;

use crate::layout::Header;
use crate::object::{address, contents, elements, load, untag};
use crate::service::Service;
use crate::{Heap, Roots, Stop};
use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Read, Write};
use std::os::unix::ffi::OsStrExt;
use text::show_float;

const BUFFER_BYTES: usize = 1 << 15;

/// A program's view of the world outside it.
pub struct Console<'a> {
    pub input: &'a mut dyn Read,
    /// Written in small pieces, and flushed before the program waits for input and when it ends.
    pub output: &'a mut dyn Write,
    /// Without the program's own name.
    pub arguments: Vec<Vec<u8>>,
}

/// The standard output of this process: line by line on a terminal, and in large blocks elsewhere.
pub fn standard_output() -> Box<dyn Write> {
    let output = io::stdout().lock();
    if output.is_terminal() {
        Box::new(output)
    } else {
        Box::new(BufWriter::with_capacity(BUFFER_BYTES, output))
    }
}

/// Performs the services of one run.
pub struct Host<'a> {
    input: BufReader<&'a mut dyn Read>,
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
            arguments,
        }: Console<'a>,
    ) -> Self {
        let input = BufReader::with_capacity(BUFFER_BYTES, input);
        Self {
            input,
            output,
            arguments,
            random: 0,
            text: Vec::new(),
        }
    }

    /// Gives the bits of the result, or zero if there is none. Arguments that the service does not take are ignored.
    ///
    /// # Safety
    /// The arguments fit the service's signature. If it collects, the heap and roots are as [`Heap::collect`] needs.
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
                _ if !service.collects() => return self.answer(service, arguments),
                _ => self.text.clear(),
            }
            self.compose(service, arguments[0], heap.max_bytes())?;
            let string = heap.allocate_string(&self.text, roots);
            self.text.clear();
            self.text.shrink_to(BUFFER_BYTES);
            string
        }
    }

    /// Flushes the output. A failure to do so matters unless the program has failed already.
    pub fn finish(&mut self, result: Result<(), Stop>) -> Result<(), Stop> {
        match (result, self.flush()) {
            (Ok(()) | Err(Stop::Exit(_)), Err(failure @ Stop::Failure(_))) => Err(failure),
            (result, _) => result,
        }
    }

    /// The services that give no string.
    unsafe fn answer(&mut self, service: Service, [a, b, _]: [u64; 3]) -> Result<u64, Stop> {
        // SAFETY: it is applied only where the signature has a string, and nothing here collects.
        let string = |word| unsafe { contents(word) };
        let float = |function: fn(f64) -> f64| Ok(function(f64::from_bits(a)).to_bits());
        match service {
            Service::Sin => float(f64::sin),
            Service::Cos => float(f64::cos),
            Service::Exp => float(f64::exp),
            Service::Log => float(f64::ln),
            Service::CompareStrings => Ok(string(a).cmp(string(b)) as u64),
            Service::Write => self
                .output
                .write_all(string(a))
                .map(|()| 0)
                .map_err(cannot_write),
            Service::Flush => self.flush().map(|()| 0),
            Service::ReadByte => self.read_byte(),
            Service::WriteFile => match std::fs::write(OsStr::from_bytes(string(a)), string(b)) {
                Ok(()) => Ok(0),
                Err(error) => Err(cannot("write", &file_name(string(a)), &error)),
            },
            Service::ArgumentCount => Ok(self.arguments.len() as u64),
            Service::Random => Ok(self.random_bit()),
            Service::Exit => Err(Stop::Exit(a as u8)),
            _ => unreachable!("{service:?} gives a string"),
        }
    }

    /// The services that give a string, which is left in `text`. None grows far beyond `limit` bytes.
    unsafe fn compose(&mut self, service: Service, a: u64, limit: usize) -> Result<(), Stop> {
        // SAFETY: it is applied only where the signature has a string, and nothing here collects.
        let string = |word| unsafe { contents(word) };
        match service {
            Service::ByteString => self.push(&[a as u8], limit),
            Service::CharString => self.push_char(a, limit),
            // SAFETY: the argument is an array of characters, and its header says whether they are raw.
            Service::PackChars => unsafe {
                let raw = Header(load(address(a))).shape().pointers == 0;
                elements(a).try_for_each(|word| {
                    self.push_char(if raw { word } else { untag(word) }, limit)
                })
            },
            // SAFETY: the argument is an array of strings.
            Service::JoinStrings => {
                unsafe { elements(a) }.try_for_each(|word| self.push(string(word), limit))
            }
            Service::ShowInt => write!(self.text, "{}", a as i64).map_err(cannot_write),
            Service::ShowFloat => self.push(show_float(f64::from_bits(a)).as_bytes(), limit),
            Service::ReadLine => self.read_line(limit),
            Service::ReadAll => {
                self.flush()?;
                read_text(Ok(&mut self.input), "standard input", &mut self.text, limit)
            }
            Service::ReadFile => {
                let file = std::fs::File::open(OsStr::from_bytes(string(a)));
                read_text(file, &file_name(string(a)), &mut self.text, limit)
            }
            Service::Argument => {
                let name = format!("argument {}", a.wrapping_add(1));
                let argument = self.arguments.get(a as usize).map(Vec::as_slice);
                read_text(
                    argument.ok_or(io::ErrorKind::NotFound.into()),
                    &name,
                    &mut self.text,
                    limit,
                )
            }
            _ => unreachable!("{service:?} is not composed"),
        }
    }

    fn push(&mut self, bytes: &[u8], limit: usize) -> Result<(), Stop> {
        if self.text.len() + bytes.len() > limit || self.text.try_reserve(bytes.len()).is_err() {
            return Err(Stop::heap_exhausted(limit));
        }
        self.text.extend_from_slice(bytes);
        Ok(())
    }

    fn push_char(&mut self, scalar: u64, limit: usize) -> Result<(), Stop> {
        let character = char::from_u32(scalar as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.push(character.encode_utf8(&mut [0; 4]).as_bytes(), limit)
    }

    fn flush(&mut self) -> Result<(), Stop> {
        self.output.flush().map_err(cannot_write)
    }

    /// A prompt must be seen before the program waits for its answer.
    fn flush_before_waiting(&mut self) -> Result<(), Stop> {
        if self.input.buffer().is_empty() {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn read_byte(&mut self) -> Result<u64, Stop> {
        self.flush_before_waiting()?;
        let byte = (&mut self.input).bytes().next().transpose();
        Ok(byte
            .map_err(|error| cannot("read", "standard input", &error))?
            .map_or(-1, i64::from) as u64)
    }

    fn read_line(&mut self, limit: usize) -> Result<(), Stop> {
        self.flush_before_waiting()?;
        let read = (&mut self.input)
            .take(limit as u64)
            .read_until(b'\n', &mut self.text);
        if read.map_err(|error| cannot("read", "standard input", &error))? == 0 {
            return Err(Stop::Failure("cannot read a line: end of input".into()));
        }
        if self.text.pop_if(|byte| *byte == b'\n').is_some() {
            self.text.pop_if(|byte| *byte == b'\r');
        }
        check_text(&self.text, "a line of standard input", limit)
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

fn read_text(
    source: io::Result<impl Read>,
    name: &str,
    text: &mut Vec<u8>,
    limit: usize,
) -> Result<(), Stop> {
    source
        .and_then(|source| source.take(limit as u64).read_to_end(text))
        .map_err(|e| cannot("read", name, &e))?;
    check_text(text, name, limit)
}

/// Text that reaches the limit has been cut short.
fn check_text(text: &[u8], name: &str, limit: usize) -> Result<(), Stop> {
    match std::str::from_utf8(text) {
        _ if text.len() >= limit => Err(Stop::heap_exhausted(limit)),
        Ok(_) => Ok(()),
        Err(error) => Err(Stop::Failure(format!(
            "invalid UTF-8 in {name}, at byte {}",
            error.valid_up_to() + 1
        ))),
    }
}

fn file_name(path: &[u8]) -> String {
    format!("the file {:?}", String::from_utf8_lossy(path))
}

fn cannot(verb: &str, name: &str, error: &io::Error) -> Stop {
    let reason = error.to_string();
    Stop::Failure(format!(
        "cannot {verb} {name}: {}",
        reason.split(" (os error").next().unwrap_or_default()
    ))
}

fn cannot_write(error: io::Error) -> Stop {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Stop::Exit(0),
        _ => cannot("write", "standard output", &error),
    }
}
