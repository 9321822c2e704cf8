-- All the ways in which a document can be laid out, as a lazy tree, after Hughes's "The Design of a
-- Pretty-printing Library". Only the branches that rendering looks at are ever built.
--
-- Indentation is relative: each line's is counted from where the line before it ended. A `margin`
-- below is the document's left edge, counted in the same way, so it is usually negative.
module Lazyc.Layouts
  ( Layouts (..), TextDetails (..), indented, unindented, oneLine, beside, attached, above, below
  , continued, best, firstPossible, onPage, flushLeft
  ) where

data TextDetails = Chr !Char | Str String | PStr String
  deriving (Eq, Show)

data Layouts
  = Blank
  | -- Text, its width, and the rest.
    Piece TextDetails !Int Layouts
  | Break Layouts
  | -- It has no effect within a line.
    Indent !Int Layouts
  | -- Every first line on the left is longer than any on the right.
    Choice Layouts Layouts
  | Impossible

indented :: Int -> Layouts -> Layouts
indented !depth options = case options of
  Indent more inner -> indented (depth + more) inner
  Blank -> Blank
  Impossible -> Impossible
  _ -> if depth == 0 then options else Indent depth options

unindented :: Layouts -> Layouts
unindented (Indent _ inner) = unindented inner
unindented options = options

-- The layout that takes one line, if there is one.
oneLine :: Layouts -> Layouts
oneLine options = case options of
  Piece details width rest -> Piece details width (oneLine rest)
  Indent depth inner -> Indent depth (oneLine inner)
  Choice wider _ -> oneLine wider
  Break _ -> Impossible
  _ -> options

-- The second goes at the end of the last line of the first.
beside :: Bool -> Layouts -> Layouts -> Layouts
beside spaced first second = go first
  where
    go options = case options of
      Blank -> second
      Piece details width rest -> Piece details width $ case rest of
        Blank -> attached spaced second
        _ -> go rest
      Break rest -> Break (go rest)
      Indent depth inner -> Indent depth (go inner)
      Choice wider taller -> Choice (go wider) (go taller)
      Impossible -> Impossible

-- What follows some text on the same line.
attached :: Bool -> Layouts -> Layouts
attached spaced options = case unindented options of
  Blank -> Blank
  rest -> if spaced then Piece (Chr ' ') 1 rest else rest

-- The second goes under the first, or may share its last line if `overlaps`.
above :: Bool -> Int -> Layouts -> Layouts -> Layouts
above overlaps start first second = go start first
  where
    go !margin options = case options of
      Blank -> indented margin second
      Piece details width rest -> Piece details width $ case rest of
        Blank -> below overlaps (margin - width) second
        _ -> go (margin - width) rest
      Break rest -> Break (go margin rest)
      Indent depth inner -> Indent depth (go (margin - depth) inner)
      Choice wider taller -> Choice (go margin wider) (go margin taller)
      Impossible -> Impossible

-- What follows the end of a line, starting from the margin.
below :: Bool -> Int -> Layouts -> Layouts
below overlaps !margin options = case options of
  Blank -> Blank
  Indent depth inner -> below overlaps (margin + depth) inner
  _ | overlaps && margin > 0 -> Piece (Str (replicate margin ' ')) margin options
    | otherwise -> Break (indented margin options)

-- Goes on after the first of several documents, which is not blank. Where that takes one line,
-- `choose` is given the margin and says how. Where it takes more, `stacked` goes under it.
continued :: (Int -> Layouts) -> Layouts -> Int -> Layouts -> Layouts
continued choose stacked = go
  where
    go !margin options = case options of
      Blank -> choose margin
      Piece details width rest -> Piece details width (go (margin - width) (unindented rest))
      Break rest -> Break (above True margin rest stacked)
      Indent depth inner -> Indent depth (go (margin - depth) inner)
      Choice wider taller -> Choice (go margin wider) (above True margin taller stacked)
      Impossible -> Impossible

-- Settles each choice by whether the wider side's current line fits the page and the ribbon.
best :: Int -> Int -> Layouts -> Layouts
best pageWidth ribbon = atStart pageWidth
  where
    atStart !room options = case options of
      Indent depth inner -> Indent depth (atStart (room - depth) inner)
      Choice wider taller -> pick (min room ribbon) (atStart room wider) (atStart room taller)
      _ -> within room 0 options
    within !room !used options = case options of
      Piece details width rest -> Piece details width (within room (used + width) rest)
      Break rest -> Break (atStart (room - used) rest)
      Indent _ inner -> within room used inner
      Choice wider taller ->
        pick (min room ribbon - used) (within room used wider) (within room used taller)
      _ -> options
    pick room wider taller = if fits room wider then wider else taller

fits :: Int -> Layouts -> Bool
fits room options = room >= 0 && case options of
  Piece _ width rest -> fits (room - width) rest
  Indent _ inner -> fits room inner
  Impossible -> False
  _ -> True

-- The wider of two sides, unless its first line turns out to be impossible.
firstPossible :: Layouts -> Layouts -> Layouts
firstPossible wider taller = if possible wider then wider else taller
  where
    possible Impossible = False
    possible (Piece _ _ rest) = possible rest
    possible (Indent _ inner) = possible inner
    possible _ = True

-- The text of a layout without choices. Given a limit on indentation, it moves the text sideways
-- whenever a line would start beyond that or left of the page, and marks the move with slashes.
onPage :: Maybe Int -> Layouts -> [TextDetails]
onPage limit = atStart 0
  where
    atStart !column options = case (options, limit) of
      (Indent depth inner, _) -> atStart (column + depth) inner
      (Piece {}, Just most)
        | column >= most -> moved '/' most ++ line (column - most `quot` 2) options
        | column < 0 -> moved '\\' most ++ line (column + most `quot` 2) options
      (Piece {}, _) -> line column options
      _ -> within column options
    moved slash most = [Chr '\n', Str (replicate (most `quot` 2) slash), Chr '\n']
    line column options = Str (replicate column ' ') : within column options
    within !column options = case options of
      Piece details width rest -> details : within (column + width) rest
      Break rest -> Chr '\n' : atStart column rest
      Indent _ inner -> within column inner
      _ -> []

-- The text without indentation, given what stands for a line end and how to settle a choice.
flushLeft :: Char -> (Layouts -> Layouts -> Layouts) -> Layouts -> [TextDetails]
flushLeft lineEnd pick = go
  where
    go options = case options of
      Piece details _ rest -> details : go rest
      Break rest -> Chr lineEnd : go rest
      Indent _ inner -> go inner
      Choice wider taller -> go (pick wider taller)
      _ -> []
