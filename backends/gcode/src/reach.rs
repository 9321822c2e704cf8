//! Finds which top-level constants each piece of a program can still lead to, so that the collector
//! can free the value of one that nothing leads to any more.
//!
//! ```text
//! main:   PushGlobal evens; Call sum      while `sum` runs, the frame needs {odds}
//!         PushGlobal odds;  Call sum      and now {}
//! ```
//!
//! The program is made a graph. Its vertices are the static objects, the entries of the code table,
//! and the *points* of each function at which it mentions one of those or calls a function. A point
//! leads to what it mentions and to the points that may follow it. A path stops at a constant,
//! because only the collector knows whether that constant's code has run yet.
//!
//! The constants beyond a vertex are not listed, which would take quadratic space. Its set is named
//! as the union of its successors' sets, and most vertices share the set of a successor.
//!
//! A constant whose value is a scalar holds no memory worth freeing. It is in no set, unless its
//! code leads to one that is. Code that leads to no other constants has the empty set, and pays
//! nothing.

use crate::ssa::{Body, Step, Value};
use crate::{
    Callee, Exit, FunctionId, Instruction, Kind, Label, Operator, Program, Static, StaticId,
    StaticWord,
};
use lazyc_runtime::layout::{Header, ObjectKind};
use lazyc_runtime::{ConstantSet, ConstantSets};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

pub struct Reach {
    pub sets: ConstantSets,
    /// The objects that [`ConstantSets::of_statics`] describes.
    pub statics: Vec<StaticId>,
    /// For each function, its points in order, each with its set. Every exit is a point.
    points: Vec<Vec<(Point, ConstantSet)>>,
}

/// A block, and the position of an instruction in it. The exit comes after the last instruction.
type Point = (Label, usize);

impl Reach {
    /// Fails if a function misuses its stack.
    pub fn of(program: &Program) -> Result<Self, String> {
        let graph = Graph::of(program)?;
        let constants = graph.constants_worth_tracking();
        let (set_of, mut sets) = graph.name_sets(&constants);

        let mut statics = constants;
        for (id, object) in (0..).map(StaticId).zip(&program.statics) {
            if !is_constant(object) && set_of[graph.object(id).index()] != ConstantSet::EMPTY {
                statics.push(id);
            }
        }
        let set_at = |vertex: NodeIndex| set_of[vertex.index()];
        sets.of_statics = statics.iter().map(|&id| set_at(graph.object(id))).collect();
        let codes = 0..program.code_table.len();
        sets.of_code = codes.map(|code| set_at(graph.code(code))).collect();
        let mut points = Vec::new();
        for function in &graph.points {
            let with_set = |&(point, vertex): &(Point, NodeIndex)| (point, set_at(vertex));
            points.push(function.iter().map(with_set).collect());
        }
        Ok(Self {
            sets,
            statics,
            points,
        })
    }

    /// The constants that a call may need from this instruction on, its operands included.
    pub fn needed_from(&self, function: FunctionId, label: Label, position: usize) -> ConstantSet {
        let points = &self.points[function.index()];
        let next = points.partition_point(|&(point, _)| point < (label, position));
        points[next].1
    }
}

fn header_of(object: &Static) -> Option<Header> {
    match object.words.first() {
        Some(&StaticWord::Raw(bits)) => Some(Header(bits)),
        _ => None,
    }
}

fn is_constant(object: &Static) -> bool {
    header_of(object).is_some_and(|header| header.is(ObjectKind::Thunk))
}

/// The vertices are the static objects, then the entries of the code table, then the first point of
/// each block, and then the other points.
struct Graph<'a> {
    program: &'a Program,
    edges: DiGraph<(), ()>,
    /// For each function, the vertex of its first block.
    first_blocks: Vec<usize>,
    points: Vec<Vec<(Point, NodeIndex)>>,
    /// The codes that stand in some header.
    codes: BTreeSet<usize>,
    /// For each function, whether it updates its thunk only with scalars.
    gives_scalar: Vec<bool>,
}

