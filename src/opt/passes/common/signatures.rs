//! Changes how parameters and fields are passed.
//!
//! ```text
//! fun @f(x: Lazy Int) { ... }          fun @f(v: Int) { let x = #ready(v) ... }
//! @f(a)                         =>     let b = force a;  @f(b)
//! ```
//!
//! This is the split into a worker and a wrapper, but functions are not values, so every call is in
//! sight: each caller takes on the wrapper's work, and only the worker is left. The body starts by
//! rebuilding the old parameter, and so needs no other change. The simplifier then cancels what it
//! can on both sides. Whether the change is sound is for the pass that asks for it to say.

use crate::ir::{
    Arm, Atom, Block, Builder, Callee, Data, End, FieldId, Global, Label, Lambda, Op, Origin, Prim,
    Rewriter, Statement, Type, Var, atoms_of, field_types,
};
use crate::opt::workspace::Workspace;
use rustc_hash::{FxHashMap, FxHashSet};

/// What becomes of a parameter of a function or join point.
#[derive(Clone, Copy)]
pub enum Change {
    Drop,
    /// The caller forces it.
    Force,
    /// The caller unwraps it.
    Unwrap {
        coercion: bool,
    },
    /// The caller puts it in a box of this type, which counts as a coercion.
    Box(Type),
    /// The caller passes its fields.
    Split,
}

/// The change, if any, to each parameter or field in a list.
type Plan = Vec<Option<Change>>;

#[derive(Default)]
pub struct Changes {
    functions: FxHashMap<Global, Plan>,
    joins: FxHashMap<Label, Plan>,
    /// The functions that hold those join points.
    join_owners: FxHashSet<Global>,
    strict_fields: FxHashSet<FieldId>,
}

/// What a parameter belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Function,
    JoinPoint,
}

impl Changes {
    /// Asks `decide` about each parameter of the function and of the join points in it.
    pub fn plan(
        &mut self,
        global: Global,
        lambda: &Lambda,
        decide: impl Fn(Var, Owner) -> Option<Change>,
    ) {
        let plan_for = |params: &[Var], owner| {
            let plan: Plan = params.iter().map(|param| decide(*param, owner)).collect();
            plan.iter().any(Option::is_some).then_some(plan)
        };
        if let Some(plan) = plan_for(&lambda.params, Owner::Function) {
            self.functions.insert(global, plan);
        }
        lambda.body.each_block(&mut |block| {
            if let End::Join(join) = &block.end
                && let Some(plan) = plan_for(&join.params, Owner::JoinPoint)
            {
                self.joins.insert(join.label, plan);
                self.join_owners.insert(global);
            }
        });
    }

    /// Takes the `Lazy` off a field. Whoever builds the constructor forces it.
    pub fn make_strict(&mut self, field: FieldId) {
        self.strict_fields.insert(field);
    }

    pub fn apply(&self, work: &mut Workspace) {
        if !self.strict_fields.is_empty() {
            work.edit_datas(|datas| {
                for field in &self.strict_fields {
                    let ty = field.type_in_mut(datas);
                    *ty = ty.forced().expect("only a lazy field is made strict");
                }
            });
        }
        let mut concerned = work.all();
        concerned.retain(|global| self.may_concern(work, *global));
        if concerned.is_empty() {
            return;
        }
        let datas = work.program().datas.clone();
        for global in concerned {
            work.edit(global, |lambda| {
                let mut changer = Changer {
                    datas: &datas,
                    changes: self,
                    changed: false,
                };
                lambda.body.rewrite(&mut changer);
                if let Some(plan) = self.functions.get(&global) {
                    changer.receive(&mut lambda.params, &mut lambda.body, plan);
                }
                changer.changed
            });
        }
    }

    fn may_concern(&self, work: &Workspace, global: Global) -> bool {
        let mentions = &work.summary(global).mentions;
        !self.strict_fields.is_empty()
            || self.functions.contains_key(&global)
            || self.join_owners.contains(&global)
            || mentions
                .iter()
                .any(|callee| self.functions.contains_key(callee))
    }

    fn field_plan(&self, ty: Type, constructor: u32, count: usize) -> Option<Plan> {
        let change = |index| {
            let field = FieldId::of(ty, constructor, index)?;
            self.strict_fields.contains(&field).then_some(Change::Force)
        };
        let is_changed = (0..count).any(|index| change(index).is_some());
        is_changed.then(|| (0..count).map(change).collect())
    }
}

