//! A path as the engine samples it.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::path::{Moved, Path, Refusal};
use crate::Cancel;

/// The most instants that are remembered; the solvers ask for many that are never needed again.
const REMEMBERED: usize = 256;

pub(super) struct Timeline<'a> {
    path: &'a dyn Path,
    cancel: &'a Cancel,
    known: RefCell<FxHashMap<u64, Rc<[Moved]>>>,
}

impl<'a> Timeline<'a> {
    pub fn new(path: &'a dyn Path, cancel: &'a Cancel) -> Self {
        Self { path, cancel, known: RefCell::default() }
    }

    pub fn sizes_blends(&self) -> bool {
        self.path.sizes_blends()
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    pub fn at(&self, t: f64) -> Result<Rc<[Moved]>, Refusal> {
        if let Some(moved) = self.known.borrow().get(&t.to_bits()) {
            return Ok(moved.clone());
        }
        let simplified = |moved: Moved| Moved { surface: moved.surface.simplified(), ..moved };
        let moved: Rc<[Moved]> = self.path.at(t)?.into_iter().map(simplified).collect();
        let mut known = self.known.borrow_mut();
        if known.len() >= REMEMBERED {
            known.clear();
        }
        known.insert(t.to_bits(), moved.clone());
        Ok(moved)
    }
}