impl<'a> Graph<'a> {
    fn of(program: &'a Program) -> Result<Self, String> {
        let mut graph = Self {
            program,
            edges: DiGraph::new(),
            first_blocks: Vec::new(),
            points: Vec::new(),
            codes: BTreeSet::new(),
            gives_scalar: Vec::new(),
        };
        let mut vertices = program.statics.len() + program.code_table.len();
        for function in &program.functions {
            graph.first_blocks.push(vertices);
            vertices += function.blocks.len();
        }
        for _ in 0..vertices {
            graph.edges.add_node(());
        }
        for (id, function) in (0..).map(FunctionId).zip(&program.functions) {
            let body = Body::new(program, function)
                .map_err(|fault| format!("function {:?}: {fault}", function.name))?;
            graph.add_function(id, &body);
            graph.gives_scalar.push(updates_only_with_scalars(&body));
        }
        graph.add_statics();
        graph.add_code_table();
        Ok(graph)
    }

    fn object(&self, id: StaticId) -> NodeIndex {
        NodeIndex::new(id.index())
    }

    fn code(&self, code: usize) -> NodeIndex {
        NodeIndex::new(self.program.statics.len() + code)
    }

    fn block(&self, function: FunctionId, label: Label) -> NodeIndex {
        NodeIndex::new(self.first_blocks[function.index()] + label.index())
    }

    /// The vertex for the code of an object with this header, if it has code.
    fn mention_code(&mut self, header: Header) -> Option<NodeIndex> {
        let code = header.code() as usize;
        if !header.has_code() || code >= self.program.code_table.len() {
            return None;
        }
        self.codes.insert(code);
        Some(self.code(code))
    }

    fn add_statics(&mut self) {
        for (id, object) in (0..).map(StaticId).zip(&self.program.statics) {
            if let Some(code) = header_of(object).and_then(|header| self.mention_code(header)) {
                self.edges.add_edge(self.object(id), code, ());
            }
            for word in &object.words {
                if let StaticWord::Address(field, _) = *word {
                    self.edges.add_edge(self.object(id), self.object(field), ());
                }
            }
        }
    }

    /// A closure may have several entries. Its own are those before the next that a header names.
    fn add_code_table(&mut self) {
        for (index, entry) in self.program.code_table.iter().enumerate() {
            let owner = self.codes.range(..=index).next_back();
            if let (Some(&owner), Some(function)) = (owner, *entry) {
                let start = self.block(function, Label(0));
                self.edges.add_edge(self.code(owner), start, ());
            }
        }
    }

    fn add_function(&mut self, id: FunctionId, body: &Body) {
        let headers = partial_headers(body);
        let mut points: Vec<(Point, NodeIndex)> = Vec::new();
        for (label, block) in (0..).map(Label).zip(&body.blocks) {
            let source = &body.function.blocks[label.index()];
            let mut previous = None;
            for (position, step) in block.steps.iter().chain([&block.exit]).enumerate() {
                let mut mentioned = self.static_operands(body, step);
                match source.code.get(position) {
                    Some(instruction) => {
                        mentioned.extend(self.code_of(instruction, step, &headers))
                    }
                    None => mentioned.extend(self.successors(id, &source.exit)),
                }
                if mentioned.is_empty() && position < source.code.len() {
                    continue;
                }
                let mut vertex = self.block(id, label);
                if let Some(previous) = previous {
                    vertex = self.edges.add_node(());
                    self.edges.add_edge(previous, vertex, ());
                }
                for target in mentioned {
                    self.edges.add_edge(vertex, target, ());
                }
                points.push(((label, position), vertex));
                previous = Some(vertex);
            }
        }
        self.points.push(points);
    }

    /// An address is no root while it sits in a slot, so it counts where it is used.
    fn static_operands(&self, body: &Body, step: &Step) -> Vec<NodeIndex> {
        let mut objects = Vec::new();
        for &operand in &step.operands {
            if let Some(&Instruction::PushGlobal(id, _)) = body.definition(operand) {
                objects.push(self.object(id));
            }
        }
        objects
    }

    /// The code that an instruction calls, or makes an object for. A call of a closure or thunk has
    /// none: that object stands for its code while it lives.
    fn code_of(
        &mut self,
        instruction: &Instruction,
        step: &Step,
        headers: &FxHashMap<Value, Header>,
    ) -> Option<NodeIndex> {
        match *instruction {
            Instruction::Call(Callee::Global(callee), _) => Some(self.block(callee, Label(0))),
            Instruction::Pack { header, .. } | Instruction::MkApp { header, .. } => {
                self.mention_code(header)
            }
            Instruction::Alloc { .. } => self.mention_code(*headers.get(&step.operands[0])?),
            _ => None,
        }
    }

