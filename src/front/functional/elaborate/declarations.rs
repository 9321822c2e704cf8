//! Data types and classes as data declarations of the IR.
//!
//! ```text
//! class Eq a => Ord a where          class data Ord<a> = Ord(Lazy Eq<a>,
//!   (<) :: a -> a -> Bool                                    fun(Lazy a, Lazy a) -> Bool)
//!
//! data Shape =                       data Shape = Shape(
//!   forall s. Show s => Shape s        fun<r>(fun<s>(Lazy Show<s>, Lazy s) -> r) -> r)
//! ```
//!
//! A dictionary has its superclasses, and then only those methods that the program uses. A
//! constructor that hides something has one field, a *package*: a closure that hands the hidden
//! types, the dictionaries and the fields to a continuation.

use super::types::Translator;
use crate::front::functional::builtins::{LIST, REFERENCE};
use crate::front::functional::tree::BinderId;
use crate::front::functional::typed::{Class, Program, Variant};
use crate::front::types::{Constructor, Type};
use crate::ir::{self, Effect, TypeVar};

/// What a method's closure takes, all at once.
pub struct MethodType<'a> {
    /// Its own type parameters, which are not the class's.
    pub type_parameters: &'a [Type],
    /// Its own constraints.
    pub context: Vec<Type>,
    pub parameters: Vec<Type>,
    pub result: Type,
}

impl<'a> MethodType<'a> {
    pub fn of(program: &'a Program, method: BinderId) -> MethodType<'a> {
        let (class, _) = program.methods[&method];
        let scheme = &program.schemes[&method];
        let (mut context, mut result) = program.split_context(scheme.body);
        // The first constraint is the class itself.
        context.remove(0);
        let mut parameters = Vec::new();
        while let Some((parameter, rest)) = program.arrow(result) {
            parameters.push(parameter);
            result = rest;
        }
        MethodType {
            type_parameters: &scheme.parameters[program.classes[&class].parameters.len()..],
            context,
            parameters,
            result,
        }
    }
}

/// The methods that have a field in a class's dictionaries, in order.
pub fn stored_methods<'a>(
    program: &'a Program,
    class: &'a Class,
) -> impl Iterator<Item = BinderId> + 'a {
    let all = class.methods.iter().map(|method| method.binder.id);
    all.filter(|method| program.used_methods.contains(method))
}

impl Translator<'_> {
    pub fn declare(&mut self, constructor: Constructor) -> ir::Data {
        if constructor == REFERENCE {
            return reference();
        }
        let program = self.program;
        // A language may write this name in brackets, which the IR's text cannot.
        let name = ir::Symbol::from_ref(match constructor {
            LIST => "List",
            _ => program.types.name(constructor),
        });
        let class = program.classes.get(&constructor);
        let (params, scope) = self.enter_fresh(match class {
            Some(class) => &class.parameters,
            None => &program.data[&constructor].parameters,
        });
        let mut constructors = Vec::new();
        if let Some(class) = class {
            let fields = self.dictionary_fields(class);
            constructors.push(ir::Constructor { name, fields });
        } else {
            let data = &program.data[&constructor];
            for variant in &data.variants {
                constructors.push(ir::Constructor {
                    name: ir::Symbol::from_ref(&*variant.name),
                    fields: self.variant_fields(variant, data.is_newtype),
                });
            }
        }
        self.leave(scope);
        // A type without values still needs a layout. Nothing builds this constructor.
        if constructors.is_empty() {
            let fields = Vec::new();
            constructors.push(ir::Constructor { name, fields });
        }
        ir::Data {
            name,
            params,
            constructors,
            mutable: false,
            is_dictionary: class.is_some(),
        }
    }

    fn variant_fields(&mut self, variant: &Variant, is_newtype: bool) -> Vec<ir::Type> {
        let (hidden, scope) = self.enter_fresh(&variant.existentials);
        let mut fields = self.lazy_all(&variant.context);
        for field in &variant.fields {
            fields.push(self.field(field.ty, field.strict || is_newtype));
        }
        self.leave(scope);
        if !variant.hides_something() {
            return fields;
        }
        let result = TypeVar::new("r");
        let continuation = ir::Type::function(&hidden, fields, result.ty(), Effect::Pure);
        let package = ir::Type::function(&[result], vec![continuation], result.ty(), Effect::Pure);
        vec![package]
    }

    fn dictionary_fields(&mut self, class: &Class) -> Vec<ir::Type> {
        let mut fields = self.lazy_all(&class.superclasses);
        for method in stored_methods(self.program, class) {
            let method = MethodType::of(self.program, method);
            let (variables, scope) = self.enter_fresh(method.type_parameters);
            let mut params = self.lazy_all(&method.context);
            params.extend(self.lazy_all(&method.parameters));
            let result = self.translate(method.result);
            self.leave(scope);
            fields.push(thunk_or_closure_type(&variables, params, result));
        }
        fields
    }

    fn lazy_all(&mut self, types: &[Type]) -> Vec<ir::Type> {
        types.iter().map(|&ty| self.translate(ty).lazy()).collect()
    }

    pub fn field(&mut self, ty: Type, strict: bool) -> ir::Type {
        let ty = self.translate(ty);
        if strict { ty } else { ty.lazy() }
    }
}

/// The declaration of the built-in type of references.
fn reference() -> ir::Data {
    let (name, contents) = (ir::Symbol::from_ref("Reference"), TypeVar::new("a"));
    let fields = vec![contents.ty().lazy()];
    ir::Data {
        name,
        params: vec![contents],
        constructors: vec![ir::Constructor { name, fields }],
        mutable: true,
        is_dictionary: false,
    }
}

/// What has no parameters of either sort is a thunk, and anything else a closure.
pub fn thunk_or_closure_type(
    variables: &[TypeVar],
    params: Vec<ir::Type>,
    result: ir::Type,
) -> ir::Type {
    if params.is_empty() && variables.is_empty() {
        result.lazy()
    } else {
        ir::Type::function(variables, params, result, Effect::Pure)
    }
}
