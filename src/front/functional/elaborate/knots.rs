//! Sharing polymorphic values with their own recursion.
//!
//! ```text
//! a : List t = f b                    knot<t>() = rec a1 = delay f b1
//! b : List t = g a                                    b1 = delay g a1
//!                                                 in (a1, b1)
//!                                     a<t>() = force knot<t>().0
//!                                     b<t>() = force knot<t>().1
//! ```
//!
//! As plain functions of `t`, the two would unfold each other for ever: a cyclic list would take
//! endless memory, and a value that depends on itself would run on and never be found out. So a
//! recursive group is written once, inside a function of types, where its members are monomorphic.
//! A use of a member at the types that it has there is *tied* to it. Any other use starts a new
//! knot, so the types decide and no guess can be unsound.
//!
//! An overloaded definition is never a member. It is a function of its dictionaries, and a version
//! that knows them is shared as any other value is.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::thunk_or_closure;
use super::instances::is_polymorphic_value;
use super::names::{Callee, Meaning};
use super::types::Scope;
use super::versions::Use;
use super::{Elaborator, Held, Pending};
use crate::front::functional::tree::BinderId;
use crate::front::functional::typed::{Definition, ExprKind, Group, Program};
use crate::front::types::{Type, Types};
use crate::ir::{self, Atom, Effect, End, Global, Lambda, Op, Origin, Statement, TypeVar, Var};

pub struct Knot<'a> {
    members: Vec<&'a Definition>,
    /// The knot's own type parameters.
    variables: Vec<TypeVar>,
    /// For each type parameter of a member, the one of `variables` that stands for it.
    images: FxHashMap<Type, TypeVar>,
    /// The thunk or closure of each member, inside the knot.
    vars: Vec<Var>,
    /// What the knot's function gives: `vars` as nested pairs.
    result: ir::Type,
    callee: ir::Callee,
}

#[derive(Default)]
pub struct Knots<'a> {
    /// Each member's knot, and its index there.
    members: FxHashMap<BinderId, (Rc<Knot<'a>>, usize)>,
    /// The members of the knots that are being written, each with its types and its variable.
    tied: FxHashMap<BinderId, (Vec<ir::Type>, Var)>,
    /// The recursive group of each top-level definition whose group has not been looked at yet.
    unseen: FxHashMap<BinderId, &'a [BinderId]>,
}

