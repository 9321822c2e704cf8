{-# LANGUAGE MagicHash #-}

-- Files and handles. What Prelude needs of them is in Lazyc.Core.IO.
module System.IO
  ( IO, fixIO, FilePath, Handle, stdin, stdout, stderr
  , IOMode (..), openFile, withFile, hClose, readFile, readFile', writeFile, appendFile
  , openBinaryFile, withBinaryFile, openTempFile, openBinaryTempFile
  , hFileSize, hSetFileSize, hIsEOF, isEOF
  , BufferMode (..), hSetBuffering, hGetBuffering, hFlush
  , SeekMode (..), hSeek, hTell, HandlePosn, hGetPosn, hSetPosn
  , hIsOpen, hIsClosed, hIsReadable, hIsWritable, hIsSeekable
  , hIsTerminalDevice, hSetEcho, hGetEcho
  , hWaitForInput, hReady, hGetChar, hGetLine, hLookAhead, hGetContents, hGetContents'
  , hPutChar, hPutStr, hPutStrLn, hPrint
  , interact, putChar, putStr, putStrLn, print, getChar, getLine, getContents, getContents'
  , readIO, readLn
  , hSetBinaryMode, TextEncoding, utf8, latin1, char8, localeEncoding, hSetEncoding
  , Newline (..), nativeNewline, NewlineMode, nativeNewlineMode, noNewlineTranslation
  , hSetNewlineMode
  ) where

import Lazyc.Core

-- The action may pass its own result around, but must not look at it.
fixIO :: (a -> IO a) -> IO a
fixIO action = do
  cell <- primNewReference (primFail "infinite loop: a value depends on itself"#)
  result <- unsafeInterleaveIO (primReadReference cell) >>= action
  primWriteReference cell result
  return result

-- Opening

openBinaryFile :: FilePath -> IOMode -> IO Handle
openBinaryFile path mode = do
  handle <- openHandle "openBinaryFile"# (fromEnum mode) path
  hSetBinaryMode handle True
  return handle

withBinaryFile :: FilePath -> IOMode -> (Handle -> IO a) -> IO a
withBinaryFile path mode = bracket (openBinaryFile path mode) hClose

-- A new file in the folder, named as the template is but for a number before the extension.
openTempFile :: FilePath -> String -> IO (FilePath, Handle)
openTempFile folder template = primProcessorTime >>= create
  where
    (stem, extension) = case break (== '.') (reverse template) of
      (ending, '.' : start) -> (reverse start, '.' : reverse ending)
      _ -> (template, "")
    prefix = if null folder || last folder == '/' then folder else folder ++ "/"

    create :: Int -> IO (FilePath, Handle)
    create number = do
      let path = prefix ++ stem ++ show number ++ extension
          retry problem
            | ioe_type problem == IOErrorType "already exists" = create (number + 1)
            | otherwise = ioError problem {ioe_filename = Just folder}
      fmap (path,) (openHandle "openTempFile"# onlyIfNew path) `catchIOError` retry

-- The runtime's mode for reading and writing a file that must not exist yet.
onlyIfNew :: Int
onlyIfNew = 4

openBinaryTempFile :: FilePath -> String -> IO (FilePath, Handle)
openBinaryTempFile folder template = do
  opened@(_, handle) <- openTempFile folder template
  hSetBinaryMode handle True
  return opened

-- Buffering

data BufferMode = NoBuffering | LineBuffering | BlockBuffering (Maybe Int)
  deriving (Eq, Ord, Show, Read)

hSetBuffering :: Handle -> BufferMode -> IO ()
hSetBuffering handle mode = case mode of
  NoBuffering -> set 0
  LineBuffering -> set 1
  BlockBuffering Nothing -> set 2
  BlockBuffering (Just size)
    | size > 0 -> set (2 + min size (maxBound - 2))
    | otherwise -> ioError (badSize size)
  where
    set code = tellHandle "hSetBuffering"# (`primSetBuffering` code) handle
    badSize size =
      IOError (Just handle) (IOErrorType "invalid argument") "hSetBuffering"
        ("illegal buffer size " ++ showsPrec 9 size "") Nothing

hGetBuffering :: Handle -> IO BufferMode
hGetBuffering handle = fmap decode (askHandle "hGetBuffering"# primGetBuffering handle)
  where
    decode :: Int -> BufferMode
    decode 0 = NoBuffering
    decode 1 = LineBuffering
    decode 2 = BlockBuffering Nothing
    decode code = BlockBuffering (Just (code - 2))

hFlush :: Handle -> IO ()
hFlush = tellHandle "hFlush"# primFlushHandle

-- Sizes and positions

data SeekMode = AbsoluteSeek | RelativeSeek | SeekFromEnd
  deriving (Eq, Ord, Enum, Show, Read, Ix)

data HandlePosn = HandlePosn Handle Integer
  deriving (Eq)

instance Show HandlePosn where
  show (HandlePosn handle position) = show handle ++ " at position " ++ show position

hFileSize :: Handle -> IO Integer
hFileSize handle = fmap toInteger (askHandle "hFileSize"# primFileSize handle)

hSetFileSize :: Handle -> Integer -> IO ()
hSetFileSize handle size = tellHandle "hSetFileSize"# (`primResizeFile` fromInteger size) handle

hSeek :: Handle -> SeekMode -> Integer -> IO ()
hSeek handle mode offset =
  tellHandle "hSeek"# (\number -> primSeek number (fromEnum mode) (fromInteger offset)) handle

hTell :: Handle -> IO Integer
hTell handle =
  toInteger <$> askHandle "hGetPosn"# (\number -> primSeek number (fromEnum RelativeSeek) 0) handle

hGetPosn :: Handle -> IO HandlePosn
hGetPosn handle = fmap (HandlePosn handle) (hTell handle)

hSetPosn :: HandlePosn -> IO ()
hSetPosn (HandlePosn handle position) = hSeek handle AbsoluteSeek position

-- The state of a handle

-- In the order of their bits in the runtime's answer, which is zero for a closed handle.
data Property = Readable | Writable | SemiClosed | Seekable | Terminal
  deriving (Enum)

has :: Property -> Int -> Bool
has property state = odd (primShiftRight state (fromEnum property))

hIsClosed :: Handle -> IO Bool
hIsClosed handle = fmap (== 0) (primHandleState (handleNumber handle))

hIsOpen :: Handle -> IO Bool
hIsOpen handle = do
  state <- primHandleState (handleNumber handle)
  return (state /= 0 && not (has SemiClosed state))

-- It is an error to ask this of a handle that is not open.
inquire :: String -> Property -> Handle -> IO Bool
inquire operation property handle@(Handle number name) = do
  state <- primHandleState number
  when (state == 0) (refuse "handle is closed")
  when (has SemiClosed state) (refuse "handle is semi-closed")
  return (has property state)
  where
    refuse :: String -> IO ()
    refuse reason = ioError $
      IOError (Just handle) (IOErrorType "illegal operation") operation reason
        (Just (unpackText name))

hIsReadable :: Handle -> IO Bool
hIsReadable = inquire "hIsReadable" Readable

hIsWritable :: Handle -> IO Bool
hIsWritable = inquire "hIsWritable" Writable

hIsSeekable :: Handle -> IO Bool
hIsSeekable = inquire "hIsSeekable" Seekable

hIsTerminalDevice :: Handle -> IO Bool
hIsTerminalDevice = inquire "hIsTerminalDevice" Terminal

-- A terminal's settings are never changed, so it always echoes.
hSetEcho :: Handle -> Bool -> IO ()
hSetEcho handle _ = void (hIsTerminalDevice handle)

hGetEcho :: Handle -> IO Bool
hGetEcho = hIsTerminalDevice

-- Reading and writing

hIsEOF :: Handle -> IO Bool
hIsEOF handle = fmap (/= 0) (askHandle "hIsEOF"# primIsAtEnd handle)

isEOF :: IO Bool
isEOF = hIsEOF stdin

hLookAhead :: Handle -> IO Char
hLookAhead handle = fmap primScalar (askHandle "hLookAhead"# primPeekChar handle)

-- It waits for as long as it takes.
hWaitForInput :: Handle -> Int -> IO Bool
hWaitForInput handle _ = True <$ askHandle "hWaitForInput"# primPeekChar handle

hReady :: Handle -> IO Bool
hReady handle = hWaitForInput handle 0

hGetContents' :: Handle -> IO String
hGetContents' handle = do
  text <- hGetContents handle
  length text `seq` primFence
  return text

getContents' :: IO String
getContents' = hGetContents' stdin

readFile' :: FilePath -> IO String
readFile' path = openFile path ReadMode >>= hGetContents'

hPrint :: Show a => Handle -> a -> IO ()
hPrint handle x = hPutStrLn handle (show x)

-- Encodings

-- Its name, and whether each character is one byte.
data TextEncoding = TextEncoding String Bool

instance Show TextEncoding where
  show (TextEncoding name _) = name

utf8 :: TextEncoding
utf8 = TextEncoding "UTF-8" False

latin1 :: TextEncoding
latin1 = TextEncoding "ISO-8859-1" True

char8 :: TextEncoding
char8 = TextEncoding "char8" True

localeEncoding :: TextEncoding
localeEncoding = utf8

hSetEncoding :: Handle -> TextEncoding -> IO ()
hSetEncoding handle (TextEncoding _ isBytes) = hSetBinaryMode handle isBytes

hSetBinaryMode :: Handle -> Bool -> IO ()
hSetBinaryMode handle isBinary =
  tellHandle "hSetBinaryMode"# (`primSetBinary` fromEnum isBinary) handle

-- Line ends

data Newline = LF | CRLF
  deriving (Eq, Ord, Show, Read)

nativeNewline :: Newline
nativeNewline = LF

-- Line ends are never translated, so this is the only mode that a program can name.
data NewlineMode = Untranslated
  deriving (Eq, Ord)

nativeNewlineMode, noNewlineTranslation :: NewlineMode
nativeNewlineMode = Untranslated
noNewlineTranslation = Untranslated

hSetNewlineMode :: Handle -> NewlineMode -> IO ()
hSetNewlineMode _ Untranslated = return ()
