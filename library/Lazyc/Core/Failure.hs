{-# LANGUAGE MagicHash #-}

-- Failing, and recovering from it. Control.Exception builds its open family of exceptions on these
-- few kinds, so a program that only fails needs no existential type.
--
-- A failure that nothing is waiting for is reported where it happens. So a program runs inside no
-- catch unless it asks for one, and its code need not be ready to be unwound.
module Lazyc.Core.Failure where

-- All that is ever thrown.
data Thrown
  = -- A failure of the compiler's or of arithmetic, which is known by its words.
    Failed Text
  | ErrorThrown String
  | IOThrown IOException
  | ExitThrown Int
  | -- Any other exception, after its message.
    OtherThrown String Opaque

-- A value whose type only Control.Exception knows.
newtype Opaque = Opaque Text

{-# NOINLINE error #-}
error :: String -> a
error message = throwOrReport message (ErrorThrown message)

errorWithoutStackTrace :: String -> a
errorWithoutStackTrace = error

undefined :: a
undefined = primFail "Prelude.undefined"#

divideByZero :: a
divideByZero = primFail "divide by zero"#

arithmeticOverflow :: a
arithmeticOverflow = primFail "arithmetic overflow"#

arithmeticUnderflow :: a
arithmeticUnderflow = primFail "arithmetic underflow"#

ratioZeroDenominator :: a
ratioZeroDenominator = primFail "Ratio has zero denominator"#

-- Each of these two takes the whole message.
missingField :: Text -> a
missingField = primFail

missingSelector :: Text -> a
missingSelector = primFail

{-# NOINLINE throwOrReport #-}
throwOrReport :: String -> Thrown -> a
throwOrReport message thrown =
  if primPerform primIsCatching == 0 then primFail (packText message) else primRaise thrown

-- The fence makes this an effect, so no failure that would come later can take its place.
ioError :: IOError -> IO a
ioError problem = primFence >> throwOrReport (describeIOError problem) (IOThrown problem)

exitWithStatus :: Int -> IO a
exitWithStatus status = do
  catching <- primIsCatching
  when (catching == 0) (primExit (if status < 0 || status > 255 then 255 else status))
  primRaise (ExitThrown status)

throwAgain :: Thrown -> IO a
throwAgain thrown =
  primFence >> case thrown of
    Failed message -> primFail message
    ErrorThrown message -> error message
    IOThrown problem -> ioError problem
    ExitThrown status -> exitWithStatus status
    OtherThrown message _ -> throwOrReport message thrown

-- The handler runs after the catch has ended, so a loop through it takes no stack.
catchThrown :: IO a -> (Thrown -> IO a) -> IO a
catchThrown action handler =
  primCatch (fmap Right action) (Left . Failed) Left >>= either handler return

catchIOError :: IO a -> (IOError -> IO a) -> IO a
catchIOError action handler = catchThrown action $ \thrown -> case thrown of
  IOThrown problem -> handler problem
  _ -> throwAgain thrown

onException :: IO a -> IO b -> IO a
onException action cleanUp = catchThrown action (\thrown -> cleanUp >> throwAgain thrown)

bracket :: IO a -> (a -> IO b) -> (a -> IO c) -> IO c
bracket acquire release use = do
  resource <- acquire
  result <- use resource `onException` release resource
  _ <- release resource
  return result

-- The fence keeps the thunk inside the action, so that each run makes one of its own.
unsafeInterleaveIO :: IO a -> IO a
unsafeInterleaveIO action = primThen primFence (primPure (primPerform action))

-- Errors of input and output

type IOError = IOException

data IOException = IOError
  { ioe_handle :: Maybe Handle
  , ioe_type :: IOErrorType
  , ioe_location :: String
  , ioe_description :: String
  , ioe_filename :: Maybe FilePath
  }
  deriving (Eq)

-- A kind of error is its words, such as "end of file".
newtype IOErrorType = IOErrorType String
  deriving (Eq, Ord)

instance Show IOErrorType where
  showsPrec _ (IOErrorType kind) = showString kind

instance Show IOException where
  showsPrec _ problem = showString (describeIOError problem)

describeIOError :: IOException -> String
describeIOError (IOError handle (IOErrorType kind) location description path) =
  subject ++ place ++ kind ++ details
  where
    subject = case (path, handle) of
      (Just name, _) -> name ++ ": "
      (_, Just known) -> describeHandle known ++ ": "
      _ -> []
    place = case location of
      [] -> []
      _ -> location ++ ": "
    details = case description of
      [] -> []
      _ -> " (" ++ description ++ ")"

userError :: String -> IOError
userError message = IOError Nothing (IOErrorType "user error") [] message Nothing
