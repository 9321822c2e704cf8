//! What each service of the runtime means, written again so that the runtime can be tested against
//! it.

use super::text::Text;
use super::value::Value;
use super::{HEAP_BYTES, Machine, Outcome, Stop, fail};
use crate::ir::Service;
use lazyc_runtime::{Request, Streams};
use std::io;

/// The first state of the generator behind [`Service::Random`].
pub const SEED: u64 = 0;

impl<'a> Machine<'a, '_> {
    pub(super) fn service(&mut self, service: Service, args: &[Value<'a>]) -> Outcome<Value<'a>> {
        let path = || String::from_utf8_lossy(args[0].bytes()).into_owned();
        let elements = || args[0].fields().iter().map(|element| element.get());
        match service {
            Service::CompareStrings => Ok(Value::int(args[0].bytes().cmp(args[1].bytes()) as i64)),
            Service::FillCell => unreachable!("the lint rejects it"),
            Service::Append => self.string([args[0].bytes(), args[1].bytes()].concat()),
            Service::Substring => Ok(Value::String(
                &args[0].bytes()[args[1].index()..][..args[2].index()],
            )),
            Service::ByteString => self.string([args[0].word() as u8]),
            Service::CharString => self.string(character(args[0]).to_string()),
            Service::PackChars => self.string(elements().map(character).collect::<String>()),
            Service::JoinStrings => {
                self.string(elements().map(Value::bytes).collect::<Vec<_>>().concat())
            }
            Service::ShowInt => self.string(args[0].key().to_string()),
            Service::ShowFloat => self.string(show_float(f64::from_bits(args[0].word()))),
            Service::Write => written(self.world.output.write_all(args[0].bytes())),
            Service::Flush => self.flush(),
            Service::ReadByte => {
                self.flush()?;
                let mut byte = [0];
                let is_read = self.world.input.read_exact(&mut byte).is_ok();
                Ok(Value::int(if is_read { byte[0].into() } else { -1 }))
            }
            Service::ReadLine => match self.read_unclaimed(Text::line)? {
                Some(line) => self.string(line),
                None => fail("cannot read a line: end of input"),
            },
            Service::ReadAll => {
                let text = self.read_unclaimed(Text::rest)?;
                self.string(text)
            }
            Service::InputEnded => Ok(Value::int(self.read_unclaimed(Text::is_at_end)?.into())),
            Service::ClaimInput => {
                self.check_unclaimed()?;
                self.is_input_claimed = true;
                Ok(Value::int(0))
            }
            Service::ClaimedLine => {
                let line = self.read(Text::line)?;
                self.string(line.as_deref().unwrap_or("\n"))
            }
            Service::ReadFile => {
                self.flush()?;
                let text = (self.world.read_file)(&path())
                    .and_then(|bytes| Text::default().rest(&mut &bytes[..]));
                self.string(checked(text, &format!("read {}", path()))?)
            }
            Service::WriteFile => {
                self.flush()?;
                let outcome = (self.world.write_file)(&path(), args[1].bytes());
                checked(outcome, &format!("write {}", path()))?;
                Ok(Value::UNIT)
            }
            Service::ArgumentCount => Ok(Value::int(self.world.arguments.len() as i64)),
            Service::Argument => self.string(&self.world.arguments[args[0].index()]),
            Service::Random => {
                self.random = self
                    .random
                    .wrapping_mul(6_364_136_223_846_793_005)
                    .wrapping_add(1_442_695_040_888_963_407);
                Ok(Value::Word(self.random >> 63))
            }
            Service::Exit => Err(Stop::Exit(args[0].word() as u8)),
            lazyc_runtime::outside_services!() => self.ask_outside(service, args),
        }
    }

    fn ask_outside(&mut self, service: Service, args: &[Value<'a>]) -> Outcome<Value<'a>> {
        let mut request = Request::new(service, [0; 3]);
        for (number, arg) in request.numbers.iter_mut().zip(args) {
            match *arg {
                Value::String(bytes) => request.path = bytes,
                _ => *number = arg.word(),
            }
        }
        let mut streams = Streams {
            input: self.world.input,
            output: self.world.output,
        };
        let mut text = Vec::new();
        let outside = &mut self.world.outside;
        match outside.perform(request, &mut streams, &mut text, HEAP_BYTES) {
            Ok(_) if service.collects() => self.string(text),
            Ok(number) => Ok(Value::int(number)),
            Err(lazyc_runtime::Stop::Exit(status)) => Err(Stop::Exit(status)),
            Err(lazyc_runtime::Stop::Failure(message)) => fail(message),
        }
    }

    fn string(&self, bytes: impl AsRef<[u8]>) -> Outcome<Value<'a>> {
        self.make_room(bytes.as_ref().len())?;
        Ok(Value::String(self.heap.alloc_slice_copy(bytes.as_ref())))
    }

    fn flush(&mut self) -> Outcome<Value<'a>> {
        written(self.world.output.flush())
    }

    /// Any request of standard input may wait, so what has been written is sent first.
    fn read<T>(&mut self, request: Reading<T>) -> Outcome<T> {
        self.flush()?;
        checked(
            request(&mut self.text, self.world.input),
            "read standard input",
        )
    }

    fn read_unclaimed<T>(&mut self, request: Reading<T>) -> Outcome<T> {
        self.check_unclaimed()?;
        self.read(request)
    }

    fn check_unclaimed(&self) -> Outcome<()> {
        if self.is_input_claimed {
            return fail("cannot read standard input: `getLines` has taken the rest of it");
        }
        Ok(())
    }
}

type Reading<T> = fn(&mut Text, &mut dyn io::Read) -> io::Result<T>;

fn character(value: Value) -> char {
    char::from_u32(value.word() as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn checked<T>(result: io::Result<T>, action: &str) -> Outcome<T> {
    result.or_else(|error| fail(format!("cannot {action}: {error}")))
}

/// A closed pipe ends the program quietly.
fn written<'a>(result: io::Result<()>) -> Outcome<Value<'a>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Stop::Exit(0)),
        _ => checked(result, "write to standard output").map(|()| Value::UNIT),
    }
}

fn show_float(value: f64) -> String {
    let text = format!("{value:?}").replace("inf", "Infinity");
    if text.contains('e') && !text.contains('.') {
        text.replace('e', ".0e")
    } else {
        text
    }
}
