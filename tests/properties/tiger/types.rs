//! The types of generated Tiger programs, and for each its simplest value and the code that prints
//! one.

use super::{Generator, joined};

#[derive(Clone, PartialEq)]
pub enum Type {
    Unit,
    Int,
    Float,
    Char,
    String,
    Tuple(Vec<Type>),
    /// A declared record, by its position.
    Record(usize, Vec<Type>),
    /// An array of three elements.
    Row(Box<Type>),
    Function(Vec<Type>, Box<Type>),
    /// Where `a` is in scope, so are a value `some_a` and a procedure `show_a`.
    Variable(String),
}

/// Besides these fields, record `n` has the field `next_n` of its own type, which alone may be
/// `nil`.
pub struct Record {
    pub parameters: Vec<String>,
    pub fields: Vec<(String, Type)>,
}

/// `<a, b>`, or nothing.
pub fn angled(items: &[impl std::fmt::Display]) -> String {
    if items.is_empty() {
        String::new()
    } else {
        format!("<{}>", joined(items))
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Type::Unit => f.write_str("()"),
            Type::Int => f.write_str("int"),
            Type::Float => f.write_str("float"),
            Type::Char => f.write_str("char"),
            Type::String => f.write_str("string"),
            Type::Tuple(components) => write!(f, "({})", joined(components)),
            Type::Record(index, arguments) => write!(f, "r{index}{}", angled(arguments)),
            Type::Row(element) => write!(f, "row<{element}>"),
            Type::Function(parameters, result) => write!(f, "({}) -> {result}", joined(parameters)),
            Type::Variable(name) => f.write_str(name),
        }
    }
}

impl Type {
    pub fn at(&self, variables: &[String], arguments: &[Type]) -> Type {
        let all = |types: &[Type]| types.iter().map(|ty| ty.at(variables, arguments)).collect();
        match self {
            Type::Variable(name) => variables
                .iter()
                .position(|v| v == name)
                .map_or(self, |at| &arguments[at])
                .clone(),
            Type::Tuple(components) => Type::Tuple(all(components)),
            Type::Record(index, types) => Type::Record(*index, all(types)),
            Type::Row(element) => Type::Row(element.at(variables, arguments).into()),
            Type::Function(parameters, result) => {
                Type::Function(all(parameters), result.at(variables, arguments).into())
            }
            _ => self.clone(),
        }
    }
}

