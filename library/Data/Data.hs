-- Just enough for `deriving Data` to be accepted. The class has no methods and no instances.
module Data.Data (Data, module Data.Typeable) where

import Data.Typeable

class Typeable a => Data a
