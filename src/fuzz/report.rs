//! What a run found, and how much it could have found.

use std::collections::BTreeMap;
use std::fmt;
use std::io;
use std::path::Path;

use serde_json::{Map, Value, json};

use super::case::Case;
use super::job::Job;
use super::judge::{Fault, INFORMATIVE_RADIUS, Observation};
use crate::certificate::{write_atomically, write_plain};
use crate::report::text::grid;

/// The findings of a [`super::Fuzzer`]. `Display` gives them for a person.
#[derive(Debug, Default)]
pub struct FuzzReport {
    seed: u64,
    has_checker: bool,
    cases: u64,
    all: Tally,
    methods: BTreeMap<&'static str, Tally>,
    quantities: BTreeMap<String, Tally>,
    inputs: BTreeMap<&'static str, Tally>,
    /// The whole enclosure of each method, and each analytic term of `subsets`.
    bounds: BTreeMap<String, Nearness>,
    violations: u64,
    pub(super) examples: Vec<Violation>,
}

/// Counts of runs, under [`COLUMNS`].
#[derive(Debug, Default)]
struct Tally([u64; 6]);

const COLUMNS: [&str; 6] = ["runs", "enclosed", "compared", "verified", "informative", "exact"];

/// How near true errors came to a bound, as fractions of it.
#[derive(Debug, Default)]
struct Nearness {
    measured: u64,
    above_a_tenth: u64,
    above_a_half: u64,
    nearest: f64,
}

#[derive(Debug)]
pub(super) struct Violation {
    pub number: u64,
    pub case: Case,
    pub fault: Fault,
}

impl Tally {
    fn add(&mut self, seen: &Observation) {
        let marks =
            [true, seen.enclosed, seen.compared, seen.verified, seen.informative, seen.exact];
        self.0.iter_mut().zip(marks).for_each(|(count, mark)| *count += u64::from(mark));
    }

    fn to_json(&self) -> Value {
        COLUMNS.into_iter().zip(self.0).collect()
    }
}

impl Nearness {
    fn add(&mut self, ratio: f64) {
        self.measured += 1;
        self.above_a_tenth += u64::from(ratio > 0.1);
        self.above_a_half += u64::from(ratio > 0.5);
        self.nearest = self.nearest.max(ratio);
    }
}

impl Violation {
    /// The job and its twin, each with the name of its file.
    fn files(&self, seed: u64) -> impl Iterator<Item = (String, Job)> {
        let twin = self.case.twin_job().map(|(job, _)| ("-twin", job));
        let jobs = [("", self.case.job.clone())].into_iter().chain(twin);
        jobs.map(move |(suffix, job)| {
            (format!("violation-{seed}-{}{suffix}.txt", self.number), job)
        })
    }

    fn commands(&self, seed: u64) -> Vec<String> {
        let check = if self.fault.kind == "certificate" {
            " --cert violation.json; permacert-check violation.json"
        } else {
            ""
        };
        self.files(seed).map(|(name, job)| job.command(&name) + check).collect()
    }
}

impl FuzzReport {
    pub(super) fn new(seed: u64, has_checker: bool) -> Self {
        Self { seed, has_checker, ..Self::default() }
    }

    pub(super) fn record(
        &mut self,
        class: &'static str,
        subject: &str,
        runs: Option<&[Observation]>,
    ) {
        self.cases += 1;
        self.violations += u64::from(runs.is_none());
        for seen in runs.into_iter().flatten() {
            self.all.add(seen);
            self.methods.entry(seen.method.name()).or_default().add(seen);
            self.quantities.entry(subject.into()).or_default().add(seen);
            self.inputs.entry(class).or_default().add(seen);
            let whole = seen.nearness.map(|ratio| (seen.method.to_string(), ratio));
            let terms = seen.terms.iter().map(|(term, ratio)| (format!("subsets: {term}"), *ratio));
            for (name, ratio) in terms.chain(whole) {
                self.bounds.entry(name).or_default().add(ratio);
            }
        }
    }

    /// The number of cases in which a promise was broken.
    pub fn violations(&self) -> u64 {
        self.violations
    }

