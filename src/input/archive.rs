//! gzip and zip, unpacked within the limit on size.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::error::{InputError, Result};
use super::limits::MAX_BYTES;

pub(super) type Zip<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Unpacks gzip, and passes anything else through.
pub(super) fn gunzip(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !bytes.starts_with(&[0x1F, 0x8B]) {
        return Ok(bytes.into());
    }
    // Measuring first keeps a file that is too large out of memory.
    let size = measure(MultiGzDecoder::new(bytes), MAX_BYTES)?;
    let mut unpacked = Vec::with_capacity(size);
    MultiGzDecoder::new(bytes).read_to_end(&mut unpacked).map_err(damaged)?;
    Ok(unpacked.into())
}

pub(super) fn open_zip(bytes: &[u8]) -> Result<Zip<'_>> {
    ZipArchive::new(Cursor::new(bytes)).map_err(damaged)
}

/// Tests the true unpacked size, as the sizes that an archive declares may be false.
pub(super) fn check_zip_size(zip: &mut Zip) -> Result<()> {
    let mut room = MAX_BYTES;
    for index in 0..zip.len() {
        room -= measure(zip.by_index(index).map_err(damaged)?, room)?;
    }
    Ok(())
}

/// The names and the contents of the files in a zip archive.
pub(super) fn unzip(bytes: &[u8]) -> Result<Vec<(String, Vec<u8>)>> {
    let mut zip = open_zip(bytes)?;
    check_zip_size(&mut zip)?;
    let count = zip.len();
    let unpack = |index| {
        let mut member = zip.by_index(index).map_err(damaged)?;
        let mut content = Vec::new();
        member.read_to_end(&mut content).map_err(damaged)?;
        Ok((String::from_utf8_lossy(member.name_raw()).into_owned(), content))
    };
    (0..count).map(unpack).collect()
}

fn measure(stream: impl Read, room: usize) -> Result<usize> {
    let size = io::copy(&mut stream.take(room as u64 + 1), &mut io::sink()).map_err(damaged)?;
    if size > room as u64 {
        return Err(InputError::new("unpacked, the input is larger than the limit of 1 GiB"));
    }
    Ok(size as usize)
}

fn damaged(error: impl std::fmt::Display) -> InputError {
    InputError::new(format!("the archive is damaged or cut short ({error})"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_stream_stops_at_the_limit() {
        assert!(measure(io::repeat(0), 1000).unwrap_err().to_string().contains("limit"));
        assert_eq!(measure(io::repeat(0).take(1000), 1000), Ok(1000));
    }
}
