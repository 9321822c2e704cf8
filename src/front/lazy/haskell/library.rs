//! What the language's literals, operators and prelude are called in Haskell.
//!
//! A prelude definition that is not listed here is translated like any other definition. That is
//! how `lookup` and others come to be compiled for `Int`: a type argument alone does not specialise
//! a function whose code GHC's libraries keep to themselves, and it would compare through a
//! dictionary.

use crate::front::functional::builtins::Primitive;
use crate::front::functional::tree::Literal;

/// The start of every program: imports, and the primitives that GHC's libraries lack.
pub const HEADER: &str = include_str!("header.hs.in");

/// Prelude names that GHC or the header has too, with the type arguments that give them the
/// prelude's types.
const SHARED: [(&str, &str); 8] = [
    (
        "seq undefined id const flip until not fst snd curry uncurry maybe fromMaybe isJust isNothing either head tail \
         last init map filter mapMaybe catMaybes scanl reverse intersperse intercalate take drop takeWhile dropWhile \
         splitAt span break partition zip zipWith unzip iterate repeat cycle replicate sortBy ord chr isDigit isSpace",
        "",
    ),
    (
        "generate index size fromList toList showInt showFloat readInt shiftLeft shiftRight exit flush",
        "",
    ),
    (
        "min max abs negate signum even odd gcd compare comparing sort",
        " @Int",
    ),
    ("sqrt sin cos exp log pi", " @Double"),
    (
        "null length foldr any all and or find concat concatMap",
        " @[]",
    ),
    ("maximum minimum", " @[] @Int"),
    ("mapM_ forM_ sequence_ mapM foldM", " @[] @IO"),
    ("pure when unless", " @IO"),
];

pub fn function(name: &str) -> Option<String> {
    let own = match name {
        "if" => "(\\c t e -> if c then t else e)",
        "compose" => "(.)",
        "_append" => "(++)",
        "elem" => "elemInt",
        "nth" => "(!!)",
        "range" => "(enumFromTo @Int)",
        "foldl" => "(foldl' @[])",
        "sum" => "(foldl' @[] ((+) @Int) 0)",
        "product" => "(foldl' @[] ((*) @Int) 1)",
        "toFloat" => "(fromIntegral @Int @Double)",
        "truncate" => "saturate",
        "bitAnd" => "((.&.) @Int)",
        "bitOr" => "((.|.) @Int)",
        "bitXor" => "(xor @Int)",
        "join" => "T.intercalate",
        "getArgs" => "(map T.pack <$> getArgs)",
        "lines" => "textLines",
        "getLine" => "readLine",
        "getLines" => "readLines",
        "getContents" => "readRest",
        "isEOF" => "atEnd",
        "readFile" => "readText",
        "writeFile" => "(T.writeFile . T.unpack)",
        "pack" | "unpack" | "singleton" | "unlines" | "words" | "unwords" | "putStr"
        | "putStrLn" => return Some(format!("T.{name}")),
        _ => {
            let (_, types) = SHARED
                .iter()
                .find(|(names, _)| names.split(' ').any(|shared| shared == name))?;
            return Some(if types.is_empty() {
                name.to_owned()
            } else {
                format!("({name}{types})")
            });
        }
    };
    Some(own.to_owned())
}

/// One of the prelude's types or constructors.
pub fn upper(name: &str) -> &str {
    match name {
        "Float" => "Double",
        "String" => "T.Text",
        "Array" => "Vector",
        "Nil" => "[]",
        "Cons" => "(:)",
        _ => name,
    }
}

/// An operator whose first operand has the Haskell type `operand`.
pub fn operator(operator: Primitive, operand: &str) -> String {
    let symbol = match operator {
        Primitive::Bind => return "((>>=) @IO)".to_owned(),
        Primitive::Then => return "((>>) @IO)".to_owned(),
        Primitive::And => return "(&&)".to_owned(),
        Primitive::Or => return "(||)".to_owned(),
        Primitive::Negate => return format!("(negate @{operand})"),
        Primitive::Divide if operand == "Int" => return "divide".to_owned(),
        Primitive::Remainder => return "(rem @Int)".to_owned(),
        Primitive::Equal => "==",
        Primitive::NotEqual => "/=",
        Primitive::Less => "<",
        Primitive::LessOrEqual => "<=",
        Primitive::Greater => ">",
        Primitive::GreaterOrEqual => ">=",
        Primitive::Join => "<>",
        Primitive::Add => "+",
        Primitive::Subtract => "-",
        Primitive::Multiply => "*",
        Primitive::Divide => "/",
        _ => unreachable!("each named primitive that Haskell code uses has a counterpart"),
    };
    format!("(({symbol}) @{operand})")
}

pub fn literal(literal: Literal) -> String {
    match literal {
        Literal::Int(_) => format!("({literal} :: Int)"),
        Literal::Float(_) => format!("({literal} :: Double)"),
        Literal::Char(character) => format!("'{}'", escaped(character)),
        Literal::String(text) => format!("({} :: T.Text)", string(&text)),
    }
}

pub fn string(text: &str) -> String {
    let ended = |character| {
        if is_plain(character) {
            escaped(character)
        } else {
            escaped(character) + "\\&"
        }
    };
    format!("\"{}\"", text.chars().map(ended).collect::<String>())
}

fn is_plain(character: char) -> bool {
    matches!(character, ' '..='~') && !matches!(character, '"' | '\'' | '\\')
}

fn escaped(character: char) -> String {
    if is_plain(character) {
        character.to_string()
    } else {
        format!("\\{}", u32::from(character))
    }
}
