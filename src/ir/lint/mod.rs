//! The type checker of the IR: a program in, the first broken invariant out. It takes about linear
//! time.
//!
//! The invariants are those written beside the forms. A message names the definition and quotes the
//! form, with the names that the printer gives them.

mod fault;
mod prims;
#[cfg(test)]
mod tests;
mod types;

use super::layout::Layouts;
use super::print::Printer;
use super::typing::{GlobalTypes, global_types, implied_type};
use super::{
    Arm, Atom, Block, Callee, Case, Effect, End, Function, Global, Join, Label, Lambda, Op, Prim,
    Program, Statement, Type, TypeKind, TypeVar, Var, data_of,
};
use fault::{Checked, ensure, reject};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub fn lint(program: &Program) -> Result<(), String> {
    let mut linter = Linter::new(program);
    if let Err(fault) = linter.entry() {
        return Err(fault.message(&mut Printer::new(program)));
    }
    for data in &program.datas {
        if let Err(fault) = linter.data(data) {
            let message = fault.message(&mut Printer::new(program));
            return Err(format!("in data {}: {message}", data.name));
        }
    }
    for (global, function) in &program.functions {
        if let Err(fault) = linter.function(function) {
            return Err(linter.report(*global, &fault));
        }
    }
    Ok(())
}

/// The form that is being checked.
#[derive(Clone, Copy)]
enum Place<'a> {
    Header,
    Binding(Var, &'a Op),
    End(&'a End),
}

/// What belongs to one lambda or thunk, and is hidden from those inside it.
struct Frame<'a> {
    result: Type,
    effect: Effect,
    is_thunk: bool,
    joins: FxHashMap<Label, &'a [Var]>,
}

impl Frame<'_> {
    fn new(result: Type, effect: Effect) -> Self {
        Self {
            result,
            effect,
            is_thunk: false,
            joins: FxHashMap::default(),
        }
    }
}

/// Whether the block asks for effects in its own lambda or thunk.
fn performs(block: &Block) -> bool {
    let mut bindings = block.bindings();
    bindings.any(|(_, op)| matches!(op, Op::Prim(Prim::Perform, _)))
        || block.end.blocks().into_iter().any(performs)
}

struct Linter<'a> {
    program: &'a Program,
    layouts: Layouts,
    global_types: GlobalTypes,
    /// The free variables of each type that was found well formed.
    well_formed: FxHashMap<Type, Rc<[TypeVar]>>,
    /// Every binder so far. A variable has its type while it is in scope.
    vars: FxHashMap<Var, Option<Type>>,
    seen_type_vars: FxHashSet<TypeVar>,
    seen_labels: FxHashSet<Label>,
    /// The variables in scope, oldest first.
    scope: Vec<Var>,
    type_vars: FxHashSet<TypeVar>,
    /// For each type, how many descriptors of it are in scope.
    descriptors: FxHashMap<Type, usize>,
    frame: Frame<'a>,
    place: Place<'a>,
}

impl<'a> Linter<'a> {
    fn new(program: &'a Program) -> Self {
        Self {
            program,
            layouts: Layouts::new(&program.datas),
            global_types: global_types(program),
            well_formed: FxHashMap::default(),
            vars: FxHashMap::default(),
            seen_type_vars: FxHashSet::default(),
            seen_labels: FxHashSet::default(),
            scope: Vec::new(),
            type_vars: FxHashSet::default(),
            descriptors: FxHashMap::default(),
            frame: Frame::new(Type::unit(), Effect::Pure),
            place: Place::Header,
        }
    }

    fn report(&self, global: Global, fault: &fault::Fault) -> String {
        let mut printer = Printer::new(self.program);
        // Printing the definition gives its binders the names that the reader will see in a dump.
        printer.definition(global);
        let form = match self.place {
            Place::Header => String::new(),
            Place::Binding(var, op) => format!(", at `let {}`", printer.binding(var, op)),
            Place::End(end) => format!(", at `{}`", printer.end(end)),
        };
        format!(
            "in {}{form}: {}",
            printer.global(global),
            fault.message(&mut printer)
        )
    }

