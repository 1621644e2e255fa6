//! `permacert-check`: the command line. The mathematics is in `checker/`.

#![forbid(unsafe_code)]

mod checker;

use checker::{Failure, Verified};
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::ExitCode;

const USAGE: &str = "\
Verifies a certificate of permacert, from its matrix and its witness alone.

Usage: permacert-check CERT [--json] [--print-matrix] [--work-limit OPERATIONS]

  CERT            the certificate, or - for standard input
  --json          print the verdict as one JSON object
  --print-matrix  print the matrix that was read; a verdict in words then goes to standard error
  --work-limit N  allow N operations of about a nanosecond each (default 3e12; more above order 1500)
  -h, --help      print this help
  -V, --version   print the version

Exit 0: verified. 1: rejected. 2: malformed, or of a newer format. 3: past the work limit.";

struct Options {
    path: OsString,
    json: bool,
    print_matrix: bool,
    work_limit: Option<f64>,
}

fn options(mut arguments: impl Iterator<Item = OsString>) -> Result<Options, String> {
    let (mut paths, mut json, mut print_matrix, mut limit) = (Vec::new(), false, false, None);
    while let Some(argument) = arguments.next() {
        match argument.to_string_lossy().as_ref() {
            "--json" => json = true,
            "--print-matrix" => print_matrix = true,
            "--work-limit" => limit = Some(arguments.next().unwrap_or_default()),
            "--" => paths.extend(arguments.by_ref()),
            flag if flag.starts_with("--work-limit=") => {
                limit = flag.split_once('=').map(|f| f.1.into())
            }
            flag if flag.starts_with('-') && flag != "-" => {
                return Err(format!("unknown option {flag}"));
            }
            _ => paths.push(argument),
        }
    }
    let number =
        |text: OsString| text.to_str()?.parse().ok().filter(|x: &f64| *x > 0.0 && x.is_finite());
    let work_limit =
        limit.map(|text| number(text).ok_or("--work-limit needs a positive number")).transpose()?;
    let [path] = paths.try_into().or(Err("give exactly one certificate"))?;
    Ok(Options { path, json, print_matrix, work_limit })
}

/// Stops a little past the 4 GiB that a certificate may have, or at once if this is no JSON text.
fn read(path: &OsString) -> io::Result<Vec<u8>> {
    let mut source: Box<dyn Read> =
        if path == "-" { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let mut bytes = Vec::new();
    source.by_ref().take(4096).read_to_end(&mut bytes)?;
    if !bytes.contains(&0) {
        source.take(1 << 32).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

fn report(options: &Options, bytes: &[u8], verdict: &Result<Verified, Failure>) -> io::Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    let rows = options.print_matrix.then(|| checker::matrix_rows(bytes).ok()).flatten();
    if options.json {
        writeln!(out, "{}", checker::json(verdict, rows.map(Vec::from_iter).as_deref()))?;
    } else {
        rows.into_iter().flatten().try_for_each(|row| writeln!(out, "{row}"))?;
    }
    match verdict {
        Err(failure) => writeln!(io::stderr(), "{failure}")?,
        Ok(_) if options.json => {}
        Ok(verified) if options.print_matrix => writeln!(io::stderr(), "{verified}")?,
        Ok(verified) => writeln!(out, "{verified}")?,
    }
    out.flush()
}

/// Asking for help or the version verifies nothing, so it must be the only argument.
fn run() -> Result<u8, String> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let about = match &arguments[..] {
        [flag] if flag == "-h" || flag == "--help" => Some(USAGE),
        [flag] if flag == "-V" || flag == "--version" => {
            Some(concat!("permacert-check ", env!("CARGO_PKG_VERSION")))
        }
        _ => None,
    };
    if let Some(text) = about {
        return writeln!(io::stdout(), "{text}").map(|()| 0).map_err(|error| error.to_string());
    }
    let options = options(arguments.into_iter()).map_err(|error| format!("{error}; see --help"))?;
    let bytes =
        read(&options.path).map_err(|error| format!("{}: {error}", options.path.display()))?;
    let verdict = checker::verify(&bytes, options.work_limit);
    match report(&options, &bytes, &verdict) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.to_string()),
        _ => Ok(verdict.map_or_else(|failure| failure.exit_code(), |_| 0)),
    }
}

fn main() -> ExitCode {
    ExitCode::from(run().unwrap_or_else(|error| {
        eprintln!("error: {error}");
        2
    }))
}
