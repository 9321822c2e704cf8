//! The program's entry: an action that runs `main`, or prints it after `Result: `.
//!
//! The entry and a printer for each data type that `main` can hold are written as a module of the
//! language itself, and checked like any other. A printer has the type `Bool -> t -> IO ()`, where
//! the flag says that the value is an argument and may need brackets. The printer of a data type
//! takes one for each type parameter, so the number of printers is finite even when a type recurs
//! at other arguments.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::modules::Loader;
use super::scope::{Exports, Scope};
use crate::front::diagnostic::{Diagnostic, closest};
use crate::front::functional::builtins::{
    ARRAY, CHAR, FLOAT, FUNCTION, INT, IO, LIST, STRING, TUPLE,
};
use crate::front::functional::tree::{BinderId, Symbol, TypeId, VariantId};
use crate::front::functional::typed::{Program, Variant};
use crate::front::source::{FileId, Span};
use crate::front::types::{Constructor, Printer, Shape, Type};

/// Adds the entry to the program.
pub fn define(
    loader: &mut Loader,
    file: FileId,
    exports: &Exports,
) -> Result<BinderId, Box<Diagnostic>> {
    let Some(&(main, span)) = exports.values.get(&Symbol::from("main")) else {
        let mut error = Diagnostic::error("this program has no `main`", Span::new(file, 0..0));
        if let Some(near) = closest("main", exports.values.keys().map(|name| &**name)) {
            let (_, span) = exports.values[&Symbol::from(near)];
            error = error.also(span, "is this a misspelling of it?");
        }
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
    // Imported, the prelude shows its private names too.
    let scope = Scope {
        imports: vec![Rc::new(writer.names), loader.prelude.clone()],
        prelude: loader.prelude.clone(),
        ..Scope::default()
    };
    let file = loader.sources.add("<result>", text.as_bytes());
    loader.program.library.insert(file);
    let mut module = loader.parse(file, false);
    let exports = loader.check(&mut module, scope);
    // The text is well typed, so an error in it means that it has passed a limit.
    let errors = std::mem::take(&mut loader.report.errors);
    match exports.values.get(&Symbol::from("entry")) {
        Some(&(entry, _)) if errors.is_empty() => Ok(entry),
        _ => Err(Diagnostic::error("the type of `main` is too large to print", span).into()),
    }
}

fn unprintable(program: &Program, ty: Type, part: Type, span: Span) -> Diagnostic {
    let mut printer = Printer::new(&program.types, &[ty, part]);
    let mut error = Diagnostic::error("`main` cannot be printed", span)
        .label(format!("it has type `{}`", printer.print(ty)));
    if program.types.resolve(ty) != part {
        error = error.note(format!(
            "it can hold a value of type `{}`",
            printer.print(part)
        ));
    }
    error.hint(
        "`main` takes no parameters, \
         and is an `IO ()` or a value without functions and actions in it",
    )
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
        if let Some(index) = parts.parameters.iter().position(|&it| it == ty) {
            return Ok(format!("put{index}"));
        }
        let (constructor, arguments) = match self.program.types.shape(ty) {
            Shape::Forall(..) | Shape::Apply(FUNCTION | IO, _) => return Err(ty),
            Shape::Error | Shape::Variable(_) | Shape::Parameter(_) | Shape::Applied(..) => {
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
        if !parts.defined.insert(ty) {
            return Ok(name);
        }
        let mut printers = Vec::with_capacity(arguments.len());
        for &argument in arguments {
            printers.push(self.printer(argument, parts)?);
        }
        if constructor == TUPLE {
            parts.text += &tuple_printer(&name, &printers);
        } else {
            let printers = printers.join(" ");
            parts.text +=
                &format!("defn {name} nested value = {{ {function} {printers} nested value }}\n");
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
        let name = self.data_printer_name(constructor);
        let ty = format!("T{}", constructor.0);
        let arity = data.parameters.len();
        self.names.types.insert(
            ty.as_str().into(),
            (TypeId::Constructor(constructor), self.span),
        );
        let mut parts = Parts {
            parameters: &data.parameters,
            defined: FxHashSet::default(),
            text: String::new(),
        };
        let mut arms = String::new();
        for index in 0..data.variants.len() as u32 {
            arms += &self.arm(VariantId::new(constructor, index), &mut parts)?;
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

/// The definition of `name`, which prints a tuple with one of `printers` for each part.
fn tuple_printer(name: &str, printers: &[String]) -> String {
    let mut steps = Vec::with_capacity(printers.len());
    for (index, put) in printers.iter().enumerate() {
        steps.push(format!("{put} False x{index}"));
    }
    let steps = steps.join("; putStr \", \"; ");
    let pattern = numbered("x", printers.len()).join(", ");
    format!("defn {name} _ ({pattern}) = {{ do {{ putStr \"(\"; {steps}; putStr \")\" }} }}\n")
}

fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix}{index}")).collect()
}
