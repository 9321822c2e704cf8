-- What `reads` takes for a whole number, and what it leaves.
main :: IO ()
main = mapM_ (\text -> print (reads text :: [(Int, String)])) (plain ++ prefixed ++ fractions)
  where
    plain = ["12", " ( -3 ) x", "((4)", "- 7", "--7", "-(3)", "", "x", "007,", "9999999999999999999999"]
    prefixed = ["0x1F!", "0xg", "0X", "0o17", "0o8", "0o78", "-0x10"]
    fractions = ["1.5", "1.e", "3.", "1e3", "1e+3", "1e+", "1e"]
