-- Strings, and the class behind overloaded string literals.
module Data.String (String, IsString (..), lines, words, unlines, unwords) where

import Lazyc.Core (IsString (..))
