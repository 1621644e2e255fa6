//! NumPy's `.npy`, versions 1 to 3, after `numpy.lib.format`. A float is read as the dyadic number
//! that it is.

use malachite::Rational;

use super::error::{InputError, Result, quote};
use super::limits;
use super::text::count;
use crate::problem::ExactMatrix;

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) struct Array<'a> {
    pub shape: Vec<usize>,
    descriptor: &'a str,
    fortran_order: bool,
    pub data: &'a [u8],
}

#[derive(Clone, Copy)]
enum Kind {
    Boolean,
    Signed,
    Unsigned,
    /// An IEEE 754 binary format with so many bits of exponent.
    Float(u32),
}

/// The elements of an array, in the order of the file.
pub(super) struct Elements<'a> {
    kind: Kind,
    size: usize,
    big_endian: bool,
    data: &'a [u8],
}

pub(super) fn read(bytes: &[u8]) -> Result<ExactMatrix> {
    Array::parse(bytes)?.matrix()
}

impl<'a> Array<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self> {
        let damaged = || InputError::new("the .npy header is missing, damaged or cut short");
        let (length, rest) = match *bytes.strip_prefix(MAGIC).ok_or_else(damaged)? {
            [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
            _ => return Err(damaged()),
        };
        let (header, data) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
        let header = str::from_utf8(header).map_err(|_| damaged())?;
        let field = |key| value_of(header, key).ok_or_else(damaged);
        let descriptor = field("descr")?
            .strip_prefix(['\'', '"'])
            .ok_or_else(|| InputError::new("the array holds records, not numbers"))?;
        let descriptor = descriptor.split(['\'', '"']).next().unwrap_or_default();
        let fortran_order = match field("fortran_order")? {
            value if value.starts_with("True") => true,
            value if value.starts_with("False") => false,
            _ => return Err(damaged()),
        };
        let tuple = field("shape")?.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        // Python 2 wrote `(3L, 3L)`.
        let sizes =
            tuple.ok_or_else(damaged)?.0.split([',', ' ', 'L']).filter(|size| !size.is_empty());
        Ok(Self {
            shape: sizes.map(count).collect::<Result<_>>()?,
            descriptor,
            fortran_order,
            data,
        })
    }

    pub fn matrix(&self) -> Result<ExactMatrix> {
        let [rows, columns] = self.shape[..] else {
            let cause = format!("the array has {} axes, but a matrix has 2", self.shape.len());
            return Err(InputError::new(cause));
        };
        limits::check_shape(rows, columns)?;
        let elements = self.elements()?;
        let at = |i, j| if self.fortran_order { j * rows + i } else { i * columns + j };
        let mut places = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j)));
        places.try_for_each(|(i, j)| {
            elements.check_finite(at(i, j)).map_err(|error| error.at_entry(i, j))
        })?;
        Ok(ExactMatrix::par_from_fn(rows, columns, |i, j| elements.value(at(i, j))))
    }

    pub fn elements(&self) -> Result<Elements<'a>> {
        let (kind, size) = match self.descriptor.trim_start_matches(['<', '>', '|']) {
            "b1" => (Kind::Boolean, 1),
            name @ ("i1" | "i2" | "i4" | "i8") => (Kind::Signed, count(&name[1..])?),
            name @ ("u1" | "u2" | "u4" | "u8") => (Kind::Unsigned, count(&name[1..])?),
            "f2" => (Kind::Float(5), 2),
            "f4" => (Kind::Float(8), 4),
            "f8" => (Kind::Float(11), 8),
            name if name.starts_with('c') => return Err(InputError::complex()),
            name => {
                let why = match name {
                    "f12" | "f16" => "a long double, whose layout the file does not record",
                    "O" => "pickled Python objects",
                    _ => "not a type of number",
                };
                return Err(InputError::new(format!("the array's type {} is {why}", quote(name))));
            }
        };
        let length = self.shape.iter().fold(size, |length, &side| length.saturating_mul(side));
        if self.data.len() != length {
            let found = self.data.len();
            return Err(InputError::new(format!(
                "the array takes {length} bytes, but the file has {found}"
            )));
        }
        let big_endian = self.descriptor.starts_with('>');
        let elements = Elements { kind, size, big_endian, data: self.data };
        limits::check_entries(elements.len())?;
        limits::check_total_digits((0..elements.len()).map(|at| elements.digits(at)))?;
        Ok(elements)
    }
}

/// The text after `'key':` in the header's dictionary.
fn value_of<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let rest = header.split_once(key)?.1.strip_prefix(['\'', '"'])?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