    fn successors(&self, function: FunctionId, exit: &Exit) -> Vec<NodeIndex> {
        if let Exit::TailCall(Callee::Global(callee)) = *exit {
            return vec![self.block(callee, Label(0))];
        }
        let block = |label| self.block(function, label);
        exit.targets().map(block).collect()
    }

    /// The constants that may hold more than a scalar, and those whose code leads to one.
    fn constants_worth_tracking(&self) -> Vec<StaticId> {
        let mut constants = Vec::new();
        let backwards = Reversed(&self.edges);
        let mut search = Dfs::empty(backwards);
        for (id, object) in (0..).map(StaticId).zip(&self.program.statics) {
            if is_constant(object) {
                constants.push(id);
                if !self.is_scalar(object) {
                    // Running the search to its end marks all that leads here as discovered.
                    search.move_to(self.object(id));
                    while search.next(backwards).is_some() {}
                }
            }
        }
        constants.retain(|&id| search.discovered.contains(self.object(id).index()));
        constants
    }

    fn is_scalar(&self, constant: &Static) -> bool {
        let code = header_of(constant).map_or(0, |header| header.code() as usize);
        match self.program.code_table.get(code) {
            Some(Some(function)) => self.gives_scalar[function.index()],
            _ => false,
        }
    }

    /// The set of each vertex, and the parts of each set.
    fn name_sets(&self, constants: &[StaticId]) -> (Vec<ConstantSet>, ConstantSets) {
        let mut set_of = vec![ConstantSet::EMPTY; self.edges.node_count()];
        for (set, &id) in (1..).map(ConstantSet).zip(constants) {
            set_of[self.object(id).index()] = set;
        }
        let mut sets = ConstantSets {
            bounds: vec![0; constants.len() + 2],
            ..ConstantSets::default()
        };
        let mut unions = FxHashMap::default();
        let paths = self.without_edges_from_constants();
        // The vertices of a cycle lead to the same constants. Each group comes after its
        // successors.
        for group in kosaraju_scc(&paths) {
            let mut parts = Vec::new();
            for &vertex in &group {
                parts.extend(paths.neighbors(vertex).map(|next| set_of[next.index()]));
            }
            parts.retain(|&part| part != ConstantSet::EMPTY);
            parts.sort_unstable();
            parts.dedup();
            let set = match parts[..] {
                [] => continue,
                [only] => only,
                _ => *unions.entry(parts).or_insert_with_key(|parts: &Vec<_>| {
                    sets.parts.extend(parts);
                    sets.bounds.push(sets.parts.len() as u32);
                    ConstantSet(sets.bounds.len() as u32 - 2)
                }),
            };
            for vertex in group {
                set_of[vertex.index()] = set;
            }
        }
        (set_of, sets)
    }

    fn without_edges_from_constants(&self) -> DiGraph<(), ()> {
        let keep_edge = |edge, _: &()| {
            let (source, _) = self.edges.edge_endpoints(edge)?;
            let object = self.program.statics.get(source.index());
            (!object.is_some_and(is_constant)).then_some(())
        };
        self.edges.filter_map(|_, _| Some(()), keep_edge)
    }
}

/// The values that are the header of a thunk or closure, but for a shape that may be added to it.
fn partial_headers(body: &Body) -> FxHashMap<Value, Header> {
    let mut headers = FxHashMap::default();
    for (block, source) in body.blocks.iter().zip(&body.function.blocks) {
        for (step, instruction) in block.steps.iter().zip(&source.code) {
            let header = match *instruction {
                Instruction::PushConstant(Kind::Int, bits) => Some(Header(bits)),
                Instruction::Operate(Operator::Add | Operator::Or) => {
                    let mut terms = step.operands.iter();
                    terms.find_map(|term| headers.get(term).copied())
                }
                _ => None,
            };
            if let Some(header) = header.filter(|header| header.has_code() && header.code() != 0) {
                headers.insert(step.results[0], header);
            }
        }
    }
    headers
}

