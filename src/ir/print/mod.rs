//! The IR as text, which the parser reads back. An ill-formed program can be printed too.
//!
//! Binders are numbered in order of appearance, so the text does not depend on ids. The largest
//! part of a `case` or `join` can follow it instead of standing inside it, so long chains of them
//! do not drift to the right.

pub(super) mod names;
mod types;

use super::typing::{GlobalTypes, global_types, implied_type};
use super::{
    Atom, Block, Callee, Case, Data, DataId, End, Global, Join, Label, Lambda, Op, Origin, Program,
    Role, Statement, Type, TypeKind, Var, role_of, role_of_case,
};
use names::{Initial, KEYWORDS, Names, prim_name};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use types::{TypePrinter, arrow};

/// From this depth on, the largest arm of every case goes below it.
const DEEP: usize = 6;
/// Lambdas and thunks that nest deeper than this are not indented further.
const DEEPEST: usize = 32;
/// A type in a message is cut to this many bytes.
const LONG_TYPE: usize = 300;

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::new(self);
        let mut parts = Vec::new();
        let preamble = printer.preamble();
        if !preamble.is_empty() {
            parts.push(preamble);
        }
        for global in self.functions.keys() {
            parts.push(printer.definition(*global));
        }
        f.write_str(&parts.join("\n"))
    }
}

/// Without its program, a data type is shown by number. [`show_type`] knows the names.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&show_type(&[], *self))
    }
}

/// A type for a message, cut short if it is long.
pub fn show_type(datas: &[Data], ty: Type) -> String {
    shorten(TypePrinter::new(datas).ty(ty))
}

fn shorten(text: String) -> String {
    if text.len() > LONG_TYPE {
        format!("{}...", &text[..LONG_TYPE])
    } else {
        text
    }
}

