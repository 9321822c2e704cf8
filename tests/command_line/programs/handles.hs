-- Handles, their states and their errors. It runs in an empty folder.
import Control.Monad
import System.IO
import System.IO.Error

try :: Show a => IO a -> IO ()
try action = tryIOError action >>= either print print

main :: IO ()
main = do
  try (readFile "missing")
  try (openFile "." ReadMode)
  try (writeFile "no/such" "")

  file <- openFile "text" ReadWriteMode
  print (file, stdout, file == stdin)
  try (openFile "text" ReadMode)
  hPutStr file "día\r\nuno\n"
  hSeek file AbsoluteSeek 1
  liftM3 (,,) (hGetChar file) (hLookAhead file) (hTell file) >>= print
  hPutChar file 'A'
  hSeek file SeekFromEnd (-4)
  liftM3 (,,) (hGetLine file) (hIsEOF file) (hFileSize file) >>= print
  try (hGetLine file)
  try (hGetChar file)
  try (hPutStr file "\xD800")
  hSetBuffering file (BlockBuffering (Just 5))
  mapM hGetBuffering [file, stderr] >>= print
  hClose file
  try (hIsReadable file)
  try (hFlush file)

  withBinaryFile "text" ReadMode hGetLine >>= print
  withBinaryFile "bytes" WriteMode (`hPutStr` "ok\233!")
  try (withFile "bytes" ReadMode hGetLine)
  withFile "bytes" AppendMode $ \end -> try (hGetLine end) >> try (hSeek end AbsoluteSeek 0)

  lazy <- openFile "text" ReadMode
  contents <- hGetContents lazy
  liftM2 (,) (hIsOpen lazy) (hIsClosed lazy) >>= print
  try (hGetLine lazy)
  try (hPutStr stdin "")
  print contents
  hIsClosed lazy >>= print
  withFile "text" ReadMode hGetContents >>= \unread -> try (return $! length unread)

  (path, temporary) <- openTempFile "." "draft.txt"
  hPutStr temporary "kept" >> hClose temporary
  readFile path >>= putStrLn
  try (readLn :: IO Int)
