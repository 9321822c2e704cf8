//! Overloaded literals, in expressions and in patterns.
//!
//! A literal is the machine's own number where its *instance* is that of a built-in type. Its type
//! in the IR would not tell: a newtype of `Int` has that too, and may do arithmetic in its own way.
//! At any other closed instance the conversion is a constant, so a loop does not repeat it.

use rustc_hash::FxHashMap;

use super::evidence::{Dictionary, Source};
use super::expressions::literal;
use super::{Elaborator, Goal, Held};
use crate::front::functional::builtins::{FLOAT, INT, INTEGER};
use crate::front::functional::matching::Representation;
use crate::front::functional::tree::{BinderId, Literal, VariantId};
use crate::front::functional::typed::{EvidenceId, Expr, ExprKind, Implementation};
use crate::front::types::{Constructor, Shape};
use crate::ir::{self, Atom, Calculation, Comparison, Global, Origin, Prim};

/// How many newtypes are looked through for a built-in instance. They may form a cycle, and beyond
/// this a literal is converted as any other is.
const MAX_WRAPPINGS: usize = 16;

/// The constant for each literal at each dictionary. A literal is known by its address.
pub type Conversions = FxHashMap<(*const Expr, Dictionary), Atom>;

impl<'a> Elaborator<'a> {
    /// The value of a literal, unless it must be computed where it stands.
    pub fn number(&mut self, written: Option<Literal>, general: &'a Expr) -> Option<Held> {
        let ExprKind::Apply(conversion, _) = &general.kind else {
            return None;
        };
        let (method, evidence) = self.as_method(conversion)?;
        let dictionary = self.dictionary(evidence);
        let ty = self.types.translate(general.ty);
        if let Some(built_in) = self.implementing_type(dictionary, method)
            && let Some(value) = written.and_then(|written| at_built_in(written, built_in))
        {
            return Some(Held::Evaluated(literal_of_type(value, ty)));
        }
        if !dictionary.is_closed() || ty.has_variables() {
            return None;
        }
        let key = (std::ptr::from_ref(general), dictionary);
        if let Some(&constant) = self.conversions.get(&key) {
            return Some(Held::Lazy(constant));
        }
        let global = Global::new(self.origin("number", general.span));
        let constant = Atom::Constant(global, ty.lazy());
        self.conversions.insert(key, constant);
        // It is written at once, while what its evidence mentions is in scope.
        let function = self.constant(ty, |this| this.produce(general, Goal::Value));
        self.output.functions.insert(global, function);
        Some(Held::Lazy(constant))
    }

    /// Whether a value is the one that a pattern names.
    pub fn equals(&mut self, value: Atom, wanted: Literal, origin: Origin) -> Atom {
        let operands = [value, literal_of_type(wanted, value.ty())];
        if value.ty() == ir::Type::integer() {
            let equal = Prim::Calculate(Calculation::IntegerEqual);
            return self.builder.prim(origin, equal, operands.into());
        }
        self.compare(Comparison::Equal, operands, origin)
    }

    /// The method that `expr` is, and the evidence for its class.
    fn as_method(&self, expr: &Expr) -> Option<(BinderId, EvidenceId)> {
        let ExprKind::Supply(name, evidence) = &expr.kind else {
            return None;
        };
        match name.kind {
            ExprKind::Variable(binder, _) if self.program.methods.contains_key(&binder) => {
                Some((binder, evidence[0]))
            }
            _ => None,
        }
    }

    /// The type whose instance has the code for a method of a dictionary, if that is known.
    fn implementing_type(&mut self, first: Dictionary, method: BinderId) -> Option<Constructor> {
        let program = self.program;
        let (_, index) = program.methods[&method];
        let mut dictionary = first;
        for _ in 0..MAX_WRAPPINGS {
            let Source::Instance(instance, ..) = dictionary.source() else {
                return None;
            };
            let instance = program.instance(*instance);
            if let Implementation::Wrapped(evidence) = instance.methods[index] {
                dictionary = self.wrapped_dictionary(dictionary, evidence);
                continue;
            }
            // A program may write instances of its own, in which a literal can mean anything.
            let is_standard = program.is_library(instance.span);
            let is_erased_to_it = self.dictionary_type(dictionary) == self.dictionary_type(first);
            return match program.types.shape(*instance.arguments.first()?) {
                Shape::Apply(ty, _) if is_standard && is_erased_to_it => Some(*ty),
                _ => None,
            };
        }
        None
    }
}

/// The atom for a literal, which may be an `Int` that stands for an `Integer`.
fn literal_of_type(value: Literal, ty: ir::Type) -> Atom {
    match value {
        Literal::Int(number) if ty == ir::Type::integer() => Atom::integer(number),
        _ => literal(value),
    }
}

/// A literal as a value of a built-in type.
fn at_built_in(written: Literal, ty: Constructor) -> Option<Literal> {
    match (written, ty) {
        (Literal::Int(_), INT | INTEGER) | (Literal::Float(_), FLOAT) => Some(written),
        (Literal::Int(number), FLOAT) => Some(Literal::Float((number as f64).to_bits())),
        _ => None,
    }
}

impl Representation for Elaborator<'_> {
    fn is_erased(&mut self, variant: VariantId) -> bool {
        self.types.is_erased(variant.data)
    }

    /// The test converts the literal and compares with it. All of those methods must be one
    /// built-in type's.
    fn built_in(&mut self, written: Option<Literal>, test: &Expr) -> Option<Literal> {
        let mut methods = Vec::new();
        test.walk(&mut |expr| methods.extend(self.as_method(expr)));
        let mut types = Vec::with_capacity(methods.len());
        for (method, evidence) in methods {
            let dictionary = self.dictionary_in_scope(evidence)?;
            types.push(self.implementing_type(dictionary, method)?);
        }
        types.dedup();
        match types[..] {
            [ty] => at_built_in(written?, ty),
            _ => None,
        }
    }
}
