//! The one spelling of each matrix entry, and the hash that identifies a matrix.

use std::io::{self, Write};

use malachite::Rational;
use sha2::{Digest, Sha256};

use crate::problem::ExactMatrix;

const MOST_PLACES: u32 = 18;

/// Writes an integer, a decimal with at most 18 places, or else `p/q` in lowest terms.
pub(crate) fn write_entry(out: &mut Vec<u8>, value: &Rational) -> io::Result<()> {
    let (numerator, denominator) = value.numerator_and_denominator_ref();
    let (Ok(numerator), Ok(denominator)) = (u64::try_from(numerator), u64::try_from(denominator))
    else {
        return write!(out, "{value}");
    };
    if *value < 0 {
        out.push(b'-');
    }
    if denominator == 1 {
        return write!(out, "{numerator}");
    }
    if !10u64.pow(MOST_PLACES).is_multiple_of(denominator) {
        return write!(out, "{numerator}/{denominator}");
    }
    let fraction = numerator % denominator * (10u64.pow(MOST_PLACES) / denominator);
    write!(out, "{}.{fraction:01$}", numerator / denominator, MOST_PLACES as usize)?;
    while out.last() == Some(&b'0') {
        out.pop();
    }
    Ok(())
}

pub(crate) fn write_row(out: &mut Vec<u8>, row: &[Rational], separator: &str) -> io::Result<()> {
    for (column, entry) in row.iter().enumerate() {
        if column > 0 {
            out.extend_from_slice(separator.as_bytes());
        }
        write_entry(out, entry)?;
    }
    Ok(())
}

/// Writes each row as a line, with one space between entries. An empty matrix is `[]`.
pub(crate) fn write_plain(out: &mut dyn Write, matrix: &ExactMatrix) -> io::Result<()> {
    if matrix.entries().is_empty() {
        return writeln!(out, "[]");
    }
    let mut line = Vec::new();
    (0..matrix.rows()).try_for_each(|i| {
        line.clear();
        write_row(&mut line, matrix.row(i), " ")?;
        line.push(b'\n');
        out.write_all(&line)
    })
}

/// The SHA-256 of [`write_plain`]'s text, in hexadecimal.
pub(crate) fn sha256(matrix: &ExactMatrix) -> String {
    let mut hash = Sha256::new();
    write_plain(&mut hash, matrix).expect("hashing does not fail");
    format!("{:x}", hash.finalize())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_take_their_short_exact_form() {
        let row = ["0", "-70", "-1/8", "101/100", "3/7", "1/1048576", "-18446744073709551616"];
        let mut text = Vec::new();
        write_row(&mut text, &row.map(|entry| entry.parse().unwrap()), " ").unwrap();
        assert_eq!(text, b"0 -70 -0.125 1.01 3/7 1/1048576 -18446744073709551616");
    }
}
