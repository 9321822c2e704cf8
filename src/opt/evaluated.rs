//! Finds the parameters and fields that are only ever given evaluated values, and takes away their `Lazy`.
//!
//! A cheap thunk over evaluated values counts as evaluated, so the counter in `from n = n :: from (n + 1)` is found
//! although `from` never forces it. The analysis assumes the best, and then follows each doubt to where it leads.

use super::Context;
use super::cheap::{is_light, survey};
use super::signatures::{self, Change, FieldId, Parameters, field_id};
use crate::ir::layout::{Form, Layouts};
use crate::ir::*;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Var(Var),
    Field(FieldId),
    /// Whatever may be a thunk.
    Unknown,
}

pub fn run(program: &mut Program, _: &Context) -> bool {
    let (layouts, parameters) = (Layouts::new(&program.datas), Parameters::of(program));
    let mut graph = Graph {
        parameters: &parameters,
        flows: FxHashMap::default(),
        forced: ScopedMap::default(),
    };
    program
        .lambdas()
        .for_each(|lambda| graph.block(&lambda.body));

    let params = parameters
        .functions
        .values()
        .chain(parameters.joins.values())
        .flatten()
        .map(|param| (Node::Var(*param), param.ty));
    let fields =
        (0..).zip(&program.datas).flat_map(|(id, data)| {
            (0..)
                .zip(&data.constructors)
                .flat_map(move |(constructor, found)| {
                    found.fields.iter().enumerate().map(move |(index, ty)| {
                        (Node::Field((DataId(id), constructor, index)), *ty)
                    })
                })
        });
    let lazy = params
        .chain(fields)
        .filter_map(|(node, ty)| Some((node, ty.forced()?)));
    let settled = settled_layouts(program, &layouts);
    let is_settled = |node: &Node| matches!(node, Node::Field((id, ..)) if settled.contains(id));
    let (light, heavy): (Vec<_>, Vec<_>) =
        lazy.partition(|(node, ty)| is_light(&layouts, *ty) && !is_settled(node));
    let mut doubted: FxHashSet<Node> = heavy
        .into_iter()
        .map(|(node, _)| node)
        .chain([Node::Unknown])
        .collect();
    let mut pending: Vec<Node> = doubted.iter().copied().collect();
    while let Some(node) = pending.pop() {
        pending.extend(
            graph
                .flows
                .remove(&node)
                .into_iter()
                .flatten()
                .filter(|next| doubted.insert(*next)),
        );
    }

    let (mut changes, mut strict) = (FxHashMap::default(), FxHashSet::default());
    for (node, _) in light
        .into_iter()
        .filter(|(node, _)| !doubted.contains(node))
    {
        match node {
            Node::Var(param) => _ = changes.insert(param, Change::Force),
            Node::Field(field) => _ = strict.insert(field),
            Node::Unknown => {}
        }
    }
    signatures::apply(program, &changes, &strict)
}

/// The flat data types that some function has been compiled for. A strict field would change their layout.
fn settled_layouts(program: &Program, layouts: &Layouts) -> FxHashSet<DataId> {
    let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
    for lambda in program.lambdas() {
        lambda.body.each_op(&mut |_, op| {
            if let Op::Call(Callee::Global(callee), types, _) = op {
                let given = program.functions[callee]
                    .lambda
                    .type_params
                    .iter()
                    .zip(types);
                pending.extend(
                    given
                        .filter(|(var, _)| var.kind != Kind::Open)
                        .map(|(_, ty)| *ty),
                );
            }
        });
    }
    while let Some(ty) = pending.pop() {
        if layouts.form(ty) == Some(Form::Product) && seen.insert(ty) {
            pending.extend(layouts.fields(ty, 0));
        }
    }
    seen.into_iter()
        .filter_map(|ty| Some(field_id(ty, 0, 0)?.0))
        .collect()
}

struct Graph<'a> {
    parameters: &'a Parameters,
    /// If the key may be a thunk, so may the values.
    flows: FxHashMap<Node, Vec<Node>>,
    forced: ScopedMap<Atom, ()>,
}

impl Graph<'_> {
    fn edge(&mut self, from: Node, to: Node) {
        self.flows.entry(from).or_default().push(to);
    }

    fn flow(&mut self, from: Atom, to: Node) {
        if from.ty().forced().is_some() && self.forced.get(&from).is_none() {
            self.edge(from.as_var().map_or(Node::Unknown, Node::Var), to);
        }
    }

    fn doubt(&mut self, var: Var) {
        if var.ty.forced().is_some() {
            self.edge(Node::Unknown, Node::Var(var));
        }
    }

    fn pass(&mut self, args: &[Atom], params: &[Var]) {
        args.iter()
            .zip(params)
            .for_each(|(arg, param)| self.flow(*arg, Node::Var(*param)));
    }

    fn block(&mut self, block: &Block) {
        let mark = self.forced.mark();
        for statement in &block.statements {
            for (var, op) in statement.bindings() {
                self.op(*var, op);
                if matches!(statement, Statement::Rec(_)) {
                    self.doubt(*var);
                }
            }
        }
        match &block.end {
            End::Jump(label, args) => self.pass(args, &self.parameters.joins[label]),
            End::Case(case) => {
                for (key, (index, var)) in case
                    .arms
                    .iter()
                    .flat_map(|arm| arm.fields.iter().enumerate().map(|field| (arm.key, field)))
                {
                    self.edge(
                        field_id(case.scrutinee.ty(), key as u32, index)
                            .map_or(Node::Unknown, Node::Field),
                        Node::Var(*var),
                    );
                }
            }
            _ => {}
        }
        block
            .end
            .blocks()
            .into_iter()
            .for_each(|inner| self.block(inner));
        self.forced.restore(mark);
    }

    fn op(&mut self, var: Var, op: &Op) {
        op.block().into_iter().for_each(|body| self.block(body));
        match op {
            Op::Prim(Prim::Ready, _) => return,
            Op::Delay(body) => {
                if let Some(found) = survey(body).filter(|found| !found.may_fail) {
                    return found
                        .forced
                        .iter()
                        .chain(&found.passed_on)
                        .for_each(|lazy| self.flow(*lazy, Node::Var(var)));
                }
            }
            Op::Force(lazy) => self.forced.insert(*lazy, ()),
            Op::Lambda(lambda) => lambda.params.iter().for_each(|param| self.doubt(*param)),
            Op::Call(Callee::Global(callee), _, args) => {
                self.pass(args, &self.parameters.functions[callee])
            }
            Op::Construct(constructor, args) => {
                for (index, arg) in args.iter().enumerate() {
                    field_id(var.ty, *constructor, index)
                        .into_iter()
                        .for_each(|field| self.flow(*arg, Node::Field(field)));
                }
            }
            _ => {}
        }
        self.doubt(var);
    }
}