impl Elements<'_> {
    pub fn len(&self) -> usize {
        self.data.len() / self.size
    }

    pub fn check_finite(&self, at: usize) -> Result<()> {
        self.dyadic(at)
            .map(drop)
            .ok_or_else(|| InputError::new("NaN or infinity is not a finite number"))
    }

    /// The element must have passed [`Self::check_finite`].
    pub fn value(&self, at: usize) -> Rational {
        let (mantissa, exponent) = self.dyadic(at).expect("the element is finite");
        Rational::from(mantissa) << exponent
    }

    /// The element, if it is an index below `end`.
    pub fn index(&self, at: usize, end: usize) -> Option<usize> {
        let (mantissa, _) = self.dyadic(at).filter(|&(_, exponent)| exponent == 0)?;
        usize::try_from(mantissa).ok().filter(|&index| index < end)
    }

    fn digits(&self, at: usize) -> usize {
        self.dyadic(at).map_or(0, |(_, exponent)| exponent.unsigned_abs() as usize * 3 / 10)
    }

    /// (m, e) for the element m 2^e, unless it is NaN or infinite.
    fn dyadic(&self, at: usize) -> Option<(i128, i64)> {
        let bytes = self.data[at * self.size..][..self.size].iter();
        let append = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word = if self.big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        let bits = 8 * self.size as u32;
        let negative = word >> (bits - 1) == 1;
        match self.kind {
            Kind::Boolean => Some(((word != 0).into(), 0)),
            Kind::Unsigned => Some((word.into(), 0)),
            Kind::Signed => Some((i128::from(word) - (i128::from(negative) << bits), 0)),
            Kind::Float(exponent_bits) => {
                let fraction_bits = bits - 1 - exponent_bits;
                let top = (1 << exponent_bits) - 1;
                let biased = (word >> fraction_bits) as i64 & top;
                let fraction = word & ((1 << fraction_bits) - 1);
                let size = i128::from(fraction | u64::from(biased != 0) << fraction_bits);
                let exponent = biased.max(1) - top / 2 - i64::from(fraction_bits);
                let mantissa = if negative { -size } else { size };
                (biased != top).then_some((mantissa, if size == 0 { 0 } else { exponent }))
            }
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::input::tests::{refused, shown};

    pub fn file(descriptor: &str, fortran: &str, shape: &str, data: &[u8]) -> Vec<u8> {
        let header = format!(
            "{{'descr': '{descriptor}', 'fortran_order': {fortran}, 'shape': {shape}, }}\n"
        );
        [MAGIC, &[1, 0, header.len() as u8, 0], header.as_bytes(), data].concat()
    }

    #[test]
    fn reads_either_memory_order() {
        let data = [1, 2, 3, 4, 5, 255];
        assert_eq!(shown(file("|i1", "False", "(2, 3)", &data)), "1 2 3; 4 5 -1");
        assert_eq!(shown(file("|u1", "True", "(2, 3)", &data)), "1 3 5; 2 4 255");
    }

    #[test]
    fn reads_each_type() {
        for (descriptor, data, value) in [
            ("|b1", &[1][..], "1"),
            (">i2", &[255, 254], "-2"),
            ("<u8", &[255; 8], "18446744073709551615"),
            ("<i8", &i64::MIN.to_le_bytes(), "-9223372036854775808"),
            ("<f2", &[1, 0], "1/16777216"),
            ("<f2", &[0, 0xBE], "-3/2"),
            (">f4", &0.1f32.to_be_bytes(), "13421773/134217728"),
        ] {
            assert_eq!(shown(file(descriptor, "False", "(1, 1)", data)), value);
        }
    }

    #[test]
    fn refuses_what_is_not_a_real_matrix() {
        let with_nan = [0f32, f32::NAN].map(f32::to_le_bytes).concat();
        refused(file("<f4", "True", "(2, 1)", &with_nan), "row 2, column 1: NaN");
        refused(file("<c8", "False", "(1, 1)", &[0; 8]), "complex");
        refused(file("|O", "False", "(1, 1)", &[]), "pickled");
        refused(file("|u1", "False", "(2,)", &[0; 2]), "1 axes");
        refused(file("|u1", "False", "(2, 2)", &[0; 3]), "takes 4 bytes");
        refused(file("|u1", "False", "(9999999999, 2)", &[]), "limit");
        refused(&file("|u1", "False", "(1, 1)", &[0])[..20], "cut short");
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn doubles_agree_with_malachite(x in prop::num::f64::ANY) {
            let read = read(&file("<f8", "False", "(1, 1)", &x.to_le_bytes())).ok();
            prop_assert_eq!(read.map(|matrix| matrix[(0, 0)].clone()), Rational::try_from(x).ok());
        }
    }
}