/// Whether the function is sure to update a thunk with nothing that leads into the heap. A wrong
/// "yes" would only keep a value alive.
fn updates_only_with_scalars(body: &Body) -> bool {
    let mut values = Vec::new();
    let mut arguments: FxHashMap<Value, Vec<Value>> = FxHashMap::default();
    for (block, source) in body.blocks.iter().zip(&body.function.blocks) {
        for (step, instruction) in block.steps.iter().zip(&source.code) {
            if *instruction == Instruction::Update {
                values.push(step.operands[1]);
            }
        }
        if let Exit::Goto(target) = source.exit {
            let params = &body.blocks[target.index()].params;
            for (&param, &argument) in params.iter().zip(&block.exit.operands) {
                arguments.entry(param).or_default().push(argument);
            }
        }
    }
    let mut seen = FxHashSet::default();
    while let Some(value) = values.pop() {
        match body.definition(value) {
            Some(Instruction::Tag(_) | Instruction::PushConstant(..)) => {}
            Some(Instruction::Pack { header, .. })
                if header.shape().pointers == 0 && !header.has_code() => {}
            None if arguments.contains_key(&value) => {
                if seen.insert(value) {
                    values.extend(&arguments[&value]);
                }
            }
            _ => return false,
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::Reach;
    use crate::Instruction::{Call, Eval, PushGlobal};
    use crate::{
        Block, Callee, Exit, Function, FunctionId, Instruction, Label, Program, Static, StaticId,
        StaticWord,
    };
    use lazyc_runtime::ConstantSet;
    use lazyc_runtime::layout::{Header, ObjectKind, Shape};
    use std::collections::BTreeSet;

    /// Function `i` evaluates constant `i`, and then calls function `i + 1` if there is one.
    fn chain(length: u32) -> Program {
        let thunk = Header::new(ObjectKind::Thunk, Shape::new(0, 1), 1);
        let constant = Static {
            words: vec![StaticWord::Raw(thunk.0), StaticWord::Raw(0)],
            writable: true,
        };
        let function = |index: u32| {
            let mut code: Vec<Instruction> = vec![PushGlobal(StaticId(index), 0), Eval];
            if index + 1 < length {
                code.push(Call(Callee::Global(FunctionId(index + 1)), Vec::new()));
            }
            Function {
                name: index.to_string(),
                definition: String::new(),
                place: None,
                results: Some(0),
                scratch: 0,
                blocks: vec![Block {
                    base: 0,
                    params: Vec::new(),
                    code,
                    exit: Exit::Return,
                }],
            }
        };
        Program {
            functions: (0..length).map(function).collect(),
            statics: vec![constant; length as usize],
            code_table: vec![None, None],
            main: FunctionId(0),
            catches: false,
            counting: false,
            sites: Vec::new(),
            lines: None,
        }
    }

    fn members(reach: &Reach, ConstantSet(set): ConstantSet) -> BTreeSet<u32> {
        let bounds = &reach.sets.bounds[set as usize..];
        match &reach.sets.parts[bounds[0] as usize..bounds[1] as usize] {
            [] if set == 0 => BTreeSet::new(),
            [] => BTreeSet::from([reach.statics[set as usize - 1].0]),
            parts => parts
                .iter()
                .flat_map(|&part| members(reach, part))
                .collect(),
        }
    }

    #[test]
    fn a_call_needs_only_the_constants_that_lie_ahead() {
        let mut program = chain(3);
        let needed = |program: &Program, position| {
            let reach = Reach::of(program).unwrap();
            Vec::from_iter(members(
                &reach,
                reach.needed_from(FunctionId(1), Label(0), position),
            ))
        };
        assert_eq!(needed(&program, 1), [1, 2]);
        assert_eq!(needed(&program, 2), [2]);
        assert_eq!(needed(&program, 3), []);

        program.functions[1].blocks[0].exit = Exit::Goto(Label(0));
        assert_eq!(needed(&program, 3), [1, 2]);
    }

    #[test]
    fn the_tables_grow_in_proportion_to_the_program() {
        let reach = Reach::of(&chain(20_000)).unwrap();
        assert_eq!(reach.statics.len(), 20_000);
        assert!(reach.sets.parts.len() <= 2 * 20_000);
    }
}
