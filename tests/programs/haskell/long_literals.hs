-- A literal is unpacked some bytes at a time, and a character may lie across the end of such a run.
main :: IO ()
main = do
  mapM_
    (print . map fromEnum . drop 13)
    [ "0123456789abcdef",
      "0123456789abcdefg",
      "0123456789abcde\955",
      "0123456789abcde\955z",
      "0123456789abcd\128512\8364\128512\128512\128512\55296z"
    ]
  putStrLn (take 17 ("0123456789abcdefg" ++ undefined))
