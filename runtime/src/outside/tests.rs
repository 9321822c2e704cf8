use super::{Outside, Request, Streams};
use crate::service::Service;
use std::io::{self, Read};

/// Gives its bytes one at a time, so that every character is split.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

struct Run<'a> {
    outside: Outside,
    input: Trickle<'a>,
    output: Vec<u8>,
}

impl<'a> Run<'a> {
    fn new(input: &'a [u8]) -> Self {
        Self {
            outside: Outside::default(),
            input: Trickle(input),
            output: Vec::new(),
        }
    }

    fn ask(&mut self, service: Service, argument: u64) -> (i64, String) {
        let mut streams = Streams {
            input: &mut self.input,
            output: &mut self.output,
        };
        let (request, mut text) = (Request::new(service, [argument, 0, 0]), Vec::new());
        let number = self.outside.perform(request, &mut streams, &mut text, 100);
        (number.unwrap(), String::from_utf8(text).unwrap())
    }

    fn begin(&mut self, text: &str) {
        self.ask(Service::BeginText, 1);
        for character in text.chars() {
            self.ask(Service::PutChar, character.into());
        }
    }
}

#[test]
fn characters_are_whole_however_their_bytes_arrive() {
    let mut run = Run::new("é𝄞\r\n\n€z".as_bytes());
    assert_eq!(run.ask(Service::TakeLine, 0).1, "é𝄞\r");
    assert_eq!(run.ask(Service::TakeLine, 0), (0, String::new()));
    assert_eq!(run.ask(Service::PeekChar, 0).0, 0x20AC);
    assert_eq!(run.ask(Service::TakeLine, 0).1, "€z");
    assert_eq!(run.ask(Service::TakeLine, 0).0, -1);
    assert_eq!(run.ask(Service::LastError, 0).1, "end of file");
}

#[test]
fn the_text_before_a_bad_byte_is_delivered() {
    for input in [
        &b"a\xE9j"[..],
        b"a\x80",
        b"a\xE2\x82",
        b"a\xFF\xFF\xFF\xFF\xFF",
    ] {
        let mut run = Run::new(input);
        run.ask(Service::ClaimHandle, 0);
        assert_eq!(run.ask(Service::TakeChunk, 0).1, "a");
        assert_eq!(run.ask(Service::TakeChunk, 0).0, -1);
        assert_eq!(run.ask(Service::LastError, 1).1, "invalid byte sequence");
    }
}

#[test]
fn a_catch_drops_only_the_texts_that_began_inside_it() {
    let mut run = Run::new(b"");
    run.begin("outer");
    run.outside.enter_catch();
    run.begin("lost");
    run.outside.leave_catch();
    run.begin("inner ");
    run.ask(Service::EndText, 0);
    run.ask(Service::EndText, 0);
    assert_eq!(run.output, b"inner outer");
}

#[test]
fn a_prompt_is_sent_before_lazy_input_is_awaited() {
    let mut run = Run::new(b"x");
    run.ask(Service::ClaimHandle, 0);
    run.begin("name? ");
    assert_eq!(run.output, b"");
    run.ask(Service::TakeChunk, 0);
    assert_eq!(run.output, b"name? ");
}
