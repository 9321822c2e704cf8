{-# LANGUAGE DeriveTraversable, ExistentialQuantification, FlexibleContexts, LambdaCase, RecordWildCards, TupleSections #-}

-- A query engine for a part of SQL: a parser, a binder that checks names and types, a planner that
-- orders joins by estimated size, and an executor, on the tables of a made-up wholesaler.
--
-- Measures a whole program that spends its time on data: rows of dynamically typed values, maps
-- keyed by rows, sorting, and aggregates that are composed as an Applicative of strict folds.
module Main (main) where

import Control.Applicative (Alternative (..), liftA2, optional)
import Control.Monad.Except
import Control.Monad.State.Strict
import Data.Array (Array, elems, listArray, (!))
import Data.Char (isAlpha, isAlphaNum, isDigit, isSpace, toLower)
import Data.Foldable (asum, foldl', toList)
import Data.Function (on)
import Data.List (elemIndex, intercalate, minimumBy, nub, partition, sortBy, tails, transpose)
import Data.Map.Strict (Map)
import qualified Data.Map.Strict as Map
import Data.Maybe (fromMaybe, isJust, listToMaybe, mapMaybe)
import Data.Monoid (Sum (..))
import Data.Ord (Down (..), comparing)
import Data.Semigroup (Max (..), Min (..))
import Data.Set (Set)
import qualified Data.Set as Set
import Numeric (showFFloat)

-- * Values and tables

type Name = String

data Value = Null | Truth !Bool | Whole !Int | Real !Double | Text String
  deriving (Eq, Ord)

data Kind = Logical | Integral | Fractional | Textual
  deriving (Eq, Show)

type Row = Array Int Value

rowOf :: [Value] -> Row
rowOf values = listArray (0, length values - 1) values

data Table = Table {heading :: [(Name, Kind)], contents :: [Row], height :: Int, variety :: [Int]}

type Database = Map Name Table

-- The Haskell types that a column can hold.
class Stored a where
  store :: a -> Value
  kindOf :: (record -> a) -> Kind

instance Stored Bool where
  store = Truth
  kindOf _ = Logical

instance Stored Int where
  store = Whole
  kindOf _ = Integral

instance Stored Double where
  store = Real
  kindOf _ = Fractional

newtype Label = Label String

instance Stored Label where
  store (Label text) = Text text
  kindOf _ = Textual

instance Stored a => Stored (Maybe a) where
  store = maybe Null store
  kindOf field = kindOf (fromMaybe (error "only its type is used") . field)

infix 1 :=

data Field record = forall a. Stored a => Name := (record -> a)

-- The variety of a column is its number of different values, in a sample of the rows.
tableOf :: [Field record] -> [record] -> Table
tableOf fields records = Table {..}
  where
    heading = [(name, kindOf field) | name := field <- fields]
    contents = [rowOf [store (field record) | _ := field <- fields] | record <- records]
    height = length records
    variety = map (Set.size . Set.fromList) (transpose (map elems (take 1000 contents)))

-- * Syntax

data Operator = Plus | Minus | Times | Over | Modulo | Same | Differs | Below | AtMost | Above | AtLeast | And | Or
  deriving (Eq, Enum, Bounded)

data Summary = Count | CountDistinct | Total | Mean | Least | Greatest | Deviation
  deriving (Eq, Show)

-- A column is first a name as it was written, then a column of a table, and at last a position.
data Term column
  = Column column
  | Constant Value
  | Binary Operator (Term column) (Term column)
  | Not (Term column)
  | IsNull (Term column)
  | Like (Term column) String
  | Among (Term column) (Set Value)
  | Choice [(Term column, Term column)] (Term column)
  | Aggregate Summary (Term column)
  deriving (Eq, Functor, Foldable, Traversable)

data Written = Written (Maybe Name) Name

data Direction = Ascending | Descending

data Source = Stored Name | Nested Query

data Query = Query
  { isDistinct :: Bool,
    outputs :: [(Term Written, Maybe Name)],
    sources :: [(Source, Name)],
    optionals :: [((Source, Name), Term Written)],
    condition :: Maybe (Term Written),
    grouping :: [Term Written],
    having :: Maybe (Term Written),
    ordering :: [(Name, Direction)],
    limit :: Maybe Int
  }

-- Visits the terms directly inside a term.
inside :: Applicative f => (Term c -> f (Term c)) -> Term c -> f (Term c)
inside visit = \case
  Binary operator left right -> Binary operator <$> visit left <*> visit right
  Not term -> Not <$> visit term
  IsNull term -> IsNull <$> visit term
  Like term shape -> (`Like` shape) <$> visit term
  Among term values -> (`Among` values) <$> visit term
  Choice arms other -> Choice <$> traverse (\(test, result) -> (,) <$> visit test <*> visit result) arms <*> visit other
  Aggregate summary term -> Aggregate summary <$> visit term
  leaf -> pure leaf

aggregatesOf :: Term c -> [(Summary, Term c)]
aggregatesOf (Aggregate summary term) = [(summary, term)]
aggregatesOf term = fst (inside (\part -> (aggregatesOf part, part)) term)

conjuncts :: Term c -> [Term c]
conjuncts (Binary And left right) = conjuncts left ++ conjuncts right
conjuncts term = [term]

spelling :: Operator -> String
spelling operator = words "+ - * / % = <> < <= > >= and or" !! fromEnum operator

-- * Printing

class Display a where
  display :: a -> String

instance Display Value where
  display = \case
    Null -> "null"
    Truth truth -> map toLower (show truth)
    Whole number -> show number
    Real number -> showFFloat (Just 2) number ""
    Text text -> text

instance Display Written where
  display (Written table name) = maybe "" (++ ".") table ++ name

instance Display a => Display [a] where
  display = intercalate ", " . map display

instance Display c => Display (Term c) where
  display = \case
    Column column -> display column
    Constant (Text text) -> "'" ++ text ++ "'"
    Constant value -> display value
    Binary operator left right -> unwords [operand left, spelling operator, operand right]
    Not term -> "not " ++ operand term
    IsNull term -> operand term ++ " is null"
    Like term shape -> operand term ++ " like '" ++ shape ++ "'"
    Among term values -> operand term ++ " in (" ++ display (toList values) ++ ")"
    Choice arms other -> unwords ("case" : concatMap arm arms ++ ["else", display other, "end"])
    Aggregate summary term -> map toLower (show summary) ++ "(" ++ display term ++ ")"
    where
      operand term@Binary {} = "(" ++ display term ++ ")"
      operand term = display term
      arm (test, result) = ["when", display test, "then", display result]

grid :: [(Name, Kind)] -> [Row] -> [String]
grid columns rows = line (map fst columns) : intercalate "-+-" (map (`replicate` '-') widths) : map line cells
  where
    cells = map (map display . elems) rows
    widths = map (maximum . map length) (transpose (map fst columns : cells))
    line = intercalate " | " . zipWith3 pad (map snd columns) widths
    pad Textual width text = take width (text ++ repeat ' ')
    pad _ width text = replicate (width - length text) ' ' ++ text

-- * The parser

data Token = Word String | Quoted String | Numeral Value | Sign String
  deriving (Eq)

tokenise :: String -> [Token]
tokenise [] = []
tokenise text@(c : rest)
  | isSpace c = tokenise rest
  | isAlpha c = emit (Word . map toLower) (span (\x -> isAlphaNum x || x == '_') text)
  | isDigit c = emit numeral (span (\x -> isDigit x || x == '.') text)
  | c == '\'' = emit Quoted (drop 1 <$> break (== '\'') rest)
  | c `elem` "<>" = emit Sign (span (`elem` "<=>") text)
  | otherwise = Sign [c] : tokenise rest
  where
    emit make (taken, later) = make taken : tokenise later
    numeral digits = Numeral (if '.' `elem` digits then Real (read digits) else Whole (read digits))

-- It goes back to try the next alternative after any failure.
type Parser = StateT [Token] Maybe

token :: (Token -> Maybe a) -> Parser a
token accept = StateT $ \case
  first : rest | Just x <- accept first -> Just (x, rest)
  _ -> Nothing

-- Keywords and signs, with spaces between them.
phrase :: String -> Parser ()
phrase = mapM_ (\wanted -> token (guard . (== wanted))) . tokenise

reserved :: Set String
reserved =
  Set.fromList . words $
    "select distinct from left join on where group by having order limit as and or not is null like in between "
      ++ "case when then else end asc desc true false"

identifier :: Parser Name
identifier = token $ \case
  Word word | word `Set.notMember` reserved -> Just word
  _ -> Nothing

quoted :: Parser String
quoted = token $ \case
  Quoted text -> Just text
  _ -> Nothing

literal :: Parser Value
literal = Text <$> quoted <|> Truth True <$ phrase "true" <|> Truth False <$ phrase "false" <|> token numeral
  where
    numeral (Numeral value) = Just value
    numeral _ = Nothing

commas :: Parser a -> Parser [a]
commas element = liftA2 (:) element (many (phrase "," *> element))

parenthesised :: Parser a -> Parser a
parenthesised inner = phrase "(" *> inner <* phrase ")"

chain :: [Operator] -> Parser (Term c) -> Parser (Term c)
chain operators operand = foldl' (\left (operator, right) -> Binary operator left right) <$> operand <*> many step
  where
    step = (,) <$> asum [operator <$ phrase (spelling operator) | operator <- operators] <*> operand

anyTerm :: Parser (Term Written)
anyTerm = chain [Or] (chain [And] negation)
  where
    negation = Not <$> (phrase "not" *> negation) <|> (chain [Same .. AtLeast] formula >>= suffix)
    formula = chain [Plus, Minus] (chain [Times, Over, Modulo] primary)
    suffix subject =
      asum
        [ IsNull subject <$ phrase "is null",
          Not (IsNull subject) <$ phrase "is not null",
          Like subject <$> (phrase "like" *> quoted),
          Among subject . Set.fromList <$> (phrase "in" *> parenthesised (commas literal)),
          between subject <$> (phrase "between" *> formula) <*> (phrase "and" *> formula),
          pure subject
        ]
    between subject low high = Binary And (Binary AtLeast subject low) (Binary AtMost subject high)

primary :: Parser (Term Written)
primary =
  asum
    [ Constant <$> literal,
      parenthesised anyTerm,
      phrase "case" *> (Choice <$> some arm <*> (phrase "else" *> anyTerm)) <* phrase "end",
      Aggregate Count (Constant (Whole 1)) <$ phrase "count ( * )",
      Aggregate CountDistinct <$> (phrase "count ( distinct" *> anyTerm <* phrase ")"),
      asum [Aggregate summary <$> (phrase name *> parenthesised anyTerm) | (name, summary) <- summaries],
      Column <$> (Written <$> optional (identifier <* phrase ".") <*> identifier)
    ]
  where
    arm = (,) <$> (phrase "when" *> anyTerm) <*> (phrase "then" *> anyTerm)
    summaries = [("count", Count), ("sum", Total), ("avg", Mean), ("min", Least), ("max", Greatest), ("stddev", Deviation)]

source :: Parser (Source, Name)
source = (,) . Nested <$> parenthesised query <*> identifier <|> (identifier >>= named)
  where
    named name = (,) (Stored name) <$> (identifier <|> pure name)

query :: Parser Query
query = do
  isDistinct <- phrase "select" *> (isJust <$> optional (phrase "distinct"))
  outputs <- commas ((,) <$> anyTerm <*> clause "as" identifier)
  sources <- phrase "from" *> commas source
  optionals <- many ((,) <$> (phrase "left join" *> source) <*> (phrase "on" *> anyTerm))
  condition <- clause "where" anyTerm
  grouping <- concat <$> clause "group by" (commas anyTerm)
  having <- clause "having" anyTerm
  ordering <- concat <$> clause "order by" (commas ((,) <$> identifier <*> direction))
  limit <- clause "limit" (literal >>= \case Whole count -> pure count; _ -> empty)
  pure Query {..}
  where
    clause keyword body = optional (phrase keyword *> body)
    direction = Descending <$ phrase "desc" <|> Ascending <$ optional (phrase "asc")

parse :: MonadError String m => String -> m Query
parse text = case runStateT query (tokenise text) of
  Just (parsed, []) -> pure parsed
  Just (_, rest) -> throwError ("cannot read the last " ++ show (length rest) ++ " words")
  Nothing -> throwError "this is no query"

-- * Plans

data Attribute = Attribute {owner :: Name, title :: Name, kind :: Kind, spread :: Double}

instance Eq Attribute where
  (==) = (==) `on` \attribute -> (owner attribute, title attribute)

instance Display Attribute where
  display Attribute {..} = if null owner then title else owner ++ "." ++ title

type Bound = Term Attribute

data Matching = Inner | Outer
  deriving (Eq, Show)

data Step plan
  = Scan Name Table
  | Filter Bound plan
  | Join Matching [(Bound, Bound)] plan plan
  | Group [Bound] [(Summary, Bound)] plan
  | Project [Bound] plan
  | Distinct plan
  | Sort [(Attribute, Direction)] plan
  | Limit Int plan
  deriving (Foldable)

-- The estimate is of the number of rows.
data Plan = Plan {schema :: [Attribute], estimate :: Double, step :: Step Plan}

explain :: Plan -> [String]
explain Plan {..} = (description ++ "  ~" ++ show (ceiling estimate :: Int)) : map ("  " ++) (concatMap explain step)
  where
    description = case step of
      Scan name _ -> "scan " ++ name
      Filter test _ -> "filter " ++ display test
      Join matching keys _ _ -> map toLower (show matching) ++ " join on " ++ display [Binary Same a b | (a, b) <- keys]
      Group keys summaries _ -> "group by [" ++ display keys ++ "] for " ++ display (map (uncurry Aggregate) summaries)
      Project terms _ -> "project " ++ display terms
      Distinct _ -> "distinct"
      Sort keys _ -> "sort by " ++ display (map fst keys)
      Limit count _ -> "limit " ++ show count

-- * Names and types

resolve :: MonadError String m => [Attribute] -> Written -> m Attribute
resolve scope written@(Written table name) = case filter isMeant scope of
  [attribute] -> pure attribute
  [] -> throwError ("there is no column " ++ display written)
  several -> throwError (name ++ " could be any of " ++ display several)
  where
    isMeant attribute = title attribute == name && all (== owner attribute) table

kindOfTerm :: MonadError String m => Bound -> m Kind
kindOfTerm term = case term of
  Column attribute -> pure (kind attribute)
  Constant value -> pure (kindOfValue value)
  Binary operator left right
    | operator `elem` [And, Or] -> Logical <$ mapM_ (expect Logical) [left, right]
    | operator `elem` [Same .. AtLeast] -> Logical <$ common [left, right]
    | operator == Modulo -> Integral <$ mapM_ (expect Integral) [left, right]
    | otherwise -> common [left, right] >>= numeric
  Not inner -> Logical <$ expect Logical inner
  IsNull inner -> Logical <$ kindOfTerm inner
  Like inner _ -> Logical <$ expect Textual inner
  Among inner values -> Logical <$ mapM_ ((`expect` inner) . kindOfValue) values
  Choice arms other -> mapM_ (expect Logical . fst) arms >> common (other : map snd arms)
  Aggregate summary inner
    | not (null (aggregatesOf inner)) -> complain "has one aggregate inside another"
    | summary `elem` [Count, CountDistinct] -> Integral <$ kindOfTerm inner
    | summary `elem` [Least, Greatest] -> kindOfTerm inner
    | summary == Total -> kindOfTerm inner >>= numeric
    | otherwise -> Fractional <$ (kindOfTerm inner >>= numeric)
  where
    complain what = throwError (display term ++ " " ++ what)
    numeric found = if found `elem` [Integral, Fractional] then pure found else complain "needs numbers"
    common terms = mapM kindOfTerm terms >>= \kinds -> case nub kinds of
      [only] -> pure only
      several | all (`elem` [Integral, Fractional]) several -> pure Fractional
      several -> complain ("mixes " ++ show several)

kindOfValue :: Value -> Kind
kindOfValue = \case
  Whole _ -> Integral
  Real _ -> Fractional
  Text _ -> Textual
  _ -> Logical

expect :: MonadError String m => Kind -> Bound -> m ()
expect wanted term = do
  found <- kindOfTerm term
  when (found /= wanted) (throwError (display term ++ " is " ++ show found ++ ", not " ++ show wanted))

bind :: MonadError String m => [Attribute] -> Term Written -> m Bound
bind scope written = do
  term <- traverse (resolve scope) written
  term <$ kindOfTerm term

-- The parts of a condition on single rows, all of which must hold.
bindTests :: MonadError String m => [Attribute] -> Term Written -> m [Bound]
bindTests scope written = do
  test <- bind scope written
  expect Logical test
  unless (null (aggregatesOf test)) (throwError ("an aggregate cannot choose rows: " ++ display test))
  pure (conjuncts test)

-- * The planner

spreadOf :: Bound -> Double
spreadOf = product . fmap spread

-- A guess at the share of rows that pass a test.
selectivity :: Bound -> Double
selectivity = \case
  Binary Same left right -> 1 / max (spreadOf left) (spreadOf right)
  Binary And left right -> selectivity left * selectivity right
  Binary Or left right -> min 1 (selectivity left + selectivity right)
  Among term values -> min 1 (fromIntegral (Set.size values) / spreadOf term)
  Not term -> 1 - selectivity term
  IsNull _ -> 0.125
  Like _ _ -> 0.25
  _ -> 0.5

provides :: Plan -> Bound -> Bool
provides plan = all (`elem` schema plan)

filtered :: [Bound] -> Plan -> Plan
filtered [] plan = plan
filtered tests plan = Plan (schema plan) (estimate plan * selectivity test) (Filter test plan)
  where
    test = foldr1 (Binary And) tests

-- A test that equates a term of each side can be a key of their join.
asKey :: Plan -> Plan -> Bound -> Maybe (Bound, Bound)
asKey left right (Binary Same a b) = listToMaybe [(x, y) | (x, y) <- [(a, b), (b, a)], left `provides` x, right `provides` y]
asKey _ _ _ = Nothing

-- Gives back the tests that are no keys.
joined :: Matching -> [Bound] -> Plan -> Plan -> (Plan, [Bound])
joined matching tests left right = (Plan (schema left ++ schema right) rows (Join matching keys left right), others)
  where
    keys = mapMaybe (asKey left right) tests
    others = filter (null . asKey left right) tests
    matched = estimate left * estimate right * product [selectivity (Binary Same a b) | (a, b) <- keys]
    rows = if matching == Outer then max (estimate left) matched else matched

-- Applies each test as soon as its columns are there.
settle :: (Plan, [Bound]) -> (Plan, [Bound])
settle (plan, tests) = (filtered ready plan, waiting)
  where
    (ready, waiting) = partition (plan `provides`) tests

selections :: [a] -> [(a, [a])]
selections [] = []
selections (x : xs) = (x, xs) : [(y, x : ys) | (y, ys) <- selections xs]

-- Greedily joins the two plans with the smallest result. The smaller is on the right, to be indexed.
joinAll :: [Plan] -> [Bound] -> (Plan, [Bound])
joinAll [plan] tests = (plan, tests)
joinAll plans tests = joinAll (best : rest) waiting
  where
    ((best, waiting), rest) = minimumBy (comparing (estimate . fst . fst)) candidates
    candidates =
      [ (settle (joined Inner tests left right), others)
        | (left, remaining) <- selections plans,
          (right, others) <- selections remaining,
          estimate right <= estimate left
      ]

planSource :: MonadError String m => Database -> (Source, Name) -> m Plan
planSource database (Nested inner, alias) = do
  plan <- planQuery database inner
  pure plan {schema = [attribute {owner = alias} | attribute <- schema plan]}
planSource database (Stored name, alias) = case Map.lookup name database of
  Nothing -> throwError ("there is no table " ++ name)
  Just table@Table {..} ->
    let attribute (column, own) count = Attribute alias column own (fromIntegral (if count > 900 then height else count))
     in pure (Plan (zipWith attribute heading variety) (fromIntegral height) (Scan name table))

planOuterJoin :: MonadError String m => Database -> Plan -> ((Source, Name), Term Written) -> m Plan
planOuterJoin database left (from, written) = do
  right <- planSource database from
  tests <- bindTests (schema left ++ schema right) written
  let (narrowed, shared) = settle (right, tests)
  case joined Outer shared left narrowed of
    (plan, []) -> pure plan
    (_, others) -> throwError ("a left join needs equalities, not " ++ display others)

-- The rows that `from`, `left join` and `where` describe.
planRows :: MonadError String m => Database -> Query -> m Plan
planRows database Query {..} = do
  required <- mapM (planSource database) sources
  extra <- mapM (planSource database . fst) optionals
  tests <- concat <$> traverse (bindTests (concatMap schema (required ++ extra))) condition
  let (narrowed, shared) = runState (mapM (state . curry settle) required) tests
      (inner, waiting) = joinAll narrowed shared
  filtered waiting <$> foldM (planOuterJoin database) inner optionals

computed :: MonadError String m => Plan -> Name -> Bound -> m Attribute
computed plan name term = (\own -> Attribute "" name own (min (estimate plan) (spreadOf term))) <$> kindOfTerm term

-- Gives the groups, and a way to say a term again in their columns.
planGroups :: MonadError String m => [Bound] -> [(Summary, Bound)] -> Plan -> m (Plan, Bound -> m Bound)
planGroups [] [] plan = pure (plan, pure)
planGroups keys summaries plan = do
  let terms = keys ++ map (uncurry Aggregate) summaries
  attributes <- zipWithM (computed plan) ['#' : show number | number <- [1 :: Int ..]] terms
  let rephrase term = case (lookup term (zip terms attributes), term) of
        (Just attribute, _) -> pure (Column attribute)
        (_, Column attribute) -> throwError (display attribute ++ " differs within a group")
        _ -> inside rephrase term
      groups = min (estimate plan) (product (map spreadOf keys))
  pure (Plan attributes groups (Group keys summaries plan), rephrase)

planQuery :: MonadError String m => Database -> Query -> m Plan
planQuery database whole@Query {..} = do
  rows <- planRows database whole
  terms <- mapM (bind (schema rows) . fst) outputs
  keys <- mapM (bind (schema rows)) grouping
  tests <- mapM (bind (schema rows)) (toList having)
  mapM_ (expect Logical) tests
  (groups, rephrase) <- planGroups keys (nub (concatMap aggregatesOf (terms ++ tests))) rows
  kept <- (`filtered` groups) <$> mapM rephrase tests
  results <- mapM rephrase terms
  attributes <- zipWithM (computed kept) (map nameOf outputs) results
  order <- forM ordering (\(name, direction) -> (,direction) <$> resolve attributes (Written Nothing name))
  let finishing = [Distinct | isDistinct] ++ [Sort order | not (null order)] ++ map Limit (toList limit)
      finish plan make = plan {step = make plan}
  pure (foldl' finish (Plan attributes (estimate kept) (Project results kept)) finishing)
  where
    nameOf (_, Just name) = name
    nameOf (Column (Written _ name), _) = name
    nameOf (term, _) = display term

-- * Terms as functions of a row

real :: Value -> Maybe Double
real (Whole number) = Just (fromIntegral number)
real (Real number) = Just number
real _ = Nothing

arithmetic :: (Int -> Int -> Int) -> (Double -> Double -> Double) -> Value -> Value -> Value
arithmetic onWholes _ (Whole x) (Whole y) = Whole (onWholes x y)
arithmetic _ onReals x y = store (liftA2 onReals (real x) (real y))

comparison :: (Ordering -> Bool) -> Value -> Value -> Value
comparison accepts x y = case (x, y) of
  (Null, _) -> Null
  (_, Null) -> Null
  (Whole _, Real _) -> mixed
  (Real _, Whole _) -> mixed
  _ -> Truth (accepts (compare x y))
  where
    mixed = Truth (accepts (comparing real x y))

-- Logic has three values. One of them settles the result, whatever the other operand is.
logical :: Bool -> Value -> Value -> Value
logical decisive x y
  | Truth decisive `elem` [x, y] = Truth decisive
  | Null `elem` [x, y] = Null
  | otherwise = x

operate :: Operator -> Value -> Value -> Value
operate = \case
  Plus -> arithmetic (+) (+)
  Minus -> arithmetic (-) (-)
  Times -> arithmetic (*) (*)
  Over -> unlessZero (arithmetic quot (/))
  Modulo -> unlessZero (arithmetic rem const)
  Same -> comparison (== EQ)
  Differs -> comparison (/= EQ)
  Below -> comparison (== LT)
  AtMost -> comparison (/= GT)
  Above -> comparison (== GT)
  AtLeast -> comparison (/= LT)
  And -> logical False
  Or -> logical True
  where
    unlessZero divide x y = if real y == Just 0 then Null else divide x y

like :: String -> String -> Bool
like [] text = null text
like ('%' : shape) text = any (like shape) (tails text)
like (wanted : shape) (c : text) = (wanted == '_' || wanted == c) && like shape text
like _ [] = False

compile :: Term Int -> Row -> Value
compile = \case
  Column position -> (! position)
  Constant value -> const value
  Binary operator left right -> liftA2 (operate operator) (compile left) (compile right)
  Not term -> unlessNull (== Truth False) . compile term
  IsNull term -> Truth . (== Null) . compile term
  Like term shape -> unlessNull (like shape . display) . compile term
  Among term values -> unlessNull (`Set.member` values) . compile term
  Choice arms other -> foldr (\(test, result) -> choose (compile test) (compile result)) (compile other) arms
  Aggregate _ _ -> error "the planner replaces aggregates by columns"
  where
    unlessNull test value = if value == Null then Null else Truth (test value)
    choose test yes no row = if test row == Truth True then yes row else no row

evaluator :: Plan -> Bound -> Row -> Value
evaluator plan = compile . fmap position
  where
    position attribute = fromMaybe (error "the binder checks every column") (elemIndex attribute (schema plan))

-- * Aggregates

-- A strict left fold that hides its state, so that several can be combined into one pass.
data Fold a b = forall state. Fold (state -> a -> state) !state (state -> b)

data Both a b = Both !a !b

instance Functor (Fold a) where
  fmap f (Fold next start finish) = Fold next start (f . finish)

instance Applicative (Fold a) where
  pure x = Fold const () (const x)
  Fold nextF startF finishF <*> Fold nextX startX finishX =
    Fold (\(Both f x) a -> Both (nextF f a) (nextX x a)) (Both startF startX) (\(Both f x) -> finishF f (finishX x))

feed :: a -> Fold a b -> Fold a b
feed a (Fold next current finish) = Fold next (next current a) finish

outcome :: Fold a b -> b
outcome (Fold _ current finish) = finish current

-- Skips the inputs for which the function has nothing.
taking :: (a -> Maybe b) -> Fold b c -> Fold a c
taking select (Fold next start finish) = Fold (\current -> maybe current (next current) . select) start finish

monoidal :: Monoid m => (a -> m) -> Fold a m
monoidal measure = Fold (\total a -> total <> measure a) mempty id

combining :: Semigroup s => (a -> s) -> Fold a (Maybe s)
combining measure = Fold (\total a -> Just $! maybe (measure a) (<> measure a) total) Nothing id

summing :: Num n => (a -> n) -> Fold a n
summing measure = getSum <$> monoidal (Sum . measure)

mean :: (Eq n, Fractional n) => (a -> n) -> Fold a (Maybe n)
mean measure = (\total count -> total / count <$ guard (count /= 0)) <$> summing measure <*> summing (const 1)

deviation :: (Ord n, Floating n) => Fold n (Maybe n)
deviation = liftA2 (liftA2 (\square plain -> sqrt (max 0 (square - plain * plain)))) (mean (\x -> x * x)) (mean id)

instance Semigroup Value where
  (<>) = operate Plus

summarise :: Summary -> Fold Value Value
summarise summary = taking (\value -> value <$ guard (value /= Null)) $ case summary of
  Count -> Whole <$> summing (const 1)
  CountDistinct -> Whole . Set.size <$> monoidal Set.singleton
  Total -> fromMaybe Null <$> combining id
  Mean -> store <$> taking real (mean id)
  Least -> maybe Null getMin <$> combining Min
  Greatest -> maybe Null getMax <$> combining Max
  Deviation -> store <$> taking real deviation

-- * The executor

foldByKey :: Ord key => (a -> key) -> Fold a b -> [a] -> Map key b
foldByKey key fold = fmap outcome . foldl' (\groups a -> Map.alter (Just . feed a . fromMaybe fold) (key a) groups) Map.empty

indexBy :: Ord key => (a -> key) -> [a] -> Map key [a]
indexBy key items = Map.fromListWith (++) [(key a, [a]) | a <- reverse items]

withoutRepeats :: Ord a => [a] -> [a]
withoutRepeats items = evalState (filterM (\a -> state (\seen -> (a `Set.notMember` seen, Set.insert a seen))) items) Set.empty

execute :: Plan -> [Row]
execute plan = case step plan of
  Scan _ table -> contents table
  Filter test input -> filter ((== Truth True) . evaluator input test) (execute input)
  Project terms input -> map (rowOf . evaluators input terms) (execute input)
  Distinct input -> withoutRepeats (execute input)
  Limit count input -> take count (execute input)
  Sort keys input -> sortBy (foldMap (order input) keys) (execute input)
  Join matching keys left right ->
    let index = Map.filterWithKey (\key _ -> Null `notElem` key) (indexBy (evaluators right (map snd keys)) (execute right))
        unmatched = [rowOf (Null <$ schema right) | matching == Outer]
        keyOf = evaluators left (map fst keys)
     in [rowOf (elems row ++ elems partner) | row <- execute left, partner <- Map.findWithDefault unmatched (keyOf row) index]
  Group keys summaries input ->
    let fold = traverse (\(summary, term) -> taking (Just . evaluator input term) (summarise summary)) summaries
        groups = foldByKey (evaluators input keys) fold (execute input)
        -- Without keys there is one group, even of no rows.
        complete = Map.union groups (Map.fromList [([], outcome fold) | null keys])
     in [rowOf (key ++ results) | (key, results) <- Map.toList complete]
  where
    evaluators input = traverse (evaluator input)
    order input (attribute, Ascending) = comparing (evaluator input (Column attribute))
    order input (attribute, Descending) = comparing (Down . evaluator input (Column attribute))

answer :: Database -> String -> [String]
answer database text = either (\fault -> ["error: " ++ fault]) shown (parse text >>= planQuery database)
  where
    shown plan = explain plan ++ grid [(title attribute, kind attribute) | attribute <- schema plan] (execute plan)

-- * The wholesaler

-- A number below the bound that looks unrelated to the key, and differently so for each salt.
scatter :: Int -> Int -> Int -> Int
scatter salt bound key = stir (stir (key * 7919 + salt)) `div` 16 `mod` bound
  where
    stir n = (n `mod` 1000003 * (n `mod` 999983 + 48271) + salt) `mod` 2147483647

-- Missing for one key in so many.
mostly :: Int -> Int -> a -> Maybe a
mostly odds key value = value <$ guard (scatter 6 odds key > 0)

oneOf :: Int -> String -> Int -> Label
oneOf salt choices = Label . (options !!) . scatter salt (length options)
  where
    options = words choices

wholesaler :: Int -> Database
wholesaler orders =
  Map.fromList
    [ ("towns", tableOf towns [0 .. 39]),
      ("shops", tableOf shops [0 .. shopCount - 1]),
      ("goods", tableOf goods [0 .. 299]),
      ("orders", tableOf headers [0 .. orders - 1]),
      ("items", tableOf items [(order, line) | order <- [0 .. orders - 1], line <- [0 .. scatter 1 6 order]])
    ]
  where
    shopCount = orders `div` 8
    towns =
      [ "id" := id,
        "name" := \n -> Label (words "Ash Elm Oak Fir Yew" !! (n `mod` 5) ++ words "by ford ham ley ton wick den mere" !! (n `div` 5)),
        "region" := oneOf 2 "north east south west"
      ]
    shops =
      [ "id" := id,
        "name" := \n -> Label ("shop " ++ show n),
        "town" := scatter 3 40,
        "trade" := oneOf 4 "grocer baker cafe kiosk inn",
        "credit" := \n -> mostly 7 n (100 * scatter 5 50 n)
      ]
    goods =
      [ "id" := id,
        "name" := \n -> let (Label a, Label b) = (oneOf 7 "dark green smoked plain wild" n, oneOf 8 "tea rice salt beans oil honey" n) in Label (a ++ " " ++ b),
        "shelf" := oneOf 9 "dry chilled frozen bulk",
        "price" := \n -> fromIntegral (4 + scatter 10 200 n) / (4 :: Double)
      ]
    headers =
      [ "id" := id,
        "shop" := \n -> min (scatter 11 shopCount n) (scatter 12 shopCount n),
        "day" := scatter 13 360,
        "urgent" := \n -> scatter 14 5 n == 0
      ]
    items =
      [ "bill" := fst,
        "good" := scatter 15 300 . serial,
        "amount" := (+ 1) . scatter 16 30 . serial,
        "rebate" := \item -> fromIntegral (scatter 17 4 (serial item)) / (16 :: Double),
        "delay" := \item -> mostly 10 (serial item) (scatter 18 20 (serial item))
      ]
    serial (order, line) = order * 8 + line

questions :: [[String]]
questions =
  [ [ "select rebate, count(*) as lines, sum(amount) as units, avg(delay) as wait, stddev(delay) as swing, max(delay) as worst",
      "from items where amount between 2 and 28 group by rebate order by rebate"
    ],
    [ "select t.region, g.shelf, sum(i.amount * g.price * (1 - i.rebate)) as takings",
      "from items i, orders o, shops s, towns t, goods g",
      "where i.bill = o.id and o.shop = s.id and s.town = t.id and i.good = g.id and o.day < 180",
      "group by t.region, g.shelf order by region, takings desc"
    ],
    [ "select s.name, count(distinct i.good) as range, sum(i.amount) as units",
      "from shops s, orders o, items i where s.id = o.shop and o.id = i.bill and s.trade in ('cafe', 'inn')",
      "group by s.name having count(*) > 10 order by units desc, name limit 8"
    ],
    [ "select placed, count(*) as shops from",
      "(select s.id, count(o.id) as placed from shops s left join orders o on s.id = o.shop and o.urgent group by s.id) each",
      "group by placed order by placed"
    ],
    [ "select o.day / 30 + 1 as month,",
      "100.0 * sum(case when i.delay is null then 0 when i.delay > 14 then 1 else 0 end) / count(*) as late",
      "from orders o, items i where o.id = i.bill and not o.urgent group by o.day / 30 order by month"
    ],
    [ "select distinct g.name, i.amount % 3 as rest from goods g, items i",
      "where g.id = i.good and (g.name like '%ed _ea%' or g.name like 'wild%y') order by name, rest desc"
    ],
    [ "select a.good as one, b.good as other, count(*) as together from items a, items b",
      "where a.bill = b.bill and a.good < b.good and a.amount > 15 and b.amount > 15",
      "group by a.good, b.good order by together desc, one, other limit 5"
    ],
    [ "select g.shelf, count(*) as large, min(i.amount) as least",
      "from items i, goods g, (select good, avg(amount) as usual from items group by good) m",
      "where i.good = m.good and g.id = m.good and i.amount > 1.75 * m.usual group by g.shelf"
    ],
    [ "select t.name, s.name as shop, s.credit from towns t, shops s",
      "where t.id = s.town and s.credit is not null and t.region <> 'west' order by credit desc, shop limit 6"
    ],
    ["select count(*), sum(price) from goods where price < 0"],
    ["select name from shops, towns"],
    ["select town, name from shops group by town"],
    ["select name + 1 from goods"],
    ["select id from orders where count(*) > 1"],
    ["select id from orders order day"]
  ]

main :: IO ()
main = forM_ questions $ \question -> do
  mapM_ (putStrLn . ("> " ++)) question
  mapM_ putStrLn (answer database (unwords question))
  putStrLn ""
  where
    database = wholesaler 8000
