//! Random types and data declarations, chosen so that their layouts differ, and the simplest value
//! of each type.

use super::{Generator, Type};

#[derive(Clone)]
pub struct Data {
    pub name: String,
    pub parameters: Vec<String>,
    /// The first is not recursive, and a recursive field has the declaration's own parameters.
    pub constructors: Vec<Constructor>,
}

#[derive(Clone)]
pub struct Constructor {
    /// Empty for a tuple.
    pub name: String,
    pub fields: Vec<Type>,
}

impl Constructor {
    /// As an expression or a pattern.
    pub fn applied(&self, parts: &[String]) -> String {
        match self.name.as_str() {
            "" => format!("({})", parts.join(", ")),
            name if parts.is_empty() => name.to_owned(),
            "Cons" => format!("({} :: {})", parts[0], parts[1]),
            name => format!("({name} {})", parts.join(" ")),
        }
    }
}

impl Data {
    /// The types that the prelude and the library declare.
    pub fn known() -> Vec<Data> {
        let declare = |texts: &[&str]| {
            let mut all = texts.iter().map(|text| Type::parse(text));
            let head = all.next().expect("a declaration has a head");
            let constructors = all.map(|ty| Constructor {
                name: ty.view().0.into(),
                fields: ty.view().1.into(),
            });
            Data {
                name: head.view().0.into(),
                parameters: head.variables(),
                constructors: constructors.collect(),
            }
        };
        vec![
            declare(&["Bool", "False", "True"]),
            declare(&["List a", "Nil", "Cons a (List a)"]),
            declare(&["Maybe a", "Nothing", "Just a"]),
            declare(&["Pair a b", "Pair a b"]),
            declare(&["Void", "Void Void"]),
        ]
    }
}

/// The longest that the simplest value of a random type may be, which keeps records of wide records
/// in bounds.
const LONGEST_VALUE: usize = 260;

