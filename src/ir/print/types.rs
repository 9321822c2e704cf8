//! Types and data declarations as text.
//!
//! An operator is `\<t> List<t>`, an application is `m<a>`, and a kind is `(* -> *) -> word`.
//!
//! A large type is written once in each definition, as `$1=(Int, ...)`, and is `$1` from then on.
//! So the text is as small as the type's graph.

use super::names::{BUILT_IN_TYPES, Initial, KEYWORDS, NAMED_KINDS, Names};
use crate::ir::{
    Data, DataId, Effect, Elements, Footprint, Kind, Signature, Type, TypeKind, TypeVar,
};
use lazyc_runtime::layout::{Descriptor, Held};
use rustc_hash::FxHashMap;

/// A type with more nodes than this is given a number.
const LARGE: u32 = 48;

#[derive(PartialEq, Eq, Hash)]
enum Variable {
    Free(TypeVar),
    /// The quantifier with so many others around it.
    Quantifier(u32),
}

pub struct TypePrinter<'a> {
    datas: &'a [Data],
    data_names: Vec<String>,
    constructor_names: Vec<Vec<String>>,
    variables: Names<Variable>,
    numbered: FxHashMap<Type, usize>,
    /// How many are around the part of a type that is being written.
    quantifiers: u32,
}

impl<'a> TypePrinter<'a> {
    pub fn new(datas: &'a [Data]) -> Self {
        let mut types = Names::new(Initial::Capital, BUILT_IN_TYPES);
        let mut constructors = Names::new(Initial::Capital, &[]);
        let mut data_names = Vec::new();
        let mut constructor_names = Vec::new();
        for (id, data) in datas.iter().enumerate() {
            data_names.push(types.of(id, &data.name));
            let mut names = Vec::new();
            for (index, constructor) in data.constructors.iter().enumerate() {
                names.push(constructors.of((id, index), &constructor.name));
            }
            constructor_names.push(names);
        }
        Self {
            datas,
            data_names,
            constructor_names,
            variables: Names::new(Initial::Small, KEYWORDS),
            numbered: FxHashMap::default(),
            quantifiers: 0,
        }
    }

    /// Forgets the names and numbers of the previous definition.
    pub fn start_definition(&mut self) {
        self.variables = Names::new(Initial::Small, KEYWORDS);
        self.numbered = FxHashMap::default();
    }

    pub fn ty(&mut self, ty: Type) -> String {
        let mut text = String::new();
        self.write(&mut text, ty);
        text
    }

    /// `<Int, a>`, or nothing.
    pub fn arguments(&mut self, types: &[Type]) -> String {
        angled(types.iter().map(|ty| self.ty(*ty)).collect())
    }

    /// `<a, b: word>`, or nothing.
    pub fn parameters(&mut self, vars: &[TypeVar]) -> String {
        let mut items = Vec::new();
        for var in vars {
            items.push(self.variables.of(Variable::Free(*var), &var.name) + &annotation(var.kind));
        }
        angled(items)
    }

    pub fn constructor(&self, id: DataId, index: usize) -> String {
        let name = self
            .constructor_names
            .get(id.0 as usize)
            .and_then(|names| names.get(index));
        name.cloned()
            .unwrap_or_else(|| format!("Constructor{index}"))
    }

    pub fn declaration(&mut self, id: DataId) -> String {
        self.start_definition();
        let data = &self.datas[id.0 as usize];
        let keyword = if data.mutable {
            "mutable data"
        } else if data.is_dictionary {
            "class data"
        } else {
            "data"
        };
        let mut text = format!("{keyword} {}", self.data_name(id));
        text += &self.parameters(&data.params);
        for (index, constructor) in data.constructors.iter().enumerate() {
            text += if index == 0 { " = " } else { " | " };
            text += &self.constructor(id, index);
            if !constructor.fields.is_empty() {
                self.write_list(&mut text, "(", &constructor.fields, ")");
            }
        }
        text
    }

    fn data_name(&self, id: DataId) -> String {
        self.data_names
            .get(id.0 as usize)
            .cloned()
            .unwrap_or_else(|| format!("Data{}", id.0))
    }

