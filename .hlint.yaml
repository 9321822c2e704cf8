# For `make lint`. A hint is off only where taking it would make a definition slower, make it
# circular, or change a name that programs rely on.

- arguments: [-XImportQualifiedPost, -XNoPatternSynonyms]

# Slower. A definition that names all its parameters is called directly, and one that does not is a
# closure. The same goes for a lambda that is given to a primitive.
- ignore: {name: Eta reduce}
- ignore: {name: Avoid lambda, within: [Lazyc.Core.Monad]}
- ignore: {name: Use const, within: [Lazyc.Core.Monad, Lazyc.Core.IO]}

# Slower. The optimiser fuses plain recursions.
- ignore: {name: Use foldl, within: [Lazyc.Core.List]}
- ignore: {name: Use foldr, within: [Lazyc.Core.List]}

# Slower. `uncurry` would delay both parts of the pair, and `sortOn` would store every key.
- ignore: {name: Use uncurry, within: [Lazyc.Array]}
- ignore: {name: Use sortOn, within: [GHC.Exts]}

# Circular. These modules define the function that the hint names, or a default that it may call.
- ignore: {name: Use ==, within: [Lazyc.Core.Classes]}
- ignore: {name: Use /=, within: [Lazyc.Core.Classes]}
- ignore: {name: Use >>, within: [Lazyc.Core.Monad]}
- ignore: {name: Use fold, within: [Lazyc.Core.Foldable]}
- ignore: {name: Use traverse, within: [Lazyc.Core.Foldable]}
- ignore: {name: Use sequenceA, within: [Lazyc.Core.Foldable]}
- ignore: {name: Use break, within: [Lazyc.Core.List]}
- ignore: {name: "Use -", within: [Lazyc.Core.Numbers]}
- ignore: {name: Use negate, within: [Lazyc.Core.Numbers]}
- ignore: {name: Use sqrt, within: [Lazyc.Core.Numbers]}
- ignore: {name: Use logBase, within: [Lazyc.Core.Numbers]}
- ignore: {name: Use tan, within: [Lazyc.Core.Numbers]}
- ignore: {name: Use group, within: [Data.List]}
- ignore: {name: Use elemIndex, within: [Data.List]}
- ignore: {name: Use elemIndices, within: [Data.List]}
- ignore: {name: Use nub, within: [Data.List]}
- ignore: {name: Use delete, within: [Data.List]}
- ignore: {name: Use union, within: [Data.List]}
- ignore: {name: Use intersect, within: [Data.List]}
- ignore: {name: Use insert, within: [Data.List]}
- ignore: {name: Use sort, within: [Data.List]}
- ignore: {name: Use shows, within: [Lazyc.Core.Show]}
- ignore: {name: Use reads, within: [Lazyc.Core.Read]}
- ignore: {name: Use putChar, within: [Lazyc.Core.IO]}
- ignore: {name: Use nonTermination, within: [Lazyc.Exception]}
- ignore: {name: Use asum, within: [Data.Foldable]}
- ignore: {name: Use bimap, within: [Data.Bifunctor]}
- ignore: {name: Use first, within: [Data.Bifunctor]}
- ignore: {name: Use fmap, within: [Control.Monad]}
- ignore: {name: Use <$>, within: [Control.Applicative]}

# Lazier. These modules must evaluate the pair.
- ignore:
    name: Use first
    within: [Control.Monad.Trans.State.Strict, Control.Monad.Trans.Writer.Strict]

# Circular. The core cannot import Control.Monad, which imports the core.
- ignore: {name: Use >=>, within: [Lazyc.Core.Numbers]}

# These modules export standard names with underscores.
- ignore:
    name: Use camelCase
    within: [Data.Tree, Lazyc.ReadPrec, Text.ParserCombinators.ReadP, Text.ParserCombinators.ReadPrec]
