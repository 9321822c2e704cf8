//! Follows the flow of types that `mono` would, without copying any code: a program in, a verdict
//! out.
//!
//! Each copy has a *cause*: the call or the closure, in an earlier copy, that first made it needed.
//! A copy causes only finitely many others. So if the copies have no end, there is an endless chain
//! of causes, on which some function or closure comes back at ever deeper types. The survey goes
//! depth first, so it soon finds itself on such a chain.
//!
//! # The verdict holds after optimisation
//!
//! The survey sees the program before the optimiser does. No pass adds an instantiation that the
//! program did not reach already. But one replaces a data type that only names a function by that
//! function, which may unite two families of closures. The survey takes those to be one from the
//! start.

use super::refusals::{self, Step};
use crate::ir::layout::{Form, Layouts};
use crate::ir::{
    Block, Callee, Global, Lambda, Op, OrderedSet, Origin, Program, Type, TypeKind, TypeVar,
};
use crate::repr::Refusal;
use rustc_hash::{FxHashMap, FxHashSet};

/// The IR nodes that the copies may have in any program, besides the first copy of each function. A
/// few lines can ask for exponentially many, and a refusal is more use than a build that takes
/// minutes.
const ALLOWANCE: usize = 200_000;
/// They may also have this many times the size of the program, so that a large one is not refused
/// for being large.
const GROWTH: usize = 10;
/// Code that leads back to itself at a deeper type this many times over is taken to go on for ever.
/// One that ends does so once for each layer of a type that the program has written out.
const ENDLESS_TURNS: usize = 40;
/// Once the copies are too large or their types too deep, so many turns are enough to blame a
/// cycle.
const SUSPECT_TURNS: usize = 4;
/// An operator that is composed with itself doubles in depth at each turn, and would fill the
/// memory long before the last.
const SUSPECT_DEPTH: u32 = 1000;

pub fn admits(program: &Program) -> Result<(), Refusal> {
    let outlines = Outlines::of(program);
    let mut survey = Survey {
        program,
        outlines: &outlines,
        layouts: Layouts::new(&program.datas),
        copies: Vec::new(),
        pending: Vec::new(),
        instances: FxHashSet::default(),
        families: FxHashMap::default(),
        unnamed: FxHashMap::default(),
        deepest: vec![None; outlines.all.len()],
        room: ALLOWANCE + GROWTH * program.size(),
    };
    for (global, function) in &program.functions {
        if function.lambda.type_params.is_empty() {
            survey.add(outlines.functions[global], Vec::new(), None)?;
        }
    }
    while let Some(copy) = survey.pending.pop() {
        survey.follow(copy)?;
    }
    Ok(())
}

/// What the survey needs of a top-level function or a polymorphic closure.
struct Outline {
    origin: Origin,
    /// Those of the code around it, and then its own.
    type_params: Vec<TypeVar>,
    /// In IR nodes, without the polymorphic closures inside.
    size: usize,
    sites: Vec<Site>,
}

/// A place that may make a copy needed.
struct Site {
    place: Origin,
    action: Action,
}

enum Action {
    CallFunction(Global, Vec<Type>),
    /// The type of the closure, and the type arguments.
    CallClosure(Type, Vec<Type>),
    /// The type of the closure, and its outline.
    MakeClosure(Type, usize),
}

#[derive(Default)]
struct Outlines {
    all: Vec<Outline>,
    functions: FxHashMap<Global, usize>,
}

impl Outlines {
    fn of(program: &Program) -> Self {
        let mut outlines = Self::default();
        for (global, function) in &program.functions {
            let index = outlines.add(global.origin, &[], &function.lambda);
            outlines.functions.insert(*global, index);
        }
        outlines
    }

    fn add(&mut self, origin: Origin, outer: &[TypeVar], lambda: &Lambda) -> usize {
        let mut outline = Outline {
            origin,
            type_params: [outer, &lambda.type_params].concat(),
            size: 0,
            sites: Vec::new(),
        };
        self.block(&lambda.body, &mut outline);
        self.all.push(outline);
        self.all.len() - 1
    }

