//! The transcendental functions. Each is the C library's, in both precisions, so the interpreter,
//! constant folding and native code all get the same bits as a program in C would.

/// Defines [`Function`] from the names that C gives to each in double and in single precision.
macro_rules! functions {
    ($($name:ident = $double:ident, $single:ident ($($parameter:ident),+);)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Function {
            $($name),*
        }

        // SAFETY: these are the C library's signatures, and each is defined for every argument.
        unsafe extern "C" {
            $(safe fn $double($($parameter: f64),+) -> f64;)*
            $(safe fn $single($($parameter: f32),+) -> f32;)*
        }

        impl Function {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// What the C library calls it.
            pub const fn symbol(self, precision: Precision) -> &'static str {
                match (self, precision) {
                    $((Self::$name, Precision::Double) => stringify!($double),)*
                    $((Self::$name, Precision::Single) => stringify!($single),)*
                }
            }

            /// A function of one argument ignores the second.
            pub fn apply(self, precision: Precision, arguments: [f64; 2]) -> f64 {
                match (self, precision) {
                    $((Self::$name, Precision::Double) => {
                        let [$($parameter),+, ..] = arguments;
                        $double($($parameter),+)
                    })*
                    $((Self::$name, Precision::Single) => {
                        let [$($parameter),+, ..] = arguments;
                        $single($($parameter as f32),+).into()
                    })*
                }
            }
        }
    };
}

functions! {
    Exp = exp, expf (x);
    ExpMinusOne = expm1, expm1f (x);
    Log = log, logf (x);
    LogOfOnePlus = log1p, log1pf (x);
    Power = pow, powf (x, y);
    Sin = sin, sinf (x);
    Cos = cos, cosf (x);
    Tan = tan, tanf (x);
    Asin = asin, asinf (x);
    Acos = acos, acosf (x);
    Atan = atan, atanf (x);
    Sinh = sinh, sinhf (x);
    Cosh = cosh, coshf (x);
    Tanh = tanh, tanhf (x);
    Asinh = asinh, asinhf (x);
    Acosh = acosh, acoshf (x);
    Atanh = atanh, atanhf (x);
}

/// Every float is held as a double. One of single precision is a double that a single could hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Precision {
    Single,
    Double,
}

impl Precision {
    pub const ALL: [Self; 2] = [Self::Single, Self::Double];

    /// The bits of a significand, with the one that is not stored.
    pub const fn bits(self) -> u32 {
        match self {
            Self::Single => f32::MANTISSA_DIGITS,
            Self::Double => f64::MANTISSA_DIGITS,
        }
    }

    /// The least number above zero is two to this power.
    pub const fn least_exponent(self) -> i64 {
        match self {
            Self::Single => -149,
            Self::Double => -1074,
        }
    }

    /// The nearest number that has this precision.
    pub fn round(self, number: f64) -> f64 {
        match self {
            Self::Single => (number as f32).into(),
            Self::Double => number,
        }
    }
}
