//! Follows source lines through the optimiser. It changes only origins, and so never the code.
//!
//! ```text
//! 7  total xs = sum xs            let s = #add(a, x)      `sum` in the library,
//! 9  main = print (total ys)                              called from line 7, called from line 9
//! ```
//!
//! [`follow_lines`] comes first, the inliner then calls [`Block::note_call`], and [`settle_lines`]
//! comes last. Without the first, the second does nothing.

use super::{
    Atom, Block, Callee, Data, End, Global, Op, Origin, Prim, Program, Symbol, TypeKind, Var,
    is_dictionary,
};
use rustc_hash::FxHashMap;

/// Tells each origin which source function it is in.
pub fn follow_lines(program: &mut Program) {
    let name = |global: &mut Global| {
        global.origin = global.origin.within(Symbol::from_ref(global.origin.name()));
    };
    name(&mut program.main);
    for (mut global, mut function) in std::mem::take(&mut program.functions) {
        name(&mut global);
        let lambda = &mut function.lambda;
        let mut origins = FxHashMap::default();
        for param in &mut lambda.params {
            param.origin = param.origin.within(global.origin.function());
            origins.insert(*param, param.origin);
        }
        // An entry that stands in the source holds the whole program, as Tiger's does.
        let holds_functions = global == program.main && global.origin.line() > 0;
        let function_name = global.origin.function();
        find_functions(&lambda.body, function_name, holds_functions, &mut origins);
        lambda.body.set_origins(&origins);
        place_cases(&mut lambda.body, global.origin);

        lambda.body.each_op_mut(&mut |_, op| {
            if let Op::Call(Callee::Global(callee), ..) = op {
                name(callee);
            }
        });
        lambda.body.each_atom_mut(&mut |atom| {
            if let Atom::Constant(constant, _) = atom {
                name(constant);
            }
        });
        program.functions.insert(global, function);
    }
}

/// If `holds_functions`, each lambda is a source function of its own.
fn find_functions(
    block: &Block,
    function: Symbol,
    holds_functions: bool,
    origins: &mut FxHashMap<Var, Origin>,
) {
    for (var, op) in block.bindings() {
        let mut inner = function;
        if let Op::Lambda(lambda) = op {
            if holds_functions {
                inner = Symbol::from_ref(var.origin.name());
            }
            for param in &lambda.params {
                origins.insert(*param, param.origin.within(inner));
            }
        }
        origins.insert(*var, var.origin.within(inner));
        if let Some(body) = op.block() {
            find_functions(body, inner, holds_functions, origins);
        }
    }
    for var in block.end.binders() {
        origins.insert(var, var.origin.within(function));
    }
    for inner in block.end.blocks() {
        find_functions(inner, function, holds_functions, origins);
    }
}

/// Gives each case the origin of its fields, or else of the code before it. That is in the same
/// source function now, but once the case is inlined it may be any other's.
fn place_cases(block: &mut Block, mut latest: Origin) {
    for (var, op) in block.bindings_mut() {
        if var.origin.line() > 0 {
            latest = var.origin;
        }
        if let Some(body) = op.block_mut() {
            place_cases(body, latest);
        }
    }
    if let End::Case(case) = &mut block.end {
        let mut fields = case.arms.iter().flat_map(|arm| &arm.fields);
        if let Some(field) = fields.find(|field| field.origin.line() > 0) {
            latest = field.origin;
        }
        case.origin = Some(latest);
    }
    for inner in block.end.blocks_mut() {
        place_cases(inner, latest);
    }
}

impl Block {
    /// Records that the block takes the place of a call.
    pub fn note_call(&mut self, call: Origin) {
        if !call.is_followed() || call.user_frame().is_none() {
            return;
        }
        let mut origins = FxHashMap::default();
        self.each_binder(&mut |var| {
            origins.insert(var, var.origin.called_from(call));
        });
        self.set_origins(&origins);
        self.change_cases(|origin| origin.called_from(call));
    }

    fn change_cases(&mut self, change: impl Fn(Origin) -> Origin) {
        self.each_block_mut(&mut |block| {
            if let End::Case(case) = &mut block.end {
                case.origin = case.origin.map(&change);
            }
        });
    }

    /// At binders and at occurrences, since a pass may name a new variable after either.
    fn set_origins(&mut self, origins: &FxHashMap<Var, Origin>) {
        let set = |var: &mut Var| {
            if let Some(origin) = origins.get(var) {
                var.origin = *origin;
            }
        };
        self.each_block_mut(&mut |block| {
            for (var, op) in block.bindings_mut() {
                set(var);
                if let Op::Lambda(lambda) = op {
                    lambda.params.iter_mut().for_each(set);
                }
            }
            match &mut block.end {
                End::Case(case) => {
                    let fields = case.arms.iter_mut().flat_map(|arm| &mut arm.fields);
                    fields.for_each(set);
                }
                End::Join(join) => join.params.iter_mut().for_each(set),
                _ => {}
            }
        });
        self.each_atom_mut(&mut |atom| {
            if let Atom::Var(var) = atom {
                set(var);
            }
        });
    }
}

