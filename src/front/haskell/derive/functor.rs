//! `Functor`, `Foldable` and `Traversable`, which work on a type's last parameter.
//!
//! [`places`] finds where that parameter is in each field, and the methods follow the same path.
//! For `data T a = T Int a [(a, Bool)]`:
//!
//! ```text
//! fmap f (T n x ys) = T n (f x) (fmap (\(y, b) -> (f y, b)) ys)
//! ```

use super::code::{Code, Methods};
use super::{Obstacle, Subject};
use crate::front::functional::tree::{Binder, Expr};
use crate::front::functional::typed::Program;
use crate::front::nesting::MAX_NESTING;
use crate::front::types::{Constructor, Kind, Shape, Type};

/// Where the parameter is in a type.
pub enum Place {
    Nowhere,
    /// The type is the parameter.
    Here,
    /// In the last argument of an application, whose head must be in the class too.
    Inside(Box<Place>),
    Tuple(Vec<Place>),
    /// In a function's parameter, its result, or both. Only `Functor` allows this.
    Function(Box<[Place; 2]>),
}

/// The places in the fields of each constructor.
pub fn places(
    program: &mut Program,
    data: Constructor,
    allows_functions: bool,
) -> Result<Vec<Vec<Place>>, Obstacle> {
    let declared = &program.data[&data];
    let Some(&parameter) = declared.parameters.last() else {
        return Err(Obstacle::new("it has no parameter to work on"));
    };
    if program.types.kind(parameter) != Kind::Type {
        return Err(Obstacle::new("its last parameter is not of kind `Type`"));
    }
    let mut places = Vec::new();
    for index in 0..declared.variants.len() {
        let variant = &program.data[&data].variants[index];
        let (name, context) = (variant.name, variant.context.clone());
        let types: Vec<Type> = variant.fields.iter().map(|field| field.ty).collect();
        let mut search = Search {
            program,
            parameter,
            allows_functions,
            steps: 0,
        };
        if allows_functions && context.iter().any(|&ty| search.is_in(ty)) {
            let reason = format!("the context of `{name}` constrains the last parameter");
            return Err(Obstacle::new(reason));
        }
        let found = search.all(&types, true);
        places.push(found.map_err(|how| Obstacle::new(format!("a field of `{name}` {how}")))?);
    }
    Ok(places)
}

struct Search<'a> {
    program: &'a mut Program,
    parameter: Type,
    allows_functions: bool,
    /// Aliases can make a type exponentially larger than its text, so the search has a limit.
    steps: usize,
}

impl Search<'_> {
    fn is_in(&mut self, ty: Type) -> bool {
        self.program.types.leaves(&[ty]).contains(&self.parameter)
    }

    fn all(&mut self, types: &[Type], is_output: bool) -> Result<Vec<Place>, &'static str> {
        types.iter().map(|&ty| self.place(ty, is_output)).collect()
    }

    /// `is_output` is false within an odd number of functions' parameters, where a value would
    /// have to be mapped backwards.
    fn place(&mut self, ty: Type, is_output: bool) -> Result<Place, &'static str> {
        self.steps += 1;
        if self.steps > MAX_NESTING {
            return Err("has too large a type");
        }
        if !self.is_in(ty) {
            return Ok(Place::Nowhere);
        }
        if let Some((parameter, result)) = self.program.arrow(ty) {
            if !self.allows_functions {
                return Err("has the last parameter in the type of a function");
            }
            let parts = [
                self.place(parameter, !is_output)?,
                self.place(result, is_output)?,
            ];
            return Ok(Place::Function(Box::new(parts)));
        }
        match self.program.types.shape(ty).clone() {
            Shape::Forall(_, body) => {
                let (_, body) = self.program.split_context(body);
                return self.place(body, is_output);
            }
            Shape::Apply(head, parts) if self.program.is_tuple(head) => {
                return self.all(&parts, is_output).map(Place::Tuple);
            }
            _ => {}
        }
        match self.program.types.unapply(ty) {
            None if is_output => Ok(Place::Here),
            None => Err("takes the last parameter as the input of a function"),
            Some((head, _)) if self.is_in(head) => {
                Err("has the last parameter in an argument that is not the last")
            }
            Some((_, last)) => Ok(Place::Inside(Box::new(self.place(last, is_output)?))),
        }
    }
}

