# The fuzz targets are in the workspace, so rustfmt, clippy and the tests have seen them already.
# This adds their entry point, without compiling libFuzzer.
cargo clippy --locked --workspace --bins --features ulev-fuzz/harness -- -D warnings
