//! The limit on nesting, which every parser keeps so that later stages can recurse over its tree.
//!
//! A tree grows deep in two ways. A rule calls another, and the parser's own recursion shows the
//! depth. Or a loop builds a chain such as `a + b + c`, which grows at the root: each link pushes
//! all that came before it down a level, and the parser does not recurse at all.

/// How deep a tree may be. The compiler's stack is sized for this many levels in every stage.
pub const MAX_NESTING: usize = 10_000;

/// A rule has failed, and has reported why.
pub struct Failed;

pub type Parsed<T> = Result<T, Failed>;

#[derive(Default)]
pub struct Depth {
    /// The level of the rule that is running.
    current: usize,
    /// The deepest level of what has been built since the current chain began.
    deepest: usize,
}

/// A recursive-descent parser that keeps within [`MAX_NESTING`].
pub trait Nesting: Sized {
    fn depth(&mut self) -> &mut Depth;

    /// Reports that the limit is passed at the next token.
    fn too_deep(&mut self) -> Failed;

    /// Runs `rule` one level deeper.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.allow_depth(1)?;
        let depth = self.depth();
        depth.current += 1;
        depth.deepest = depth.deepest.max(depth.current);
        let outcome = rule(self);
        self.depth().current -= 1;
        outcome
    }

    /// Runs a rule that builds a chain, and calls [`Nesting::link`] for each link.
    fn chain<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth();
        let outside = std::mem::replace(&mut depth.deepest, depth.current);
        let outcome = rule(self);
        let depth = self.depth();
        depth.deepest = depth.deepest.max(outside);
        outcome
    }

    /// Pushes the current chain down a level.
    fn link(&mut self) -> Parsed<()> {
        self.depth().deepest += 1;
        if self.depth().deepest > MAX_NESTING {
            return Err(self.too_deep());
        }
        Ok(())
    }

    /// Checks that there is room for `levels` more, for a list that a later stage will nest.
    fn allow_depth(&mut self, levels: usize) -> Parsed<()> {
        if self.depth().current + levels > MAX_NESTING {
            return Err(self.too_deep());
        }
        Ok(())
    }
}
