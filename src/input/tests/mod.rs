//! Tests that span the readers, and the helpers of those beside each reader.

mod sweep;
mod tables;

use std::io::{Cursor, Write};

use super::error::Result;
use super::{Format, Loaded, read};
use crate::problem::Quantity;

pub(super) fn detected(bytes: impl AsRef<[u8]>, quantity: Option<Quantity>) -> Result<Loaded> {
    Ok(read(bytes.as_ref(), None, None, quantity)?.remove(0))
}

pub(super) fn forced(bytes: impl AsRef<[u8]>, format: Format) -> Result<Loaded> {
    Ok(read(bytes.as_ref(), None, Some(format), None)?.remove(0))
}

/// The matrix as `1 2; 3 4`.
pub(super) fn show(loaded: &Loaded) -> String {
    let row =
        |i| loaded.matrix.row(i).iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");
    (0..loaded.matrix.rows()).map(row).collect::<Vec<_>>().join("; ")
}

/// The matrix that is detected in the bytes, or else the error.
pub(super) fn shown(bytes: impl AsRef<[u8]>) -> String {
    detected(bytes, None).map_or_else(|error| error.to_string(), |loaded| show(&loaded))
}

#[track_caller]
pub(super) fn refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let text = String::from_utf8_lossy(bytes.as_ref()).chars().take(200).collect::<String>();
    match detected(bytes, None) {
        Ok(loaded) => panic!("{text:?} was read as {}", show(&loaded)),
        Err(error) => assert!(error.to_string().contains(cause), "{text:?} gave: {error}"),
    }
}

pub(super) fn zipped(files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(name.as_ref(), zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn format_names_round_trip() {
    for &format in Format::ALL {
        assert_eq!(format.to_string().parse(), Ok(format));
    }
    assert!("xml".parse::<Format>().unwrap_err().to_string().contains("rows, csv"));
}

#[test]
fn lists_are_told_from_matrices() {
    use Format::*;
    use Quantity::{Hafnian, Permanent};
    let cycle = "1 2\n2 3\n3 4\n4 1";
    for (text, name, quantity, format) in [
        ("2 2 2\n2 2 2\n2 2 2", "a", Permanent, Rows),
        ("3 3 2\n1 2 3\n2 1 1", "a", Permanent, Rows),
        ("3 3 2\n1 2 3\n2 1 1", "a.MTX.gz", Permanent, MatrixMarket),
        ("2 2 4\n1 1 .5\n1 2 .5\n2 1 .5\n2 2 .5", "a", Permanent, MatrixMarket),
        ("2 3\n1 2 3\n4 5 6", "a", Permanent, Rows),
        ("1 2 3\n4 5 6", "a", Hafnian, Rows),
        ("3 3\n1 2 1\n2 3 1\n1 3 1", "a", Hafnian, Rudy),
        (cycle, "a", Permanent, Rows),
        (cycle, "a", Hafnian, Edges),
        (cycle, "a.edges", Permanent, Edges),
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3", "a", Hafnian, Rudy),
        ("a b\nb c\nc d\nd a", "a", Permanent, Edges),
        ("[[1]]", "a.txt", Permanent, Json),
        ("1 2\n3 4", "a.json", Permanent, Rows),
    ] {
        let loaded = read(text.as_bytes(), Some(name), None, Some(quantity));
        assert_eq!(loaded.map(|loaded| loaded[0].format), Ok(format), "{text:?}");
    }
}

#[test]
fn ambiguous_lists_are_refused() {
    refused("3 3\n1 2 1\n2 3 1\n1 3 1", "`--format rows` or `--format rudy`");
    let error = detected("4 3\n1 2\n2 3\n1 4", Some(Quantity::Hafnian)).unwrap_err();
    assert!(error.to_string().contains("`--format edges` or `--format rudy`"));
}

#[test]
fn coordinates_cut_short_are_not_a_tall_matrix() {
    let entries: String = (1..=12).map(|k| format!("{k} {k} 1\n")).collect();
    refused(format!("20 20 20\n{entries}"), "calls for 20 entries");
}

#[test]
fn limits_are_enforced() {
    refused("1 ".repeat(5001), "limit of order 5000");
    refused("1\n".repeat(100_000), "limit of order 5000");
    refused("1,".repeat(100_000), "limit of order 5000");
    refused(format!("[[{}1]]", "1,".repeat(100_000)), "limit of order 5000");
    refused(("1e9999 ".repeat(400) + "\n").repeat(400), "10^9 digits");
    assert_eq!(detected("1 ".repeat(5000), None).unwrap().matrix.columns(), 5000);
}

#[test]
fn other_files_are_named() {
    refused("", "no numbers");
    refused(b"\xD0\xCF\x11\xE0....", ".xls");
    refused(b"\x7FELF\x02\x01\x01\0\0", "zero byte");
    refused(zipped(&[("content.xml", "")]), "neither .xlsx nor .npz");
    refused(&gzipped(b"1 2\n3 4")[..15], "cut short");
    refused(b"\xFF\xFE1\0 ", "UTF-16");
}
