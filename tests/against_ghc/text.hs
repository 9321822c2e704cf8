-- Data.Char, and `show`, `read` and `lex` on well-formed and on scrambled text.
import Data.Char
import Data.List.NonEmpty (NonEmpty (..))
import Sample
import Text.Read

data Shape = Dot | Int :* Shape | Box {width :: Int, label :: Maybe String}
  deriving (Eq, Show, Read)

infixr 6 :*

-- Read with the combinators.
newtype Tagged = Tagged Char deriving (Show)

instance Read Tagged where
  readPrec = parens . prec 10 $ do
    Ident "Tagged" <- lexP
    Tagged <$> step readPrec
  readListPrec = readListPrecDefault

main :: IO ()
main = do
  mapM_ (report . character) ['\0' .. '\255']
  mapM_ (report . character) "ǅʰא\x301\x903\x20DD٣Ⅷ‿–“€∀\x2003\x2028\x200B\xE000😀"
  mapM_ (report . roundTrips) (seeds 40)
  mapM_ (report . scrambled . pick fragments) (seeds 400)
  mapM_ (report . values) written

pick :: [[a]] -> Int -> [a]
pick choices seed = concatMap (choices !!) (take (seed `mod` 6 + 1) (numbers (length choices) seed))

character :: Char -> [Result]
character c =
  [ show c =:
      (generalCategory c, map ($ c) [toUpper, toLower, toTitle], map (fromEnum . ($ c)) tests)
  , "lex" =: (lex [c, c, 'x'], lex ['x', c]), "digitToInt" =: digitToInt c
  ]
  where
    tests =
      [ isControl, isSpace, isLower, isUpper, isAlpha, isAlphaNum, isPrint, isDigit, isOctDigit
      , isHexDigit, isMark, isNumber, isPunctuation, isSymbol, isSeparator, isAscii, isLatin1
      ]

roundTrips :: Int -> [Result]
roundTrips seed =
  [ again text, again (head text, Just ns, ()), again [Left (n :| ns), Right (n > 0, compare n 0)]
  , again (n :* 2 :* Box n (Just text), 1 :: Int, 'x', Dot, [text], n, "")
  ]
  where
    text = pick (map pure "a1H\"'\\\n\SO\DEL\200\1234 &") seed
    ns = listOf 4 20 seed
    n = sum ns
    again :: (Eq a, Show a, Read a) => a -> Result
    again x = show x =: read (show x) == x

fragments :: [String]
fragments =
  " " : "\"" : "\"" : "'"
    : words "\\ \\ \\& ' 0 1 9 x o b e E . - + _ a n ^ A SO H DEL ( , ` \\1114112"

scrambled :: String -> [Result]
scrambled text =
  [ show text =: (lex text, readLitChar text, lexLitChar text)
  , "quoted" =: (reads ('"' : text ++ "\"") :: [(String, String)], lex ('\'' : text ++ "'"))
  ]

written :: [String]
written =
  [ "", "()", " ( ( ) ) ", "[]", "[ 1 , (2) ] ", "[1,]", "[1 2]", "([-1])", "((1,'a'))", "(1,'a',)"
  , "Just 1", "Just -1", "(Just (-1))", "Just Just 1", "['a','\\n']", "\"a\\  \\b\""
  , "True", "Truex"
  , "Tagged 'x'", "[(Tagged ('y'))]", "Box { width = 1 , label = Nothing }", "1 :* 2 :* Dot"
  ]

values :: String -> [Result]
values text =
  [ show text =: (readEither text :: Either String (), readMaybe text :: Maybe [Int])
  , "tuple" =: (readMaybe text :: Maybe (Int, Char), readMaybe text :: Maybe (Maybe Int))
  , "text" =: (readMaybe text :: Maybe String, readMaybe text :: Maybe Bool)
  , "own" =: (readMaybe text :: Maybe Tagged, readMaybe text :: Maybe [Tagged])
  , "derived" =: (readMaybe text :: Maybe Shape)
  ]
