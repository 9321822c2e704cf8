{-# LANGUAGE MagicHash #-}

-- Prelude's input and output, and the handles beneath them. The runtime keeps the buffers. Where
-- one of its services fails it gives a negative number, and is then asked for the reason.
module Lazyc.Core.IO where

type FilePath = String

-- The runtime's number for it, and its name.
data Handle = Handle !Int !Text

data IOMode = ReadMode | WriteMode | AppendMode | ReadWriteMode
  deriving (Eq, Ord, Enum, Show, Read, Ix)

instance Eq Handle where
  left == right = handleNumber left == handleNumber right

instance Show Handle where
  showsPrec _ handle = showString (describeHandle handle)

describeHandle :: Handle -> String
describeHandle (Handle _ name) = "{handle: " ++ unpackTextOnto name "}"

handleNumber :: Handle -> Int
handleNumber (Handle number _) = number

stdin :: Handle
stdin = Handle 0 "<stdin>"#

stdout :: Handle
stdout = Handle 1 "<stdout>"#

stderr :: Handle
stderr = Handle 2 "<stderr>"#

runMain :: IO a -> IO ()
runMain action = primThen action (primPure ())

-- Throws the runtime's latest error, as that of this operation on this handle or path. Every
-- program reaches this, so it words its report as `show` would but with far less code.
{-# NOINLINE throwLastError #-}
throwLastError :: Text -> Maybe Handle -> Text -> IO a
throwLastError operation handle path = do
  kind <- primLastError 0
  description <- primLastError 1
  catching <- primIsCatching
  let heading = path `primJoin` ": "# `primJoin` operation `primJoin` ": "# `primJoin` kind
      details = " ("# `primJoin` description `primJoin` ")"#
      problem =
        IOError handle (IOErrorType (unpackText kind)) (unpackText operation)
          (unpackText description) (Just (unpackText path))
  if catching == 0
    then primFail (if primByteCount description == 0 then heading else primJoin heading details)
    else primRaise (IOThrown problem)

throwHandleError :: Text -> Handle -> IO a
throwHandleError operation handle@(Handle _ name) = throwLastError operation (Just handle) name

-- Asks a service about a handle, for the operation of this name.
{-# INLINE askHandle #-}
askHandle :: Text -> (Int -> IO Int) -> Handle -> IO Int
askHandle operation service handle = do
  answer <- service (handleNumber handle)
  if answer < 0 then throwHandleError operation handle else return answer

{-# INLINE tellHandle #-}
tellHandle :: Text -> (Int -> IO Int) -> Handle -> IO ()
tellHandle operation service handle = void (askHandle operation service handle)

-- The same for a service that gives text, of which there is none if it fails.
readFromHandle :: Text -> (Int -> IO Text) -> Handle -> IO Text
readFromHandle operation service handle = do
  text <- service (handleNumber handle)
  hasFailed <- if primByteCount text == 0 then primHasFailed else return 0
  if hasFailed == 0 then return text else throwHandleError operation handle

-- Writing

-- Writes a text, and a newline after it if asked to. Each character is evaluated, handed over and
-- forgotten in turn.
{-# NOINLINE writeCharacters #-}
writeCharacters :: Handle -> Bool -> String -> IO ()
writeCharacters handle endsLine text = tellHandle "hPutStr"# primBeginText handle >> continue text
  where
    continue (c : rest) = put c >> continue rest
    continue [] = do
      when endsLine (put '\n')
      tellHandle "commitBuffer"# (\_ -> primEndText) handle
    put c = tellHandle "commitBuffer"# (\_ -> primPutChar c) handle

hPutStr :: Handle -> String -> IO ()
hPutStr handle = writeCharacters handle False

hPutStrLn :: Handle -> String -> IO ()
hPutStrLn handle = writeCharacters handle True

hPutChar :: Handle -> Char -> IO ()
hPutChar handle !c = do
  tellHandle "hPutChar"# primBeginText handle
  tellHandle "hPutChar"# (\_ -> primPutChar c) handle
  tellHandle "hPutChar"# (\_ -> primEndText) handle

putChar :: Char -> IO ()
putChar c = hPutChar stdout c

putStr :: String -> IO ()
putStr text = writeCharacters stdout False text

putStrLn :: String -> IO ()
putStrLn text = writeCharacters stdout True text

print :: Show a => a -> IO ()
print x = putStrLn (show x)

-- Reading

hGetChar :: Handle -> IO Char
hGetChar handle = askHandle "hGetChar"# primTakeChar handle >>= \code -> return $! primScalar code

hGetLine :: Handle -> IO String
hGetLine handle = fmap unpackText (readFromHandle "hGetLine"# primTakeLine handle)

hGetContents :: Handle -> IO String
hGetContents handle = tellHandle "hGetContents"# primClaimHandle handle >> readChunksLazily handle

readChunksLazily :: Handle -> IO String
readChunksLazily handle = unsafeInterleaveIO $ do
  chunk <- readFromHandle "hGetContents"# primTakeChunk handle
  if primByteCount chunk == 0
    then return []
    else fmap (unpackTextOnto chunk) (readChunksLazily handle)

getChar :: IO Char
getChar = hGetChar stdin

getLine :: IO String
getLine = hGetLine stdin

getContents :: IO String
getContents = hGetContents stdin

interact :: (String -> String) -> IO ()
interact respond = getContents >>= \input -> putStr (respond input)

readIO :: Read a => String -> IO a
readIO text = case [x | (x, rest) <- reads text, listAll isSpace rest] of
  [x] -> return x
  [] -> ioError (userError "Prelude.readIO: no parse")
  _ -> ioError (userError "Prelude.readIO: ambiguous parse")

readLn :: Read a => IO a
readLn = getLine >>= readIO

-- Files

-- Takes the name of the operation, and the runtime's number for the mode.
openHandle :: Text -> Int -> FilePath -> IO Handle
openHandle operation mode path = do
  let name = packText path
  number <- primOpenHandle name mode
  if number < 0 then throwLastError operation Nothing name else return (Handle number name)

openFile :: FilePath -> IOMode -> IO Handle
openFile path mode = openHandle "openFile"# (fromEnum mode) path

hClose :: Handle -> IO ()
hClose = tellHandle "hClose"# primCloseHandle

withFile :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withFile path mode = bracket (openFile path mode) hClose

readFile :: FilePath -> IO String
readFile path = openFile path ReadMode >>= hGetContents

writeFile :: FilePath -> String -> IO ()
writeFile path text = withFile path WriteMode (`hPutStr` text)

appendFile :: FilePath -> String -> IO ()
appendFile path text = withFile path AppendMode (`hPutStr` text)
