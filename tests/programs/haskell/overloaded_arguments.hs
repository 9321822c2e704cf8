-- An overloaded function, a local one and a method, each passed by name where a polymorphic
-- function with a context is expected.
import Data.Functor.Const
import Data.Functor.Identity

type Focus s a = forall f. Functor f => (a -> f a) -> s -> f s

left :: Focus (a, b) a
left f (a, b) = fmap (\new -> (new, b)) (f a)

exchange :: Focus s a -> a -> s -> (a, s)
exchange focus new whole = (getConst (focus Const whole), runIdentity (focus (\_ -> Identity new) whole))

both :: (forall a. Show a => a -> String) -> String
both write = write 'x' ++ write (0.5 :: Double)

main :: IO ()
main = do
  print (exchange left 'n' ('o', True))
  let bracketed :: Show a => a -> String
      bracketed x = "<" ++ show x ++ ">"
  putStrLn (both show ++ both bracketed)
