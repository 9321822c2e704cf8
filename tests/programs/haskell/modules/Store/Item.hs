module Store.Item (Item (Item, name), price, Priced (..), (<+>), lookup) where

import Prelude hiding (lookup)

infixr 5 <+>

data Item = Item {name :: String, price :: Int} | Hidden

class Priced a where
  cost :: a -> Int

(<+>) :: Int -> Int -> Int
a <+> b = a - b

lookup :: String -> [Item] -> [Item]
lookup wanted = filter ((== wanted) . name)