    fn entry(&self) -> Checked {
        let Some(main) = self.program.functions.get(&self.program.main) else {
            reject!("the entry is not defined")
        };
        let takes_nothing = main.lambda.type_params.is_empty() && main.lambda.params.is_empty();
        ensure!(
            takes_nothing && !main.is_constant,
            "the entry is not a function without parameters"
        );
        Ok(())
    }

    fn function(&mut self, function: &'a Function) -> Checked {
        let lambda = &function.lambda;
        self.place = Place::Header;
        let is_value = lambda.type_params.is_empty()
            && lambda.params.is_empty()
            && lambda.effect == Effect::Pure;
        ensure!(
            is_value || !function.is_constant,
            "a constant is pure and has no parameters"
        );
        ensure!(
            !function.is_constant || lambda.result.forced().is_none(),
            "the value of a constant is lazy"
        );
        ensure!(
            !function.is_remembered || (is_value && lambda.result.forced().is_none()),
            "a remembered function is pure, has no parameters and gives a value"
        );
        ensure!(lambda.wraps.is_none(), "only a closure wraps another");
        self.lambda(lambda)
    }

    fn lambda(&mut self, lambda: &'a Lambda) -> Checked {
        for var in &lambda.type_params {
            ensure!(
                self.seen_type_vars.insert(*var),
                "the type variable {} is bound twice",
                var.ty()
            );
            self.type_vars.insert(*var);
            self.uniform(var.ty())?;
        }
        self.ty(lambda.result)?;
        self.uniform(lambda.result)?;
        self.scoped(|linter| {
            for param in &lambda.params {
                linter.bind(*param)?;
            }
            // A parameter's descriptor is itself a parameter, so all of them are bound first.
            for param in &lambda.params {
                linter.uniform(param.ty)?;
                linter.described(param.ty)?;
            }
            linter.body(Frame::new(lambda.result, lambda.effect), &lambda.body)
        })?;
        for var in &lambda.type_params {
            self.type_vars.remove(var);
        }
        Ok(())
    }

