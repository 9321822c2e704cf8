//! Closure conversion. Each lambda and thunk becomes a supercombinator, and an object of what it captures.

use super::Lowering;
use super::captures::Captures;
use super::code::{Operand, Words, bits, int, word_at};
use super::control::Sink;
use super::objects::{Blueprint, Field};
use super::stubs::{ENTRIES, Stub};
use crate::ir::layout::Form;
use crate::ir::{Atom, Block, Effect, End, Lambda, Op, Prim, Statement, Type, TypeKind, Var};
use lazyc_gcode::{Counter, Exit, FunctionId, Instruction, Kind, Region};
use lazyc_runtime::layout::{EVALUATED, Header, ObjectKind, Shape, WORD};
use smallvec::smallvec;

/// Whether closures of this type may take several of their arguments in one call. See [`super::stubs`].
///
/// No instantiation changes the answer, because a type variable never stands for a `Lazy`.
pub fn is_curried(ty: Type) -> bool {
    ty.signature().is_some_and(|signature| {
        let takes_lazy = matches!(signature.params[..], [param] if param.forced().is_some());
        takes_lazy && signature.quantifiers.is_empty() && signature.effect == Effect::Pure
    })
}

impl Lowering<'_> {
    /// Allocates the members in order, and then fills in the pointers that lead forwards.
    pub fn recursive_group(&mut self, group: &[(Var, Op)]) {
        let members: Vec<Var> = group.iter().map(|(var, _)| *var).collect();
        let placeholder = self.code.compute(
            &[],
            Instruction::PushConstant(Kind::Pointer, 0),
            Kind::Pointer,
        );
        members
            .iter()
            .for_each(|member| self.bind(*member, smallvec![placeholder]));
        let mut holes = Vec::new();
        for (index, (var, op)) in group.iter().enumerate() {
            self.origin = var.origin;
            let (object, forward) = self.closure(*var, op, &members[index..]);
            self.bind(*var, smallvec![object]);
            let tag = if matches!(op, Op::Delay(_)) {
                0
            } else {
                i32::from(EVALUATED)
            };
            holes.extend(
                (1..)
                    .zip(forward)
                    .map(|(word, member)| (object, word * WORD as i32 - tag, member)),
            );
        }
        for (object, offset, member) in holes {
            let value = self.word(member.into());
            self.code
                .store(object, int(0), word_at(offset, Region::ANY), value, true);
        }
    }

    /// The object for a lambda or thunk, and those of `unmade` that its first words must be made to point to.
    pub fn closure(&mut self, var: Var, op: &Op, unmade: &[Var]) -> (Operand, Vec<Var>) {
        let mut captured = self.captured_by(var);
        captured.sort_by_key(|var| (!unmade.contains(var), self.layouts.is_dynamic(var.ty)));
        let forward: Vec<Var> = captured
            .iter()
            .copied()
            .take_while(|var| unmade.contains(var))
            .collect();
        let object = match op {
            Op::Lambda(lambda) => self.function_object(lambda, &captured),
            Op::Delay(body) => self.thunk_object(body, &captured, forward.is_empty()),
            _ => unreachable!("only lambdas and thunks capture"),
        };
        (object, forward)
    }

    /// The free variables that are not known at compile time, and the descriptors that the code needs.
    fn captured_by(&mut self, closure: Var) -> Vec<Var> {
        let Captures {
            variables: mut free,
            types,
        } = self
            .captures
            .remove(&closure)
            .expect("a closure is lowered once");
        for ty in types {
            let of = |ty: Type| self.descriptors.get(&ty).copied();
            match of(ty) {
                Some(descriptor) => _ = free.insert(descriptor),
                None => free.extend(
                    self.layouts
                        .dependencies(ty)
                        .iter()
                        .filter_map(|var| of(var.ty())),
                ),
            }
        }
        let is_known = |var: &Var| {
            self.values
                .get(var)
                .is_some_and(|words| words.iter().all(|word| word.as_static().is_some()))
        };
        free.into_iter().filter(|var| !is_known(var)).collect()
    }

    fn fields_for(&mut self, captured: &[Var]) -> Vec<Field> {
        captured
            .iter()
            .map(|var| self.field((*var).into()))
            .collect()
    }

    fn reserve_local(&mut self, role: &str) -> FunctionId {
        let definition = self.definition.name();
        self.reserve(&format!("{definition}.{role}"), definition)
    }

    fn function_object(&mut self, lambda: &Lambda, captured: &[Var]) -> Operand {
        let (params, innermost) = uncurried(lambda);
        let (mut stored, mut kind) = (captured.to_vec(), ObjectKind::Closure);
        if let Some((key, original)) = lambda.wraps {
            let key_var = Var::new(self.origin, Type::int());
            let original_var = original.as_var().expect("a closure is held in a variable");
            self.bind(key_var, smallvec![bits(key.into())]);
            stored.retain(|var| *var != original_var);
            stored.splice(..0, [original_var, key_var]);
            kind = ObjectKind::Wrapper;
            self.count(Counter::Coercions);
        }
        let fields = self.fields_for(&stored);
        let id = self.reserve_local("lambda");
        let kinds = params.iter().map(|param| {
            if self.slots(param.ty) == [Kind::Pointer] {
                Kind::Pointer
            } else {
                Kind::Int
            }
        });
        let kinds: Vec<Kind> = [Kind::Pointer].into_iter().chain(kinds).collect();
        let was_generic = self.is_generic;
        self.is_generic |= !lambda.type_params.is_empty();
        self.write(
            id,
            &kinds,
            Some(self.result_count(innermost.result)),
            |this, words| {
                this.count_call();
                this.bind_captured(words[0], EVALUATED, &stored);
                this.bind_arguments(&params, &words[1..]);
                this.block(&innermost.body, Sink::Caller);
            },
        );
        self.is_generic = was_generic;
        let code = if is_curried(lambda.ty()) {
            self.enrol_curried(id, params.len())
        } else {
            self.enrol(&[id])
        };
        self.allocate(
            Blueprint {
                kind,
                code,
                tag: EVALUATED,
                immutable: true,
            },
            &fields,
        )
    }

    fn thunk_object(&mut self, body: &Block, captured: &[Var], may_select: bool) -> Operand {
        self.count(Counter::Thunks);
        if let Some((product, index)) = self.selection(body).filter(|_| may_select) {
            let header = Header::new(
                ObjectKind::Selector,
                Shape::new(1, index),
                self.stub_code(Stub::Select(index)),
            );
            let product = self.word(product);
            return self.code.compute(
                &[product],
                Instruction::MkApp { header, fields: 1 },
                Kind::Pointer,
            );
        }
        let (id, fields) = (self.reserve_local("thunk"), self.fields_for(captured));
        self.write_thunk(id, captured, body);
        let code = self.enrol(&[id]);
        self.allocate(
            Blueprint {
                kind: ObjectKind::Thunk,
                code,
                tag: 0,
                immutable: false,
            },
            &fields,
        )
    }

    pub fn write_thunk(&mut self, id: FunctionId, captured: &[Var], body: &Block) {
        self.write(id, &[Kind::Pointer], Some(1), |this, words| {
            let thunk = words[0];
            this.bind_captured(thunk, 0, captured);
            this.code.run(&[thunk], Instruction::BlackHole, &[]);
            let update = this.code.label(&[Kind::Pointer]);
            this.block(body, Sink::Update(update));
            if this.code.is_target(update) {
                let value = this.code.enter(update)[0];
                this.code.run(&[thunk, value], Instruction::Update, &[]);
                this.code.exit(&[value], Exit::Return);
            }
        });
    }

    /// The descriptors among the captured variables come before the values that need them.
    fn bind_captured(&mut self, object: Operand, tag: u8, captured: &[Var]) {
        let types: Vec<Type> = captured.iter().map(|var| var.ty).collect();
        if types.iter().any(|ty| self.layouts.is_dynamic(*ty)) {
            let header = self.code.load(
                Kind::Int,
                object,
                int(-i64::from(tag)),
                word_at(0, Region::ANY),
            );
            let mut cursor = self.cursor(object, tag, header, Region::ANY);
            for var in captured {
                let words = self.read_field(&mut cursor, var.ty);
                self.bind(*var, words);
            }
        } else {
            let values: Vec<Words> = self.read_object(object, tag, &types);
            captured
                .iter()
                .zip(values)
                .for_each(|(var, words)| self.bind(*var, words));
        }
    }

    /// If the thunk only forces a lazy field of a lazy product: that product, and the field's place among its pointers.
    fn selection(&self, body: &Block) -> Option<(Atom, u16)> {
        let (lazy, product) = match &body.statements[..] {
            [Statement::Let(product, Op::Force(lazy))] => (*lazy, *product),
            [
                Statement::Let(boxed, Op::Force(lazy)),
                Statement::Let(product, Op::Prim(Prim::Unwrap { .. }, args)),
            ] if args[..] == [(*boxed).into()] && matches!(boxed.ty.kind(), TypeKind::Boxed(_)) => {
                (*lazy, *product)
            }
            _ => return None,
        };
        let End::Case(case) = &body.end else {
            return None;
        };
        let ([arm], None, true) = (
            &case.arms[..],
            &case.default,
            case.scrutinee == product.into(),
        ) else {
            return None;
        };
        let (Some(Op::Force(field)), 1) = (arm.body.tail(), arm.body.statements.len()) else {
            return None;
        };
        let position = arm.fields.iter().position(|var| *field == (*var).into())?;
        let layouts: Vec<_> = arm
            .fields
            .iter()
            .map(|var| self.layouts.of(var.ty))
            .collect::<Option<_>>()?;
        let is_one_object = match self.layouts.form(product.ty)? {
            Form::Objects => {
                self.layouts.family(product.ty).with_fields == 1
                    && self.layouts.family(product.ty).nullary == 0
            }
            _ => {
                body.statements.len() == 1
                    || self.layouts.of(product.ty)?.slots.len()
                        == layouts
                            .iter()
                            .map(|layout| layout.slots.len())
                            .sum::<usize>()
            }
        };
        is_one_object.then(|| {
            (
                lazy,
                layouts[..position]
                    .iter()
                    .map(|layout| layout.pointers() as u16)
                    .sum(),
            )
        })
    }
}

/// The parameters of a lambda and of those that it does nothing but return, and the last of these lambdas.
fn uncurried(mut lambda: &Lambda) -> (Vec<Var>, &Lambda) {
    let mut params = lambda.params.clone();
    while let (Some(Op::Lambda(inner)), 1) = (lambda.body.tail(), lambda.body.statements.len())
        && params.len() < ENTRIES
        && inner.wraps.is_none()
        && is_curried(lambda.ty())
        && is_curried(inner.ty())
    {
        params.extend(&inner.params);
        lambda = inner;
    }
    (params, lambda)
}
