-- Mutable cells in IO. There is one thread, so every change is atomic.
module Data.IORef
  ( IORef, newIORef, readIORef, writeIORef, modifyIORef, modifyIORef'
  , atomicModifyIORef, atomicModifyIORef', atomicWriteIORef
  ) where

import Lazyc.Core

newtype IORef a = IORef (Reference a)

instance Eq (IORef a) where
  IORef left == IORef right = primSameReference left right

newIORef :: a -> IO (IORef a)
newIORef x = primNewReference x >>= \cell -> return $! IORef cell

readIORef :: IORef a -> IO a
readIORef (IORef cell) = primReadReference cell

writeIORef :: IORef a -> a -> IO ()
writeIORef (IORef cell) x = primWriteReference cell x

modifyIORef :: IORef a -> (a -> a) -> IO ()
modifyIORef ref f = readIORef ref >>= \old -> writeIORef ref (f old)

modifyIORef' :: IORef a -> (a -> a) -> IO ()
modifyIORef' ref f = readIORef ref >>= \old -> let !new = f old in writeIORef ref new

-- The pair is evaluated, after its first half has been stored.
atomicModifyIORef :: IORef a -> (a -> (a, b)) -> IO b
atomicModifyIORef ref f = do
  old <- readIORef ref
  let outcome = f old
  writeIORef ref (fst outcome)
  case outcome of
    (_, result) -> return result

atomicModifyIORef' :: IORef a -> (a -> (a, b)) -> IO b
atomicModifyIORef' ref f = do
  result <- atomicModifyIORef ref (\old -> case f old of pair@(!_, _) -> pair)
  return $! result

atomicWriteIORef :: IORef a -> a -> IO ()
atomicWriteIORef = writeIORef
