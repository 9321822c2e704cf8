{-# LANGUAGE DeriveTraversable, FlexibleContexts, FlexibleInstances, GeneralizedNewtypeDeriving, LambdaCase #-}

-- A small ML, from text to answer: a lexer, a parser, dependency analysis, type inference with data
-- types, a check that matches are complete, a simplifier, and two evaluators that must agree.
--
-- Measures a whole program of the kind that Haskell is often used for, with no single hot spot.
-- Each phase has its own stack of monads, and the syntax is a fixed point of a Traversable.
module Main (main) where

import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.State.Strict
import Control.Monad.Writer.Strict
import Data.Char (isAlpha, isAlphaNum, isDigit, isSpace, isUpper)
import Data.Foldable (asum, foldl', toList)
import Data.Graph (flattenSCC, stronglyConnComp)
import Data.IntMap.Strict (IntMap)
import qualified Data.IntMap.Strict as IntMap
import Data.List (elemIndex, intercalate, intersperse, nub)
import Data.Map (Map)
import qualified Data.Map as Map
import Data.Maybe (fromMaybe)
import Data.Set (Set)
import qualified Data.Set as Set

-- * Syntax

type Name = String

data Operator = Add | Subtract | Multiply | Divide | Remainder | Equal | Less
  deriving (Eq, Enum, Bounded)

data Pattern
  = Wildcard
  | Binder Name
  | Exactly Int
  | Built Name [Pattern]

-- One layer of an expression.
data Form e
  = Variable Name
  | Constructor Name
  | Literal Int
  | Apply e e
  | Lambda Name e
  | Let Name e e
  | Binary Operator e e
  | Match e [(Pattern, e)]
  deriving (Functor, Foldable, Traversable)

newtype Fix f = In {out :: f (Fix f)}

type Expression = Fix Form

data Type
  = Unknown Int
  | Parameter Name
  | Named Name [Type]
  deriving (Eq)

data DataType = DataType {typeName :: Name, parameters :: [Name], variants :: [(Name, [Type])]}

type Definition = (Name, Expression)

data Program = Program [DataType] [Definition]

instance Semigroup Program where
  Program a b <> Program c d = Program (a <> c) (b <> d)

instance Monoid Program where
  mempty = Program [] []

fold :: Functor f => (f a -> a) -> Fix f -> a
fold combine = combine . fmap (fold combine) . out

foldInMonad :: (Traversable f, Monad m) => (f a -> m a) -> Fix f -> m a
foldInMonad combine = traverse (foldInMonad combine) . out >=> combine

size :: (Functor f, Foldable f) => Fix f -> Int
size = fold ((+ 1) . sum)

infixr 5 -->

(-->) :: Type -> Type -> Type
from --> to = Named "->" [from, to]

integer, boolean :: Type
integer = Named "Int" []
boolean = Named "Bool" []

spelling :: Operator -> String
spelling operator = words "+ - * / % == <" !! fromEnum operator

binders :: Pattern -> [Name]
binders (Binder name) = [name]
binders (Built _ parts) = concatMap binders parts
binders _ = []

freeVariables :: Expression -> Set Name
freeVariables = fold $ \case
  Variable name -> Set.singleton name
  Lambda name body -> Set.delete name body
  Let name value body -> value <> Set.delete name body
  Match subject arms -> subject <> mconcat [foldr Set.delete body (binders shape) | (shape, body) <- arms]
  other -> mconcat (toList other)

-- * Printing

class Pretty a where
  -- The number says how tightly the context binds.
  prettyAt :: Int -> a -> ShowS

pretty :: Pretty a => a -> String
pretty x = prettyAt 0 x ""

spaced :: [ShowS] -> ShowS
spaced = foldr (.) id . intersperse (showChar ' ')

applied :: Pretty a => Int -> Name -> [a] -> ShowS
applied _ name [] = showString name
applied level name arguments = showParen (level > 9) (spaced (showString name : map (prettyAt 10) arguments))

instance Pretty Type where
  prettyAt _ (Unknown number) = showChar '?' . shows number
  prettyAt _ (Parameter name) = showString name
  prettyAt level (Named "->" [from, to]) = showParen (level > 0) (spaced [prettyAt 1 from, showString "->", prettyAt 0 to])
  prettyAt level (Named name arguments) = applied level name arguments

instance Pretty Pattern where
  prettyAt _ Wildcard = showChar '_'
  prettyAt _ (Binder name) = showString name
  prettyAt _ (Exactly number) = shows number
  prettyAt level (Built name parts) = applied level name parts

instance Pretty (Fix Form) where
  prettyAt level (In form) = case form of
    Variable name -> showString name
    Constructor name -> showString name
    Literal number -> showsPrec level number
    Apply function argument -> within 9 [prettyAt 9 function, prettyAt 10 argument]
    Lambda name body -> within 0 [showString "fun", showString name, showString "->", whole body]
    Let name value body -> within 0 [showString "let", showString name, showString "=", whole value, showString "in", whole body]
    Binary operator left right -> within 5 [prettyAt 6 left, showString (spelling operator), prettyAt 6 right]
    Match subject arms -> spaced ([showString "match", whole subject, showString "with"] ++ map arm arms ++ [showString "end"])
    where
      within limit = showParen (level > limit) . spaced
      whole = prettyAt 0
      arm (shape, body) = spaced [showChar '|', prettyAt 0 shape, showString "->", whole body]

-- * Faults

data Fault
  = StrayCharacter Int Char
  | Expected Int String
  | Undefined Name
  | Mismatch Type Type
  | Infinite Type Type
  | WrongArity Name
  | Inside Name Fault
  | Stuck String

instance Pretty Fault where
  prettyAt _ fault = showString $ case fault of
    StrayCharacter line c -> "line " ++ show line ++ ": stray " ++ show c
    Expected line what -> "line " ++ show line ++ ": expected " ++ what
    Undefined name -> name ++ " is not defined"
    Mismatch a b -> pretty a ++ " is not " ++ pretty b
    Infinite a b -> pretty a ++ " would contain itself, as " ++ pretty b
    WrongArity name -> name ++ " has another number of fields"
    Inside name inner -> "in " ++ name ++ ": " ++ pretty inner
    Stuck why -> "stuck: " ++ why

find :: MonadError Fault m => Name -> Map Name a -> m a
find name = maybe (throwError (Undefined name)) pure . Map.lookup name

-- * The lexer

data Token = Lower Name | Upper Name | Number Int | Symbol String | EndOfText
  deriving (Eq)

keywords :: Set String
keywords = Set.fromList (words "data def fun let in if then else match with end _")

tokenise :: String -> Either Fault [(Int, Token)]
tokenise = go 1 []
  where
    go line done text = case text of
      [] -> Right (reverse ((line, EndOfText) : done))
      '\n' : rest -> go (line + 1) done rest
      '#' : rest -> go line done (dropWhile (/= '\n') rest)
      c : rest
        | isSpace c -> go line done rest
        | isDigit c -> emit (Number . read) (span isDigit text)
        | isAlpha c || c == '_' -> emit word (span (\x -> isAlphaNum x || x == '_') text)
        | c `elem` "()[]," -> emit Symbol ([c], rest)
        | isSign c -> emit Symbol (span isSign text)
        | otherwise -> Left (StrayCharacter line c)
      where
        emit make (taken, rest) = go line ((line, make taken) : done) rest
    isSign = (`elem` "+-*/%=<>|:")
    word text
      | text `Set.member` keywords = Symbol text
      | isUpper (head text) = Upper text
      | otherwise = Lower text

-- * The parser

-- It looks one token ahead, and never goes back.
type Parser = StateT [(Int, Token)] (Either Fault)

peek :: Parser Token
peek = gets (snd . head)

advance :: Parser ()
advance = modify' tail

expected :: String -> Parser a
expected what = gets (fst . head) >>= \line -> throwError (Expected line what)

accept :: String -> Parser Bool
accept text = do
  found <- (== Symbol text) <$> peek
  when found advance
  pure found

symbol :: String -> Parser ()
symbol text = accept text >>= \found -> unless found (expected text)

required :: String -> Parser (Maybe a) -> Parser a
required what parser = parser >>= maybe (expected what) pure

repeatedly :: Monad m => m (Maybe a) -> m [a]
repeatedly step = step >>= maybe (pure []) (\x -> (x :) <$> repeatedly step)

after :: String -> Parser a -> Parser (Maybe a)
after text parser = accept text >>= \found -> if found then Just <$> parser else pure Nothing

separatedBy :: String -> Parser a -> Parser [a]
separatedBy text parser = (:) <$> parser <*> repeatedly (after text parser)

taking :: Parser a -> Parser (Maybe a)
taking rest = advance >> Just <$> rest

lowerName, upperName :: Parser (Maybe Name)
lowerName = peek >>= \case
  Lower name -> taking (pure name)
  _ -> pure Nothing
upperName = peek >>= \case
  Upper name -> taking (pure name)
  _ -> pure Nothing

-- What follows an opening bracket. Patterns and expressions share these forms.
tuple, list :: (Name -> [a] -> a) -> Parser a -> Parser a
tuple build element = foldr1 (\x y -> build "Pair" [x, y]) <$> separatedBy "," element <* symbol ")"
list build element = do
  isEmpty <- accept "]"
  elements <- if isEmpty then pure [] else separatedBy "," element <* symbol "]"
  pure (foldr (\x rest -> build "Cons" [x, rest]) (build "Nil" []) elements)

consed :: (Name -> [a] -> a) -> Parser a -> Parser a
consed build element = foldr1 (\x rest -> build "Cons" [x, rest]) <$> separatedBy "::" element

typeAtom :: Parser (Maybe Type)
typeAtom = peek >>= \case
  Lower name -> taking (pure (Parameter name))
  Upper name -> taking (pure (Named name []))
  Symbol "(" -> taking (tuple Named wholeType)
  _ -> pure Nothing

wholeType :: Parser Type
wholeType = foldr1 (-->) <$> separatedBy "->" operand
  where
    operand = upperName >>= maybe (required "a type" typeAtom) (\name -> Named name <$> repeatedly typeAtom)

patternAtom :: Parser (Maybe Pattern)
patternAtom = peek >>= \case
  Lower name -> taking (pure (Binder name))
  Upper name -> taking (pure (Built name []))
  Number number -> taking (pure (Exactly number))
  Symbol "_" -> taking (pure Wildcard)
  Symbol "(" -> taking (tuple Built wholePattern)
  Symbol "[" -> taking (list Built wholePattern)
  _ -> pure Nothing

wholePattern :: Parser Pattern
wholePattern = consed Built operand
  where
    operand = upperName >>= maybe (required "a pattern" patternAtom) (\name -> Built name <$> repeatedly patternAtom)

applyAll :: Expression -> [Expression] -> Expression
applyAll = foldl' (\function -> In . Apply function)

construct :: Name -> [Expression] -> Expression
construct = applyAll . In . Constructor

atom :: Parser (Maybe Expression)
atom = peek >>= \case
  Lower name -> taking (pure (In (Variable name)))
  Upper name -> taking (pure (In (Constructor name)))
  Number number -> taking (pure (In (Literal number)))
  Symbol "(" -> taking (tuple construct expression)
  Symbol "[" -> taking (list construct expression)
  _ -> pure Nothing

-- Each level of operators groups to the left, and the loosest comes first.
operators :: [[Operator]] -> Parser Expression
operators [] = applyAll <$> required "an expression" atom <*> repeatedly atom
operators (level : tighter) = operators tighter >>= continue
  where
    continue left = do
      token <- peek
      case [operator | operator <- level, token == Symbol (spelling operator)] of
        [] -> pure left
        operator : _ -> advance >> operators tighter >>= continue . In . Binary operator left

-- Parameters, then the given symbol, then a body.
abstraction :: String -> Parser Expression
abstraction text = do
  names <- repeatedly lowerName <* symbol text
  body <- expression
  pure (foldr (\name -> In . Lambda name) body names)

expression :: Parser Expression
expression = peek >>= \case
  Symbol "fun" -> advance >> abstraction "->"
  Symbol "let" -> advance >> fmap In (Let <$> required "a name" lowerName <*> abstraction "=" <* symbol "in" <*> expression)
  Symbol "if" -> do
    test <- advance *> expression
    yes <- symbol "then" *> expression
    no <- symbol "else" *> expression
    pure (In (Match test [(Built "True" [], yes), (Built "False" [], no)]))
  Symbol "match" -> do
    subject <- advance *> expression <* symbol "with"
    arms <- repeatedly (after "|" ((,) <$> wholePattern <* symbol "->" <*> expression)) <* symbol "end"
    pure (In (Match subject arms))
  _ -> consed construct (operators [[Equal, Less], [Add, Subtract], [Multiply, Divide, Remainder]])

declaration :: Parser (Maybe Program)
declaration = peek >>= \case
  Symbol "data" -> taking $ do
    name <- required "a type's name" upperName
    names <- repeatedly lowerName <* symbol "="
    cases <- separatedBy "|" ((,) <$> required "a constructor" upperName <*> repeatedly typeAtom)
    pure (Program [DataType name names cases] [])
  Symbol "def" -> taking $ do
    name <- required "a name" lowerName
    body <- abstraction "="
    pure (Program [] [(name, body)])
  EndOfText -> pure Nothing
  _ -> expected "a declaration"

parse :: String -> Either Fault Program
parse = tokenise >=> evalStateT (mconcat <$> repeatedly declaration)

-- * Type inference

data Scheme = Forall [Name] Type

-- A constructor's fields, and the type that it belongs to.
type Constructors = Map Name ([Type], DataType)

data Scope = Scope {values :: Map Name Scheme, constructors :: Constructors, depth :: !Int}

-- An open unknown remembers the outermost `let` that can see it, which may not generalise it.
data Slot = Open !Int | Solved Type

data Solution = Solution {slots :: !(IntMap Slot), supply :: !Int}

newtype Infer a = Infer (ReaderT Scope (StateT Solution (Except Fault)) a)
  deriving (Functor, Applicative, Monad, MonadReader Scope, MonadState Solution, MonadError Fault)

constructorsOf :: [DataType] -> Constructors
constructorsOf types = Map.fromList [(name, (fields, owner)) | owner <- types, (name, fields) <- variants owner]

-- Things that hold types, whose leaves can be visited or replaced.
class HasTypes t where
  leaves :: Applicative f => (Type -> f Type) -> t -> f t

instance HasTypes Type where
  leaves visit (Named name arguments) = Named name <$> leaves visit arguments
  leaves visit leaf = visit leaf

instance HasTypes t => HasTypes [t] where
  leaves = traverse . leaves

instance (HasTypes a, HasTypes b) => HasTypes (a, b) where
  leaves visit (a, b) = (,) <$> leaves visit a <*> leaves visit b

unknownsOf :: HasTypes t => t -> [Int]
unknownsOf = nub . execWriter . leaves (\leaf -> leaf <$ tell [number | Unknown number <- [leaf]])

replace :: HasTypes t => [(Type, Type)] -> t -> t
replace pairs holder = runReader (leaves (\leaf -> asks (fromMaybe leaf . lookup leaf)) holder) pairs

fresh :: Infer Type
fresh = do
  level <- asks depth
  state (\(Solution known next) -> (Unknown next, Solution (IntMap.insert next (Open level) known) (next + 1)))

slot :: MonadState Solution m => Int -> m Slot
slot number = gets ((IntMap.! number) . slots)

setSlot :: MonadState Solution m => Int -> Slot -> m ()
setSlot number new = modify' (\solution -> solution {slots = IntMap.insert number new (slots solution)})

-- Follows solved unknowns at the top of a type.
shallow :: MonadState Solution m => Type -> m Type
shallow unknown@(Unknown number) = slot number >>= \case
  Solved solved -> shallow solved
  Open _ -> pure unknown
shallow other = pure other

resolve :: (HasTypes t, MonadState Solution m) => t -> m t
resolve = leaves $ shallow >=> \case
  Named name arguments -> Named name <$> mapM resolve arguments
  leaf -> pure leaf

unify :: (MonadState Solution m, MonadError Fault m) => Type -> Type -> m ()
unify wanted found = do
  pair <- (,) <$> shallow wanted <*> shallow found
  case pair of
    (Unknown a, Unknown b) | a == b -> pure ()
    (Unknown a, other) -> solve a other
    (other, Unknown b) -> solve b other
    (Named a as, Named b bs) | a == b && length as == length bs -> zipWithM_ unify as bs
    _ -> resolve pair >>= throwError . uncurry (flip Mismatch)

solve :: (MonadState Solution m, MonadError Fault m) => Int -> Type -> m ()
solve number solution = do
  resolved <- resolve solution
  own <- slot number
  forM_ (unknownsOf resolved) $ \inner -> do
    when (inner == number) (throwError (Infinite (Unknown number) resolved))
    other <- slot inner
    case (own, other) of
      (Open level, Open deeper) | deeper > level -> setSlot inner (Open level)
      _ -> pure ()
  setSlot number (Solved resolved)

instantiate :: HasTypes t => [Name] -> t -> Infer t
instantiate [] body = pure body
instantiate names body = do
  pairs <- forM names (\name -> (,) (Parameter name) <$> fresh)
  pure (replace pairs body)

generalise :: Type -> Infer Scheme
generalise found = do
  level <- asks depth
  resolved <- resolve found
  let isInner = \case
        Open own -> own > level
        Solved _ -> False
  inner <- filterM (fmap isInner . slot) (unknownsOf resolved)
  let names = zipWith const [letter : suffix | suffix <- "" : map show [1 :: Int ..], letter <- ['a' .. 'z']] inner
  pure (Forall names (replace (zip (map Unknown inner) (map Parameter names)) resolved))

deeperIn :: Infer a -> Infer a
deeperIn = local (\scope -> scope {depth = depth scope + 1})

assuming :: [(Name, Scheme)] -> Infer a -> Infer a
assuming schemes = local (\scope -> scope {values = Map.union (Map.fromList schemes) (values scope)})

-- The types of a constructor's fields and of its result, with fresh unknowns.
constructorType :: Name -> Infer ([Type], Type)
constructorType name = do
  (fields, DataType owner names _) <- asks constructors >>= find name
  instantiate names (fields, Named owner (map Parameter names))

checkPattern :: Type -> Pattern -> WriterT [(Name, Scheme)] Infer ()
checkPattern subject = \case
  Wildcard -> pure ()
  Binder name -> tell [(name, Forall [] subject)]
  Exactly _ -> unify subject integer
  Built name parts -> do
    (fields, result) <- lift (constructorType name)
    when (length fields /= length parts) (throwError (WrongArity name))
    unify subject result
    zipWithM_ checkPattern fields parts

infer :: Expression -> Infer Type
infer (In form) = case form of
  Variable name -> asks values >>= find name >>= \(Forall names body) -> instantiate names body
  Constructor name -> (\(fields, result) -> foldr (-->) result fields) <$> constructorType name
  Literal _ -> pure integer
  Apply function argument -> do
    (from, to) <- (,) <$> fresh <*> fresh
    check (from --> to) function
    check from argument
    pure to
  Lambda name body -> do
    from <- fresh
    (from -->) <$> assuming [(name, Forall [] from)] (infer body)
  Let name value body -> do
    scheme <- deeperIn (infer value) >>= generalise
    assuming [(name, scheme)] (infer body)
  Binary operator left right -> do
    mapM_ (check integer) [left, right]
    pure (if operator `elem` [Equal, Less] then boolean else integer)
  Match subject arms -> do
    (given, result) <- (,) <$> infer subject <*> fresh
    forM_ arms $ \(shape, body) -> do
      bound <- execWriterT (checkPattern given shape)
      assuming bound (check result body)
    pure result

check :: Type -> Expression -> Infer ()
check wanted = infer >=> unify wanted

-- Definitions that call one another, with each group after those that it uses.
groupsOf :: [Definition] -> [[Definition]]
groupsOf definitions =
  map flattenSCC (stronglyConnComp [(definition, name, toList (freeVariables body)) | definition@(name, body) <- definitions])

inferGroups :: [[Definition]] -> Infer (Map Name Scheme)
inferGroups [] = asks values
inferGroups (group : later) = do
  let names = map fst group
  types <- deeperIn $ do
    guesses <- mapM (const fresh) group
    assuming (zip names (map (Forall []) guesses)) . forM_ (zip guesses group) $ \(guess, (name, body)) ->
      check guess body `catchError` (throwError . Inside name)
    pure guesses
  schemes <- mapM generalise types
  assuming (zip names schemes) (inferGroups later)

typeCheck :: Program -> Either Fault (Map Name Scheme)
typeCheck (Program types definitions) = runExcept (evalStateT (runReaderT action scope) (Solution IntMap.empty 0))
  where
    Infer action = inferGroups (groupsOf definitions)
    scope = Scope Map.empty (constructorsOf types) 0

-- * Complete matches

-- A row of so many values that none of the rows of patterns matches, if there is one.
uncovered :: Constructors -> Int -> [[Pattern]] -> Maybe [Pattern]
uncovered _ 0 rows = if null rows then Just [] else Nothing
uncovered known width rows = case [name | Built name _ : _ <- rows] of
  [] -> (Wildcard :) <$> uncovered known (width - 1) [rest | shape : rest <- rows, isCatchAll shape]
  name : _ -> asum [try variant (length fields) | (variant, fields) <- variants (snd (known Map.! name))]
  where
    try name arity = do
      (parts, rest) <- splitAt arity <$> uncovered known (arity + width - 1) (concatMap (narrow name arity) rows)
      pure (Built name parts : rest)
    narrow name _ (Built own parts : rest) = [parts ++ rest | own == name]
    narrow _ arity (shape : rest) = [replicate arity Wildcard ++ rest | isCatchAll shape]
    narrow _ _ [] = []
    isCatchAll = \case
      Wildcard -> True
      Binder _ -> True
      _ -> False

warnings :: Program -> [String]
warnings (Program types definitions) = concat [execWriter (foldInMonad (visit name) body) | (name, body) <- definitions]
  where
    known = constructorsOf types
    visit :: Name -> Form () -> Writer [String] ()
    visit name (Match _ arms) = forM_ (uncovered known 1 [[shape] | (shape, _) <- arms]) $ \missing ->
      tell [name ++ " does not match " ++ unwords (map pretty missing)]
    visit _ _ = pure ()

-- * The simplifier

arithmetic :: Operator -> Int -> Int -> Maybe (Either Bool Int)
arithmetic operator x y = case operator of
  Add -> Just (Right (x + y))
  Subtract -> Just (Right (x - y))
  Multiply -> Just (Right (x * y))
  Divide -> Right (x `div` y) <$ guard (y /= 0)
  Remainder -> Right (x `mod` y) <$ guard (y /= 0)
  Equal -> Just (Left (x == y))
  Less -> Just (Left (x < y))

-- The replacement is closed, so no variable can be captured.
substitute :: Name -> Expression -> Expression -> Expression
substitute name closed = go
  where
    go (In form) = case form of
      Variable own | own == name -> closed
      Lambda own _ | own == name -> In form
      Let own value body | own == name -> In (Let own (go value) body)
      Match subject arms -> In (Match (go subject) (map arm arms))
      _ -> In (fmap go form)
    arm (shape, body) = (shape, if name `elem` binders shape then body else go body)

rewrite :: Form Expression -> Maybe (String, Expression)
rewrite = \case
  Binary operator (In (Literal x)) (In (Literal y)) ->
    (,) "constants" . In . either (Constructor . show) Literal <$> arithmetic operator x y
  Binary Add x (In (Literal 0)) -> Just ("units", x)
  Binary Multiply x (In (Literal 1)) -> Just ("units", x)
  Apply (In (Lambda name body)) argument -> Just ("calls", In (Let name argument body))
  Let name value@(In (Literal _)) body -> Just ("literals", substitute name value body)
  Let name (In (Lambda _ _)) body | name `Set.notMember` freeVariables body -> Just ("dead functions", body)
  Match (In (Constructor name)) ((Built own [], body) : arms)
    | own == name -> Just ("known cases", body)
    | otherwise -> Just ("known cases", In (Match (In (Constructor name)) arms))
  _ -> Nothing

-- Rewrites from the leaves up until nothing changes, and counts the uses of each rule.
simplify :: MonadState (Map String Int) m => Expression -> m Expression
simplify = foldInMonad $ \form -> case rewrite form of
  Nothing -> pure (In form)
  Just (rule, better) -> modify' (Map.insertWith (+) rule 1) >> simplify better

-- * Values

-- Each evaluator has its own kind of function.
data Value function
  = Whole !Int
  | Data Name [Value function]
  | Function function

instance Pretty (Value function) where
  prettyAt level value = case value of
    Whole number -> showsPrec level number
    Function _ -> showString "<function>"
    Data "Pair" parts -> showParen True (commas parts)
    Data name parts
      | name `elem` ["Nil", "Cons"] -> showChar '[' . commas (elements value) . showChar ']'
      | otherwise -> applied level name parts
    where
      commas = showString . intercalate ", " . map pretty
      elements (Data _ [x, rest]) = x : elements rest
      elements _ = []

operate :: MonadError Fault m => Operator -> Value f -> Value f -> m (Value f)
operate operator (Whole x) (Whole y) = case arithmetic operator x y of
  Just (Right number) -> pure (Whole number)
  Just (Left truth) -> pure (Data (show truth) [])
  Nothing -> throwError (Stuck "a division by zero")
operate _ _ _ = throwError (Stuck "not a number")

-- The values of the pattern's variables, in the order of `binders`.
matches :: Pattern -> Value f -> Maybe [Value f]
matches Wildcard _ = Just []
matches (Binder _) value = Just [value]
matches (Exactly wanted) (Whole number) = [] <$ guard (wanted == number)
matches (Built wanted shapes) (Data name parts) | wanted == name = concat <$> zipWithM matches shapes parts
matches _ _ = Nothing

choose :: MonadError Fault m => Value f -> [(Pattern, body)] -> m (Pattern, [Value f], body)
choose _ [] = throwError (Stuck "no arm matches")
choose value ((shape, body) : arms) = maybe (choose value arms) (\bound -> pure (shape, bound, body)) (matches shape value)

-- * An evaluator that walks the tree

data Closure = Closure Environment Name Expression

type Environment = Map Name (Value Closure)

-- The state counts calls.
evaluate ::
  (MonadReader (Map Name Expression) m, MonadState Int m, MonadError Fault m) =>
  Environment -> Expression -> m (Value Closure)
evaluate environment (In form) = case form of
  Variable name -> maybe (ask >>= find name >>= evaluate Map.empty) pure (Map.lookup name environment)
  Constructor name -> pure (Data name [])
  Literal number -> pure (Whole number)
  Lambda name body -> pure (Function (Closure environment name body))
  Let name value body -> here value >>= \bound -> evaluate (Map.insert name bound environment) body
  Binary operator left right -> join (operate operator <$> here left <*> here right)
  Apply function argument -> do
    callee <- here function
    given <- here argument
    case callee of
      Function (Closure captured name body) -> modify' (+ 1) >> evaluate (Map.insert name given captured) body
      Data name parts -> pure (Data name (parts ++ [given]))
      Whole _ -> throwError (Stuck "not a function")
  Match subject arms -> do
    (shape, bound, body) <- here subject >>= (`choose` arms)
    evaluate (Map.union (Map.fromList (zip (binders shape) bound)) environment) body
  where
    here = evaluate environment

walk :: [Definition] -> Either Fault (Value Closure, Int)
walk definitions = runStateT (runReaderT (evaluate Map.empty (In (Variable "main"))) (Map.fromList definitions)) 0

-- * A compiler for a stack machine

data Instruction
  = Fetch Int
  | Enter Code
  | Push (Value Suspended)
  | Capture Code
  | Call
  | Bind Code
  | Operate Operator
  | Select [(Pattern, Code)]

type Code = [Instruction]

data Suspended = Suspended [Value Suspended] Code

-- A global is a direct reference to its code, which ties a knot through the lazy map.
compile :: [Definition] -> Map Name Code
compile definitions = globals
  where
    globals = Map.fromList [(name, go [] body []) | (name, body) <- definitions]
    go locals (In form) = case form of
      Variable name -> (maybe (Enter (globals Map.! name)) Fetch (elemIndex name locals) :)
      Constructor name -> (Push (Data name []) :)
      Literal number -> (Push (Whole number) :)
      Lambda name body -> (Capture (go (name : locals) body []) :)
      Let name value body -> go locals value . (Bind (go (name : locals) body []) :)
      Binary operator left right -> go locals left . go locals right . (Operate operator :)
      Apply function argument -> go locals function . go locals argument . (Call :)
      Match subject arms -> go locals subject . (Select [(shape, go (binders shape ++ locals) body []) | (shape, body) <- arms] :)

execute :: Code -> Either Fault (Value Suspended)
execute start = run start [] [] []
  where
    run [] _ [result] [] = Right result
    run [] _ stack ((code, locals) : frames) = run code locals stack frames
    run [] _ _ [] = Left (Stuck "an uneven stack")
    run (instruction : code) locals stack frames = case (instruction, stack) of
      (Fetch index, _) -> continue (locals !! index) stack
      (Enter body, _) -> jump body [] stack
      (Push value, _) -> continue value stack
      (Capture body, _) -> continue (Function (Suspended locals body)) stack
      (Call, given : Function (Suspended captured body) : rest) -> jump body (given : captured) rest
      (Call, given : Data name parts : rest) -> continue (Data name (parts ++ [given])) rest
      (Bind body, value : rest) -> jump body (value : locals) rest
      (Operate operator, right : left : rest) -> operate operator left right >>= (`continue` rest)
      (Select arms, subject : rest) -> choose subject arms >>= \(_, bound, body) -> jump body (bound ++ locals) rest
      _ -> Left (Stuck "a wrong operand")
      where
        continue value rest = value `seq` run code locals (value : rest) frames
        -- A jump from the end of a body needs no frame, so loops run in constant space.
        jump body inner rest = run body inner rest $! if null code then frames else (code, locals) : frames

-- * The programs that it is given

prelude :: [String]
prelude =
  [ "data Bool = False | True",
    "data List a = Nil | Cons a (List a)",
    "data Pair a b = Pair a b",
    "data Option a = None | Some a",
    "def not b = if b then False else True",
    "def compose f g x = f (g x)",
    "def foldr f z xs = match xs with | [] -> z | x :: rest -> f x (foldr f z rest) end",
    "def foldl f z xs = match xs with | [] -> z | x :: rest -> foldl f (f z x) rest end",
    "def map f = foldr (fun x rest -> f x :: rest) []",
    "def filter keep = foldr (fun x rest -> if keep x then x :: rest else rest) []",
    "def append xs ys = foldr Cons ys xs",
    "def flatMap f = foldr (compose append f) []",
    "def length = foldl (fun n x -> n + 1) 0",
    "def sum = foldl (fun a b -> a + b) 0",
    "def range from to = if to < from then [] else from :: range (from + 1) to",
    "def take n xs = match (n, xs) with | (0, _) -> [] | (_, []) -> [] | (_, x :: rest) -> x :: take (n - 1) rest end",
    "def randoms n seed = if n == 0 then [] else seed % 1000 :: randoms (n - 1) (seed * 75 % (256 * 256 + 1))"
  ]

sorting :: Int -> [String]
sorting seed =
  [ "def halve xs = foldr (fun x two -> match two with | (a, b) -> (x :: b, a) end) ([], []) xs",
    "def merge before xs ys = match (xs, ys) with",
    "  | ([], _) -> ys",
    "  | (_, []) -> xs",
    "  | (x :: xr, y :: yr) -> if before y x then y :: merge before xs yr else x :: merge before xr ys",
    "  end",
    "def sort before xs = match xs with",
    "  | _ :: _ :: _ -> match halve xs with | (a, b) -> merge before (sort before a) (sort before b) end",
    "  | _ -> xs",
    "  end",
    "def main = take (2 * 3) (sort (fun a b -> a < b) (randoms 60 " ++ show seed ++ "))"
  ]

trees :: Int -> [String]
trees seed =
  [ "data Tree k v = Leaf | Node (Tree k v) k v (Tree k v)",
    "def alter f key tree = match tree with",
    "  | Leaf -> Node Leaf key (f None) Leaf",
    "  | Node l k v r ->",
    "      if key < k then Node (alter f key l) k v r",
    "      else if k < key then Node l k v (alter f key r)",
    "      else Node l k (f (Some v)) r",
    "  end",
    "def entries tree = match tree with | Leaf -> [] | Node l k v r -> append (entries l) ((k, v) :: entries r) end",
    "def bump old = match old with | None -> 1 | Some n -> n + 1 end",
    "def first xs = match xs with | x :: _ -> x end  # not for the empty list",
    "def main = let buckets = 4 * 4 in",
    "  first (entries (foldl (fun tree x -> alter bump (x % buckets) tree) Leaf (randoms 80 " ++ show seed ++ ")))"
  ]

queens :: Int -> [String]
queens seed =
  [ "def safe q d placed = match placed with",
    "  | [] -> True",
    "  | p :: rest -> if p == q then False else if (p - q) * (p - q) == d * d then False else safe q (d + 1) rest",
    "  end",
    "def place n row = if row == 0 then [[]] else",
    "  flatMap (fun placed -> map (fun q -> q :: placed) (filter (fun q -> safe q 1 placed) (range 1 n))) (place n (row - 1))",
    "def main = (fun n -> length (place n n)) (4 + " ++ show seed ++ " % 2)"
  ]

counters :: Int -> [String]
counters seed =
  [ "data State s a = State (s -> (a, s))",
    "def run m = match m with | State f -> f end",
    "def return x = State (fun s -> (x, s))",
    "def bind m k = State (fun s -> match run m s with | (x, t) -> run (k x) t end)",
    "def tick = State (fun n -> (n, n + 1 * 1))",
    "def each f xs = match xs with",
    "  | [] -> return []",
    "  | x :: rest -> bind (f x) (fun y -> bind (each f rest) (fun ys -> return (y :: ys)))",
    "  end",
    "def even n = if n == 0 then True else odd (n - 1)",
    "def odd n = if n == 0 then False else even (n - 1)",
    "def main = let unused x = x in let twice f = compose f f in",
    "  match run (each (fun x -> bind tick (fun n -> return (twice (fun y -> y + n) x))) (range 1 40)) " ++ show seed ++ " with",
    "  | (xs, n) -> if 1 < 2 then (sum xs, twice not (even n)) else (0, False)",
    "  end"
  ]

-- Each has one fault, which a different phase finds.
faulty :: [[String]]
faulty =
  [ ["def main = 1 ? 2"],
    ["def main = let x = 1 then x"],
    ["def main = lenght [1]"],
    ["def main = map (fun x -> x + 1) [True]"],
    ["def main f = f f"],
    ["def main = match Some 1 with | Some -> 0 end"],
    ["def main = sum (map (fun x -> 6 / x) (range 0 3))"]
  ]

-- * The driver

report :: Bool -> [String] -> Either Fault [String]
report isDetailed source = do
  program@(Program _ definitions) <- parse (unlines (prelude ++ source))
  schemes <- typeCheck program
  let (simplified, rules) = runState (traverse (traverse simplify) definitions) Map.empty
      total = sum . map (size . snd)
  (walked, calls) <- walk definitions
  executed <- find "main" (compile simplified) >>= execute
  when (pretty walked /= pretty executed) (throwError (Stuck "the evaluators disagree"))
  let summary = pretty walked ++ " after " ++ show calls ++ " calls; size " ++ show (total definitions, total simplified)
      signatures = [name ++ " : " ++ pretty body | (name, Forall _ body) <- Map.toList schemes]
      listing = ["def " ++ name ++ " = " ++ pretty body | (name, body) <- simplified]
      details = signatures ++ listing ++ warnings program ++ [show (Map.toList rules)]
  pure (if isDetailed then details ++ [summary] else [summary ++ "; " ++ show (length (concat details)) ++ " characters"])

main :: IO ()
main = forM_ [1 .. 15] $ \seed ->
  forM_ (map ($ seed) [sorting, trees, queens, counters] ++ faulty) $ \source ->
    mapM_ putStrLn (either (\fault -> ["error: " ++ pretty fault]) id (report (seed == 1) source))
