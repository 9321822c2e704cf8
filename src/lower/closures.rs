//! Closure conversion. Each lambda and thunk becomes a supercombinator, and an object of what it
//! captures.
//!
//! ```text
//! let f = fun(x: Int) -> Int {          Push n; Pack <Closure 0+1 code 7> tag 2
//!   return #add(x, n)
//! }                              =>     code 7 = function "lambda"
//!                                       L0 (pointer, int):  Push 0; Split tag 2 (int); ...
//! ```
//!
//! Inside, each captured variable is bound again to what is read from the object.

use super::Lowering;
use super::captures::Captures;
use super::code::{Operand, Words, bits, int, word_at};
use super::control::Sink;
use super::currying::{is_curried, uncurried};
use super::dynamic::Home;
use super::fields::Field;
use super::objects::Blueprint;
use super::selectors::{Selection, selection};
use super::stubs::Stub;
use crate::ir::{Block, Lambda, Op, Type, Var};
use lazyc_gcode::{Counter, Exit, FunctionId, Instruction, Kind, Region};
use lazyc_runtime::layout::{EVALUATED, Header, ObjectKind, Shape, WORD};
use smallvec::smallvec;

/// A word of a closure that must be made to point to a later member of its recursive group.
struct Hole {
    object: Operand,
    offset: i32,
    member: Var,
}

