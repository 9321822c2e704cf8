//! A thin layer over LLVM's instruction builder, in the terms that the translation needs: words,
//! addresses, calls.

use crate::convention::{Convention, POINTERS};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::{Builder, BuilderError};
use inkwell::context::Context;
use inkwell::types::{
    BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FunctionType, IntType, PointerType,
};
use inkwell::values::{
    BasicMetadataValueEnum, BasicValue, BasicValueEnum, CallSiteValue, FunctionValue,
    InstructionValue, IntValue, MetadataValue, PhiValue, PointerValue,
};
use inkwell::{AddressSpace, IntPredicate};
use lazyc_gcode::Region;

/// Memory of two different kinds never overlaps.
#[derive(Clone, Copy)]
pub enum Memory {
    /// Objects, wherever they are.
    Objects(Region),
    Roots,
    /// The runtime's variables, the counters, and the area for arguments.
    Machine,
    /// What never changes while compiled code runs.
    Constant,
}

/// What the initialising stores of an object must be, since any region may be read from it
/// afterwards.
pub const ANY_OBJECT: Memory = Memory::Objects(Region::ANY);

/// How often a condition holds, against how often it does not.
#[derive(Clone, Copy)]
pub struct Odds(u64, u64);

impl Odds {
    pub const RARE: Self = Self(1, 2000);
    pub const NEARLY_ALWAYS: Self = Self(2000, 1);
    pub const SOMETIMES: Self = Self(1, 5);
}

pub trait Built<T> {
    /// The builder fails only if it has no position, or is given operands of the wrong type.
    fn built(self) -> T;
}

impl<T> Built<T> for Result<T, BuilderError> {
    fn built(self) -> T {
        self.expect("the instruction is well formed")
    }
}

pub fn pointer_type(context: &Context) -> PointerType<'_> {
    context.ptr_type(AddressSpace::default())
}

/// LLVM returns at most three words in integer registers, so the second result of a function that
/// may collect travels as a float.
pub fn function_type(context: &Context, convention: Convention) -> FunctionType<'_> {
    let (pointer, word, float) = (
        pointer_type(context),
        context.i64_type(),
        context.f64_type(),
    );
    let mut params: Vec<BasicMetadataTypeEnum> = vec![word.into(); convention.words];
    params.resize(convention.words + convention.floats, float.into());
    if convention.collects {
        for index in POINTERS {
            params[index] = pointer.into();
        }
        let results = [word.into(), pointer.into(), pointer.into(), float.into()];
        return context.struct_type(&results, false).fn_type(&params, false);
    }
    match convention.results {
        0 => context.void_type().fn_type(&params, false),
        1 => word.fn_type(&params, false),
        count => context
            .struct_type(&vec![word.into(); count], false)
            .fn_type(&params, false),
    }
}

pub struct Code<'c> {
    pub context: &'c Context,
    pub builder: Builder<'c>,
    pub function: FunctionValue<'c>,
    pub word: IntType<'c>,
}

impl<'c> Code<'c> {
    /// Starts the body of a function.
    pub fn new(context: &'c Context, function: FunctionValue<'c>) -> Self {
        let code = Self {
            context,
            builder: context.create_builder(),
            function,
            word: context.i64_type(),
        };
        code.enter(code.block());
        code
    }

