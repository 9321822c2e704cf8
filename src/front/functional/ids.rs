//! What resolved names stand for, in the table of built-ins and in the trees alike.

use crate::front::types::Constructor;

/// Tells apart the variables, type variables and definitions of a whole program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BinderId(pub u32);

/// A data constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariantId {
    pub data: Constructor,
    pub index: u32,
}

impl VariantId {
    pub const fn new(data: Constructor, index: u32) -> VariantId {
        VariantId { data, index }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AliasId(pub u32);

/// What the name of a type stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeId {
    Constructor(Constructor),
    Alias(AliasId),
}