impl Lowering<'_> {
    /// Allocates the members in order, and then fills in the pointers that lead forwards.
    pub fn recursive_group(&mut self, group: &[(Var, Op)]) {
        // A null in a slot, because a constant would count as known and not be captured.
        let null = Instruction::PushConstant(Kind::Pointer, 0);
        let placeholder = self.code.compute(&[], null, Kind::Pointer);
        let members: Vec<Var> = group.iter().map(|(var, _)| *var).collect();
        for member in &members {
            self.bind(*member, smallvec![placeholder]);
        }

        let mut holes = Vec::new();
        for (index, (var, op)) in group.iter().enumerate() {
            self.start_binding(*var, op);
            let (object, forward) = self.closure(*var, op, &members[index..]);
            self.bind(*var, smallvec![object]);
            let tag = match op {
                Op::Delay(_) => 0,
                _ => i32::from(EVALUATED),
            };
            for (word, member) in (1..).zip(forward) {
                holes.push(Hole {
                    object,
                    offset: word * WORD as i32 - tag,
                    member,
                });
            }
        }
        for hole in holes {
            // Allocating a later member may have collected, and made this one old.
            let value = self.word(hole.member.into());
            let place = word_at(hole.offset, Region::ANY);
            self.code.store(hole.object, int(0), place, value, true);
        }
    }

    /// The object for a lambda or thunk, and those of `unmade` that its first words must be made
    /// to point to.
    pub fn closure(&mut self, var: Var, op: &Op, unmade: &[Var]) -> (Operand, Vec<Var>) {
        let mut forward = Vec::new();
        let mut fixed = Vec::new();
        let mut dynamic = Vec::new();
        for captured in self.captured_by(var) {
            if unmade.contains(&captured) {
                forward.push(captured);
            } else if self.layouts.is_dynamic(captured.ty) {
                dynamic.push(captured);
            } else {
                fixed.push(captured);
            }
        }
        // The holes come first, at known offsets. Dynamic values come last, after the descriptors
        // that are needed to read them.
        let captured = [&forward[..], &fixed, &dynamic].concat();
        let object = match op {
            Op::Lambda(lambda) => self.function_object(var, lambda, captured),
            Op::Delay(body) => self.thunk_object(var, body, &captured, forward.is_empty()),
            _ => unreachable!("only lambdas and thunks capture"),
        };
        (object, forward)
    }

    /// The free variables that are not known at compile time, and the descriptors that the code
    /// needs.
    fn captured_by(&self, closure: Var) -> Vec<Var> {
        let Captures { variables, types } = &self.captures[&closure];
        let mut free = variables.clone();
        for &ty in types {
            if let Some(descriptor) = self.descriptors.get(&ty) {
                free.insert(*descriptor);
                continue;
            }
            // The type mentions a variable that is bound inside, so its descriptor is built there,
            // partly from ours.
            for unknown in self.layouts.dependencies(ty).iter() {
                if let Some(descriptor) = self.descriptors.get(unknown) {
                    free.insert(*descriptor);
                }
            }
        }
        free.retain(|var| !self.is_known(*var));
        free.into_iter().collect()
    }

    fn is_known(&self, var: Var) -> bool {
        let is_static = |words: &Words| words.iter().all(|word| word.as_static().is_some());
        self.values.get(&var).is_some_and(is_static)
    }

    fn fields_for(&mut self, captured: &[Var]) -> Vec<Field> {
        let field = |var: &Var| self.field((*var).into());
        captured.iter().map(field).collect()
    }

    fn reserve_local(&mut self, role: &str) -> FunctionId {
        let definition = self.definition.name();
        self.reserve(&format!("{definition}.{role}"), definition)
    }

    fn function_object(&mut self, var: Var, lambda: &Lambda, mut captured: Vec<Var>) -> Operand {
        let mut kind = ObjectKind::Closure;
        if let Some((key, original)) = lambda.wraps {
            // A wrapper has the original as its first pointer, and the key as its first raw word.
            let original = original.as_var().expect("a closure is held in a variable");
            let key_var = Var::new(self.origin, Type::int());
            self.bind(key_var, smallvec![bits(key.into())]);
            captured.retain(|var| *var != original);
            captured.splice(..0, [original, key_var]);
            kind = ObjectKind::Wrapper;
            self.count(Counter::Coercions);
        }
        let blueprint = Blueprint {
            kind,
            code: self.write_once(var, &captured, |this| this.write_lambda(lambda, &captured)),
            tag: EVALUATED,
            immutable: true,
        };
        let fields = self.fields_for(&captured);
        self.allocate(blueprint, &fields)
    }

    /// The code for a closure's header, from `write` unless that has been done.
    fn write_once(
        &mut self,
        closure: Var,
        captured: &[Var],
        write: impl FnOnce(&mut Self) -> u32,
    ) -> u32 {
        let key = (closure, captured.to_vec());
        if let Some(code) = self.closure_codes.get(&key) {
            return *code;
        }
        let code = write(self);
        self.closure_codes.insert(key, code);
        code
    }

    fn write_lambda(&mut self, lambda: &Lambda, captured: &[Var]) -> u32 {
        let (params, innermost) = uncurried(lambda);
        // The closure itself, and then one register for each argument.
        let mut kinds = vec![Kind::Pointer];
        for param in &params {
            let is_pointer = self.layouts.is_word(param.ty);
            kinds.push(if is_pointer { Kind::Pointer } else { Kind::Int });
        }
        let id = self.reserve_local("lambda");
        self.set_place(id, &innermost.body);
        let results = self.result_count(innermost.result);
        let was_generic = self.is_generic;
        self.is_generic |= !lambda.type_params.is_empty();
        self.write(id, &kinds, Some(results), |this, words| {
            this.find_lifetimes(&innermost.body);
            this.count_call();
            this.bind_captured(words[0], EVALUATED, captured);
            this.bind_arguments(&params, &words[1..]);
            this.block(&innermost.body, Sink::Caller);
        });
        self.is_generic = was_generic;
        self.enrol_closure(id, is_curried(lambda.ty()).then_some(params.len()))
    }

    /// `is_complete` says that all which the thunk captures has been made.
    fn thunk_object(
        &mut self,
        var: Var,
        body: &Block,
        captured: &[Var],
        is_complete: bool,
    ) -> Operand {
        self.count(Counter::Thunks);
        if is_complete && let Some(selection) = selection(&self.layouts, body) {
            return self.selector(selection);
        }
        let code = self.write_once(var, captured, |this| {
            let id = this.reserve_local("thunk");
            this.set_place(id, body);
            this.write_thunk(id, captured, body);
            this.enrol_closure(id, None)
        });
        let blueprint = Blueprint {
            kind: ObjectKind::Thunk,
            code,
            tag: 0,
            immutable: false,
        };
        let fields = self.fields_for(captured);
        self.allocate(blueprint, &fields)
    }

    fn selector(&mut self, Selection { product, index }: Selection) -> Operand {
        let code = self.stub_code(Stub::Select(index));
        let header = Header::new(ObjectKind::Selector, Shape::new(1, index), code);
        let product = self.word(product);
        let instruction = Instruction::MkApp { header, fields: 1 };
        self.code.compute(&[product], instruction, Kind::Pointer)
    }

    pub fn write_thunk(&mut self, id: FunctionId, captured: &[Var], body: &Block) {
        self.write(id, &[Kind::Pointer], Some(1), |this, words| {
            let thunk = words[0];
            this.find_lifetimes(body);
            this.bind_captured(thunk, 0, captured);
            this.code.run(&[thunk], Instruction::BlackHole, &[]);
            let update = this.code.label(&[Kind::Pointer]);
            this.block(body, Sink::Update(update));
            // A thunk that always fails is never updated.
            if this.code.is_target(update) {
                let value = this.code.enter(update)[0];
                this.code.run(&[thunk, value], Instruction::Update, &[]);
                this.code.exit(&[value], Exit::Return);
            }
        });
    }

    fn bind_captured(&mut self, object: Operand, tag: u8, captured: &[Var]) {
        if !captured.iter().any(|var| self.layouts.is_dynamic(var.ty)) {
            return self.bind_static(object, tag, captured);
        }
        // The descriptors are among the raw words, so only the header can say where those start.
        let place = word_at(-i32::from(tag), Region::ANY);
        let header = self.code.load(Kind::Int, object, int(0), place);
        let cursor = self.cursor(object, tag, header, Region::ANY);
        self.bind_at(cursor, captured, Home::Own);
    }
}
