-- Names and instances that few programs use.
import Control.Applicative (ZipList (..))
import Control.Arrow
import Control.DeepSeq (NFData, rnf)
import Control.Exception
import Data.Maybe (isJust)
import qualified Data.Monoid as Monoid
import Data.Semigroup
import System.Exit (ExitCode (..))
import System.IO

-- Whether evaluating all of a value meets a failure.
fails :: NFData a => a -> IO Bool
fails x = (False <$ evaluate (rnf x)) `catch` \(ErrorCall _) -> return True

isAsynchronous :: Exception e => e -> Bool
isAsynchronous problem = isJust (fromException (toException problem) :: Maybe SomeAsyncException)

main :: IO ()
main = do
  hSetNewlineMode stdout noNewlineTranslation
  print (nativeNewline, nativeNewlineMode == noNewlineTranslation)
  let bad = [undefined :: Int]
  print =<< sequence [fails (Min bad), fails (Max bad), fails (First bad), fails (Last bad)]
  print =<< sequence [fails (Monoid.First (Just bad)), fails (Monoid.Last (Just "a"))]
  print =<< sequence [fails (ZipList bad), fails (Arg 'a' bad), fails (ExitFailure (head bad))]
  print (isAsynchronous UserInterrupt, isAsynchronous Overflow)
  print =<< (try (throwIO StackOverflow) :: IO (Either AsyncException ()))
  print (map (leftApp succ) [Left 'a', Right 'a'])
  let choices = ArrowMonad (Kleisli (const "ab"))
      ArrowMonad pairs = choices >>= \c -> (,) c <$> choices <* choices
  print (runKleisli pairs ())
