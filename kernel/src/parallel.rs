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
/// None of it counts against an edit's effort, which would otherwise depend on the machine.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], cost: usize, work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    match (cost >= WORTHWHILE && items.len() > 1).then(|| POOL.as_ref()).flatten() {
        Some(pool) => pool.install(|| items.par_iter().map(work).collect()),
        None => effort::uncounted(|| items.iter().map(work).collect()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
