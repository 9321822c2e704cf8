//! `coerce`: natural values in monomorphic code, one word at a type variable, and coercions where the two meet.
//!
//! Coercions go recursively through tuples and functions. Data, arrays and thunks are shared, so they cannot be
//! copied: they hold words wherever their declaration has a type variable.
//!
//! # Wrappers do not pile up
//!
//! A function is always coerced by way of its fully wrapped type, and each wrapper records which coercion made it.
//! The opposite coercion looks for that mark and takes the original back out, so no chain is longer than two.
//!
//! # Tail calls stay tail calls
//!
//! A coercion after a call would make a loop of tail calls through closures grow the stack. So a pure closure always
//! returns a word, and so does a function that may end by calling one.

use super::Strategy;
use super::convert::{Convention, translate};
use super::words::{WordTypes, function_like, wrapped};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub const STRATEGY: Strategy = Strategy::new(
    "coerce",
    "one copy; natural values, wrapped at type variables",
    |program, _| {
        let words = WordTypes::new(&program.datas, TypeKind::Tagged);
        let (natural, keys) = Default::default();
        translate(
            program,
            Coerce {
                words,
                natural,
                keys,
                returning_words: ending_in_closures(program),
            },
            false,
        );
        0
    },
);

struct Coerce {
    words: WordTypes,
    natural: FxHashMap<Type, Type>,
    keys: OrderedSet<Change>,
    returning_words: FxHashSet<Global>,
}

/// What a coercion does, without the types that it leaves alone. It means the same at every instantiation.
#[derive(PartialEq, Eq, Hash)]
enum Change {
    Nothing,
    Wrap(Box<Change>),
    Unwrap(Box<Change>),
    Parts(Vec<Change>),
}

impl Change {
    fn between(from: Type, to: Type) -> Self {
        match (wrapped(from), wrapped(to)) {
            _ if from == to => Self::Nothing,
            (_, Some(inner)) => Self::Wrap(Box::new(Self::between(from, inner))),
            (Some(inner), _) => Self::Unwrap(Box::new(Self::between(inner, to))),
            _ => Self::Parts(
                from.kind()
                    .children()
                    .zip(to.kind().children())
                    .map(|(a, b)| Self::between(a, b))
                    .collect(),
            ),
        }
    }
}

impl Convention for Coerce {
    fn words(&mut self) -> &mut WordTypes {
        &mut self.words
    }

    fn declared(&mut self, ty: Type) -> Type {
        if let Some(known) = self.natural.get(&ty) {
            return *known;
        }
        let natural = match ty.kind() {
            TypeKind::Tuple(_) => ty.map(|component| self.declared(component)),
            TypeKind::Function(signature) => {
                let params = signature
                    .params
                    .iter()
                    .map(|param| self.declared(*param))
                    .collect();
                function_like(
                    signature,
                    params,
                    self.closure_result(signature.result, signature.effect),
                )
            }
            _ => {
                let word = self.words.word(ty);
                wrapped(word).unwrap_or(word)
            }
        };
        self.natural.insert(ty, natural);
        natural
    }

    fn result(&mut self, function: Option<Global>, lambda: &Lambda) -> Type {
        match function {
            Some(global) if self.returning_words.contains(&global) => {
                self.words.word(lambda.result)
            }
            Some(_) => self.declared(lambda.result),
            None => self.closure_result(lambda.result, lambda.effect),
        }
    }

    fn convert(&mut self, builder: &mut Builder, origin: Origin, value: Atom, to: Type) -> Atom {
        match (wrapped(value.ty()), wrapped(to), to.kind()) {
            _ if value.ty() == to => value,
            (_, Some(inner), _) => {
                let inside = self.convert(builder, origin, value, inner);
                builder.bind(
                    origin,
                    to,
                    Op::Prim(Prim::Wrap { coercion: true }, vec![inside]),
                )
            }
            (Some(inner), ..) => {
                let inside = builder.bind(
                    origin,
                    inner,
                    Op::Prim(Prim::Unwrap { coercion: true }, vec![value]),
                );
                self.convert(builder, origin, inside, to)
            }
            (.., TypeKind::Tuple(wanted)) => {
                let parts: Vec<Var> = value
                    .ty()
                    .kind()
                    .children()
                    .map(|ty| Var::new(origin, ty))
                    .collect();
                builder.unpack(value, parts.clone());
                let parts = self.convert_all(builder, origin, &parts, wanted);
                builder.construct(origin, to, 0, parts)
            }
            _ => {
                let generic = self.words.word(to);
                [generic, to].into_iter().fold(value, |function, ty| {
                    self.adapt(builder, origin, function, ty)
                })
            }
        }
    }
}