impl<'a> Knots<'a> {
    pub fn new(program: &'a Program) -> Knots<'a> {
        let mut knots = Knots::default();
        for group in &program.recursive_groups {
            for &id in group {
                knots.unseen.insert(id, group);
            }
        }
        knots
    }

    pub fn has(&self, definition: &Definition) -> bool {
        self.members.contains_key(&definition.binder.id)
    }
}

impl<'a> Elaborator<'a> {
    /// What a use means, if it is tied to a knot that is being written.
    pub fn tied(&self, used: &Use<'a>) -> Option<Meaning<'a>> {
        let definition = used.definition;
        let (own_types, var) = self.knots.tied.get(&definition.binder.id)?;
        if *own_types != used.types {
            return None;
        }
        Some(if definition.parameters.is_empty() {
            Meaning::Value(Held::Lazy((*var).into()))
        } else {
            Meaning::Callee(Callee::Function {
                definition,
                target: ir::Callee::Closure((*var).into()),
                types: Vec::new(),
                dictionaries: Vec::new(),
            })
        })
    }

    /// Makes the knot of a top-level definition's group, if it needs one and this is the first
    /// time.
    pub fn find_top_level_knot(&mut self, definition: &Definition) {
        let Some(&group) = self.knots.unseen.get(&definition.binder.id) else {
            return;
        };
        let mut definitions = Vec::with_capacity(group.len());
        for id in group {
            self.knots.unseen.remove(id);
            definitions.push(&self.program.definitions[id]);
        }
        let function = |origin, _| ir::Callee::Global(Global::new(origin));
        if let Some(knot) = self.declare_knot(&definitions, function)
            && let ir::Callee::Global(global) = knot.callee
        {
            self.request(global, Pending::Knot(knot));
        }
    }

    /// The closure for the knot of a local group that has just been declared, if it needs one.
    pub fn local_knot(&mut self, group: &'a Group) -> Option<(Var, Op)> {
        if !group.recursive {
            return None;
        }
        let definitions: Vec<&Definition> = group.definitions.iter().collect();
        let closure = |origin, ty| ir::Callee::Closure(Var::new(origin, ty).into());
        let knot = self.declare_knot(&definitions, closure)?;
        let ir::Callee::Closure(Atom::Var(var)) = knot.callee else {
            unreachable!("a local knot is a closure");
        };
        Some((var, Op::Lambda(Box::new(self.knot(&knot)))))
    }

    /// The knot of a recursive group, unless it has no polymorphic value. `callee` is given the
    /// origin and the type of the knot's function.
    fn declare_knot(
        &mut self,
        group: &[&'a Definition],
        callee: impl FnOnce(Origin, ir::Type) -> ir::Callee,
    ) -> Option<Rc<Knot<'a>>> {
        let mut group = group.to_vec();
        group.retain(|definition| definition.givens.is_empty());
        // A value can reach itself through a function, so those join too, at the price of becoming
        // closures. That buys nothing if the values have nothing to evaluate.
        let takes_functions = group.iter().any(|it| self.is_worth_sharing(it));
        let mut members = Vec::new();
        for definition in group {
            let is_polymorphic = !definition.type_parameters.is_empty();
            if is_polymorphic_value(definition) || takes_functions && is_polymorphic {
                members.push(definition);
            }
        }
        let origin = self.origin_of(members.first()?.binder);

        let classes = Partition::of(&members, &self.program.types);
        let variables = self.types.variables(&classes.representatives);
        let mut images = FxHashMap::default();
        for (&parameter, &class) in &classes.index {
            images.insert(parameter, variables[class]);
        }
        let scope = self.enter_all(&images);
        let mut vars = Vec::with_capacity(members.len());
        for member in &members {
            vars.push(Var::new(
                self.origin_of(member.binder),
                self.local_type(member, &[], &[]),
            ));
        }
        self.types.leave(scope);

        let result = paired_type(&vars);
        let callee = callee(
            origin,
            ir::Type::function(&variables, Vec::new(), result, Effect::Pure),
        );
        let knot = Rc::new(Knot {
            members,
            variables,
            images,
            vars,
            result,
            callee,
        });
        for (index, member) in knot.members.iter().enumerate() {
            self.knots
                .members
                .insert(member.binder.id, (knot.clone(), index));
        }
        Some(knot)
    }

    /// Brings the type parameters of all the members into scope.
    fn enter_all(&mut self, images: &FxHashMap<Type, TypeVar>) -> Option<Scope> {
        let (parameters, variables): (Vec<Type>, Vec<TypeVar>) = images.iter().unzip();
        self.types.enter(&parameters, &ir::types_of(&variables))
    }

    /// The function that builds a knot.
    pub fn knot(&mut self, knot: &Knot<'a>) -> Lambda {
        let scope = self.enter_all(&knot.images);
        for (member, &var) in knot.members.iter().zip(&knot.vars) {
            let types = self.types.translate_all(&member.type_parameters);
            self.knots.tied.insert(member.binder.id, (types, var));
        }
        let body = self.abstraction(&knot.variables, &[], |this| {
            let mut bindings = Vec::with_capacity(knot.members.len());
            for (member, &var) in knot.members.iter().zip(&knot.vars) {
                let params = this.parameters(&member.parameters);
                let (body, result) = this.typed_block(|this| this.body(member, &params));
                let lambda = Lambda::new(Vec::new(), params, result, Effect::Pure, body);
                bindings.push((var, thunk_or_closure(lambda)));
            }
            this.builder.push(Statement::Rec(bindings));
            End::Return(this.pair_up(&knot.vars))
        });
        for member in &knot.members {
            self.knots.tied.remove(&member.binder.id);
        }
        self.types.leave(scope);
        Lambda::new(
            knot.variables.clone(),
            Vec::new(),
            knot.result,
            Effect::Pure,
            body,
        )
    }

    /// The members as a balanced tree of pairs, so that the code to reach one stays short however
    /// many there are.
    fn pair_up(&mut self, vars: &[Var]) -> Atom {
        if let [only] = vars {
            return (*only).into();
        }
        let (left, right) = vars.split_at(vars.len() / 2);
        let halves = vec![self.pair_up(left), self.pair_up(right)];
        let ty = ir::Type::tuple(halves.iter().map(|half| half.ty()).collect());
        self.builder.construct(vars[0].origin, ty, 0, halves)
    }

    /// The body of a member as it is seen from outside, with these type parameters and parameters:
    /// build the knot, and use the member in it.
    pub fn enter_knot(
        &mut self,
        definition: &Definition,
        variables: &[TypeVar],
        params: &[Var],
    ) -> Atom {
        let (knot, mut index) = self.knots.members[&definition.binder.id].clone();
        let origin = knot.vars[index].origin;
        // A variable of the knot that this member does not have can be any type.
        let mut own = FxHashMap::default();
        for (parameter, variable) in definition.type_parameters.iter().zip(variables) {
            own.insert(knot.images[parameter], variable.ty());
        }
        let argument = |variable: &TypeVar| match own.get(variable) {
            Some(&ty) => ty,
            None => variable.kind.any_type(),
        };
        let types: Vec<ir::Type> = knot.variables.iter().map(argument).collect();
        let result = knot.result.instantiate(&knot.variables, &types);
        let mut part = self
            .builder
            .bind(origin, result, Op::Call(knot.callee, types, Vec::new()));

        let mut count = knot.members.len();
        while count > 1 {
            let halves: Vec<Var> = part
                .ty()
                .kind()
                .children()
                .map(|half| Var::new(origin, half))
                .collect();
            self.builder.unpack(part, halves.clone());
            let left = count / 2;
            if index < left {
                (part, count) = (halves[0].into(), left);
            } else {
                (part, count, index) = (halves[1].into(), count - left, index - left);
            }
        }
        if params.is_empty() {
            self.builder.force(origin, part)
        } else {
            self.builder
                .apply(origin, part, Vec::new(), ir::atoms_of(params))
        }
    }
}

fn paired_type(vars: &[Var]) -> ir::Type {
    if let [only] = vars {
        return only.ty;
    }
    let (left, right) = vars.split_at(vars.len() / 2);
    ir::Type::tuple(vec![paired_type(left), paired_type(right)])
}

/// The type parameters of a knot's members, in classes that one variable can stand for.
///
/// Members that were inferred together share their parameters already. One with a signature has its
/// own, and each joins the class of the parameter at which another member first uses it.
#[derive(Default)]
struct Partition {
    /// The class of each parameter.
    index: FxHashMap<Type, usize>,
    /// The first parameter of each class.
    representatives: Vec<Type>,
}

impl Partition {
    fn of(members: &[&Definition], types: &Types) -> Partition {
        let mut unreached: FxHashMap<BinderId, &Definition> =
            members.iter().map(|&it| (it.binder.id, it)).collect();
        let mut classes = Partition::default();
        let mut reached = VecDeque::new();
        for member in members {
            if let Some(root) = unreached.remove(&member.binder.id) {
                classes.add(root, &[], types);
                reached.push_back(root);
            }
            while let Some(user) = reached.pop_front() {
                user.walk(&mut |expr| {
                    if let ExprKind::Variable(binder, arguments) = &expr.kind
                        && let Some(used) = unreached.remove(binder)
                    {
                        classes.add(used, arguments, types);
                        reached.push_back(used);
                    }
                });
            }
        }
        // Each member must stay as polymorphic as it was. Parameters that members share can undo
        // that, and then none are merged.
        if !members.iter().all(|member| classes.keeps_apart(member)) {
            classes = Partition::default();
            for member in members {
                classes.add(member, &[], types);
            }
        }
        classes
    }

    /// Finds a class for each parameter of a member, which is used at `arguments` if there are any.
    fn add(&mut self, member: &Definition, arguments: &[Type], types: &Types) {
        let mut taken = FxHashSet::default();
        for (position, &parameter) in member.type_parameters.iter().enumerate() {
            if self.index.contains_key(&parameter) {
                continue;
            }
            let argument = arguments
                .get(position)
                .map(|&argument| types.resolve(argument));
            let class = match argument.and_then(|argument| self.index.get(&argument)) {
                Some(&class) if !taken.contains(&class) => class,
                _ => {
                    self.representatives.push(parameter);
                    self.representatives.len() - 1
                }
            };
            taken.insert(class);
            self.index.insert(parameter, class);
        }
    }

    fn keeps_apart(&self, member: &Definition) -> bool {
        let classes: FxHashSet<usize> = member
            .type_parameters
            .iter()
            .map(|it| self.index[it])
            .collect();
        classes.len() == member.type_parameters.len()
    }
}