    /// Writes the matrix of each violation that was shrunk, under the name that its command uses.
    ///
    /// # Errors
    ///
    /// If a file cannot be written.
    pub fn save_violations(&self, directory: impl AsRef<Path>) -> io::Result<()> {
        for violation in &self.examples {
            std::fs::create_dir_all(&directory)?;
            let Fault { kind, message } = &violation.fault;
            for ((name, job), command) in
                violation.files(self.seed).zip(violation.commands(self.seed))
            {
                write_atomically(&directory.as_ref().join(name), |out| {
                    writeln!(out, "# {kind}: {}\n# {command}", message.replace('\n', " "))?;
                    write_plain(out, &job.matrix)
                })?;
            }
        }
        Ok(())
    }

    /// One JSON object on one line, as `--json` prints it.
    pub fn to_json(&self) -> String {
        let bounds = self.bounds.iter().map(|(name, near)| {
            let figures = json!({
                "measured": near.measured,
                "above_a_tenth": near.above_a_tenth,
                "above_a_half": near.above_a_half,
                "nearest": format!("{:.4}", near.nearest),
            });
            (name.clone(), figures)
        });
        let examples = self.examples.iter().map(|violation| {
            json!({
                "case": violation.number,
                "kind": violation.fault.kind,
                "message": violation.fault.message,
                "order": violation.case.job.matrix.rows(),
                "files": violation.files(self.seed).map(|file| file.0).collect::<Vec<_>>(),
                "commands": violation.commands(self.seed),
            })
        });
        let mut object = json!({
            "seed": self.seed.to_string(),
            "cases": self.cases,
            "checker": self.has_checker,
            "violations": self.violations,
            "all": self.all.to_json(),
        });
        for (key, rows) in self.tallies() {
            object[key] = rows.into_iter().map(|(name, tally)| (name, tally.to_json())).collect();
        }
        object["bound"] = bounds.collect::<Map<_, _>>().into();
        object["examples"] = examples.collect();
        object.to_string()
    }

    fn tallies(&self) -> [(&'static str, Vec<(&str, &Tally)>); 3] {
        fn rows<K: AsRef<str>>(map: &BTreeMap<K, Tally>) -> Vec<(&str, &Tally)> {
            map.iter().map(|(name, tally)| (name.as_ref(), tally)).collect()
        }
        [
            ("method", rows(&self.methods)),
            ("quantity", rows(&self.quantities)),
            ("input", rows(&self.inputs)),
        ]
    }
}

impl fmt::Display for FuzzReport {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, cases, violations, .. } = self;
        let row = |(name, tally): (&str, &Tally)| {
            [name.to_string()].into_iter().chain(tally.0.map(|count| count.to_string())).collect()
        };
        let mut rows: Vec<Vec<String>> = Vec::new();
        for (heading, tallies) in self.tallies() {
            rows.push([heading].into_iter().chain(COLUMNS).map(String::from).collect());
            rows.extend(tallies.into_iter().map(row).chain([Vec::new()]));
        }
        rows.push(row(("all", &self.all)));
        writeln!(
            out,
            "{}Informative: a radius of at most {INFORMATIVE_RADIUS}.\n",
            grid(&rows, 1)
        )?;

        let heading = ["true error / bound", "measured", "above 0.1", "above 0.5", "nearest"];
        let mut rows = vec![heading.map(String::from).to_vec()];
        rows.extend(self.bounds.iter().map(|(name, near)| {
            let counts = [near.measured, near.above_a_tenth, near.above_a_half];
            let counts = counts.map(|count| count.to_string());
            [&[name.clone()][..], &counts, &[format!("{:.4}", near.nearest)]].concat()
        }));
        writeln!(out, "{}", grid(&rows, 1))?;

        for violation in &self.examples {
            let Violation { number, fault, case } = violation;
            let order = case.job.matrix.rows();
            writeln!(
                out,
                "case {number}, shrunk to order {order}. {}: {}",
                fault.kind, fault.message
            )?;
            writeln!(out, "  {}\n", violation.commands(*seed).join("\n  "))?;
        }
        let unchecked = if self.has_checker { "" } else { ", without the checker" };
        write!(out, "seed {seed}, cases {cases}{unchecked}, violations {violations}")
    }
}
