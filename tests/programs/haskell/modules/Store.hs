-- Only what is in scope both with and without the qualifier is passed on by `module`.
module Store (module Store, module Exported, Item.lookup) where

import Data.Char as Exported (toUpper)
import qualified Data.List as Exported (sort)
import Store.Item as Exported hiding (lookup)
import qualified Store.Item as Item

stock :: [Item]
stock = [Item "pen" 2, Item "ink" 5]
