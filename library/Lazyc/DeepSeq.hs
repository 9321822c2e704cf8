-- The class of Control.DeepSeq by itself, so that a container can have an instance without loading
-- every type for which that module has one.
module Lazyc.DeepSeq (NFData (..)) where

class NFData a where
  -- Evaluates a value all the way down.
  rnf :: a -> ()
  rnf x = x `seq` ()
