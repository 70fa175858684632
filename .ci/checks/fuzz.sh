# The fuzz targets are in the workspace, so rustfmt, clippy and the tests have seen them already.
# This adds their entry point, without compiling libFuzzer.
cargo clippy --locked -p ulev-fuzz --all-targets --features harness -- -D warnings
