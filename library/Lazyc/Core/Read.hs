-- Values from text. A reader gives every way in which a value can start the text, each with what
-- is left over.
module Lazyc.Core.Read where

type ReadS a = String -> [(a, String)]

-- A reader that knows the precedence of its context. Text.ParserCombinators.ReadPrec combines them.
newtype ReadPrec a = ReadPrec {readPrec_to_S :: Int -> ReadS a}

class Read a where
  readsPrec :: Int -> ReadS a
  readList :: ReadS [a]
  readPrec :: ReadPrec a
  readListPrec :: ReadPrec [a]
  readsPrec precedence text = readPrec_to_S readPrec precedence text
  readList text = readListWith reads text
  readPrec = ReadPrec readsPrec
  readListPrec = ReadPrec (const readList)

reads :: Read a => ReadS a
reads text = readsPrec 0 text

read :: Read a => String -> a
read text = either errorWithoutStackTrace id (readEither text)

readEither :: Read a => String -> Either String a
readEither text = case [x | (x, rest) <- reads text, listAll isSpace rest] of
  [x] -> Right x
  [] -> Left "Prelude.read: no parse"
  _ -> Left "Prelude.read: ambiguous parse"

-- What follows the given token, if the text starts with it.
afterToken :: String -> String -> [String]
afterToken wanted text = [rest | (token, rest) <- lex text, token == wanted]

-- Like `afterToken` for a bracket or a comma, which no other token can start with.
afterPunctuation :: Char -> String -> [String]
afterPunctuation wanted text = case dropWhile isSpace text of
  c : rest | c == wanted -> [rest]
  _ -> []

-- Allows any number of parentheses around a value, and requires one pair if told to.
readParen :: Bool -> ReadS a -> ReadS a
readParen required inner text = if required then enclosed else inner text ++ enclosed
  where
    enclosed =
      [ (x, rest)
      | opened <- afterPunctuation '(' text
      , (x, closing) <- readParen False inner opened
      , rest <- afterPunctuation ')' closing
      ]

readListWith :: ReadS a -> ReadS [a]
readListWith item = readParen False (concatMap contents . afterPunctuation '[')
  where
    contents text = [([], rest) | rest <- afterPunctuation ']' text] ++ readItems item [] text

-- Reads one item or more and the closing bracket, given the earlier items in reverse.
readItems :: ReadS a -> [a] -> ReadS [a]
readItems item earlier text = item text >>= \(x, rest) -> case dropWhile isSpace rest of
  ']' : after -> [(reverse (x : earlier), after)]
  ',' : after -> readItems item (x : earlier) after
  _ -> []

-- A name applied to one argument, as in `fromList [1,2]`.
readApplied :: Read a => String -> (a -> b) -> Int -> ReadS b
readApplied name build precedence = readParen (precedence > 10) $ \text ->
  [(build x, rest) | named <- afterToken name text, (x, rest) <- readsPrec 11 named]

instance Read () where
  readsPrec _ = readParen False $ \text ->
    [((), rest) | opened <- afterPunctuation '(' text, rest <- afterPunctuation ')' opened]

instance Read Bool where
  readsPrec _ = readParen False $ \text ->
    [(token == "True", rest) | (token, rest) <- lex text, token == "True" || token == "False"]

instance Read a => Read [a] where
  readPrec = readListPrec

instance Read Char where
  readsPrec _ = readParen False $ \text ->
    [(c, rest) | ('\'' : body, rest) <- lex text, (c, _) <- readLitChar body]
  readList text = readParen False quoted text ++ readListWith reads text
    where
      quoted start = [(decodeString body, rest) | ('"' : body, rest) <- lex start]

-- Tokens

-- The first token of a text as it is written, which is empty at the end of the text.
lex :: ReadS String
lex text = case dropWhile isSpace text of
  [] -> [([], [])]
  start@(c : rest)
    | c `listElem` ",;()[]{}`" -> [([c], rest)]
    | isDigit c -> [lexNumber start]
    | isAlpha c || c == '_' -> [span continuesName start]
    | c == '\'' -> [(c : body, after) | (body, after) <- lexCharacterBody rest]
    | c == '"' -> lexStringBody [c] rest
    | isOperatorCharacter c -> [span isOperatorCharacter start]
    | otherwise -> []

continuesName :: Char -> Bool
continuesName c = isAlphaNum c || c == '_' || c == '\''

-- Beyond ASCII these are connectors (11), dashes (12), other punctuation (17) and symbols (to 21).
isOperatorCharacter :: Char -> Bool
isOperatorCharacter c
  | isAscii c = c `listElem` "!#$%&*+-./:<=>?@\\^|~"
  | otherwise = category == 11 || category == 12 || (category >= 17 && category <= 21)
  where
    category = primGeneralCategory c

