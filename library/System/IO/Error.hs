-- Making, examining and catching the errors of input and output.
module System.IO.Error
  ( IOError, IOErrorType, ioError, userError, mkIOError, annotateIOError
  , catchIOError, tryIOError, modifyIOError
  , isAlreadyExistsError, isDoesNotExistError, isAlreadyInUseError, isFullError, isEOFError
  , isIllegalOperation, isPermissionError, isResourceVanishedError, isUserError
  , alreadyExistsErrorType, doesNotExistErrorType, alreadyInUseErrorType, fullErrorType
  , eofErrorType, illegalOperationErrorType, permissionErrorType, resourceVanishedErrorType
  , userErrorType
  , isAlreadyExistsErrorType, isDoesNotExistErrorType, isAlreadyInUseErrorType, isFullErrorType
  , isEOFErrorType, isIllegalOperationErrorType, isPermissionErrorType
  , isResourceVanishedErrorType, isUserErrorType
  , ioeGetErrorType, ioeGetErrorString, ioeGetLocation, ioeGetHandle, ioeGetFileName
  , ioeSetErrorType, ioeSetErrorString, ioeSetLocation, ioeSetHandle, ioeSetFileName
  ) where

import Lazyc.Core

mkIOError :: IOErrorType -> String -> Maybe Handle -> Maybe FilePath -> IOError
mkIOError kind location handle = IOError handle kind location ""

-- Sets the location, and the handle and path if they are given.
annotateIOError :: IOError -> String -> Maybe Handle -> Maybe FilePath -> IOError
annotateIOError problem location handle path =
  problem
    { ioe_location = location
    , ioe_handle = handle <|> ioe_handle problem
    , ioe_filename = path <|> ioe_filename problem
    }

tryIOError :: IO a -> IO (Either IOError a)
tryIOError action = catchIOError (fmap Right action) (return . Left)

modifyIOError :: (IOError -> IOError) -> IO a -> IO a
modifyIOError change action = catchIOError action (ioError . change)

-- The parts of an error

ioeGetErrorType :: IOError -> IOErrorType
ioeGetErrorType = ioe_type

ioeGetErrorString :: IOError -> String
ioeGetErrorString problem
  | isUserError problem = ioe_description problem
  | otherwise = show (ioe_type problem)

ioeGetLocation :: IOError -> String
ioeGetLocation = ioe_location

ioeGetHandle :: IOError -> Maybe Handle
ioeGetHandle = ioe_handle

ioeGetFileName :: IOError -> Maybe FilePath
ioeGetFileName = ioe_filename

ioeSetErrorType :: IOError -> IOErrorType -> IOError
ioeSetErrorType problem kind = problem {ioe_type = kind}

ioeSetErrorString :: IOError -> String -> IOError
ioeSetErrorString problem description = problem {ioe_description = description}

ioeSetLocation :: IOError -> String -> IOError
ioeSetLocation problem location = problem {ioe_location = location}

ioeSetHandle :: IOError -> Handle -> IOError
ioeSetHandle problem handle = problem {ioe_handle = Just handle}

ioeSetFileName :: IOError -> FilePath -> IOError
ioeSetFileName problem path = problem {ioe_filename = Just path}

-- The kinds of error. Their words are those that the runtime gives.

alreadyExistsErrorType :: IOErrorType
alreadyExistsErrorType = IOErrorType "already exists"

isAlreadyExistsErrorType :: IOErrorType -> Bool
isAlreadyExistsErrorType = (== alreadyExistsErrorType)

isAlreadyExistsError :: IOError -> Bool
isAlreadyExistsError = isAlreadyExistsErrorType . ioe_type

doesNotExistErrorType :: IOErrorType
doesNotExistErrorType = IOErrorType "does not exist"

isDoesNotExistErrorType :: IOErrorType -> Bool
isDoesNotExistErrorType = (== doesNotExistErrorType)

isDoesNotExistError :: IOError -> Bool
isDoesNotExistError = isDoesNotExistErrorType . ioe_type

alreadyInUseErrorType :: IOErrorType
alreadyInUseErrorType = IOErrorType "resource busy"

isAlreadyInUseErrorType :: IOErrorType -> Bool
isAlreadyInUseErrorType = (== alreadyInUseErrorType)

isAlreadyInUseError :: IOError -> Bool
isAlreadyInUseError = isAlreadyInUseErrorType . ioe_type

fullErrorType :: IOErrorType
fullErrorType = IOErrorType "resource exhausted"

isFullErrorType :: IOErrorType -> Bool
isFullErrorType = (== fullErrorType)

isFullError :: IOError -> Bool
isFullError = isFullErrorType . ioe_type

eofErrorType :: IOErrorType
eofErrorType = IOErrorType "end of file"

isEOFErrorType :: IOErrorType -> Bool
isEOFErrorType = (== eofErrorType)

isEOFError :: IOError -> Bool
isEOFError = isEOFErrorType . ioe_type

illegalOperationErrorType :: IOErrorType
illegalOperationErrorType = IOErrorType "illegal operation"

isIllegalOperationErrorType :: IOErrorType -> Bool
isIllegalOperationErrorType = (== illegalOperationErrorType)

isIllegalOperation :: IOError -> Bool
isIllegalOperation = isIllegalOperationErrorType . ioe_type

permissionErrorType :: IOErrorType
permissionErrorType = IOErrorType "permission denied"

isPermissionErrorType :: IOErrorType -> Bool
isPermissionErrorType = (== permissionErrorType)

isPermissionError :: IOError -> Bool
isPermissionError = isPermissionErrorType . ioe_type

resourceVanishedErrorType :: IOErrorType
resourceVanishedErrorType = IOErrorType "resource vanished"

isResourceVanishedErrorType :: IOErrorType -> Bool
isResourceVanishedErrorType = (== resourceVanishedErrorType)

isResourceVanishedError :: IOError -> Bool
isResourceVanishedError = isResourceVanishedErrorType . ioe_type

userErrorType :: IOErrorType
userErrorType = IOErrorType "user error"

isUserErrorType :: IOErrorType -> Bool
isUserErrorType = (== userErrorType)

isUserError :: IOError -> Bool
isUserError = isUserErrorType . ioe_type