    fn body(&mut self, mut frame: Frame<'a>, body: &'a Block) -> Checked {
        if performs(body) {
            frame.effect = Effect::Effectful;
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        self.block(&[], body)?;
        self.frame = outer;
        Ok(())
    }

    /// Runs a check, and then takes the variables that it bound out of scope.
    fn scoped(&mut self, check: impl FnOnce(&mut Self) -> Checked) -> Checked {
        let outer = self.scope.len();
        check(self)?;
        for var in self.scope.drain(outer..) {
            self.vars.insert(var, None);
            if let TypeKind::Descriptor(ty) = var.ty.kind() {
                self.descriptors.entry(*ty).and_modify(|count| *count -= 1);
            }
        }
        Ok(())
    }

    fn bind(&mut self, var: Var) -> Checked {
        self.ty(var.ty)?;
        ensure!(
            self.vars.insert(var, Some(var.ty)).is_none(),
            "{} is bound twice",
            var
        );
        self.scope.push(var);
        if let TypeKind::Descriptor(ty) = var.ty.kind() {
            *self.descriptors.entry(*ty).or_default() += 1;
        }
        Ok(())
    }

    /// The descriptors from which the type's layout follows are in scope.
    fn described(&self, ty: Type) -> Checked {
        let is_in_scope = |ty: Type| self.descriptors.get(&ty).is_some_and(|count| *count > 0);
        if self.program.described && !is_in_scope(ty) {
            for unknown in self.layouts.dependencies(ty).iter() {
                ensure!(
                    is_in_scope(*unknown),
                    "the layout of {} needs a descriptor of {}",
                    ty,
                    *unknown
                );
            }
        }
        Ok(())
    }

    /// Checks a block that sees the fields or join parameters `bound`.
    fn block(&mut self, bound: &[Var], block: &'a Block) -> Checked {
        self.scoped(|linter| {
            for var in bound {
                linter.bind(*var)?;
            }
            for statement in &block.statements {
                linter.statement(statement)?;
            }
            if linter.program.described {
                for ty in linter.layouts.laid_out_by(block, linter.frame.is_thunk) {
                    linter.described(ty)?;
                }
            }
            linter.end(&block.end)
        })
    }

    fn statement(&mut self, statement: &'a Statement) -> Checked {
        match statement {
            Statement::Let(var, op) => {
                self.op(*var, op)?;
                self.place = Place::Binding(*var, op);
                self.bind(*var)
            }
            Statement::Rec(group) => {
                for (var, op) in group {
                    self.place = Place::Binding(*var, op);
                    ensure!(
                        op.block().is_some(),
                        "only a lambda or thunk can be recursive"
                    );
                    self.bind(*var)?;
                }
                for (var, op) in group {
                    self.op(*var, op)?;
                }
                Ok(())
            }
        }
    }

    fn op(&mut self, var: Var, op: &'a Op) -> Checked {
        self.place = Place::Binding(var, op);
        self.ty(var.ty)?;
        for atom in op.atoms() {
            self.atom(*atom)?;
        }
        match op {
            Op::Prim(prim, args) => self.prim(*prim, args, var.ty)?,
            Op::Construct(index, fields) => {
                ensure!(
                    !fields.is_empty(),
                    "a constructor without fields is an atom"
                );
                self.arguments(&self.fields(var.ty, (*index).into())?, fields)?;
            }
            Op::Call(callee, types, args) => self.call(*callee, types, args)?,
            Op::Lambda(lambda) => {
                if let Some((_, original)) = lambda.wraps {
                    ensure!(
                        original.ty().signature().is_some(),
                        "{} is wrapped, but is not a function",
                        original
                    );
                }
                self.lambda(lambda)?;
            }
            Op::Delay(body) => {
                let Some(result) = var.ty.forced() else {
                    reject!("a thunk cannot have the type {}", var.ty)
                };
                let frame = Frame {
                    is_thunk: true,
                    ..Frame::new(result, Effect::Pure)
                };
                self.body(frame, body)?;
            }
            Op::Force(lazy) => ensure!(
                lazy.ty().forced().is_some(),
                "{} is forced, but is {}",
                *lazy,
                lazy.ty()
            ),
        }
        // Checking a lambda or thunk has moved the place into its body.
        self.place = Place::Binding(var, op);
        let implied = implied_type(op, &self.program.datas, &self.global_types).unwrap_or(var.ty);
        ensure!(
            implied == var.ty,
            "the operation gives {}, but its variable is {}",
            implied,
            var.ty
        );
        Ok(())
    }

    fn call(&mut self, callee: Callee, types: &[Type], args: &[Atom]) -> Checked {
        let ty = match callee {
            Callee::Closure(closure) => closure.ty(),
            Callee::Global(global) => {
                ensure!(!self.global(global)?.is_constant, "a constant is called");
                ensure!(global != self.program.main, "the entry is called");
                self.global_types[&global]
            }
        };
        let Some(signature) = ty.signature() else {
            reject!("a value of the type {} is called", ty)
        };
        for ty in types {
            self.type_or_operator(*ty)?;
        }
        self.type_arguments(signature.quantifiers.iter().copied(), types)?;
        if signature.effect == Effect::Effectful {
            self.has_effect()?;
        }
        let (params, _) = signature.open(types);
        self.arguments(&params, args)
    }

    fn has_effect(&self) -> Checked {
        ensure!(
            self.frame.effect == Effect::Effectful,
            "a pure function or thunk has an effect"
        );
        Ok(())
    }

    fn global(&self, global: Global) -> Checked<&'a Function> {
        let Some(function) = self.program.functions.get(&global) else {
            reject!("the global is not defined")
        };
        Ok(function)
    }

    fn arguments(&self, params: &[Type], args: &[Atom]) -> Checked {
        ensure!(
            params.len() == args.len(),
            "expected {} operands, found {}",
            params.len(),
            args.len()
        );
        for (param, arg) in params.iter().zip(args) {
            ensure!(
                arg.ty() == *param,
                "expected {}, but {} is {}",
                *param,
                *arg,
                arg.ty()
            );
        }
        Ok(())
    }

    fn fields(&self, ty: Type, index: i64) -> Checked<Vec<Type>> {
        let count = match data_of(&self.program.datas, ty) {
            Some(data) => data.constructors.len(),
            None if matches!(ty.kind(), TypeKind::Tuple(_)) => 1,
            None => 0,
        };
        ensure!(
            (0..count as i64).contains(&index),
            "{} has no constructor {}",
            ty,
            index as usize
        );
        Ok(self.layouts.fields(ty, index as u32))
    }

