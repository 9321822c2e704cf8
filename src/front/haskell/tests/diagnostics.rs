//! A snapshot of each message about modules and names, beside the source that draws it.

use super::messages;
use crate::testing::snapshots;

snapshots! {
    messages;
    missing_modules: "import Absent.Part\nimport Data.Vector\nimport List\nimport Data.Lsit\nmain = whatever";
    unreadable_module: "import Locked";
    import_cycle: "import Ping";
    misnamed_module: "import Misnamed";
    broken_import_draws_nothing_more: "import Broken\nmain = print value";
    wrong_export_draws_nothing_more: "import Leaky (value)\nmain = print value";
    wrong_import_lists: "import Left (private, toekn, Port, Side (Aft), Token (shared))\nmain = print (private, Port)";
    wrong_export_lists: "module Main (main, absent, Just, Maybe (Left), module Data.List) where\nmain = return ()";
    conflicting_exports: "module Both (Left.shared, module Right) where\nimport qualified Left\nimport Right";

    misspelt_names: "f counter = revrese [countr, countr]\ng :: Mabye Int\ng = Nothng\nh = Prelude.lenght";
    names_from_the_library: "f :: IORef Int -> Map.Map Int Int\nf _ = M.fromList (sort [])\ng = Data.Char.ord";
    names_left_out_of_an_import: "import Left (token)\nimport Prelude hiding (map)\nimport qualified Right as R\nmain = print (Port, map, private, Token, Right.shared)";
    wrong_namespace: "f :: Just Int\nf = Maybe";
    ambiguous_names: "import Left\nimport Right\nlookup = 'l'\nmain = print (shared, lookup, shared)";

    declared_twice: "data T = A | A\ntype T = Int\ndata R = R { x, x :: Int }\nf 0 = 1\nx = 2\nf n = n";
    bound_twice: "same x x = x\ndata Two a a = Two a\nf = y where { y = 1; (y, z) = (2, 3) }";
    lone_signatures: "totl :: Int\ntotal = totl\nf, f :: Int\nf = 1 where { g :: Int; {-# NOINLINE h #-} }";
    wrong_fixity_declarations: "infixl 5 +++\ninfix 4 <%>, <%>\na <%> b = a where infixr 3 `other`";
    unknown_type_variables: "data Box = Box a int\nf :: forall a. a -> b\nf = undefined\n(x :: c, y) = undefined";
    strict_at_the_top: "!limit = 10";
    two_defaults: "default (Int)\ndefault ()";

    fixity_clashes: "a = 1 == 2 == 3\nb = 1 : [] <+ 2 where { infixl 5 <+; (<+) = const }\nc = 2 * -3\nd (x `Pair` y `Pair` z) = x\ndata Pair = Pair Int Int\ninfix 5 `Pair`";
    wrong_sections: "a = (* 1 + 2)\nb = (1 + 2 *)\nc = (- 1 *)";

    wrong_methods: "import Left\ndata T = T\ninstance Eq T where { eq _ _ = True; compare _ _ = EQ }\ninstance Show T where { shwo _ = \"\"; showList = undefined; showsPrec :: Int }\ninstance Sized T where { size _ = 1; weight _ = 2; size _ = 3 }";
    not_a_class: "data T = T deriving (Maybe, Shwo)\ninstance String T\nmain = print T";
    wrong_class_bodies: "{-# LANGUAGE FunctionalDependencies #-}\nclass C a | a -> b where\n  one :: a\n  other = one";
    deriving_for_an_abstract_type: "import Left\nderiving instance Eq Token";
    deriving_for_no_data_type: "deriving instance Eq (a -> b)";

    wrong_constructions: "data P = P { left :: !Int, right :: Int } | Q { other :: Int }\na = P { right = 1 }\nb = P { left = 1, rihgt = 2 }\nc = Q { other = 1, other = 2 }\nd P { other = x } = x";
    wrong_updates: "data P = P { left :: Int } | Q { other :: Int }\na p = p { left = 1, other = 2 }\nb p = p { map = 1 }";
    unknown_constructor_with_a_wildcard: "{-# LANGUAGE RecordWildCards #-}\nf Piont {..} = x + y";
    existentials_are_not_selected: "data Any = forall a. Any { inside :: a }\nf = inside\ng ~(Any _) = ()";
    wrong_synonym_arity: "import Data.Sequence\nf (Empty x) = x";

    independent_errors_only: "a = missing\nb = a + length a\nc = not 'c'\nd :: Odr t => t -> Bool\nd x = x < x\ne = d b";
    no_main: "mian = return () :: IO ()";
    main_is_not_exported: "module Main (other) where\nother = 'o'\nmain = print other";
    main_is_no_action: "main = 'm'";
    main_of_another_module_is_no_action: "module Other where\nmain = 'm'";
}
