-- ReadP on random grammars, with the order of every result.
import Control.Monad (void)
import Data.Char (isDigit)
import Sample
import Text.ParserCombinators.ReadP

main :: IO ()
main = do
  mapM_ trial (seeds 80)
  let number = read <$> munch1 isDigit :: ReadP Int
      minus = (-) <$ (skipSpaces >> char '-')
  report
    [ "chainl1" =: readP_to_S (chainl1 number minus) "9 -3-2"
    , "chainr" =: readP_to_S (chainr number minus 0) "9 -3-2"
    , "between" =: readP_to_S (between (char '[') (char ']') (sepBy number (char ','))) "[1,22]!"
    , "gather" =: readP_to_S (gather (endBy1 number (optional (char ';')))) "1;2"
    , "reads" =: readP_to_S (count 2 (readS_to_P reads) <* eof :: ReadP [Int]) "1 (2)"
    , "failed pattern" =: readP_to_S (do { 'a' <- get; skipMany1 (void get) }) "abc"
    , "endless input" =: map fst (take 3 (readP_to_S (many get) ['a' ..]))
    ]

trial :: Int -> IO ()
trial seed = report [input =: take 12 (readP_to_S (grammar 4 seed) input) | input <- inputs]
  where
    inputs = [map ("aab" !!) (take size (numbers 3 (seed + size))) | size <- [0, 2, 4]]

-- Each choice marks its result, so that the order shows.
grammar :: Int -> Int -> ReadP String
grammar depth seed
  | depth == 0 = leaves !! head (numbers (length leaves) seed)
  | otherwise = nodes !! head (numbers (length nodes) seed)
  where
    first : second : third : _ = map (grammar (depth - 1)) (numbers 1000000 (seed + 1))
    marked mark = fmap (mark :)
    consuming = (:) <$> get <*> first
    leaves =
      [ string "a", string "ab", munch (== 'a'), munch1 (== 'b'), return "", pure <$> get
      , take 1 <$> look, "$" <$ eof, readS_to_P (\text -> map (`splitAt` text) [1, 0])
      ]
    nodes =
      [ marked 'L' first +++ marked 'R' second, marked 'L' first <++ marked 'R' second
      , (++) <$> first <*> second, choice (zipWith marked "123" [first, second, third])
      , concat <$> many consuming, option "-" first, concat <$> manyTill consuming second
      , concat <$> sepBy1 first (char 'b'), first
      ]
