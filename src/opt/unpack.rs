//! Passes what a function or join point really uses: nothing for a parameter that is only passed along, the fields of
//! a product that is only taken apart, and, to a join point, the contents of a box.

use super::Context;
use super::signatures::{self, Change, Parameters};
use crate::ir::layout::{Form, Layouts};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// A product with more fields than this stays whole.
const MAX_FIELDS: usize = 8;

/// What is done with a variable.
#[derive(Default)]
struct Usage {
    /// A case or an unwrap looks inside it.
    opened: bool,
    /// Something needs it whole.
    whole: bool,
    /// The variables that are passed to it, if it is a parameter.
    sources: Vec<Var>,
    /// Whether something is passed to it that was not wrapped for the purpose.
    given_boxes: bool,
    coercion: bool,
}

pub fn run(program: &mut Program, _: &Context) -> bool {
    let (layouts, parameters) = (Layouts::new(&program.datas), Parameters::of(program));
    let mut survey = Survey {
        parameters: &parameters,
        usages: FxHashMap::default(),
        wrapped: FxHashMap::default(),
    };
    program
        .lambdas()
        .for_each(|lambda| lambda.body.each_block(&mut |block| survey.block(block)));
    let usages = survey.usages;
    let (used, whole) = (
        spread(&usages, |usage| usage.opened || usage.whole),
        spread(&usages, |usage| usage.whole),
    );

    let mut changes = FxHashMap::default();
    let of_functions = parameters
        .functions
        .values()
        .flatten()
        .map(|param| (*param, false));
    for (param, is_local) in of_functions.chain(
        parameters
            .joins
            .values()
            .flatten()
            .map(|param| (*param, true)),
    ) {
        let change = match (usages.get(&param), param.ty.kind()) {
            (Some(usage), kind) if used.contains(&param) => match kind {
                TypeKind::Boxed(_) | TypeKind::Tagged(_)
                    if is_local && (!usage.given_boxes || !whole.contains(&param)) =>
                {
                    Change::Unwrap {
                        coercion: usage.coercion,
                    }
                }
                _ if usage.opened
                    && !whole.contains(&param)
                    && has_lazy_parts(&layouts, param.ty) =>
                {
                    Change::Split
                }
                _ => continue,
            },
            _ => Change::Drop,
        };
        changes.insert(param, change);
    }
    signatures::apply(program, &changes, &FxHashSet::default())
}

/// A product is in registers anyway, so the gain is that a lazy field may then be found strict.
fn has_lazy_parts(layouts: &Layouts, ty: Type) -> bool {
    let fields = layouts.fields(ty, 0);
    layouts.form(ty) == Some(Form::Product)
        && fields.len() <= MAX_FIELDS
        && fields.iter().any(|field| field.forced().is_some())
}

/// The variables with a property, and those that are passed to one.
fn spread(usages: &FxHashMap<Var, Usage>, property: impl Fn(&Usage) -> bool) -> FxHashSet<Var> {
    let mut pending: Vec<Var> = usages
        .iter()
        .filter(|(_, usage)| property(usage))
        .map(|(var, _)| *var)
        .collect();
    let mut found: FxHashSet<Var> = pending.iter().copied().collect();
    while let Some(var) = pending.pop() {
        pending.extend(
            usages
                .get(&var)
                .into_iter()
                .flat_map(|usage| &usage.sources)
                .filter(|source| found.insert(**source)),
        );
    }
    found
}

struct Survey<'a> {
    parameters: &'a Parameters,
    usages: FxHashMap<Var, Usage>,
    /// The variables made by a wrap, and whether it is a coercion.
    wrapped: FxHashMap<Var, bool>,
}

impl Survey<'_> {
    fn note<'a>(&mut self, atoms: impl IntoIterator<Item = &'a Atom>, note: impl Fn(&mut Usage)) {
        atoms
            .into_iter()
            .filter_map(|atom| atom.as_var())
            .for_each(|var| note(self.usages.entry(var).or_default()));
    }

    fn pass(&mut self, args: &[Atom], params: &[Var]) {
        for (arg, param) in args
            .iter()
            .zip(params)
            .filter_map(|(arg, param)| Some((arg.as_var()?, param)))
        {
            let (usage, wrapped) = (
                self.usages.entry(*param).or_default(),
                self.wrapped.get(&arg),
            );
            usage.sources.push(arg);
            usage.given_boxes |= wrapped.is_none() && arg != *param;
            usage.coercion |= wrapped == Some(&true);
            self.usages.entry(arg).or_default();
        }
    }

    fn block(&mut self, block: &Block) {
        for (var, op) in block.statements.iter().flat_map(Statement::bindings) {
            match op {
                Op::Call(Callee::Global(callee), _, args) => {
                    let params = &self.parameters.functions[callee];
                    self.pass(args, params);
                    // A function's parameter keeps its box, however little it is used.
                    let boxes = args.iter().filter(|arg| {
                        matches!(arg.ty().kind(), TypeKind::Boxed(_) | TypeKind::Tagged(_))
                    });
                    self.note(
                        boxes.filter(|arg| arg.as_var().is_none_or(|var| !params.contains(&var))),
                        |usage| usage.whole = true,
                    );
                }
                Op::Prim(Prim::Unwrap { coercion }, args) => self.note(args, |usage| {
                    usage.opened = true;
                    usage.coercion |= coercion;
                }),
                _ => self.note(op.atoms(), |usage| usage.whole = true),
            }
            if let Op::Prim(Prim::Wrap { coercion }, _) = op {
                self.wrapped.insert(*var, *coercion);
            }
        }
        match &block.end {
            End::Jump(label, args) => self.pass(args, &self.parameters.joins[label]),
            End::Case(case) => self.note([&case.scrutinee], |usage| usage.opened = true),
            end => self.note(end.atoms(), |usage| usage.whole = true),
        }
    }
}
