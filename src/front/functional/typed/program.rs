//! The tables of a whole program: its types, classes, instances and top-level definitions.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Class, Definition, Evidence, EvidenceId, Instance, InstanceId};
use crate::front::functional::advice::Rules;
use crate::front::functional::builtins::{
    self, BuiltinType, CHAR, FUNCTION, LIST, NUMBER, ORDERED, QUALIFIED, Sketch,
};
use crate::front::functional::infer::Memory;
use crate::front::functional::tree::{AliasId, BinderId, Symbol, VariantId};
use crate::front::source::{FileId, Span};
use crate::front::types::{Constructor, Kind, Notation, Scheme, Type, Types};

/// Every module of a program, together.
#[derive(Default)]
pub struct Program {
    pub rules: Rules,
    pub types: Types,
    pub data: IndexMap<Constructor, Data, FxBuildHasher>,
    /// What each alias stands for.
    aliases: Vec<Scheme>,
    /// The data type for each size of tuple that has been asked for.
    tuples: FxHashMap<usize, Constructor>,
    pub classes: FxHashMap<Constructor, Class>,
    /// The class of each method, and its position there.
    pub methods: FxHashMap<BinderId, (Constructor, usize)>,
    /// Indexed by [`InstanceId`].
    pub instances: Vec<Instance>,
    /// Indexed by [`EvidenceId`].
    pub evidence: Vec<Evidence>,
    /// The methods that the entry reaches. No other needs a place in a dictionary.
    pub used_methods: FxHashSet<BinderId>,
    /// The top-level definitions whose bodies have been checked, with the implementations and
    /// defaults of methods.
    pub definitions: FxHashMap<BinderId, Definition>,
    /// The top-level definitions that are recursive, in groups of mutual recursion. Those that
    /// are checked on demand, and those that recur through a method, are not listed.
    pub recursive_groups: Vec<Vec<BinderId>>,
    /// The type of every variable, definition and method. A context is part of the body.
    pub schemes: FxHashMap<BinderId, Scheme>,
    /// The files that come with the compiler. A place in one of them is no help to a user.
    pub library: FxHashSet<FileId>,
    /// What inference keeps for itself between modules.
    pub memory: Memory,
}

/// The types that the variables of a [`Sketch`] stand for. Each is made when it is first met.
#[derive(Default)]
pub struct SketchVariables {
    a: Option<Type>,
    b: Option<Type>,
    operand: Option<Type>,
}

impl Program {
    /// A program with only the built-in types, which messages place in the module `home`.
    pub fn new(home: &str, rules: Rules) -> Program {
        let mut program = Program {
            rules,
            ..Program::default()
        };
        for builtin in &builtins::TYPES {
            let (name, notation) = rules.spelling(builtin);
            let declared = program.types.declare(name, home, notation);
            assert_eq!(declared, builtin.constructor, "the table is in order");
            let kind = Kind::with_arity(builtin.arity);
            program.types.set_kind(declared, kind);
            if !builtin.variants.is_empty() {
                program.declare_builtin_data(builtin);
            }
        }
        let declared = program.types.declare("=>", home, Notation::Qualified);
        assert_eq!(declared, QUALIFIED, "it follows the table");
        let kind = Kind::function(&[Kind::Constraint, Kind::Type], Kind::Type);
        program.types.set_kind(QUALIFIED, kind);
        if let Some(name) = rules.list_of_characters {
            program.types.abbreviate(LIST, CHAR, name);
        }
        program
    }

    /// The data type of tuples with `size` parts, two or more. Its constructor is its variant 0.
    pub fn tuple(&mut self, size: usize) -> Constructor {
        if let Some(&constructor) = self.tuples.get(&size) {
            return constructor;
        }
        let name = format!("({})", ",".repeat(size - 1));
        let constructor = self.types.declare(&name, "", Notation::Tuple);
        self.types.set_kind(constructor, Kind::with_arity(size));
        let name = Symbol::from(name.as_str());
        let parameters: Vec<Type> = (0..size).map(|_| self.types.quantified("a")).collect();
        let mut fields = Vec::with_capacity(size);
        for &ty in &parameters {
            fields.push(Field { ty, strict: false });
        }
        let data = Data {
            name,
            is_library: true,
            is_newtype: false,
            parameters,
            variants: Vec::new(),
        };
        self.data.insert(constructor, data);
        self.add_variant(constructor, name, fields);
        self.tuples.insert(size, constructor);
        constructor
    }

    /// Whether a constructor is one that [`Program::tuple`] has given.
    pub fn is_tuple(&self, constructor: Constructor) -> bool {
        self.tuples.get(&self.arity(constructor)) == Some(&constructor)
    }

    fn declare_builtin_data(&mut self, builtin: &BuiltinType) {
        let parameters: Vec<Type> = (0..builtin.arity)
            .map(|_| self.types.quantified("a"))
            .collect();
        let mut variables = SketchVariables {
            a: parameters.first().copied(),
            ..SketchVariables::default()
        };
        let data = Data {
            name: builtin.name.into(),
            is_library: true,
            is_newtype: false,
            parameters,
            variants: Vec::new(),
        };
        self.data.insert(builtin.constructor, data);
        for &(expected, name, sketches) in builtin.variants {
            let mut fields = Vec::new();
            for &sketch in sketches {
                let ty = self.sketched(sketch, &mut variables);
                fields.push(Field { ty, strict: false });
            }
            let declared = self.add_variant(builtin.constructor, name.into(), fields);
            assert_eq!(declared, expected, "the table is in order");
        }
    }

