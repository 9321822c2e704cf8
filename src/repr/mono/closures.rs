//! Copies each polymorphic closure once for each list of types that flows to it.
//!
//! ```text
//! let f = fun<a>(x: a) -> a {        let f = F(n)
//!   ... n ...                        let y = @at_float(f, 0.5)
//! }                            =>
//! let y = f<Float>(0.5)              fun @at_float(closure: Polymorphic, x: Float) -> Float {
//!                                      case closure { F(n) => ... n ... }
//!                                    }
//! ```
//!
//! The code around a closure is copied first, so the closure's own type is closed. The closures of
//! one closed type are a *family*, and any of them may reach any call at that type. The family
//! becomes a data type, with a constructor for each member that holds what the member captured.
//! Each list of type arguments gets a *dispatcher*, with an arm for each member.
//!
//! So a closure is still one object, however many types it is used at. A constant dictionary is
//! the only member of its methods' families, and a call of a method tests nothing.
//!
//! **Why it is sound.** A closure's behaviour is settled by its code and by what it captured, and
//! the constructor keeps both. A call in tail position stays one, and so does one inside an arm.

use crate::ir::{
    Arm, Atom, Block, Callee, Constructor, End, Global, Lambda, Op, OrderedSet, Origin, Program,
    Renamer, Statement, Symbol, Type, Var, atoms_of,
};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::VecDeque;

#[derive(Default)]
pub struct Families {
    families: IndexMap<Type, Family, FxBuildHasher>,
    /// The arms that are still to be written.
    wanted: VecDeque<Place>,
}

#[derive(Default)]
struct Family {
    members: Vec<Member>,
    dispatchers: IndexMap<Vec<Type>, Dispatcher, FxBuildHasher>,
}

struct Member {
    origin: Origin,
    lambda: Lambda,
    /// The fields of its constructor.
    captured: Vec<Var>,
}

struct Dispatcher {
    global: Global,
    /// Without its body. The first parameter is the closure.
    head: Lambda,
    arms: Vec<Arm>,
}

/// Of an arm.
#[derive(Clone, Copy)]
struct Place {
    family: usize,
    member: usize,
    dispatcher: usize,
}

/// One member at one list of types. Its body may still hold polymorphic closures and calls.
pub struct Unfinished {
    place: Place,
    pub arm: Arm,
}

/// The constructors of each family's data type, by the type of its closures.
pub type Constructors = FxHashMap<Type, Vec<Constructor>>;

fn is_polymorphic_closure(op: &Op) -> bool {
    matches!(op, Op::Lambda(lambda) if !lambda.type_params.is_empty())
}

impl Families {
    /// Turns each outermost polymorphic closure of the block into a constructor, and each call of
    /// such a closure into a call of a dispatcher.
    pub fn take_closures(&mut self, block: &mut Block) {
        // The closures leave a block before the traversal enters its operations.
        block.each_block_mut(&mut |block| {
            for statement in std::mem::take(&mut block.statements) {
                if statement
                    .bindings()
                    .any(|(_, op)| is_polymorphic_closure(op))
                {
                    self.take_group(statement.into_bindings(), &mut block.statements);
                } else {
                    block.statements.push(statement);
                }
            }
            for (var, op) in block.bindings_mut() {
                self.redirect(op, var.origin);
            }
        });
    }

    /// Writes what takes the place of bindings that may refer to each other.
    ///
    /// A constructor cannot be part of a recursive group. So the polymorphic members leave the
    /// group, each captures all that any of them needs, and whoever needs one builds it again.
    fn take_group(&mut self, bindings: Vec<(Var, Op)>, out: &mut Vec<Statement>) {
        let (closures, mut others): (Vec<_>, Vec<_>) = bindings
            .into_iter()
            .partition(|(_, op)| is_polymorphic_closure(op));
        let mut captured = OrderedSet::default();
        for (_, op) in &closures {
            captured.extend(op.free_variables());
        }
        for (var, _) in &closures {
            captured.shift_remove(var);
        }
        let captured: Vec<Var> = captured.into_iter().collect();

        // A constructor without fields would be an atom, and not an operation to bind.
        let mut fields = atoms_of(&captured);
        if fields.is_empty() {
            fields.push(Atom::unit());
        }
        let mut constructions = Vec::new();
        let mut places = Vec::new();
        for (var, op) in closures {
            let Op::Lambda(lambda) = op else {
                unreachable!("the other bindings have been taken out")
            };
            let (family, member) = self.add_member(var, *lambda, &captured);
            constructions.push((var, Op::Construct(member as u32, fields.clone())));
            places.push((family, member));
        }

        for (family, member) in places {
            let body = &mut self.families[family].members[member].lambda.body;
            build_again(&constructions, body);
        }
        for (_, op) in &mut others {
            let body = op.block_mut().expect("a group holds lambdas and thunks");
            build_again(&constructions, body);
        }
        if !others.is_empty() {
            out.push(Statement::Rec(others));
        }
        for (var, op) in constructions {
            out.push(Statement::Let(var, op));
        }
    }

