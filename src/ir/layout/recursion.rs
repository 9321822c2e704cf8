//! What recursion does to layouts: data declarations in, and for each of them out whether it is
//! recursive, and whether it is *transparent*.
//!
//! ```text
//! data Rose = Rose(List<Rose>)            transparent: a list is a pointer, whatever is in it
//! data Fix<f: * -> *> = In(f<Fix<f>>)     transparent: it is laid out as f<()>
//! data Loop = Loop((Int, Loop))           not: its field would have no finite layout
//! ```
//!
//! A recursive type is normally an object. A transparent one has one constructor of one strict
//! field, and is that field, so building and matching it cost nothing.
//!
//! # Why `Fix<f>` may be laid out as `f<()>`
//!
//! If the layout of `f<x>` does not depend on `x`, any argument gives the right answer. If it does,
//! every value of `Fix<f>` holds another, evaluated. So there is no such value, and any layout will
//! do. That holds only where the type recurs at its own parameters.

use crate::ir::{Data, DataId, Type, TypeKind, field_types, types_of};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

/// For each data type, whether its declaration leads back to it.
pub fn find_recursive(datas: &[Data]) -> Vec<bool> {
    let mut mentions = Vec::new();
    for data in datas {
        let mut mentioned = Vec::new();
        data.each_part(&mut |ty| {
            if let TypeKind::Data(id, _) = ty.kind() {
                mentioned.push(*id);
            }
        });
        mentions.push(mentioned);
    }
    on_cycles(&mentions)
}

/// For each transparent type, a type over its parameters that has its layout and does not lead back
/// to it.
pub fn find_transparent(datas: &[Data], recursive: &[bool]) -> Vec<Option<Type>> {
    let mut candidates = Vec::new();
    for (index, data) in datas.iter().enumerate() {
        let field = only_strict_field(data).filter(|_| recursive[index]);
        candidates.push(field.map(|field| {
            let own = Type::data(DataId(index as u32), types_of(&data.params));
            cut_recursion(field, own, false, &mut FxHashMap::default())
        }));
    }
    let mut contents = Vec::new();
    for candidate in &candidates {
        contents.push(match candidate {
            Some(field) => candidates_inside(*field, datas, recursive, &candidates),
            None => Vec::new(),
        });
    }
    for (candidate, is_endless) in candidates.iter_mut().zip(on_cycles(&contents)) {
        if is_endless {
            *candidate = None;
        }
    }
    candidates
}

fn only_strict_field(data: &Data) -> Option<Type> {
    let [constructor] = &data.constructors[..] else {
        return None;
    };
    let [field] = constructor.fields[..] else {
        return None;
    };
    (!data.mutable && field.forced().is_none()).then_some(field)
}

/// The type with the unit in place of `own`, wherever that is inside an argument of a variable.
fn cut_recursion(
    ty: Type,
    own: Type,
    is_argument: bool,
    known: &mut FxHashMap<(Type, bool), Type>,
) -> Type {
    if is_argument && ty == own {
        return Type::unit();
    }
    if let Some(done) = known.get(&(ty, is_argument)) {
        return *done;
    }
    let inside = is_argument || matches!(ty.kind(), TypeKind::Apply(..));
    let cut = ty.map(|child| cut_recursion(child, own, inside, known));
    known.insert((ty, is_argument), cut);
    cut
}

/// The candidates on whose layout that of the type may depend, at some instantiation.
fn candidates_inside(
    ty: Type,
    datas: &[Data],
    recursive: &[bool],
    candidates: &[Option<Type>],
) -> Vec<DataId> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![ty];
    while let Some(ty) = pending.pop() {
        if !seen.insert(ty) {
            continue;
        }
        match ty.kind() {
            TypeKind::Data(id, args) => {
                let index = id.0 as usize;
                let data = &datas[index];
                if candidates[index].is_some() {
                    found.push(*id);
                    pending.extend(args);
                } else if !recursive[index] && !data.mutable && data.constructors.len() == 1 {
                    pending.extend(field_types(datas, ty, 0));
                }
            }
            // A box is looked into, so that a strategy which adds boxes finds the same types to be
            // transparent afterwards as it did before.
            TypeKind::Tuple(_)
            | TypeKind::Boxed(_)
            | TypeKind::Apply(..)
            | TypeKind::Operator(..) => pending.extend(ty.kind().children()),
            _ => {}
        }
    }
    found
}

/// For each data type, whether following `successors` leads back to it.
fn on_cycles(successors: &[Vec<DataId>]) -> Vec<bool> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = successors.iter().map(|_| graph.add_node(())).collect();
    for (node, targets) in nodes.iter().zip(successors) {
        for target in targets {
            graph.add_edge(*node, nodes[target.0 as usize], ());
        }
    }
    let mut is_on_cycle = vec![false; successors.len()];
    for group in petgraph::algo::tarjan_scc(&graph) {
        for node in &group {
            is_on_cycle[node.index()] = group.len() > 1 || graph.contains_edge(*node, *node);
        }
    }
    is_on_cycle
}
