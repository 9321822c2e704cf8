//! The program's entry: an action that runs `main`, or prints it after `Result: `.
//!
//! The entry and a printer for each data type that `main` can hold are written as a module of the language itself, and
//! checked like any other. A printer has the type `Bool -> t -> IO ()`, where the flag says that the value is an
//! argument and may need brackets. The printer of a data type takes one for each type parameter, so the number of
//! printers is finite even when a type recurs at other arguments.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::modules::Loader;
use super::scope::{Exports, NamedType, Scope};
use super::typed::*;
use crate::front::diagnostic::{Diagnostic, closest};
use crate::front::source::{FileId, Span};
use crate::front::types::{Constructor, Printer, Shape, Type};

/// Adds the entry to the program.
pub fn define(
    loader: &mut Loader,
    file: FileId,
    exports: &Exports,
) -> Result<BinderId, Box<Diagnostic>> {
    let Some(&(main, span)) = exports.values.get(&Symbol::from("main")) else {
        let error = Diagnostic::error("this program has no `main`", Span::new(file, 0..0));
        let near = closest("main", exports.values.keys().map(|name| &**name))
            .map(|name| exports.values[&Symbol::from(name)].1);
        let error = near.into_iter().fold(error, |error, span| {
            error.also(span, "is this a misspelling of it?")
        });
        return Err(error.hint("add `defn main = { ... }`").into());
    };
    let mut writer = Writer {
        program: &loader.program,
        needed: IndexSet::new(),
        names: Exports::default(),
        span,
    };
    writer.names.values.insert("main".into(), (main, span));
    let ty = loader.program.definitions[&main].ty;
    let text = writer
        .module(ty)
        .map_err(|part| unprintable(&loader.program, ty, part, span))?;
    let scope = Scope {
        imports: vec![Rc::new(writer.names), loader.prelude.clone()],
        ..Scope::default()
    };
    let file = loader.sources.add("<result>", text.as_bytes());
    let mut module = loader.parse(file, false);
    let entry = loader
        .check(&mut module, scope)
        .values
        .get(&Symbol::from("entry"))
        .map(|&(entry, _)| entry);
    let limits_exceeded = !std::mem::take(&mut loader.report.errors).is_empty();
    entry
        .filter(|_| !limits_exceeded)
        .ok_or_else(|| Diagnostic::error("the type of `main` is too large to print", span).into())
}

fn unprintable(program: &Program, ty: Type, part: Type, span: Span) -> Diagnostic {
    let mut printer = Printer::new(&program.types, &[ty, part]);
    let error = Diagnostic::error("`main` cannot be printed", span)
        .label(format!("it has type `{}`", printer.print(ty)));
    let error = match program.types.resolve(ty) == part {
        true => error,
        false => error.note(format!(
            "it can hold a value of type `{}`",
            printer.print(part)
        )),
    };
    error.hint("`main` takes no parameters, and is an `IO ()` or a value without functions and actions in it")
}

struct Writer<'a> {
    program: &'a Program,
    /// The data types that need a printer.
    needed: IndexSet<Constructor>,
    /// What the text calls the program's types and constructors, whose own names can clash.
    names: Exports,
    span: Span,
}

/// The local definitions of one printer: one for each distinct part of the types that it prints.
struct Parts<'a> {
    parameters: &'a [Type],
    defined: FxHashSet<Type>,
    text: String,
}

/// Text, or the type that has none.
type Written = Result<String, Type>;

