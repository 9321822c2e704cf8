//! Observers: for each type without variables, a monomorphic function that boils the whole of a
//! value down to an `Int`.

use super::{Generator, Type};

impl Generator<'_> {
    /// The observer's name.
    pub fn observer(&mut self, ty: &Type) -> String {
        match ty.view().0 {
            "Int" => return "id".into(),
            "Char" => return "ord".into(),
            _ if let Some(name) = self.observers.get(ty) => return name.clone(),
            _ => {}
        }
        let name = self.fresh("see");
        self.observers.insert(ty.clone(), name.clone());
        let outer = (
            std::mem::take(&mut self.scope),
            std::mem::take(&mut self.variables),
            self.is_observing,
        );
        self.is_observing = true;
        let body = self.observation(ty);
        (self.scope, self.variables, self.is_observing) = outer;
        self.definitions.push(format!(
            "defn {name} : {ty} -> Int\ndefn {name} value = {{ {body} }}"
        ));
        name
    }

    fn observation(&mut self, ty: &Type) -> String {
        match (ty, ty.view()) {
            (Type::Forall(bound, body), _) => {
                let instances = ["Float", "Pair Char Int"]
                    .map(|ty| body.substitute(&[(bound.clone(), Type::parse(ty))]));
                self.combine(0, instances.iter().map(|ty| ("value".into(), ty)))
            }
            // The reciprocal tells the two zeros apart.
            (_, ("Float", _)) => "truncate (value * 4096.0) + truncate (1.0 / value)".into(),
            (_, ("String", _)) => format!(
                "{} (unpack value)",
                self.observer(&Type::parse("List Char"))
            ),
            (_, ("Array", element)) => format!(
                "{} (toList value)",
                self.observer(&Type::named("List", element))
            ),
            (_, ("->", [parameter, result])) if self.simplest(parameter).is_some() => {
                format!(
                    "{} (value {})",
                    self.observer(result),
                    self.expression(parameter, 0)
                )
            }
            (_, ("->" | "IO", _)) => "seq value 1".into(),
            _ => {
                let arms =
                    self.constructors(ty)
                        .into_iter()
                        .enumerate()
                        .map(|(index, constructor)| {
                            let names: Vec<String> = (0..constructor.fields.len())
                                .map(|field| format!("y{field}"))
                                .collect();
                            let body = self
                                .combine(index + 1, names.iter().cloned().zip(&constructor.fields));
                            format!("\n    {} -> {{ {body} }}", constructor.applied(&names))
                        });
                format!("case value of {{{} }}", arms.collect::<String>())
            }
        }
    }

    fn combine<'t>(
        &mut self,
        start: usize,
        values: impl Iterator<Item = (String, &'t Type)>,
    ) -> String {
        let terms = values
            .zip((3..).step_by(2))
            .map(|((value, ty), weight)| match ty.view().0 {
                "Int" => format!(" + {weight} * {value}"),
                _ => format!(" + {weight} * {} {value}", self.observer(ty)),
            });
        format!("{start}{}", terms.collect::<String>())
    }
}
