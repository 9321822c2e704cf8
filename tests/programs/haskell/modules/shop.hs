-- Qualified names, re-exports, subordinate names, and one thing imported in several ways.
import Prelude hiding (Maybe (..), lookup)
import Store
import Store.Item (Item (..))
import qualified Store.Item as I (Priced (cost))
import Store.Item qualified

data Maybe = Nothing | Hidden deriving Show

instance I.Priced Item where
  cost item = Store.Item.price item + 1

-- No other `sort` is in scope.
sort :: Int
sort = 10 Store.<+> 4 <+> 1

main :: IO ()
main = do
  print [(map toUpper (name item), cost item {price = 7}) | item <- lookup "ink" stock]
  print (sort, Nothing, Hidden)
