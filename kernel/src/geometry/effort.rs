//! A count of the geometry evaluated on this thread, which bounds an edit's work.
//!
//! It counts evaluations and not time, so that an edit ends the same way on every machine.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::sync::OnceLock;

use crate::Cancel;

thread_local! {
    static LEFT: Cell<i64> = const { Cell::new(i64::MAX) };
    static CANCEL: RefCell<Option<Cancel>> = const { RefCell::new(None) };
}

/// A limit on the evaluations from now until it is dropped. They count against any limit already in force.
pub(crate) struct Budget {
    /// What the limit already in force leaves beyond this one.
    reserve: i64,
}

impl Budget {
    pub fn new(evaluations: i64) -> Self {
        let granted = evaluations.min(LEFT.get());
        Self { reserve: LEFT.replace(granted) - granted }
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        refund(self.reserve);
    }
}

/// Gives evaluations back to work that is getting somewhere.
pub(crate) fn refund(evaluations: i64) {
    LEFT.set(LEFT.get().saturating_add(evaluations));
}

pub(crate) fn spend(evaluations: i64) {
    LEFT.set(LEFT.get() - evaluations);
}

/// The budget in force has run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spent;

impl Spent {
    pub const REASON: &str = "the search for it went on too long";
}

/// Loops that could run long ask this between their steps. No query in `geometry` does, so each gives a whole answer
/// unless it is cancelled.
pub(crate) fn check() -> Result<(), Spent> {
    if LEFT.get() < 0 || is_cancelled() { Err(Spent) } else { Ok(()) }
}

/// Whether the work on this thread has been cancelled, so that nobody will see its result.
pub(crate) fn is_cancelled() -> bool {
    CANCEL.with_borrow(|cancel| cancel.as_ref().is_some_and(Cancel::is_cancelled))
}

/// `None` once the work has been cancelled, for a search that may come to nothing anyway.
pub(crate) fn go_on() -> Option<()> {
    (!is_cancelled()).then_some(())
}

/// The flag of the work on this thread, for other threads that take a share of it.
pub(crate) fn cancel_in_force() -> Cancel {
    CANCEL.with_borrow(|cancel| cancel.clone().unwrap_or_default())
}

/// The items, as far as they come before a cancel. What is made of them must not outlast the cancelled work.
pub(crate) fn until_cancelled<I: IntoIterator>(items: I) -> impl Iterator<Item = I::Item> {
    items.into_iter().take_while(|_| !is_cancelled())
}

/// What a cache holds, or else the result of `work`. A cancel may have cut that short, and then it is not kept.
pub(crate) fn cached<T: Clone>(cache: &OnceLock<T>, work: impl FnOnce() -> T) -> Cow<'_, T> {
    match cache.get().ok_or_else(work) {
        Ok(known) => Cow::Borrowed(known),
        Err(made) if is_cancelled() => Cow::Owned(made),
        Err(made) => Cow::Borrowed(cache.get_or_init(|| made)),
    }
}

/// Does some work in which a cancel counts as a spent budget, so that every loop that asks for one heeds the other.
pub(crate) fn until<T>(cancel: &Cancel, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Cancel>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CANCEL.set(self.0.take());
        }
    }
    let _restore = Restore(CANCEL.replace(Some(cancel.clone())));
    work()
}

/// Does some work within an allowance, and takes what it used off that.
pub(crate) fn out_of<T>(allowance: &mut i64, work: impl FnOnce() -> T) -> T {
    let _budget = Budget::new(*allowance);
    let before = LEFT.get();
    let result = work();
    *allowance -= before - LEFT.get();
    result
}

/// Does some work outside any limit.
pub(crate) fn uncounted<T>(work: impl FnOnce() -> T) -> T {
    let left = LEFT.replace(i64::MAX);
    let result = work();
    LEFT.set(left);
    result
}
