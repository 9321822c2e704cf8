{-# LANGUAGE MagicHash #-}

-- GHC's unboxed operations, where signs and wide shifts matter.
import GHC.Exts

bitsSet :: Word# -> Int# -> Int#
bitsSet 0## count = count
bitsSet word count = bitsSet (word `and#` (word `minusWord#` 1##)) (count +# 1#)

main :: IO ()
main = do
  print (I# (bitsSet (int2Word# -2#) 0#), W# (shiftL# 1## 64#), W# (shiftRL# (not# 0##) 60#))
  print (I# (iShiftRA# -8# 70#), I# (narrow8Int# 200#), W# (quotWord# (not# 0##) 2##))
  print (I# (ltWord# 1## (not# 0##)), I# (1# +# 2# *# 3# ==# 7#), D# (sqrtDouble# (int2Double# 2#)))
