{-# LANGUAGE OverloadedStrings #-}

-- An overloaded literal that is used as a list of unknown elements is a string.
main :: IO ()
main = print ("a" ++ "b", length (reverse "abc"), zip "ab" [True ..])
