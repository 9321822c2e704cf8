//! Takes the quantifiers out of a monomorphic program's types, once its polymorphic
//! [closures](super::closures) are constructors.
//!
//! ```text
//! fun<a>(a) -> List<a>                              Polymorphic
//! List<fun<a>(a) -> List<a>>                        List<Polymorphic>
//! data Unit<m: * -> *> = Unit(fun<a>(a) -> m<a>)
//! Unit<\<t> List<t>>                                Unit.1     data Unit.1 = Unit.1(Polymorphic)
//! ```
//!
//! Only a closed polymorphic type is a family. So a data type whose fields have a quantifier gets a
//! declaration of its own for each list of arguments, in which those fields are closed. So does one
//! whose argument is an operator with a quantifier around its parameter.

use super::closures::Constructors;
use crate::ir::{
    Constructor, Data, DataId, OrderedSet, Program, Symbol, Type, TypeKind, data_of, field_types,
};
use rustc_hash::FxHashMap;

pub fn remove_quantifiers(program: &mut Program, families: &Constructors) {
    let mut translator = Translator {
        has_quantifier: reaching_quantifiers(&program.datas),
        declared: OrderedSet::default(),
        known: FxHashMap::default(),
    };
    for lambda in program.lambdas_mut() {
        lambda.map_types(&mut |ty| translator.closed(ty));
    }

    let mut new = Vec::new();
    for ty in translator.declared.clone() {
        let mut data = declaration(ty, &program.datas, families);
        data.map_types(&mut |field| translator.closed(field));
        new.push(data);
    }
    // The fields may have mentioned further types, and theirs others without end, if the data type
    // is nested. No code mentions these, so they have no values and need no constructors.
    for _ in new.len()..translator.declared.len() {
        new.push(plain("Unused", Vec::new()));
    }
    program.datas.extend(new);
}

struct Translator {
    /// For each of the program's own data types, whether its declaration leads to a quantifier.
    has_quantifier: Vec<bool>,
    /// The closed types that get new declarations, in the order of those.
    declared: OrderedSet<Type>,
    known: FxHashMap<Type, Option<Type>>,
}

impl Translator {
    fn closed(&mut self, ty: Type) -> Type {
        self.translate(ty).expect("the type is closed")
    }

    /// Gives nothing if a part that needs a declaration mentions the parameter of an operator that
    /// is this type or around it.
    fn translate(&mut self, ty: Type) -> Option<Type> {
        if let Some(known) = self.known.get(&ty) {
            return *known;
        }
        let translated = match ty.kind() {
            TypeKind::Data(id, _) if self.has_quantifier[id.0 as usize] => self.declare(ty),
            TypeKind::Data(..) => self.translate_parts(ty).or_else(|| self.declare(ty)),
            _ if ty.is_polymorphic() => self.declare(ty),
            _ => self.translate_parts(ty),
        };
        self.known.insert(ty, translated);
        translated
    }

    fn translate_parts(&mut self, ty: Type) -> Option<Type> {
        let mut is_complete = true;
        let translated = ty.map(|child| {
            let translated = self.translate(child);
            is_complete &= translated.is_some();
            translated.unwrap_or(child)
        });
        is_complete.then_some(translated)
    }

    fn declare(&mut self, ty: Type) -> Option<Type> {
        if ty.is_loose() {
            return None;
        }
        let (position, _) = self.declared.insert_full(ty);
        let id = DataId((self.has_quantifier.len() + position) as u32);
        Some(Type::data(id, Vec::new()))
    }
}

/// The declaration for a family, or for a data type at its arguments. Its fields are not
/// translated.
fn declaration(ty: Type, datas: &[Data], families: &Constructors) -> Data {
    let Some(generic) = data_of(datas, ty) else {
        let members = families.get(&ty).cloned().unwrap_or_default();
        return plain("Polymorphic", members);
    };
    let mut data = generic.clone();
    data.params.clear();
    for (index, constructor) in data.constructors.iter_mut().enumerate() {
        constructor.fields = field_types(datas, ty, index as u32);
    }
    data
}

fn plain(name: &str, constructors: Vec<Constructor>) -> Data {
    Data {
        name: Symbol::from_ref(name),
        params: Vec::new(),
        constructors,
        mutable: false,
        is_dictionary: false,
    }
}

/// For each data type, whether its fields have a quantifier, or mention a data type whose do.
fn reaching_quantifiers(datas: &[Data]) -> Vec<bool> {
    let mut mentioned_by = vec![Vec::new(); datas.len()];
    let mut pending = Vec::new();
    for (index, data) in datas.iter().enumerate() {
        data.each_part(&mut |ty| {
            if let TypeKind::Data(id, _) = ty.kind() {
                mentioned_by[id.0 as usize].push(index);
            } else if ty.is_polymorphic() {
                pending.push(index);
            }
        });
    }
    let mut reaches = vec![false; datas.len()];
    while let Some(index) = pending.pop() {
        reaches[index] = true;
        pending.append(&mut mentioned_by[index]);
    }
    reaches
}
