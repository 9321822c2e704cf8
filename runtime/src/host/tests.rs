//! The services, under collector stress. Every `unsafe` block is sound because each test keeps to
//! their signatures.

use super::{Console, Host};
use crate::object::contents;
use crate::service::Service::{
    self, Append, Argument, CharString, ClaimInput, ClaimedLine, CompareStrings, Exit, InputEnded,
    Random, ReadAll, ReadByte, ReadFile, ReadLine, ShowInt, Substring, WriteFile,
};
use crate::{Heap, Settings, Stop};
use std::io::{self, BufWriter, Write};

#[derive(Clone, Copy)]
enum Given<'a> {
    Text(&'a str),
    Number(u64),
}
use Given::{Number, Text};

type Calls<'a> = &'a [(Service, &'a [Given<'a>])];

/// The text of each call's result, or why the calls stopped.
fn perform(input: &[u8], output: &mut dyn Write, calls: Calls) -> Result<Vec<String>, Stop> {
    let heap = &mut Heap::new(&Settings {
        max_heap: Some(1 << 20),
        stress: true,
        max_stack: None,
    })?;
    let mut input = input;
    let mut host = Host::new(Console {
        input: &mut input,
        output,
        name: Vec::new(),
        arguments: vec![b"one".into(), b"\xff".into()],
    });
    let mut results = Vec::new();
    let outcome = calls.iter().try_for_each(|&(service, arguments)| unsafe {
        let mut words = Vec::new();
        for argument in arguments {
            let word = match *argument {
                Text(text) => heap.allocate_string(text.as_bytes(), &mut words)?,
                Number(number) => number,
            };
            words.push(word);
        }
        words.resize(3, 0);
        let result = host.perform(
            service,
            [words[0], words[1], words[2]],
            heap,
            &mut Vec::new(),
        )?;
        let text = service
            .collects()
            .then(|| String::from_utf8_lossy(contents(result)).into_owned());
        results.push(text.unwrap_or_else(|| (result as i64).to_string()));
        Ok(())
    });
    host.finish(outcome).map(|()| results)
}

#[track_caller]
fn fails(input: &[u8], calls: Calls, words: &str) {
    let result = perform(input, &mut io::sink(), calls);
    assert!(
        matches!(&result, Err(Stop::Failure(message)) if message.contains(words)),
        "{result:?}"
    );
}

struct Broken(io::ErrorKind);

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn strings_are_built_from_arguments_that_move() {
    let long = "ab".repeat(40_000);
    let calls: Calls = &[
        (Append, &[Text("lazy"), Text(" list")]),
        (Substring, &[Text("thunk"), Number(1), Number(3)]),
        (CharString, &[Number('λ' as u64)]),
        (ShowInt, &[Number(i64::MIN as u64)]),
        (CompareStrings, &[Text("ab"), Text("b")]),
        (Append, &[Text(&long), Text("c")]),
    ];
    let expected = [
        "lazy list",
        "hun",
        "λ",
        "-9223372036854775808",
        "-1",
        &(long.clone() + "c"),
    ];
    assert_eq!(perform(b"", &mut io::sink(), calls).unwrap(), expected);
}

#[test]
fn input_is_read_by_bytes_lines_and_whole() {
    let calls: Calls = &[
        (ReadByte, &[]),
        (ReadLine, &[]),
        (ReadLine, &[]),
        (ReadAll, &[]),
        (ReadByte, &[]),
    ];
    assert_eq!(
        perform(b"abc\r\n\nrest\n", &mut io::sink(), calls).unwrap(),
        ["97", "bc", "", "rest\n", "-1"]
    );
}

#[test]
fn claimed_input_is_read_in_order_and_by_nothing_else() {
    let calls: Calls = &[
        (InputEnded, &[]),
        (ClaimInput, &[]),
        (ClaimedLine, &[Number(0)]),
        (ClaimedLine, &[Number(1)]),
    ];
    assert_eq!(
        perform(b"only\r\n", &mut io::sink(), calls).unwrap(),
        ["0", "0", "only", "\n"]
    );
    for other in [ReadLine, ReadAll, InputEnded, ClaimInput] {
        fails(b"a\n", &[(ClaimInput, &[]), (other, &[])], "`getLines`");
    }
    let skipping: Calls = &[(ClaimInput, &[]), (ClaimedLine, &[Number(1)])];
    fails(b"a\nb\n", skipping, "out of order");
}

#[test]
fn bad_input_is_a_failure_that_names_it() {
    fails(b"", &[(ReadLine, &[])], "end of input");
    fails(
        b"ab\xff",
        &[(ReadAll, &[])],
        "invalid UTF-8 in standard input, at byte 3",
    );
    fails(
        b"",
        &[(Argument, &[Number(1)])],
        "invalid UTF-8 in argument 2",
    );
    fails(
        b"",
        &[(ReadFile, &[Text("no such folder/file")])],
        "cannot read the file \"no such folder/file\"",
    );
    fails(
        b"",
        &[(WriteFile, &[Text("no such folder/file"), Text("")])],
        "cannot write the file",
    );
    fails(
        &vec![b'x'; 2 << 20],
        &[(ReadAll, &[])],
        "the heap is exhausted at 1 MB",
    );
}

#[test]
fn output_is_flushed_however_the_program_ends() {
    let endings: [(Service, &[Given]); 3] =
        [(Random, &[]), (Exit, &[Number(7)]), (ReadFile, &[Text("")])];
    for ending in endings {
        let mut output = BufWriter::new(Vec::new());
        _ = perform(
            b"",
            &mut output,
            &[(Service::Write, &[Text("kept")]), ending],
        );
        assert_eq!(output.get_ref(), b"kept");
    }
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_not() {
    let write: Calls = &[(Service::Write, &[Text("lost")])];
    assert_eq!(
        perform(b"", &mut Broken(io::ErrorKind::BrokenPipe), write),
        Err(Stop::Exit(0))
    );
    let full = perform(
        b"",
        &mut BufWriter::new(Broken(io::ErrorKind::StorageFull)),
        write,
    );
    assert!(
        matches!(full, Err(Stop::Failure(message)) if message.starts_with("cannot write standard output"))
    );
}