impl Generator<'_> {
    /// The constructors of a tuple or data type, with its arguments put in. Other types have none.
    pub fn constructors(&self, ty: &Type) -> Vec<Constructor> {
        let (name, arguments) = ty.view();
        if name == "," {
            return vec![Constructor {
                name: String::new(),
                fields: arguments.into(),
            }];
        }
        let Some(data) = self.datas.iter().find(|data| data.name == name) else {
            return Vec::new();
        };
        let images: Vec<_> = data
            .parameters
            .iter()
            .cloned()
            .zip(arguments.iter().cloned())
            .collect();
        let instantiate = |Constructor { name, fields }: &Constructor| Constructor {
            name: name.clone(),
            fields: fields
                .iter()
                .map(|field| field.substitute(&images))
                .collect(),
        };
        data.constructors.iter().map(instantiate).collect()
    }

    /// A type that may have no value, over the type variables in scope.
    pub fn any_type(&mut self, depth: usize) -> Type {
        let variable = if self.variables.is_empty() { 0 } else { 24 };
        let form = if depth == 0 {
            self.random.weighted(&[variable, 14])
        } else {
            self.random
                .weighted(&[variable / 2, 10, 10, 5, 5, 3, 4, 2, 2, 1])
        };
        let (name, arity) = match form {
            0 => return Type::Variable(self.random.pick(&self.variables)),
            1 => (
                self.random
                    .pick(&[
                        "Int", "Int", "Int", "Float", "Float", "Char", "Bool", "String", ",",
                    ])
                    .into(),
                0,
            ),
            2 => {
                let data = self
                    .random
                    .recent(&self.datas[2..])
                    .expect("some types are known");
                (data.name, data.parameters.len())
            }
            3 => ("List".into(), 1),
            4 => ("Pair".into(), 2),
            5 => (",".into(), self.random.between(2, 3)),
            6 => ("->".into(), 2),
            7 => ("Array".into(), 1),
            8 => ("Maybe".into(), 1),
            _ => (String::from("IO"), 1),
        };
        Type::Apply(name, (0..arity).map(|_| self.any_type(depth - 1)).collect())
    }

    /// A type that has a value here.
    pub fn some_type(&mut self, depth: usize) -> Type {
        loop {
            let ty = self.any_type(depth);
            if self
                .simplest(&ty)
                .is_some_and(|value| value.len() <= LONGEST_VALUE)
            {
                return ty;
            }
        }
    }

    /// The type of a polymorphic parameter or field.
    pub fn polymorphic_type(&mut self) -> Type {
        let shapes = [
            "r -> r -> r",
            "(r -> r) -> r -> r",
            "List r -> List r",
            "r -> Pair r Float",
            "Int -> r -> Array r",
        ];
        let bound = self.fresh("r");
        let body = Type::parse(self.random.pick(&shapes))
            .substitute(&[("r".into(), Type::Variable(bound.clone()))]);
        Type::Forall(bound, Box::new(body))
    }

    /// Declares an enumeration, a record, a record that is near the limit of flattening, a sum or a
    /// recursive type.
    pub fn declare_data(&mut self) -> String {
        let (name, form) = (self.fresh("T"), self.random.weighted(&[1, 4, 2, 3, 4]));
        let (arity, constructors, fields, strictness) = match form {
            0 => (0, self.random.between(1, 4), (0, 0), 0),
            1 => (self.random.below(3), 1, (1, 4), 85),
            2 => (
                self.random.below(2),
                1,
                self.random.pick(&[(5, 9), (15, 18)]),
                95,
            ),
            3 => (
                self.random.below(3),
                self.random.pick(&[2, 2, 3, 9]),
                (0, 2),
                60,
            ),
            _ => (
                self.random.between(1, 2),
                self.random.between(2, 3),
                (0, 2),
                50,
            ),
        };
        self.variables = ["a", "b"][..arity]
            .iter()
            .map(|name| name.to_string())
            .collect();
        let own = Type::named(
            &name,
            self.variables
                .iter()
                .cloned()
                .map(Type::Variable)
                .collect::<Vec<_>>(),
        );
        let constructors = (0..constructors).map(|index| {
            let count = self.random.between(fields.0, fields.1);
            let mut fields: Vec<Type> = (0..count).map(|_| self.field(form != 2)).collect();
            for _ in 0..if form == 4 && index > 0 {
                self.random.pick(&[1, 1, 2])
            } else {
                0
            } {
                fields.insert(self.random.below(fields.len() + 1), own.clone());
            }
            Constructor {
                name: self.fresh("C"),
                fields,
            }
        });
        let constructors: Vec<Constructor> = constructors.collect();
        let written = constructors.iter().map(|Constructor { name, fields }| {
            let field = |field| {
                format!(
                    " {}{field}",
                    if self.random.chance(strictness) {
                        "!"
                    } else {
                        ""
                    }
                )
            };
            format!("{name}{}", fields.iter().map(field).collect::<String>())
        });
        let written = written.collect::<Vec<_>>().join(", ");
        let parameters = std::mem::take(&mut self.variables);
        let text = format!(
            "data {} = {{ {written} }}",
            [&[name.clone()][..], &parameters].concat().join(" ")
        );
        self.datas.push(Data {
            name,
            parameters,
            constructors,
        });
        text
    }

    fn field(&mut self, may_nest: bool) -> Type {
        if may_nest && !self.is_expandable && self.random.chance(8) {
            return self.polymorphic_type();
        }
        let depth = usize::from(may_nest && self.random.chance(50));
        self.scoped(|this| {
            for name in this.variables.clone() {
                this.bind(&Type::Variable(name));
            }
            this.some_type(depth)
        })
    }

    /// The simplest expression of this type, if there is one.
    pub fn simplest(&mut self, ty: &Type) -> Option<String> {
        self.simplest_within(ty, 2)
    }

    /// A value of a type variable comes from a name in scope, through at most `calls` nested calls.
    fn simplest_within(&mut self, ty: &Type, calls: usize) -> Option<String> {
        let all = |this: &mut Self, types: &[Type], calls| {
            types
                .iter()
                .map(|ty| this.simplest_within(ty, calls))
                .collect::<Option<Vec<_>>>()
        };
        Some(match (ty, ty.view()) {
            (Type::Forall(_, body), _) => self.simplest_within(body, calls)?,
            (Type::Variable(_), _) => {
                let gives = |entry: &&super::Entry| {
                    entry.variables.is_empty() && entry.ty.peel(usize::MAX).1 == ty
                };
                let mut sources: Vec<_> = self.scope.iter().filter(gives).cloned().collect();
                sources.sort_by_key(|entry| entry.ty != *ty);
                sources
                    .into_iter()
                    .find_map(|entry| match &entry.ty.peel(usize::MAX).0[..] {
                        [] => Some(entry.text),
                        types => Some(format!(
                            "({} {})",
                            entry.text,
                            all(self, types, calls.checked_sub(1)?)?.join(" ")
                        )),
                    })?
            }
            (_, ("Int" | "Count", _)) => "0".into(),
            (_, ("Float", _)) => "0.5".into(),
            (_, ("Char", _)) => "'a'".into(),
            (_, ("String", _)) => "\"\"".into(),
            (_, ("Array", _)) => "(fromList [])".into(),
            (_, ("Void", _)) => return None,
            (_, ("IO", result)) => format!("(pure {})", all(self, result, calls)?[0]),
            (_, ("->", [parameter, result])) => self.scoped(|this| {
                let name = this.bind(parameter);
                Some(format!(
                    "(\\{name} -> {{ {} }})",
                    this.simplest_within(result, calls)?
                ))
            })?,
            _ => {
                let first = self.constructors(ty).swap_remove(0);
                first.applied(&all(self, &first.fields, calls)?)
            }
        })
    }
}
