//! The language extensions: a name from a pragma or a flag in, a change to a set out.
//!
//! Each name that GHC knows is switched, accepted as changing nothing, or refused. Only the
//! extensions that some stage asks about are in the set.

use crate::front::diagnostic::closest;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    BangPatterns,
    BlockArguments,
    Cpp,
    DefaultSignatures,
    DerivingStrategies,
    FunctionalDependencies,
    ImplicitPrelude,
    LambdaCase,
    MagicHash,
    MonomorphismRestriction,
    MultiWayIf,
    NondecreasingIndentation,
    /// Every instance of the module is both overlapping and overlappable.
    OverlappingInstances,
    OverloadedStrings,
    RecordWildCards,
    ScopedTypeVariables,
    Strict,
    StrictData,
    UndecidableInstances,
    UnicodeSyntax,
    ViewPatterns,
}

/// The extensions that can be switched, by their names in a pragma.
const SWITCHED: &[(&str, Extension)] = &[
    ("BangPatterns", Extension::BangPatterns),
    ("BlockArguments", Extension::BlockArguments),
    ("CPP", Extension::Cpp),
    ("DefaultSignatures", Extension::DefaultSignatures),
    ("DerivingStrategies", Extension::DerivingStrategies),
    ("FunctionalDependencies", Extension::FunctionalDependencies),
    ("ImplicitPrelude", Extension::ImplicitPrelude),
    ("LambdaCase", Extension::LambdaCase),
    ("MagicHash", Extension::MagicHash),
    (
        "MonomorphismRestriction",
        Extension::MonomorphismRestriction,
    ),
    ("MultiWayIf", Extension::MultiWayIf),
    (
        "NondecreasingIndentation",
        Extension::NondecreasingIndentation,
    ),
    ("OverlappingInstances", Extension::OverlappingInstances),
    ("OverloadedStrings", Extension::OverloadedStrings),
    ("RecordWildCards", Extension::RecordWildCards),
    ("ScopedTypeVariables", Extension::ScopedTypeVariables),
    ("Strict", Extension::Strict),
    ("StrictData", Extension::StrictData),
    ("UndecidableInstances", Extension::UndecidableInstances),
    ("UnicodeSyntax", Extension::UnicodeSyntax),
    ("ViewPatterns", Extension::ViewPatterns),
];

/// Those that are always on, other names for them, and those that change nothing here.
const ACCEPTED: &str = "\
    AutoDeriveTypeable BinaryLiterals ConstrainedClassMethods ConstraintKinds CUSKs \
    DatatypeContexts DeriveDataTypeable DeriveFoldable DeriveFunctor DeriveTraversable \
    DoAndIfThenElse EmptyCase EmptyDataDecls EmptyDataDeriving ExistentialQuantification \
    ExplicitForAll ExplicitNamespaces FlexibleContexts FlexibleInstances ForeignFunctionInterface \
    GeneralisedNewtypeDeriving GeneralizedNewtypeDeriving GHC2021 Haskell2010 Haskell98 \
    ImportQualifiedPost InstanceSigs KindSignatures MonadFailDesugaring MonoPatBinds \
    MultiParamTypeClasses NamedFieldPuns NullaryTypeClasses NumericUnderscores PatternGuards \
    PatternSignatures PolymorphicComponents PostfixOperators Rank2Types RankNTypes RecordPuns \
    RelaxedPolyRec Safe StandaloneDeriving StarIsType TraditionalRecordSyntax Trustworthy \
    TupleSections TypeApplications TypeOperators TypeSynonymInstances Unsafe";

