-- What the instance of Typeable that every declared type is given needs. The rest, with the
-- instances of the built-in types, is in Data.Typeable and Data.Proxy.
module Lazyc.Core.Typeable where

data Proxy a = Proxy

-- The module and the name of a type constructor, and its arguments.
data TypeRep = TypeRep !Text !Text [TypeRep]

class Typeable a where
  typeRepOf :: Proxy a -> TypeRep

namedType :: Text -> Text -> [TypeRep] -> TypeRep
namedType = TypeRep

isSameText :: Text -> Text -> Bool
isSameText = primEqual