lexNumber :: String -> (String, String)
lexNumber ('0' : base : digits@(digit : _))
  | base `listElem` "xX" && isHexDigit digit = prefixToken ['0', base] (span isHexDigit digits)
  | base `listElem` "oO" && isOctDigit digit = prefixToken ['0', base] (span isOctDigit digits)
lexNumber text = lexDigitsThen lexFraction text

lexFraction :: String -> (String, String)
lexFraction ('.' : digits@(digit : _))
  | isDigit digit = prefixToken "." (lexDigitsThen lexExponent digits)
lexFraction text = lexExponent text

lexExponent :: String -> (String, String)
lexExponent (e : rest) | e == 'e' || e == 'E' = case rest of
  digit : _ | isDigit digit -> prefixToken [e] (span isDigit rest)
  sign : digits@(digit : _)
    | (sign == '-' || sign == '+') && isDigit digit -> prefixToken [e, sign] (span isDigit digits)
  _ -> ([], e : rest)
lexExponent text = ([], text)

lexDigitsThen :: (String -> (String, String)) -> String -> (String, String)
lexDigitsThen next text = case span isDigit text of
  (digits, rest) -> prefixToken digits (next rest)

prefixToken :: String -> (String, String) -> (String, String)
prefixToken prefix (token, rest) = (prefix ++ token, rest)

-- The rest of a character literal, from after its opening quote.
lexCharacterBody :: ReadS String
lexCharacterBody ('\'' : _) = []
lexCharacterBody text = case scanCharacter text of
  Just (_, width) | (written, '\'' : rest) <- splitAt width text -> [(written ++ "'", rest)]
  _ -> []

-- The rest of a string literal, given its text so far in reverse.
lexStringBody :: String -> ReadS String
lexStringBody earlier ('"' : rest) = [(reverse ('"' : earlier), rest)]
lexStringBody earlier text = case scanStringItem text of
  Just (_, width) -> lexStringBody (listReverseOnto earlier (take width text)) (drop width text)
  Nothing -> []

-- The characters that a string literal stands for, from after its opening quote.
decodeString :: String -> String
decodeString ('"' : _) = []
decodeString text = case scanStringItem text of
  Just (meaning, width) -> meaning ++ decodeString (drop width text)
  Nothing -> []

readLitChar :: ReadS Char
readLitChar text = case scanCharacter text of
  Just (c, width) -> [(c, skipEmptyEscapes (drop width text))]
  Nothing -> []

skipEmptyEscapes :: String -> String
skipEmptyEscapes ('\\' : '&' : rest) = skipEmptyEscapes rest
skipEmptyEscapes text = text

-- Each scanner gives what the start of a text stands for, and how many characters spell it.

-- In a string the empty escape and a gap stand for nothing.
scanStringItem :: String -> Maybe (String, Int)
scanStringItem ('\\' : '&' : _) = Just ([], 2)
scanStringItem ('\\' : rest@(c : _)) | isSpace c = case span isSpace rest of
  (gap, '\\' : _) -> Just ([], listLength gap + 2)
  _ -> Nothing
scanStringItem text = fmap (\(c, width) -> ([c], width)) (scanCharacter text)

scanCharacter :: String -> Maybe (Char, Int)
scanCharacter [] = Nothing
scanCharacter ('\\' : escape) = fmap (\(c, width) -> (c, width + 1)) (scanEscape escape)
scanCharacter (c : _) = Just (c, 1)

scanEscape :: String -> Maybe (Char, Int)
scanEscape [] = Nothing
scanEscape ('^' : c : _) | c >= '@' && c <= '_' = Just (chr (ord c - ord '@'), 2)
scanEscape text@(c : rest)
  | c == '\\' || c == '"' || c == '\'' = Just (c, 1)
  | Just control <- lookup c (zip escapeLetters ['\a' .. '\r']) = Just (control, 1)
  | isDigit c = scanCode 10 0 (takeWhile isDigit text)
  | c == 'x' || c == 'X' = scanCode 16 1 (takeWhile isHexDigit rest)
  | c == 'o' || c == 'O' = scanCode 8 1 (takeWhile isOctDigit rest)
  | otherwise = scanCharacterName text

-- The value stops growing once it is too large, so that it cannot wrap around.
scanCode :: Int -> Int -> String -> Maybe (Char, Int)
scanCode base prefixWidth digits
  | null digits || code == tooLarge = Nothing
  | otherwise = Just (chr code, prefixWidth + listLength digits)
  where
    tooLarge = ord maxBound + 1
    code = listFoldl' (\value digit -> min tooLarge (value * base + digitToInt digit)) 0 digits

-- SOH comes before SO among the names, so the longer one wins.
scanCharacterName :: String -> Maybe (Char, Int)
scanCharacterName text = case filter starts names of
  (name, c) : _ -> Just (c, listLength name)
  [] -> Nothing
  where
    names = ("SP", ' ') : ("DEL", '\DEL') : zip controlCharacterNames ['\0' .. '\US']
    starts (name, _) = take (listLength name) text == name
