{-# LANGUAGE Strict #-}

-- Under `Strict`, parameters, local bindings and fields are evaluated unless marked with `~`.
import Control.Exception

data Pair = Pair Int ~Int

ignore :: a -> String
ignore _ = "lazy"

ignoreLazily :: a -> String
ignoreLazily ~_ = "lazy"

unused :: Int
unused = error "the top level stays lazy"

attempt :: String -> IO ()
attempt ~result = (evaluate result >>= putStrLn) `catch` \(ErrorCall why) -> putStrLn why

main :: IO ()
main = do
  attempt (ignore (error "parameter"))
  attempt (ignoreLazily unused)
  attempt (let x :: Int; x = error "variable" in "lazy")
  attempt (let (a, b) = (unused, 'b'); ~c = unused in [b])
  attempt (case error "case" of _ -> "lazy")
  attempt (ignore (Pair (error "field") 2))
  attempt (ignore (Pair 1 unused))
  attempt (let none = []; size xs = length xs in show (size ('a' : none)))
