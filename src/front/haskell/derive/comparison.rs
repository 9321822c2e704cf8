//! `Eq` and `Ord`.
//!
//! There is one clause for each constructor that has fields, and one for all other pairs, which
//! compares the constructors' positions. For `data T = A | B Int Char | C`:
//!
//! ```text
//! B a b == B c d = a == c && b == d
//! x == y = index x == index y
//! ```

use super::Subject;
use super::code::{Code, Methods};
use crate::front::functional::tree::{Binder, Expr};

/// The most constructors of a type with fields whose `<` is written out, which is quicker than
/// `compare` but doubles the code. The two differ on a field that is not a number, so the limit
/// is GHC's.
const MOST_WITH_OWN_LESS: usize = 6;

/// The corresponding fields of two values that have the same constructor.
type Pairs = Vec<[Binder; 2]>;

pub fn eq(code: &Code, subject: &Subject) -> Methods {
    let equal = method(code, subject, "==", code.truth(true), |pairs| {
        code.all(pairs.into_iter().map(|pair| relate(code, "==", pair)))
    });
    code.methods([equal])
}

/// The four tests follow from `<` where that is defined, and else from `compare`.
pub fn ord(code: &Code, subject: &Subject) -> Methods {
    let compare = method(code, subject, "compare", code.constant("EQ"), |pairs| {
        lexicographic(code, pairs, "compare", || {
            [code.constant("LT"), code.constant("GT")]
        })
    });
    let has_fields = subject.variants.iter().any(|variant| variant.arity > 0);
    if has_fields && subject.variants.len() > MOST_WITH_OWN_LESS {
        return code.methods([compare]);
    }
    let less = method(code, subject, "<", code.truth(false), |pairs| {
        lexicographic(code, pairs, "<", || [code.truth(true), code.truth(false)])
    });
    let from_less = |name, is_swapped, is_negated| {
        let [left, right] = code.named(["left", "right"]);
        let operands = if is_swapped {
            [right, left]
        } else {
            [left, right]
        };
        let mut body = relate(code, "<", operands);
        if is_negated {
            body = code.call("not", [body]);
        }
        (name, vec![left, right], body)
    };
    code.methods([
        compare,
        less,
        from_less("<=", true, true),
        from_less(">", true, false),
        from_less(">=", false, true),
    ])
}

fn relate(code: &Code, relation: &'static str, pair: [Binder; 2]) -> Expr {
    code.call(relation, pair.map(|side| code.get(side)))
}

/// The method `relation`. It gives `when_equal` for a type that has at most one value.
fn method(
    code: &Code,
    subject: &Subject,
    relation: &'static str,
    when_equal: Expr,
    by_fields: impl Fn(Pairs) -> Expr,
) -> (&'static str, Vec<Binder>, Expr) {
    let sides = code.named(["left", "right"]);
    let by_position = || code.call(relation, sides.map(|side| code.index_of(side)));
    let scrutinees = sides.map(|side| code.get(side)).into();
    let mut clauses = Vec::new();
    for variant in subject.variants.iter().filter(|variant| variant.arity > 0) {
        let (left, left_fields) = code.open(variant);
        let (right, right_fields) = code.open(variant);
        let pairs = left_fields.into_iter().zip(right_fields).map(Into::into);
        clauses.push(code.clause([left, right], by_fields(pairs.collect())));
    }
    let body = match &subject.variants[..] {
        [] => when_equal,
        [only] if only.arity == 0 => {
            let patterns = [code.open(only).0, code.open(only).0];
            code.matching(scrutinees, vec![code.clause(patterns, when_equal)])
        }
        [_] => code.matching(scrutinees, clauses),
        _ if clauses.is_empty() => by_position(),
        _ => {
            clauses.push(code.clause([code.anything(), code.anything()], by_position()));
            code.matching(scrutinees, clauses)
        }
    };
    (relation, sides.into(), body)
}

/// The first pair that differs decides, with one of the two `outcomes`, for less and for greater.
/// The last pair is left to `relation`, so that a recursive field is a tail call.
fn lexicographic(
    code: &Code,
    mut pairs: Pairs,
    relation: &'static str,
    outcomes: impl Fn() -> [Expr; 2],
) -> Expr {
    let last = pairs.pop().expect("the constructor has a field");
    let mut result = relate(code, relation, last);
    for pair in pairs.into_iter().rev() {
        let [less, greater] = outcomes();
        let arms = [("LT", less), ("EQ", result), ("GT", greater)];
        let clauses = arms.map(|(order, body)| code.clause([code.constant_pattern(order)], body));
        result = code.matching(vec![relate(code, "compare", pair)], clauses.into());
    }
    result
}