/// Prints the definitions of one program, one at a time.
pub struct Printer<'a> {
    program: &'a Program,
    global_types: GlobalTypes,
    types: TypePrinter<'a>,
    globals: Names<Global>,
    vars: Names<Var>,
    labels: Names<Label>,
    /// The variables of this definition that are mentioned. The others are printed as `_`.
    used: FxHashSet<Var>,
    sizes: FxHashMap<*const Block, usize>,
    depth: usize,
    out: String,
    /// The origin and the role of the line to be written next, and of each line so far.
    source: (Origin, Option<Role>),
    sources: Vec<(Origin, Option<Role>)>,
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut globals = Names::new(Initial::Small, &[]);
        for global in [&program.main].into_iter().chain(program.functions.keys()) {
            globals.of(*global, global.origin.name());
        }
        Self {
            program,
            global_types: global_types(program),
            types: TypePrinter::new(&program.datas),
            globals,
            vars: Names::new(Initial::Small, KEYWORDS),
            labels: Names::new(Initial::Small, KEYWORDS),
            used: FxHashSet::default(),
            sizes: FxHashMap::default(),
            depth: 0,
            out: String::new(),
            source: (program.main.origin, None),
            sources: Vec::new(),
        }
    }

    /// The text of one function or constant. Until the next call, its binders keep the names that
    /// they have in it.
    pub fn definition(&mut self, global: Global) -> String {
        let function = &self.program.functions[&global];
        let lambda = &function.lambda;
        self.source = (global.origin, None);
        self.sources.clear();
        self.types.start_definition();
        self.vars = Names::new(Initial::Small, KEYWORDS);
        self.labels = Names::new(Initial::Small, KEYWORDS);
        self.used = FxHashSet::default();
        self.sizes = FxHashMap::default();
        lambda
            .body
            .each_atom(&mut |atom| self.used.extend(atom.as_var()));
        let header = if function.is_constant {
            format!(
                "const {}: {}{}",
                self.global(global),
                self.types.ty(lambda.result),
                names::inlining_mark(lambda.inlining)
            )
        } else {
            let mark = if function.is_remembered {
                "remembered "
            } else {
                ""
            };
            format!(
                "{mark}fun {}{}",
                self.global(global),
                self.signature(lambda)
            )
        };
        self.braced(&header, &lambda.body);
        std::mem::take(&mut self.out)
    }

    /// The origin and the role of each line of the latest definition. As in lowering, a jump or a
    /// return has the origin of what leads to it.
    pub fn sources(&self) -> &[(Origin, Option<Role>)] {
        &self.sources
    }

    fn start_binding(&mut self, var: Var, op: &Op) {
        self.source = (var.origin, role_of(&self.program.datas, var, op));
    }

    pub fn global(&mut self, global: Global) -> String {
        format!("@{}", self.globals.of(global, global.origin.name()))
    }

    /// A type for a message, cut short if it is long.
    pub(super) fn ty(&mut self, ty: Type) -> String {
        shorten(self.types.ty(ty))
    }

    /// What stands above the definitions: the program's flags, its entry and its data types.
    fn preamble(&mut self) -> String {
        let mut text = String::new();
        if self.program.uniform {
            text += "uniform\n";
        }
        if self.program.keeps_dictionaries {
            text += "unspecialised\n";
        }
        if self.program.described {
            text += "described\n";
        }
        let entry = self.global(self.program.main);
        if entry != "@main" {
            text += &format!("entry {entry}\n");
        }
        // The first is `Bool`, which every program has.
        for id in 1..self.program.datas.len() {
            text += &self.types.declaration(DataId(id as u32));
            text.push('\n');
        }
        text
    }

    fn line(&mut self, text: &str) {
        for _ in 0..self.depth.min(DEEPEST) {
            self.out += "  ";
        }
        self.out += text;
        self.out.push('\n');
        self.sources.push(self.source);
        self.source.1 = None;
    }

    fn indented(&mut self, header: &str, contents: impl FnOnce(&mut Self)) {
        self.line(&format!("{header} {{"));
        let outer = self.source;
        self.depth += 1;
        contents(self);
        self.source = outer;
        self.depth -= 1;
        self.line("}");
    }

    fn braced(&mut self, header: &str, block: &Block) {
        self.indented(header, |printer| printer.block(block));
    }

    fn block(&mut self, mut block: &Block) {
        loop {
            for statement in self.before_exit(block) {
                self.statement(statement);
            }
            let below = match &block.end {
                End::Case(case) => self.case(case),
                End::Join(join) => Some(self.join(join)),
                _ => {
                    let exit = self.exit(block);
                    self.line(&exit);
                    None
                }
            };
            let Some(next) = below else { return };
            block = next;
        }
    }

    /// The last binding, if it can be written as `return op`.
    fn returned<'b>(&self, block: &'b Block) -> Option<(Var, &'b Op)> {
        let op = block.tail()?;
        let End::Return(Atom::Var(var)) = block.end else {
            return None;
        };
        if op.block().is_some() || self.needs_annotation(var, op) {
            return None;
        }
        Some((var, op))
    }

    /// The statements that have lines of their own.
    fn before_exit<'b>(&self, block: &'b Block) -> &'b [Statement] {
        match self.returned(block) {
            Some(_) => &block.statements[..block.statements.len() - 1],
            None => &block.statements,
        }
    }

    fn is_one_line(&self, block: &Block) -> bool {
        !matches!(block.end, End::Case(_) | End::Join(_)) && self.before_exit(block).is_empty()
    }

    fn needs_annotation(&self, var: Var, op: &Op) -> bool {
        !matches!(op, Op::Construct(..) | Op::Delay(_))
            && implied_type(op, &self.program.datas, &self.global_types) != Some(var.ty)
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(var, op) => {
                let header = format!("let {}", self.binding(*var, op));
                self.operation(&header, *var, op);
            }
            Statement::Rec(group) => self.indented("rec", |printer| {
                // Every member is named before any body mentions it.
                let headers: Vec<String> = group
                    .iter()
                    .map(|(var, op)| printer.binding(*var, op))
                    .collect();
                for (header, (var, op)) in headers.iter().zip(group) {
                    printer.operation(header, *var, op);
                }
            }),
        }
    }

    fn operation(&mut self, header: &str, var: Var, op: &Op) {
        self.start_binding(var, op);
        match op.block() {
            Some(body) if self.is_one_line(body) => {
                let exit = self.exit(body);
                self.line(&format!("{header} {{ {exit} }}"));
            }
            Some(body) => self.braced(header, body),
            None => self.line(header),
        }
    }

    /// `x = op`, up to the body of a lambda or thunk.
    pub(super) fn binding(&mut self, var: Var, op: &Op) -> String {
        let name = self.binder(var);
        let annotation = if self.needs_annotation(var, op) {
            format!(": {}", self.types.ty(var.ty))
        } else {
            "".into()
        };
        format!("{name}{annotation} = {}", self.op(var.ty, op))
    }

    fn op(&mut self, ty: Type, op: &Op) -> String {
        match op {
            Op::Prim(prim, args) => format!("#{}({})", prim_name(*prim), self.atoms(args)),
            Op::Construct(index, fields) => {
                let constructor = self.constructor(ty, *index);
                let fields = fields.iter().map(|atom| self.atom(*atom)).collect();
                applied(constructor, fields)
            }
            Op::Call(callee, types, args) => {
                let callee = match callee {
                    Callee::Global(global) => self.global(*global),
                    Callee::Closure(closure) => self.atom(*closure),
                };
                format!(
                    "{callee}{}({})",
                    self.types.arguments(types),
                    self.atoms(args)
                )
            }
            Op::Lambda(lambda) => format!("fun{}", self.signature(lambda)),
            Op::Delay(_) => format!("delay {}", self.types.ty(ty.forced().unwrap_or(ty))),
            Op::Force(lazy) => format!("force {}", self.atom(*lazy)),
        }
    }

    fn signature(&mut self, lambda: &Lambda) -> String {
        let types = self.types.parameters(&lambda.type_params);
        let params = self.parameters(&lambda.params);
        let result = self.types.ty(lambda.result);
        let mut text = format!("{types}({params}) {} {result}", arrow(lambda.effect));
        text += names::inlining_mark(lambda.inlining);
        if let Some((key, original)) = lambda.wraps {
            text += &format!(" wraps {key} {}", self.atom(original));
        }
        text
    }

    fn parameters(&mut self, params: &[Var]) -> String {
        let typed = params
            .iter()
            .map(|param| format!("{}: {}", self.var(*param), self.types.ty(param.ty)));
        typed.collect::<Vec<_>>().join(", ")
    }

    fn exit(&mut self, block: &Block) -> String {
        match self.returned(block) {
            Some((var, op)) => {
                self.start_binding(var, op);
                format!("return {}", self.op(var.ty, op))
            }
            None => self.end(&block.end),
        }
    }

    /// The end of a block, up to any blocks inside it.
    pub(super) fn end(&mut self, end: &End) -> String {
        match end {
            End::Return(value) => format!("return {}", self.atom(*value)),
            End::Jump(label, args) => {
                format!("jump {}({})", self.labels.of(*label, "k"), self.atoms(args))
            }
            End::Fail(message) => format!("fail {}", self.atom(*message)),
            End::Case(case) => format!("case {}", self.atom(case.scrutinee)),
            End::Join(join) => self.join_header(join),
        }
    }

    fn join_header(&mut self, join: &Join) -> String {
        let keyword = if join.is_loop { "loop" } else { "join" };
        format!(
            "{keyword} {}({})",
            self.labels.of(join.label, "k"),
            self.parameters(&join.params)
        )
    }

    /// Gives the block that is to follow.
    fn join<'b>(&mut self, join: &'b Join) -> &'b Block {
        let header = self.join_header(join);
        // A loop reads best with its body inside it, so that goes below only when space runs out.
        let may_go_below = !join.is_loop || self.depth >= DEEP;
        if may_go_below && self.size(&join.body) > self.size(&join.entry) {
            self.braced(&format!("{header} from"), &join.entry);
            &join.body
        } else {
            self.braced(&header, &join.body);
            &join.entry
        }
    }

    /// Gives the arm that is to follow, if any.
    fn case<'b>(&mut self, case: &'b Case) -> Option<&'b Block> {
        let ty = case.scrutinee.ty();
        let scrutinee = self.atom(case.scrutinee);
        let origin = case.origin.unwrap_or(self.source.0);
        self.source = (origin, role_of_case(&self.program.datas, case.scrutinee));
        if let ([only], None, TypeKind::Tuple(_) | TypeKind::Data(..)) =
            (&case.arms[..], &case.default, ty.kind())
        {
            let pattern = self.pattern(ty, only.key, &only.fields);
            self.line(&format!("let {pattern} = {scrutinee}"));
            return Some(&only.body);
        }
        let mut arms = Vec::new();
        for arm in &case.arms {
            arms.push((Some(arm), &arm.body));
        }
        if let Some(default) = &case.default {
            arms.push((None, default));
        }
        let below = self.arm_below(arms.iter().map(|(_, body)| *body));
        self.indented(&format!("case {scrutinee}"), |printer| {
            for (arm, body) in arms {
                printer.source.0 = origin;
                let pattern =
                    arm.map_or("_".into(), |arm| printer.pattern(ty, arm.key, &arm.fields));
                if below.is_some_and(|below| std::ptr::eq(below, body)) {
                    printer.line(&format!("{pattern} => below"));
                } else if printer.is_one_line(body) {
                    let exit = printer.exit(body);
                    printer.line(&format!("{pattern} => {exit}"));
                } else {
                    printer.braced(&format!("{pattern} =>"), body);
                }
            }
        });
        below
    }

    /// The arm to print after the case: the largest when it is deep, and otherwise one that goes on
    /// branching while all the others end at once, as after a bounds check.
    fn arm_below<'b>(&mut self, arms: impl Iterator<Item = &'b Block>) -> Option<&'b Block> {
        let long: Vec<&Block> = arms.filter(|body| !self.is_one_line(body)).collect();
        let goes_on = matches!(long[..], [only] if matches!(only.end, End::Case(_) | End::Join(_)));
        if goes_on || self.depth >= DEEP {
            long.into_iter().max_by_key(|body| self.size(body))
        } else {
            None
        }
    }

    /// As [`Block::size`], but remembered, and with each block measured once.
    fn size(&mut self, block: &Block) -> usize {
        if let Some(size) = self.sizes.get(&std::ptr::from_ref(block)) {
            return *size;
        }
        let mut size = 1 + block.statements.len();
        for (_, op) in block.statements.iter().flat_map(Statement::bindings) {
            if let Some(body) = op.block() {
                size += self.size(body);
            }
        }
        for inner in block.end.blocks() {
            size += self.size(inner);
        }
        self.sizes.insert(block, size);
        size
    }

    fn pattern(&mut self, ty: Type, key: i64, fields: &[Var]) -> String {
        let constructor = match (ty.kind(), u32::try_from(key).ok()) {
            (TypeKind::Data(id, _), _) => self.types.constructor(*id, key as usize),
            (TypeKind::Tuple(_), _) => String::new(),
            (TypeKind::Char, Some(character)) => self.atom(Atom::Char(character)),
            _ => key.to_string(),
        };
        applied(
            constructor,
            fields.iter().map(|field| self.binder(*field)).collect(),
        )
    }

    /// With its type arguments. A tuple's is empty.
    fn constructor(&mut self, ty: Type, index: u32) -> String {
        let TypeKind::Data(id, args) = ty.kind() else {
            return String::new();
        };
        self.types.constructor(*id, index as usize) + &self.types.arguments(args)
    }

    fn binder(&mut self, var: Var) -> String {
        if self.used.contains(&var) {
            self.var(var)
        } else {
            "_".into()
        }
    }

    pub(super) fn var(&mut self, var: Var) -> String {
        self.vars.of(var, var.origin.name())
    }

    fn atoms(&mut self, atoms: &[Atom]) -> String {
        atoms
            .iter()
            .map(|atom| self.atom(*atom))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub(super) fn atom(&mut self, atom: Atom) -> String {
        match atom {
            Atom::Var(var) => self.var(var),
            Atom::Int(value) => value.to_string(),
            Atom::Float(bits) if f64::from_bits(bits).is_finite() => {
                format!("{:?}", f64::from_bits(bits))
            }
            Atom::Float(bits) => format!("0f{bits:016x}"),
            Atom::Char(code) => match char::from_u32(code) {
                Some(character) => format!("'{}'", character.escape_default()),
                None => format!("'\\u{{{code:x}}}'"),
            },
            Atom::Integer(integer) => format!("{}n", *integer),
            Atom::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
            Atom::Nullary(ty, index) => applied(self.constructor(ty, index), Vec::new()),
            Atom::Constant(global, _) => self.global(global),
        }
    }
}

/// `Nil`, `Cons(x, xs)`, or, with no constructor, a tuple.
fn applied(constructor: String, fields: Vec<String>) -> String {
    match (constructor.is_empty(), &fields[..]) {
        (false, []) => constructor,
        (true, [only]) => format!("({only},)"),
        _ => format!("{constructor}({})", fields.join(", ")),
    }
}
