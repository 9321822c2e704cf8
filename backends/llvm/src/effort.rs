//! Chooses the functions that LLVM optimises. In a program of ordinary size that is all of them.
//!
//! Optimising costs about ten times as much as compiling quickly, so a huge program gets a fixed budget. It goes first
//! to the code that may run many times, and there to the smallest functions.

use crate::convention::callees;
use lazyc_gcode::{Callee, Function, Instruction, Program, StaticWord};
use lazyc_runtime::layout::Header;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// Some of LLVM's passes take quadratic time, so a function above this [`size`] is never optimised.
const HUGE_FUNCTION: usize = 10_000;
/// The total size up to which functions that may run many times are optimised.
const BUDGET: usize = 80_000;
/// The total size up to which the others are.
const SPARE_BUDGET: usize = 15_000;

/// Roughly the number of machine instructions on a function's usual paths.
pub fn size(function: &Function) -> usize {
    let cost = |instruction: &Instruction| match instruction {
        Instruction::Push(_) | Instruction::Slide { .. } | Instruction::Cast(_) => 0,
        Instruction::PushConstant(..) | Instruction::PushGlobal(..) => 0,
        Instruction::Pack { fields, .. } | Instruction::MkApp { fields, .. } => 2 + *fields as usize,
        Instruction::Eval | Instruction::Call(..) | Instruction::Tag(_) | Instruction::Update => 4,
        _ => 1,
    };
    function.blocks.iter().map(|block| 1 + block.code.iter().map(cost).sum::<usize>()).sum()
}

/// For each function, whether to optimise it.
pub fn worth_optimising(program: &Program, level: u8) -> Vec<bool> {
    let (sizes, repeats): (Vec<_>, _) = (program.functions.iter().map(size).collect(), may_repeat(program));
    let mut candidates: Vec<usize> =
        (0..sizes.len()).filter(|&index| level > 0 && sizes[index] <= HUGE_FUNCTION).collect();
    candidates.sort_by_key(|&index| (!repeats[index], sizes[index]));
    let (mut chosen, mut spent) = (vec![false; sizes.len()], 0);
    for index in candidates {
        spent += sizes[index];
        chosen[index] = spent <= if repeats[index] { BUDGET } else { SPARE_BUDGET };
    }
    chosen
}

/// Loops, recursive functions and closures may run many times, and so may whatever they call or suspend.
fn may_repeat(program: &Program) -> Vec<bool> {
    let count = program.functions.len();
    let code_of = |header: Header| program.code_table.get(header.code() as usize).copied().flatten();
    let mut graph = DiGraph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    let mut is_closure = vec![false; count];
    program.code_table.iter().flatten().for_each(|id| is_closure[id.index()] = true);
    for object in program.statics.iter().filter(|object| object.writable) {
        if let Some(&StaticWord::Raw(header)) = object.words.first() {
            code_of(Header(header)).into_iter().for_each(|id| is_closure[id.index()] = false);
        }
    }
    let mut work = Vec::new();
    for (index, function) in program.functions.iter().enumerate() {
        let mut started: Vec<_> =
            callees(function).filter_map(|to| if let Callee::Global(id) = to { Some(id) } else { None }).collect();
        for instruction in function.blocks.iter().flat_map(|block| &block.code) {
            if let Instruction::MkApp { header, .. } = *instruction {
                started.extend(code_of(header).inspect(|id| is_closure[id.index()] = false));
            }
        }
        graph.extend_with_edges(started.iter().map(|id| (index as u32, id.0)));
        if has_loop(function) || started.iter().any(|id| id.index() == index) {
            work.push(NodeIndex::new(index));
        }
    }
    work.extend(graph.node_indices().filter(|node| is_closure[node.index()]));
    work.extend(kosaraju_scc(&graph).into_iter().filter(|group| group.len() > 1).flatten());
    let mut repeats = vec![false; count];
    while let Some(node) = work.pop() {
        if !std::mem::replace(&mut repeats[node.index()], true) {
            work.extend(graph.neighbors(node));
        }
    }
    repeats
}

fn has_loop(function: &Function) -> bool {
    let mut seen = vec![false; function.blocks.len()];
    function.reverse_postorder().into_iter().any(|label| {
        seen[label.index()] = true;
        function.blocks[label.index()].exit.targets().any(|target| seen[target.index()])
    })
}