impl Coerce {
    fn closure_result(&mut self, ty: Type, effect: Effect) -> Type {
        if effect == Effect::Pure {
            self.words.word(ty)
        } else {
            self.declared(ty)
        }
    }

    fn convert_all(
        &mut self,
        builder: &mut Builder,
        origin: Origin,
        values: &[Var],
        types: &[Type],
    ) -> Vec<Atom> {
        values
            .iter()
            .zip(types)
            .map(|(value, ty)| self.convert(builder, origin, (*value).into(), *ty))
            .collect()
    }

    fn key(&mut self, from: Type, to: Type) -> u32 {
        self.keys.insert_full(Change::between(from, to)).0 as u32
    }

    /// The function that `function` is a wrapper of, if that has the wanted type, or else a new wrapper.
    fn adapt(&mut self, builder: &mut Builder, origin: Origin, function: Atom, to: Type) -> Atom {
        if function.ty() == to {
            return function;
        }
        let giving = |op| {
            let mut builder = Builder::new();
            let value = builder.bind(origin, to, op);
            builder.returning(value)
        };
        let original = giving(Op::Prim(Prim::Original, vec![function]));
        let wrapper = giving(Op::Lambda(Box::new(self.wrapper(origin, function, to))));
        let is_wrapper = builder.prim(
            origin,
            Prim::Wraps(self.key(to, function.ty())),
            vec![function],
        );
        builder.nest(
            Var::new(origin, to),
            End::branch(is_wrapper, original, wrapper).into(),
        )
    }

    fn wrapper(&mut self, origin: Origin, function: Atom, to: Type) -> Lambda {
        let [inner, outer] = [function.ty(), to]
            .map(|ty| ty.signature().expect("only functions are left to coerce"));
        let type_params = outer.fresh_variables();
        let types = types_of(&type_params);
        let (params, result) = outer.open(&types);
        let params: Vec<Var> = params.into_iter().map(|ty| Var::new(origin, ty)).collect();
        let mut body = Builder::new();
        let args = self.convert_all(&mut body, origin, &params, &inner.open(&types).0);
        let value = body.apply(origin, function, types, args);
        let value = self.convert(&mut body, origin, value, result);
        let wraps = Some((self.key(function.ty(), to), function));
        Lambda {
            wraps,
            ..Lambda::new(
                type_params,
                params,
                result,
                outer.effect,
                body.returning(value),
            )
        }
    }
}

/// The functions from which a chain of tail calls leads to a pure closure.
fn ending_in_closures(program: &Program) -> FxHashSet<Global> {
    let (mut callers, mut pending) = (FxHashMap::<Global, Vec<Global>>::default(), Vec::new());
    for (global, function) in program
        .functions
        .iter()
        .filter(|(_, function)| !function.is_constant)
    {
        function
            .lambda
            .body
            .each_exit(&mut |exit| match exit.tail() {
                Some(Op::Call(Callee::Global(callee), ..)) => {
                    callers.entry(*callee).or_default().push(*global)
                }
                Some(Op::Call(Callee::Closure(closure), ..)) => {
                    pending.extend(
                        closure
                            .ty()
                            .signature()
                            .filter(|signature| signature.effect == Effect::Pure)
                            .map(|_| *global),
                    );
                }
                _ => {}
            });
    }
    let mut found = FxHashSet::default();
    while let Some(global) = pending.pop() {
        found.insert(global);
        pending.extend(callers.remove(&global).into_iter().flatten());
    }
    found
}
