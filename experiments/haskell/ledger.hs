{-# LANGUAGE ExistentialQuantification #-}

-- Prints a shop's sales as tables, as comma-separated values that it reads back, and as nested
-- documents.
--
-- Measures text: show, read, printf, Text.PrettyPrint, joining small strings, and a megabyte of
-- output. The cells of a row hide their types behind a class.
module Main (main) where

import Control.Monad (forM_)
import Data.Char (toUpper)
import Data.List (intercalate, transpose)
import Numeric (showFFloat, showHex)
import Text.PrettyPrint (Doc, braces, comma, fsep, hang, int, punctuate, render, text, vcat, (<+>))
import Text.Printf (printf)

data Product = Tea | Coffee | Cocoa | Biscuits | Marmalade
  deriving (Show, Read, Enum, Bounded, Eq)

data Date = Date {year :: Int, month :: Int, day :: Int}
  deriving (Show, Read, Eq)

newtype Cents = Cents Int
  deriving (Show, Read, Eq)

data Sale = Sale {serial :: Int, date :: Date, item :: Product, count :: Int, price :: Cents, note :: Maybe String}
  deriving (Show, Read, Eq)

class Display a where
  display :: a -> String
  alignsRight :: a -> Bool
  alignsRight _ = False

instance Display Int where
  display = reverse . intercalate "," . chunks 3 . reverse . show
  alignsRight _ = True

instance Display Double where
  display x = showFFloat (Just 1) (100 * x) "%"
  alignsRight _ = True

instance Display Cents where
  display (Cents n) = display (n `div` 100) ++ printf ".%02d" (n `mod` 100)
  alignsRight _ = True

instance Display Date where
  display (Date y m d) = printf "%04d-%02d-%02d" y m d

instance Display Product where
  display = map toUpper . show

instance Display Char where
  display c = [c]

instance Display a => Display [a] where
  display = concatMap display

instance Display a => Display (Maybe a) where
  display = maybe "-" display

data Cell = forall a. Display a => Cell a

chunks :: Int -> [a] -> [[a]]
chunks _ [] = []
chunks size xs = let (chunk, rest) = splitAt size xs in chunk : chunks size rest

table :: [String] -> [[Cell]] -> String
table headings rows = unlines (rule : line (map Cell headings) : rule : map line rows ++ [rule])
  where
    widths = map (maximum . map length) (transpose (headings : [[display x | Cell x <- row] | row <- rows]))
    rule = "+" ++ concat [replicate (width + 2) '-' ++ "+" | width <- widths]
    line row = "| " ++ intercalate " | " (zipWith pad widths row) ++ " |"
    pad width (Cell x)
      | alignsRight x = gap ++ shown
      | otherwise = shown ++ gap
      where
        shown = display x
        gap = replicate (width - length shown) ' '

sale :: Int -> Sale
sale n = Sale n (Date (2000 + n `div` 336) (1 + n `div` 28 `mod` 12) (1 + n `mod` 28)) sold (1 + mixed `mod` 40) cost remark
  where
    mixed = n * 7919 `mod` 10007
    sold = toEnum (mixed `mod` 5)
    cost = Cents (199 + mixed * 3)
    remark = if mixed `mod` 3 == 0 then Just ("voucher " ++ showHex (mixed * mixed) "") else Nothing

takings :: Sale -> Int
takings Sale {count = n, price = Cents each} = n * each

statement :: [Sale] -> String
statement sales = table (words "number date product count price takings share note") (map cells sales)
  where
    total = fromIntegral (sum (map takings sales)) :: Double
    cells s =
      [Cell (serial s), Cell (date s), Cell (item s), Cell (count s), Cell (price s)]
        ++ [Cell (Cents (takings s)), Cell (fromIntegral (takings s) / total), Cell (note s)]

commaSeparated :: Sale -> String
commaSeparated s = intercalate "," (map show [serial s, fromEnum (item s), count s, takings s])

fields :: String -> [Int]
fields line = map read (words [if c == ',' then ' ' else c | c <- line])

outline :: [Sale] -> Doc
outline sales = vcat [hang (text (show sold)) 4 (list (filter ((== sold) . item) sales)) | sold <- [minBound ..]]
  where
    list own = braces (fsep (punctuate comma [int (count s) <+> text "at" <+> text (display (price s)) | s <- own]))

main :: IO ()
main = forM_ (chunks 100 (map sale [1 .. 5000])) $ \sales -> do
  putStr (statement sales)
  putStrLn (render (outline sales))
  let exported = unlines (map commaSeparated sales)
      sample = take 5 sales
  putStr exported
  mapM_ print sample
  printf "%d cents in all; read back: %s\n" (sum (map (last . fields) (lines exported))) (show (read (show sample) == sample))
