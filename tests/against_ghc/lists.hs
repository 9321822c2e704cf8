-- Data.List and the Prelude's lists, on whole lists and on lists whose end is undefined.
import Data.List
import qualified Data.List.NonEmpty as NonEmpty
import Sample

main :: IO ()
main = mapM_ trial (seeds 14)

trial :: Int -> IO ()
trial seed = do
  let xs = listOf 9 6 seed
      ys = listOf 4 6 (seed + 2)
      n = head (numbers 7 (seed + 4)) - 1
      unfinished = (++ error "the end")
  print (xs, ys, n)
  report (nonEmpty n (n NonEmpty.:| xs))
  sequence_
    [ report (parts n a b ++ folds n a ++ searches n a b ++ sets n a b ++ zips a b)
    | (a, b) <- [(xs, ys), (unfinished xs, ys), (xs, unfinished ys)]
    ]

parts :: Int -> [Int] -> [Int] -> [Result]
parts n xs ys =
  [ "head" =: head xs, "last" =: last xs, "tail" =: tail xs, "init" =: init xs
  , "uncons" =: uncons xs, "!!" =: xs !! abs n, "take" =: take n xs, "drop" =: drop n xs
  , "splitAt" =: splitAt n xs, "takeWhile" =: takeWhile (< n) xs, "dropWhile" =: dropWhile even xs
  , "dropWhileEnd" =: dropWhileEnd (< 1) xs, "span" =: span (< n) xs, "break" =: break (> n) xs
  , "stripPrefix" =: stripPrefix (take 1 ys) xs, "groupBy" =: groupBy (<=) xs, "group" =: group xs
  , "inits" =: inits xs, "tails" =: map (take 1) (tails xs), "intersperse" =: intersperse n xs
  , "intercalate" =: intercalate ys (group xs), "transpose" =: transpose [xs, [], ys, [n]]
  , "subsequences" =: subsequences (n : ys), "permutations" =: permutations (7 : 8 : ys)
  , "starts of permutations" =: map (take 2) (take 30 (permutations xs))
  , "before the start" =: "abc" !! n
  , "cycle" =: take 7 (cycle ys), "genericTake" =: genericTake (toInteger n) xs
  , "genericDrop" =: genericDrop n xs, "genericSplitAt" =: genericSplitAt n xs
  , "genericIndex" =: genericIndex xs n, "genericReplicate" =: genericReplicate n 'x'
  , "lines" =: lines (text xs), "words" =: words (text xs)
  , "unlines" =: unlines (map show xs), "unwords" =: unwords (map show xs)
  ]
  where
    text = map (\x -> "a\n b" !! (x `mod` 4))

folds :: Int -> [Int] -> [Result]
folds n xs =
  [ "foldl" =: foldl (-) n xs, "foldr" =: foldr (\x rest -> if x == n then x else x - rest) 0 xs
  , "foldl1" =: foldl1 (-) xs, "foldl1'" =: foldl1' (-) xs, "foldr1" =: foldr1 (-) xs
  , "sum" =: (sum xs, product xs, length xs), "maximum" =: maximum xs, "minimum" =: minimum xs
  , "maximumBy" =: maximumBy byParity xs, "minimumBy" =: minimumBy byParity xs
  , "any" =: any (> 1) xs, "all" =: all (< 2) xs, "concatMap" =: concatMap (replicate 2) xs
  , "scanl" =: scanl (-) n xs, "scanl'" =: scanl' (-) n xs, "scanl1" =: scanl1 (-) xs
  , "scanr" =: scanr const n xs, "scanr1" =: scanr1 (-) xs
  , "mapAccumL" =: snd (mapAccumL (\s x -> (s + x, s)) n xs)
  , "mapAccumR" =: mapAccumR (\s x -> (s - x, s)) n xs
  , "unfoldr" =: unfoldr uncons xs, "iterate'" =: take n (iterate' (* 2) n)
  , "sort" =: sort xs, "sortBy" =: sortBy byParity xs, "sortOn" =: sortOn abs xs
  , "insertBy" =: insertBy byParity n xs
  ]
  where
    byParity x y = compare (even x) (even y)

searches :: Int -> [Int] -> [Int] -> [Result]
searches n xs ys =
  [ "isPrefixOf" =: isPrefixOf (take 1 ys) xs, "isSuffixOf" =: isSuffixOf (drop 2 ys) xs
  , "isInfixOf" =: isInfixOf (take 2 ys) xs, "isSubsequenceOf" =: isSubsequenceOf ys xs
  , "elem" =: elem n xs, "lookup" =: lookup n (zip xs ys), "find" =: find odd xs
  , "partition" =: partition odd xs, "elemIndex" =: elemIndex n xs
  , "findIndices" =: findIndices even xs, "compare" =: compare xs ys, "==" =: xs == ys
  ]

-- The relations are not symmetric, so the order of their arguments shows.
sets :: Int -> [Int] -> [Int] -> [Result]
sets n xs ys =
  [ "nub" =: nub xs, "nubBy" =: nubBy (<) xs, "deleteBy" =: deleteBy (<) n xs, "\\\\" =: xs \\ ys
  , "deleteFirstsBy" =: deleteFirstsBy (<) xs ys, "union" =: union xs ys
  , "unionBy" =: unionBy (<) xs ys, "intersect" =: intersect xs ys
  , "intersectBy" =: intersectBy (<) xs ys
  ]

zips :: [Int] -> [Int] -> [Result]
zips xs ys =
  [ "zip" =: zip xs ys, "zip3" =: zip3 ys xs ys, "zip4" =: zip4 xs ys xs ys
  , "zip7" =: zip7 xs xs xs ys xs xs ys, "unzip" =: unzip (zip xs ys)
  , "unzip3" =: unzip3 (zip3 xs ys xs), "unzip5" =: unzip5 (zip5 xs ys xs ys xs)
  ]

nonEmpty :: Int -> NonEmpty.NonEmpty Int -> [Result]
nonEmpty n xs =
  [ "groupAllWith" =: NonEmpty.groupAllWith even (NonEmpty.toList xs)
  , "group1" =: NonEmpty.group1 xs
  , "scanl1" =: NonEmpty.scanl1 (-) xs, "!!" =: xs NonEmpty.!! n
  , ">>=" =: (xs >>= \x -> x NonEmpty.:| [n])
  , "zip" =: NonEmpty.zip xs (NonEmpty.reverse xs), "inits" =: NonEmpty.inits xs
  , "folds" =: (maximum xs, foldr1 (-) xs, NonEmpty.xor (fmap odd xs), xs <> NonEmpty.sort xs)
  ]
