//! The fuzz targets. Each takes any bytes, and panics if ulev panics or answers wrongly.

mod agreement;
mod correct;
mod formats;
mod fts5;
#[allow(dead_code, unused_imports)]
#[path = "../../ulev-cli/src/input/mod.rs"]
mod input;
mod list;
mod metric;
#[allow(dead_code)]
#[path = "../../ulev-cli/src/output.rs"]
mod printing;
mod query;
mod reference;
mod saved;
mod search_box;

use list::{output, progress};

/// Checks one input.
pub type Target = fn(&[u8]);

/// Every target, by the name of its folder of seeds.
pub const TARGETS: [(&str, Target); 12] = [
    ("metric", metric::string),
    ("costs", metric::costs),
    ("search", metric::search),
    ("saved", saved::check),
    ("list", list::check),
    ("hunspell", formats::hunspell),
    ("barcodes", formats::barcodes),
    ("csv", formats::csv),
    ("query", query::check),
    ("searchbox", search_box::check),
    ("fts5", fts5::check),
    ("correct", correct::check),
];

/// The first line of an input, and the rest.
fn first_line(data: &[u8]) -> (&[u8], &[u8]) {
    let end = data.iter().position(|&byte| byte == b'\n').unwrap_or(data.len());
    (&data[..end], data.get(end + 1..).unwrap_or_default())
}