/// Gives each function, binding and case the origin that is to be shown for it.
pub fn settle_lines(program: &mut Program) {
    // A function that was lifted out of inlined code may since have been shared with other callers.
    for (global, function) in &mut program.functions {
        if let Some(caller) = global.origin.caller() {
            let body = &mut function.lambda.body;
            body.each_op_mut(&mut |var, _| var.origin = var.origin.before(caller));
            body.change_cases(|origin| origin.before(caller));
        }
    }
    let clients = clients(program);
    for (mut global, mut function) in std::mem::take(&mut program.functions) {
        global.origin = global.origin.without_callers();
        if let Some(Clients::One(line)) = clients.get(&global) {
            global.origin = global.origin.called_from(*line);
        }
        settle_block(&mut function.lambda.body, global.origin, None);
        program.functions.insert(global, function);
    }
}

/// `latest` is the origin of the code just before. `maker` is the call, if any, that was inlined
/// around the closure that the block is in. It has returned by the time that the closure runs.
fn settle_block(block: &mut Block, mut latest: Origin, maker: Option<Origin>) {
    let start = latest;
    let settled = |mut origin: Origin, latest: Origin| {
        if let Some(maker) = maker {
            origin = origin.before(maker);
        }
        if origin.line() == 0 {
            return origin.placed_at(latest);
        }
        match (origin.user_frame(), start.user_frame()) {
            // A pass other than the inliner has put this here, or it is the library's own function.
            (None, Some(line)) => origin.called_from(line),
            _ => origin,
        }
    };
    for (var, op) in block.bindings_mut() {
        let inlined_at = var.origin.user_frame().and_then(Origin::caller);
        var.origin = settled(var.origin, latest);
        latest = var.origin;
        if let Some(body) = op.block_mut() {
            let maker = inlined_at.or(maker);
            settle_block(body, latest.up_to_user(), maker);
        }
    }
    if let End::Case(case) = &mut block.end
        && let Some(origin) = &mut case.origin
    {
        *origin = settled(*origin, latest);
        latest = *origin;
    }
    let is_in_library = start.is_library() && !latest.is_library();
    for inner in block.end.blocks_mut() {
        // The user's code in a copy of a library function is not what the copy works for.
        settle_block(inner, if is_in_library { start } else { latest }, maker);
    }
}

/// The lines of the user's that lead to a function of the library.
#[derive(Clone, Copy, PartialEq)]
enum Clients {
    One(Origin),
    Several,
}

fn clients(program: &Program) -> FxHashMap<Global, Clients> {
    let mut pending: Vec<(Global, Clients)> = Vec::new();
    // What each function mentions in code that is on no line of the user's.
    let mut passes_on: FxHashMap<Global, Vec<Global>> = FxHashMap::default();
    for (global, function) in &program.functions {
        let own_line = global.origin.without_callers().user_frame();
        let mut mention = |target: Global, origin: Origin| match origin.user_frame().or(own_line) {
            Some(line) => pending.push((target, Clients::One(line.line_alone()))),
            None => passes_on.entry(*global).or_default().push(target),
        };
        function.lambda.body.each_block(&mut |block| {
            let mut latest = global.origin.without_callers();
            for (var, op) in block.bindings() {
                latest = var.origin;
                if let Op::Call(Callee::Global(callee), ..) = op {
                    mention(*callee, latest);
                }
                for constant in op.atoms().filter_map(constant) {
                    mention(constant, latest);
                }
            }
            for constant in block.end.atoms().iter().filter_map(constant) {
                mention(constant, latest);
            }
        });
    }
    // The entry is the client of what runs the program.
    pending.push((program.main, Clients::Several));

    let mut clients = FxHashMap::default();
    while let Some((global, mut new)) = pending.pop() {
        if global.origin.place().is_some() {
            continue;
        }
        match clients.get(&global) {
            Some(old) if *old == new || *old == Clients::Several => continue,
            Some(_) => new = Clients::Several,
            None => {}
        }
        clients.insert(global, new);
        for target in passes_on.get(&global).into_iter().flatten() {
            pending.push((*target, new));
        }
    }
    clients
}

fn constant(atom: &Atom) -> Option<Global> {
    match atom {
        Atom::Constant(global, _) => Some(*global),
        _ => None,
    }
}

/// A part that code plays in representing polymorphism.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// It boxes, tags or coerces a value, or undoes that.
    Wrap,
    /// It builds or passes descriptors.
    Descriptor,
    /// It builds or reads a dictionary, or calls a method from one.
    Dictionary,
}

pub fn role_of(datas: &[Data], var: Var, op: &Op) -> Option<Role> {
    let is_descriptor = |atom: &Atom| matches!(atom.ty().kind(), TypeKind::Descriptor(_));
    match op {
        Op::Prim(Prim::Wrap { .. } | Prim::Unwrap { .. }, _)
        | Op::Prim(Prim::WrapSmall | Prim::UnwrapSmall, _)
        | Op::Prim(Prim::Wraps(_) | Prim::Original, _) => Some(Role::Wrap),
        Op::Lambda(lambda) if lambda.wraps.is_some() => Some(Role::Wrap),
        Op::Prim(Prim::Describe, _) => Some(Role::Descriptor),
        Op::Call(..) if var.origin.is_method_call() => Some(Role::Dictionary),
        _ if is_dictionary(datas, var.ty) => Some(Role::Dictionary),
        Op::Call(_, _, args) if args.iter().any(is_descriptor) => Some(Role::Descriptor),
        _ => None,
    }
}

/// Of taking a value apart.
pub fn role_of_case(datas: &[Data], scrutinee: Atom) -> Option<Role> {
    is_dictionary(datas, scrutinee.ty()).then_some(Role::Dictionary)
}
