//! The methods that a recursive newtype takes over from the type that it wraps.
//!
//! ```text
//! newtype Trie = Trie (Map Char Trie)      fun(a, b) { Trie((<>)(field a, field b)) }
//!   deriving Semigroup
//! ```
//!
//! Any other newtype is erased, and its methods are the wrapped type's as they stand. Here the two
//! types differ in the IR, so the method is adapted: wherever its type has the newtype on one side
//! and not on the other, a constructor is put on or taken off.

use super::calls::Call;
use super::declarations::MethodType;
use super::names::Selection;
use super::types::function;
use super::{Elaborator, Goal};
use crate::front::types::Constructor;
use crate::ir::{self, Arm, Atom, Effect, End, Lambda, Op, Origin, Statement, TypeKind, Var};

/// How many data types may be converted inside one another. A nested data type needs endlessly
/// many, and the conversion then fails at run time if a value is that deep.
const MAX_DEPTH: usize = 8;

struct Coercion {
    newtype: Constructor,
    origin: Origin,
    /// The closures being written, each from one instance of a data type to another.
    converters: Vec<(ir::Type, ir::Type, Var)>,
}

impl<'a> Elaborator<'a> {
    /// The method `wrapped`, as a value of the type that it has for the newtype.
    pub fn coerced(&mut self, newtype: Constructor, wrapped: &Selection, call: &Call) -> Atom {
        let ty = self.method_type(wrapped);
        let meaning = self.method_meaning(wrapped.clone(), ty);
        let method = self.apply_meaning(meaning, ty, call.span, &[], Goal::Value);
        let mut coercion = Coercion {
            newtype,
            origin: call.origin,
            converters: Vec::new(),
        };
        self.coerce(method, call.result, &mut coercion)
    }

    /// The type of a method that has its types and dictionaries, as a curried function.
    pub fn method_type(&mut self, selection: &Selection) -> ir::Type {
        let dictionary = self.dictionary_type(selection.dictionary);
        let field = self.types.fields(dictionary, 0)[self.method_field(selection.method)];
        let Some(signature) = field.signature() else {
            return field.forced().expect("a method is a closure or a thunk");
        };
        let (params, mut ty) = signature.open(&selection.types);
        let context = MethodType::of(self.program, selection.method).context;
        for &param in params[context.len()..].iter().rev() {
            ty = function(param, ty);
        }
        ty
    }

    fn coerce(&mut self, value: Atom, to: ir::Type, coercion: &mut Coercion) -> Atom {
        let (from, origin) = (value.ty(), coercion.origin);
        if from == to {
            return value;
        }
        let is_newtype = |ty| self.types.constructor_of(ty) == Some(coercion.newtype);
        match (is_newtype(from), is_newtype(to), to.kind()) {
            (true, false, _) => {
                let field = self.unpack(value, origin)[0];
                self.coerce(field.into(), to, coercion)
            }
            (false, true, _) => {
                let field_type = self.types.fields(to, 0)[0];
                let field = self.coerce(value, field_type, coercion);
                self.builder.construct(origin, to, 0, vec![field])
            }
            (_, _, TypeKind::Lazy(inner)) => self.thunk(origin, |this| {
                let value = this.builder.force(origin, value);
                this.coerce(value, *inner, coercion)
            }),
            (_, _, TypeKind::Function(signature)) => self.adapter(value, signature, coercion),
            _ => self.convert(value, to, coercion),
        }
    }

    /// A closure with the `wanted` signature that calls `closure`.
    fn adapter(&mut self, closure: Atom, wanted: &ir::Signature, coercion: &mut Coercion) -> Atom {
        let origin = coercion.origin;
        let variables = wanted.fresh_variables();
        let types = ir::types_of(&variables);
        let (param_types, result) = wanted.open(&types);
        let params: Vec<Var> = param_types.iter().map(|&ty| Var::new(origin, ty)).collect();
        let own = closure.ty().signature().expect("both types are functions");
        let body = self.block(|this| {
            let mut arguments = Vec::with_capacity(params.len());
            for (&param, ty) in params.iter().zip(own.open(&types).0) {
                arguments.push(this.coerce(param.into(), ty, coercion));
            }
            let value = this.builder.apply(origin, closure, types, arguments);
            this.coerce(value, result, coercion)
        });
        let lambda = Lambda::new(variables, params, result, wanted.effect, body);
        self.closure(origin, lambda)
    }

    /// Builds a tuple or a value of a data type anew, with each field coerced.
    fn convert(&mut self, value: Atom, to: ir::Type, coercion: &mut Coercion) -> Atom {
        let (from, origin) = (value.ty(), coercion.origin);
        let mut converters = coercion.converters.iter();
        if let Some(&(.., converter)) = converters.find(|it| (it.0, it.1) == (from, to)) {
            return self
                .builder
                .apply(origin, converter.into(), Vec::new(), vec![value]);
        }
        let count = self.constructor_count(to);
        let Some(count) = count.filter(|_| coercion.converters.len() < MAX_DEPTH) else {
            let name = self.program.types.name(coercion.newtype);
            let message = format!("a derived method cannot convert this value to or from {name}");
            return self.nest(origin, to, |_| End::fail(&message));
        };
        let converter = Var::new(origin, function(from, to));
        let param = Var::new(origin, from);
        coercion.converters.push((from, to, converter));
        let mut arms = Vec::new();
        for index in 0..count {
            let fields = self.field_variables(from, index, origin);
            let body = self.block(|this| {
                let mut coerced = Vec::with_capacity(fields.len());
                for (&field, ty) in fields.iter().zip(this.types.fields(to, index)) {
                    coerced.push(this.coerce(field.into(), ty, coercion));
                }
                this.builder.construct(origin, to, index, coerced)
            });
            let key = index.into();
            arms.push(Arm { key, fields, body });
        }
        coercion.converters.pop();
        let body = End::case(param.into(), arms, None).into();
        let lambda = Lambda::new(Vec::new(), vec![param], to, Effect::Pure, body);
        let binding = (converter, Op::Lambda(Box::new(lambda)));
        self.builder.push(Statement::Rec(vec![binding]));
        self.builder
            .apply(origin, converter.into(), Vec::new(), vec![value])
    }
}
