# The fuzz targets are in the workspace, so rustfmt, clippy and the tests have seen them already.
# This adds their entry point, and the commands of their manual for a few inputs each.
cargo clippy --locked --workspace --all-targets --features ulev-fuzz/harness -- -D warnings
need g++

# A seed stands in for a finding.
finding=target/fuzz/query/crash-stand-in
install -D fuzz/seeds/query/words $finding
trap 'rm $finding' EXIT

commands=$(grep '^fuzz/run ' fuzz/README.md)
while read -r command; do
  log=$(eval "${command%%#*} -seed=1 -runs=100" 2>&1) || { echo "$log"; exit 1; }
  # Either it has measured coverage, or it has replayed the finding.
  grep -E "^#[0-9]+\s+DONE +cov: [1-9]|^Executed $finding" <<<"$log"
done <<<"$commands"
