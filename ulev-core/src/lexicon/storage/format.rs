//! The saved form: the index's arrays as they are in memory, between a header and a checksum.
//!
//! `docs/formats.md` describes the format.

use std::io::{self, Write};
use std::ops::Range;

use bytemuck::Pod;

use super::array::Array;
use super::version_1;
use crate::Error;
use crate::lexicon::Lexicon;
use crate::lexicon::index::{Index, arrays};

/// The first bytes of a saved lexicon. They are not valid UTF-8, so no text file starts with them.
pub(super) const MAGIC: &[u8; 8] = b"\x89ULEV\0LX";
/// The format version that is written.
const VERSION: u32 = 2;
/// Every array starts at a multiple of this, which is a cache line.
const ALIGNMENT: usize = 64;
/// The values that the writer copies and converts to little-endian at a time.
const WRITE_CHUNK: usize = 1 << 14;

pub(super) fn damaged(reason: &'static str) -> Error {
    Error::DamagedLexicon { reason }
}

pub(super) fn inconsistent() -> Error {
    damaged("its parts do not fit together")
}

/// Writes an index whose words have `text_len` bytes of text.
pub(super) fn write(index: &Index, text_len: usize, writer: impl Write) -> io::Result<()> {
    let mut out = Writer { inner: writer, written: 0, checksum: crc32fast::Hasher::new() };
    out.write(MAGIC)?;
    out.write(&[VERSION, text_len as u32])?;
    macro_rules! write_arrays {
        ($($array:expr),*) => {{
            out.write(&[$($array.len() as u64),*])?;
            $(
                out.align()?;
                out.write(&$array)?;
            )*
        }};
    }
    arrays!(index, write_arrays);
    out.write(&[out.checksum.clone().finalize()])?;
    out.inner.flush()
}

/// Reads a file of any supported version. In the current version, the arrays are used in place.
pub(super) fn read(file: &Array<u8>) -> Result<Lexicon, Error> {
    if !Lexicon::is_saved(file) {
        return Err(Error::NotALexicon);
    }
    let mut reader = Reader { file, position: MAGIC.len() };
    match reader.u32()? {
        1 => version_1::read(reader),
        VERSION => read_current(reader),
        found => Err(Error::LexiconVersion { found, supported: VERSION }),
    }
}

fn read_current(mut reader: Reader) -> Result<Lexicon, Error> {
    fn next<T: Pod>(reader: &mut Reader, len: Option<u64>) -> Result<Array<T>, Error> {
        reader.position = reader.position.next_multiple_of(ALIGNMENT);
        reader.array(len.unwrap_or(0))
    }
    let (text_len, mut index) = (reader.u32()?, Index::default());
    macro_rules! read_arrays {
        ($($array:expr),*) => {{
            // The header has one length for each array. Naming `$array` makes the macro repeat.
            let mut lengths = [$({ let _ = &$array; reader.u64()? }),*].into_iter();
            $($array = next(&mut reader, lengths.next())?;)*
        }};
    }
    arrays!(index, read_arrays);
    reader.finish()?;

    // The checksum has ruled out accidental damage. A forged file cannot do harm either, because a
    // search bounds-checks every index that it reads from these arrays. It relies only on their
    // sizes, which are checked here.
    let is_consistent = index.alphabet.is_consistent()
        && index.sorted.is_consistent()
        && u32::try_from(index.ranks.len()).is_ok();
    is_consistent.then(|| Lexicon::from_parts(index, text_len as usize)).ok_or_else(inconsistent)
}

/// Reads little-endian values from a file in memory.
pub(super) struct Reader<'a> {
    file: &'a Array<u8>,
    position: usize,
}

impl Reader<'_> {
    /// Moves past `len` values of `size` bytes, and returns where they are.
    pub fn skip(&mut self, len: u64, size: usize) -> Result<Range<usize>, Error> {
        let bytes = usize::try_from(len).ok().and_then(|len| len.checked_mul(size));
        let end = bytes.and_then(|bytes| self.position.checked_add(bytes));
        let end = end.filter(|&end| end <= self.file.len()).ok_or(damaged("it is truncated"))?;
        Ok(std::mem::replace(&mut self.position, end)..end)
    }

    pub fn array<T: Pod>(&mut self, len: u64) -> Result<Array<T>, Error> {
        Ok(self.file.part(self.skip(len, size_of::<T>())?))
    }

    pub fn u32(&mut self) -> Result<u32, Error> {
        Ok(self.array(1)?[0])
    }

    pub fn u64(&mut self) -> Result<u64, Error> {
        Ok(self.array(1)?[0])
    }

    /// Checks that the rest of the file is exactly the checksum of everything before it.
    pub fn finish(mut self) -> Result<(), Error> {
        let (end, stored) = (self.position, self.u32()?);
        if crc32fast::hash(&self.file[..end]) != stored {
            return Err(damaged("its checksum does not match"));
        }
        if self.position < self.file.len() {
            return Err(damaged("there are bytes after its end"));
        }
        Ok(())
    }
}

/// Writes little-endian values, and keeps a CRC-32 of them.
struct Writer<W> {
    inner: W,
    written: usize,
    checksum: crc32fast::Hasher,
}

impl<W: Write> Writer<W> {
    fn write<T: Pod>(&mut self, values: &[T]) -> io::Result<()> {
        self.written += size_of_val(values);
        values.chunks(WRITE_CHUNK).try_for_each(|chunk| {
            let mut chunk = chunk.to_vec();
            swap_if_big_endian(&mut chunk);
            self.checksum.update(bytemuck::cast_slice(&chunk));
            self.inner.write_all(bytemuck::cast_slice(&chunk))
        })
    }

    fn align(&mut self) -> io::Result<()> {
        self.write(&[0u8; ALIGNMENT][..self.written.next_multiple_of(ALIGNMENT) - self.written])
    }
}

/// Converts between native byte order and little-endian.
///
/// Each element type consists of integers of one size, and each integer is reversed on its own.
/// That size is the type's alignment, except for `u64`, which some 32-bit targets align to 4.
pub(super) fn swap_if_big_endian<T: Pod>(values: &mut [T]) {
    if cfg!(target_endian = "big") {
        let size = if size_of::<T>() == 8 { 8 } else { align_of::<T>() };
        bytemuck::cast_slice_mut::<T, u8>(values).chunks_mut(size).for_each(<[u8]>::reverse);
    }
}