impl Writer<'_> {
    fn module(&mut self, ty: Type) -> Written {
        if self.program.types.arguments_of(ty, IO).is_some() {
            return Ok("defn entry : IO ()\ndefn entry = { do { main; pure () } }\n".to_owned());
        }
        let mut parts = Parts {
            parameters: &[],
            defined: FxHashSet::default(),
            text: String::new(),
        };
        let printer = self.printer(ty, &mut parts)?;
        let mut text = format!(
            "defn entry : IO ()\ndefn entry = {{ let {{\n{}}} in {{ _putResult {printer} main }} }}\n",
            parts.text
        );
        let mut done = 0;
        while let Some(&constructor) = self.needed.get_index(done) {
            text += &self.data_printer(constructor)?;
            done += 1;
        }
        Ok(text)
    }

    /// The name of a printer for `ty`.
    fn printer(&mut self, ty: Type, parts: &mut Parts) -> Written {
        let ty = self.program.types.resolve(ty);
        let (constructor, arguments) = match self.program.types.shape(ty) {
            _ if let Some(index) = parts
                .parameters
                .iter()
                .position(|&parameter| parameter == ty) =>
            {
                return Ok(format!("put{index}"));
            }
            Shape::Forall(..) | Shape::Apply(FUNCTION | IO, _) => return Err(ty),
            Shape::Error | Shape::Variable(_) | Shape::Parameter(_) => {
                return Ok("_putUnit".to_owned());
            }
            Shape::Apply(constructor, arguments) => (*constructor, arguments),
        };
        let function = match constructor {
            INT | FLOAT | CHAR | STRING | ARRAY | LIST => {
                format!("_put{}", self.program.types.name(constructor))
            }
            TUPLE => "_putUnit".to_owned(),
            _ => self.data_printer_name(constructor),
        };
        let name = format!("part{}", ty.number());
        if arguments.is_empty() {
            return Ok(function);
        }
        if parts.defined.insert(ty) {
            let printers = arguments
                .iter()
                .map(|&argument| self.printer(argument, parts))
                .collect::<Result<Vec<_>, _>>()?;
            parts.text += &if constructor == TUPLE {
                let steps: Vec<String> = printers
                    .iter()
                    .enumerate()
                    .map(|(index, put)| format!("{put} False x{index}"))
                    .collect();
                let (pattern, steps) = (
                    numbered("x", printers.len()).join(", "),
                    steps.join("; putStr \", \"; "),
                );
                format!(
                    "defn {name} _ ({pattern}) = {{ do {{ putStr \"(\"; {steps}; putStr \")\" }} }}\n"
                )
            } else {
                format!(
                    "defn {name} nested value = {{ {function} {} nested value }}\n",
                    printers.join(" ")
                )
            };
        }
        Ok(name)
    }

    fn data_printer_name(&mut self, constructor: Constructor) -> String {
        self.needed.insert(constructor);
        format!(
            "put{}_{}",
            self.program.types.name(constructor),
            constructor.0
        )
    }

    fn data_printer(&mut self, constructor: Constructor) -> Written {
        let data = &self.program.data[&constructor];
        let (name, ty, arity) = (
            self.data_printer_name(constructor),
            format!("T{}", constructor.0),
            data.parameters.len(),
        );
        self.names.types.insert(
            ty.as_str().into(),
            (NamedType::Constructor { constructor, arity }, self.span),
        );
        let mut parts = Parts {
            parameters: &data.parameters,
            defined: FxHashSet::default(),
            text: String::new(),
        };
        let mut arms = String::new();
        for index in 0..data.variants.len() as u32 {
            arms += &self.arm(
                VariantId {
                    data: constructor,
                    index,
                },
                &mut parts,
            )?;
        }
        let variables = numbered("a", arity);
        let printers: String = variables
            .iter()
            .map(|variable| format!("(Bool -> {variable} -> IO ()) -> "))
            .collect();
        Ok(format!(
            "defn {name} : {printers}Bool -> {ty} {} -> IO ()\n\
             defn {name} {} nested value = {{ let {{\n{}}} in {{ case value of {{\n{arms}}} }} }}\n",
            variables.join(" "),
            numbered("put", arity).join(" "),
            parts.text,
        ))
    }

    fn arm(&mut self, id: VariantId, parts: &mut Parts) -> Written {
        let Variant { name, fields, .. } = self.program.variant(id);
        let alias = format!("C{}_{}", id.data.0, id.index);
        self.names
            .constructors
            .insert(alias.as_str().into(), (id, self.span));
        let mut action = format!("putStr \"{name}\"");
        for (index, field) in fields.iter().enumerate() {
            action += &format!(
                "; putStr \" \"; {} True x{index}",
                self.printer(field.ty, parts)?
            );
        }
        if !fields.is_empty() {
            action = format!("_bracketed nested (do {{ {action} }})");
        }
        Ok(format!(
            "{alias} {} -> {{ {action} }}\n",
            numbered("x", fields.len()).join(" ")
        ))
    }
}

fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix}{index}")).collect()
}
