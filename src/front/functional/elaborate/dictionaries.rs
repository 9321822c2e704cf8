//! Dictionaries at run time: building one where it has to be passed, and reading its fields.
//!
//! ```text
//! f :: Show a => [a] -> String          fun f<a>(d: Lazy Show<a>, xs) {
//! f xs = g xs ++ g (reverse xs)           let list = delay Show<a>(d)
//!                                         ... g<List a>(list, xs) ... g<List a>(list, ...)
//! ```
//!
//! A closed dictionary is a constant. Any other is one thunk, at the start of the innermost
//! function that binds something that it mentions, however often it is used below. The thunk calls
//! its instance's *builder*, a function from the context's dictionaries to the record of methods.

use rustc_hash::FxHashMap;

use super::calls::Operand;
use super::declarations::{MethodType, stored_methods};
use super::definitions::thunk_or_closure;
use super::evidence::{Dictionary, Source};
use super::lets::in_dependency_order;
use super::names::Selection;
use super::{Elaborator, Goal, Pending};
use crate::front::functional::tree::BinderId;
use crate::front::functional::typed::{Given, InstanceId};
use crate::ir::{self, Atom, Block, Effect, End, Global, Lambda, Op, Origin, TypeVar, Var};

#[derive(Default)]
pub struct Dictionaries {
    constants: FxHashMap<Dictionary, Atom>,
    builders: FxHashMap<InstanceId, Global>,
    /// The functions being written that bind types or dictionaries, outermost first.
    sites: Vec<Site>,
}

/// The start of a function, where the dictionaries that depend on its parameters are built.
struct Site {
    variables: Vec<TypeVar>,
    passed: Vec<Var>,
    built: FxHashMap<Dictionary, Var>,
    thunks: Vec<(Var, Op)>,
}

