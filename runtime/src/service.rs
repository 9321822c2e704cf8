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
    Sin(Float) -> Float, Computes;
    Cos(Float) -> Float, Computes;
    Exp(Float) -> Float, Computes;
    Log(Float) -> Float, Computes;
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
