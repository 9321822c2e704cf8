//! The operations that compiled code leaves to the runtime, and their signatures.

/// How one argument or result of a [`Service`] is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Int,
    Float,
    /// A Unicode scalar, as an integer.
    Char,
    /// A pointer word to an array of bytes.
    String,
    /// A pointer word to an array of any element.
    Array,
    /// Any pointer word.
    Object,
}

/// What a [`Service`] does besides giving its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behaviour {
    /// Nothing. It never collects.
    Computes,
    /// It allocates, and so may collect.
    Allocates,
    /// Input or output. It may collect only if it returns a string.
    Acts,
    /// Input that pure code may ask for, since the result depends only on the arguments. It may
    /// wait or fail, so it must not be done early, twice or not at all.
    Streams,
}

macro_rules! services {
    ($($(#[$doc:meta])* $name:ident($($param:ident),*) $(-> $result:ident)?, $behaviour:ident;)*) => {
        /// A function of the runtime that compiled code calls.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Service {
            $($(#[$doc])* $name,)*
        }

        impl Service {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub const fn params(self) -> &'static [Value] {
                match self {
                    $(Self::$name => &[$(Value::$param),*],)*
                }
            }

            /// No value, or one.
            pub const fn results(self) -> &'static [Value] {
                match self {
                    $(Self::$name => &[$(Value::$result)?],)*
                }
            }

            pub const fn behaviour(self) -> Behaviour {
                match self {
                    $(Self::$name => Behaviour::$behaviour,)*
                }
            }
        }
    };
}

services! {
    /// -1, 0 or 1, comparing bytes.
    CompareStrings(String, String) -> Int, Computes;
    Append(String, String) -> String, Allocates;
    /// So many bytes from a byte offset. The caller has checked the range.
    Substring(String, Int, Int) -> String, Allocates;
    /// The string of one byte. The caller has checked the range.
    ByteString(Int) -> String, Allocates;
    /// One character, in UTF-8.
    CharString(Char) -> String, Allocates;
    /// The UTF-8 of an array of characters, whose elements may be raw, immediate or boxed.
    PackChars(Array) -> String, Allocates;
    /// The concatenation of an array of strings.
    JoinStrings(Array) -> String, Allocates;
    ShowInt(Int) -> String, Allocates;
    /// The shortest text that reads back as the same number: `2.0`, `1.0e-7`, `NaN`, `-Infinity`.
    ShowFloat(Float) -> String, Allocates;
    /// Leaves a thunk in an empty cell, from which the collector may take it again.
    FillCell(Object, Object), Acts;
    /// Writes to the buffered standard output.
    Write(String), Acts;
    Flush(), Acts;
    /// The next byte of standard input, or -1 at its end.
    ReadByte() -> Int, Acts;
    /// The next line of standard input without its LF, CRLF or CR. Fails at the end of input.
    ///
    /// Like all that read text, it gives UTF-8, drops a byte-order mark, decodes UTF-16 that has
    /// one, and fails on anything else.
    ReadLine() -> String, Acts;
    /// The rest of the text of standard input.
    ReadAll() -> String, Acts;
    /// 1 if standard input has no more text, and otherwise 0.
    InputEnded() -> Int, Acts;
    /// Leaves the rest of standard input to `ClaimedLine`: any other request for its text will
    /// fail. Gives the number of the first line.
    ClaimInput() -> Int, Acts;
    /// The line with this number, or after the last one `"\n"`, which no line can be. Each is asked
    /// for once, and in order.
    ClaimedLine(Int) -> String, Streams;
    /// The text of a file.
    ReadFile(String) -> String, Acts;
    /// Takes the path, then the contents.
    WriteFile(String, String), Acts;

    // Handles. 0, 1 and 2 are the standard ones. These services never end a program for an error
    // of its own: one that gives a number gives -1 instead, and `LastError` says why.

    /// Takes a path and a mode: 0 to read, 1 to write, 2 to append, 3 to read and write, 4 to read
    /// and write a file that must be new.
    OpenHandle(String, Int) -> Int, Acts;
    CloseHandle(Int) -> Int, Acts;
    FlushHandle(Int) -> Int, Acts;
    /// Starts a text for a handle. Others may start and end before it does.
    BeginText(Int) -> Int, Acts;
    /// Adds to the latest text that has not ended. If that fails, the text ends.
    PutChar(Char) -> Int, Acts;
    EndText() -> Int, Acts;
    /// The code of the next character.
    TakeChar(Int) -> Int, Acts;
    /// The same, leaving the character to be read.
    PeekChar(Int) -> Int, Acts;
    /// 1 if there is no more to read, and otherwise 0.
    IsAtEnd(Int) -> Int, Acts;
    /// The next line without its LF.
    TakeLine(Int) -> String, Acts;
    /// Leaves the rest of a handle's input to `TakeChunk`.
    ClaimHandle(Int) -> Int, Acts;
    /// Some text from a handle that has been claimed. At its end there is none, and it is closed.
    TakeChunk(Int) -> String, Acts;
    /// 0 for a closed handle. Otherwise the sum of 1 if it can be read, 2 if it can be written, 4
    /// if it is claimed, 8 if it can seek, 16 for a terminal and 32 in binary mode.
    HandleState(Int) -> Int, Acts;
    /// 0 for none, 1 for lines, 2 for blocks, and `2 + n` for blocks of `n`.
    GetBuffering(Int) -> Int, Acts;
    SetBuffering(Int, Int) -> Int, Acts;
    /// With 1 each character is one byte, and with 0 text is UTF-8.
    SetBinary(Int, Int) -> Int, Acts;
    /// Moves so many bytes from the start (0), the position (1) or the end (2). Gives the position.
    Seek(Int, Int, Int) -> Int, Acts;
    FileSize(Int) -> Int, Acts;
    ResizeFile(Int, Int) -> Int, Acts;
    /// 1 if the latest `TakeLine` or `TakeChunk` failed, and otherwise 0.
    HasFailed() -> Int, Acts;
    /// The kind of the latest error (0), or its description (1).
    LastError(Int) -> String, Acts;
    /// The variable with this index as `NAME=value`, or nothing after the last.
    Environment(Int) -> String, Acts;
    ProgramName() -> String, Acts;
    /// In nanoseconds.
    ProcessorTime() -> Int, Acts;
    /// 1 if a failure would be caught, and otherwise 0.
    IsCatching() -> Int, Acts;

    ArgumentCount() -> Int, Acts;
    Argument(Int) -> String, Acts;
    /// 0 or 1, in the same sequence in every run.
    Random() -> Int, Acts;
    /// Ends the program with this status.
    Exit(Int), Acts;
}

impl Service {
    /// Whether a call may move objects. The runtime keeps the call's own arguments alive.
    pub const fn collects(self) -> bool {
        matches!(self.results(), [Value::String])
    }
}
