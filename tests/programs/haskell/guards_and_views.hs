{-# LANGUAGE ViewPatterns, ExistentialQuantification, RankNTypes, BangPatterns #-}
-- Matches whose rows have code of their own: guards, views, overloaded literals and packages.

-- A failed guard goes on with the next clause, from every branch that leads to it.
route :: Maybe Int -> [Int] -> String
route (Just n) _ | n > 10 = "large"
route _ (x : _)
  | big, even x = "big and even"
  | Just y <- lookup x [(1, 'a'), (2, 'b')], let z = succ y, z /= 'c' = [z]
  | big = "big"
  where
    big = x > 100
route Nothing [] = "nothing"
route _ whole@(_ : rest) | null rest = "one of " ++ show whole
route _ _ = "the rest"

-- Only what the patterns need is evaluated, from left to right.
second :: Bool -> Bool -> Int
second _ False = 0
second True True = 1
second False _ = 2

viewed :: (Int -> Int) -> Int -> String
viewed f (f -> 0) = "zero"
viewed _ (error "never needed" -> _) | False = "unreachable"
viewed f (divMod 7 . f -> (q, 0)) = "divides " ++ show q
viewed _ n = show n

-- The literals of this type are not the machine's, although it is held as an Int.
newtype Clock = Clock Int

instance Eq Clock where
  Clock a == Clock b = a `mod` 12 == b `mod` 12

instance Num Clock where
  fromInteger n = Clock (fromInteger n + 1)
  Clock a + Clock b = Clock (a + b)

name :: (Eq a, Num a) => a -> String
name 0 = "none"
name 1 = "one"
name 18446744073709551618 = "wrapped"
name _ = "many"

-- A newtype's constructor evaluates nothing, even if the type is recursive.
newtype Wrap a = Wrap a

newtype Rose = Rose [Rose]

unwrapped :: Wrap Int -> Rose -> Int
unwrapped (Wrap _) (Rose _) = 1

leaves :: Rose -> Int
leaves (Rose []) = 1
leaves (Rose children) = sum (map leaves children)

data Item = forall a. (Show a, Eq a, Num a) => Item !a [a] | forall b. Hidden b (b -> Int) | Empty

describe :: Item -> Item -> String
describe (Item 0 _) (Hidden x f) | f x > 0 = "zero and positive"
describe (Item x (y : _)) _ | x == y = "repeats " ++ show x
describe _ other | Item x _ <- other, x /= 3 = "then " ++ show x
describe Empty _ = "empty"
describe _ _ = "other"

announce :: Item -> IO ()
announce (Item x xs) | not (null xs) = print x >> print xs
announce _ = putStrLn "no list"

main :: IO ()
main = do
  mapM_ (putStrLn . uncurry route) $
    [(Just 11, undefined), (Just 1, [102]), (Nothing, [101]), (Nothing, [1]), (Just 0, [2])]
      ++ [(Nothing, []), (Just 1, []), (Nothing, [2, 3])]
  print (second undefined False, second True True, second False True)
  print (map (viewed pred) [1, 8, 4])
  print (map name [0, 1, 2, 3 :: Int], map name [0, 2, 2 ^ 64 + 2 :: Integer])
  print (map name [-0.0, 1, 1.5 :: Double], map (name . Clock) [0, 1, 14])
  print (unwrapped undefined undefined, leaves (Rose [Rose [], Rose [Rose [], Rose []]]))
  let items = [Item (0 :: Int) [0], Item (3 :: Double) [], Hidden "ab" length, Empty]
  mapM_ putStrLn [unwords [describe a b ++ ";" | b <- items] | a <- items]
  mapM_ announce items
