//! `--shard K/N` and `permacert merge`.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use permacert::{Matrix, Options, Quantity, Shard};

use crate::args::Outputs;
use crate::bar::with_bar;
use crate::console::{self, Failure, Status};
use crate::files;

/// Piece `index` of `count`.
#[derive(Clone, Copy)]
pub struct Piece {
    index: u64,
    count: u64,
}

impl FromStr for Piece {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
        let piece = numbers.map(|(index, count)| Self { index, count });
        piece
            .filter(|piece| (1..=piece.count).contains(&piece.index))
            .ok_or("write K/N, with K from 1 to N, as in 3/16")
    }
}

impl Piece {
    /// Prints this piece of the sum over the one matrix that `place` holds.
    pub fn run(
        self,
        quantity: Quantity,
        matrices: &[Matrix],
        place: &str,
        options: &Options,
    ) -> Result<Status, Failure> {
        let [matrix] = matrices else {
            return Err(Failure::at(
                place,
                format!("--shard takes one matrix, not {}", matrices.len()),
            ));
        };
        let shard = with_bar(options, |options| {
            Shard::compute(quantity, matrix, options, self.index, self.count)
        });
        console::print(shard.map_err(|error| Failure::at(place, error))?)?;
        Ok(Status::Done)
    }
}

#[derive(Args)]
#[command(after_help = "Example:
  for k in 1 2 3; do permacert per matrix.txt --shard $k/3 > shard-$k.json; done
  permacert merge shard-*.json --cert proof.json")]
pub struct Merge {
    /// Files with one shard on each line, or - for standard input
    #[arg(required = true, value_name = "SHARD")]
    shards: Vec<PathBuf>,
    #[command(flatten)]
    outputs: Outputs,
}

impl Merge {
    pub fn run(&self) -> Result<Status, Failure> {
        let inputs: Vec<&Path> = self.shards.iter().map(PathBuf::as_path).collect();
        self.outputs.check(1, &inputs)?;
        let mut shards = Vec::new();
        for path in inputs {
            let (bytes, before) = (files::read(path, Matrix::MAX_BYTES)?, shards.len());
            for line in
                String::from_utf8_lossy(&bytes).lines().filter(|line| !line.trim().is_empty())
            {
                shards.push(line.parse().map_err(|error| Failure::at(files::name(path), error))?);
            }
            if shards.len() == before {
                return Err(Failure::at(
                    files::name(path),
                    "it holds no shard. Did its job finish?",
                ));
            }
        }
        self.outputs.deliver(&Shard::merge(&shards)?, None, &Options::new())
    }
}
