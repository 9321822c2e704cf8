//! `Enum`, `Bounded` and `Ix`.
//!
//! An enumeration, whose constructors have no fields, is numbered from 0. `Bounded` and `Ix` also
//! take a type with one constructor, which they treat as they do a tuple.

use super::code::{Code, Methods};
use super::{Obstacle, Subject, Variant};
use crate::front::functional::tree::{Binder, Expr};

const ENUMERATIONS: &str = "it can be derived if there are constructors and none has a field";
const ENUMERATIONS_AND_PRODUCTS: &str =
    "it can be derived if no constructor has a field, or if there is just one constructor";

/// The position of the last constructor, if the type is an enumeration.
fn last_position(subject: &Subject) -> Result<usize, Obstacle> {
    if let Some(variant) = subject.variants.iter().find(|variant| variant.arity > 0) {
        let name = variant.name;
        return Err(Obstacle::new(format!(
            "its constructor `{name}` has a field"
        )));
    }
    let last = subject.variants.len().checked_sub(1);
    last.ok_or_else(|| Obstacle::new("it has no constructors"))
}

/// The constructor of an enumeration that is at `position`.
fn from_position(code: &Code, subject: &Subject, position: Binder) -> Expr {
    let mut clauses = Vec::new();
    for (index, variant) in subject.variants.iter().enumerate() {
        clauses.push(code.clause([code.int_pattern(index)], code.construct(variant.id, [])));
    }
    let last = code.int(subject.variants.len() - 1);
    let failure = code.call(
        "badPosition",
        [code.text(&subject.name), last, code.get(position)],
    );
    clauses.push(code.clause([code.anything()], failure));
    code.matching(vec![code.get(position)], clauses)
}

pub fn enumerable(code: &Code, subject: &Subject) -> Result<Methods, Obstacle> {
    let last = last_position(subject).map_err(|obstacle| obstacle.rule(ENUMERATIONS))?;
    let [value, position] = code.named(["value", "position"]);
    // A method that hands `facts` and its own parameters to a function of the library.
    let by_helper = |name, helper, facts: Vec<Expr>, arity| {
        let parameters = code.variables(arity);
        let own = parameters.iter().map(|&parameter| code.get(parameter));
        let body = code.call(helper, facts.into_iter().chain(own));
        (name, parameters, body)
    };
    let name = || code.text(&subject.name);
    Ok(code.methods([
        ("fromEnum", vec![value], code.index_of(value)),
        (
            "toEnum",
            vec![position],
            from_position(code, subject, position),
        ),
        by_helper("succ", "nextConstructor", vec![name(), code.int(last)], 1),
        by_helper("pred", "previousConstructor", vec![name()], 1),
        by_helper("enumFrom", "constructorsFrom", vec![code.int(last)], 1),
        by_helper(
            "enumFromThen",
            "constructorsFromThen",
            vec![code.int(last)],
            2,
        ),
    ]))
}

pub fn bounded(code: &Code, subject: &Subject) -> Result<Methods, Obstacle> {
    let last = match subject.variants.len() {
        1 => 0,
        _ => last_position(subject).map_err(|it| it.rule(ENUMERATIONS_AND_PRODUCTS))?,
    };
    let bound = |name, variant: &Variant| {
        let fields = (0..variant.arity).map(|_| code.call(name, []));
        (name, Vec::new(), code.construct(variant.id, fields))
    };
    Ok(code.methods([
        bound("minBound", &subject.variants[0]),
        bound("maxBound", &subject.variants[last]),
    ]))
}

pub fn ix(code: &Code, subject: &Subject) -> Result<Methods, Obstacle> {
    if let [only] = &subject.variants[..]
        && only.arity > 0
    {
        return Ok(product_ix(code, only));
    }
    last_position(subject).map_err(|obstacle| obstacle.rule(ENUMERATIONS_AND_PRODUCTS))?;

    // Each method is that of `Int`, on the positions. `inputs` is 1 if it takes an index.
    let on_positions = |name, inputs| {
        let [limits, low, high] = code.named(["limits", "low", "high"]);
        let mut parameters = vec![limits];
        let mut arguments = vec![code.tuple([low, high].map(|limit| code.index_of(limit)))];
        for value in code.variables(inputs) {
            parameters.push(value);
            arguments.push(code.index_of(value));
        }
        let pattern = code.tuple_pattern([code.bind(low), code.bind(high)]);
        let clause = code.clause([pattern], code.call(name, arguments));
        (
            name,
            parameters,
            code.matching(vec![code.get(limits)], vec![clause]),
        )
    };
    let (range, parameters, positions) = on_positions("range", 0);
    let position = code.variable();
    let convert = code.lambda(&[position], from_position(code, subject, position));
    Ok(code.methods([
        (range, parameters, code.call("map", [convert, positions])),
        on_positions("unsafeIndex", 1),
        on_positions("inRange", 1),
    ]))
}

/// One field of an index, and the same field of its limits.
#[derive(Clone, Copy)]
struct Dimension {
    low: Binder,
    high: Binder,
    value: Binder,
}

/// The last field varies fastest.
fn product_ix(code: &Code, variant: &Variant) -> Methods {
    let limits = |of: Dimension| code.tuple([code.get(of.low), code.get(of.high)]);
    let at = |name, of: Dimension| code.call(name, [limits(of), code.get(of.value)]);

    let range = |dimensions: &[Dimension]| {
        let fields = dimensions.iter().map(|each| code.get(each.value));
        let mut indices = code.list(vec![code.construct(variant.id, fields)]);
        for &each in dimensions.iter().rev() {
            let values = code.call("range", [limits(each)]);
            indices = code.call(">>=", [values, code.lambda(&[each.value], indices)]);
        }
        indices
    };
    let unsafe_index = |dimensions: &[Dimension]| {
        let mut offset = at("unsafeIndex", dimensions[0]);
        for &each in &dimensions[1..] {
            let earlier = code.call("*", [code.call("unsafeRangeSize", [limits(each)]), offset]);
            offset = code.call("+", [at("unsafeIndex", each), earlier]);
        }
        offset
    };
    let in_range =
        |dimensions: &[Dimension]| code.all(dimensions.iter().map(|&each| at("inRange", each)));

    // `range` takes no index, and binds the dimensions' values itself.
    let method = |name, takes_index, body: &dyn Fn(&[Dimension]) -> Expr| {
        let [(low, lows), (high, highs), (index, values)] = [(); 3].map(|()| code.open(variant));
        let mut dimensions = Vec::new();
        for ((low, high), value) in lows.into_iter().zip(highs).zip(values) {
            dimensions.push(Dimension { low, high, value });
        }
        let mut patterns = vec![code.tuple_pattern([low, high])];
        if takes_index {
            patterns.push(index);
        }
        let parameters = code.variables(patterns.len());
        let scrutinees = parameters.iter().map(|&each| code.get(each)).collect();
        let clause = code.clause(patterns, body(&dimensions));
        (name, parameters, code.matching(scrutinees, vec![clause]))
    };
    code.methods([
        method("range", false, &range),
        method("unsafeIndex", true, &unsafe_index),
        method("inRange", true, &in_range),
    ])
}
