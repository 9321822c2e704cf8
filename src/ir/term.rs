//! Terms and programs. The invariant written beside each form is enforced by the lint.

use super::names::{fresh_id, identified_by_id};
use super::{DataId, Effect, Global, Label, Origin, Prim, Symbol, Type, TypeKind, TypeVar};
use internment::Intern;
use lazyc_runtime::calculation::Integer;
use std::collections::BTreeMap;

/// A variable. It is bound once in the whole program, and every occurrence carries the binder's
/// type.
#[derive(Clone, Copy, Debug)]
pub struct Var {
    id: u32,
    pub origin: Origin,
    pub ty: Type,
}
identified_by_id!(Var);

impl Var {
    pub fn new(origin: Origin, ty: Type) -> Self {
        Self {
            id: fresh_id(),
            origin,
            ty,
        }
    }

    /// A new variable of the same origin.
    pub fn fresh(self, ty: Type) -> Self {
        Self::new(self.origin, ty)
    }

    /// The same variable, for a pass that changes the type at its binder and at every occurrence.
    pub fn retyped(self, ty: Type) -> Self {
        Self { ty, ..self }
    }
}

/// An operand: it costs nothing to mention.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    Int(i64),
    /// The bits, so that 0.0 and -0.0 differ.
    Float(u64),
    /// A code point, which may be a surrogate.
    Char(u32),
    Integer(Intern<Integer>),
    String(Intern<Vec<u8>>),
    /// The constructor with this index of this type. It has no fields.
    Nullary(Type, u32),
    /// A top-level constant. The type is `Lazy` of its result.
    Constant(Global, Type),
}

impl From<Var> for Atom {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl Atom {
    pub fn unit() -> Self {
        Self::Nullary(Type::unit(), 0)
    }

    pub fn bool(value: bool) -> Self {
        Self::Nullary(Type::bool(), value.into())
    }

    pub fn float(value: f64) -> Self {
        Self::Float(value.to_bits())
    }

    pub fn integer(value: impl Into<Integer>) -> Self {
        Self::Integer(Intern::new(value.into()))
    }

    pub fn string(bytes: impl Into<Vec<u8>>) -> Self {
        Self::String(Intern::new(bytes.into()))
    }

    pub fn ty(self) -> Type {
        match self {
            Self::Var(var) => var.ty,
            Self::Int(_) => Type::int(),
            Self::Float(_) => Type::float(),
            Self::Char(_) => Type::char(),
            Self::Integer(_) => Type::integer(),
            Self::String(_) => Type::string(),
            Self::Nullary(ty, _) | Self::Constant(_, ty) => ty,
        }
    }

    pub fn as_var(self) -> Option<Var> {
        if let Self::Var(var) = self {
            Some(var)
        } else {
            None
        }
    }
}

/// The variables as atoms.
pub fn atoms_of(vars: &[Var]) -> Vec<Atom> {
    vars.iter().copied().map(Atom::Var).collect()
}

/// Statements run in order, then the end. `let r = call; return r` is a tail call.
#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub end: End,
}

impl From<End> for Block {
    fn from(end: End) -> Self {
        Self {
            statements: Vec::new(),
            end,
        }
    }
}

impl Default for Block {
    fn default() -> Self {
        End::Return(Atom::unit()).into()
    }
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// The variable's type is the operation's, and says what a `Construct`, `Delay` or `Prim`
    /// makes.
    Let(Var, Op),
    /// Each operation is a `Lambda` or a `Delay`, and sees all of the variables.
    Rec(Vec<(Var, Op)>),
}

#[derive(Clone, Debug)]
pub enum Op {
    Prim(Prim, Vec<Atom>),
    /// A constructor by index, with its fields, of which there is at least one. A tuple is
    /// constructor 0.
    Construct(u32, Vec<Atom>),
    /// With exactly the callee's number of type arguments and of arguments.
    Call(Callee, Vec<Type>, Vec<Atom>),
    Lambda(Box<Lambda>),
    /// `Lazy t` from a block that returns `t`. It runs at most once, and has no effect unless it
    /// holds a [`Prim::Perform`].
    Delay(Box<Block>),
    /// `t` from `Lazy t`.
    Force(Atom),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    /// A function, not a constant. Functions are not values, so a pass can see every call of one.
    Global(Global),
    Closure(Atom),
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub type_params: Vec<TypeVar>,
    pub params: Vec<Var>,
    pub result: Type,
    pub effect: Effect,
    pub body: Block,
    /// Set on a closure that only adapts another: the adaptation's key, and the other. See
    /// [`Prim::Wraps`].
    pub wraps: Option<(u32, Atom)>,
    pub inlining: Inlining,
}

