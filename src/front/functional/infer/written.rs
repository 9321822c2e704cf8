//! Written types: signatures, annotations and contexts become types of the table.
//!
//! Aliases are expanded. A `forall` or a context stands only at the top of a signature or a field,
//! or beside an arrow, and never needs to be looked for anywhere else. Where the language hoists,
//! `a -> forall b. t` becomes `forall b. a -> t`.

use rustc_hash::FxHashSet;

use super::Checker;
use crate::front::diagnostic::Diagnostic;
use crate::front::functional::builtins::{FUNCTION, TUPLE};
use crate::front::functional::tree::{self, Binder, BinderId, Name, TypeExpr, TypeId, TypeKind};
use crate::front::source::Span;
use crate::front::types::{Constructor, Kind, MAX_TYPE_SIZE, Scheme, Shape, Type, Types};

impl Checker<'_> {
    /// Gives each of the type variables a new parameter to stand for.
    pub fn quantify(&mut self, variables: &[Binder]) -> Vec<Type> {
        let mut parameters = Vec::with_capacity(variables.len());
        for variable in variables {
            let kind = self.kind_of_variable(*variable);
            let parameter = self.types().quantified_of(&variable.name.text, kind);
            self.type_variables.insert(variable.id, parameter);
            parameters.push(parameter);
        }
        parameters
    }

    pub fn signature(&mut self, signature: &tree::Signature) -> Scheme {
        let faults = self.faults;
        self.check_signature_kinds(signature);
        // A wrong kind often means misplaced brackets or arrows, so the rest is not to be trusted.
        let is_well_kinded = self.faults == faults;
        let scheme = self.kinded_signature(signature);
        if is_well_kinded
            && self.check_ambiguity(&scheme.parameters, scheme.body, signature.ty.span)
        {
            scheme
        } else {
            Scheme::monomorphic(Type::ERROR)
        }
    }

    /// A signature whose kinds have been checked.
    pub fn kinded_signature(&mut self, signature: &tree::Signature) -> Scheme {
        let mut parameters = self.quantify(&signature.implicit);
        let ty = self.complete_type(&signature.ty);
        let body = self.hoist(ty, &mut parameters, signature.ty.span);
        Scheme { parameters, body }
    }

    /// Takes the `forall` off `ty`, if it has one, and adds its parameters to `parameters`.
    fn hoist(&mut self, ty: Type, parameters: &mut Vec<Type>, span: Span) -> Type {
        let Some(scheme) = self.as_scheme(ty) else {
            return ty;
        };
        // The `forall` may be an alias's, which stands in other places too.
        let renamed = self.rename(&scheme.parameters, Types::quantified_of);
        parameters.extend(&renamed);
        self.substitute(&scheme, &renamed, span)
    }

    /// A type that must leave nothing to inference.
    pub fn complete_type(&mut self, written: &TypeExpr) -> Type {
        match find_wildcard(written) {
            Some(span) => {
                let error = Diagnostic::error("this type cannot be left out", span);
                self.error(error.hint("write the type, or a type variable"))
            }
            None => self.written_type(written),
        }
    }

    /// The constraints of a context, one class each.
    pub fn context(&mut self, written: &[TypeExpr]) -> Vec<Type> {
        let mut constraints = Vec::with_capacity(written.len());
        for part in written {
            let mut pending = vec![self.complete_type(part)];
            let mut size = 0;
            while let Some(constraint) = pending.pop() {
                size += 1;
                if size > MAX_TYPE_SIZE {
                    return vec![self.too_large(part.span)];
                }
                match self.program.types.arguments_of(constraint, TUPLE) {
                    Some(parts) => pending.extend(parts.iter().rev()),
                    None => constraints.push(constraint),
                }
            }
        }
        constraints
    }

    /// The constructor of the tuples with `size` parts.
    pub fn tuple_constructor(&mut self, size: usize) -> Constructor {
        if self.program.rules.tuples_are_data && size >= 2 {
            self.program.tuple(size)
        } else {
            TUPLE
        }
    }

    /// A type whose kinds have been checked.
    pub fn written_type(&mut self, written: &TypeExpr) -> Type {
        match &written.kind {
            _ if self.kinds.is_wrong(written) => self.fault(),
            TypeKind::Error(parts) => {
                self.monotypes(parts);
                self.fault()
            }
            TypeKind::Variable(variable) => match self.type_variables.get(variable) {
                Some(&ty) => ty,
                // The signature that should have bound it is wrong.
                None => self.fault(),
            },
            TypeKind::Named(name, id, arguments) => {
                let arguments = self.monotypes(arguments);
                self.named_type(*name, *id, &arguments, written.span)
            }
            TypeKind::Tuple(parts) => {
                let parts = self.monotypes(parts);
                if parts.iter().any(|&part| self.is_constraint(part)) {
                    return self.types().apply(TUPLE, &parts);
                }
                let constructor = self.tuple_constructor(parts.len());
                self.types().apply(constructor, &parts)
            }
            TypeKind::Apply(head, arguments) => {
                let head = self.monotype(head);
                let arguments = self.monotypes(arguments);
                self.applied(head, &arguments)
            }
            TypeKind::Qualified(context, body) => {
                let context = self.context(context);
                let body = self.written_type(body);
                self.program.qualified(&context, body)
            }
            TypeKind::Kinded(inner, _) => self.written_type(inner),
            TypeKind::Wildcard => {
                let kind = self.kind_of_wildcard(written.span);
                self.types().variable_of(kind)
            }
            TypeKind::Function(parts) => {
                let parameter = self.written_type(&parts[0]);
                let mut result = self.written_type(&parts[1]);
                let mut hoisted = Vec::new();
                if self.program.rules.hoists_foralls {
                    result = self.hoist(result, &mut hoisted, written.span);
                }
                let function = self.program.function(&[parameter], result);
                self.types().forall(&hoisted, function)
            }
            TypeKind::Forall(variables, body) => {
                let mut parameters = self.quantify(variables);
                let body = self.written_type(body);
                let body = self.hoist(body, &mut parameters, written.span);
                self.check_ambiguity(&parameters, body, written.span);
                self.types().forall(&parameters, body)
            }
        }
    }

    /// Whether a type is a constraint, or a tuple of them that an alias stands for.
    fn is_constraint(&self, ty: Type) -> bool {
        let types = &self.program.types;
        match types.arguments_of(ty, TUPLE) {
            // Where tuples of values are data types, this one can only be of constraints.
            Some(parts) => self.program.rules.tuples_are_data && !parts.is_empty(),
            None => types.kind(ty) == Kind::Constraint,
        }
    }

    fn applied(&mut self, head: Type, arguments: &[Type]) -> Type {
        let mut ty = head;
        for &argument in arguments {
            ty = self.types().applied(ty, argument);
        }
        ty
    }

    fn named_type(&mut self, name: Name, id: TypeId, arguments: &[Type], span: Span) -> Type {
        let has_kinds = self.program.rules.has_higher_kinds;
        match id {
            TypeId::Constructor(constructor) => {
                let arity = self.program.arity(constructor);
                if !has_kinds && arguments.len() != arity {
                    return self.wrong_type_arity(name, arity, arguments.len(), span);
                }
                self.types().apply(constructor, arguments)
            }
            TypeId::Alias(alias) => {
                let scheme = self.program.alias(alias).clone();
                if scheme.body == Type::ERROR {
                    return self.fault();
                }
                let arity = scheme.parameters.len();
                if arguments.len() < arity || (!has_kinds && arguments.len() > arity) {
                    return self.wrong_type_arity(name, arity, arguments.len(), span);
                }
                let (own, further) = arguments.split_at(arity);
                let meaning = self.substitute(&scheme, own, span);
                self.applied(meaning, further)
            }
        }
    }

    /// The arguments of a type, which cannot hold a `forall`.
    pub fn monotypes(&mut self, arguments: &[TypeExpr]) -> Vec<Type> {
        arguments.iter().map(|it| self.monotype(it)).collect()
    }

    pub fn monotype(&mut self, written: &TypeExpr) -> Type {
        let ty = self.written_type(written);
        if self.has_forall(ty) {
            return self.nested_forall(written.span);
        }
        ty
    }

    /// Whether a written type is polymorphic, and can be read before the patterns around it have
    /// bound their type variables.
    pub fn is_closed_polytype(&self, written: &TypeExpr) -> bool {
        let is_polytype = match written.kind {
            TypeKind::Forall(..) => true,
            TypeKind::Named(_, TypeId::Alias(id), _) => {
                self.has_forall(self.program.alias(id).body)
            }
            _ => false,
        };
        is_polytype && self.is_closed(written, &mut Vec::new())
    }

    fn is_closed(&self, written: &TypeExpr, bound: &mut Vec<BinderId>) -> bool {
        match &written.kind {
            TypeKind::Variable(id) => {
                return bound.contains(id) || self.type_variables.contains_key(id);
            }
            TypeKind::Forall(variables, _) => bound.extend(variables.iter().map(|it| it.id)),
            _ => {}
        }
        written.children().all(|child| self.is_closed(child, bound))
    }

    /// Looks only along arrows, since the arguments of other types have been looked at.
    pub fn has_forall(&self, ty: Type) -> bool {
        let mut pending = vec![ty];
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            match self.shape(ty) {
                _ if self.is_polymorphic(ty) => return true,
                Shape::Apply(FUNCTION, parts) if !seen.contains(&ty) => {
                    seen.insert(ty);
                    pending.extend(parts);
                }
                _ => {}
            }
        }
        false
    }
}

fn find_wildcard(written: &TypeExpr) -> Option<Span> {
    match written.kind {
        TypeKind::Wildcard => Some(written.span),
        _ => written.children().find_map(find_wildcard),
    }
}