impl Generator<'_> {
    pub fn some_type(&mut self, depth: usize) -> Type {
        let (variables, deep) = (u32::from(!self.variables.is_empty()), u32::from(depth > 0));
        let records = deep * u32::from(!self.records.is_empty());
        match self.random.weighted(&[
            4,
            3,
            1,
            1,
            9 * variables,
            5 * deep,
            4 * records,
            3 * deep,
            2 * deep,
        ]) {
            0 => Type::Int,
            1 => Type::Float,
            2 => Type::Char,
            3 => Type::String,
            4 => Type::Variable(self.random.pick(&self.variables)),
            5 => {
                // Inference takes a tuple that is only selected from for a pair.
                let length = if self.is_implicit {
                    2
                } else {
                    self.random.pick(&[2, 2, 2, 3, 5])
                };
                Type::Tuple(self.some_types(length, depth - 1))
            }
            6 => {
                let index = self.random.below(self.records.len());
                Type::Record(
                    index,
                    self.some_types(self.records[index].parameters.len(), depth - 1),
                )
            }
            7 => Type::Row(self.some_type(depth - 1).into()),
            _ => {
                let length = self.random.below(3);
                Type::Function(
                    self.some_types(length, depth - 1),
                    self.some_result(depth - 1).into(),
                )
            }
        }
    }

    pub fn some_types(&mut self, length: usize, depth: usize) -> Vec<Type> {
        (0..length).map(|_| self.some_type(depth)).collect()
    }

    pub fn some_result(&mut self, depth: usize) -> Type {
        if self.random.chance(20) {
            Type::Unit
        } else {
            self.some_type(depth)
        }
    }

    /// Gives the declaration, and a function `as_n` by which inference learns that a value is such
    /// a record.
    pub fn declare_record(&mut self) -> (String, String) {
        let index = self.records.len();
        self.variables = (0..self.random.below(3)).map(|_| self.fresh("t")).collect();
        let fields = (0..self.random.between(1, 3))
            .map(|_| (self.fresh("field"), self.some_type(1)))
            .collect();
        let record = Record {
            parameters: std::mem::take(&mut self.variables),
            fields,
        };
        let own = format!("r{index}{}", angled(&record.parameters));
        let fields = joined(
            record
                .fields
                .iter()
                .map(|(name, ty)| format!("{name}: {ty}")),
        );
        self.records.push(record);
        let hint = format!("function as_{index}(r) = if 0 then r.next_{index} else r\n");
        (
            format!("type {own} = {{{fields}, next_{index}: {own}}}\n"),
            if self.is_implicit {
                hint
            } else {
                String::new()
            },
        )
    }

    pub fn fields(&self, index: usize, arguments: &[Type]) -> Vec<(String, Type)> {
        let Record { parameters, fields } = &self.records[index];
        fields
            .iter()
            .map(|(name, ty)| (name.clone(), ty.at(parameters, arguments)))
            .collect()
    }

    /// A record that is compared, or `nil`, in a form whose type inference can tell.
    pub fn hinted(&self, index: usize, text: &str) -> String {
        if self.is_implicit {
            format!("as_{index}({text})")
        } else {
            text.to_owned()
        }
    }

    pub fn type_arguments(&self, types: &[impl std::fmt::Display]) -> String {
        if self.is_implicit {
            String::new()
        } else {
            angled(types)
        }
    }

    pub fn annotation(&self, ty: &Type) -> String {
        if self.is_implicit || *ty == Type::Unit {
            String::new()
        } else {
            format!(": {ty}")
        }
    }

    /// A tuple, record or array made of what `part` gives. Any other type's simplest value.
    pub fn assemble(
        &mut self,
        ty: &Type,
        part: &mut dyn FnMut(&mut Self, &Type) -> String,
    ) -> String {
        match ty {
            Type::Unit => "()".into(),
            Type::Int => "1".into(),
            Type::Float => "0.5".into(),
            Type::Char => "'c'".into(),
            Type::String => "\"s\"".into(),
            Type::Variable(name) => format!("some_{name}"),
            Type::Tuple(components) => {
                format!("({})", joined(components.iter().map(|ty| part(self, ty))))
            }
            Type::Row(element) => format!(
                "(row{}[3] of {})",
                self.type_arguments(&[element]),
                part(self, element)
            ),
            Type::Record(index, arguments) => {
                let fields = self.fields(*index, arguments);
                let fields = joined(
                    fields
                        .iter()
                        .map(|(name, ty)| format!("{name} = {}", part(self, ty))),
                );
                format!(
                    "r{index}{}{{{fields}, next_{index} = nil}}",
                    self.type_arguments(arguments)
                )
            }
            Type::Function(parameters, result) => {
                self.lambda(parameters, result, |this, _| part(this, result))
            }
        }
    }

    pub fn simplest(&mut self, ty: &Type) -> String {
        self.assemble(ty, &mut Self::simplest)
    }

    /// Prints the value of `path`, which may be evaluated any number of times.
    pub fn show(&mut self, ty: &Type, path: &str) -> String {
        let parts: Vec<(String, Type)> = match ty {
            Type::Unit => return path.to_owned(),
            Type::Int => return format!("printi({path})"),
            Type::Float => return format!("printfloat({path})"),
            Type::Char => return format!("printchar({path})"),
            Type::String => return format!("print({path})"),
            Type::Variable(name) => return format!("show_{name}({path})"),
            Type::Function(parameters, result) => {
                let arguments = joined(parameters.iter().map(|ty| self.simplest(ty)));
                return self.show_once(result, &format!("{path}({arguments})"));
            }
            Type::Row(element) => {
                let counter = self.fresh("i");
                return format!(
                    "(for {counter} := 0 to 2 do {})",
                    self.show(element, &format!("{path}[{counter}]"))
                );
            }
            Type::Tuple(components) => (1..)
                .map(|at: u32| at.to_string())
                .zip(components.iter().cloned())
                .collect(),
            Type::Record(index, arguments) => self.fields(*index, arguments),
        };
        let shown: Vec<String> = parts
            .iter()
            .map(|(name, ty)| self.show(ty, &format!("{path}.{name}")))
            .collect();
        format!("({})", shown.join("; "))
    }

    pub fn show_once(&mut self, ty: &Type, expression: &str) -> String {
        let name = self.fresh("shown");
        format!(
            "let var {name} := {expression} in {} end",
            self.show(ty, &name)
        )
    }
}