impl Elaborator<'_> {
    /// The body of a function that binds these type variables and dictionaries.
    pub fn abstraction(
        &mut self,
        variables: &[TypeVar],
        passed: &[Var],
        write: impl FnOnce(&mut Self) -> End,
    ) -> Block {
        self.dictionaries.sites.push(Site {
            variables: variables.to_vec(),
            passed: passed.to_vec(),
            built: FxHashMap::default(),
            thunks: Vec::new(),
        });
        let mut body = self.block_ending(write);
        let site = self.dictionaries.sites.pop().expect("it was just pushed");
        body.statements
            .splice(..0, in_dependency_order(site.thunks));
        body
    }

    /// A parameter for each given, whose type parameters are in scope.
    pub fn dictionary_parameters(&mut self, givens: &[Given], origin: Origin) -> Vec<Var> {
        let mut params = Vec::with_capacity(givens.len());
        for given in givens {
            let ty = self.types.translate(given.constraint).lazy();
            params.push(Var::new(origin.renamed("dictionary"), ty));
        }
        params
    }

    pub fn pass_all(&mut self, dictionaries: &[Dictionary]) -> Vec<Atom> {
        dictionaries.iter().map(|&it| self.pass(it)).collect()
    }

    /// The dictionary as a `Lazy`.
    fn pass(&mut self, dictionary: Dictionary) -> Atom {
        if let Source::Passed(var) = dictionary.source() {
            return (*var).into();
        }
        if dictionary.is_closed() {
            return self.dictionary_constant(dictionary);
        }
        let (variables, passed) = dictionary.mentions();
        let binds_some = |site: &Site| {
            site.variables.iter().any(|it| variables.contains(it))
                || site.passed.iter().any(|it| passed.contains(it))
        };
        let site = self.dictionaries.sites.iter().rposition(binds_some);
        let site = site.expect("every variable is bound by an abstraction");
        self.build_at(site, dictionary, |this, origin| {
            let Source::Instance(instance, types, _) = dictionary.source() else {
                return this.evaluate_dictionary(dictionary, origin);
            };
            let builder = ir::Callee::Global(this.builder_of(*instance));
            let arguments = this.pass_all(&dictionary.arguments());
            let ty = this.dictionary_type(dictionary);
            this.builder
                .bind(origin, ty, Op::Call(builder, types.clone(), arguments))
        })
    }

    /// The thunk for a dictionary at a site. If there is none yet, `write` writes its body.
    fn build_at(
        &mut self,
        site: usize,
        dictionary: Dictionary,
        write: impl FnOnce(&mut Self, Origin) -> Atom,
    ) -> Atom {
        if let Some(&var) = self.dictionaries.sites[site].built.get(&dictionary) {
            return var.into();
        }
        let origin = self.dictionary_origin(dictionary);
        let var = Var::new(origin, self.dictionary_type(dictionary).lazy());
        // It is noted before it is written, since it may need itself.
        self.dictionaries.sites[site].built.insert(dictionary, var);
        let body = self.block(|this| write(this, origin));
        let thunk = (var, Op::Delay(Box::new(body)));
        self.dictionaries.sites[site].thunks.push(thunk);
        var.into()
    }

    fn dictionary_origin(&mut self, dictionary: Dictionary) -> Origin {
        match dictionary.source() {
            Source::Instance(instance, ..) => self.instance_origin(*instance),
            Source::Passed(var) => var.origin,
            Source::Superclass(subclass, _) => {
                self.dictionary_origin(*subclass).renamed("superclass")
            }
            Source::Enclosing(_) => unreachable!("a cycle is unrolled when it is taken apart"),
        }
    }

    fn instance_origin(&mut self, instance: InstanceId) -> Origin {
        let program = self.program;
        let instance = program.instance(instance);
        let class = program.types.name(instance.class);
        self.origin(&format!("instance{class}"), instance.span)
    }

    fn dictionary_constant(&mut self, dictionary: Dictionary) -> Atom {
        if let Some(&constant) = self.dictionaries.constants.get(&dictionary) {
            return constant;
        }
        let global = Global::new(self.dictionary_origin(dictionary));
        let constant = Atom::Constant(global, self.dictionary_type(dictionary).lazy());
        self.dictionaries.constants.insert(dictionary, constant);
        self.request(global, Pending::Dictionary(dictionary));
        constant
    }

    pub fn closed_dictionary(&mut self, dictionary: Dictionary) -> ir::Function {
        let origin = self.dictionary_origin(dictionary);
        let ty = self.dictionary_type(dictionary);
        self.constant(ty, |this| match dictionary.source() {
            Source::Instance(..) => this.record(dictionary, origin),
            _ => this.evaluate_dictionary(dictionary, origin),
        })
    }

    fn builder_of(&mut self, instance: InstanceId) -> Global {
        if let Some(&global) = self.dictionaries.builders.get(&instance) {
            return global;
        }
        let global = Global::new(self.instance_origin(instance));
        self.dictionaries.builders.insert(instance, global);
        self.request(global, Pending::Builder(instance));
        global
    }

    pub fn dictionary_builder(&mut self, id: InstanceId) -> Lambda {
        let instance = self.program.instance(id);
        let origin = self.instance_origin(id);
        let (variables, scope) = self.types.enter_fresh(&instance.parameters);
        let passed = self.dictionary_parameters(&instance.givens, origin);
        self.types.leave(scope);
        let arguments = passed.iter().copied().map(Dictionary::passed).collect();
        let dictionary = Dictionary::new(Source::Instance(id, ir::types_of(&variables), arguments));
        let body = self.abstraction(&variables, &passed, |this| {
            // A default method is given the dictionary that holds it. That must be this very one,
            // or each call would build another.
            let site = this.dictionaries.sites.len() - 1;
            let itself = this.build_at(site, dictionary, |this, origin| {
                this.record(dictionary, origin)
            });
            End::Return(this.builder.force(origin, itself))
        });
        let result = self.dictionary_type(dictionary);
        Lambda::new(variables, passed, result, Effect::Pure, body)
    }

    /// Constructs an instance's dictionary.
    fn record(&mut self, dictionary: Dictionary, origin: Origin) -> Atom {
        let program = self.program;
        let ty = self.dictionary_type(dictionary);
        let class = self.types.constructor_of(ty).expect("it has a class");
        let class = &program.classes[&class];
        let mut fields = Vec::new();
        for index in 0..class.superclasses.len() {
            let superclass = self.superclass_of_instance(dictionary, index);
            fields.push(self.pass(superclass));
        }
        let field_types = self.types.fields(ty, 0);
        for method in stored_methods(program, class) {
            let (_, index) = program.methods[&method];
            let origin = origin.renamed(&class.methods[index].binder.name.text);
            let field = field_types[fields.len()];
            let lambda = self.stored_method(dictionary, method, field, origin);
            fields.push(self.builder.bind(origin, field, thunk_or_closure(lambda)));
        }
        self.builder.construct(origin, ty, 0, fields)
    }

    /// What a dictionary holds for a method, in a field of type `field`: a call of the
    /// implementation.
    fn stored_method(
        &mut self,
        dictionary: Dictionary,
        method: BinderId,
        field: ir::Type,
        origin: Origin,
    ) -> Lambda {
        let own = MethodType::of(self.program, method);
        let variables = self.types.variables(own.type_parameters);
        let types = ir::types_of(&variables);
        let (param_types, result) = match field.signature() {
            Some(signature) => signature.open(&types),
            None => (Vec::new(), field.forced().expect("it is no closure")),
        };
        let new_param = |ty| Var::new(origin.renamed("argument"), ty);
        let params: Vec<Var> = param_types.into_iter().map(new_param).collect();
        let (passed, arguments) = params.split_at(own.context.len());
        let Source::Instance(instance, ..) = dictionary.source() else {
            unreachable!("only an instance has a record");
        };
        let span = self.program.instance(*instance).span;
        let body = self.abstraction(&variables, passed, |this| {
            let selection = Selection {
                dictionary,
                method,
                types,
                dictionaries: passed.iter().copied().map(Dictionary::passed).collect(),
            };
            let ty = this.method_type(&selection);
            let meaning = this.method_meaning(selection, ty);
            let operands: Vec<Operand> = arguments
                .iter()
                .map(|&argument| Operand::Lazy(argument.into()))
                .collect();
            End::Return(this.apply_meaning(meaning, ty, span, &operands, Goal::Value))
        });
        Lambda::new(variables, params, result, Effect::Pure, body)
    }

    /// The dictionary, evaluated. That of a superclass is reached without a thunk of its own.
    fn evaluate_dictionary(&mut self, dictionary: Dictionary, origin: Origin) -> Atom {
        let lazy = match dictionary.source() {
            Source::Superclass(subclass, index) => self.dictionary_field(*subclass, *index, origin),
            _ => self.pass(dictionary),
        };
        self.builder.force(origin.renamed("dictionary"), lazy)
    }

    fn dictionary_field(&mut self, dictionary: Dictionary, index: usize, origin: Origin) -> Atom {
        let record = self.evaluate_dictionary(dictionary, origin);
        self.unpack(record, origin)[index].into()
    }

    /// The closure or thunk that a dictionary holds for a method.
    pub fn select(&mut self, dictionary: Dictionary, method: BinderId, origin: Origin) -> Atom {
        self.dictionary_field(dictionary, self.method_field(method), origin)
    }

    /// The position of a method among the fields of its class's dictionaries.
    pub fn method_field(&self, method: BinderId) -> usize {
        let program = self.program;
        let class = &program.classes[&program.methods[&method].0];
        let position = stored_methods(program, class).position(|stored| stored == method);
        class.superclasses.len() + position.expect("the method is used")
    }
}
