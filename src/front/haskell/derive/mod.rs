//! Derived instances: a data declaration and a class in, the instance's methods out.
//!
//! The methods are ordinary resolved trees, which inference then checks like written ones. They
//! behave as GHC's do, down to what they evaluate and how they fail, and their size is linear in
//! that of the declaration. Whatever does not depend on the type is in the library, in
//! `Lazyc/Core/Derived.hs`.

mod code;
mod comparison;
mod enumeration;
mod functor;
mod text;

use code::{Code, Methods};
use rustc_hash::FxHashSet;

use crate::front::diagnostic::Diagnostic;
use crate::front::functional::tree::{
    BinderId, Binders, Instance, InstanceBody, InstanceHead, Symbol, VariantId,
};
use crate::front::functional::typed::Program;
use crate::front::haskell::syntax::tree::Strategy;
use crate::front::source::Span;
use crate::front::types::{Constructor, Kind, Shape, Type};

/// The names of the library's core, whatever the user's module has in scope.
pub trait Core {
    /// A top-level function or a method.
    fn value(&self, name: &str) -> Option<BinderId>;
    fn variant(&self, name: &str) -> Option<VariantId>;
    /// A type or a class.
    fn constructor(&self, name: &str) -> Option<Constructor>;
}

/// How a data constructor was declared, which decides how it is shown and read.
#[derive(Clone, Debug)]
pub enum Notation {
    Prefix,
    /// With its precedence, which is 9 unless a fixity declaration says otherwise.
    Infix(u8),
    /// With the names of its fields.
    Record(Vec<Symbol>),
}

/// One class of a `deriving` clause, or one standalone `deriving instance`.
pub struct Request<'a> {
    pub span: Span,
    pub class: Constructor,
    pub strategy: Option<Strategy>,
    pub is_standalone: bool,
    /// It is in `program.data` already.
    pub data: Constructor,
    /// One for each of its constructors.
    pub notations: &'a [Notation],
}

/// The classes whose methods can be written from a declaration alone.
#[derive(Clone, Copy, PartialEq)]
enum Stock {
    Eq,
    Ord,
    Enum,
    Bounded,
    Ix,
    Show,
    Read,
    Functor,
    Foldable,
    Traversable,
}

const STOCK: [(&str, Stock); 10] = [
    ("Eq", Stock::Eq),
    ("Ord", Stock::Ord),
    ("Enum", Stock::Enum),
    ("Bounded", Stock::Bounded),
    ("Ix", Stock::Ix),
    ("Show", Stock::Show),
    ("Read", Stock::Read),
    ("Functor", Stock::Functor),
    ("Foldable", Stock::Foldable),
    ("Traversable", Stock::Traversable),
];

/// A data type, as far as its derived methods depend on it.
struct Subject<'a> {
    name: Symbol,
    variants: Vec<Variant<'a>>,
}

struct Variant<'a> {
    id: VariantId,
    name: Symbol,
    arity: usize,
    notation: &'a Notation,
}

/// Why a class cannot be derived.
struct Obstacle {
    reason: String,
    rule: Option<String>,
}

impl Obstacle {
    fn new(reason: impl Into<String>) -> Obstacle {
        Obstacle {
            reason: reason.into(),
            rule: None,
        }
    }

    fn rule(self, rule: impl Into<String>) -> Obstacle {
        Obstacle {
            rule: Some(rule.into()),
            ..self
        }
    }
}

pub struct Deriver<'a> {
    pub program: &'a mut Program,
    pub binders: &'a mut Binders,
    pub core: &'a dyn Core,
}

