//! Precomputes the universal tables and the folding tables, so that no process waits for them.

use std::path::PathBuf;
use std::{env, fs, io};

mod folding;
mod tables;

// The library's own construction, of which the tables need only a part.
#[allow(dead_code)]
#[path = "../src/universal"]
mod universal {
    mod construction;
    mod edits;
    mod position;
    mod state;
    mod vector;

    pub use {construction::UniversalAutomaton, edits::Edits, state::State, vector::Vector};
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("tables.rs"), tables::source())?;
    fs::write(out.join("folding.rs"), folding::source())
}
