//! A table whose clones share the rows that neither has changed.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

/// Rows are copied this many at a time, and chunks this many, so a local edit of a large body copies little.
const CHUNK: usize = 16;
const BLOCK: usize = 64;

type Chunk<T> = [Option<T>; CHUNK];
type Block<T> = [Option<Arc<Chunk<T>>>; BLOCK];

/// Ids are never used again, so one that outlives its row finds nothing rather than a stranger.
#[derive(Clone, Debug)]
pub(crate) struct Store<I, T> {
    blocks: Vec<Option<Arc<Block<T>>>>,
    /// How many rows there are, and how many there have ever been.
    len: usize,
    issued: usize,
    id: PhantomData<I>,
}

impl<I, T> Default for Store<I, T> {
    fn default() -> Self {
        Self { blocks: Vec::new(), len: 0, issued: 0, id: PhantomData }
    }
}

impl<I: Copy + From<usize> + Into<usize>, T: Clone> Store<I, T> {
    /// The id that the next [`push`](Self::push) will return; every id so far is below it.
    pub fn next_id(&self) -> I {
        I::from(self.issued)
    }

    pub fn push(&mut self, row: T) -> I {
        let id = self.next_id();
        self.put(id, row);
        id
    }

    /// Adds or replaces the row with this id.
    pub fn put(&mut self, id: I, row: T) {
        self.issued = self.issued.max(id.into() + 1);
        self.len += usize::from(self.slot(id).replace(row).is_none());
    }

    pub fn remove(&mut self, id: I) -> Option<T> {
        self.get(id)?;
        self.len -= 1;
        self.slot(id).take()
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        let index: usize = id.into();
        self.chunk(index / CHUNK)?[index % CHUNK].as_ref()
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl Iterator<Item = (I, &T)> {
        Rows { store: self, shared: None, next: 0, rest: [].iter() }
    }

    /// At least the rows that differ from those of `other`, which this table shares the rest with.
    pub fn changed_since<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (I, &'a T)> {
        Rows { store: self, shared: Some(other), next: 0, rest: [].iter() }
    }

    pub fn ids(&self) -> impl Iterator<Item = I> {
        self.iter().map(|(id, _)| id)
    }

    /// A table with no rows, which will not give out the ids that this one has.
    pub fn emptied(&self) -> Self {
        Self { issued: self.issued, ..Self::default() }
    }

    /// Makes the changes that lead from `before` to `after`, which are tables of some of this one's rows.
    pub fn take_changes(&mut self, before: &Self, after: &Self) {
        before.changed_since(after).filter(|(id, _)| after.get(*id).is_none()).for_each(|(id, _)| _ = self.remove(id));
        after.changed_since(before).for_each(|(id, row)| self.put(id, row.clone()));
        self.issued = self.issued.max(after.issued);
    }

    #[inline]
    fn block(&self, index: usize) -> Option<&Block<T>> {
        self.blocks.get(index)?.as_deref()
    }

    #[inline]
    fn chunk(&self, index: usize) -> Option<&Chunk<T>> {
        self.block(index / BLOCK)?[index % BLOCK].as_deref()
    }

    fn slot(&mut self, id: I) -> &mut Option<T> {
        let (chunk, row) = (id.into() / CHUNK, id.into() % CHUNK);
        self.blocks.resize(self.blocks.len().max(chunk / BLOCK + 1), None);
        let block = Arc::make_mut(self.blocks[chunk / BLOCK].get_or_insert_with(|| Arc::new([const { None }; BLOCK])));
        &mut Arc::make_mut(block[chunk % BLOCK].get_or_insert_with(|| Arc::new([const { None }; CHUNK])))[row]
    }
}

/// The rows of a table in order, but for the chunks that it has in common with another.
struct Rows<'a, I, T> {
    store: &'a Store<I, T>,
    shared: Option<&'a Store<I, T>>,
    next: usize,
    /// The rest of the chunk that `next` is in.
    rest: std::slice::Iter<'a, Option<T>>,
}

impl<'a, I: Copy + From<usize> + Into<usize>, T: Clone> Iterator for Rows<'a, I, T> {
    type Item = (I, &'a T);

    fn next(&mut self) -> Option<Self::Item> {
        fn own<'a, P>(piece: Option<&'a P>, other: Option<&P>) -> Option<&'a P> {
            piece.filter(|piece| !other.is_some_and(|other| std::ptr::eq(*piece, other)))
        }
        loop {
            for row in self.rest.by_ref() {
                self.next += 1;
                if let Some(row) = row {
                    return Some((I::from(self.next - 1), row));
                }
            }
            let (chunk, block) = (self.next / CHUNK, self.next / CHUNK / BLOCK);
            if self.next >= self.store.issued {
                return None;
            } else if own(self.store.block(block), self.shared.and_then(|other| other.block(block))).is_none() {
                self.next = (block + 1) * BLOCK * CHUNK;
            } else if let Some(rows) = own(self.store.chunk(chunk), self.shared.and_then(|other| other.chunk(chunk))) {
                self.rest = rows.iter();
            } else {
                self.next += CHUNK;
            }
        }
    }
}

impl<I: Copy + From<usize> + Into<usize>, T: Clone> Index<I> for Store<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        self.get(id).expect("a body refers only to rows that it has")
    }
}

impl<I: Copy + From<usize> + Into<usize>, T: Clone> IndexMut<I> for Store<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        self.slot(id).as_mut().expect("a body refers only to rows that it has")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_to_a_few_rows_go_back_into_the_whole_table() {
        let mut whole = Store::<usize, usize>::default();
        (0..5000).for_each(|row| _ = whole.push(row));
        let (original, mut few) = (whole.clone(), whole.emptied());
        [3, 2000, 4999].into_iter().for_each(|id| few.put(id, whole[id]));
        let mut changed = few.clone();
        changed.remove(3);
        changed[2000] = 7;
        assert_eq!(changed.push(8), 5000);
        assert!(changed.ids().eq([2000, 4999, 5000]));

        whole.take_changes(&few, &changed);
        assert_eq!((whole.len(), whole.get(3), whole[2000], whole[5000], original[2000]), (5000, None, 7, 8, 2000));
        assert!(whole.changed_since(&original).count() <= 3 * CHUNK);
    }
}
