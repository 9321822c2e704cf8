//! The IR from its text, as the [printer](super::print) writes it, so that a test can be a file.
//! `--` starts a comment.
//!
//! A name means its latest binder in the definition. Whether that is in scope, and whether the
//! types fit, is left to the lint. An error starts with `line:column`.

mod prims;
mod terms;
#[cfg(test)]
mod tests;
mod tokens;
mod types;

use super::typing::GlobalTypes;
use super::{
    Constructor, Data, DataId, Effect, Function, Global, Label, Origin, Program, Symbol, Type,
    TypeVar, Var,
};
use rustc_hash::FxHashMap;
use tokens::{Sort, Tokens};

type Parsed<T> = Result<T, String>;

pub fn parse(text: &str) -> Parsed<Program> {
    let mut parser = Parser {
        tokens: Tokens::new(text)?,
        program: Program::new(Global::new(Origin::generated("main"))),
        data_ids: [("Bool", DataId::BOOL)].into_iter().collect(),
        constructors: [("False", (DataId::BOOL, 0)), ("True", (DataId::BOOL, 1))]
            .into_iter()
            .collect(),
        globals: FxHashMap::default(),
        global_types: GlobalTypes::default(),
        locals: Locals::default(),
    };
    parser.name_data_types()?;
    for (global, position, locals) in parser.headers()? {
        parser.tokens.position = position;
        parser.locals = locals;
        let body = parser.braced()?;
        let function = parser.program.functions.get_mut(&global);
        function.expect("its header was read").lambda.body = body;
    }
    Ok(parser.program)
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    program: Program,
    data_ids: FxHashMap<&'a str, DataId>,
    constructors: FxHashMap<&'a str, (DataId, u32)>,
    globals: FxHashMap<&'a str, Global>,
    global_types: GlobalTypes,
    locals: Locals<'a>,
}

/// The names of one definition.
#[derive(Default)]
struct Locals<'a> {
    vars: FxHashMap<&'a str, Var>,
    labels: FxHashMap<&'a str, Label>,
    type_vars: FxHashMap<&'a str, TypeVar>,
    numbered: FxHashMap<&'a str, Type>,
    /// Those around the part of a type that is being read, outermost first.
    quantifiers: Vec<&'a str>,
}

/// A name without the number that tells it from its namesakes.
fn stem(name: &str) -> &str {
    name.split_once('.').map_or(name, |(stem, _)| stem)
}

impl<'a> Parser<'a> {
    /// Finds the name and parameters of every data type, since one may be used above its
    /// declaration.
    fn name_data_types(&mut self) -> Parsed<()> {
        while self.tokens.peek().sort != Sort::End {
            if self.tokens.next().text == "data" {
                let name = self.tokens.take(Sort::Capital, "a type's name")?;
                let id = DataId(self.program.datas.len() as u32);
                if self.data_ids.insert(name, id).is_some() {
                    return Err(self.defined_twice(name));
                }
                let name = Symbol::from_ref(stem(name));
                let params = self.type_parameters()?;
                self.program.datas.push(Data {
                    name,
                    params,
                    constructors: Vec::new(),
                    mutable: false,
                    is_dictionary: false,
                });
            }
        }
        self.tokens.position = 0;
        Ok(())
    }

    /// Reads everything but bodies. Gives where each body starts, and the names that its header
    /// binds.
    fn headers(&mut self) -> Parsed<Vec<(Global, usize, Locals<'a>)>> {
        let mut bodies = Vec::new();
        let mut entry = "@main";
        while self.tokens.peek().sort != Sort::End {
            self.locals = Locals::default();
            match self.tokens.next().text {
                "uniform" => self.program.uniform = true,
                "described" => self.program.described = true,
                "unspecialised" => self.program.keeps_dictionaries = true,
                "entry" => entry = self.tokens.take(Sort::Global, "a global")?,
                "data" => self.data(None)?,
                sort @ ("mutable" | "class") => {
                    self.tokens.expect("data")?;
                    self.data(Some(sort))?;
                }
                keyword @ ("fun" | "const" | "remembered") => {
                    let global = self.header(keyword)?;
                    let locals = std::mem::take(&mut self.locals);
                    bodies.push((global, self.tokens.position, locals));
                    self.tokens.skip_body()?;
                }
                _ => return Err(self.tokens.error("expected a definition")),
            }
        }
        if let Some(main) = self.globals.get(entry) {
            self.program.main = *main;
        }
        Ok(bodies)
    }

    /// `sort` is the word before `data`.
    fn data(&mut self, sort: Option<&str>) -> Parsed<()> {
        let id = self.data_ids[self.tokens.next().text];
        let params = self.type_parameters()?;
        let mut constructors = Vec::new();
        let mut separator = "=";
        while self.tokens.eat(separator) {
            separator = "|";
            let name = self.tokens.take(Sort::Capital, "a constructor")?;
            let index = constructors.len() as u32;
            if self.constructors.insert(name, (id, index)).is_some() {
                return Err(self.defined_twice(name));
            }
            let fields = self.optional_list("(", ")", Self::ty)?;
            constructors.push(Constructor {
                name: Symbol::from_ref(stem(name)),
                fields,
            });
        }
        let data = &mut self.program.datas[id.0 as usize];
        *data = Data {
            name: data.name,
            params,
            constructors,
            mutable: sort == Some("mutable"),
            is_dictionary: sort == Some("class"),
        };
        Ok(())
    }

    /// Reads what follows the keyword that starts a definition, up to its body.
    fn header(&mut self, keyword: &str) -> Parsed<Global> {
        let (is_constant, is_remembered) = (keyword == "const", keyword == "remembered");
        if is_remembered {
            self.tokens.expect("fun")?;
        }
        let name = self.tokens.take(Sort::Global, "a global")?;
        let global = Global::new(Origin::generated(stem(&name[1..])));
        if self.globals.insert(name, global).is_some() {
            return Err(self.defined_twice(name));
        }
        let lambda = if is_constant {
            self.tokens.expect(":")?;
            self.result(Vec::new(), Vec::new(), Effect::Pure)?
        } else {
            self.signature()?
        };
        self.global_types.insert(global, lambda.ty());
        self.program.functions.insert(
            global,
            Function {
                lambda,
                is_constant,
                is_remembered,
            },
        );
        Ok(global)
    }

    /// Items with commas between them, and perhaps one after them.
    fn list<T>(
        &mut self,
        open: &str,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        self.tokens.expect(open)?;
        let mut items = Vec::new();
        while !self.tokens.eat(close) {
            items.push(item(self)?);
            if self.tokens.peek().text != close {
                self.tokens.expect(",")?;
            }
        }
        Ok(items)
    }

    fn optional_list<T>(
        &mut self,
        open: &str,
        close: &str,
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let is_there = self.tokens.is_applied() && self.tokens.peek().text == open;
        if is_there {
            self.list(open, close, item)
        } else {
            Ok(Vec::new())
        }
    }

    /// What the next token names in one of the namespaces.
    fn named<T: Copy>(
        &mut self,
        what: &str,
        names: fn(&Self) -> &FxHashMap<&'a str, T>,
    ) -> Parsed<T> {
        let name = self.tokens.next().text;
        names(self)
            .get(name)
            .copied()
            .ok_or_else(|| self.tokens.error(&format!("`{name}` is no {what}")))
    }

    fn defined_twice(&self, name: &str) -> String {
        self.tokens.error(&format!("`{name}` is defined twice"))
    }
}
