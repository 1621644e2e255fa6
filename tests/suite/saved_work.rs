//! The released samples of shards and checkpoints, which every later release must take up.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use permacert::{Options, Progress, Quantity, Sample, Shard};

use crate::support::{Folder, certified, generate, number, overlap, root};

fn sample(name: &str) -> PathBuf {
    root().join("certificates/saved-work").join(name)
}

#[test]
fn a_released_shard_merges_with_a_new_one() {
    for (quantity, method, member) in [
        ("per", "exact", "bernoulli-0.5 22"),
        ("per", "sum", "uniform-0 22"),
        ("haf", "exact", "graph-0.5 30"),
        ("ising", "sum", "signs-1 24"),
    ] {
        let (folder, matrix) = (Folder::new(), generate(member));
        let command = format!("{quantity} - --method {method}");
        folder.write("old", fs::read(sample(&format!("{quantity}-{method}.shard"))).unwrap());
        let new = folder.permacert(&format!("{command} --shard 2/2"), &matrix).exits(0);
        folder.write("new", new.stdout);
        let merged = folder.permacert("merge old new --json --cert c.json", "").exits(0).json();
        folder.check("c.json").exits(0);
        assert!(overlap(&merged, &certified(&command, &matrix)), "{merged}");
    }
}

/// Resumes from the samples, and counts the steps that are left.
#[derive(Default)]
struct Resuming(AtomicU64);

impl Progress for Resuming {
    fn begin(&self, _: &str, _: u64) {}

    fn advance(&self, steps: u64) {
        self.0.fetch_add(steps, Relaxed);
    }

    fn restore(&self, key: &str) -> Option<String> {
        fs::read_to_string(sample(&format!("{key}.checkpoint"))).ok()
    }
}

#[test]
fn a_released_checkpoint_is_resumed() {
    let (matrix, steps) =
        (Sample::new("menage", 31, 0).unwrap().matrix(), Arc::<Resuming>::default());
    let options = Options::new().progress(steps.clone());
    let whole = Shard::compute(Quantity::Permanent, &matrix, &options, 1, 1).unwrap();
    let value = number(&Shard::merge(&[whole]).unwrap().lower());
    assert_eq!(value, number(generate("menage 31 --value per").trim()));
    // The sample was taken after 2957 of the 8192 chunks.
    assert_eq!(steps.0.load(Relaxed), 8192 - 2957);
}