    pub fn block(&self) -> BasicBlock<'c> {
        self.context.append_basic_block(self.function, "")
    }

    pub fn enter(&self, block: BasicBlock<'c>) {
        self.builder.position_at_end(block);
    }

    pub fn here(&self) -> BasicBlock<'c> {
        self.builder
            .get_insert_block()
            .expect("the builder is in a block")
    }

    pub fn goto(&self, block: BasicBlock<'c>) {
        self.builder.build_unconditional_branch(block).built();
    }

    pub fn branch(
        &self,
        condition: IntValue<'c>,
        then: BasicBlock<'c>,
        otherwise: BasicBlock<'c>,
        odds: Option<Odds>,
    ) {
        let branch = self
            .builder
            .build_conditional_branch(condition, then, otherwise)
            .built();
        if let Some(Odds(yes, no)) = odds {
            let weight = |weight| self.context.i32_type().const_int(weight, false).into();
            let weights = [
                self.context.metadata_string("branch_weights").into(),
                weight(yes),
                weight(no),
            ];
            self.annotate(branch, "prof", self.context.metadata_node(&weights));
        }
    }

    /// Branches to two new blocks. Goes on in the one for when the condition holds, and gives the
    /// other.
    pub fn when(&self, condition: IntValue<'c>, odds: Option<Odds>) -> BasicBlock<'c> {
        let (then, otherwise) = (self.block(), self.block());
        self.branch(condition, then, otherwise, odds);
        self.enter(then);
        otherwise
    }

    /// Goes to a block, and on from there.
    pub fn rejoin(&self, block: BasicBlock<'c>) {
        self.goto(block);
        self.enter(block);
    }

    /// `usual`, or in the rare case that the condition holds, what `rare` computes.
    pub fn unless(
        &self,
        condition: IntValue<'c>,
        usual: IntValue<'c>,
        rare: impl FnOnce() -> IntValue<'c>,
    ) -> IntValue<'c> {
        let (start, after) = (self.here(), self.when(condition, Some(Odds::RARE)));
        let incoming = [(rare().into(), self.here()), (usual.into(), start)];
        self.rejoin(after);
        self.merge(&incoming).into_int_value()
    }

    pub fn phi(&self, incoming: &[(BasicValueEnum<'c>, BasicBlock<'c>)]) -> PhiValue<'c> {
        let phi = self.builder.build_phi(incoming[0].0.get_type(), "").built();
        for (value, block) in incoming {
            phi.add_incoming(&[(value, *block)]);
        }
        phi
    }

    /// The one value that comes from every block, or else a phi.
    pub fn merge(&self, incoming: &[(BasicValueEnum<'c>, BasicBlock<'c>)]) -> BasicValueEnum<'c> {
        let first = incoming[0].0;
        if incoming.iter().all(|(value, _)| *value == first) {
            first
        } else {
            self.phi(incoming).as_basic_value()
        }
    }

    pub fn int(&self, bits: u64) -> IntValue<'c> {
        self.word.const_int(bits, false)
    }

    pub fn add(&self, a: IntValue<'c>, b: IntValue<'c>) -> IntValue<'c> {
        self.builder.build_int_add(a, b, "").built()
    }

    pub fn mask(&self, word: IntValue<'c>, bits: u64) -> IntValue<'c> {
        self.builder.build_and(word, self.int(bits), "").built()
    }

    /// So many bits of a word, starting at a position.
    pub fn bit_field(&self, word: IntValue<'c>, position: u32, width: u32) -> IntValue<'c> {
        let shifted = self
            .builder
            .build_right_shift(word, self.int(position.into()), false, "")
            .built();
        if position + width < u64::BITS {
            self.mask(shifted, (1 << width) - 1)
        } else {
            shifted
        }
    }

    pub fn times(&self, word: IntValue<'c>, factor: usize) -> IntValue<'c> {
        self.builder
            .build_int_mul(word, self.int(factor as u64), "")
            .built()
    }

    pub fn compare(
        &self,
        predicate: IntPredicate,
        a: IntValue<'c>,
        b: IntValue<'c>,
    ) -> IntValue<'c> {
        self.builder.build_int_compare(predicate, a, b, "").built()
    }

    pub fn equals(&self, word: IntValue<'c>, bits: u64) -> IntValue<'c> {
        self.compare(IntPredicate::EQ, word, self.int(bits))
    }

    /// A condition or a narrow integer as a word, or the bits of a float or an address.
    pub fn as_word(&self, value: impl BasicValue<'c>) -> IntValue<'c> {
        match value.as_basic_value_enum() {
            BasicValueEnum::IntValue(int) => self
                .builder
                .build_int_z_extend_or_bit_cast(int, self.word, "")
                .built(),
            BasicValueEnum::PointerValue(address) => self
                .builder
                .build_ptr_to_int(address, self.word, "")
                .built(),
            float => self
                .builder
                .build_bit_cast(float, self.word, "")
                .built()
                .into_int_value(),
        }
    }

    pub fn as_address(&self, word: IntValue<'c>) -> PointerValue<'c> {
        self.builder
            .build_int_to_ptr(word, pointer_type(self.context), "")
            .built()
    }

    pub fn index(&self, address: PointerValue<'c>, bytes: IntValue<'c>) -> PointerValue<'c> {
        // SAFETY: one index into bytes suits any pointer.
        unsafe {
            self.builder
                .build_gep(self.context.i8_type(), address, &[bytes], "")
                .built()
        }
    }

    pub fn offset(&self, address: PointerValue<'c>, bytes: i64) -> PointerValue<'c> {
        if bytes == 0 {
            address
        } else {
            self.index(address, self.int(bytes as u64))
        }
    }

    pub fn nth_word(&self, address: PointerValue<'c>, index: usize) -> PointerValue<'c> {
        self.offset(address, (index * lazyc_runtime::layout::WORD) as i64)
    }

    pub fn load(
        &self,
        ty: impl BasicType<'c>,
        address: PointerValue<'c>,
        memory: Memory,
    ) -> BasicValueEnum<'c> {
        let value = self.builder.build_load(ty, address, "").built();
        self.classify(
            value
                .as_instruction_value()
                .expect("a load is an instruction"),
            memory,
        );
        value
    }

    pub fn load_word(&self, address: PointerValue<'c>, memory: Memory) -> IntValue<'c> {
        self.load(self.word, address, memory).into_int_value()
    }

    pub fn store(&self, address: PointerValue<'c>, value: impl BasicValue<'c>, memory: Memory) {
        self.classify(self.builder.build_store(address, value).built(), memory);
    }

    /// Tells LLVM's type-based alias analysis which memory an access is to. A type overlaps only
    /// its ancestors.
    fn classify(&self, access: InstructionValue<'c>, memory: Memory) {
        let (context, zero) = (self.context, self.int(0).into());
        let child = |name: &str, parent: MetadataValue<'c>| {
            context.metadata_node(&[context.metadata_string(name).into(), parent.into(), zero])
        };
        let all = context.metadata_node(&[context.metadata_string("memory").into()]);
        let ty = match memory {
            Memory::Objects(Region::ANY) => child("objects", all),
            Memory::Objects(Region(number)) => {
                child(&format!("region {number}"), child("objects", all))
            }
            Memory::Roots => child("roots", all),
            Memory::Machine => child("machine", all),
            Memory::Constant => {
                return self.annotate(access, "invariant.load", context.metadata_node(&[]));
            }
        };
        self.annotate(
            access,
            "tbaa",
            context.metadata_node(&[ty.into(), ty.into(), zero]),
        );
    }

    fn annotate(&self, instruction: InstructionValue<'c>, kind: &str, node: MetadataValue<'c>) {
        instruction
            .set_metadata(node, self.context.get_kind_id(kind))
            .expect("the metadata is a node");
    }

    /// The arguments of a call, with the heap and root-stack pointers if it takes them, and nothing
    /// else yet.
    pub fn blank_arguments(
        &self,
        convention: Convention,
        pointers: [PointerValue<'c>; 2],
    ) -> Vec<BasicMetadataValueEnum<'c>> {
        let mut arguments = vec![self.word.get_undef().into(); convention.words];
        arguments.resize(
            convention.words + convention.floats,
            self.context.f64_type().get_undef().into(),
        );
        if convention.collects {
            for (index, pointer) in POINTERS.into_iter().zip(pointers) {
                arguments[index] = pointer.into();
            }
        }
        arguments
    }

    /// Calls a function, and gives the parts of its result.
    pub fn call(
        &self,
        function: FunctionValue<'c>,
        arguments: &[BasicMetadataValueEnum<'c>],
    ) -> Vec<BasicValueEnum<'c>> {
        let call = self.builder.build_call(function, arguments, "").built();
        call.set_call_convention(function.get_call_conventions());
        self.results(call)
    }

    pub fn results(&self, call: CallSiteValue<'c>) -> Vec<BasicValueEnum<'c>> {
        match call.try_as_basic_value().basic() {
            Some(BasicValueEnum::StructValue(parts)) => {
                let part = |index| self.builder.build_extract_value(parts, index, "").built();
                (0..parts.get_type().count_fields()).map(part).collect()
            }
            single => single.into_iter().collect(),
        }
    }

    /// Returns from a function that may collect.
    pub fn give_with(&self, [heap, roots]: [BasicValueEnum<'c>; 2], words: &[BasicValueEnum<'c>]) {
        let first = words
            .first()
            .copied()
            .unwrap_or(self.word.get_undef().into());
        let second = words.get(1).map(|word| {
            self.builder
                .build_bit_cast(*word, self.context.f64_type(), "")
                .built()
        });
        self.give(
            &[first, heap, roots]
                .into_iter()
                .chain(second)
                .collect::<Vec<_>>(),
        );
    }

    /// Returns as many of these values as the function's type has room for. The rest of its result
    /// is undefined.
    pub fn give(&self, values: &[BasicValueEnum<'c>]) {
        let result = self
            .function
            .get_type()
            .get_return_type()
            .map(|ty| match ty {
                BasicTypeEnum::StructType(parts) => {
                    let insert = |whole, (index, part): (u32, &BasicValueEnum<'c>)| {
                        self.builder
                            .build_insert_value(whole, *part, index, "")
                            .built()
                            .into_struct_value()
                    };
                    (0..parts.count_fields())
                        .zip(values)
                        .fold(parts.get_undef(), insert)
                        .into()
                }
                _ => values
                    .first()
                    .copied()
                    .unwrap_or(self.word.get_undef().into()),
            });
        self.give_whole(result);
    }

    pub fn give_whole(&self, result: Option<BasicValueEnum<'c>>) {
        self.builder
            .build_return(result.as_ref().map(|value| value as &dyn BasicValue))
            .built();
    }
}
