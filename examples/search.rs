//! Builds a tantivy index in memory, and searches it with typos.
//!
//! `cargo run --release --example search -- helo [--docs FILE]`

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use tantivy::collector::TopDocs;
use tantivy::schema::{FAST, Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::snippet::{SnippetGenerator, collapse_overlapped_ranges};
use tantivy::tokenizer::{LowerCaser, SimpleTokenizer, TextAnalyzer};
use tantivy::{Index, doc};
use ulev_tantivy::{Metric, QueryParser, Tolerance, snippet_generator};
use unicode_normalization::UnicodeNormalization;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const CORPUS: &str = include_str!("search-corpus.txt");

/// Searches lines of text, forgiving typos. When piped, a hit is: line number TAB score TAB text.
#[derive(Parser)]
#[command(bin_name = "cargo run --release --example search --")]
struct Options {
    /// The words to find, all of them, in tantivy's syntax: helo~2, "an exact phrase", a OR b
    #[arg(required = true)]
    query: Vec<String>,
    /// A text file with a document a line, instead of the built-in corpus
    #[arg(long, value_name = "FILE")]
    docs: Option<PathBuf>,
    /// Take the query as text with no syntax
    #[arg(long)]
    plain: bool,
    /// Take the last word as a prefix
    #[arg(long)]
    prefix: bool,
    /// Print only the best K hits
    #[arg(long, value_name = "K")]
    top: Option<NonZeroUsize>,
}

/// What goes before and after a word that matched.
type Marks = [&'static str; 2];

const BRACKETS: Marks = ["[", "]"];
const BOLD_RED: Marks = ["\x1b[1;31m", "\x1b[0m"];

fn main() -> ExitCode {
    let has_colour = io::stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let marks = if has_colour { BOLD_RED } else { BRACKETS };
    match run(&Options::parse(), marks, &mut io::stdout().lock()) {
        Err(error) if !is_closed_pipe(&*error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
        _ => ExitCode::SUCCESS,
    }
}

fn is_closed_pipe(error: &(dyn std::error::Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
}

fn run(options: &Options, marks: Marks, out: &mut impl Write) -> Result {
    let text = options.docs.as_deref().map_or(Ok(CORPUS.into()), read)?;
    let lines: Vec<_> = text.lines().collect();
    let (index, field) = index(&lines)?;
    let searcher = index.reader()?.searcher();

    let parser = parser(&index, field, options);
    let typed: String = options.query.join(" ").nfc().collect();
    let query = match options.plain {
        true => parser.parse_text(&typed)?,
        false => parser.parse_query(&typed).map_err(|error| format!("{error} (try --plain)"))?,
    };
    let limit = options.top.map_or(usize::MAX, usize::from).min(lines.len().max(1));
    let hits = searcher.search(&query, &TopDocs::with_limit(limit).order_by_score())?;
    if hits.is_empty() {
        eprintln!("No line matches.");
    }

    let mut snippets = snippet_generator(&searcher, &query, field)?;
    snippets.set_max_num_chars(usize::MAX);
    for (score, address) in hits {
        let numbers = searcher.segment_reader(address.segment_ord).fast_fields().u64("line")?;
        let number = numbers.first(address.doc_id).ok_or("a document has no line number")?;
        let line = marked(lines[number as usize - 1], &snippets, marks);
        writeln!(out, "{number}\t{score:.3}\t{line}")?;
    }
    Ok(())
}

fn parser(index: &Index, field: Field, options: &Options) -> QueryParser {
    let mut parser = QueryParser::for_index(index, vec![field]);
    parser.set_field_tolerance(field, Tolerance::by_length().metric(Metric::transposition()));
    parser.set_conjunction_by_default();
    if options.prefix {
        parser.set_last_word_as_prefix();
    }
    parser
}

/// The whole line, which is where a snippet of unlimited length starts.
fn marked(line: &str, snippets: &SnippetGenerator, [open, close]: Marks) -> String {
    let (mut marked, mut copied) = (String::new(), 0);
    for word in collapse_overlapped_ranges(snippets.snippet(line).highlighted()) {
        marked.extend([&line[copied..word.start], open, &line[word.clone()], close]);
        copied = word.end;
    }
    marked + &line[copied..]
}

/// An ordinary tantivy index, with a document for each line that is not blank.
fn index(lines: &[&str]) -> Result<(Index, Field)> {
    let indexing = TextFieldIndexing::default()
        .set_tokenizer("lowercase")
        .set_index_option(IndexRecordOption::WithFreqsAndPositions);
    let mut schema = Schema::builder();
    let text = schema.add_text_field("text", TextOptions::default().set_indexing_options(indexing));
    let number = schema.add_u64_field("line", FAST);
    let index = Index::create_in_ram(schema.build());
    let lowercase = TextAnalyzer::builder(SimpleTokenizer::default()).filter(LowerCaser).build();
    index.tokenizers().register("lowercase", lowercase);

    let mut writer = index.writer_with_num_threads(1, 200_000_000)?;
    for (at, &line) in (1u64..).zip(lines).filter(|(_, line)| !line.trim().is_empty()) {
        writer.add_document(doc!(number => at, text => line))?;
    }
    writer.commit()?;
    Ok((index, text))
}

/// The text of a file, with `\n` at the end of each line.
///
/// Accents are composed, because the tokenizer would cut a word at an accent of its own.
fn read(path: &Path) -> Result<String> {
    let text = std::fs::read(path).map_err(Into::into).and_then(|bytes| decode(&bytes));
    let text = text.map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n").nfc().collect())
}

/// UTF-8, or UTF-16 with a byte-order mark.
fn decode(bytes: &[u8]) -> Result<String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| match bytes.as_chunks() {
        (pairs, []) => String::from_utf16(&Vec::from_iter(pairs.iter().copied().map(unit))).ok(),
        _ => None,
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes).ok_or("damaged UTF-16")?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes).ok_or("damaged UTF-16")?,
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => {
            String::from_utf8(rest.into()).map_err(|error| {
                let valid = &rest[..error.utf8_error().valid_up_to()];
                let line = valid.split(|&byte| byte == b'\n').count();
                format!("line {line} is not UTF-8: save the file as UTF-8")
            })?
        }
    };
    if text.contains('\0') {
        return Err("the file has NUL bytes: save it as UTF-8 text".into());
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The line number and the text of each hit.
    fn search(arguments: &[&str]) -> Vec<String> {
        let (options, mut out) = (Options::parse_from([&["search"], arguments].concat()), vec![]);
        run(&options, BRACKETS, &mut out).unwrap();
        let without_score = |hit: &str| {
            let [number, score, text] = hit.splitn(3, '\t').collect::<Vec<_>>()[..] else {
                panic!()
            };
            assert!(score.parse::<f32>().unwrap() > 0.0);
            format!("{number} {text}")
        };
        String::from_utf8(out).unwrap().lines().map(without_score).collect()
    }

    #[test]
    fn hits_are_ranked_and_marked() {
        let hits = search(&["helo"]);
        assert_eq!(hits[0], "2 She said [hello], and the parrot said [hello] back.");
        assert_eq!(hits.len(), 5);
        assert_eq!(search(&["HELO", "wrold"]).len(), 1);
        assert_eq!(
            search(&["paris~2", "--top", "1"]),
            ["9 The night train to [Paris] leaves at ten."]
        );
        assert_eq!(search(&["Гроза"]).len(), 2);
        assert_eq!(search(&["murcie\u{301}lago~0"]).len(), 1);
        assert_eq!(
            search(&["--plain", "--prefix", "(hapy do"]),
            ["11 A [happy] [dog] waits by the [door] of the bakery."]
        );
    }

    #[test]
    fn files_are_decoded_or_refused() {
        for bytes in [&b"\xef\xbb\xbf\xc3\xa9"[..], b"\xff\xfe\xe9\0", b"\xfe\xff\0\xe9"] {
            assert_eq!(decode(bytes).unwrap(), "é");
        }
        let error = |bytes| decode(bytes).unwrap_err().to_string();
        assert!(error(b"tea\ncaf\xe9").starts_with("line 2 is not UTF-8"));
        assert!(error(b"a\0b\0").contains("NUL"));
        assert!(error(b"\xff\xfea").contains("UTF-16"));
    }
}
