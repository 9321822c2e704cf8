//! The table of built-in types and primitives: all that a program has without declaring it.
//!
//! A language's resolver reads the names here, inference the types, and elaboration the operations.
//! A new primitive is one row, and a signature in each library that offers it.

use super::ids::VariantId;
use crate::front::types::{Constructor, Notation, OneOf};
use crate::ir::{Calculation, Comparison, Operator, Prim, Service};
use Sketch::{A, B, Number, Ordered};
use lazyc_runtime::math::{Function, Precision};

/// A type as the table writes it.
#[derive(Clone, Copy)]
pub enum Sketch {
    /// A type variable.
    A,
    /// Another.
    B,
    /// One of [`NUMBER`], the same one throughout a type.
    Number,
    /// One of [`ORDERED`], likewise.
    Ordered,
    Apply(Constructor, &'static [Sketch]),
}

pub struct BuiltinType {
    pub constructor: Constructor,
    pub name: &'static str,
    pub notation: Notation,
    /// The number of its arguments. A tuple takes any number.
    pub arity: usize,
    /// For a data type, each constructor with its fields, in which [`Sketch::A`] is the argument.
    pub variants: &'static [(VariantId, &'static str, &'static [Sketch])],
}

pub const FUNCTION: Constructor = Constructor(0);
pub const TUPLE: Constructor = Constructor(1);
pub const INT: Constructor = Constructor(2);
pub const FLOAT: Constructor = Constructor(3);
pub const CHAR: Constructor = Constructor(4);
pub const STRING: Constructor = Constructor(5);
pub const ARRAY: Constructor = Constructor(6);
pub const IO: Constructor = Constructor(7);
pub const BOOL: Constructor = Constructor(8);
pub const LIST: Constructor = Constructor(9);
/// A mutable cell, whose contents are lazy.
pub const REFERENCE: Constructor = Constructor(10);
/// An array whose elements are lazy.
pub const LAZY_ARRAY: Constructor = Constructor(11);
pub const INTEGER: Constructor = Constructor(12);

pub const FALSE: VariantId = VariantId::new(BOOL, 0);
pub const TRUE: VariantId = VariantId::new(BOOL, 1);
pub const NIL: VariantId = VariantId::new(LIST, 0);
pub const CONS: VariantId = VariantId::new(LIST, 1);

/// The types that arithmetic works on.
pub const NUMBER: OneOf = OneOf::new(&[INT, FLOAT]);
/// The types that comparison works on.
pub const ORDERED: OneOf = OneOf::new(&[INT, FLOAT, CHAR, STRING, BOOL]);

/// The built-in types, in the order of their numbers.
#[rustfmt::skip]
pub const TYPES: [BuiltinType; 13] = [
    BuiltinType { notation: Notation::Arrow, ..opaque(FUNCTION, "->", 2) },
    BuiltinType { notation: Notation::Tuple, ..opaque(TUPLE, ",", 0) },
    opaque(INT, "Int", 0),
    opaque(FLOAT, "Float", 0),
    opaque(CHAR, "Char", 0),
    opaque(STRING, "String", 0),
    opaque(ARRAY, "Array", 1),
    opaque(IO, "IO", 1),
    BuiltinType {
        variants: &[(FALSE, "False", &[]), (TRUE, "True", &[])],
        ..opaque(BOOL, "Bool", 0)
    },
    BuiltinType {
        variants: &[(NIL, "Nil", &[]), (CONS, "Cons", &[A, Sketch::Apply(LIST, &[A])])],
        ..opaque(LIST, "List", 1)
    },
    opaque(REFERENCE, "Reference", 1),
    opaque(LAZY_ARRAY, "LazyArray", 1),
    opaque(INTEGER, "Integer", 0),
];

/// `C a => t` is this applied to one constraint and a type. No program can name it, so it follows
/// the table.
pub const QUALIFIED: Constructor = Constructor(TYPES.len() as u32);

const fn opaque(constructor: Constructor, name: &'static str, arity: usize) -> BuiltinType {
    BuiltinType {
        constructor,
        name,
        notation: Notation::Juxtaposed,
        arity,
        variants: &[],
    }
}

/// What a primitive does once it has all its arguments.
#[derive(Clone, Copy)]
pub enum Operation {
    If,
    And,
    Or,
    Seq,
    Error,
    Undefined,
    Escape(Escape),
    Action(Action),
    /// It evaluates all its arguments, from left to right.
    Strict(Strict),
}

#[derive(Clone, Copy)]
pub enum Action {
    Pure,
    Bind,
    Then,
    Service(Service),
    Effect(Effect),
}

/// What pure code can do only by leave of the library.
#[derive(Clone, Copy)]
pub enum Escape {
    /// Throws a message as it is.
    Fail,
    /// Throws a lazy value. All that a program throws and catches must be of one type.
    Raise,
    /// Runs an action, and evaluates its result.
    Perform,
    /// Takes a value for one of another type, without looking at it.
    Cast,
}

/// The actions that need no service.
#[derive(Clone, Copy)]
pub enum Effect {
    Fence,
    Catch,
    NewReference,
    ReadReference,
    WriteReference,
    /// The length is not negative, and each element is written before it is read.
    NewArray,
    ReadElement,
    WriteElement,
}

#[derive(Clone, Copy)]
pub enum Strict {
    Plain(Prim),
    /// The operators for `Int` and for `Float`.
    Arithmetic(Operator, Operator),
    Negate,
    Compare(Comparison),
    Chr,
    Index,
    ConstructorIndex,
    Generate,
    Fill,
}

/// One row of the table of primitives.
pub struct Row {
    /// What a library calls it.
    pub name: &'static str,
    pub parameters: &'static [Sketch],
    pub result: Sketch,
    pub operation: Operation,
}

/// A [`Sketch`], from a type such as `INT`, `A`, `[ARRAY A]` or `[FUNCTION A [IO B]]`.
macro_rules! sketch {
    (A) => { A };
    (B) => { B };
    (Number) => { Number };
    (Ordered) => { Ordered };
    (()) => { Sketch::Apply(TUPLE, &[]) };
    ($constructor:ident) => { Sketch::Apply($constructor, &[]) };
    ([$constructor:ident $($argument:tt)+]) => {
        Sketch::Apply($constructor, &[$(sketch!($argument)),+])
    };
}

/// Defines [`Primitive`] and its rows from one list, so that the two cannot drift apart.
macro_rules! primitives {
    ($($primitive:ident $name:literal ($($parameter:tt),*) -> $result:tt = $operation:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Primitive {
            $($primitive),*
        }

        impl Primitive {
            pub const ALL: &[Primitive] = &[$(Primitive::$primitive),*];

            pub fn row(self) -> Row {
                match self {
                    $(Primitive::$primitive => Row {
                        name: $name,
                        parameters: &[$(sketch!($parameter)),*],
                        result: sketch!($result),
                        operation: $operation,
                    }),*
                }
            }
        }
    };
}

primitives! {
    If "if" (BOOL, A, A) -> A = Operation::If;
    And "_and" (BOOL, BOOL) -> BOOL = Operation::And;
    Or "_or" (BOOL, BOOL) -> BOOL = Operation::Or;
    Seq "seq" (A, B) -> B = Operation::Seq;
    Error "error" (STRING) -> A = Operation::Error;
    Undefined "undefined" () -> A = Operation::Undefined;
    ConstructorIndex "_constructorIndex" (A) -> INT = Operation::Strict(Strict::ConstructorIndex);

    Equal "_equal" (Ordered, Ordered) -> BOOL = compare(Comparison::Equal);
    NotEqual "_notEqual" (Ordered, Ordered) -> BOOL = compare(Comparison::NotEqual);
    Less "_less" (Ordered, Ordered) -> BOOL = compare(Comparison::Less);
    LessOrEqual "_lessOrEqual" (Ordered, Ordered) -> BOOL = compare(Comparison::LessOrEqual);
    Greater "_greater" (Ordered, Ordered) -> BOOL = compare(Comparison::Greater);
    GreaterOrEqual "_greaterOrEqual" (Ordered, Ordered) -> BOOL =
        compare(Comparison::GreaterOrEqual);

    Add "_add" (Number, Number) -> Number = arithmetic(Operator::Add, Operator::FloatAdd);
    Subtract "_subtract" (Number, Number) -> Number =
        arithmetic(Operator::Subtract, Operator::FloatSubtract);
    Multiply "_multiply" (Number, Number) -> Number =
        arithmetic(Operator::Multiply, Operator::FloatMultiply);
    Divide "_divide" (Number, Number) -> Number =
        arithmetic(Operator::Divide, Operator::FloatDivide);
    Remainder "_remainder" (INT, INT) -> INT = arithmetic(Operator::Remainder, Operator::Remainder);
    Negate "_negate" (Number) -> Number = Operation::Strict(Strict::Negate);
    BitAnd "bitAnd" (INT, INT) -> INT = operate(Operator::And);
    BitOr "bitOr" (INT, INT) -> INT = operate(Operator::Or);
    BitXor "bitXor" (INT, INT) -> INT = operate(Operator::Xor);
    ShiftLeft "shiftLeft" (INT, INT) -> INT = operate(Operator::ShiftLeft);
    ShiftRight "shiftRight" (INT, INT) -> INT = operate(Operator::ShiftRight);
    ToFloat "toFloat" (INT) -> FLOAT = operate(Operator::ToFloat);
    Truncate "truncate" (FLOAT) -> INT = operate(Operator::Truncate);
    SquareRoot "sqrt" (FLOAT) -> FLOAT = operate(Operator::SquareRoot);
    Sin "sin" (FLOAT) -> FLOAT = double(Function::Sin);
    Cos "cos" (FLOAT) -> FLOAT = double(Function::Cos);
    Exp "exp" (FLOAT) -> FLOAT = double(Function::Exp);
    Log "log" (FLOAT) -> FLOAT = double(Function::Log);

    // The caller of a division has checked that the divisor is not zero.
    UncheckedQuotient "_uncheckedQuotient" (INT, INT) -> INT = operate(Operator::Divide);
    UncheckedRemainder "_uncheckedRemainder" (INT, INT) -> INT = operate(Operator::Remainder);
    FloorDivide "_floorDivide" (INT, INT) -> INT = operate(Operator::FloorDivide);
    Modulo "_modulo" (INT, INT) -> INT = operate(Operator::Modulo);
    UnsignedDivide "_unsignedDivide" (INT, INT) -> INT = operate(Operator::UnsignedDivide);
    UnsignedRemainder "_unsignedRemainder" (INT, INT) -> INT = operate(Operator::UnsignedRemainder);
    ShiftRightUnsigned "_shiftRightUnsigned" (INT, INT) -> INT =
        operate(Operator::ShiftRightUnsigned);
    Below "_below" (INT, INT) -> BOOL = operate(Operator::Below);
    CountOnes "_countOnes" (INT) -> INT = operate(Operator::CountOnes);
    LeadingZeros "_leadingZeros" (INT) -> INT = operate(Operator::LeadingZeros);
    TrailingZeros "_trailingZeros" (INT) -> INT = operate(Operator::TrailingZeros);
    FloatAbsolute "_floatAbsolute" (FLOAT) -> FLOAT = operate(Operator::FloatAbsolute);
    RoundToSingle "_roundToSingle" (FLOAT) -> FLOAT = operate(Operator::RoundToSingle);
    ToSingle "_toSingle" (INT) -> FLOAT = operate(Operator::ToSingle);
    FloatFromBits "_floatFromBits" (INT) -> FLOAT = operate(Operator::FloatFromBits);
    SingleFromBits "_singleFromBits" (INT) -> FLOAT = operate(Operator::SingleFromBits);
    FloatBits "_floatBits" (FLOAT) -> INT = operate(Operator::FloatBits);
    SingleBits "_singleBits" (FLOAT) -> INT = operate(Operator::SingleBits);

    ExpMinusOne "_expMinusOne" (FLOAT) -> FLOAT = double(Function::ExpMinusOne);
    LogOfOnePlus "_logOfOnePlus" (FLOAT) -> FLOAT = double(Function::LogOfOnePlus);
    Power "_power" (FLOAT, FLOAT) -> FLOAT = double(Function::Power);
    Tan "_tan" (FLOAT) -> FLOAT = double(Function::Tan);
    Asin "_asin" (FLOAT) -> FLOAT = double(Function::Asin);
    Acos "_acos" (FLOAT) -> FLOAT = double(Function::Acos);
    Atan "_atan" (FLOAT) -> FLOAT = double(Function::Atan);
    Sinh "_sinh" (FLOAT) -> FLOAT = double(Function::Sinh);
    Cosh "_cosh" (FLOAT) -> FLOAT = double(Function::Cosh);
    Tanh "_tanh" (FLOAT) -> FLOAT = double(Function::Tanh);
    Asinh "_asinh" (FLOAT) -> FLOAT = double(Function::Asinh);
    Acosh "_acosh" (FLOAT) -> FLOAT = double(Function::Acosh);
    Atanh "_atanh" (FLOAT) -> FLOAT = double(Function::Atanh);
    SingleExp "_singleExp" (FLOAT) -> FLOAT = single(Function::Exp);
    SingleExpMinusOne "_singleExpMinusOne" (FLOAT) -> FLOAT = single(Function::ExpMinusOne);
    SingleLog "_singleLog" (FLOAT) -> FLOAT = single(Function::Log);
    SingleLogOfOnePlus "_singleLogOfOnePlus" (FLOAT) -> FLOAT = single(Function::LogOfOnePlus);
    SinglePower "_singlePower" (FLOAT, FLOAT) -> FLOAT = single(Function::Power);
    SingleSin "_singleSin" (FLOAT) -> FLOAT = single(Function::Sin);
    SingleCos "_singleCos" (FLOAT) -> FLOAT = single(Function::Cos);
    SingleTan "_singleTan" (FLOAT) -> FLOAT = single(Function::Tan);
    SingleAsin "_singleAsin" (FLOAT) -> FLOAT = single(Function::Asin);
    SingleAcos "_singleAcos" (FLOAT) -> FLOAT = single(Function::Acos);
    SingleAtan "_singleAtan" (FLOAT) -> FLOAT = single(Function::Atan);
    SingleSinh "_singleSinh" (FLOAT) -> FLOAT = single(Function::Sinh);
    SingleCosh "_singleCosh" (FLOAT) -> FLOAT = single(Function::Cosh);
    SingleTanh "_singleTanh" (FLOAT) -> FLOAT = single(Function::Tanh);
    SingleAsinh "_singleAsinh" (FLOAT) -> FLOAT = single(Function::Asinh);
    SingleAcosh "_singleAcosh" (FLOAT) -> FLOAT = single(Function::Acosh);
    SingleAtanh "_singleAtanh" (FLOAT) -> FLOAT = single(Function::Atanh);

    IntegerFromInt "_integerFromInt" (INT) -> INTEGER = calculate(Calculation::IntegerFromInt);
    IntegerFromUnsigned "_integerFromUnsigned" (INT) -> INTEGER =
        calculate(Calculation::IntegerFromUnsigned);
    IntegerToInt "_integerToInt" (INTEGER) -> INT = calculate(Calculation::IntegerToInt);
    IntegerToFloat "_integerToFloat" (INTEGER) -> FLOAT = calculate(Calculation::IntegerToFloat);
    IntegerToSingle "_integerToSingle" (INTEGER) -> FLOAT = calculate(Calculation::IntegerToSingle);
    IntegerEqual "_integerEqual" (INTEGER, INTEGER) -> BOOL = calculate(Calculation::IntegerEqual);
    IntegerNotEqual "_integerNotEqual" (INTEGER, INTEGER) -> BOOL =
        calculate(Calculation::IntegerNotEqual);
    IntegerLess "_integerLess" (INTEGER, INTEGER) -> BOOL = calculate(Calculation::IntegerLess);
    IntegerLessOrEqual "_integerLessOrEqual" (INTEGER, INTEGER) -> BOOL =
        calculate(Calculation::IntegerLessOrEqual);
    IntegerGreater "_integerGreater" (INTEGER, INTEGER) -> BOOL =
        calculate(Calculation::IntegerGreater);
    IntegerGreaterOrEqual "_integerGreaterOrEqual" (INTEGER, INTEGER) -> BOOL =
        calculate(Calculation::IntegerGreaterOrEqual);
    IntegerAdd "_integerAdd" (INTEGER, INTEGER) -> INTEGER = calculate(Calculation::IntegerAdd);
    IntegerSubtract "_integerSubtract" (INTEGER, INTEGER) -> INTEGER =
        calculate(Calculation::IntegerSubtract);
    IntegerMultiply "_integerMultiply" (INTEGER, INTEGER) -> INTEGER =
        calculate(Calculation::IntegerMultiply);
    IntegerDivide "_integerDivide" (INTEGER, INTEGER) -> INTEGER =
        calculate(Calculation::IntegerDivide);
    IntegerRemainder "_integerRemainder" (INTEGER, INTEGER) -> INTEGER =
        calculate(Calculation::IntegerRemainder);
    IntegerFloorDivide "_integerFloorDivide" (INTEGER, INTEGER) -> INTEGER =
        calculate(Calculation::IntegerFloorDivide);
    IntegerModulo "_integerModulo" (INTEGER, INTEGER) -> INTEGER =
        calculate(Calculation::IntegerModulo);
    IntegerGcd "_integerGcd" (INTEGER, INTEGER) -> INTEGER = calculate(Calculation::IntegerGcd);
    IntegerPower "_integerPower" (INTEGER, INT) -> INTEGER = calculate(Calculation::IntegerPower);
    IntegerAnd "_integerAnd" (INTEGER, INTEGER) -> INTEGER = calculate(Calculation::IntegerAnd);
    IntegerOr "_integerOr" (INTEGER, INTEGER) -> INTEGER = calculate(Calculation::IntegerOr);
    IntegerXor "_integerXor" (INTEGER, INTEGER) -> INTEGER = calculate(Calculation::IntegerXor);
    IntegerShiftLeft "_integerShiftLeft" (INTEGER, INT) -> INTEGER =
        calculate(Calculation::IntegerShiftLeft);
    IntegerShiftRight "_integerShiftRight" (INTEGER, INT) -> INTEGER =
        calculate(Calculation::IntegerShiftRight);
    IntegerBitLength "_integerBitLength" (INTEGER) -> INT =
        calculate(Calculation::IntegerBitLength);
    IntegerCountOnes "_integerCountOnes" (INTEGER) -> INT =
        calculate(Calculation::IntegerCountOnes);
    ShowInteger "_showInteger" (INTEGER) -> STRING = calculate(Calculation::ShowInteger);
    ParseInteger "_parseInteger" (STRING, INT) -> INTEGER = calculate(Calculation::ParseInteger);
    ScaleFloat "_scaleFloat" (FLOAT, INT) -> FLOAT = calculate(Calculation::ScaleFloat);
    RatioToFloat "_ratioToFloat" (INTEGER, INTEGER) -> FLOAT = calculate(Calculation::RatioToFloat);
    RatioToSingle "_ratioToSingle" (INTEGER, INTEGER) -> FLOAT =
        calculate(Calculation::RatioToSingle);
    ShortestDigits "_shortestDigits" (FLOAT) -> STRING = calculate(Calculation::ShortestDigits);
    ShortestSingleDigits "_shortestSingleDigits" (FLOAT) -> STRING =
        calculate(Calculation::ShortestSingleDigits);
    ParseFloat "_parseFloat" (STRING) -> FLOAT = calculate(Calculation::ParseFloat);
    ParseSingle "_parseSingle" (STRING) -> FLOAT = calculate(Calculation::ParseSingle);
    GeneralCategory "_generalCategory" (CHAR) -> INT = calculate(Calculation::GeneralCategory);
    ToUpper "_toUpper" (CHAR) -> CHAR = calculate(Calculation::ToUpper);
    ToLower "_toLower" (CHAR) -> CHAR = calculate(Calculation::ToLower);
    ToTitle "_toTitle" (CHAR) -> CHAR = calculate(Calculation::ToTitle);

    Index "index" ([ARRAY A], INT) -> A = Operation::Strict(Strict::Index);
    Size "size" ([ARRAY A]) -> INT = plain(Prim::ArrayLength);
    Generate "_generate" (INT, [FUNCTION INT A]) -> [ARRAY A] = Operation::Strict(Strict::Generate);
    Fill "_fill" (INT, [LIST A]) -> [ARRAY A] = Operation::Strict(Strict::Fill);

    Ord "ord" (CHAR) -> INT = plain(Prim::Ord);
    Chr "chr" (INT) -> CHAR = Operation::Strict(Strict::Chr);
    Scalar "_scalar" (INT) -> CHAR = plain(Prim::Chr);
    ByteCount "_byteCount" (STRING) -> INT = plain(Prim::StringLength);
    Byte "_byte" (STRING, INT) -> INT = plain(Prim::StringByte);
    Join "_join" (STRING, STRING) -> STRING = compute(Service::Append);
    ShowInt "showInt" (INT) -> STRING = compute(Service::ShowInt);
    ShowFloat "showFloat" (FLOAT) -> STRING = compute(Service::ShowFloat);
    Singleton "singleton" (CHAR) -> STRING = compute(Service::CharString);
    Substring "_substring" (STRING, INT, INT) -> STRING = compute(Service::Substring);
    PackArray "_packArray" ([ARRAY CHAR]) -> STRING = compute(Service::PackChars);
    JoinArray "_joinArray" ([ARRAY STRING]) -> STRING = compute(Service::JoinStrings);

    Pure "pure" (A) -> [IO A] = Operation::Action(Action::Pure);
    Bind "_bind" ([IO A], [FUNCTION A [IO B]]) -> [IO B] = Operation::Action(Action::Bind);
    Then "_then" ([IO A], [IO B]) -> [IO B] = Operation::Action(Action::Then);
    PutStr "putStr" (STRING) -> [IO ()] = act(Service::Write);
    Flush "flush" () -> [IO ()] = act(Service::Flush);
    GetLine "getLine" () -> [IO STRING] = act(Service::ReadLine);
    GetContents "getContents" () -> [IO STRING] = act(Service::ReadAll);
    InputEnded "_inputEnded" () -> [IO INT] = act(Service::InputEnded);
    ClaimInput "_claimInput" () -> [IO INT] = act(Service::ClaimInput);
    ClaimedLine "_claimedLine" (INT) -> STRING = compute(Service::ClaimedLine);
    ReadFile "readFile" (STRING) -> [IO STRING] = act(Service::ReadFile);
    WriteFile "writeFile" (STRING, STRING) -> [IO ()] = act(Service::WriteFile);
    ArgumentCount "_argumentCount" () -> [IO INT] = act(Service::ArgumentCount);
    Argument "_argument" (INT) -> [IO STRING] = act(Service::Argument);
    Exit "_exit" (INT) -> [IO ()] = act(Service::Exit);

    Fail "_fail" (STRING) -> A = Operation::Escape(Escape::Fail);
    Raise "_raise" (A) -> B = Operation::Escape(Escape::Raise);
    Perform "_perform" ([IO A]) -> A = Operation::Escape(Escape::Perform);
    Cast "_cast" (A) -> B = Operation::Escape(Escape::Cast);
    Fence "_fence" () -> [IO ()] = effect(Effect::Fence);
    Catch "_catch" ([IO A], [FUNCTION STRING A], [FUNCTION B A]) -> [IO A] = effect(Effect::Catch);

    NewReference "_newReference" (A) -> [IO [REFERENCE A]] = effect(Effect::NewReference);
    ReadReference "_readReference" ([REFERENCE A]) -> [IO A] = effect(Effect::ReadReference);
    WriteReference "_writeReference" ([REFERENCE A], A) -> [IO ()] = effect(Effect::WriteReference);
    SameReference "_sameReference" ([REFERENCE A], [REFERENCE A]) -> BOOL = plain(Prim::Same);
    NewArray "_newArray" (INT) -> [IO [ARRAY A]] = effect(Effect::NewArray);
    ReadArray "_readArray" ([ARRAY A], INT) -> [IO A] = effect(Effect::ReadElement);
    WriteArray "_writeArray" ([ARRAY A], INT, A) -> [IO ()] = effect(Effect::WriteElement);
    SameArray "_sameArray" ([ARRAY A], [ARRAY A]) -> BOOL = plain(Prim::Same);
    NewLazy "_newLazy" (INT) -> [IO [LAZY_ARRAY A]] = effect(Effect::NewArray);
    ReadLazy "_readLazy" ([LAZY_ARRAY A], INT) -> [IO A] = effect(Effect::ReadElement);
    WriteLazy "_writeLazy" ([LAZY_ARRAY A], INT, A) -> [IO ()] = effect(Effect::WriteElement);
    SameLazy "_sameLazy" ([LAZY_ARRAY A], [LAZY_ARRAY A]) -> BOOL = plain(Prim::Same);
    IndexLazy "_indexLazy" ([LAZY_ARRAY A], INT) -> A = Operation::Strict(Strict::Index);
    SizeLazy "_sizeLazy" ([LAZY_ARRAY A]) -> INT = plain(Prim::ArrayLength);

    OpenHandle "_openHandle" (STRING, INT) -> [IO INT] = act(Service::OpenHandle);
    CloseHandle "_closeHandle" (INT) -> [IO INT] = act(Service::CloseHandle);
    FlushHandle "_flushHandle" (INT) -> [IO INT] = act(Service::FlushHandle);
    BeginText "_beginText" (INT) -> [IO INT] = act(Service::BeginText);
    PutChar "_putChar" (CHAR) -> [IO INT] = act(Service::PutChar);
    EndText "_endText" () -> [IO INT] = act(Service::EndText);
    TakeChar "_takeChar" (INT) -> [IO INT] = act(Service::TakeChar);
    PeekChar "_peekChar" (INT) -> [IO INT] = act(Service::PeekChar);
    IsAtEnd "_isAtEnd" (INT) -> [IO INT] = act(Service::IsAtEnd);
    TakeLine "_takeLine" (INT) -> [IO STRING] = act(Service::TakeLine);
    ClaimHandle "_claimHandle" (INT) -> [IO INT] = act(Service::ClaimHandle);
    TakeChunk "_takeChunk" (INT) -> [IO STRING] = act(Service::TakeChunk);
    HandleState "_handleState" (INT) -> [IO INT] = act(Service::HandleState);
    GetBuffering "_getBuffering" (INT) -> [IO INT] = act(Service::GetBuffering);
    SetBuffering "_setBuffering" (INT, INT) -> [IO INT] = act(Service::SetBuffering);
    SetBinary "_setBinary" (INT, INT) -> [IO INT] = act(Service::SetBinary);
    Seek "_seek" (INT, INT, INT) -> [IO INT] = act(Service::Seek);
    FileSize "_fileSize" (INT) -> [IO INT] = act(Service::FileSize);
    ResizeFile "_resizeFile" (INT, INT) -> [IO INT] = act(Service::ResizeFile);
    HasFailed "_hasFailed" () -> [IO INT] = act(Service::HasFailed);
    LastError "_lastError" (INT) -> [IO STRING] = act(Service::LastError);
    Environment "_environment" (INT) -> [IO STRING] = act(Service::Environment);
    ProgramName "_programName" () -> [IO STRING] = act(Service::ProgramName);
    ProcessorTime "_processorTime" () -> [IO INT] = act(Service::ProcessorTime);
    IsCatching "_isCatching" () -> [IO INT] = act(Service::IsCatching);
}

impl Primitive {
    pub fn named(name: &str) -> Option<Primitive> {
        let mut all = Primitive::ALL.iter().copied();
        all.find(|primitive| primitive.row().name == name)
    }

    /// How many arguments it takes at once.
    pub fn arity(self) -> usize {
        self.row().parameters.len()
    }
}

fn plain(prim: Prim) -> Operation {
    Operation::Strict(Strict::Plain(prim))
}

fn operate(operator: Operator) -> Operation {
    plain(Prim::Operate(operator))
}

fn double(function: Function) -> Operation {
    operate(Operator::Math(function, Precision::Double))
}

fn single(function: Function) -> Operation {
    operate(Operator::Math(function, Precision::Single))
}

fn calculate(calculation: Calculation) -> Operation {
    plain(Prim::Calculate(calculation))
}

fn arithmetic(on_ints: Operator, on_floats: Operator) -> Operation {
    Operation::Strict(Strict::Arithmetic(on_ints, on_floats))
}

fn compare(comparison: Comparison) -> Operation {
    Operation::Strict(Strict::Compare(comparison))
}

/// A service of the runtime that has no effect.
fn compute(service: Service) -> Operation {
    plain(Prim::Service(service))
}

/// A service of the runtime as an action.
fn act(service: Service) -> Operation {
    Operation::Action(Action::Service(service))
}

fn effect(effect: Effect) -> Operation {
    Operation::Action(Action::Effect(effect))
}