/// What the author of a function or constant has asked of the optimiser.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    Usual,
    /// It is inlined up to a larger size than usual.
    Hinted,
    /// Its body is never copied for a caller, and one call of it never stands for two.
    Never,
}

impl Lambda {
    pub fn new(
        type_params: Vec<TypeVar>,
        params: Vec<Var>,
        result: Type,
        effect: Effect,
        body: Block,
    ) -> Self {
        Self {
            type_params,
            params,
            result,
            effect,
            body,
            wraps: None,
            inlining: Inlining::Usual,
        }
    }

    pub fn ty(&self) -> Type {
        let params = self.params.iter().map(|param| param.ty).collect();
        Type::function(&self.type_params, params, self.result, self.effect)
    }
}

#[derive(Clone, Debug)]
pub enum End {
    /// From the enclosing lambda or thunk.
    Return(Atom),
    Case(Box<Case>),
    Join(Box<Join>),
    /// To a join point in scope, which never crosses a lambda or thunk.
    Jump(Label, Vec<Atom>),
    /// Throws a `String`, which is a message, or a `Lazy` value to the innermost [`Prim::Catch`].
    /// Each thunk on the way is abandoned, and throws the same whenever it is forced again. With no
    /// catch, the program ends with status 3.
    Fail(Atom),
}

/// On an `Int`, `Char`, tuple or data value. Keys are distinct. With no default, one of the arms is
/// sure to apply.
#[derive(Clone, Debug)]
pub struct Case {
    pub scrutinee: Atom,
    pub arms: Vec<Arm>,
    pub default: Option<Block>,
    /// Known only if lines are followed. Without it, the case goes with the code before it.
    pub origin: Option<Origin>,
}

#[derive(Clone, Debug)]
pub struct Arm {
    /// The integer, the code point, or the constructor's index.
    pub key: i64,
    /// One for each field of the constructor; none for a mutable one.
    pub fields: Vec<Var>,
    pub body: Block,
}

/// Runs `entry`, which may jump to `label` to run `body`. If `is_loop`, so may `body`.
#[derive(Clone, Debug)]
pub struct Join {
    pub label: Label,
    pub params: Vec<Var>,
    pub is_loop: bool,
    pub body: Block,
    pub entry: Block,
}

impl End {
    pub fn case(scrutinee: Atom, arms: Vec<Arm>, default: Option<Block>) -> Self {
        Self::Case(Box::new(Case {
            scrutinee,
            arms,
            default,
            origin: None,
        }))
    }

    /// A case on a `Bool`.
    pub fn branch(condition: Atom, then: Block, otherwise: Block) -> Self {
        let arm = |key, body| Arm {
            key,
            fields: Vec::new(),
            body,
        };
        Self::case(condition, vec![arm(1, then), arm(0, otherwise)], None)
    }

    pub fn join(label: Label, params: Vec<Var>, is_loop: bool, body: Block, entry: Block) -> Self {
        Self::Join(Box::new(Join {
            label,
            params,
            is_loop,
            body,
            entry,
        }))
    }

    pub fn fail(message: &str) -> Self {
        Self::Fail(Atom::string(message))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub name: Symbol,
    pub params: Vec<TypeVar>,
    pub constructors: Vec<Constructor>,
    /// Then it has identity, exactly one constructor has fields, and those are reached by
    /// `GetField` and `SetField`. A constructor whose list of fields is empty has no identity, so
    /// give an empty record a unit field.
    pub mutable: bool,
    /// Then it is a class: a record of superclasses and methods, which is always one pointer.
    pub is_dictionary: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constructor {
    pub name: Symbol,
    pub fields: Vec<Type>,
}

/// A field of a constructor of a data type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldId {
    data: DataId,
    constructor: u32,
    index: usize,
}

impl FieldId {
    /// Gives nothing for a tuple, which has no declaration.
    pub fn of(ty: Type, constructor: u32, index: usize) -> Option<Self> {
        let TypeKind::Data(data, _) = *ty.kind() else {
            return None;
        };
        Some(Self {
            data,
            constructor,
            index,
        })
    }

    /// Gives nothing unless `ty` is that of a mutable record with such a field.
    pub fn of_record(datas: &[Data], ty: Type, index: u32) -> Option<Self> {
        let data = data_of(datas, ty).filter(|data| data.mutable)?;
        let has_field = |constructor: &Constructor| (index as usize) < constructor.fields.len();
        let constructor = data.constructors.iter().position(has_field)?;
        Self::of(ty, constructor as u32, index as usize)
    }

