{-# LANGUAGE UndecidableInstances #-}

-- fails: depends on itself
-- Instances whose contexts lead back to themselves.
class Named a where
  name :: a -> String

class Named a => Greeted a where
  greeting :: a -> String

class Greeted a => Invited a where
  invitation :: a -> String

-- The superclass `Named Guest` has an instance, which is taken.
data Guest = Guest

instance Named Guest where
  name _ = "guest"

instance Invited Guest => Greeted Guest where
  greeting guest = "hello, " ++ name guest

instance Greeted Guest => Invited Guest where
  invitation guest = greeting guest ++ ", come in"

-- Nothing but the cycle gives `Named [a]`, so the program loops when it asks for it.
instance Invited [a] => Greeted [a] where
  greeting _ = "hello, all"

instance Invited [a] where
  invitation guests = greeting guests ++ ", come in"

-- The same, by way of an instance for every type.
class Sized a where
  size :: a -> Int

class Sized a => Packed a

class Packed a => Sent a

instance Sent a => Packed a

instance Sent Bool

introduce :: Invited a => a -> String
introduce guest = name guest ++ ": " ++ invitation guest

postage :: Sent a => a -> Int
postage = size

main :: IO ()
main = do
  putStrLn (introduce Guest)
  putStrLn (invitation [Guest])
  print (postage True + length (introduce [Guest]))
