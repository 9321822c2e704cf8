//! `coerce`: natural values in monomorphic code, one word at a type variable, and coercions where
//! the two meet.
//!
//! ```text
//! fun @same<a>(x: a) -> a            fun @same<a: word>(x: a) -> a
//! let y = @same<Float>(0.5)          let x: Boxed Float = #coerce_wrap(0.5)
//!                                    let word = @same<Boxed Float>(x)
//!                                    let y = #coerce_unwrap(word)
//! ```
//!
//! Coercions go recursively through tuples and functions. It is sound because those have no
//! identity and never change, so a converted copy serves as well as the original. Data, arrays and
//! thunks are shared, so they cannot be copied: they hold words wherever their declaration has a
//! type variable. A value of the type `m<a>` is in its fully wrapped form, and is coerced only by
//! code that knows `m`.
//!
//! # Wrappers do not pile up
//!
//! A function is always coerced by way of its fully wrapped type, and each wrapper records which
//! coercion made it. The opposite coercion looks for that mark and takes the original back out, so
//! no chain is longer than two.
//!
//! # Tail calls stay tail calls
//!
//! A coercion after a call would make a loop of tail calls grow the stack. So whatever may be part
//! of such a loop returns a word, which needs none. See [`tail_calls`].

mod tail_calls;

use super::convert::{Convention, translate};
use super::strategy::{Settings, Strategy};
use super::words::{WordTypes, function_like, wrapped};
use crate::ir::{
    Atom, Block, Builder, Effect, End, Global, Lambda, Op, OrderedSet, Origin, Prim, Program, Type,
    TypeKind, Var, types_of,
};
use rustc_hash::FxHashMap;
use tail_calls::TailCalls;

pub const STRATEGY: Strategy = Strategy::new(
    "coerce",
    "one copy; natural values, wrapped at type variables",
    apply,
);

fn apply(program: &mut Program, _: &Settings) -> usize {
    let convention = Coerce {
        words: WordTypes::new(&program.datas, TypeKind::Tagged).keeping_natural(),
        natural: FxHashMap::default(),
        keys: OrderedSet::default(),
        tail_calls: TailCalls::of(program),
    };
    translate(program, convention);
    0
}

struct Coerce {
    words: WordTypes,
    /// The answers of [`Convention::declared`].
    natural: FxHashMap<Type, Type>,
    /// A wrapper's mark is the position of its change here.
    keys: OrderedSet<Change>,
    tail_calls: TailCalls,
}

/// What a coercion does, without the types that it leaves alone. It means the same at every
/// instantiation, so generic code can recognise a wrapper that was made at a type it does not know.
#[derive(PartialEq, Eq, Hash)]
enum Change {
    Nothing,
    Wrap(Box<Change>),
    Unwrap(Box<Change>),
    Parts(Vec<Change>),
}

impl Change {
    fn between(from: Type, to: Type) -> Self {
        if from == to {
            Self::Nothing
        } else if let Some(inner) = wrapped(to) {
            Self::Wrap(Box::new(Self::between(from, inner)))
        } else if let Some(inner) = wrapped(from) {
            Self::Unwrap(Box::new(Self::between(inner, to)))
        } else {
            let parts = from.kind().children().zip(to.kind().children());
            Self::Parts(parts.map(|(from, to)| Self::between(from, to)).collect())
        }
    }
}

