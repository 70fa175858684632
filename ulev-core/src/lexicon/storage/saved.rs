//! The saved form: the lexicon's arrays as they are in memory, between a header and a checksum.
//!
//! `docs/formats.md` describes the format.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use bytemuck::Pod;

use super::huge_pages;
use crate::Error;
use crate::lexicon::filter::{Filter, SLOTS};
use crate::lexicon::{Lexicon, all_below, arrays};
use crate::text::FINGERPRINT;

/// No text file starts like this.
const MAGIC: &[u8; 8] = b"\x89ULEV\0LX";
const VERSION: u32 = 1;

impl Lexicon {
    /// Saves the lexicon. An existing file is replaced whole and keeps its permissions, or else is
    /// left as it was. A symbolic link stays, and its target is replaced or created.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        crate::file::replace(path.as_ref(), |file| self.write_to(file))
    }

    /// Writes the saved form to any writer.
    pub fn write_to(&self, writer: impl Write) -> io::Result<()> {
        let mut out = Checked { inner: writer, checksum: crc32fast::Hasher::new() };
        out.write(MAGIC)?;
        out.write(&[VERSION, FINGERPRINT, self.has_marks.into()])?;
        macro_rules! write_arrays {
            ($($array:expr),*) => {{$(
                out.write(&[$array.len() as u64])?;
                out.write(&$array)?;
            )*}};
        }
        arrays!(self, write_arrays);
        out.write(&[out.checksum.clone().finalize()])?;
        out.inner.flush()
    }

    /// Opens a saved lexicon, which is many times faster than building it.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is no lexicon, is damaged, or is from a later version of ulev.
    pub fn open(path: impl AsRef<Path>) -> Result<Lexicon, Error> {
        let path = path.as_ref();
        let open = || {
            let mut file = File::open(path)?;
            let metadata = file.metadata()?;
            if metadata.is_file() {
                return read(file.take(metadata.len()));
            }
            // A pipe does not tell its length.
            let mut bytes = Vec::new();
            (&file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
            if Lexicon::is_saved(&bytes) {
                file.read_to_end(&mut bytes)?;
            }
            read(Read::take(&bytes[..], bytes.len() as u64))
        };
        open().map_err(|failure| failure.at(path))
    }

    /// Like [`open`](Lexicon::open), from the bytes of a saved lexicon.
    pub fn from_bytes(bytes: &[u8]) -> Result<Lexicon, Error> {
        read(Read::take(bytes, bytes.len() as u64)).map_err(|failure| failure.at("".as_ref()))
    }

    /// Whether a file that starts with these bytes is meant to be a saved lexicon. Eight suffice.
    pub fn is_saved(start: &[u8]) -> bool {
        let len = start.len().min(MAGIC.len());
        len > 1 && start[..len] == MAGIC[..len]
    }

    /// Whether no search can index out of range. The checksum has ruled out accidents already.
    fn is_consistent(&self) -> bool {
        self.words.is_consistent()
            && self.sorted.tree.len() == 2 * self.len()
            && all_below(&self.sorted.tree, self.len())
            && self.filter.alphabet.0.len() == SLOTS
            && self.filter.tries.iter().all(|trie| trie.is_consistent(self.len()))
    }
}

enum Failure {
    Io(io::Error),
    Format(Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => damaged("it is truncated"),
            _ => Failure::Io(error),
        }
    }
}

impl Failure {
    fn at(self, path: &Path) -> Error {
        match self {
            Failure::Io(source) => Error::Io { path: path.to_owned(), source },
            Failure::Format(error) => error,
        }
    }
}

fn damaged(reason: &'static str) -> Failure {
    Failure::Format(Error::DamagedLexicon { reason })
}

fn read(source: io::Take<impl Read>) -> Result<Lexicon, Failure> {
    let mut input = Checked { inner: source, checksum: crc32fast::Hasher::new() };
    let magic = input.read::<u8>(input.inner.limit().min(MAGIC.len() as u64))?;
    if !Lexicon::is_saved(&magic) {
        return Err(Failure::Format(Error::NotALexicon));
    }
    let version = input.read_one()?;
    if version != VERSION {
        return Err(Failure::Format(Error::LexiconVersion { found: version, supported: VERSION }));
    }

    let fingerprint: u32 = input.read_one()?;
    let has_marks = input.read_one::<u32>()? != 0;
    let (words, sorted, filter) = Default::default();
    let mut lexicon = Lexicon { words, sorted, filter, has_marks };
    macro_rules! read_arrays {
        ($($array:expr),*) => {{$(
            let len = input.read_one()?;
            $array = input.read(len)?;
        )*}};
    }
    arrays!(lexicon, read_arrays);

    let checksum = input.checksum.clone().finalize();
    match input.read_one::<u32>()? {
        stored if stored != checksum => Err(damaged("its checksum does not match")),
        _ if input.inner.limit() > 0 => Err(damaged("there are bytes after its end")),
        _ if !lexicon.is_consistent() => Err(damaged("its parts do not fit together")),
        // The filter would miss words if it had been built on other folding tables than ours.
        _ if fingerprint != FINGERPRINT => {
            Ok(Lexicon { filter: Filter::new(&lexicon.words), ..lexicon })
        }
        _ => Ok(lexicon),
    }
}

/// A reader or writer of little-endian arrays that keeps a CRC-32 of what has passed.
struct Checked<S> {
    inner: S,
    checksum: crc32fast::Hasher,
}

/// Converts between the machine's byte order and little-endian. All the element types are made of
/// integers whose size is their alignment, except `u64` on 32-bit targets.
fn swap_if_big_endian<T: Pod>(values: &mut [T]) {
    if cfg!(target_endian = "big") {
        let size = if size_of::<T>() == 8 { 8 } else { align_of::<T>() };
        bytemuck::cast_slice_mut::<T, u8>(values).chunks_mut(size).for_each(<[u8]>::reverse);
    }
}

impl<W: Write> Checked<W> {
    fn write<T: Pod>(&mut self, values: &[T]) -> io::Result<()> {
        values.chunks(1 << 14).try_for_each(|chunk| {
            let mut chunk = chunk.to_vec();
            swap_if_big_endian(&mut chunk);
            self.checksum.update(bytemuck::cast_slice(&chunk));
            self.inner.write_all(bytemuck::cast_slice(&chunk))
        })
    }
}

impl<R: Read> Checked<io::Take<R>> {
    /// Allocates no more than the source holds, whatever `len` claims.
    fn read<T: Pod>(&mut self, len: u64) -> io::Result<Vec<T>> {
        let present = len <= self.inner.limit() / size_of::<T>() as u64;
        let len =
            usize::try_from(len).ok().filter(|_| present).ok_or(io::ErrorKind::UnexpectedEof)?;
        let mut values = bytemuck::try_zeroed_vec(len).map_err(|()| io::ErrorKind::OutOfMemory)?;
        huge_pages::advise(&mut values);
        // A piece at a time, so that the checksum reads it from the cache.
        for piece in bytemuck::cast_slice_mut(&mut values).chunks_mut(1 << 18) {
            self.inner.read_exact(piece)?;
            self.checksum.update(piece);
        }
        swap_if_big_endian(&mut values);
        Ok(values)
    }

    fn read_one<T: Pod>(&mut self) -> io::Result<T> {
        Ok(self.read(1)?[0])
    }
}
