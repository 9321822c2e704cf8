//! The types and functions that every program starts with.

use crate::front::types::Constructor;

pub const INT: Constructor = Constructor(0);
pub const FLOAT: Constructor = Constructor(1);
pub const CHAR: Constructor = Constructor(2);
pub const STRING: Constructor = Constructor(3);
/// With no components, the type of an expression that yields no value.
pub const TUPLE: Constructor = Constructor(4);
pub const FUNCTION: Constructor = Constructor(5);
/// In Poly-Tiger, a `nil` whose context has not yet said which record it stands for.
pub const NIL: Constructor = Constructor(6);
/// A tuple that holds such a `nil`.
pub const OPEN_TUPLE: Constructor = Constructor(7);
/// Records and arrays are numbered from here.
pub const FIRST_DECLARED: u32 = 8;

pub const PRIMITIVE_TYPES: [(&str, Constructor); 4] = [
    ("int", INT),
    ("float", FLOAT),
    ("char", CHAR),
    ("string", STRING),
];

macro_rules! library {
    ($($builtin:ident = $name:ident($($parameter:ident),*) -> $result:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Builtin {
            $($builtin,)*
        }

        /// Each function with its name, its parameters and its result.
        pub const FUNCTIONS: &[(Builtin, &str, &[Constructor], Constructor)] =
            &[$((Builtin::$builtin, stringify!($name), &[$($parameter),*], $result),)*];
    };
}

library! {
    Print = print(STRING) -> TUPLE;
    PrintInt = printi(INT) -> TUPLE;
    PrintFloat = printfloat(FLOAT) -> TUPLE;
    PrintChar = printchar(CHAR) -> TUPLE;
    Flush = flush() -> TUPLE;
    GetChar = getchar() -> STRING;
    Ord = ord(STRING) -> INT;
    Chr = chr(INT) -> STRING;
    Size = size(STRING) -> INT;
    Substring = substring(STRING, INT, INT) -> STRING;
    Concat = concat(STRING, STRING) -> STRING;
    Not = not(INT) -> INT;
    Exit = exit(INT) -> TUPLE;
    ToFloat = tofloat(INT) -> FLOAT;
    Truncate = truncate(FLOAT) -> INT;
    SquareRoot = sqrt(FLOAT) -> FLOAT;
    Random = random() -> INT;
}
