//! The [`abi::Program`](lazyc_runtime::abi::Program) that the executable's `main` hands to the
//! runtime, and the tables that it points to.

use crate::symbols::Symbols;
use inkwell::module::Linkage;
use inkwell::values::{ArrayValue, FunctionValue, GlobalValue, IntValue, PointerValue};
use lazyc_gcode::FunctionId;
use lazyc_runtime::layout::WORD;
use lazyc_runtime::{ConstantSet, abi};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

impl<'c> Symbols<'_, 'c> {
    /// `support` is the code that has no source: the helpers and the glue.
    pub fn describe_program(
        &self,
        entry: FunctionValue<'c>,
        support: &[FunctionValue<'c>],
        call_bytes: usize,
    ) -> PointerValue<'c> {
        let (word, sets) = (self.context.i64_type(), &self.reach.sets);
        let statics = self.reach.statics.iter().map(|&id| self.address(id, 0));
        let statics: Vec<_> = statics.collect();
        let tables = [
            self.table_at(self.site_counts(), self.program.sites.len()),
            self.function_names(support),
            self.table(word.const_array(&statics), statics.len()),
            self.sets(&sets.of_statics),
            self.sets(&sets.of_code),
            self.numbers(sets.bounds.iter().copied()),
            self.sets(&sets.parts),
        ];
        let mut fields = vec![
            self.start_of(entry.as_global_value()),
            self.size(call_bytes),
        ];
        fields.extend(tables.into_iter().flatten());
        assert_eq!(fields.len() * WORD, size_of::<abi::Program>());
        self.private(word.const_array(&fields)).as_pointer_value()
    }

    /// A table of [`abi::FunctionName`].
    fn function_names(&self, support: &[FunctionValue<'c>]) -> [IntValue<'c>; 2] {
        let mut named = Vec::new();
        for (id, function) in (0..).map(FunctionId).zip(&self.program.functions) {
            let place = function.place.as_deref().unwrap_or_default();
            named.push((self.function(id), [&function.definition[..], place]));
        }
        named.extend(support.iter().map(|&function| (function, [""; 2])));

        // Many functions have the same name or place, and each of those is stored once.
        let (mut all_texts, mut offsets) = (String::new(), FxHashMap::default());
        for text in named.iter().flat_map(|&(_, texts)| texts) {
            if let Entry::Vacant(entry) = offsets.entry(text) {
                entry.insert(all_texts.len());
                all_texts.push_str(text);
            }
        }
        let start = self.context.const_string(all_texts.as_bytes(), false);
        let start = self.start_of(self.private(start));
        let mut words = Vec::new();
        for &(function, texts) in &named {
            words.push(self.start_of(function.as_global_value()));
            for text in texts {
                words.push(start.const_add(self.size(offsets[text])));
                words.push(self.size(text.len()));
            }
        }
        self.table(self.context.i64_type().const_array(&words), named.len())
    }

    fn sets(&self, sets: &[ConstantSet]) -> [IntValue<'c>; 2] {
        self.numbers(sets.iter().map(|set| set.0))
    }

    fn numbers(&self, numbers: impl Iterator<Item = u32>) -> [IntValue<'c>; 2] {
        let ty = self.context.i32_type();
        let numbers: Vec<_> = numbers.map(|n| ty.const_int(n.into(), false)).collect();
        self.table(ty.const_array(&numbers), numbers.len())
    }

    /// The two words of an [`abi::Table`].
    fn table(&self, contents: ArrayValue<'c>, length: usize) -> [IntValue<'c>; 2] {
        self.table_at(self.private(contents), length)
    }

    fn table_at(&self, global: GlobalValue<'c>, length: usize) -> [IntValue<'c>; 2] {
        [self.start_of(global), self.size(length)]
    }

    fn private(&self, contents: ArrayValue<'c>) -> GlobalValue<'c> {
        let global = self.module.add_global(contents.get_type(), None, "table");
        global.set_initializer(&contents);
        global.set_linkage(Linkage::Private);
        global.set_constant(true);
        global.set_alignment(WORD as u32);
        global
    }

    fn start_of(&self, global: GlobalValue<'c>) -> IntValue<'c> {
        let word = self.context.i64_type();
        global.as_pointer_value().const_to_int(word)
    }

    fn size(&self, size: usize) -> IntValue<'c> {
        self.context.i64_type().const_int(size as u64, false)
    }
}