    /// A type of the table of built-ins, as a type of this program.
    pub fn sketched(&mut self, sketch: Sketch, variables: &mut SketchVariables) -> Type {
        let types = &mut self.types;
        match sketch {
            Sketch::A => *variables.a.get_or_insert_with(|| types.variable()),
            Sketch::B => *variables.b.get_or_insert_with(|| types.variable()),
            Sketch::Number => *variables
                .operand
                .get_or_insert_with(|| types.overloaded(NUMBER)),
            Sketch::Ordered => *variables
                .operand
                .get_or_insert_with(|| types.overloaded(ORDERED)),
            Sketch::Apply(constructor, sketches) => {
                let mut arguments = Vec::new();
                for &sketch in sketches {
                    arguments.push(self.sketched(sketch, variables));
                }
                self.types.apply(constructor, &arguments)
            }
        }
    }

    /// Gives a data type its next constructor, one that hides nothing.
    fn add_variant(&mut self, data: Constructor, name: Symbol, fields: Vec<Field>) -> VariantId {
        self.add_hiding_variant(data, name, Vec::new(), Vec::new(), fields)
    }

    /// Gives a data type its next constructor.
    pub fn add_hiding_variant(
        &mut self,
        data: Constructor,
        name: Symbol,
        existentials: Vec<Type>,
        context: Vec<Type>,
        fields: Vec<Field>,
    ) -> VariantId {
        let mut parameters = self.data[&data].parameters.clone();
        let result = self.types.apply(data, &parameters);
        parameters.extend(&existentials);
        let field_types: Vec<Type> = fields.iter().map(|field| field.ty).collect();
        let body = self.function(&field_types, result);
        let body = self.qualified(&context, body);
        let variants = &mut self.data[&data].variants;
        let id = VariantId::new(data, variants.len() as u32);
        variants.push(Variant {
            name,
            existentials,
            context,
            fields,
            scheme: Scheme { parameters, body },
        });
        id
    }

    pub fn variant(&self, id: VariantId) -> &Variant {
        &self.data[&id.data].variants[id.index as usize]
    }

    /// An id for a new alias. It stands for [`Type::ERROR`] until it is defined.
    pub fn new_alias(&mut self) -> AliasId {
        self.aliases.push(Scheme::monomorphic(Type::ERROR));
        AliasId(self.aliases.len() as u32 - 1)
    }

    pub fn define_alias(&mut self, id: AliasId, meaning: Scheme) {
        self.aliases[id.0 as usize] = meaning;
    }

    pub fn alias(&self, id: AliasId) -> &Scheme {
        &self.aliases[id.0 as usize]
    }

    /// How many arguments a named type takes.
    pub fn arity(&self, constructor: Constructor) -> usize {
        self.types.constructor_kind(constructor).arity()
    }

    pub fn instance(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0 as usize]
    }

    pub fn evidence(&self, id: EvidenceId) -> &Evidence {
        &self.evidence[id.0 as usize]
    }

    pub fn is_library(&self, span: Span) -> bool {
        self.library.contains(&span.file)
    }

    /// The name of a top-level definition, if it is one of the library's.
    pub fn library_name(&self, id: BinderId) -> Option<&str> {
        let name = &self.definitions.get(&id)?.binder.name;
        self.is_library(name.span).then_some(&name.text)
    }

    /// The type of a function that takes `parameters` one at a time.
    pub fn function(&mut self, parameters: &[Type], result: Type) -> Type {
        let mut ty = result;
        for &parameter in parameters.iter().rev() {
            ty = self.types.apply(FUNCTION, &[parameter, ty]);
        }
        ty
    }

    /// The parameter and the result of a function type.
    pub fn arrow(&self, ty: Type) -> Option<(Type, Type)> {
        match *self.types.arguments_of(ty, FUNCTION)? {
            [parameter, result] => Some((parameter, result)),
            _ => None,
        }
    }

    /// `context => body`
    pub fn qualified(&mut self, context: &[Type], body: Type) -> Type {
        let mut ty = body;
        for &constraint in context.iter().rev() {
            ty = self.types.apply(QUALIFIED, &[constraint, ty]);
        }
        ty
    }

    /// The constraints before the leading `=>`s of a type, and what follows them.
    pub fn split_context(&self, mut ty: Type) -> (Vec<Type>, Type) {
        let mut context = Vec::new();
        while let Some(parts) = self.types.arguments_of(ty, QUALIFIED) {
            context.push(parts[0]);
            ty = parts[1];
        }
        (context, ty)
    }
}

pub struct Data {
    pub name: Symbol,
    /// Whether it is built in or comes with the compiler.
    pub is_library: bool,
    /// Whether it only renames the type of its one field.
    pub is_newtype: bool,
    pub parameters: Vec<Type>,
    pub variants: Vec<Variant>,
}

/// A data constructor.
pub struct Variant {
    pub name: Symbol,
    /// The parameters that it hides.
    pub existentials: Vec<Type>,
    /// The constraints whose dictionaries it holds.
    pub context: Vec<Type>,
    pub fields: Vec<Field>,
    /// Its type as a function: for the data type's parameters, then the hidden ones.
    pub scheme: Scheme,
}

impl Variant {
    /// Whether a match on it brings types or dictionaries into scope.
    pub fn hides_something(&self) -> bool {
        !self.existentials.is_empty() || !self.context.is_empty()
    }
}

pub struct Field {
    pub ty: Type,
    pub strict: bool,
}
