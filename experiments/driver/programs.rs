//! The programs that are generated, because one parameter of theirs is varied.

/// The fields of the four layouts that the container library is used at.
const LAYOUTS: [&[&str]; 4] = [
    &["Int"],
    &["Float"],
    &["Int", "Float"],
    &["Float", "Float", "Float"],
];

/// A record type `Value{suffix}` with strict fields, a function that makes one from a number, and
/// one that sums one.
fn record(suffix: &str, fields: &[&str], result: &str) -> String {
    let convert = |from: &str, to: &str, value: String| match (from, to) {
        ("Int", "Float") => format!("(toFloat {value})"),
        ("Float", "Int") => format!("(truncate {value})"),
        _ => value,
    };
    let each = |separator, part: &dyn Fn(usize, &str) -> String| {
        fields
            .iter()
            .enumerate()
            .map(|(index, field)| part(index, field))
            .collect::<Vec<_>>()
            .join(separator)
    };
    format!(
        "\ndata Value{suffix} = {{ Value{suffix} {} }}\ndefn make{suffix} n = {{ Value{suffix} {} }}\n\
         defn weight{suffix} (Value{suffix} {}) = {{ {} }}\n",
        each(" ", &|_, field| format!("!{field}")),
        each(" ", &|index, field| convert(
            "Int",
            field,
            format!("(n + {index}{suffix})")
        )),
        each(" ", &|index, _| format!("x{index}")),
        each(" + ", &|index, field| convert(
            field,
            result,
            format!("x{index}")
        )),
    )
}

/// The container library at so many types, with so many values of each.
pub fn containers(types: usize, values: usize) -> String {
    let records: String = (0..types)
        .map(|index| record(&index.to_string(), LAYOUTS[index % 4], "Int"))
        .collect();
    let uses: Vec<String> = (0..types)
        .map(|index| format!("exercise make{index} weight{index} {values}"))
        .collect();
    format!(
        "{}{records}\ndefn main = {{\n    {}\n}}\n",
        include_str!("../sweeps/containers.template"),
        uses.join("\n    + ")
    )
}

/// The Haskell library of overloaded functions, at so many types.
pub fn overloaded(types: usize) -> String {
    let mut text = include_str!("../sweeps/overloaded.template").to_owned();
    let mut uses = Vec::new();
    for n in 1..=types {
        text += &format!(
            "
data Key{n} = Key{n} Int Bool
  deriving (Eq, Ord)

instance Sample Key{n} where
  make n = Key{n} (n `div` 2 + {n}) (odd n)
  weight (Key{n} n _) = n * {n}
"
        );
        uses.push(format!("exercise (Key{n} 0 False)"));
    }
    let uses = uses.join("\n  + ");
    format!("{text}\nmain :: IO ()\nmain = print ({uses})\n")
}

pub fn sized(words: usize) -> String {
    format!(
        "{}{}",
        include_str!("../sweeps/size.template"),
        record("", &vec!["Float"; words], "Float")
    )
}

pub fn boundary(percent: usize) -> String {
    format!(
        "{}\ndefn share = {{ {percent} }}\n",
        include_str!("../sweeps/boundary.template")
    )
}

/// A program of so many lines: data types, polymorphic recursive functions on them, and uses of
/// those before.
pub fn long(lines: usize) -> String {
    let part = |n: usize| {
        let earlier = if n == 0 {
            "0".into()
        } else {
            format!("total{} (n - 1)", n - 1)
        };
        format!(
            "data Tree{n} a = {{ Leaf{n}, Node{n} (Tree{n} a) a (Tree{n} a) }}
defn fold{n} f end tree = {{
    case tree of {{
        Leaf{n} -> {{ end }}
        Node{n} left x right -> {{ fold{n} f (f x (fold{n} f end right)) left }}
    }}
}}
defn total{n} n = {{
    let {{ defn one x = {{ Node{n} Leaf{n} x Leaf{n} }} }} in {{
        fold{n} (+) ({earlier}) (one n) + length (fold{n} (\\x xs -> {{ (x, n) :: xs }}) [] (one 'a')) }} }}
"
        )
    };
    (0..lines / 10).map(part).collect::<String>() + "defn main = { total0 1 }\n"
}

/// A program of so many independent parts, all of which it runs.
pub fn wide(parts: usize) -> String {
    let mut text = String::new();
    let mut uses = Vec::new();
    for part in 1..=parts {
        text += &include_str!("../sweeps/part.template").replace('#', &part.to_string());
        uses.push(format!("run{part} 20"));
    }
    format!("{text}defn main = {{ sum [{}] }}\n", uses.join(", "))
}
