-- The Prelude's functions on lists. Those whose names start with `list` stand behind Foldable's.
--
-- Each is a plain recursion that passes its function parameters on unchanged, which is the form
-- that the optimiser specialises and fuses.
module Lazyc.Core.List where

infixl 9 !!
infixr 5 ++

emptyListError :: String -> a
emptyListError caller = errorWithoutStackTrace ("Prelude." ++ caller ++ ": empty list")

-- Parts

head :: [a] -> a
head (x : _) = x
head [] = emptyListError "head"

tail :: [a] -> [a]
tail (_ : xs) = xs
tail [] = emptyListError "tail"

last :: [a] -> a
last (x : xs) = listLastOr x xs
last [] = emptyListError "last"

listLastOr :: a -> [a] -> a
listLastOr latest [] = latest
listLastOr _ (x : xs) = listLastOr x xs

init :: [a] -> [a]
init (x : xs) = listInitAfter x xs
init [] = emptyListError "init"

listInitAfter :: a -> [a] -> [a]
listInitAfter _ [] = []
listInitAfter previous (x : xs) = previous : listInitAfter x xs

(!!) :: [a] -> Int -> a
xs !! position
  | position < 0 = errorWithoutStackTrace "Prelude.!!: negative index"
  | otherwise = listElementAt xs position

listElementAt :: [a] -> Int -> a
listElementAt [] !_ = errorWithoutStackTrace "Prelude.!!: index too large"
listElementAt (x : xs) position = if position == 0 then x else listElementAt xs (position - 1)

take :: Int -> [a] -> [a]
take count _ | count <= 0 = []
take _ [] = []
take count (x : xs) = x : take (count - 1) xs

drop :: Int -> [a] -> [a]
drop count xs | count <= 0 = xs
drop _ [] = []
drop count (_ : xs) = drop (count - 1) xs

splitAt :: Int -> [a] -> ([a], [a])
splitAt count xs | count <= 0 = ([], xs)
splitAt _ [] = ([], [])
splitAt count (x : xs) = let (front, back) = splitAt (count - 1) xs in (x : front, back)

takeWhile :: (a -> Bool) -> [a] -> [a]
takeWhile test (x : xs) | test x = x : takeWhile test xs
takeWhile _ _ = []

dropWhile :: (a -> Bool) -> [a] -> [a]
dropWhile test (x : xs) | test x = dropWhile test xs
dropWhile _ xs = xs

span :: (a -> Bool) -> [a] -> ([a], [a])
span test (x : xs) | test x = let (front, back) = span test xs in (x : front, back)
span _ xs = ([], xs)

break :: (a -> Bool) -> [a] -> ([a], [a])
break test xs = span (not . test) xs

-- Transformations

(++) :: [a] -> [a] -> [a]
[] ++ ys = ys
(x : xs) ++ ys = x : (xs ++ ys)

map :: (a -> b) -> [a] -> [b]
map _ [] = []
map f (x : xs) = f x : map f xs

filter :: (a -> Bool) -> [a] -> [a]
filter _ [] = []
filter keep (x : xs) = if keep x then x : filter keep xs else filter keep xs

reverse :: [a] -> [a]
reverse xs = listReverseOnto [] xs

listReverseOnto :: [a] -> [a] -> [a]
listReverseOnto done [] = done
listReverseOnto done (x : xs) = listReverseOnto (x : done) xs

listConcat :: [[a]] -> [a]
listConcat [] = []
listConcat (xs : lists) = xs ++ listConcat lists

listConcatMap :: (a -> [b]) -> [a] -> [b]
listConcatMap _ [] = []
listConcatMap f (x : xs) = f x ++ listConcatMap f xs

-- Folds

listFoldr :: (a -> b -> b) -> b -> [a] -> b
listFoldr _ end [] = end
listFoldr f end (x : xs) = f x (listFoldr f end xs)

listFoldl :: (b -> a -> b) -> b -> [a] -> b
listFoldl _ done [] = done
listFoldl f done (x : xs) = listFoldl f (f done x) xs

listFoldl' :: (b -> a -> b) -> b -> [a] -> b
listFoldl' _ !done [] = done
listFoldl' f done (x : xs) = let !next = f done x in listFoldl' f next xs

listFoldr1 :: (a -> a -> a) -> [a] -> a
listFoldr1 _ [] = emptyListError "foldr1"
listFoldr1 _ [x] = x
listFoldr1 f (x : xs) = f x (listFoldr1 f xs)

listFoldl1 :: (a -> a -> a) -> [a] -> a
listFoldl1 _ [] = emptyListError "foldl1"
listFoldl1 f (x : xs) = listFoldl f x xs

