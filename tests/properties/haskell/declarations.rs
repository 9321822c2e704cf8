//! The top-level declarations of a generated Haskell program.

use super::types::{Substitution, Type, is_monad_variable};
use super::{Data, Entry, Generator};

/// The types for which the preamble has instances.
pub fn standard_datas() -> Vec<Data> {
    let mut datas = Vec::new();
    for name in ["()", "Char", "Integer", "Int", "Double"] {
        datas.push(Data::new(name, &[]));
    }
    let (a, b) = (Type::simple("a"), Type::simple("b"));
    let mut boolean = Data::new("Bool", &[]);
    boolean.add("False", Vec::new());
    boolean.add("True", Vec::new());
    let mut list = Data::new("[]", &["a".into()]);
    list.add("[]", Vec::new());
    list.add("(:)", vec![a.clone(), list.ty()]);
    let mut maybe = Data::new("Maybe", &["a".into()]);
    maybe.add("Nothing", Vec::new());
    maybe.add("Just", vec![a.clone()]);
    let mut pair = Data::new("(,)", &["a".into(), "b".into()]);
    pair.add("(,)", vec![a, b]);
    datas.extend([boolean, list, maybe, pair]);
    datas
}

impl Data {
    fn new(name: &str, variables: &[String]) -> Self {
        Self {
            name: name.into(),
            variables: variables.to_vec(),
            constructors: Vec::new(),
        }
    }

    /// The type at its own variables.
    fn ty(&self) -> Type {
        let arguments = self.variables.iter().map(|name| Type::simple(name));
        Type::applied(&self.name, arguments.collect())
    }

    fn add(&mut self, name: &str, fields: Vec<Type>) {
        self.constructors.push(Entry {
            name: name.into(),
            variables: self.variables.clone(),
            parameters: fields,
            result: self.ty(),
        });
    }
}

