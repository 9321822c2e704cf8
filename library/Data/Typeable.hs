{-# LANGUAGE MagicHash #-}

-- Types as values, and casts that compare them.
module Data.Typeable
  ( Typeable, TypeRep, typeOf, typeRep, showsTypeRep, cast, gcast
  , TyCon, typeRepTyCon, typeRepArgs, splitTyConApp, tyConName, tyConModule
  , Proxy (Proxy), asProxyTypeOf
  ) where

import Data.Proxy
import Lazyc.Core

data TyCon = TyCon String String
  deriving (Eq, Ord)

instance Show TyCon where
  showsPrec _ constructor = showString (tyConName constructor)

tyConModule :: TyCon -> String
tyConModule (TyCon home _) = home

tyConName :: TyCon -> String
tyConName (TyCon _ name) = name

typeRepTyCon :: TypeRep -> TyCon
typeRepTyCon (TypeRep home name _) = TyCon (unpackText home) (unpackText name)

typeRepArgs :: TypeRep -> [TypeRep]
typeRepArgs (TypeRep _ _ arguments) = arguments

splitTyConApp :: TypeRep -> (TyCon, [TypeRep])
splitTyConApp rep = (typeRepTyCon rep, typeRepArgs rep)

instance Eq TypeRep where
  TypeRep home name arguments == TypeRep otherHome otherName others =
    isSameText name otherName && isSameText home otherHome && arguments == others

instance Ord TypeRep where
  compare left right = compare (splitTyConApp left) (splitTyConApp right)

instance Show TypeRep where
  showsPrec precedence (TypeRep _ name arguments) = case (unpackText name, arguments) of
    (plain, []) -> showString plain
    ("[]", [element]) -> showChar '[' . shows element . showChar ']'
    ("->", [from, to]) ->
      showParen (precedence > 8) (showsPrec 9 from . showString " -> " . showsPrec 8 to)
    ('(' : _, first : others) -> showChar '(' . showsPrec 9 first . each ',' 9 others . showChar ')'
    (applied, _) -> showParen (precedence > 9) (showString applied . each ' ' 10 arguments)
    where
      each :: Char -> Int -> [TypeRep] -> ShowS
      each separator inner reps rest =
        foldr (\rep -> showChar separator . showsPrec inner rep) rest reps

showsTypeRep :: TypeRep -> ShowS
showsTypeRep = shows

typeRep :: forall proxy a. Typeable a => proxy a -> TypeRep
typeRep _ = typeRepOf (Proxy :: Proxy a)

typeOf :: forall a. Typeable a => a -> TypeRep
typeOf _ = typeRepOf (Proxy :: Proxy a)

cast :: forall a b. (Typeable a, Typeable b) => a -> Maybe b
cast x = if typeRepOf @a Proxy == typeRepOf @b Proxy then Just (primCast x) else Nothing

gcast :: forall a b c. (Typeable a, Typeable b) => c a -> Maybe (c b)
gcast x = if typeRepOf @a Proxy == typeRepOf @b Proxy then Just (primCast x) else Nothing

-- The built-in types

builtIn :: Text -> [TypeRep] -> TypeRep
builtIn = TypeRep "GHC.Types"#

instance Typeable Int where
  typeRepOf _ = builtIn "Int"# []

instance Typeable Integer where
  typeRepOf _ = builtIn "Integer"# []

instance Typeable Double where
  typeRepOf _ = builtIn "Double"# []

instance Typeable Char where
  typeRepOf _ = builtIn "Char"# []

instance Typeable Bool where
  typeRepOf _ = builtIn "Bool"# []

instance Typeable () where
  typeRepOf _ = builtIn "()"# []

instance Typeable a => Typeable [a] where
  typeRepOf _ = builtIn "[]"# [typeRepOf @a Proxy]

instance Typeable a => Typeable (IO a) where
  typeRepOf _ = builtIn "IO"# [typeRepOf @a Proxy]

instance (Typeable a, Typeable b) => Typeable (a -> b) where
  typeRepOf _ = builtIn "->"# [typeRepOf @a Proxy, typeRepOf @b Proxy]

instance (Typeable a, Typeable b) => Typeable (a, b) where
  typeRepOf _ = builtIn "(,)"# [typeRepOf @a Proxy, typeRepOf @b Proxy]

instance (Typeable a, Typeable b, Typeable c) => Typeable (a, b, c) where
  typeRepOf _ = builtIn "(,,)"# [typeRepOf @a Proxy, typeRepOf @b Proxy, typeRepOf @c Proxy]

instance (Typeable a, Typeable b, Typeable c, Typeable d) => Typeable (a, b, c, d) where
  typeRepOf _ =
    builtIn "(,,,)"# [typeRepOf @a Proxy, typeRepOf @b Proxy, typeRepOf @c Proxy, typeRepOf @d Proxy]

instance (Typeable a, Typeable b, Typeable c, Typeable d, Typeable e)
  => Typeable (a, b, c, d, e) where
  typeRepOf _ =
    builtIn "(,,,,)"# (typeRepOf @a Proxy : typeRepArgs (typeRepOf @(b, c, d, e) Proxy))
