//! The limits on an input. Each is tested before the memory that it guards is taken.

use super::error::{InputError, Result};

/// The most bytes in an input, before and after unpacking.
pub(crate) const MAX_BYTES: usize = 1 << 30;
/// The most rows, columns or vertices. A fuzzer would spend its time on large blocks of zeros.
pub(crate) const MAX_ORDER: usize = if cfg!(fuzzing) { 128 } else { 5000 };
/// The most entries in all the matrices of a file.
pub(crate) const MAX_ENTRIES: usize = MAX_ORDER * MAX_ORDER;
/// The most graphs in a file.
pub(crate) const MAX_GRAPHS: usize = 1_000_000;
/// The most digits in an integer or a decimal, and in each part of a fraction.
pub(crate) const MAX_DIGITS: usize = 10_000;
/// The largest size of a decimal exponent.
pub(crate) const MAX_EXPONENT: usize = 10_000;
/// The most digits in all, once exponents are written out.
const MAX_TOTAL_DIGITS: usize = 1_000_000_000;
/// The digits of each number that do not count towards the total, as they take no extra memory.
const FREE_DIGITS: usize = 40;

pub(crate) fn check_bytes(length: usize) -> Result<()> {
    if length > MAX_BYTES {
        return Err(InputError::new("the input is larger than the limit of 1 GiB"));
    }
    Ok(())
}

pub(crate) fn check_shape(rows: usize, columns: usize) -> Result<()> {
    if rows.max(columns) > MAX_ORDER {
        let shape = format!("{rows} x {columns}");
        return Err(InputError::new(format!("{shape} is past the limit of order {MAX_ORDER}")));
    }
    Ok(())
}

/// For a table that is still being read, which may yet lose a title, labels and empty cells.
pub(crate) fn check_table(rows: usize, columns: usize) -> Result<()> {
    const MARGIN: usize = 1000;
    if rows.max(columns) > MAX_ORDER + MARGIN {
        let side = if rows > columns { "rows" } else { "columns" };
        return Err(InputError::new(format!("more {side} than the limit of order {MAX_ORDER}")));
    }
    Ok(())
}

/// For a list of entries or edges.
pub(crate) fn check_entries(count: usize) -> Result<()> {
    if count > MAX_ENTRIES {
        return Err(InputError::new(format!(
            "more than the limit of {MAX_ENTRIES} entries in all"
        )));
    }
    Ok(())
}

/// `sizes` holds the digits of each number, once it is written out.
pub(crate) fn check_total_digits(sizes: impl Iterator<Item = usize>) -> Result<()> {
    let counted = sizes.map(|size| size.saturating_sub(FREE_DIGITS));
    if counted.fold(0, usize::saturating_add) > MAX_TOTAL_DIGITS {
        return Err(InputError::new(
            "written out in full, the numbers pass the limit of 10^9 digits in all; \
             divide out a common factor",
        ));
    }
    Ok(())
}