impl Convention for Coerce {
    const IS_UNIFORM: bool = false;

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
                let result = self.closure_result(signature.result, signature.effect);
                function_like(signature, params, result)
            }
            // No coercion reaches inside it, so its parts are as in the word type.
            _ => self.words.flat(ty),
        };
        self.natural.insert(ty, natural);
        natural
    }

    fn result(&mut self, function: Option<Global>, lambda: &Lambda) -> Type {
        match function {
            Some(global) if self.tail_calls.may_loop_through(global, lambda.result) => {
                self.words.word(lambda.result)
            }
            Some(_) => self.declared(lambda.result),
            None => self.closure_result(lambda.result, lambda.effect),
        }
    }

    fn convert(&mut self, builder: &mut Builder, origin: Origin, value: Atom, to: Type) -> Atom {
        if value.ty() == to {
            value
        } else if let Some(inner) = wrapped(to) {
            let inside = self.convert(builder, origin, value, inner);
            builder.bind(
                origin,
                to,
                Op::Prim(Prim::Wrap { coercion: true }, vec![inside]),
            )
        } else if let Some(inner) = wrapped(value.ty()) {
            let unwrap = Op::Prim(Prim::Unwrap { coercion: true }, vec![value]);
            let inside = builder.bind(origin, inner, unwrap);
            self.convert(builder, origin, inside, to)
        } else if let TypeKind::Tuple(wanted) = to.kind() {
            let parts: Vec<Var> = value
                .ty()
                .kind()
                .children()
                .map(|ty| Var::new(origin, ty))
                .collect();
            builder.unpack(value, parts.clone());
            let parts = self.convert_all(builder, origin, &parts, wanted);
            builder.construct(origin, to, 0, parts)
        } else {
            let fully_wrapped = self.words.word(to);
            let generic = self.adapt(builder, origin, value, fully_wrapped);
            self.adapt(builder, origin, generic, to)
        }
    }
}

impl Coerce {
    /// A pure closure returns a word even where no loop calls for it. It nearly always comes out of
    /// a thunk or a field, which hold the fully wrapped type, so a natural result would cost a
    /// wrapper and save nothing.
    fn closure_result(&mut self, ty: Type, effect: Effect) -> Type {
        if effect == Effect::Pure || self.tail_calls.may_loop_at(ty) {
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
        let mut converted = Vec::new();
        for (value, ty) in values.iter().zip(types) {
            converted.push(self.convert(builder, origin, (*value).into(), *ty));
        }
        converted
    }

    fn key(&mut self, from: Type, to: Type) -> u32 {
        let (position, _) = self.keys.insert_full(Change::between(from, to));
        position as u32
    }

    /// The function that `function` is a wrapper of, if that has the wanted type, or else a new
    /// wrapper. Which of the two is found out at run time.
    fn adapt(&mut self, builder: &mut Builder, origin: Origin, function: Atom, to: Type) -> Atom {
        if function.ty() == to {
            return function;
        }
        let original = Op::Prim(Prim::Original, vec![function]);
        let wrapper = Op::Lambda(Box::new(self.wrapper(origin, function, to)));
        let opposite = self.key(to, function.ty());
        let is_wrapper = builder.prim(origin, Prim::Wraps(opposite), vec![function]);
        let choice = End::branch(
            is_wrapper,
            Block::giving(Var::new(origin, to), original),
            Block::giving(Var::new(origin, to), wrapper),
        );
        builder.nest(Var::new(origin, to), choice.into())
    }

    /// A closure of the type `to` that converts its arguments, calls `function`, and converts the
    /// result.
    fn wrapper(&mut self, origin: Origin, function: Atom, to: Type) -> Lambda {
        let signature = |ty: Type| ty.signature().expect("only functions are left to coerce");
        let outer = signature(to);
        let type_params = outer.fresh_variables();
        let types = types_of(&type_params);
        let (outer_params, result) = outer.open(&types);
        let (inner_params, _) = signature(function.ty()).open(&types);
        let params: Vec<Var> = outer_params
            .into_iter()
            .map(|ty| Var::new(origin, ty))
            .collect();

        let mut body = Builder::new();
        let args = self.convert_all(&mut body, origin, &params, &inner_params);
        let value = body.apply(origin, function, types, args);
        let value = self.convert(&mut body, origin, value, result);
        let mut wrapper = Lambda::new(
            type_params,
            params,
            result,
            outer.effect,
            body.returning(value),
        );
        wrapper.wraps = Some((self.key(function.ty(), to), function));
        wrapper
    }
}
