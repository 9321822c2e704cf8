-- Documents that lay themselves out to fit a page, with the means to render them in other ways.
module Text.PrettyPrint.HughesPJ
  ( Doc, char, text, ptext, sizedText, zeroWidthText, int, integer, float, double, rational
  , semi, comma, colon, space, equals, lparen, rparen, lbrack, rbrack, lbrace, rbrace
  , parens, brackets, braces, quotes, doubleQuotes
  , empty, (<>), (<+>), hcat, hsep, ($$), ($+$), vcat, sep, cat, fsep, fcat
  , nest, hang, punctuate, isEmpty, render, Style (..), style, renderStyle, Mode (..)
  , maybeParens, maybeBrackets, maybeBraces, maybeQuotes, maybeDoubleQuotes
  , TextDetails (..), fullRender
  ) where

import Data.String (IsString (..))
import Lazyc.Layouts
import Prelude hiding ((<>))
import qualified Prelude

infixl 6 <>, <+>
infixl 5 $$, $+$

-- Joins wait as a tree, so that a long chain of them costs the same whichever way it leans.
-- The left side of a join is never empty.
data Doc = Ready Layouts | Joined Join Doc Doc

data Join = Beside | Spaced | Above | StrictlyAbove
  deriving (Eq)

layouts :: Doc -> Layouts
layouts (Ready ready) = ready
layouts (Joined how first second) = onto how first (layouts second)

onto :: Join -> Doc -> Layouts -> Layouts
onto how (Joined inner earlier later) rest
  | inner == how || all (`elem` [Above, StrictlyAbove]) [inner, how] =
      onto inner earlier (onto how later rest)
onto Beside doc rest = beside False (layouts doc) rest
onto Spaced doc rest = beside True (layouts doc) rest
onto Above doc rest = above True 0 (layouts doc) rest
onto StrictlyAbove doc rest = above False 0 (layouts doc) rest

instance Show Doc where
  showsPrec _ doc rest = renderOnto style rest doc

instance Eq Doc where
  first == second = render first == render second

instance Semigroup Doc where
  (<>) = joined Beside

instance Monoid Doc where
  mempty = empty

instance IsString Doc where
  fromString = text

-- Text

empty :: Doc
empty = Ready Blank

isEmpty :: Doc -> Bool
isEmpty (Ready Blank) = True
isEmpty _ = False

char :: Char -> Doc
char c = Ready (Piece (Chr c) 1 Blank)

text, ptext, zeroWidthText :: String -> Doc
text string = sizedText (length string) string
ptext string = Ready (Piece (PStr string) (length string) Blank)
zeroWidthText = sizedText 0

-- Text that counts as this wide, whatever its length.
sizedText :: Int -> String -> Doc
sizedText width string = Ready (Piece (Str string) width Blank)

int :: Int -> Doc
int = text . show

integer :: Integer -> Doc
integer = text . show

float :: Float -> Doc
float = text . show

double :: Double -> Doc
double = text . show

rational :: Rational -> Doc
rational = text . show

semi, comma, colon, space, equals, lparen, rparen, lbrack, rbrack, lbrace, rbrace :: Doc
semi = char ';'
comma = char ','
colon = char ':'
space = char ' '
equals = char '='
lparen = char '('
rparen = char ')'
lbrack = char '['
rbrack = char ']'
lbrace = char '{'
rbrace = char '}'

enclosedIf :: Char -> Char -> Bool -> Doc -> Doc
enclosedIf open close wanted doc = if wanted then char open <> doc <> char close else doc

maybeParens, maybeBrackets, maybeBraces, maybeQuotes, maybeDoubleQuotes :: Bool -> Doc -> Doc
maybeParens = enclosedIf '(' ')'
maybeBrackets = enclosedIf '[' ']'
maybeBraces = enclosedIf '{' '}'
maybeQuotes = enclosedIf '\'' '\''
maybeDoubleQuotes = enclosedIf '"' '"'

parens, brackets, braces, quotes, doubleQuotes :: Doc -> Doc
parens = maybeParens True
brackets = maybeBrackets True
braces = maybeBraces True
quotes = maybeQuotes True
doubleQuotes = maybeDoubleQuotes True

-- Joins

