//! Builds a tantivy index in memory, and searches it with typos.
//!
//! `cargo run --release --example search -- helo [--docs FILE]`

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use tantivy::collector::TopDocs;
use tantivy::schema::{FAST, Field, IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::tokenizer::{LowerCaser, SimpleTokenizer, TextAnalyzer};
use tantivy::{Index, Term, doc};
use ulev_tantivy::FuzzyTermQuery;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const CORPUS: &str = include_str!("search-corpus.txt");

/// Searches lines of text, forgiving typos. When piped, a hit is: line number TAB score TAB text.
#[derive(Parser)]
#[command(bin_name = "cargo run --release --example search --")]
struct Options {
    /// The word to find
    query: String,
    /// A text file with a document a line, instead of the built-in corpus
    #[arg(long, value_name = "FILE")]
    docs: Option<PathBuf>,
}

fn main() -> ExitCode {
    match run(&Options::parse(), &mut io::stdout().lock()) {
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

fn run(options: &Options, out: &mut impl Write) -> Result {
    let text = options.docs.as_deref().map_or(Ok(CORPUS.into()), read)?;
    let lines: Vec<_> = text.lines().collect();
    let (index, field) = index(&lines)?;
    let searcher = index.reader()?.searcher();

    let term = Term::from_field_text(field, &options.query.to_lowercase());
    let query = FuzzyTermQuery::new(term, 1, true);
    let top = TopDocs::with_limit(lines.len().max(1)).order_by_score();
    for (score, address) in searcher.search(&query, &top)? {
        let numbers = searcher.segment_reader(address.segment_ord).fast_fields().u64("line")?;
        let number = numbers.first(address.doc_id).ok_or("a document has no line number")?;
        writeln!(out, "{number}\t{score:.3}\t{}", lines[number as usize - 1])?;
    }
    Ok(())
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
fn read(path: &Path) -> Result<String> {
    let text = std::fs::read(path).map_err(Into::into).and_then(|bytes| decode(&bytes));
    let text = text.map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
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