impl Generator<'_> {
    /// A monad that differs from the one inside it only in name.
    pub fn declare_transformer(&mut self) {
        let name = self.fresh("Over");
        self.line(&format!(
            "newtype {name} m a = {name} (m a) deriving (Functor, Applicative, Monad, Runnable)"
        ));
        self.transformers.push(name);
    }

    /// Some new type variables: perhaps one for a monad, and one or two for values.
    fn fresh_variables(&mut self, least: usize) -> Vec<String> {
        let mut variables = Vec::new();
        if self.random.chance(50) {
            variables.push(self.fresh("m"));
        }
        for _ in 0..self.random.between(least, least + 1) {
            variables.push(self.fresh("t"));
        }
        variables
    }

    pub fn declare_data(&mut self) {
        self.variables = self.fresh_variables(0);
        let mut data = Data::new(&self.fresh("T"), &self.variables);
        let is_newtype = self.random.chance(30);
        let alternatives = if is_newtype {
            1
        } else {
            self.random.pick(&[1, 1, 2, 3])
        };
        let mut written = Vec::new();
        for _ in 0..alternatives {
            let name = self.fresh("K");
            let (mut text, mut fields) = (name.clone(), Vec::new());
            let count = if is_newtype {
                1
            } else {
                self.random.between(0, 3)
            };
            for _ in 0..count {
                let field = self.any_type();
                let is_strict = !is_newtype && self.random.chance(70);
                text += &format!(" {}{field}", if is_strict { "!" } else { "" });
                fields.push(field);
            }
            data.add(&name, fields);
            written.push(text);
        }
        let mut head = format!(
            "{} {}",
            if is_newtype { "newtype" } else { "data" },
            data.name
        );
        for variable in &data.variables {
            // No field need mention the variable, so its kind may not follow from them.
            let kind = if is_monad_variable(variable) {
                "* -> *"
            } else {
                "*"
            };
            head += &format!(" ({variable} :: {kind})");
        }
        self.line(&format!("{head} = {}", written.join(" | ")));
        self.declare_value_instance(&data);
        self.variables.clear();
        self.datas.push(data);
    }

    fn declare_value_instance(&mut self, data: &Data) {
        let context = self.context(&data.variables);
        self.line(&format!("instance {context} Value {} where", data.ty()));
        for (index, constructor) in data.constructors.iter().enumerate() {
            let (mut pattern, mut total) = (constructor.name.clone(), index.to_string());
            for (position, field) in constructor.parameters.iter().enumerate() {
                let name = format!("x{position}");
                pattern += &format!(" {name}");
                total += &format!(" `mix` {}", self.observed(field, &name));
            }
            self.line(&format!("  digest ({pattern}) = {total}"));
        }
        for (index, constructor) in data.constructors.iter().enumerate() {
            let mut value = constructor.name.clone();
            for (position, field) in constructor.parameters.iter().enumerate() {
                value += &format!(" {}", Self::seeded(field, &format!("(n + {position})")));
            }
            let count = data.constructors.len();
            self.line(&format!(
                "  seeded n | n `mod` {count} == {index} = {value}"
            ));
        }
    }

    /// An existential, and a function of rank two, for the latest class. Both pass its dictionary.
    pub fn declare_packages(&mut self) {
        let class = self.class.clone();
        self.line(&format!(
            "data Some{class} = forall a. {class} a => Some{class} !a\n\
             {{-# NOINLINE both{class} #-}}\n\
             both{class} :: {class} a => (forall b. {class} b => b -> b) -> a -> a\n\
             both{class} f x = fst (f (f x, 0.5 :: Double))"
        ));
    }

    /// A signature in which a parameter mentions each of the variables, so that none is ambiguous.
    fn signature(&mut self, name: String, variables: Vec<String>) -> Entry {
        self.variables.clone_from(&variables);
        let mut parameters = Vec::new();
        for variable in &variables {
            if is_monad_variable(variable) {
                parameters.push(Type::action(&Type::simple(variable), &self.value_type(0)));
            } else {
                parameters.push(Type::simple(variable));
            }
        }
        if self.random.chance(50) {
            parameters.push(self.any_type());
        }
        Entry {
            name,
            variables,
            parameters,
            result: self.any_type(),
        }
    }

    /// The type of an entry, quantified over `variables`.
    fn written_type(&self, entry: &Entry, variables: &[String]) -> String {
        let mut text = String::new();
        if !variables.is_empty() {
            text = format!(
                "forall {}. {} ",
                variables.join(" "),
                self.context(variables)
            );
        }
        for parameter in &entry.parameters {
            text += &format!("{parameter} -> ");
        }
        text + &entry.result.to_string()
    }

    /// Brings variables of these types into scope, and gives their names with spaces before them.
    fn parameters(&mut self, types: &[Type]) -> String {
        let mut text = String::new();
        for ty in types {
            let name = self.fresh("x");
            text += &format!(" {name}");
            self.scope.push((name, ty.clone()));
        }
        text
    }

    pub fn declare_function(&mut self) -> Entry {
        let (name, variables) = (self.fresh("f"), self.fresh_variables(1));
        let entry = self.signature(name.clone(), variables);
        if self.random.chance(40) {
            self.line(&format!("{{-# NOINLINE {name} #-}}"));
        }
        self.line(&format!(
            "{name} :: {}",
            self.written_type(&entry, &entry.variables)
        ));
        let parameters = self.parameters(&entry.parameters);
        self.calls_left = 2;
        let body = self.expression(&entry.result, 3);
        self.line(&format!("{name}{parameters} = {body}"));
        self.scope.clear();
        self.variables.clear();
        self.entries.push(entry.clone());
        entry
    }

    /// A class whose methods all have defaults, with an instance for every type. A method may be
    /// polymorphic in a type or a monad of its own.
    pub fn declare_class(&mut self) {
        let (class, variable) = (self.fresh("C"), self.fresh("t"));
        let superclass = std::mem::replace(&mut self.class, class.clone());
        // The bodies may use packages only of a class that has been declared with them.
        let is_expandable = std::mem::replace(&mut self.is_expandable, true);
        self.line(&format!(
            "class {superclass} {variable} => {class} {variable} where"
        ));
        let mut methods = Vec::new();
        for _ in 0..self.random.between(1, 2) {
            let (name, own) = (self.fresh("method"), self.fresh_variables(0));
            let method = self.signature(name, [vec![variable.clone()], own.clone()].concat());
            self.line(&format!(
                "  {} :: {}",
                method.name,
                self.written_type(&method, &own)
            ));
            self.define_method(&method, &Substitution::new());
            methods.push(method);
        }
        for data in self.datas.clone() {
            let context = self.context(&data.variables);
            self.line(&format!("instance {context} {class} {} where", data.ty()));
            for method in &methods {
                if self.random.chance(25) {
                    self.variables = [&data.variables, &method.variables[1..]].concat();
                    self.define_method(method, &[(variable.clone(), data.ty())].into());
                }
            }
        }
        self.variables.clear();
        self.is_expandable = is_expandable;
        self.entries.extend(methods);
    }

    fn define_method(&mut self, method: &Entry, instance: &Substitution) {
        let mut patterns = String::new();
        for parameter in &method.parameters {
            let (name, ty) = (self.fresh("x"), parameter.substituted(instance));
            // The annotations bring the method's own type variables into scope.
            patterns += &format!(" ({name} :: {ty})");
            self.scope.push((name, ty));
        }
        self.calls_left = 1;
        let body = self.expression(&method.result.substituted(instance), 2);
        self.line(&format!("  {}{patterns} = {body}", method.name));
        self.scope.clear();
    }
}