impl Deriver<'_> {
    /// The methods of a derived instance; the caller makes its head. `None` means that no instance
    /// is to be made: every type is `Typeable` already, and `Data` has no methods here.
    pub fn derive(&mut self, request: &Request) -> Result<Option<InstanceBody>, Box<Diagnostic>> {
        let class = self.program.types.name(request.class).to_owned();
        let declared = self.program.classes.get(&request.class);
        let is_library = declared.is_some_and(|class| self.program.is_library(class.name.span));
        if is_library && matches!(class.as_str(), "Typeable" | "Data") {
            return Ok(None);
        }
        let obstacle = match self.body(request) {
            Ok(body) => return Ok(Some(body)),
            Err(obstacle) => obstacle,
        };
        let data = self.program.data[&request.data].name;
        let title = format!("`{class}` cannot be derived for `{data}`");
        let mut error = Diagnostic::error(title, request.span).label(obstacle.reason);
        error.notes.extend(obstacle.rule);
        Err(error.hint("write the instance out").into())
    }

    fn body(&mut self, request: &Request) -> Result<InstanceBody, Obstacle> {
        let is_class = |name| self.core.constructor(name) == Some(request.class);
        let stock = STOCK.iter().find(|(name, _)| is_class(name));
        let stock = stock.map(|&(_, stock)| stock);
        let is_newtype = self.program.data[&request.data].is_newtype;
        match (request.strategy, stock) {
            (Some(Strategy::Newtype), _) if !is_newtype => {
                Err(Obstacle::new("it is declared with `data`, not `newtype`"))
            }
            (Some(Strategy::Newtype), Some(Stock::Traversable)) => Err(Obstacle::new(
                "a newtype cannot take `traverse` from the type that it wraps",
            )),
            (Some(Strategy::Newtype), _) => Ok(InstanceBody::Newtype),
            (None, None) if is_newtype => Ok(InstanceBody::Newtype),
            (None, Some(stock)) if is_newtype && self.prefers_wrapped(request.data, stock) => {
                Ok(InstanceBody::Newtype)
            }
            (_, Some(stock)) => self.stock(request, stock).map(InstanceBody::Methods),
            (_, None) => {
                let names = STOCK.map(|(name, _)| format!("`{name}`")).join(", ");
                Err(
                    Obstacle::new("there is no rule for its methods").rule(format!(
                        "these classes can be derived: {names}\n\
                     a newtype can also derive any class of the type that it wraps"
                    )),
                )
            }
        }
    }

    /// Whether a newtype takes this class's methods from the type that it wraps.
    fn prefers_wrapped(&mut self, data: Constructor, stock: Stock) -> bool {
        match stock {
            Stock::Show | Stock::Read | Stock::Traversable => false,
            Stock::Enum => true,
            // The wrapped type's methods could be defined by the newtype's, and so by themselves.
            _ if self.wraps_itself(data) => false,
            Stock::Eq | Stock::Ord | Stock::Bounded | Stock::Ix => true,
            Stock::Functor | Stock::Foldable => self.passes_on_last_parameter(data),
        }
    }

    fn wrapped_type(&self, data: Constructor) -> Option<Type> {
        let data = self.program.data.get(&data)?;
        let field = data.variants.first()?.fields.first()?;
        data.is_newtype.then_some(field.ty)
    }

    /// Whether the field of a newtype leads back to it, through newtypes alone.
    fn wraps_itself(&self, data: Constructor) -> bool {
        let types = &self.program.types;
        let mut seen = FxHashSet::default();
        let mut pending = Vec::from_iter(self.wrapped_type(data));
        while let Some(ty) = pending.pop() {
            if !seen.insert(types.resolve(ty)) {
                continue;
            }
            match types.shape(ty) {
                Shape::Apply(head, _) if *head == data => return true,
                Shape::Apply(head, _) => pending.extend(self.wrapped_type(*head)),
                _ => {}
            }
            pending.extend(types.children(ty));
        }
        false
    }

    /// Whether a newtype has the form `N .. a = N (t a)`, with no `a` in `t`.
    fn passes_on_last_parameter(&mut self, data: Constructor) -> bool {
        let parameter = self.program.data[&data].parameters.last().copied();
        let (Some(parameter), Some(wrapped)) = (parameter, self.wrapped_type(data)) else {
            return false;
        };
        let types = &mut self.program.types;
        types.unapply(wrapped).is_some_and(|(head, last)| {
            types.resolve(last) == parameter && !types.leaves(&[head]).contains(&parameter)
        })
    }

    fn stock(&mut self, request: &Request, stock: Stock) -> Result<Methods, Obstacle> {
        let is_higher = matches!(stock, Stock::Functor | Stock::Foldable | Stock::Traversable);
        let data = &self.program.data[&request.data];
        let mut variants = Vec::new();
        for (index, variant) in data.variants.iter().enumerate() {
            if variant.hides_something() && !is_higher && !request.is_standalone {
                let name = variant.name;
                let reason = format!("its constructor `{name}` has a `forall` or a context");
                return Err(Obstacle::new(reason).rule("`deriving instance` may still do it"));
            }
            variants.push(Variant {
                id: VariantId::new(request.data, index as u32),
                name: variant.name,
                arity: variant.fields.len(),
                notation: &request.notations[index],
            });
        }
        let subject = Subject {
            name: data.name,
            variants,
        };
        let mut places = Vec::new();
        if is_higher {
            places = functor::places(self.program, request.data, stock == Stock::Functor)?;
        }

        let code = Code::new(self.binders, self.core, request.span);
        let methods = match stock {
            Stock::Eq => comparison::eq(&code, &subject),
            Stock::Ord => comparison::ord(&code, &subject),
            Stock::Enum => enumeration::enumerable(&code, &subject)?,
            Stock::Bounded => enumeration::bounded(&code, &subject)?,
            Stock::Ix => enumeration::ix(&code, &subject)?,
            Stock::Show => text::show(&code, &subject),
            Stock::Read => text::read(&code, &subject),
            Stock::Functor => functor::functor(&code, &subject, &places),
            Stock::Foldable => functor::foldable(&code, &subject, &places),
            Stock::Traversable => functor::traversable(&code, &subject, &places),
        };
        match code.missing() {
            Some(name) => Err(Obstacle::new(format!("the library lacks `{name}`"))),
            None => Ok(methods),
        }
    }

    /// The `Typeable` instance that each data type and newtype gets. `module` declares it.
    pub fn typeable(&mut self, data: Constructor, module: Symbol, span: Span) -> Option<Instance> {
        let class = self.core.constructor("Typeable")?;
        let declared = self.program.data.get(&data)?;
        let code = Code::new(self.binders, self.core, span);
        let variables = code.variables(declared.parameters.len());
        let mut arguments = Vec::new();
        for (&variable, &parameter) in variables.iter().zip(&declared.parameters) {
            if self.program.types.kind(parameter) == Kind::Type {
                arguments.push(code.call("typeRepOf", [code.proxy(variable)]));
            }
        }
        let [module, name] = [module, declared.name].map(|text| code.text(&text));
        let body = code.call("namedType", [module, name, code.list(arguments)]);
        let methods = code.methods([("typeRepOf", vec![code.variable()], body)]);
        code.missing().is_none().then_some(Instance {
            span,
            class,
            head: InstanceHead::ByParameters { data, variables },
            body: InstanceBody::Methods(methods),
            overlapping: false,
            overlappable: false,
        })
    }
}