struct Changer<'a> {
    datas: &'a [Data],
    changes: &'a Changes,
    changed: bool,
}

impl Changer<'_> {
    /// A variable for each field of a product.
    fn parts(&self, origin: Origin, product: Type) -> Vec<Var> {
        let fields = field_types(self.datas, product, 0).into_iter();
        fields.map(|field| Var::new(origin, field)).collect()
    }

    /// Turns the old arguments into the new ones.
    fn send(&mut self, builder: &mut Builder, origin: Origin, args: &mut Vec<Atom>, plan: &Plan) {
        self.changed = true;
        for (arg, change) in std::mem::take(args).into_iter().zip(plan) {
            let origin = arg.as_var().map_or(origin, |var| var.origin);
            match *change {
                None => args.push(arg),
                Some(Change::Drop) => {}
                Some(Change::Force) => args.push(builder.force(origin, arg)),
                Some(Change::Unwrap { coercion }) => {
                    let unwrap = Op::Prim(Prim::Unwrap { coercion }, vec![arg]);
                    args.push(builder.bind(origin, inside(arg.ty()), unwrap));
                }
                Some(Change::Box(ty)) => {
                    let wrap = Op::Prim(Prim::Wrap { coercion: true }, vec![arg]);
                    args.push(builder.bind(origin, ty, wrap));
                }
                Some(Change::Split) => {
                    let parts = self.parts(origin, arg.ty());
                    args.extend(atoms_of(&parts));
                    builder.unpack(arg, parts);
                }
            }
        }
    }

    /// Rebuilds each old parameter from the new ones, at the start of the body.
    fn receive(&mut self, params: &mut Vec<Var>, body: &mut Block, plan: &Plan) {
        self.changed = true;
        let mut rebuilt = Vec::new();
        for (param, change) in std::mem::take(params).into_iter().zip(plan) {
            let mut rebuild_with = |prim, ty| {
                let part = param.fresh(ty);
                params.push(part);
                rebuilt.push(Statement::Let(param, Op::Prim(prim, vec![part.into()])));
            };
            match *change {
                None => params.push(param),
                Some(Change::Drop) => {}
                Some(Change::Force) => rebuild_with(Prim::Ready, inside(param.ty)),
                Some(Change::Unwrap { coercion }) => {
                    rebuild_with(Prim::Wrap { coercion }, inside(param.ty))
                }
                Some(Change::Box(ty)) => rebuild_with(Prim::Unwrap { coercion: true }, ty),
                Some(Change::Split) => {
                    let parts = self.parts(param.origin, param.ty);
                    rebuilt.push(Statement::Let(param, Op::Construct(0, atoms_of(&parts))));
                    params.extend(parts);
                }
            }
        }
        body.statements.splice(..0, rebuilt);
    }
}

/// The `t` of `Lazy t`, `Boxed t` or `Tagged t`.
fn inside(ty: Type) -> Type {
    ty.kind().children().next().expect("the type holds another")
}

impl Rewriter for Changer<'_> {
    fn binding(&mut self, builder: &mut Builder, var: Var, mut op: Op) {
        let changes = self.changes;
        match &mut op {
            Op::Call(Callee::Global(callee), _, args) => {
                if let Some(plan) = changes.functions.get(callee) {
                    self.send(builder, var.origin, args, plan);
                }
            }
            Op::Construct(constructor, args) => {
                if let Some(plan) = changes.field_plan(var.ty, *constructor, args.len()) {
                    self.send(builder, var.origin, args, &plan);
                }
            }
            _ => {}
        }
        builder.define(var, op);
    }

    fn end(&mut self, builder: &mut Builder, end: &mut End) {
        let changes = self.changes;
        match end {
            End::Jump(label, args) => {
                if let Some(plan) = changes.joins.get(label) {
                    self.send(builder, Origin::generated("argument"), args, plan);
                }
            }
            End::Join(join) => {
                if let Some(plan) = changes.joins.get(&join.label) {
                    self.receive(&mut join.params, &mut join.body, plan);
                }
            }
            End::Case(case) => {
                let ty = case.scrutinee.ty();
                for Arm { key, fields, body } in &mut case.arms {
                    if let Some(plan) = changes.field_plan(ty, *key as u32, fields.len()) {
                        self.receive(fields, body, &plan);
                    }
                }
            }
            End::Return(_) | End::Fail(_) => {}
        }
    }
}