    fn write(&mut self, out: &mut String, ty: Type) {
        if ty.size() > LARGE {
            let next = self.numbered.len() + 1;
            let number = *self.numbered.entry(ty).or_insert(next);
            *out += &format!("${number}");
            let is_written_already = number != next;
            if is_written_already {
                return;
            }
            out.push('=');
        }
        match ty.kind() {
            TypeKind::Int => *out += "Int",
            TypeKind::Float => *out += "Float",
            TypeKind::Char => *out += "Char",
            TypeKind::Integer => *out += "Integer",
            TypeKind::String => *out += "String",
            TypeKind::Tuple(types) => {
                self.write_list(out, "(", types, if types.len() == 1 { ",)" } else { ")" })
            }
            TypeKind::Data(id, args) if args.is_empty() => *out += &self.data_name(*id),
            TypeKind::Data(id, args) => {
                self.write_list(out, &(self.data_name(*id) + "<"), args, ">")
            }
            TypeKind::Array(inner, Elements::Generic) => {
                self.write_list(out, "Array ", &[*inner], "")
            }
            TypeKind::Array(inner, Elements::Plain) => {
                self.write_list(out, "PlainArray ", &[*inner], "")
            }
            TypeKind::Lazy(inner) => self.write_list(out, "Lazy ", &[*inner], ""),
            TypeKind::Boxed(inner) => self.write_list(out, "Boxed ", &[*inner], ""),
            TypeKind::Tagged(inner) => self.write_list(out, "Tagged ", &[*inner], ""),
            TypeKind::Descriptor(inner) => self.write_list(out, "Descriptor ", &[*inner], ""),
            TypeKind::Function(signature) => self.write_signature(out, signature),
            TypeKind::Variable(var) => *out += &self.variables.of(Variable::Free(*var), &var.name),
            TypeKind::Apply(head, args) => {
                self.write(out, *head);
                self.write_list(out, "<", args, ">");
            }
            TypeKind::Operator(parameter, body) => {
                let name = self.quantifier(self.quantifiers);
                *out += &format!("\\<{name}{}> ", annotation(*parameter));
                self.quantifiers += 1;
                self.write(out, *body);
                self.quantifiers -= 1;
            }
            TypeKind::Bound(index) => {
                // In an ill-formed type the index may point past the outermost quantifier.
                let level = self.quantifiers.wrapping_sub(index + 1);
                *out += &self.quantifier(level);
            }
        }
    }

    fn write_list(&mut self, out: &mut String, open: &str, types: &[Type], close: &str) {
        *out += open;
        for (index, ty) in types.iter().enumerate() {
            if index > 0 {
                *out += ", ";
            }
            self.write(out, *ty);
        }
        *out += close;
    }

    fn write_signature(&mut self, out: &mut String, signature: &Signature) {
        let outer = self.quantifiers;
        let bound = signature
            .quantifiers
            .iter()
            .zip(outer..)
            .map(|(of, level)| self.quantifier(level) + &annotation(*of));
        let open = format!("fun{}(", angled(bound.collect()));
        self.quantifiers += signature.quantifiers.len() as u32;
        let close = format!(") {} ", arrow(signature.effect));
        self.write_list(out, &open, &signature.params, &close);
        self.write(out, signature.result);
        self.quantifiers = outer;
    }

    fn quantifier(&mut self, level: u32) -> String {
        self.variables.of(Variable::Quantifier(level), "t")
    }
}

pub fn arrow(effect: Effect) -> &'static str {
    if effect == Effect::Pure { "->" } else { "~>" }
}

fn angled(items: Vec<String>) -> String {
    if items.is_empty() {
        String::new()
    } else {
        format!("<{}>", items.join(", "))
    }
}

/// What follows the name of a type parameter.
fn annotation(of: Kind) -> String {
    if of == Kind::Type {
        String::new()
    } else {
        format!(": {}", kind(of))
    }
}

fn kind(of: Kind) -> String {
    match of {
        Kind::Type => "*".into(),
        Kind::Laid(laid) => footprint(laid),
        Kind::Operator(arrow) if arrow.0.is_operator() => {
            format!("({}) -> {}", kind(arrow.0), kind(arrow.1))
        }
        Kind::Operator(arrow) => format!("{} -> {}", kind(arrow.0), kind(arrow.1)),
    }
}

fn footprint(of: Footprint) -> String {
    match of {
        Footprint::Fixed(descriptor) => fixed_layout(descriptor),
        Footprint::Argument(position) => format!("like({position})"),
        Footprint::Product(parts) => {
            let parts: Vec<String> = parts.iter().copied().map(footprint).collect();
            format!("product({})", parts.join(", "))
        }
    }
}

fn fixed_layout(descriptor: Descriptor) -> String {
    let shape = descriptor.shape();
    let kind = Kind::fixed(descriptor);
    match NAMED_KINDS.iter().find(|(_, named)| *named == kind) {
        Some((name, _)) => (*name).to_owned(),
        None if descriptor == Descriptor::new(shape, Held::InBox, 0) => {
            format!("flat({}, {})", shape.pointers, shape.raws)
        }
        None => format!("bits({})", descriptor.0),
    }
}
