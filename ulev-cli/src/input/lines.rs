//! Decodes a stream into numbered lines of composed Unicode (NFC), as its bytes arrive.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use anyhow::{Result, bail};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::encoding::{self, Guess};
use super::notes::{Notes, cite};
use super::{ReadOptions, archive};

/// How many bytes are read at once.
pub const CHUNK: usize = 1 << 16;

/// The lines of a stream. It never waits for more input than the next line needs.
pub struct Lines<R> {
    source: R,
    decoding: Decoding,
    /// The encoding to switch to if the text turns out not to be UTF-8.
    fallback: Option<&'static Encoding>,
    /// The bytes that have been read. If the encoding is known, they have been converted to UTF-8.
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`.
    start: usize,
    /// How far `buffer` has been searched for the end of that line.
    scanned: usize,
    /// Whether the last line ended in CR, so that a following LF belongs to the same line break.
    after_cr: bool,
    is_exhausted: bool,
    /// The number of the line that was returned last.
    number: usize,
    pub notes: Notes,
}

enum Decoding {
    /// Too little has been read to see a byte-order mark. This holds any encoding that the user
    /// has named.
    Undecided(Option<&'static Encoding>),
    Known(Decoder),
    Guessed(Guess),
}

impl<R: Read> Lines<R> {
    pub fn new(source: R, options: &ReadOptions) -> Lines<R> {
        Lines {
            source,
            decoding: Decoding::Undecided(options.encoding),
            fallback: None,
            buffer: Vec::new(),
            start: 0,
            scanned: 0,
            after_cr: false,
            is_exhausted: false,
            number: 0,
            notes: Notes::default(),
        }
    }

    /// Like [`Lines::new`], for a stream such as standard input that is read along with a file.
    ///
    /// `--encoding` describes the file, and a terminal need not use the same code page. So here it
    /// applies only to text that is neither UTF-8 nor UTF-16.
    pub fn beside_a_file(source: R, options: &ReadOptions) -> Lines<R> {
        if options.encoding == Some(UTF_8) {
            return Lines::new(source, options);
        }
        let fallback = options.encoding.filter(|encoding| encoding.is_ascii_compatible());
        Lines { fallback, ..Lines::new(source, &ReadOptions::default()) }
    }

    /// Whether [`Lines::next`] can answer without waiting for input.
    pub fn is_ready(&mut self) -> bool {
        if self.after_cr && self.start < self.buffer.len() {
            self.after_cr = false;
            self.start += usize::from(self.buffer[self.start] == b'\n');
            self.scanned = self.start;
        }
        let unscanned = &self.buffer[self.scanned..];
        let end = unscanned.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        self.scanned += end.unwrap_or(unscanned.len());
        end.is_some() || self.is_exhausted
    }

    /// The next line and its number. It ends at LF, CR or CRLF, and may be blank.
    pub fn next(&mut self) -> Result<Option<(usize, Cow<'_, str>)>> {
        Ok(self.next_as_written()?.map(|(number, text)| (number, composed(text))))
    }

    /// Whether the line that was just returned ended in CR or CRLF.
    pub fn ended_in_cr(&self) -> bool {
        self.after_cr
    }

    /// Like [`Lines::next`], but leaves accents as they are, for text that is to be written back.
    pub fn next_as_written(&mut self) -> Result<Option<(usize, Cow<'_, str>)>> {
        while !self.is_ready() {
            self.read()?;
        }
        self.consider_fallback();
        let ahead = &self.buffer[self.start..];
        let len = self.scanned - self.start;
        if ahead.is_empty() {
            return Ok(None);
        }
        self.number += 1;
        self.after_cr = ahead.get(len) == Some(&b'\r');
        self.start += ahead.len().min(len + 1);
        self.scanned = self.start;

        let text = match (&mut self.decoding, &ahead[..len]) {
            (Decoding::Guessed(guess), _) => {
                guess.decode(ahead, len, self.number, &mut self.notes)?
            }
            (Decoding::Known(decoder), line) if str::from_utf8(line).is_err() => bail!(
                "{} is not valid {}. Mend the line, or name another encoding with --encoding",
                cite(self.number, &String::from_utf8_lossy(line)),
                decoder.encoding().name()
            ),
            (_, line) => String::from_utf8_lossy(line),
        };
        Ok(Some((self.number, text)))
    }

    /// The remaining lines, each ending in LF.
    pub fn rest(&mut self) -> Result<String> {
        let mut text = String::new();
        loop {
            let reads_a_chunk = !self.is_ready();
            let Some((_, line)) = self.next()? else { return Ok(text) };
            text.extend([&line, "\n"]);
            if reads_a_chunk && let Some(lines) = self.take_ordinary_lines() {
                text.push_str(&lines);
            }
        }
    }

    /// Takes all the whole lines in the buffer at once, which is several times faster than one by
    /// one. It takes none unless they end in LF, and have nothing to decode, note or refuse.
    fn take_ordinary_lines(&mut self) -> Option<Cow<'_, str>> {
        let ahead = &self.buffer[self.start..];
        let lines = &ahead[..=ahead.iter().rposition(|&byte| byte == b'\n')?];
        let fits_the_guess = match self.decoding {
            Decoding::Guessed(Guess::Utf8 { .. }) => true,
            _ => lines.is_ascii(),
        };
        if !fits_the_guess || self.after_cr || lines.contains(&b'\r') || lines.contains(&0) {
            return None;
        }
        let text = str::from_utf8(lines).ok()?;
        self.number += lines.iter().filter(|&&byte| byte == b'\n').count();
        self.start += lines.len();
        self.scanned = self.start;
        Some(composed(text.into()))
    }

    fn read(&mut self) -> Result<()> {
        self.buffer.drain(..self.start);
        self.scanned -= std::mem::take(&mut self.start);

        let mut chunk = vec![0; CHUNK];
        match self.source.read(&mut chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(()),
            read => chunk.truncate(read?),
        }
        self.is_exhausted = chunk.is_empty();

        if let Decoding::Undecided(named) = self.decoding {
            chunk.splice(..0, self.buffer.drain(..));
            self.scanned = 0;
            archive::refuse(&chunk)?;
            encoding::refuse_utf32(&chunk)?;
            if self.is_exhausted || !encoding::is_unfinished_mark(&chunk) {
                self.decoding = match named.or_else(|| encoding::utf16(&chunk)) {
                    Some(encoding) => Decoding::Known(encoding.new_decoder()),
                    None => Decoding::Guessed(Guess::Ascii),
                };
            }
        }
        self.append(&chunk);
        Ok(())
    }

    /// Switches to the fallback encoding, if the first text that is not ASCII is not UTF-8 either.
    fn consider_fallback(&mut self) {
        let Some(encoding) = self.fallback else { return };
        let is_undecided = matches!(self.decoding, Decoding::Guessed(Guess::Ascii));
        if !is_undecided || self.buffer[self.start..self.scanned].is_ascii() {
            return;
        }
        let error = str::from_utf8(&self.buffer[self.start..]).err();
        // A character that is cut off may go on in the next chunk.
        if error.is_some_and(|error| error.error_len().is_some() || self.is_exhausted) {
            self.decoding = Decoding::Known(encoding.new_decoder_without_bom_handling());
            let raw = self.buffer.split_off(self.start);
            self.scanned = self.start;
            self.append(&raw);
            self.is_ready();
        }
    }

    /// Adds bytes to the buffer, and decodes them if the encoding is known. A malformed sequence
    /// becomes the byte FF. That is never valid UTF-8, so the error is reported when its line is
    /// reached.
    fn append(&mut self, mut raw: &[u8]) {
        let Decoding::Known(decoder) = &mut self.decoding else {
            return self.buffer.extend_from_slice(raw);
        };
        let mut piece = [0; 4096];
        loop {
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(raw, &mut piece, self.is_exhausted);
            self.buffer.extend_from_slice(&piece[..written]);
            raw = &raw[read..];
            match result {
                DecoderResult::InputEmpty => return,
                DecoderResult::Malformed(..) => self.buffer.push(0xff),
                DecoderResult::OutputFull => {}
            }
        }
    }
}

/// The text in normalization form C.
pub fn composed(text: Cow<'_, str>) -> Cow<'_, str> {
    // Every character below U+0300 is composed, and starts with a byte below CC.
    if text.bytes().all(|byte| byte < 0xcc) || is_nfc_quick(text.chars()) == IsNormalized::Yes {
        return text;
    }
    text.nfc().collect::<String>().into()
}
