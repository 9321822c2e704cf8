//! A map whose insertions can be undone, for facts that hold only inside one branch or closure.

use rustc_hash::FxHashMap;
use std::hash::Hash;

pub struct ScopedMap<K, V> {
    entries: FxHashMap<K, V>,
    hidden: Vec<(K, Option<V>)>,
}

/// A point that a [`ScopedMap`] can go back to.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl<K, V> Default for ScopedMap<K, V> {
    fn default() -> Self {
        Self {
            entries: FxHashMap::default(),
            hidden: Vec::new(),
        }
    }
}

impl<K: Hash + Eq + Clone, V> ScopedMap<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        self.entries.get(key)
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.entries.keys()
    }

    pub fn insert(&mut self, key: K, value: V) {
        let old = self.entries.insert(key.clone(), value);
        self.hidden.push((key, old));
    }

    pub fn mark(&self) -> Mark {
        Mark(self.hidden.len())
    }

    pub fn restore(&mut self, mark: Mark) {
        for (key, old) in self.hidden.drain(mark.0..).rev() {
            match old {
                Some(value) => self.entries.insert(key, value),
                None => self.entries.remove(&key),
            };
        }
    }
}
