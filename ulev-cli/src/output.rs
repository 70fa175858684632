//! Records on standard output, and messages on standard error.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};

use anyhow::Result;
use unicode_width::UnicodeWidthStr;

/// How many rows are aligned with each other.
const PAGE: usize = 2000;
/// A wider cell sticks out, so that it does not push its whole column off the screen.
const WIDEST: usize = 40;

/// Standard output, buffered. Pass its errors up with `?`, and a closed pipe ends the run quietly.
pub struct Output {
    sink: BufWriter<Sink>,
    /// On a terminal, the rows that wait to be aligned.
    page: Option<Vec<Vec<String>>>,
}

impl Output {
    pub fn stdout() -> Output {
        let page = io::stdout().is_terminal().then(Vec::new);
        Output { sink: BufWriter::with_capacity(1 << 16, Sink(io::stdout())), page }
    }

    pub fn is_terminal(&self) -> bool {
        self.page.is_some()
    }

    /// Prints one line of [`Escaped`] cells: aligned on a terminal, and otherwise between tabs.
    pub fn row(&mut self, cells: &[impl AsRef<[u8]>]) -> io::Result<()> {
        let cells = cells.iter().map(|cell| Escaped(cell.as_ref()));
        if let Some(page) = &mut self.page {
            page.push(cells.map(|cell| cell.to_string()).collect());
            return if page.len() < PAGE { Ok(()) } else { self.print_page() };
        }
        for (column, cell) in cells.enumerate() {
            self.sink.write_all(if column == 0 { b"" } else { b"\t" })?;
            if cell.0.iter().all(|&byte| matches!(byte, b' '..=b'~') && byte != b'\\') {
                self.sink.write_all(cell.0)?;
            } else {
                write!(self.sink, "{cell}")?;
            }
        }
        self.sink.write_all(b"\n")
    }

    /// Writes what is left. A closed pipe is not an error.
    pub fn finish(mut self) -> Result<()> {
        self.flush()
            .map_err(Into::into)
            .or_else(|e| if is_closed_pipe(&e) { Ok(()) } else { Err(e) })
    }

    fn print_page(&mut self) -> io::Result<()> {
        let Some(rows) = self.page.as_mut().map(std::mem::take) else { return Ok(()) };
        let widest = |column| {
            let widths = rows.iter().filter_map(|row| row.get(column)).map(|c: &String| c.width());
            widths.filter(|&width| width <= WIDEST).max().unwrap_or(0)
        };
        let widths: Vec<_> =
            (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(widest).collect();
        for row in &rows {
            let mut gap = 0;
            for (cell, width) in row.iter().zip(&widths) {
                write!(self.sink, "{:gap$}{cell}", "")?;
                gap = width.saturating_sub(cell.width()) + 2;
            }
            self.sink.write_all(b"\n")?;
        }
        Ok(())
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.print_page()?;
        self.sink.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.print_page()?;
        self.sink.flush()
    }
}

/// Standard output, which names itself in its errors.
struct Sink(Stdout);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(named)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(named)
    }
}

fn named(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
}

/// Whether the error only says that the reader, such as `head`, has seen enough.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

/// Prints `kind: message` on standard error, and ignores a failure to do so.
pub fn tell(kind: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// A number of things, as in `1 code` and `2 codes`.
pub fn counted(number: usize, thing: &str) -> String {
    format!("{number} {thing}{}", if number == 1 { "" } else { "s" })
}

/// A text with backslash escapes for whatever would break a line, a column or a terminal.
pub struct Escaped<'a>(pub &'a [u8]);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for chunk in self.0.utf8_chunks() {
            escape(f, chunk.valid(), None)?;
            chunk.invalid().iter().try_for_each(|byte| write!(f, "\\x{byte:02x}"))?;
        }
        Ok(())
    }
}

/// A text as a JSON string on one line. Bytes that are not UTF-8 become U+FFFD.
pub struct Json<'a>(pub &'a [u8]);

impl Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        escape(f, &String::from_utf8_lossy(self.0), Some('"'))?;
        f.write_str("\"")
    }
}

fn escape(f: &mut fmt::Formatter<'_>, mut text: &str, quote: Option<char>) -> fmt::Result {
    let is_special =
        |c: char| c.is_control() || matches!(c, '\\' | '\u{2028}' | '\u{2029}') || Some(c) == quote;
    while let Some((at, c)) = text.char_indices().find(|&(_, c)| is_special(c)) {
        f.write_str(&text[..at])?;
        match c {
            '\t' | '\n' | '\r' | '\\' | '"' => write!(f, "{}", c.escape_default())?,
            _ => write!(f, "\\u{:04x}", u32::from(c))?,
        }
        text = &text[at + c.len_utf8()..];
    }
    f.write_str(text)
}