/// A value of a product type, taken apart.
struct Parts<'a> {
    values: Vec<Binder>,
    places: &'a [Place],
    /// Puts a value of the same constructor together.
    rebuild: &'a dyn Fn(Vec<Expr>) -> Expr,
}

impl Parts<'_> {
    fn each(&self) -> impl DoubleEndedIterator<Item = (Binder, &Place)> {
        self.values.iter().copied().zip(self.places)
    }

    /// Those that hold the parameter.
    fn affected(&self) -> impl DoubleEndedIterator<Item = (Binder, &Place)> {
        self.each()
            .filter(|(_, place)| !matches!(place, Place::Nowhere))
    }
}

/// What writes one method. `function` is the method's first parameter.
struct Writer<'a> {
    code: &'a Code<'a>,
    function: Binder,
}

impl<'a> Writer<'a> {
    fn new(code: &'a Code<'a>) -> Writer<'a> {
        let [function] = code.named(["f"]);
        Writer { code, function }
    }

    fn on_variants(
        &self,
        subject: &Subject,
        places: &[Vec<Place>],
        value: Binder,
        body: impl Fn(Parts) -> Expr,
    ) -> Expr {
        let code = self.code;
        let mut clauses = Vec::new();
        for (variant, places) in subject.variants.iter().zip(places) {
            let (pattern, values) = code.open(variant);
            let rebuild = &|fields| code.construct(variant.id, fields);
            let parts = Parts {
                values,
                places,
                rebuild,
            };
            clauses.push(code.clause([pattern], body(parts)));
        }
        code.matching(vec![code.get(value)], clauses)
    }

    fn on_tuple(&self, places: &[Place], value: Expr, body: impl FnOnce(Parts) -> Expr) -> Expr {
        let code = self.code;
        let values = code.variables(places.len());
        let pattern = code.tuple_pattern(values.iter().map(|&part| code.bind(part)));
        let rebuild = &|parts| code.tuple(parts);
        let parts = Parts {
            values,
            places,
            rebuild,
        };
        code.matching(vec![value], vec![code.clause([pattern], body(parts))])
    }

    /// `method (\x -> ..) value`, where `inner` says what to do with each `x`.
    fn inside(
        &self,
        method: &'static str,
        place: &Place,
        value: Expr,
        inner: fn(&Self, &Place, Expr) -> Expr,
    ) -> Expr {
        let code = self.code;
        let element = code.variable();
        let function = match place {
            Place::Here => code.get(self.function),
            _ => code.lambda(&[element], inner(self, place, code.get(element))),
        };
        code.call(method, [function, value])
    }

    fn map(&self, place: &Place, value: Expr) -> Expr {
        let code = self.code;
        match place {
            Place::Nowhere => value,
            Place::Here => code.apply(code.get(self.function), [value]),
            Place::Inside(inner) => self.inside("fmap", inner, value, Self::map),
            Place::Tuple(places) => self.on_tuple(places, value, |parts| self.map_parts(parts)),
            Place::Function(places) => {
                let input = code.variable();
                let output = code.apply(value, [self.map(&places[0], code.get(input))]);
                code.lambda(&[input], self.map(&places[1], output))
            }
        }
    }

    fn map_parts(&self, parts: Parts) -> Expr {
        let mapped = |(value, place)| self.map(place, self.code.get(value));
        (parts.rebuild)(parts.each().map(mapped).collect())
    }

    /// Folds `value` from the right, onto `later`.
    fn fold(&self, place: &Place, value: Expr, later: Expr) -> Expr {
        let code = self.code;
        match place {
            Place::Nowhere | Place::Function(_) => later,
            Place::Here => code.apply(code.get(self.function), [value, later]),
            Place::Inside(inner) => {
                let [element, rest] = code.named(["x", "later"]);
                let step = self.fold(inner, code.get(element), code.get(rest));
                code.call("foldr", [code.lambda(&[element, rest], step), later, value])
            }
            Place::Tuple(places) => {
                self.on_tuple(places, value, |parts| self.fold_parts(parts, later))
            }
        }
    }

    fn fold_parts(&self, parts: Parts, mut later: Expr) -> Expr {
        for (value, place) in parts.affected().rev() {
            later = self.fold(place, self.code.get(value), later);
        }
        later
    }

    /// The monoid's value for `value`.
    fn summarise(&self, place: &Place, value: Expr) -> Expr {
        let code = self.code;
        match place {
            Place::Nowhere | Place::Function(_) => code.call("mempty", []),
            Place::Here => code.apply(code.get(self.function), [value]),
            Place::Inside(inner) => self.inside("foldMap", inner, value, Self::summarise),
            Place::Tuple(places) => {
                self.on_tuple(places, value, |parts| self.summarise_parts(parts))
            }
        }
    }

    fn summarise_parts(&self, parts: Parts) -> Expr {
        let code = self.code;
        let summary = |(value, place)| self.summarise(place, code.get(value));
        let summaries = parts.affected().rev().map(summary);
        let joined = summaries.reduce(|later, first| code.call("mappend", [first, later]));
        joined.unwrap_or_else(|| code.call("mempty", []))
    }

    /// The action that gives the new `value`.
    fn traverse(&self, place: &Place, value: Expr) -> Expr {
        let code = self.code;
        match place {
            Place::Nowhere | Place::Function(_) => code.call("pure", [value]),
            Place::Here => code.apply(code.get(self.function), [value]),
            Place::Inside(inner) => self.inside("traverse", inner, value, Self::traverse),
            Place::Tuple(places) => {
                self.on_tuple(places, value, |parts| self.traverse_parts(parts))
            }
        }
    }

    /// `liftA2 (\x y z -> C x n y z) a b <*> c`, where only `n` does not hold the parameter.
    fn traverse_parts(&self, parts: Parts) -> Expr {
        let code = self.code;
        let (mut fields, mut results, mut actions) = (Vec::new(), Vec::new(), Vec::new());
        for (value, place) in parts.each() {
            if matches!(place, Place::Nowhere) {
                fields.push(code.get(value));
            } else {
                let result = code.variable();
                fields.push(code.get(result));
                results.push(result);
                actions.push(self.traverse(place, code.get(value)));
            }
        }
        let rebuilt = (parts.rebuild)(fields);
        let mut actions = actions.into_iter();
        let Some(first) = actions.next() else {
            return code.call("pure", [rebuilt]);
        };
        let builder = code.lambda(&results, rebuilt);
        let mut whole = match actions.next() {
            Some(second) => code.call("liftA2", [builder, first, second]),
            None => code.call("fmap", [builder, first]),
        };
        for action in actions {
            whole = code.call("<*>", [whole, action]);
        }
        whole
    }
}