    fn block(&mut self, block: &Block, outline: &mut Outline) {
        outline.size += 1;
        for (var, op) in block.bindings() {
            outline.size += 1;
            let action = match op {
                Op::Call(callee, types, _) if !types.is_empty() => match callee {
                    Callee::Global(global) => Action::CallFunction(*global, types.clone()),
                    Callee::Closure(closure) => Action::CallClosure(closure.ty(), types.clone()),
                },
                Op::Lambda(lambda) if !lambda.type_params.is_empty() => {
                    // Messages speak of the definition that the closure is in.
                    let origin = var.origin.renamed(outline.origin.name());
                    Action::MakeClosure(var.ty, self.add(origin, &outline.type_params, lambda))
                }
                _ => {
                    if let Some(body) = op.block() {
                        self.block(body, outline);
                    }
                    continue;
                }
            };
            let place = var.origin;
            outline.sites.push(Site { place, action });
        }
        for inner in block.end.blocks() {
            self.block(inner, outline);
        }
    }
}

/// An outline at closed types.
struct Instance<'a> {
    outline: usize,
    types: Vec<Type>,
    /// Of the deepest of those.
    depth: u32,
    cause: Option<Cause<'a>>,
}

#[derive(Clone, Copy)]
struct Cause<'a> {
    copy: usize,
    site: &'a Site,
}

/// The polymorphic closures of one closed type.
#[derive(Default)]
struct Family {
    /// The outline of each, and the copy that makes it.
    members: Vec<(usize, usize)>,
    type_arguments: OrderedSet<Vec<Type>>,
}

struct Survey<'a> {
    program: &'a Program,
    outlines: &'a Outlines,
    layouts: Layouts,
    copies: Vec<Instance<'a>>,
    /// The copies whose sites are still to be followed.
    pending: Vec<usize>,
    instances: FxHashSet<(Global, Vec<Type>)>,
    families: FxHashMap<Type, Family>,
    /// The answers of [`Self::without_names`].
    unnamed: FxHashMap<Type, Type>,
    /// For each outline that has a copy, the greatest depth of one.
    deepest: Vec<Option<u32>>,
    /// How many more IR nodes the copies may have.
    room: usize,
}

