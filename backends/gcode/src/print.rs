//! G-code as text, for people to read. Names are quoted and escaped, so any name stays on its line.

use crate::{
    Callee, Exit, Function, FunctionId, Instruction, Kind, Label, Operator, Place, Program, Region,
    Scrutinee, Static, StaticWord,
};
use lazyc_runtime::layout::{Header, ObjectKind};
use std::fmt::{self, Display, Formatter, from_fn};

fn list<T: Display>(items: impl IntoIterator<Item = T> + Clone) -> impl Display {
    from_fn(move |f| {
        for (index, item) in items.clone().into_iter().enumerate() {
            let separator = if index == 0 { "" } else { ", " };
            write!(f, "{separator}{item}")?;
        }
        Ok(())
    })
}

fn header(header: Header) -> impl Display {
    let kinds = [
        ObjectKind::Data,
        ObjectKind::Closure,
        ObjectKind::Wrapper,
        ObjectKind::Thunk,
        ObjectKind::Selector,
        ObjectKind::BlackHole,
        ObjectKind::Indirection,
        ObjectKind::Array,
        ObjectKind::Scratch,
    ];
    let (shape, code) = (header.shape(), header.code());
    from_fn(
        move |f| match kinds.into_iter().find(|&kind| header.is(kind)) {
            Some(kind) => write!(
                f,
                "<{kind:?} {}+{} code {code}>",
                shape.pointers, shape.raws
            ),
            None => write!(f, "{:#x}", header.0),
        },
    )
}

impl Program {
    /// A function with the names of those that it calls. A [`Function`] by itself can only number
    /// them.
    pub fn display_function<'a>(&'a self, function: &'a Function) -> impl Display {
        from_fn(|f| write_function(f, function, &self.functions))
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let name = |id: FunctionId| {
            self.functions
                .get(id.index())
                .map_or("?", |function| &function.name)
        };
        writeln!(f, "main = {:?}", name(self.main))?;
        for (index, entry) in self.code_table.iter().enumerate() {
            if let Some(id) = *entry {
                writeln!(f, "code {index} = {:?}", name(id))?;
            }
        }
        for (index, object) in self.statics.iter().enumerate() {
            writeln!(f, "static s{index} = {object}")?;
        }
        for (index, site) in self.sites.iter().enumerate() {
            let shared = if site.is_shared { " shared" } else { "" };
            writeln!(
                f,
                "site {index} = {:?} at {:?}:{}{shared}",
                site.counter, site.file, site.line
            )?;
        }
        for function in &self.functions {
            write!(f, "\n{}", self.display_function(function))?;
        }
        Ok(())
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write_function(f, self, &[])
    }
}

fn write_function(f: &mut Formatter, function: &Function, functions: &[Function]) -> fmt::Result {
    let results = function
        .results
        .map_or("any".into(), |count| count.to_string());
    write!(f, "function {:?} results {results}", function.name)?;
    if function.scratch > 0 {
        write!(f, " scratch {}", function.scratch)?;
    }
    writeln!(f)?;
    let mut line = |text: &dyn Display, callee: Option<&Callee>| match callee {
        Some(Callee::Global(id)) if id.index() < functions.len() => {
            writeln!(f, "{text}  ; {:?}", functions[id.index()].name)
        }
        _ => writeln!(f, "{text}"),
    };
    for (index, block) in function.blocks.iter().enumerate() {
        line(
            &format_args!("  L{index}({}) base {}:", list(&block.params), block.base),
            None,
        )?;
        for instruction in &block.code {
            let callee = if let Instruction::Call(callee, _) = instruction {
                Some(callee)
            } else {
                None
            };
            line(&format_args!("    {instruction}"), callee)?;
        }
        let callee = if let Exit::TailCall(callee) = &block.exit {
            Some(callee)
        } else {
            None
        };
        line(&format_args!("    {}", block.exit), callee)?;
    }
    Ok(())
}

impl Display for Static {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let words = self.words.iter().enumerate().map(|(index, word)| {
            from_fn(move |f| match *word {
                StaticWord::Raw(bits) if index == 0 => header(Header(bits)).fmt(f),
                StaticWord::Raw(bits) => write!(f, "{bits:#x}"),
                StaticWord::Address(id, tag) => write!(f, "s{}+{tag}", id.0),
            })
        });
        write!(
            f,
            "{}[{}]",
            if self.writable { "writable " } else { "" },
            list(words)
        )
    }
}

