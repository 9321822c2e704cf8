//! What the optimiser may do to generic code.

/// The regime, chosen by `--generics`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Generics {
    /// A polymorphic function is treated as any other.
    #[default]
    Visible,
    /// A polymorphic function stands behind a library's boundary.
    Opaque,
}

impl Generics {
    pub const ALL: [Self; 2] = [Self::Visible, Self::Opaque];

    pub fn name(self) -> &'static str {
        match self {
            Self::Visible => "visible",
            Self::Opaque => "opaque",
        }
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Visible => {
                "copy, fuse and inline them as any others, as a whole-program compiler does"
            }
            Self::Opaque => "inline only small ones, as behind a library's boundary",
        }
    }
}
