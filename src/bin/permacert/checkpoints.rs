//! Keeps the state of long sums on disk, so that the same command resumes them.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs};

use crate::console::remark;

/// The most work that an interruption loses. Shorter runs write nothing.
const INTERVAL: Duration = Duration::from_secs(5);

static CHOSEN_FOLDER: OnceLock<PathBuf> = OnceLock::new();

pub fn choose_folder(folder: PathBuf) {
    CHOSEN_FOLDER.get_or_init(|| folder);
}

fn folder() -> PathBuf {
    let named =
        |variable| env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = || named("XDG_STATE_HOME").or_else(|| Some(env::home_dir()?.join(".local/state")));
    CHOSEN_FOLDER.get().cloned().unwrap_or_else(|| state().unwrap_or_default().join("permacert"))
}

fn path(key: &str) -> PathBuf {
    folder().join(format!("{key}.checkpoint"))
}

/// The checkpoints of one result, which may take several sums.
pub struct Checkpoints(Mutex<Pending>);

struct Pending {
    /// For each sum, the state that is not yet on disk.
    states: BTreeMap<String, Option<String>>,
    last_saved: Instant,
    has_spoken: bool,
}

impl Checkpoints {
    pub fn new() -> Self {
        Self(Mutex::new(Pending {
            states: BTreeMap::new(),
            last_saved: Instant::now(),
            has_spoken: false,
        }))
    }

    fn pending(&self) -> impl std::ops::DerefMut<Target = Pending> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn offer(&self, key: &str, state: &str) {
        let mut pending = self.pending();
        pending.states.insert(key.into(), Some(state.into()));
        if pending.last_saved.elapsed() < INTERVAL {
            return;
        }
        pending.last_saved = Instant::now();
        let mut unsaved =
            pending.states.iter_mut().filter_map(|(key, state)| Some((key, state.take()?)));
        let saved = unsaved.try_for_each(|(key, state)| save(key, &state));
        if !std::mem::replace(&mut pending.has_spoken, true) {
            let folder = folder().display().to_string();
            match saved {
                Ok(()) => remark(
                    "note",
                    &format!("checkpoints go to {folder}: the same command resumes this run"),
                ),
                Err(error) => remark(
                    "warning",
                    &format!("cannot keep checkpoints in {folder}: {error}. See --checkpoints"),
                ),
            }
        }
    }

    pub fn restore(&self, key: &str) -> Option<String> {
        let state = fs::read_to_string(path(key)).ok()?;
        self.pending().states.insert(key.into(), None);
        remark("note", &format!("resuming from {}", path(key).display()));
        Some(state)
    }

    /// Deletes the files, once the result is known. One that stays behind does no harm.
    pub fn discard(&self) {
        for key in self.pending().states.keys() {
            let _ = fs::remove_file(path(key));
        }
    }
}

fn save(key: &str, state: &str) -> io::Result<()> {
    fs::create_dir_all(folder())?;
    let mut draft = tempfile::NamedTempFile::new_in(folder())?;
    draft.write_all(state.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(path(key))?;
    Ok(())
}
