//! Changes how parameters and fields are passed. Every call of a function is in sight, so each caller takes on the
//! wrapper's work and only the worker is left. The simplifier then cancels what it can on both sides.

use crate::ir::*;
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
    /// The caller passes its fields.
    Split,
}

/// A data type, a constructor and a field of it.
pub type FieldId = (DataId, u32, usize);

pub fn field_id(ty: Type, constructor: u32, index: usize) -> Option<FieldId> {
    if let TypeKind::Data(id, _) = ty.kind() {
        Some((*id, constructor, index))
    } else {
        None
    }
}

/// Makes the changes, and makes the fields strict. Says whether there were any.
pub fn apply(
    program: &mut Program,
    changes: &FxHashMap<Var, Change>,
    fields: &FxHashSet<FieldId>,
) -> bool {
    if changes.is_empty() && fields.is_empty() {
        return false;
    }
    for (id, constructor, index) in fields {
        let field =
            &mut program.datas[id.0 as usize].constructors[*constructor as usize].fields[*index];
        *field = field.forced().expect("only a lazy field is made strict");
    }
    let parameters = Parameters::of(program);
    let mut changer = Changer {
        datas: &program.datas,
        parameters,
        changes,
        fields,
    };
    for Function { lambda, .. } in program.functions.values_mut() {
        lambda.body.rewrite(&mut changer);
        changer.receive(&mut lambda.params, &mut lambda.body, |_, param| {
            changes.get(&param).copied()
        });
    }
    true
}

/// The parameters of every function and join point.
pub struct Parameters {
    pub functions: FxHashMap<Global, Vec<Var>>,
    pub joins: FxHashMap<Label, Vec<Var>>,
}

impl Parameters {
    pub fn of(program: &Program) -> Self {
        let functions = program
            .functions
            .iter()
            .map(|(global, function)| (*global, function.lambda.params.clone()))
            .collect();
        let mut joins = FxHashMap::default();
        for lambda in program.lambdas() {
            lambda.body.each_block(&mut |block| {
                if let End::Join(join) = &block.end {
                    joins.insert(join.label, join.params.clone());
                }
            });
        }
        Self { functions, joins }
    }
}

struct Changer<'a> {
    datas: &'a [Data],
    parameters: Parameters,
    changes: &'a FxHashMap<Var, Change>,
    fields: &'a FxHashSet<FieldId>,
}

impl Changer<'_> {
    fn field_change(&self, ty: Type, constructor: u32, index: usize) -> Option<Change> {
        field_id(ty, constructor, index)
            .filter(|field| self.fields.contains(field))
            .map(|_| Change::Force)
    }

    fn parts(&self, origin: Origin, ty: Type) -> Vec<Var> {
        field_types(self.datas, ty, 0)
            .into_iter()
            .map(|field| Var::new(origin, field))
            .collect()
    }

    fn send(
        &self,
        builder: &mut Builder,
        origin: Origin,
        args: &mut Vec<Atom>,
        change: impl Fn(usize) -> Option<Change>,
    ) {
        for (index, arg) in std::mem::take(args).into_iter().enumerate() {
            let origin = arg.as_var().map_or(origin, |var| var.origin);
            match change(index) {
                None => args.push(arg),
                Some(Change::Drop) => {}
                Some(Change::Force) => args.push(builder.force(origin, arg)),
                Some(Change::Unwrap { coercion }) => {
                    args.push(builder.bind(
                        origin,
                        inside(arg.ty()),
                        Op::Prim(Prim::Unwrap { coercion }, vec![arg]),
                    ));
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
    fn receive(
        &self,
        params: &mut Vec<Var>,
        body: &mut Block,
        change: impl Fn(usize, Var) -> Option<Change>,
    ) {
        let mut rebuilt = Vec::new();
        for (index, param) in std::mem::take(params).into_iter().enumerate() {
            let from_inside = |prim| {
                let part = param.fresh(inside(param.ty));
                (vec![part], Op::Prim(prim, vec![part.into()]))
            };
            let (parts, op) = match change(index, param) {
                None => {
                    params.push(param);
                    continue;
                }
                Some(Change::Drop) => continue,
                Some(Change::Force) => from_inside(Prim::Ready),
                Some(Change::Unwrap { coercion }) => from_inside(Prim::Wrap { coercion }),
                Some(Change::Split) => {
                    let parts = self.parts(param.origin, param.ty);
                    let op = Op::Construct(0, atoms_of(&parts));
                    (parts, op)
                }
            };
            params.extend(parts);
            rebuilt.push(Statement::Let(param, op));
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
        match &mut op {
            Op::Call(Callee::Global(callee), _, args) => {
                let params = &self.parameters.functions[callee];
                self.send(builder, var.origin, args, |index| {
                    self.changes.get(&params[index]).copied()
                });
            }
            Op::Construct(constructor, args) => self.send(builder, var.origin, args, |index| {
                self.field_change(var.ty, *constructor, index)
            }),
            _ => {}
        }
        builder.define(var, op);
    }

    fn end(&mut self, builder: &mut Builder, end: &mut End) {
        match end {
            End::Jump(label, args) => {
                let params = &self.parameters.joins[label];
                let Some(first) = params.first() else { return };
                self.send(builder, first.origin, args, |index| {
                    self.changes.get(&params[index]).copied()
                });
            }
            End::Join(join) => self.receive(&mut join.params, &mut join.body, |_, param| {
                self.changes.get(&param).copied()
            }),
            End::Case(case) => {
                let ty = case.scrutinee.ty();
                for Arm { key, fields, body } in &mut case.arms {
                    self.receive(fields, body, |index, _| {
                        self.field_change(ty, *key as u32, index)
                    });
                }
            }
            _ => {}
        }
    }
}