    fn atom(&mut self, atom: Atom) -> Checked {
        match atom {
            Atom::Var(var) => {
                let Some(Some(ty)) = self.vars.get(&var) else {
                    reject!("{} is not in scope", var)
                };
                ensure!(
                    *ty == var.ty,
                    "{} is {} here, but {} at its binder",
                    var,
                    var.ty,
                    *ty
                );
            }
            Atom::Nullary(ty, index) => {
                self.ty(ty)?;
                ensure!(
                    self.fields(ty, index.into())?.is_empty(),
                    "{} lacks its fields",
                    atom
                );
            }
            Atom::Constant(global, ty) => {
                let function = self.global(global)?;
                ensure!(
                    function.is_constant,
                    "the function {} is used as a value",
                    atom
                );
                let defined = function.lambda.result.lazy();
                ensure!(
                    ty == defined,
                    "{} is {} here, but {} at its binder",
                    atom,
                    ty,
                    defined
                );
            }
            Atom::Int(_) | Atom::Float(_) | Atom::Char(_) | Atom::Integer(_) | Atom::String(_) => {}
        }
        Ok(())
    }

    fn end(&mut self, end: &'a End) -> Checked {
        self.place = Place::End(end);
        for atom in end.atoms() {
            self.atom(*atom)?;
        }
        match end {
            End::Return(value) => self.arguments(&[self.frame.result], &[*value]),
            End::Fail(value) if value.ty().forced().is_some() => Ok(()),
            End::Fail(message) => self.arguments(&[Type::string()], &[*message]),
            End::Jump(label, args) => {
                let Some(params) = self.frame.joins.get(label) else {
                    reject!("the join point is not in scope")
                };
                let types: Vec<Type> = params.iter().map(|param| param.ty).collect();
                self.arguments(&types, args)
            }
            End::Case(case) => self.case(case, end),
            End::Join(join) => self.join(join, end),
        }
    }

    fn join(&mut self, join: &'a Join, end: &'a End) -> Checked {
        ensure!(
            self.seen_labels.insert(join.label),
            "the join point is bound twice"
        );
        self.frame.joins.insert(join.label, &join.params);
        self.block(&[], &join.entry)?;
        // Only the body of a loop may jump to its own label.
        if !join.is_loop {
            self.frame.joins.remove(&join.label);
        }
        self.place = Place::End(end);
        self.block(&join.params, &join.body)?;
        self.frame.joins.remove(&join.label);
        Ok(())
    }

    fn case(&mut self, case: &'a Case, end: &'a End) -> Checked {
        let ty = case.scrutinee.ty();
        let has_cases = matches!(
            ty.kind(),
            TypeKind::Int | TypeKind::Char | TypeKind::Tuple(_) | TypeKind::Data(..)
        );
        ensure!(has_cases, "a value of the type {} has no cases", ty);
        let mut keys = FxHashSet::default();
        for arm in &case.arms {
            self.place = Place::End(end);
            ensure!(keys.insert(arm.key), "two arms have the same key");
            let fields: Vec<Atom> = arm.fields.iter().map(|field| (*field).into()).collect();
            self.arguments(&self.bound_by(ty, arm)?, &fields)?;
            self.block(&arm.fields, &arm.body)?;
        }
        if let Some(default) = &case.default {
            self.block(&[], default)?;
        }
        Ok(())
    }

    /// The types of the fields that an arm must bind.
    fn bound_by(&self, ty: Type, arm: &Arm) -> Checked<Vec<Type>> {
        match ty.kind() {
            TypeKind::Int => Ok(Vec::new()),
            TypeKind::Char => {
                let is_code_point = (0..=char::MAX as i64).contains(&arm.key);
                ensure!(is_code_point, "a key is not a character");
                Ok(Vec::new())
            }
            _ if data_of(&self.program.datas, ty).is_some_and(|data| data.mutable) => {
                // The constructor must exist, but its fields are read only by `GetField`.
                self.fields(ty, arm.key)?;
                Ok(Vec::new())
            }
            _ => self.fields(ty, arm.key),
        }
    }
}