    fn family_of(&mut self, ty: Type) -> usize {
        let entry = self.families.entry(ty);
        let index = entry.index();
        entry.or_default();
        index
    }

    /// Gives the family, and the member's place in it.
    fn add_member(&mut self, var: Var, lambda: Lambda, captured: &[Var]) -> (usize, usize) {
        let family = self.family_of(var.ty);
        let Family {
            members,
            dispatchers,
        } = &mut self.families[family];
        let member = members.len();
        members.push(Member {
            origin: var.origin,
            lambda,
            captured: captured.to_vec(),
        });
        for dispatcher in 0..dispatchers.len() {
            self.wanted.push_back(Place {
                family,
                member,
                dispatcher,
            });
        }
        (family, member)
    }

    fn redirect(&mut self, op: &mut Op, origin: Origin) {
        if let Op::Call(callee, types, args) = op
            && let Callee::Closure(closure) = *callee
            && !types.is_empty()
        {
            let types = std::mem::take(types);
            *callee = Callee::Global(self.dispatcher(closure.ty(), types, origin));
            args.insert(0, closure);
        }
    }

    fn dispatcher(&mut self, closure: Type, types: Vec<Type>, origin: Origin) -> Global {
        let family = self.family_of(closure);
        let Family {
            members,
            dispatchers,
        } = &mut self.families[family];
        if let Some(dispatcher) = dispatchers.get(&types) {
            return dispatcher.global;
        }
        let dispatcher = Dispatcher::new(closure, &types, origin);
        let global = dispatcher.global;
        let (dispatcher, _) = dispatchers.insert_full(types, dispatcher);
        for member in 0..members.len() {
            self.wanted.push_back(Place {
                family,
                member,
                dispatcher,
            });
        }
        global
    }

    /// Copies a member for a dispatcher that has no arm for it yet.
    pub fn next_unfinished(&mut self) -> Option<Unfinished> {
        let place = self.wanted.pop_front()?;
        let family = &self.families[place.family];
        let member = &family.members[place.member];
        let (types, dispatcher) = family.dispatchers.get_index(place.dispatcher)?;

        let mut renamer = Renamer::at(&member.lambda.type_params, types);
        let mut fields = renamer.binders(&member.captured);
        if fields.is_empty() {
            fields.push(Var::new(member.origin, Type::unit()));
        }
        let arguments = &dispatcher.head.params[1..];
        for (param, argument) in member.lambda.params.iter().zip(arguments) {
            renamer.atoms.insert(*param, (*argument).into());
        }
        let arm = Arm {
            key: place.member as i64,
            fields,
            body: renamer.block(&member.lambda.body),
        };
        Some(Unfinished { place, arm })
    }

    pub fn finish(&mut self, Unfinished { place, arm }: Unfinished) {
        let family = &mut self.families[place.family];
        family.dispatchers[place.dispatcher].arms.push(arm);
    }

    pub fn copies(&self) -> usize {
        let arms = |family: &Family| family.members.len() * family.dispatchers.len();
        self.families.values().map(arms).sum()
    }

    /// Adds the dispatchers to the program, which is ill-typed until each family's type has been
    /// replaced by a data type with the constructors that this gives.
    pub fn define_dispatchers(self, program: &mut Program) -> Constructors {
        let mut constructors = Constructors::default();
        for (ty, family) in self.families {
            constructors.insert(ty, family.members.iter().map(Member::constructor).collect());
            for Dispatcher { global, head, arms } in family.dispatchers.into_values() {
                let body = End::case(head.params[0].into(), arms, None).into();
                let function = Lambda { body, ..head };
                program.functions.insert(global, function.into());
            }
        }
        constructors
    }
}

impl Member {
    fn constructor(&self) -> Constructor {
        let mut fields: Vec<Type> = self.captured.iter().map(|var| var.ty).collect();
        if fields.is_empty() {
            fields.push(Type::unit());
        }
        Constructor {
            name: Symbol::from_ref(self.origin.name()),
            fields,
        }
    }
}

impl Dispatcher {
    fn new(closure: Type, types: &[Type], origin: Origin) -> Self {
        let signature = closure.signature().expect("only a function is called");
        let (arguments, result) = signature.open(types);
        let mut params = vec![Var::new(origin.renamed("closure"), closure)];
        for ty in arguments {
            params.push(Var::new(origin.renamed("argument"), ty));
        }
        let effect = signature.effect;
        Self {
            global: Global::new(origin.renamed("dispatch")),
            head: Lambda::new(Vec::new(), params, result, effect, Block::default()),
            arms: Vec::new(),
        }
    }
}

/// Gives the body its own copy of each of these values that it mentions.
fn build_again(constructions: &[(Var, Op)], body: &mut Block) {
    let uses = body.uses();
    for (var, construction) in constructions {
        if uses.of(*var) > 0 {
            let own = var.fresh(var.ty);
            body.substitute(|found| (found == *var).then_some(own.into()));
            body.statements
                .insert(0, Statement::Let(own, construction.clone()));
        }
    }
}
