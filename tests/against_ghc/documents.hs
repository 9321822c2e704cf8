-- Text.PrettyPrint on random documents, in every mode and at several widths.
import Prelude hiding ((<>))
import Sample
import Text.PrettyPrint.HughesPJ

main :: IO ()
main = do
  mapM_ trial (seeds 60)
  report
    [ "endless vcat" =: take 20 (render (vcat (map int [1 ..])))
    , "endless fsep" =: take 90 (render (fsep (map int [1 ..])))
    , "leaning left" =: length (render (foldl ($$) empty (map int [1 .. 2000])))
    , "under a vcat" =: (vcat [int 1] $+$ nest 2 (int 2), int 1 $+$ nest 2 (int 2))
    , "punctuate" =: map (punctuate comma) [[], [semi], [int 1, empty, rational 0.5]]
    , "brackets" =: map ($ double 1) [parens, brackets, braces, quotes, maybeParens False]
    , "details" =: fullRender PageMode 9 1 (:) [] (nest 2 (char 'a' $+$ ptext "b" <+> text "c"))
    , "monoid" =: (mconcat [lbrack, mempty, rbrack] == text "[]", style)
    ]

trial :: Int -> IO ()
trial seed = do
  let doc = document 5 seed
      at how width ribbons = renderStyle (Style how width ribbons) doc
  report
    [ "isEmpty" =: isEmpty doc, "wide" =: render doc, "page" =: at PageMode 30 1.2
    , "narrow" =: at PageMode 12 1, "zigzag" =: at ZigZagMode 20 2, "left" =: at LeftMode 20 1
    , "one line" =: at OneLineMode 20 1
    ]

document :: Int -> Int -> Doc
document depth seed
  | depth == 0 || choice < 2 = leaf
  | choice < 6 = ([(<>), (<+>), ($$), ($+$)] !! (choice - 2)) first second
  | choice < 9 = nest (size * 2 - 2) first
  | choice < 10 = hang first size second
  | otherwise = (ofLists !! (choice - 10)) (take size parts)
  where
    ofLists = [hcat, hsep, vcat, sep, sep, cat, fsep, fsep, fcat]
    choice = head (numbers 19 seed)
    size = head (numbers 6 (seed + 1))
    parts@(first : second : _) = map (document (depth - 1)) (numbers 1000000 (seed + 2))
    word = take size (drop (seed `mod` 20) ['a' .. 'z'])
    leaf = [empty, char 'X', zeroWidthText word, text word, text word, text word] !! (seed `mod` 6)