/// The rest of GHC's.
const REFUSED: &str = "\
    AllowAmbiguousTypes AlternativeLayoutRule AlternativeLayoutRuleTransitional ApplicativeDo \
    Arrows CApiFFI DataKinds DeepSubsumption DeriveAnyClass DeriveGeneric DeriveLift DerivingVia \
    DisambiguateRecordFields DoRec DuplicateRecordFields ExtendedDefaultRules ExtendedLiterals \
    GADTs GADTSyntax GHC2024 GHCForeignImportPrim HexFloatLiterals ImplicitParams \
    ImpredicativeTypes IncoherentInstances InterruptibleFFI JavaScriptFFI LexicalNegation \
    LiberalTypeSynonyms LinearTypes MonadComprehensions MonoLocalBinds MultilineStrings \
    NamedWildCards NegativeLiterals NPlusKPatterns NumDecimals OrPatterns OverloadedLabels \
    OverloadedLists OverloadedRecordDot OverloadedRecordUpdate PackageImports ParallelArrays \
    ParallelListComp PartialTypeSignatures PatternSynonyms PolyKinds QualifiedDo \
    QuantifiedConstraints QuasiQuotes RebindableSyntax RecursiveDo RelaxedLayout \
    RequiredTypeArguments RoleAnnotations StandaloneKindSignatures StaticPointers \
    TemplateHaskell TemplateHaskellQuotes TransformListComp TypeAbstractions TypeData \
    TypeFamilies TypeFamilyDependencies TypeInType UnboxedSums UnboxedTuples \
    UndecidableSuperClasses UnliftedDatatypes UnliftedFFITypes UnliftedNewtypes";

/// Why a name cannot be set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// GHC has the extension, and we do not.
    Unsupported,
    /// There is no such extension. Perhaps this one was meant.
    Unknown(Option<&'static str>),
}

impl Refusal {
    /// The words of an error about the extension `name`.
    pub fn message(&self, name: &str) -> String {
        match self {
            Refusal::Unsupported => format!("the extension `{name}` is not supported"),
            Refusal::Unknown(_) => format!("there is no extension `{name}`"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extensions(u32);

impl Default for Extensions {
    fn default() -> Extensions {
        Extensions(0)
            .with(Extension::BangPatterns)
            .with(Extension::ImplicitPrelude)
            .with(Extension::MonomorphismRestriction)
            .with(Extension::NondecreasingIndentation)
            .with(Extension::ScopedTypeVariables)
    }
}

impl Extensions {
    pub fn has(self, extension: Extension) -> bool {
        self.0 & (1 << extension as u32) != 0
    }

    pub fn with(self, extension: Extension) -> Extensions {
        Extensions(self.0 | 1 << extension as u32)
    }

    pub fn without(self, extension: Extension) -> Extensions {
        Extensions(self.0 & !(1 << extension as u32))
    }

    /// Obeys a name as `-X` or a `LANGUAGE` pragma gives it, such as `LambdaCase` or `NoCPP`.
    pub fn set(&mut self, name: &str) -> Result<(), Refusal> {
        let is_in = |names: &str, name: &str| names.split(' ').any(|listed| listed == name);
        // `NondecreasingIndentation` starts with `No` too, but not with `No` and a capital.
        let negated = name
            .strip_prefix("No")
            .filter(|rest| rest.starts_with(char::is_uppercase));
        let base = negated.unwrap_or(name);
        if let Some(&(_, extension)) = SWITCHED.iter().find(|(known, _)| *known == base) {
            *self = match negated {
                Some(_) => self.without(extension),
                None if extension == Extension::Strict => {
                    self.with(extension).with(Extension::StrictData)
                }
                None => self.with(extension),
            };
            return Ok(());
        }
        if is_in(ACCEPTED, base) {
            return Ok(());
        }
        if is_in(REFUSED, base) {
            return match negated {
                Some(_) => Ok(()),
                None => Err(Refusal::Unsupported),
            };
        }
        let switched = SWITCHED.iter().map(|&(known, _)| known);
        let others = ACCEPTED.split(' ').chain(REFUSED.split(' '));
        Err(Refusal::Unknown(closest(name, switched.chain(others))))
    }

    /// Obeys `-fglasgow-exts`, as far as its extensions are supported.
    pub fn with_glasgow_extensions(self) -> Extensions {
        self.with(Extension::FunctionalDependencies)
            .with(Extension::MagicHash)
            .with(Extension::UnicodeSyntax)
    }
}

impl Extension {
    /// Its name in a pragma.
    pub fn name(self) -> &'static str {
        let row = SWITCHED.iter().find(|(_, extension)| *extension == self);
        row.expect("every extension is in the table").0
    }
}
