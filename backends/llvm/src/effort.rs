//! Chooses the functions that LLVM optimises. In a program of ordinary size that is all of them.
//!
//! Optimising costs about ten times as much as compiling quickly, so a huge program gets a fixed budget. It goes first
//! to the code that is likeliest to run many times, and there to the smallest functions.

use crate::convention::callees;
use lazyc_gcode::{Callee, Function, Instruction, Program, StaticWord};
use lazyc_runtime::layout::Header;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// Some of LLVM's passes take quadratic time, so a function above this [`size`] is never optimised.
const HUGE_FUNCTION: usize = 10_000;
/// What LLVM spends on any function, however small.
const OVERHEAD: usize = 20;

/// How likely a function is to run many times, likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Heat {
    /// It has a loop, or is recursive.
    Repeats,
    /// It is a closure, or a closure or a function that repeats may call or suspend it.
    Reached,
    Cold,
}

impl Heat {
    /// The total size up to which such functions are optimised.
    const fn budget(self) -> usize {
        match self {
            Self::Repeats => 80_000,
            Self::Reached => 60_000,
            Self::Cold => 20_000,
        }
    }
}

/// The work that a function is for LLVM: roughly, the machine instructions on its usual paths.
pub fn size(function: &Function) -> usize {
    let cost = |instruction: &Instruction| match instruction {
        Instruction::Push(_) | Instruction::Slide { .. } | Instruction::Cast(_) => 0,
        Instruction::PushConstant(..) | Instruction::PushGlobal(..) => 0,
        Instruction::Pack { fields, .. } | Instruction::MkApp { fields, .. } => {
            2 + *fields as usize
        }
        Instruction::Eval | Instruction::Call(..) | Instruction::Tag(_) | Instruction::Update => 4,
        _ => 1,
    };
    OVERHEAD
        + function
            .blocks
            .iter()
            .map(|block| 1 + block.code.iter().map(cost).sum::<usize>())
            .sum::<usize>()
}

/// For each function, whether to optimise it.
pub fn worth_optimising(program: &Program, level: u8) -> Vec<bool> {
    let (sizes, heats): (Vec<_>, _) =
        (program.functions.iter().map(size).collect(), heats(program));
    let mut candidates: Vec<usize> = (0..sizes.len())
        .filter(|&index| level > 0 && sizes[index] <= HUGE_FUNCTION)
        .collect();
    candidates.sort_by_key(|&index| (heats[index], sizes[index]));
    let (mut chosen, mut spent) = (vec![false; sizes.len()], 0);
    for index in candidates {
        spent += sizes[index];
        chosen[index] = spent <= heats[index].budget();
    }
    chosen
}

fn heats(program: &Program) -> Vec<Heat> {
    let count = program.functions.len();
    let code_of = |header: Header| {
        program
            .code_table
            .get(header.code() as usize)
            .copied()
            .flatten()
    };
    let mut graph = DiGraph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    let mut is_closure = vec![false; count];
    program
        .code_table
        .iter()
        .flatten()
        .for_each(|id| is_closure[id.index()] = true);
    for object in program.statics.iter().filter(|object| object.writable) {
        if let Some(&StaticWord::Raw(header)) = object.words.first() {
            code_of(Header(header))
                .into_iter()
                .for_each(|id| is_closure[id.index()] = false);
        }
    }
    let mut work = Vec::new();
    for (index, function) in program.functions.iter().enumerate() {
        let mut started: Vec<_> = callees(function)
            .filter_map(|to| {
                if let Callee::Global(id) = to {
                    Some(id)
                } else {
                    None
                }
            })
            .collect();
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
    work.extend(
        kosaraju_scc(&graph)
            .into_iter()
            .filter(|group| group.len() > 1)
            .flatten(),
    );
    let mut heats = vec![Heat::Cold; count];
    work.iter()
        .for_each(|node| heats[node.index()] = Heat::Repeats);
    work = work
        .into_iter()
        .flat_map(|node| graph.neighbors(node))
        .collect();
    work.extend(graph.node_indices().filter(|node| is_closure[node.index()]));
    while let Some(node) = work.pop() {
        if heats[node.index()] == Heat::Cold {
            heats[node.index()] = Heat::Reached;
            work.extend(graph.neighbors(node));
        }
    }
    heats
}

fn has_loop(function: &Function) -> bool {
    let mut seen = vec![false; function.blocks.len()];
    function.reverse_postorder().into_iter().any(|label| {
        seen[label.index()] = true;
        function.blocks[label.index()]
            .exit
            .targets()
            .any(|target| seen[target.index()])
    })
}