impl Display for Instruction {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::PushConstant(Kind::Float, bits) => {
                write!(f, "PushConstant float {:?}", f64::from_bits(*bits))
            }
            Self::PushConstant(kind, bits) => write!(f, "PushConstant {kind} {}", *bits as i64),
            Self::PushGlobal(id, tag) => write!(f, "PushGlobal s{}+{tag}", id.0),
            Self::Push(index) => write!(f, "Push {index}"),
            Self::Slide { keep, drop } => write!(f, "Slide keep {keep} drop {drop}"),
            Self::Cast(kind) => write!(f, "Cast {kind}"),
            Self::Calculate(calculation) => write!(f, "Calculate {calculation:?}"),
            Self::Operate(Operator::Compare(comparison)) => write!(f, "{comparison:?}"),
            Self::Operate(Operator::FloatCompare(comparison)) => write!(f, "Float{comparison:?}"),
            Self::Operate(operator) => write!(f, "{operator:?}"),
            Self::Pack {
                header: word, tag, ..
            } => write!(f, "Pack {} tag {tag}", header(*word)),
            Self::MkApp { header: word, .. } => write!(f, "MkApp {}", header(*word)),
            Self::Alloc { tag } => write!(f, "Alloc tag {tag}"),
            Self::Scratch(index) => write!(f, "Scratch {index}"),
            Self::Tag(None) => write!(f, "Tag"),
            Self::Tag(Some(site)) => write!(f, "Tag site {}", site.0),
            Self::Split { tag, fields } => write!(f, "Split tag {tag} ({})", list(fields)),
            Self::Load(kind, place) => write!(f, "Load {kind} {place}"),
            Self::Store(place) => write!(f, "Store {place}"),
            Self::StoreShared(place) => write!(f, "StoreShared {place}"),
            Self::Copy { shared } => write!(f, "Copy{}", if *shared { " shared" } else { "" }),
            Self::Call(callee, results) => write!(f, "Call {callee} ({})", list(results)),
            Self::Service(service) => write!(f, "Service {service:?}"),
            Self::Count(site) => write!(f, "Count site {}", site.0),
            Self::CountBy(site) => write!(f, "CountBy site {}", site.0),
            Self::Select
            | Self::IsFull
            | Self::AllocArray
            | Self::Untag
            | Self::Eval
            | Self::Catch
            | Self::BlackHole
            | Self::Update => {
                write!(f, "{self:?}")
            }
        }
    }
}

impl Display for Exit {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Goto(label) => write!(f, "Goto {label}"),
            Self::Jump { on, cases, default } => {
                let cases = cases.iter().map(|(case, label)| format!("{case}: {label}"));
                write!(
                    f,
                    "Jump {on} [{}]",
                    list(cases.chain(default.map(|label| format!("else: {label}"))))
                )
            }
            Self::Branch {
                then,
                otherwise,
                rare,
            } => {
                write!(
                    f,
                    "Branch {}{then} else {otherwise}",
                    if *rare { "rarely " } else { "" }
                )
            }
            Self::TailCall(callee) => write!(f, "TailCall {callee}"),
            Self::Return | Self::Unwind | Self::Fail => write!(f, "{self:?}"),
        }
    }
}

impl Display for Scrutinee {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Int => write!(f, "int"),
            Self::Constructor {
                nullary,
                with_fields,
            } => write!(f, "constructor {nullary}+{with_fields}"),
        }
    }
}

impl Display for Callee {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Global(id) => write!(f, "f{}", id.0),
            Self::Closure { entry, words } => write!(f, "closure entry {entry} words {words}"),
        }
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(
            f,
            "[{}{}]",
            self.offset,
            if self.indexed { " + index" } else { "" }
        )?;
        if self.bytes != 8 {
            write!(f, " bytes {}", self.bytes)?;
        }
        match self.region {
            Region::ANY => Ok(()),
            Region::IMMUTABLE => write!(f, " immutable"),
            Region(number) => write!(f, " region {number}"),
        }
    }
}

impl Display for Label {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "L{}", self.0)
    }
}
