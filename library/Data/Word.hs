-- Whole numbers with a fixed width and no sign.
module Data.Word
  ( Word
  , Word8
  , Word16
  , Word32
  , Word64
  , byteSwap16
  , byteSwap32
  , byteSwap64
  , bitReverse8
  , bitReverse16
  , bitReverse32
  , bitReverse64
  ) where

import Data.Bits
import Lazyc.Sized

byteSwap16 :: Word16 -> Word16
byteSwap16 = reversePieces 8

byteSwap32 :: Word32 -> Word32
byteSwap32 = reversePieces 8

byteSwap64 :: Word64 -> Word64
byteSwap64 = reversePieces 8

bitReverse8 :: Word8 -> Word8
bitReverse8 = reversePieces 1

bitReverse16 :: Word16 -> Word16
bitReverse16 = reversePieces 1

bitReverse32 :: Word32 -> Word32
bitReverse32 = reversePieces 1

bitReverse64 :: Word64 -> Word64
bitReverse64 = reversePieces 1

-- Cuts a word into pieces of so many bits, and puts them in the opposite order.
reversePieces :: (FiniteBits a, Num a) => Int -> a -> a
reversePieces size word = foldl push 0 [0, size .. finiteBitSize word - 1]
  where
    push done position = shiftL done size .|. (shiftR word position .&. (bit size - 1))
