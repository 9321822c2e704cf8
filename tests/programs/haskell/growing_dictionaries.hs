-- Recursions that need a larger dictionary at each turn. Specialising them must come to an end.
-- refused by mono: polymorphic recursion
data Nest a = Flat a | Deeper (Nest (a, a))

instance Show a => Show (Nest a) where
  show (Flat x) = show x
  show (Deeper inner) = '^' : show inner

nest :: Int -> a -> Nest a
nest 0 x = Flat x
nest n x = Deeper (nest (n - 1) (x, x))

-- Here the types stay the same once the newtype is erased, and only the dictionary grows.
newtype Louder a = Louder a

instance Show a => Show (Louder a) where
  show (Louder x) = show x ++ "!"

shout :: Show a => Int -> a -> String
shout 0 x = show x
shout n x = shout (n - 1) (Louder x)

main :: IO ()
main = do
  print (nest 4 'a')
  putStrLn (shout 9 True)
  let brackets :: Ord b => Int -> b -> b -> Ordering
      brackets 0 x y = if x == y then EQ else compare x y
      brackets n x y = brackets (n - 1) [x] [y, y]
  print (brackets 7 'a' 'a', brackets 0 1 1)
