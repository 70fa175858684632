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

/// The vector instructions that every CPU of the target has. `src/simd` picks its routines by this.
fn baseline() -> &'static str {
    let option = |name: &str| env::var(format!("CARGO_CFG_TARGET_{name}")).unwrap_or_default();
    let has = |feature: &str| option("FEATURE").split(',').any(|enabled| enabled == feature);
    match option("ARCH").as_str() {
        "x86_64" if has("sse2") => "sse2",
        // The NEON routines read lanes of one width as lanes of another, so byte order matters.
        "aarch64" if has("neon") && option("ENDIAN") == "little" => "neon",
        _ => "portable",
    }
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build");
    println!(r#"cargo::rustc-check-cfg=cfg(baseline, values("sse2", "neon", "portable"))"#);
    println!(r#"cargo::rustc-cfg=baseline="{}""#, baseline());
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("tables.rs"), tables::source())?;
    fs::write(out.join("folding.rs"), folding::source())
}
