//! `permacert fuzz`: finds the checker, runs the cases and saves what fails.

use std::env;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Args;
use permacert::Fuzzer;

use crate::bar::with_listener;
use crate::console::{self, Failure, Status};
use crate::files;

#[derive(Args)]
#[command(
    after_help = "Example:\n  permacert fuzz --seed 7 --cases 10000\n\nExit status: 0 clean, 1 a violation."
)]
pub struct Fuzz {
    /// Picks the cases
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// How many cases to run
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    cases: u64,
    /// The number of the first case, to repeat one or to share a run between machines
    #[arg(long, value_name = "K", default_value_t = 0)]
    first: u64,
    /// The checker [default: permacert-check, beside this program or on the PATH]
    #[arg(long, value_name = "PROGRAM")]
    checker: Option<PathBuf>,
    /// Do not verify the certificates
    #[arg(long, conflicts_with = "checker")]
    no_checker: bool,
    /// Where to write the matrices of violations
    #[arg(long, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Fuzz {
    pub fn run(&self) -> Result<Status, Failure> {
        let end = self.first.checked_add(self.cases);
        let end = end.ok_or_else(|| Failure("--first plus --cases must be below 2^64".into()))?;
        let fuzzer = match self.find_checker()? {
            Some(program) => {
                Fuzzer::new().checker(move |certificate| verify(&program, certificate))
            }
            None => Fuzzer::new(),
        };
        // A panic is reported once, as a violation, and not at every step of its shrinking.
        let hook = std::panic::take_hook();
        std::panic::set_hook(Box::new(|_| ()));
        let report = with_listener(|progress| fuzzer.run(self.seed, self.first..end, &*progress));
        std::panic::set_hook(hook);

        let saved = report.save_violations(&self.out);
        console::print(if self.json { report.to_json() } else { report.to_string() })?;
        if let Err(error) = saved {
            files::cannot_write(&self.out, error).report();
        }
        Ok(if report.violations() == 0 { Status::Done } else { Status::Refuted })
    }

    fn find_checker(&self) -> Result<Option<PathBuf>, Failure> {
        let starts = |program: &Path| Command::new(program).arg("--version").output();
        if self.no_checker {
            return Ok(None);
        }
        if let Some(program) = &self.checker {
            starts(program).map_err(|error| Failure::at(program.display(), error))?;
            return Ok(Some(program.clone()));
        }
        let name = PathBuf::from(format!("permacert-check{}", env::consts::EXE_SUFFIX));
        let beside = env::current_exe().map(|own| own.with_file_name(&name));
        let found = beside.into_iter().chain([name]).find(|program| starts(program).is_ok());
        if found.is_none() {
            console::remark(
                "warning",
                "permacert-check is not installed: no certificate is verified",
            );
        }
        Ok(found)
    }
}

fn verify(program: &Path, certificate: &[u8]) -> Result<(), String> {
    let run = || -> io::Result<_> {
        let mut command = Command::new(program);
        command.arg("-").stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut child = command.spawn()?;
        // A checker that stops reading early says why in its exit status.
        let _ = child.stdin.take().map(|mut input| input.write_all(certificate));
        child.wait_with_output()
    };
    let output = run().map_err(|error| format!("cannot run {}: {error}", program.display()))?;
    let reason = String::from_utf8_lossy(&output.stderr);
    output
        .status
        .success()
        .then_some(())
        .ok_or_else(|| format!("{} ({})", reason.trim(), output.status))
}
