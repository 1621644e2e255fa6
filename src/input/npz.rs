//! NumPy's `.npz`: a zip archive of `.npy` files that holds one matrix, or SciPy's `save_npz`.

use super::error::{InputError, Result, quote};
use super::limits;
use super::npy::{Array, Elements};
use super::sparse::zeros;
use super::{Context, archive};
use crate::problem::ExactMatrix;

type Named<'a> = (&'a str, Array<'a>);

pub(super) fn read(bytes: &[u8], context: &mut Context) -> Result<ExactMatrix> {
    let members = archive::unzip(bytes)?;
    let mut arrays = Vec::new();
    for (name, content) in &members {
        if let Some(name) = name.strip_suffix(".npy") {
            arrays.push((name, Array::parse(content).map_err(within(name))?));
        }
    }
    if ["format", "shape", "data"].iter().all(|name| find(&arrays, name).is_ok()) {
        return scipy_sparse(&arrays);
    }
    let matrices: Vec<_> = arrays.iter().filter(|(_, array)| array.shape.len() == 2).collect();
    match matrices[..] {
        [] => Err(InputError::new("the archive holds no NumPy array with two axes")),
        [(name, array)] => {
            if arrays.len() > 1 {
                context.note(format!("the array {} was read, as the only matrix", quote(name)));
            }
            array.matrix().map_err(within(name))
        }
        [(first, _), (second, _), ..] => Err(InputError::new(format!(
            "the archive holds several matrices, such as {} and {}; save one on its own",
            quote(first),
            quote(second)
        ))),
    }
}

fn within(name: &str) -> impl Fn(InputError) -> InputError {
    move |error| error.at(format_args!("array {}", quote(name)))
}

fn find<'a>(arrays: &'a [Named], name: &str) -> Result<&'a Array<'a>> {
    let found = arrays.iter().find(|(other, _)| *other == name).map(|(_, array)| array);
    found.ok_or_else(|| InputError::new(format!("the sparse matrix has no array `{name}`")))
}

/// The elements of an array, which must all be indices below `end`.
fn indices(arrays: &[Named], name: &str, end: usize) -> Result<Vec<usize>> {
    let elements: Elements = find(arrays, name)?.elements().map_err(within(name))?;
    let indices: Option<_> = (0..elements.len()).map(|at| elements.index(at, end)).collect();
    indices.ok_or_else(|| within(name)(InputError::new("an index is out of range")))
}

/// Repeated entries add up, as SciPy defines.
fn scipy_sparse(arrays: &[Named]) -> Result<ExactMatrix> {
    let inconsistent = || InputError::new("the arrays of the sparse matrix do not fit together");
    let [rows, columns] = indices(arrays, "shape", usize::MAX)?[..] else {
        return Err(inconsistent());
    };
    limits::check_shape(rows, columns)?;
    let values = find(arrays, "data")?.elements()?;
    let expand = |size| {
        let starts = indices(arrays, "indptr", values.len() + 1)?;
        if starts.len() != size + 1 || starts[0] != 0 || !starts.is_sorted() {
            return Err(inconsistent());
        }
        Ok((0..size).flat_map(|k| std::iter::repeat_n(k, starts[k + 1] - starts[k])).collect())
    };
    // The name is stored as bytes or as UTF-32.
    let layout = find(arrays, "format")?.data.iter().copied().filter(|&byte| byte != 0);
    let (is, js): (Vec<_>, Vec<_>) = match &layout.collect::<Vec<_>>()[..] {
        b"csr" => (expand(rows)?, indices(arrays, "indices", columns)?),
        b"csc" => (indices(arrays, "indices", rows)?, expand(columns)?),
        b"coo" => (indices(arrays, "row", rows)?, indices(arrays, "col", columns)?),
        _ => return Err(InputError::new("save the sparse matrix as CSR, CSC or COO")),
    };
    if is.len() != values.len() || js.len() != values.len() {
        return Err(inconsistent());
    }
    let mut matrix = zeros(rows, columns);
    for (at, (i, j)) in is.into_iter().zip(js).enumerate() {
        values.check_finite(at).map_err(|error| error.at_entry(i, j))?;
        matrix[(i, j)] += values.value(at);
    }
    Ok(matrix)
}

#[cfg(test)]
mod tests {
    use crate::input::npy::tests::file;
    use crate::input::tests::{refused, shown, zipped};

    fn vector(data: &[u8]) -> Vec<u8> {
        file("|u1", "False", &format!("({},)", data.len()), data)
    }

    #[test]
    fn takes_the_only_matrix() {
        let matrix = || file("|u1", "False", "(1, 2)", &[3, 4]);
        assert_eq!(shown(zipped(&[("x.npy", vector(&[1])), ("a.npy", matrix())])), "3 4");
        refused(zipped(&[("a.npy", matrix()), ("b.npy", matrix())]), "`a` and `b`");
        refused(zipped(&[("x.npy", vector(&[1]))]), "no NumPy array with two axes");
    }

    #[test]
    fn reads_compressed_rows_and_columns() {
        let sparse = |layout: &str, starts: &[u8]| {
            zipped(&[
                ("format.npy", file("|S3", "False", "()", layout.as_bytes())),
                ("shape.npy", vector(&[2, 2])),
                ("data.npy", vector(&[5, 6, 7])),
                ("indices.npy", vector(&[1, 1, 0])),
                ("indptr.npy", vector(starts)),
            ])
        };
        assert_eq!(shown(sparse("csr", &[0, 2, 3])), "0 11; 7 0");
        assert_eq!(shown(sparse("csc", &[0, 2, 3])), "0 7; 11 0");
        refused(sparse("csr", &[0, 3, 2]), "do not fit");
        refused(sparse("dia", &[0, 2, 3]), "CSR, CSC or COO");
    }
}
