# What a user gets outside the checkout, from a git URL and from the packages: the ulev command, and
# a new project that runs the README's Rust examples. The git URL serves the last commit.
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
crates=(ulev-core ulev-repair ulev-codes ulev-tantivy ulev-sqlite ulev-cli)

# With the workspace's target folder, profile and lock file, most dependencies are built already.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target} CARGO_PROFILE_DEV_DEBUG=line-tables-only
unoptimized=(--config=profile.dev.package.ulev-{core,codes}.opt-level=0)

# Installs the command from the source that the arguments name, and uses it.
check_command() {
  cargo install --quiet --debug --locked --root "$PWD" "${unoptimized[@]}" "$@"
  printf 'hello\nworld\n' | bin/ulev index - -o words.ulev
  [ "$(bin/ulev search words.ulev -n 1 helo)" = $'helo\thello\t1' ]
}

# Runs each Rust block of the README as a program. $1 is the source of the two crates, in TOML.
check_examples() {
  mkdir -p project/src/bin
  cp "$root/Cargo.lock" project
  cat >project/Cargo.toml <<TOML
[package]
name = "newcomer"
edition = "2024"

[dependencies]
ulev-core = { $1 }
ulev-tantivy = { $1 }
$(grep '^tantivy = ' "$root/Cargo.toml")
TOML
  awk '/^```/ { file = /^```rust/ ? "project/src/bin/readme-" ++count ".rs" : ""; next }
       file { print > file }' "$root/README.md"
  for example in project/src/bin/*.rs; do
    (cd project && cargo run --quiet --bin "$(basename "$example" .rs)")
  done
}

echo "ulev-core with no feature, and with each alone"
[ "$(cargo tree --locked -p ulev-core --no-default-features --edges normal | wc -l)" = 1 ]
features=$(sed -n '/^\[features\]/,/^$/s/ = \[.*//p' ulev-core/Cargo.toml | grep -vx default)
for feature in "" $features; do
  cargo clippy --quiet --locked -p ulev-core --no-default-features --features "$feature" \
    "${unoptimized[@]}" -- -D warnings
done

echo "From a git URL"
mkdir "$work/git" && cd "$work/git"
check_command --git "file://$root" ulev-cli
check_examples "git = 'file://$root'"

echo "From the packages"
mkdir -p "$work/packages/.cargo" && cd "$work/packages"
cargo package --quiet --locked --no-verify --allow-dirty --manifest-path "$root/Cargo.toml" \
  --target-dir "$work/target" "${crates[@]/#/--package=}"
for crate in "${crates[@]}"; do
  mkdir "$crate"
  tar xzmf "$work/target/package/$crate"-*.crate --strip-components 1 -C "$crate"
  test -s "$crate/README.md"
  for licence in LICENSE-{APACHE,MIT}; do cmp "$root/$licence" "$crate/$licence"; done
done
# The unpacked packages stand in for the registry's.
printf 'patch.crates-io.%s.path = "%s"\n' ulev-core{,} ulev-repair{,} ulev-codes{,} ulev-tantivy{,} >.cargo/config.toml
cargo update --quiet --workspace --manifest-path ulev-cli/Cargo.toml
check_command --path ulev-cli
check_examples "version = '*'"
cargo check --quiet --manifest-path ulev-sqlite/Cargo.toml