joined :: Join -> Doc -> Doc -> Doc
joined how first second
  | isEmpty second = first
  | isEmpty first = second
  | otherwise = Joined how first second

-- The list may be endless. The chain ends in an empty document, so that the last line of
-- `vcat docs` may be shared even by what `$+$` puts under it. GHC's library does the same.
allJoined :: Join -> [Doc] -> Doc
allJoined how docs = foldr (Joined how) empty (filter (not . isEmpty) docs)

-- With `$$` the second starts on the last line of the first, if it is nested far enough to.
(<>), (<+>), ($$), ($+$) :: Doc -> Doc -> Doc
(<>) = joined Beside
(<+>) = joined Spaced
($$) = joined Above
($+$) = joined StrictlyAbove

hcat, hsep, vcat :: [Doc] -> Doc
hcat = allJoined Beside
hsep = allJoined Spaced
vcat = allJoined Above

nest :: Int -> Doc -> Doc
nest depth doc = Ready (indented depth (layouts doc))

hang :: Doc -> Int -> Doc -> Doc
hang heading depth body = sep [heading, nest depth body]

punctuate :: Doc -> [Doc] -> [Doc]
punctuate mark (doc : later@(_ : _)) = (doc <> mark) : punctuate mark later
punctuate _ short = short

-- Choices

-- All on one line if that fits, and else one above another.
sep, cat :: [Doc] -> Doc
sep docs = Ready (allOrNothing True docs)
cat docs = Ready (allOrNothing False docs)

allOrNothing :: Bool -> [Doc] -> Layouts
allOrNothing spaced docs = case dropWhile isEmpty docs of
  [] -> Blank
  first : later ->
    let stacked = layouts (vcat later)
        inLine = oneLine (attached spaced (layouts (if spaced then hsep later else hcat later)))
        choose margin = case inLine of
          Blank -> Blank
          _ -> Choice inLine (below True margin stacked)
     in continued choose stacked 0 (layouts first)

-- As many on each line as fit.
fsep, fcat :: [Doc] -> Doc
fsep docs = Ready (filled True (map layouts (filter (not . isEmpty) docs)))
fcat docs = Ready (filled False (map layouts (filter (not . isEmpty) docs)))

filled :: Bool -> [Layouts] -> Layouts
filled _ [] = Blank
filled spaced (first : later) = fillFrom spaced 0 first later

fillFrom :: Bool -> Int -> Layouts -> [Layouts] -> Layouts
fillFrom spaced start first later = continued choose onNewLine start first
  where
    onNewLine = filled spaced later
    choose margin = case later of
      [] -> Blank
      next : others ->
        let after = if spaced then margin - 1 else margin
            inLine = fillFrom spaced after (unindented (oneLine next)) others
         in Choice (attached spaced inLine) (below True margin onNewLine)

-- Rendering

data Mode = PageMode | ZigZagMode | LeftMode | OneLineMode
  deriving (Eq, Show)

-- A line's text, without its indentation, should be no longer than the line divided by the ribbons.
data Style = Style {mode :: Mode, lineLength :: Int, ribbonsPerLine :: Float}
  deriving (Eq, Show)

style :: Style
style = Style {mode = PageMode, lineLength = 100, ribbonsPerLine = 1.5}

render :: Doc -> String
render = renderStyle style

renderStyle :: Style -> Doc -> String
renderStyle chosen = renderOnto chosen []

renderOnto :: Style -> String -> Doc -> String
renderOnto (Style how width ribbons) = fullRender how width ribbons txtPrinter

txtPrinter :: TextDetails -> String -> String
txtPrinter (Chr c) rest = c : rest
txtPrinter (Str string) rest = string ++ rest
txtPrinter (PStr string) rest = string ++ rest

fullRender :: Mode -> Int -> Float -> (TextDetails -> a -> a) -> a -> Doc -> a
fullRender how width ribbons emit end doc = foldr emit end $ case how of
  PageMode -> onPage Nothing (best width ribbon options)
  ZigZagMode -> onPage (Just (width - ribbon)) (best maxBound ribbon options)
  LeftMode -> flushLeft '\n' firstPossible options
  OneLineMode -> flushLeft ' ' (\_ taller -> taller) options
  where
    options = layouts doc
    ribbon = round (fromIntegral width / ribbons)
