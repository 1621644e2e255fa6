//! What the targets have in common.

use permacert::{Format, Matrix, Quantity};

/// Reads the bytes for a quantity that allows rectangles and for one that does not. Either they are
/// refused with a message, or each matrix survives being written as plain rows and read again.
pub fn read(bytes: &[u8], format: Option<Format>) {
    for quantity in [Quantity::Permanent, Quantity::Ising] {
        match Matrix::read(bytes, None, format, Some(quantity)) {
            Ok(matrices) => {
                assert!(!matrices.is_empty());
                matrices.iter().take(2).for_each(assert_round_trip);
            }
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
}

fn assert_round_trip(matrix: &Matrix) {
    // The column 1, x reads back as x under an order line, and no plain text has empty rows.
    if matrix.rows() == 0 || matrix.columns() < 2 {
        return;
    }
    let mut text = Vec::new();
    matrix.write(&mut text).unwrap();
    match Matrix::read(&text, None, Some(Format::Rows), None) {
        Ok(again) => assert_eq!(again[0].sha256(), matrix.sha256()),
        // An exponent that is written out may pass the limit on digits.
        Err(error) => assert!(error.to_string().contains("digits"), "{error}"),
    }
}

#[path = "../../src/bin/permacert-check/checker/mod.rs"]
pub mod checker;