listLength :: [a] -> Int
listLength xs = listLengthOnto 0 xs

listLengthOnto :: Int -> [a] -> Int
listLengthOnto !count [] = count
listLengthOnto count (_ : xs) = listLengthOnto (count + 1) xs

listSumOnto :: Num a => a -> [a] -> a
listSumOnto !total [] = total
listSumOnto total (x : xs) = let !next = total + x in listSumOnto next xs

listProductOnto :: Num a => a -> [a] -> a
listProductOnto !total [] = total
listProductOnto total (x : xs) = let !next = total * x in listProductOnto next xs

listMaximum :: Ord a => [a] -> a
listMaximum [] = emptyListError "maximum"
listMaximum (x : xs) = listFoldl' max x xs

listMinimum :: Ord a => [a] -> a
listMinimum [] = emptyListError "minimum"
listMinimum (x : xs) = listFoldl' min x xs

-- Searches

listAny :: (a -> Bool) -> [a] -> Bool
listAny _ [] = False
listAny test (x : xs) = test x || listAny test xs

listAll :: (a -> Bool) -> [a] -> Bool
listAll _ [] = True
listAll test (x : xs) = test x && listAll test xs

listElem :: Eq a => a -> [a] -> Bool
listElem _ [] = False
listElem wanted (x : xs) = wanted == x || listElem wanted xs

lookup :: Eq a => a -> [(a, b)] -> Maybe b
lookup _ [] = Nothing
lookup wanted ((key, value) : pairs) = if wanted == key then Just value else lookup wanted pairs

-- Scans

scanl :: (b -> a -> b) -> b -> [a] -> [b]
scanl f done xs =
  done : case xs of
    [] -> []
    x : rest -> scanl f (f done x) rest

scanl1 :: (a -> a -> a) -> [a] -> [a]
scanl1 _ [] = []
scanl1 f (x : xs) = scanl f x xs

scanr :: (a -> b -> b) -> b -> [a] -> [b]
scanr _ end [] = [end]
scanr f end (x : xs) = let later = scanr f end xs in f x (head later) : later

scanr1 :: (a -> a -> a) -> [a] -> [a]
scanr1 _ [] = []
scanr1 _ [x] = [x]
scanr1 f (x : xs) = let later = scanr1 f xs in f x (head later) : later

-- Repetition

iterate :: (a -> a) -> a -> [a]
iterate f x = x : iterate f (f x)

repeat :: a -> [a]
repeat x = let xs = x : xs in xs

replicate :: Int -> a -> [a]
replicate count x = if count <= 0 then [] else x : replicate (count - 1) x

cycle :: [a] -> [a]
cycle [] = emptyListError "cycle"
cycle xs = let ring = xs ++ ring in ring

-- Zips

zip :: [a] -> [b] -> [(a, b)]
zip (x : xs) (y : ys) = (x, y) : zip xs ys
zip _ _ = []

zip3 :: [a] -> [b] -> [c] -> [(a, b, c)]
zip3 (x : xs) (y : ys) (z : zs) = (x, y, z) : zip3 xs ys zs
zip3 _ _ _ = []

zipWith :: (a -> b -> c) -> [a] -> [b] -> [c]
zipWith f (x : xs) (y : ys) = f x y : zipWith f xs ys
zipWith _ _ _ = []

zipWith3 :: (a -> b -> c -> d) -> [a] -> [b] -> [c] -> [d]
zipWith3 f (x : xs) (y : ys) (z : zs) = f x y z : zipWith3 f xs ys zs
zipWith3 _ _ _ _ = []

unzip :: [(a, b)] -> ([a], [b])
unzip [] = ([], [])
unzip ((x, y) : rest) = let (xs, ys) = unzip rest in (x : xs, y : ys)

unzip3 :: [(a, b, c)] -> ([a], [b], [c])
unzip3 [] = ([], [], [])
unzip3 ((x, y, z) : rest) = let (xs, ys, zs) = unzip3 rest in (x : xs, y : ys, z : zs)

-- Text

lines :: String -> [String]
lines [] = []
lines text = let (line, rest) = break (== '\n') text in line : lines (drop 1 rest)

unlines :: [String] -> String
unlines [] = []
unlines (line : rest) = line ++ '\n' : unlines rest

words :: String -> [String]
words text = case dropWhile isSpace text of
  [] -> []
  start -> let (word, rest) = break isSpace start in word : words rest

unwords :: [String] -> String
unwords [] = []
unwords (word : rest) = word ++ listConcatMap (' ' :) rest
