//! A table whose clones share the rows that neither has changed.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

/// Rows are copied this many at a time, so a local edit of a large body copies little.
const CHUNK: usize = 16;

/// Ids are never used again, so one that outlives its row finds nothing rather than a stranger.
#[derive(Clone, Debug)]
pub(crate) struct Store<I, T> {
    chunks: Vec<Arc<[Option<T>; CHUNK]>>,
    /// How many rows there are, and how many there have ever been.
    len: usize,
    issued: usize,
    id: PhantomData<I>,
}

impl<I, T> Default for Store<I, T> {
    fn default() -> Self {
        Self { chunks: Vec::new(), len: 0, issued: 0, id: PhantomData }
    }
}

impl<I: Copy + From<usize> + Into<usize>, T: Clone> Store<I, T> {
    /// The id that the next [`push`](Self::push) will return; every id so far is below it.
    pub fn next_id(&self) -> I {
        I::from(self.issued)
    }

    pub fn push(&mut self, row: T) -> I {
        let id = self.next_id();
        if id.into().is_multiple_of(CHUNK) {
            self.chunks.push(Arc::new([const { None }; CHUNK]));
        }
        *self.slot(id) = Some(row);
        (self.len, self.issued) = (self.len + 1, self.issued + 1);
        id
    }

    pub fn remove(&mut self, id: I) -> Option<T> {
        self.get(id)?;
        self.len -= 1;
        self.slot(id).take()
    }

    pub fn get(&self, id: I) -> Option<&T> {
        let index: usize = id.into();
        self.chunks.get(index / CHUNK)?[index % CHUNK].as_ref()
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl Iterator<Item = (I, &T)> {
        let rows = self.chunks.iter().flat_map(|chunk| chunk.iter()).enumerate();
        rows.filter_map(|(index, row)| Some((I::from(index), row.as_ref()?)))
    }

    /// At least the rows that differ from those of `other`, which this table shares the rest with.
    pub fn changed_since<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (I, &'a T)> {
        let shared =
            |index: usize| other.chunks.get(index).is_some_and(|chunk| Arc::ptr_eq(chunk, &self.chunks[index]));
        let rows = (0..self.chunks.len())
            .filter(move |&index| !shared(index))
            .flat_map(|index| index * CHUNK..(index + 1) * CHUNK);
        rows.filter_map(|index| Some((I::from(index), self.get(I::from(index))?)))
    }

    pub fn ids(&self) -> impl Iterator<Item = I> {
        self.iter().map(|(id, _)| id)
    }

    fn slot(&mut self, id: I) -> &mut Option<T> {
        let index: usize = id.into();
        &mut Arc::make_mut(&mut self.chunks[index / CHUNK])[index % CHUNK]
    }
}

impl<I: Copy + From<usize> + Into<usize>, T: Clone> Index<I> for Store<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        self.get(id).expect("a body refers only to rows that it has")
    }
}

impl<I: Copy + From<usize> + Into<usize>, T: Clone> IndexMut<I> for Store<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        self.slot(id).as_mut().expect("a body refers only to rows that it has")
    }
}
