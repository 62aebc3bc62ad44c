//! Work that is shared among the machine's cores, with the same results as on one.

use std::sync::LazyLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::geometry::effort;

/// Threads take about as long to start and to wake as this many flat faces take to measure.
const WORTHWHILE: usize = 2000;
/// More threads than this cost more to start than most parts can repay.
const MOST_THREADS: usize = 8;

/// A pool of our own, since the global one panics where no thread can be started.
static POOL: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())?
});

/// The result of `work` for each item, in their order. `cost` is that of them all, where measuring a flat face costs 1.
///
/// None of it counts against an edit's effort, which would otherwise depend on the machine. A cancel reaches all of it.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], cost: usize, work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    map_owned(items.iter().collect(), cost, work)
}

/// As [`map`], for items that the work uses up, such as slices to write in.
pub(crate) fn map_owned<T: Send, R: Send>(items: Vec<T>, cost: usize, work: impl Fn(T) -> R + Sync + Send) -> Vec<R> {
    match pool(items.len(), cost) {
        Some(pool) => {
            let cancel = effort::cancel_in_force();
            pool.install(|| items.into_par_iter().map(|item| effort::until(&cancel, || work(item))).collect())
        }
        None => effort::uncounted(|| items.into_iter().map(work).collect()),
    }
}

/// So many copies of a value. Most of the time goes on the first use of the memory, and the threads share that.
pub(crate) fn filled<T: Clone + Send>(value: T, count: usize) -> Vec<T> {
    /// So many bytes take about as long to fill as a flat face takes to measure.
    const BYTES_TO_A_FACE: usize = 2000;
    match pool(count, count * size_of::<T>() / BYTES_TO_A_FACE) {
        Some(pool) => pool.install(|| rayon::iter::repeat_n(value, count).collect()),
        None => vec![value; count],
    }
}

fn pool(items: usize, cost: usize) -> Option<&'static ThreadPool> {
    (cost >= WORTHWHILE && items > 1).then(|| POOL.as_ref())?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_thread_sees_a_cancel() {
        let cancel = crate::Cancel::default();
        cancel.cancel();
        assert_eq!(effort::until(&cancel, || map(&[(); 64], WORTHWHILE, |()| effort::is_cancelled())), [true; 64]);
        assert_eq!(map(&[(); 64], WORTHWHILE, |()| effort::is_cancelled()), [false; 64]);
    }

    #[test]
    fn shared_work_gives_the_same_results_and_takes_no_effort() {
        let items: Vec<i64> = (0..1000).collect();
        for cost in [0, WORTHWHILE] {
            let _budget = effort::Budget::new(10);
            let work = |item: &i64| {
                effort::spend(1);
                (item * item, effort::check())
            };
            assert!(map(&items, cost, work).into_iter().eq(items.iter().map(|item| (item * item, Ok(())))));
            assert_eq!(effort::check(), Ok(()));
        }
    }
}
