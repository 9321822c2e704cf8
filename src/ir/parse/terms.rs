//! Blocks, operations and atoms, from text.

use super::prims::primitive;
use super::tokens::{Sort, code_point, unquote};
use super::{Parsed, Parser};
use crate::ir::typing::implied_type;
use crate::ir::{
    Arm, Atom, Block, Callee, Case, End, Label, Op, Origin, Statement, Type, Var, field_types,
};
use lazyc_runtime::calculation::Integer;

/// What may follow `return`.
enum Value {
    Atom(Atom),
    /// With its type, if the text implies one. A lambda or thunk still lacks its body.
    Op(Op, Option<Type>),
}

impl<'a> Parser<'a> {
    pub(super) fn braced(&mut self) -> Parsed<Block> {
        self.tokens.expect("{")?;
        let block = self.block()?;
        self.tokens.expect("}")?;
        Ok(block)
    }

    fn block(&mut self) -> Parsed<Block> {
        let mut statements = Vec::new();
        let end = loop {
            match self.tokens.next().text {
                "let" if self.tokens.peek().sort != Sort::Small => break self.destructuring()?,
                "let" => statements.push(self.binding()?),
                "rec" => statements.push(self.group()?),
                "case" => break self.case()?,
                keyword @ ("join" | "loop") => break self.join(keyword == "loop")?,
                "jump" => {
                    let label = self.named("label", |parser| &parser.locals.labels)?;
                    break End::Jump(label, self.atoms()?);
                }
                "fail" => break End::Fail(self.atom()?),
                "return" => match self.value()? {
                    Value::Atom(atom) => break End::Return(atom),
                    Value::Op(mut op, ty) => {
                        let result = Var::new(Origin::generated("result"), self.known(ty)?);
                        self.body(&mut op)?;
                        statements.push(Statement::Let(result, op));
                        break End::Return(result.into());
                    }
                },
                _ => {
                    return Err(self
                        .tokens
                        .error("expected a statement, or the end of a block"));
                }
            }
        };
        Ok(Block { statements, end })
    }

    fn known(&self, ty: Option<Type>) -> Parsed<Type> {
        ty.ok_or_else(|| {
            self.tokens
                .error("the operands do not imply a type, so write `let x: Type =`")
        })
    }

    /// `x = op`, up to the body of a lambda or thunk.
    fn binding_header(&mut self) -> Parsed<(&'a str, Type, Op)> {
        let name = self.tokens.take(Sort::Small, "a variable")?;
        let annotation = if self.tokens.eat(":") {
            Some(self.ty()?)
        } else {
            None
        };
        self.tokens.expect("=")?;
        match self.value()? {
            Value::Op(op, implied) => Ok((name, self.known(annotation.or(implied))?, op)),
            Value::Atom(_) => Err(self.tokens.error("only an operation can be bound")),
        }
    }

    fn binding(&mut self) -> Parsed<Statement> {
        let (name, ty, mut op) = self.binding_header()?;
        self.body(&mut op)?;
        Ok(Statement::Let(self.bind(name, ty), op))
    }

    /// Reads every header before any body, since each body sees all the variables.
    fn group(&mut self) -> Parsed<Statement> {
        self.tokens.expect("{")?;
        let mut group = Vec::new();
        let mut bodies = Vec::new();
        while !self.tokens.eat("}") {
            let (name, ty, op) = self.binding_header()?;
            bodies.push(self.tokens.position);
            if op.block().is_some() {
                self.tokens.skip_body()?;
            }
            group.push((self.bind(name, ty), op));
        }
        let after = self.tokens.position;
        for ((_, op), position) in group.iter_mut().zip(bodies) {
            self.tokens.position = position;
            self.body(op)?;
        }
        self.tokens.position = after;
        Ok(Statement::Rec(group))
    }

    /// Completes a lambda or thunk.
    fn body(&mut self, op: &mut Op) -> Parsed<()> {
        match op {
            Op::Lambda(lambda) => {
                if self.tokens.eat("wraps") {
                    lambda.wraps = Some((self.tokens.number()?, self.atom()?));
                }
                lambda.body = self.braced()?;
            }
            Op::Delay(body) => **body = self.braced()?,
            _ => {}
        }
        Ok(())
    }

    fn value(&mut self) -> Parsed<Value> {
        let token = self.tokens.peek();
        let op = match (token.sort, token.text) {
            (Sort::Capital, _) | (_, "(") => return self.construction(),
            (Sort::Primitive, name) => {
                let prim =
                    primitive(&name[1..]).ok_or_else(|| self.tokens.expected("a primitive"))?;
                self.tokens.next();
                Op::Prim(prim, self.atoms()?)
            }
            _ if self.tokens.eat("force") => Op::Force(self.atom()?),
            _ if self.tokens.eat("fun") => Op::Lambda(self.signature()?.into()),
            _ if self.tokens.eat("delay") => {
                let ty = self.ty()?.lazy();
                return Ok(Value::Op(Op::Delay(Box::default()), Some(ty)));
            }
            _ => {
                let callee = match self.simple_atom()? {
                    atom if !self.tokens.is_applied() => return Ok(Value::Atom(atom)),
                    Atom::Constant(global, _) => Callee::Global(global),
                    closure => Callee::Closure(closure),
                };
                let types = self.optional_list("<", ">", Self::ty)?;
                Op::Call(callee, types, self.atoms()?)
            }
        };
        let implied = implied_type(&op, &self.program.datas, &self.global_types);
        Ok(Value::Op(op, implied))
    }

