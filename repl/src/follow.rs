//! Notices when files change.
//!
//! It watches their folders, since a file that is saved by rename or deleted takes its own watch with it. An event is
//! only a reason to look: a file has changed if what the file system says about it has. So other files in the folder,
//! our own output among them, go unnoticed. Some changes send no event, such as the renaming of a folder farther up, or
//! anything on some network file systems, so it also polls.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use pushpull_lang::{Run, file_stamp};

use crate::lock::locked;

/// An editor's save is several events, and this is longer than the gaps between them.
const DEBOUNCE: Duration = Duration::from_millis(30);
/// The longest that a change without an event goes unnoticed. A poll costs a few system calls for each file.
const POLL_INTERVAL: Duration = Duration::from_millis(500);

/// A file, and the folders in which it would be seen to change.
#[derive(PartialEq)]
struct FileState {
    file: u64,
    folders: BTreeSet<PathBuf>,
}

impl FileState {
    fn at(path: &Path) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let nearest_folder = |path: &Path| path.ancestors().skip(1).find(|it| it.is_dir())?.canonicalize().ok();
        let link = std::fs::read_link(&path).ok().zip(path.parent()).map(|(target, folder)| folder.join(target));
        let places = [path.canonicalize().ok(), link, Some(path.clone())];
        Self { file: file_stamp(&path), folders: places.iter().flatten().filter_map(|it| nearest_folder(it)).collect() }
    }
}

#[derive(Clone, Default)]
struct Seen(Arc<Mutex<BTreeMap<PathBuf, FileState>>>);

impl Seen {
    fn lock(&self) -> MutexGuard<'_, BTreeMap<PathBuf, FileState>> {
        locked(&self.0)
    }

    fn changed(&self) -> Vec<PathBuf> {
        self.lock()
            .iter()
            .filter(|(path, state)| FileState::at(path) != **state)
            .map(|(path, _)| path.clone())
            .collect()
    }
}

pub struct Follower {
    watcher: RecommendedWatcher,
    folders: BTreeSet<PathBuf>,
    seen: Seen,
}

impl Follower {
    /// `on_change` is called, on another thread, when a file is no longer as it was last seen.
    pub fn new(on_change: impl Fn() + Send + 'static) -> notify::Result<Self> {
        let seen = Seen::default();
        let (shared, (nudge, nudges)) = (seen.clone(), mpsc::sync_channel(1));
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if !event.is_ok_and(|event| matches!(event.kind, EventKind::Access(_))) {
                _ = nudge.try_send(());
            }
        })?;
        // The thread ends with the watcher, which holds the only sender.
        std::thread::Builder::new().spawn(move || {
            while nudges.recv_timeout(POLL_INTERVAL) != Err(RecvTimeoutError::Disconnected) {
                if !shared.changed().is_empty() {
                    on_change();
                }
            }
        })?;
        Ok(Self { watcher, folders: BTreeSet::new(), seen })
    }

    /// The files that are no longer as they were last seen.
    pub fn changed(&self) -> Vec<PathBuf> {
        self.seen.changed()
    }

    /// Follows `script` and the files that its run loaded. A run that failed may have stopped short of some, so
    /// after it none is let go. Says whether any is new: it may have changed since the run read it.
    pub fn follow(&mut self, script: Option<&Path>, run: &Run) -> notify::Result<bool> {
        let wanted: BTreeSet<&Path> = run.inputs.iter().map(PathBuf::as_path).chain(script).collect();
        let mut seen = self.seen.lock();
        seen.retain(|path, _| !run.is_ok() || wanted.contains(&**path));
        let count = seen.len();
        for path in wanted {
            seen.entry(path.to_owned()).or_insert_with(|| FileState::at(path));
        }
        let grew = seen.len() > count;
        drop(seen);
        if grew {
            self.settle()?;
        }
        Ok(grew)
    }

    /// Waits until the files have stopped changing, and takes them as they then are.
    pub fn settle(&mut self) -> notify::Result<()> {
        loop {
            let was_quiet = self.changed().is_empty();
            self.accept(|_| true);
            // A folder that was replaced has its old name and needs a new watch.
            for folder in std::mem::take(&mut self.folders) {
                _ = self.watcher.unwatch(&folder);
            }
            self.folders = self.seen.lock().values().flat_map(|state| state.folders.iter().cloned()).collect();
            let watched = self.folders.iter().try_for_each(|it| self.watcher.watch(it, RecursiveMode::NonRecursive));
            if !was_quiet {
                std::thread::sleep(DEBOUNCE);
            }
            if self.changed().is_empty() {
                return watched;
            }
        }
    }

    /// Takes some of the files as they now are.
    pub fn accept(&self, which: impl Fn(&Path) -> bool) {
        for (path, state) in self.seen.lock().iter_mut().filter(|(path, _)| which(path)) {
            *state = FileState::at(path);
        }
    }
}
