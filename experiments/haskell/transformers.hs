{-# LANGUAGE FlexibleContexts, GeneralizedNewtypeDeriving #-}

-- A bank that settles a day's orders, and undoes each batch that breaks a rule.
--
-- Measures a stack of monad transformers. The rules are written against mtl's classes, and run in
-- two stacks: a pure one that keeps a journal, and one over IO that does not.
module Main (main) where

import Control.Monad.Except
import Control.Monad.Reader
import Control.Monad.State.Strict
import Control.Monad.Writer.Strict
import Data.IntMap.Strict (IntMap)
import qualified Data.IntMap.Strict as IntMap

type Account = Int
type Money = Int

data Order
  = Deposit Account Money
  | Withdraw Account Money
  | Transfer Account Account Money
  | Trusted Order
  | Batch [Order]

data Policy = Policy {overdraft :: Money, limit :: Money, feeRate :: Int, accounts :: Int}

data Books = Books {balances :: !(IntMap Money), fees :: !Money, refused :: !Int, seed :: !Int}

data Refusal = Unknown Account | Overdrawn Account | TooLarge Money
  deriving (Show)

class Monad m => MonadJournal m where
  record :: Money -> m ()

random :: MonadState Books m => Int -> m Int
random bound = do
  modify' (\books -> books {seed = (seed books * 1103515245 + 12345) `mod` 2147483648})
  gets (\books -> seed books `div` 256 `mod` bound)

anyOrder :: (MonadReader Policy m, MonadState Books m) => Int -> m Order
anyOrder depth = do
  kind <- random (if depth > 0 then 10 else 7)
  case kind of
    _ | kind < 2 -> Deposit <$> account <*> amount
      | kind < 4 -> Withdraw <$> account <*> amount
      | kind < 7 -> Transfer <$> account <*> account <*> amount
      | kind < 8 -> Trusted <$> anyOrder (depth - 1)
      | otherwise -> Batch <$> replicateM 3 (anyOrder (depth - 1))
  where
    account = asks accounts >>= random . (+ 1)
    amount = random 1000

adjust :: (MonadReader Policy m, MonadState Books m, MonadError Refusal m) => Account -> Money -> m ()
adjust account change = do
  policy <- ask
  when (abs change > limit policy) (throwError (TooLarge change))
  old <- gets (IntMap.lookup account . balances) >>= maybe (throwError (Unknown account)) pure
  unless (change > 0 || old + change >= negate (overdraft policy)) (throwError (Overdrawn account))
  modify' (\books -> books {balances = IntMap.insert account (old + change) (balances books)})

settle :: (MonadReader Policy m, MonadState Books m, MonadError Refusal m, MonadJournal m) => Order -> m ()
settle (Deposit account money) = adjust account money >> record money
settle (Withdraw account money) = adjust account (negate money) >> record money
settle (Transfer from to money) = do
  fee <- asks (\policy -> money * feeRate policy `div` 1000)
  settle (Withdraw from (money + fee))
  settle (Deposit to money)
  modify' (\books -> books {fees = fees books + fee})
settle (Trusted order) = local (\policy -> policy {overdraft = 2 * overdraft policy, feeRate = 0}) (settle order)
settle (Batch orders) = mapM_ settle orders

day :: (MonadReader Policy m, MonadState Books m, MonadError Refusal m, MonadJournal m) => Int -> m ()
day orders = replicateM_ orders $ do
  order <- anyOrder 2
  before <- get
  settle order `catchError` \_ -> put before {refused = refused before + 1}

newtype Audited a = Audited (ReaderT Policy (ExceptT Refusal (WriterT (Sum Int, Sum Money) (State Books))) a)
  deriving (Functor, Applicative, Monad, MonadReader Policy, MonadState Books, MonadError Refusal)

instance MonadJournal Audited where
  record money = Audited (tell (Sum 1, Sum money))

newtype Live a = Live (ReaderT Policy (StateT Books (ExceptT Refusal IO)) a)
  deriving (Functor, Applicative, Monad, MonadReader Policy, MonadState Books, MonadError Refusal)

instance MonadJournal Live where
  record _ = pure ()

audit :: Policy -> Books -> Audited () -> ((Sum Int, Sum Money), Books)
audit policy books (Audited action) = runState (execWriterT (runExceptT (runReaderT action policy))) books

live :: Policy -> Books -> Live () -> IO Books
live policy books (Live action) = runExceptT (execStateT (runReaderT action policy) books) >>= either (fail . show) pure

main :: IO ()
main = foldM_ week opening [1 .. 5 :: Int]
  where
    policy = Policy {overdraft = 500, limit = 980, feeRate = 15, accounts = 200}
    opening = Books (IntMap.fromList [(account, 1000) | account <- [0 .. accounts policy - 1]]) 0 0 1
    week books number = do
      let ((Sum entries, Sum turnover), audited) = audit policy books (day 4000)
      closing <- live policy audited (day 4000)
      print (number, entries, turnover, sum (balances closing), fees closing, refused closing)
      pure closing
