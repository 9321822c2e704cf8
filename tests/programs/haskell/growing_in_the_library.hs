-- The cycle is inside the library, and the refusal still points at this file.
-- refused by mono: the program leads there from here
import qualified Data.Sequence as Seq

main :: IO ()
main = print (sum (Seq.fromList [1 .. 20 :: Int]))
