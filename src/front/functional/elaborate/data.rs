//! Values of data types: building one, and taking one apart where no pattern says how.
//!
//! ```text
//! Shape circle        Shape(fun<r>(k) { k<Circle>(instanceShow, circle) })
//! ```
//!
//! A constructor that hides something holds a package, which is an ordinary polymorphic closure. So
//! the IR has no existential types, and a strategy needs nothing new for them.

use super::calls::Call;
use super::evidence::Dictionary;
use super::{Elaborator, Goal};
use crate::front::functional::tree::VariantId;
use crate::ir::{self, Arm, Atom, Effect, End, Lambda, Origin, TypeVar, Var};

impl<'a> Elaborator<'a> {
    /// Whether a field of a constructor holds an evaluated value.
    pub fn is_strict_field(&self, variant: VariantId, index: usize) -> bool {
        self.program.data[&variant.data].is_newtype
            || self.program.variant(variant).fields[index].strict
    }

    pub fn construct(
        &mut self,
        variant: VariantId,
        hidden: &[ir::Type],
        dictionaries: &[Dictionary],
        call: &Call<'a, '_>,
    ) -> Atom {
        let mut fields = self.pass_all(dictionaries);
        for (index, &operand) in call.operands.iter().enumerate() {
            fields.push(if self.is_strict_field(variant, index) {
                self.evaluate(operand, Goal::Value, call.origin)
            } else {
                self.delay(operand)
            });
        }
        if self.program.variant(variant).hides_something() {
            let ty = self.types.fields(call.result, variant.index)[0];
            fields = vec![self.package(ty, hidden, fields, call.origin.renamed("package"))];
        }
        self.builder
            .construct(call.origin, call.result, variant.index, fields)
    }

    /// The closure of type `ty` that gives the `hidden` types and the `contents` to a continuation.
    fn package(
        &mut self,
        ty: ir::Type,
        hidden: &[ir::Type],
        contents: Vec<Atom>,
        origin: Origin,
    ) -> Atom {
        let result = TypeVar::new("r");
        let signature = ty.signature().expect("a package is a closure");
        let (params, _) = signature.open(&[result.ty()]);
        let continuation = Var::new(origin.renamed("continuation"), params[0]);
        let body = self.block(|this| {
            this.builder
                .apply(origin, continuation.into(), hidden.to_vec(), contents)
        });
        let params = vec![continuation];
        let lambda = Lambda::new(vec![result], params, result.ty(), Effect::Pure, body);
        self.closure(origin, lambda)
    }

    /// A variable for each field of constructor `index` of `ty`.
    pub fn field_variables(&mut self, ty: ir::Type, index: u32, origin: Origin) -> Vec<Var> {
        let types = self.types.fields(ty, index).into_iter();
        types.map(|ty| Var::new(origin, ty)).collect()
    }

    /// Goes on with the fields of a value that has one constructor.
    pub fn unpack(&mut self, product: Atom, origin: Origin) -> Vec<Var> {
        let fields = self.field_variables(product.ty(), 0, origin);
        self.builder.unpack(product, fields.clone());
        fields
    }

    /// How many constructors a type has, if a case can take its values apart.
    pub fn constructor_count(&self, ty: ir::Type) -> Option<u32> {
        if let ir::TypeKind::Tuple(_) = ty.kind() {
            return Some(1);
        }
        let constructor = self.types.constructor_of(ty)?;
        if self.program.classes.contains_key(&constructor) {
            return Some(1);
        }
        Some(self.program.data.get(&constructor)?.variants.len() as u32)
    }

    /// The position of a value's constructor among those of its type. It is 0 for a value of
    /// anything but a known data type.
    pub fn constructor_index(&mut self, value: Atom, origin: Origin) -> Atom {
        let count = self.constructor_count(value.ty()).unwrap_or(0);
        if count < 2 {
            return Atom::Int(0);
        }
        let mut arms = Vec::new();
        for index in 0..count {
            arms.push(Arm {
                key: index.into(),
                fields: self.field_variables(value.ty(), index, origin),
                body: End::Return(Atom::Int(index.into())).into(),
            });
        }
        self.nest(origin, ir::Type::int(), |_| End::case(value, arms, None))
    }
}