impl<'a> Survey<'a> {
    fn follow(&mut self, copy: usize) -> Result<(), Refusal> {
        let outline = &self.outlines.all[self.copies[copy].outline];
        let arguments = self.copies[copy].types.clone();
        let close = |ty: &Type| ty.instantiate(&outline.type_params, &arguments);
        for site in &outline.sites {
            let cause = Some(Cause { copy, site });
            match &site.action {
                Action::CallFunction(callee, types) => {
                    let types: Vec<Type> = types.iter().map(close).collect();
                    if self.instances.insert((*callee, types.clone())) {
                        self.add(self.outlines.functions[callee], types, cause)?;
                    }
                }
                Action::CallClosure(closure, types) => {
                    let types: Vec<Type> = types.iter().map(close).collect();
                    let family = self.family(close(closure));
                    if !family.type_arguments.insert(types.clone()) {
                        continue;
                    }
                    for (member, maker) in family.members.clone() {
                        let outer = &self.copies[maker].types;
                        self.add(member, [&outer[..], &types].concat(), cause)?;
                    }
                }
                Action::MakeClosure(closure, member) => {
                    let family = self.family(close(closure));
                    family.members.push((*member, copy));
                    for types in family.type_arguments.clone() {
                        self.add(*member, [&arguments[..], &types].concat(), cause)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn family(&mut self, closure: Type) -> &mut Family {
        let key = self.without_names(closure);
        self.families.entry(key).or_default()
    }

    /// The type with a function in place of each data type that the optimiser may find to name it.
    fn without_names(&mut self, ty: Type) -> Type {
        if let Some(known) = self.unnamed.get(&ty) {
            return *known;
        }
        let named = self.only_field(ty).map(|field| self.without_names(field));
        let unnamed = match named {
            Some(function) if function.signature().is_some() => function,
            _ => ty.map(|child| self.without_names(child)),
        };
        self.unnamed.insert(ty, unnamed);
        unnamed
    }

    /// Without its `Lazy`, which the optimiser may take off. It leaves a polymorphic field alone.
    fn only_field(&self, ty: Type) -> Option<Type> {
        let TypeKind::Data(id, args) = ty.kind() else {
            return None;
        };
        if self.layouts.form(ty) != Some(Form::Product) || self.layouts.is_recursive(*id) {
            return None;
        }
        let data = &self.program.datas[id.0 as usize];
        let [field] = data.constructors[0].fields[..] else {
            return None;
        };
        let value = field.forced().unwrap_or(field);
        (!value.is_polymorphic()).then(|| value.instantiate(&data.params, args))
    }

    /// Notes a copy, unless that shows that there would be too many.
    fn add(
        &mut self,
        outline: usize,
        types: Vec<Type>,
        cause: Option<Cause<'a>>,
    ) -> Result<(), Refusal> {
        let copy = self.copies.len();
        let depth = types.iter().map(|ty| ty.depth()).max().unwrap_or(0);
        self.copies.push(Instance {
            outline,
            types,
            depth,
            cause,
        });
        self.pending.push(copy);
        let Some(deepest) = self.deepest[outline] else {
            // The first copy takes the place of the original, and so is free.
            self.deepest[outline] = Some(depth);
            return Ok(());
        };
        // An endless chain sets new records for ever, so no other copy need be looked into.
        if depth > deepest {
            self.deepest[outline] = Some(depth);
            let is_too_deep = depth > SUSPECT_DEPTH;
            self.check_turns(
                copy,
                if is_too_deep {
                    SUSPECT_TURNS
                } else {
                    ENDLESS_TURNS
                },
            )?;
        }
        match self.room.checked_sub(self.outlines.all[outline].size) {
            Some(room) => self.room = room,
            None => return Err(self.too_large(copy)),
        }
        Ok(())
    }

    /// The copy, the one that caused it, and so on back to monomorphic code.
    fn chain(&self, copy: usize) -> Vec<usize> {
        let causer = |copy: &usize| self.copies[*copy].cause.map(|cause| cause.copy);
        std::iter::successors(Some(copy), causer).collect()
    }

    /// Refuses the program if the copy's code has led back to itself so many times, each at a
    /// deeper type.
    fn check_turns(&self, copy: usize, limit: usize) -> Result<(), Refusal> {
        let chain = self.chain(copy);
        let mut turns = Vec::new();
        let mut latest = 0;
        for (position, earlier) in chain.iter().enumerate() {
            let (earlier, later) = (&self.copies[*earlier], &self.copies[chain[latest]]);
            if earlier.outline == later.outline && earlier.depth < later.depth {
                turns.push(&chain[latest..position]);
                latest = position;
            }
        }
        if turns.len() < limit {
            return Ok(());
        }
        let shortest = turns.iter().min_by_key(|turn| turn.len());
        let cycle = self.steps(shortest.expect("there is a turn"));
        let entrance = self.entrance(&chain[latest..]);
        Err(refusals::endless(&self.program.datas, &cycle, entrance))
    }

    fn too_large(&self, copy: usize) -> Refusal {
        let chain = self.chain(copy);
        let mut tried = FxHashSet::default();
        for earlier in &chain {
            if tried.insert(self.copies[*earlier].outline)
                && let Err(endless) = self.check_turns(*earlier, SUSPECT_TURNS)
            {
                return endless;
            }
        }
        let origin = self.outlines.all[self.copies[copy].outline].origin;
        refusals::too_large(origin, self.copies.len(), self.entrance(&chain))
    }

    /// The last place in the user's own code on the way to the first copy of a chain.
    fn entrance(&self, chain: &[usize]) -> Option<Origin> {
        if let Some(step) = self.steps(chain).iter().rfind(|step| step.is_the_users()) {
            return Some(step.place);
        }
        let root = self.copies[*chain.last()?].outline;
        let mut functions = self.outlines.functions.iter();
        let (global, _) = functions.find(|(_, outline)| **outline == root)?;
        refusals::entrance_to(self.program, *global)
    }

    /// What caused each copy of a part of a chain, earliest first.
    fn steps(&self, chain: &[usize]) -> Vec<Step<'a>> {
        let mut steps = Vec::new();
        for Cause { copy, site } in chain.iter().filter_map(|copy| self.copies[*copy].cause) {
            let (callee, types) = match &site.action {
                Action::CallFunction(callee, types) => (Some(callee.origin), &types[..]),
                Action::CallClosure(_, types) => (None, &types[..]),
                Action::MakeClosure(..) => (None, &[][..]),
            };
            steps.push(Step {
                place: site.place,
                caller: self.outlines.all[self.copies[copy].outline].origin,
                callee,
                types,
            });
        }
        steps.reverse();
        steps
    }
}