pub fn functor<'a>(code: &'a Code<'a>, subject: &Subject, places: &[Vec<Place>]) -> Methods {
    let (writer, value) = (Writer::new(code), code.variable());
    let body = writer.on_variants(subject, places, value, |parts| writer.map_parts(parts));
    code.methods([("fmap", vec![writer.function, value], body)])
}

pub fn foldable<'a>(code: &'a Code<'a>, subject: &Subject, places: &[Vec<Place>]) -> Methods {
    let (writer, value) = (Writer::new(code), code.variable());
    if subject.variants.is_empty() {
        let nothing = code.call("mempty", []);
        return code.methods([("foldMap", vec![writer.function, value], nothing)]);
    }
    let body = writer.on_variants(subject, places, value, |parts| {
        writer.summarise_parts(parts)
    });
    let fold_map = ("foldMap", vec![writer.function, value], body);

    let writer = Writer::new(code);
    let [end, value] = code.named(["end", "x"]);
    let body = writer.on_variants(subject, places, value, |parts| {
        writer.fold_parts(parts, code.get(end))
    });
    code.methods([fold_map, ("foldr", vec![writer.function, end, value], body)])
}

pub fn traversable<'a>(code: &'a Code<'a>, subject: &Subject, places: &[Vec<Place>]) -> Methods {
    let (writer, value) = (Writer::new(code), code.variable());
    let mut body = writer.on_variants(subject, places, value, |parts| writer.traverse_parts(parts));
    if subject.variants.is_empty() {
        body = code.call("pure", [body]);
    }
    code.methods([("traverse", vec![writer.function, value], body)])
}
