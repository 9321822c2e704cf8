//! Chooses the functions that LLVM optimises, which costs about ten times as much as compiling
//! them quickly. In a program of ordinary size that is all of them.
//!
//! No budget is shared, so no function loses by what else the program holds, and build time grows
//! in step with the program. A function is left out only if it is huge. One that runs just a few
//! times has little to gain, so it counts as one piece with all such code that it calls. That
//! leaves out long stretches of straight-line code, such as generated tables and chains of
//! definitions.

use crate::convention::callees;
use lazyc_gcode::{Callee, Function, FunctionId, Instruction, Program, StaticWord};
use lazyc_runtime::layout::Header;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// Some of LLVM's passes take quadratic time. Up to this [`size`] that does not show.
const HUGE: usize = 10_000;
/// What LLVM spends on any function, however small.
const OVERHEAD: usize = 20;
/// Stands for any number of runs from this on. Code that runs fewer times takes less time in all
/// than LLVM would need to improve it.
const OFTEN: usize = 100;

/// The work that a function is for LLVM: roughly, the machine instructions on its usual paths.
pub fn size(function: &Function) -> usize {
    let cost = |instruction: &Instruction| match instruction {
        Instruction::Push(_) | Instruction::Slide { .. } | Instruction::Cast(_) => 0,
        Instruction::PushConstant(..) | Instruction::PushGlobal(..) => 0,
        Instruction::Pack { fields, .. } | Instruction::MkApp { fields, .. } => {
            2 + *fields as usize
        }
        Instruction::Eval
        | Instruction::Call(..)
        | Instruction::Tag(_)
        | Instruction::Calculate(_)
        | Instruction::Update => 4,
        _ => 1,
    };
    let mut size = OVERHEAD;
    for block in &function.blocks {
        size += 1 + block.code.iter().map(cost).sum::<usize>();
    }
    size
}

/// For each function, whether to optimise it.
pub fn worth_optimising(program: &Program, level: u8) -> Vec<bool> {
    if level == 0 {
        return vec![false; program.functions.len()];
    }
    let graph = start_graph(program);
    let callees_first = kosaraju_scc(&graph);
    let runs = runs(program, &graph, &callees_first);
    let is_seldom_run = |node: NodeIndex| runs[node.index()] < OFTEN;

    let mut weights: Vec<usize> = program.functions.iter().map(size).collect();
    for &node in callees_first.iter().flatten() {
        // If a callee runs seldom then so does its caller, so the others keep their own size.
        for callee in graph.neighbors(node) {
            if is_seldom_run(callee) {
                weights[node.index()] += weights[callee.index()];
            }
        }
    }
    weights.into_iter().map(|weight| weight <= HUGE).collect()
}

/// An edge for each place where one function calls another, or makes a thunk of it.
type StartGraph = DiGraph<(), ()>;

fn start_graph(program: &Program) -> StartGraph {
    let mut graph = StartGraph::new();
    let nodes: Vec<NodeIndex> = program
        .functions
        .iter()
        .map(|_| graph.add_node(()))
        .collect();
    for (function, node) in program.functions.iter().zip(&nodes) {
        let mut started = thunks_made_by(program, function);
        for callee in callees(function) {
            if let Callee::Global(id) = callee {
                started.push(id);
            }
        }
        for id in started {
            graph.add_edge(*node, nodes[id.index()], ());
        }
    }
    graph
}

/// The most times that each function can run, up to [`OFTEN`].
fn runs(program: &Program, graph: &StartGraph, callees_first: &[Vec<NodeIndex>]) -> Vec<usize> {
    let mut runs = runs_from_outside(program);
    for group in callees_first.iter().rev() {
        for &node in group {
            let is_recursive = group.len() > 1 || graph.contains_edge(node, node);
            if is_recursive || has_loop(&program.functions[node.index()]) {
                runs[node.index()] = OFTEN;
            }
            for callee in graph.neighbors(node) {
                runs[callee.index()] = OFTEN.min(runs[callee.index()] + runs[node.index()]);
            }
        }
    }
    runs
}

/// The runs that no edge accounts for. `main` and each top-level constant have one, and a closure
/// may have any number.
fn runs_from_outside(program: &Program) -> Vec<usize> {
    let mut runs = vec![0; program.functions.len()];
    runs[program.main.index()] = 1;
    // Whatever is in the code table is a closure, unless it turns out to be a thunk.
    for id in program.code_table.iter().flatten() {
        runs[id.index()] = OFTEN;
    }
    for function in &program.functions {
        for id in thunks_made_by(program, function) {
            runs[id.index()] = 0;
        }
    }
    for object in program.statics.iter().filter(|object| object.writable) {
        if let Some(&StaticWord::Raw(header)) = object.words.first()
            && let Some(id) = code_of(program, Header(header))
        {
            runs[id.index()] = 1;
        }
    }
    runs
}

fn thunks_made_by(program: &Program, function: &Function) -> Vec<FunctionId> {
    let mut thunks = Vec::new();
    for instruction in function.blocks.iter().flat_map(|block| &block.code) {
        if let Instruction::MkApp { header, .. } = *instruction {
            thunks.extend(code_of(program, header));
        }
    }
    thunks
}

fn code_of(program: &Program, header: Header) -> Option<FunctionId> {
    *program.code_table.get(header.code() as usize)?
}

/// In reverse postorder, only an edge that closes a loop leads to a block that has been seen.
fn has_loop(function: &Function) -> bool {
    let mut seen = vec![false; function.blocks.len()];
    for label in function.reverse_postorder() {
        seen[label.index()] = true;
        let mut targets = function.blocks[label.index()].exit.targets();
        if targets.any(|target| seen[target.index()]) {
            return true;
        }
    }
    false
}
