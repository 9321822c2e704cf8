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
  print (D# (1.5## *## -0.1##), F# 0.1# == 0.1, F# (minusFloat# -1e2# 0.5#), C# 'c'#)
  print (case 2.5## of { 1.5## -> 'a'; 2.5## -> 'b'; _ -> 'c' }, F# (word2Float# (not# 0##)))