    fn construction(&mut self) -> Parsed<Value> {
        let (ty, index, fields) = if self.tokens.peek().sort == Sort::Capital {
            let (id, index) = self.named("constructor", |parser| &parser.constructors)?;
            let ty = self.instance(id)?;
            (ty, index, self.optional_list("(", ")", Self::atom)?)
        } else {
            let components = self.atoms()?;
            let types = components.iter().map(|atom| atom.ty()).collect();
            (Type::tuple(types), 0, components)
        };
        Ok(if fields.is_empty() {
            Value::Atom(Atom::Nullary(ty, index))
        } else {
            Value::Op(Op::Construct(index, fields), Some(ty))
        })
    }

    fn atoms(&mut self) -> Parsed<Vec<Atom>> {
        self.list("(", ")", Self::atom)
    }

    fn atom(&mut self) -> Parsed<Atom> {
        match self.value()? {
            Value::Atom(atom) => Ok(atom),
            Value::Op(..) => Err(self
                .tokens
                .error("an operand is an atom, so bind this with `let`")),
        }
    }

    /// A name or a literal.
    fn simple_atom(&mut self) -> Parsed<Atom> {
        let token = self.tokens.peek();
        let literal = match token.sort {
            Sort::Small => {
                return self
                    .named("variable", |parser| &parser.locals.vars)
                    .map(Atom::Var);
            }
            Sort::Global => {
                let global = self.named("global", |parser| &parser.globals)?;
                let ty = self.program.functions[&global].lambda.result.lazy();
                return Ok(Atom::Constant(global, ty));
            }
            Sort::Integer => token.text.parse().ok().map(Atom::Int),
            Sort::Float => match token.text.strip_prefix("0f") {
                Some(bits) => u64::from_str_radix(bits, 16).ok().map(Atom::Float),
                None => token.text.parse().ok().map(Atom::float),
            },
            Sort::Character => code_point(token.text).map(Atom::Char),
            Sort::Unbounded => {
                let digits = token.text.trim_end_matches('n');
                digits.parse::<Integer>().ok().map(Atom::integer)
            }
            Sort::String => unquote(token.text).map(Atom::string),
            _ => None,
        };
        let literal = literal.ok_or_else(|| self.tokens.expected("an atom"))?;
        self.tokens.next();
        Ok(literal)
    }

    fn join(&mut self, is_loop: bool) -> Parsed<End> {
        let name = self.tokens.take(Sort::Small, "a label")?;
        let label = Label::fresh();
        self.locals.labels.insert(name, label);
        let params = self.parameters()?;
        let is_entry_first = self.tokens.eat("from");
        let inside = self.braced()?;
        let below = self.block()?;
        let (body, entry) = if is_entry_first {
            (below, inside)
        } else {
            (inside, below)
        };
        Ok(End::join(label, params, is_loop, body, entry))
    }

    fn destructuring(&mut self) -> Parsed<End> {
        let (key, names) = self.pattern()?;
        self.tokens.expect("=")?;
        let scrutinee = self.atom()?;
        let fields = self.fields(scrutinee, key, &names)?;
        let body = self.block()?;
        Ok(End::case(scrutinee, vec![Arm { key, fields, body }], None))
    }

    fn case(&mut self) -> Parsed<End> {
        let scrutinee = self.atom()?;
        self.tokens.expect("{")?;
        // The default has no key, and the arm whose block stands below has no block yet.
        let mut arms: Vec<(Option<i64>, Vec<Var>, Option<Block>)> = Vec::new();
        while !self.tokens.eat("}") {
            let (key, fields) = if self.tokens.eat("_") {
                (None, Vec::new())
            } else {
                let (key, names) = self.pattern()?;
                (Some(key), self.fields(scrutinee, key, &names)?)
            };
            self.tokens.expect("=>")?;
            let body = match self.tokens.peek().text {
                "below" => {
                    self.tokens.next();
                    None
                }
                "{" => Some(self.braced()?),
                _ => Some(self.block()?),
            };
            arms.push((key, fields, body));
        }
        let mut case = Case {
            scrutinee,
            arms: Vec::new(),
            default: None,
            origin: None,
        };
        for (key, fields, body) in arms {
            let body = match body {
                Some(inside) => inside,
                None => self.block()?,
            };
            match key {
                Some(key) => case.arms.push(Arm { key, fields, body }),
                None => case.default = Some(body),
            }
        }
        Ok(End::Case(case.into()))
    }

    /// The key, and the names of the fields.
    fn pattern(&mut self) -> Parsed<(i64, Vec<&'a str>)> {
        let field = |parser: &mut Self| parser.tokens.take(Sort::Small, "a variable");
        match self.tokens.peek() {
            token if token.sort == Sort::Capital => {
                let (_, index) = self.named("constructor", |parser| &parser.constructors)?;
                Ok((index.into(), self.optional_list("(", ")", field)?))
            }
            token if token.text == "(" => Ok((0, self.list("(", ")", field)?)),
            _ => match self.simple_atom()? {
                Atom::Int(key) => Ok((key, Vec::new())),
                Atom::Char(key) => Ok((key.into(), Vec::new())),
                _ => Err(self.tokens.error("this is no pattern")),
            },
        }
    }

    fn fields(&mut self, scrutinee: Atom, key: i64, names: &[&'a str]) -> Parsed<Vec<Var>> {
        let types = field_types(&self.program.datas, scrutinee.ty(), key as u32);
        if names.len() > types.len() {
            return Err(self.tokens.error("the pattern has too many fields"));
        }
        Ok(names
            .iter()
            .zip(types)
            .map(|(name, ty)| self.bind(name, ty))
            .collect())
    }
}
