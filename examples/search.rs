//! Builds a tantivy index in memory, and searches it with typos.
//!
//! `cargo run --release --example search -- helo [--docs FILE]`

fn main() {}