    pub fn is_mutable(self, datas: &[Data]) -> bool {
        datas[self.data.0 as usize].mutable
    }

    /// The type with which the field is declared.
    pub fn type_in_mut(self, datas: &mut [Data]) -> &mut Type {
        let data = &mut datas[self.data.0 as usize];
        &mut data.constructors[self.constructor as usize].fields[self.index]
    }
}

/// A top-level definition. It is closed.
#[derive(Clone, Debug)]
pub struct Function {
    pub lambda: Lambda,
    /// Then it is pure, has no parameters of either sort, is used through [`Atom::Constant`] and
    /// runs at most once.
    pub is_constant: bool,
    /// Then it is pure, has no parameters of either sort, and is called as any function is. A call
    /// may give the result of an earlier one, if the collector has kept that.
    pub is_remembered: bool,
}

impl From<Lambda> for Function {
    fn from(lambda: Lambda) -> Self {
        Self {
            lambda,
            is_constant: false,
            is_remembered: false,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    pub datas: Vec<Data>,
    pub functions: BTreeMap<Global, Function>,
    /// A function without parameters, which nothing calls. Its result is ignored.
    pub main: Global,
    /// Set by a strategy under which every parameter, result, field and element is one pointer
    /// word.
    pub uniform: bool,
    /// Set once descriptors are explicit: then a variable whose layout is not static has its type's
    /// descriptor in scope.
    pub described: bool,
    /// Set by a front end if no function may be copied for a dictionary that it is given.
    pub keeps_dictionaries: bool,
}

impl Program {
    /// Every field of every data type, with its declared type.
    pub fn fields(&self) -> Vec<(FieldId, Type)> {
        let mut fields = Vec::new();
        for (id, data) in self.datas.iter().enumerate() {
            for (number, constructor) in data.constructors.iter().enumerate() {
                for (index, ty) in constructor.fields.iter().enumerate() {
                    let field = FieldId {
                        data: DataId(id as u32),
                        constructor: number as u32,
                        index,
                    };
                    fields.push((field, *ty));
                }
            }
        }
        fields
    }

    /// A program with only `Bool`. The caller defines `main`.
    pub fn new(main: Global) -> Self {
        let nullary = |name| Constructor {
            name: Symbol::from_ref(name),
            fields: Vec::new(),
        };
        let constructors = vec![nullary("False"), nullary("True")];
        let bool = Data {
            name: Symbol::from_ref("Bool"),
            params: Vec::new(),
            constructors,
            mutable: false,
            is_dictionary: false,
        };
        Self {
            datas: vec![bool],
            functions: BTreeMap::new(),
            main,
            uniform: false,
            described: false,
            keeps_dictionaries: false,
        }
    }
}

/// The field types of constructor `index` of `ty`. Empty if there is no such constructor.
pub fn field_types(datas: &[Data], ty: Type, index: u32) -> Vec<Type> {
    match ty.kind() {
        TypeKind::Tuple(components) => components.clone(),
        TypeKind::Data(DataId(id), args) => {
            let data = &datas[*id as usize];
            let fields = data
                .constructors
                .get(index as usize)
                .into_iter()
                .flat_map(|found| &found.fields);
            fields
                .map(|field| field.instantiate(&data.params, args))
                .collect()
        }
        _ => Vec::new(),
    }
}

/// The declaration of `ty`, if it is a data type.
pub fn data_of(datas: &[Data], ty: Type) -> Option<&Data> {
    if let TypeKind::Data(DataId(id), _) = ty.kind() {
        datas.get(*id as usize)
    } else {
        None
    }
}

/// Whether `ty` is that of a mutable record. Two of those differ even if their fields are the same.
pub fn is_mutable(datas: &[Data], ty: Type) -> bool {
    data_of(datas, ty).is_some_and(|data| data.mutable)
}

/// Whether `ty` is that of a class's dictionaries.
pub fn is_dictionary(datas: &[Data], ty: Type) -> bool {
    data_of(datas, ty).is_some_and(|data| data.is_dictionary)
}

/// The field types of a mutable record.
pub fn record_fields(datas: &[Data], ty: Type) -> Vec<Type> {
    let index = data_of(datas, ty)
        .and_then(|data| data.constructors.iter().position(|c| !c.fields.is_empty()));
    index.map_or_else(Vec::new, |index| field_types(datas, ty, index as u32))
}
