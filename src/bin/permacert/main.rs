//! The `permacert` command: a thin layer over the library.

mod args;
mod audit;
mod bar;
mod checkpoints;
mod console;
mod files;
mod fuzz;
mod job;
mod paper;
mod shards;
mod utilities;

use std::process::ExitCode;

use clap::Parser;
use permacert::{Quantity, enclose, entropy};

use args::{Cli, Command};
use console::{Failure, Status};

const MAX_THREADS: usize = 1024;

fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(Failure::report).into()
}

fn run(cli: Cli) -> Result<Status, Failure> {
    if let Some(threads) = cli.threads {
        start_threads(threads.get())?;
    }
    cli.checkpoints.into_iter().for_each(checkpoints::choose_folder);
    match cli.command {
        Command::Per(job) => job.run(Quantity::Permanent, enclose),
        Command::Haf(job) => job.run(Quantity::Hafnian, enclose),
        Command::NearPerfect(job) => job.run(Quantity::NearPerfect, enclose),
        Command::Ising(job) => job.run(Quantity::Ising, enclose),
        Command::Entropy { job, .. } if job.shard.is_some() => {
            Err(Failure("--shard splits a count, not an entropy".into()))
        }
        Command::Entropy { quantity, job } => job.run(quantity, entropy),
        Command::Audit(audit) => audit.run(),
        Command::Fuzz(fuzz) => fuzz.run(),
        Command::Merge(merge) => merge.run(),
        Command::Show(show) => show.run(),
        Command::Generate(generate) => generate.run().map(|()| Status::Done),
        Command::Completions { shell } => utilities::completions(shell).map(|()| Status::Done),
        Command::Man { dir } => utilities::man(dir.as_deref()).map(|()| Status::Done),
    }
}

fn start_threads(threads: usize) -> Result<(), Failure> {
    if threads > MAX_THREADS {
        return Err(Failure(format!("--threads must be from 1 to {MAX_THREADS}, not {threads}")));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    pool.build_global().map_err(|error| Failure(format!("cannot start {threads} threads: {error}")))
}
