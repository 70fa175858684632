# The Rust API against the last release. The tests, examples, doc examples and command of that
# commit must still compile with today's crates. They are not run. An item that none of them uses
# is not checked. cargo-semver-checks would see more, but it has to be compiled first and then
# documents both versions, for which a run from cold has no time.
release=e4a995d0d7415ab3271b8920b14df8ea29dfde89
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}

if ! git cat-file -e "$release^{commit}" 2>/dev/null; then
  # A depth would cut the history of a full clone, so only a shallow one gets it.
  depth=()
  [ "$(git rev-parse --is-shallow-repository 2>/dev/null)" != true ] || depth=(--depth=1)
  git fetch --quiet "${depth[@]}" origin $release || {
    echo "The API check needs the released commit $release, and could not fetch it." >&2
    echo "Run it in a git clone that has the whole history." >&2
    exit 1
  }
fi
git archive $release | tar xm -C "$work"
cd "$work"

# Each doc example becomes a function, as it does in rustdoc. A line that starts with "# " is code
# that rustdoc hides, and a last line that starts with Ok makes the example return a Result.
mapfile -t pages < <(find README.md docs ulev-{core,codes,sqlite,tantivy}/src -name '*.md' -o -name '*.rs')
awk '
  FILENAME ~ /\.rs$/ && !sub(/^ *\/\/[\/!] ?/, "") { next }
  /^```/ && !fenced {
    fenced = 1
    rust = $0 == "```rust" || ($0 == "```" && FILENAME ~ /\.rs$/)
    if (rust) printf "// %s:%d\nfn example_%d() { let _ = || {\n", FILENAME, FNR, ++count
    next
  }
  /^```/ { if (rust) print "}; }"; fenced = rust = 0 }
  rust { sub(/^ *# /, ""); print }
  END { if (!count) exit 1 }
' "${pages[@]}" >doc_examples.rs

# One package holds all the old code. The workspace keeps the versions of the old dependencies, but
# its paths lead to today's crates.
sed -i -E -e 's/^members = .*/members = ["oracle"]/' -e '/^\[profile/,$d' \
  -e "s#path = \"(ulev-[a-z]+)\"(, version = \"[^\"]*\")?#path = '$root/\1'#" Cargo.toml
cat >>Cargo.toml <<'TOML'
[package]
name = "released"
edition = "2024"
autoexamples = false

[lib]
path = "doc_examples.rs"

[features]
# The old tests ask for these features of their own crate.
default = ["batch", "fst", "json", "lexicon", "save"]
batch = []
fst = []
json = []
lexicon = []
save = []
# Cargo checks that this feature still exists, also while it is off.
quickwit = ["ulev-tantivy/quickwit"]

[dependencies]
anyhow = "1.0"
crc32fast = "1"
encoding_rs = "0.8.35"
indicatif = { version = "0.18", default-features = false }
unicode-width = "0.2"
rusqlite = { workspace = true, features = ["blob", "hooks", "serialize"] }
ulev-codes = { workspace = true, features = ["fst"] }
ulev-core = { workspace = true, features = ["batch", "fst", "json", "lexicon", "save"] }
TOML
{
  printf '%s.workspace = true\n' clap fastrand fst serde serde_json tantivy tempfile \
    ulev-{oracle,sqlite,tantivy} unicode-normalization
  for program in ulev-{core,codes,sqlite,tantivy}/tests/*/main.rs ulev-core/tests/allocations.rs \
    examples/search.rs ulev-cli/src/main.rs; do
    printf '[[test]]\nname = "%s"\npath = "%s"\n' "${program//[\/.]/-}" "$program"
  done
  # With today's profile and lock file, Cargo reuses the dependencies that clippy has checked.
  printf '[profile.dev]\ndebug = "line-tables-only"\n'
} >>Cargo.toml
cp "$root/Cargo.lock" .

# A warning is no break: a release may deprecate an item.
if ! cargo check --quiet --tests --keep-going 2>log; then
  cat log >&2
  echo "Code that was written for the release $release does not compile any more." >&2
  exit 1
fi
echo "The code of the release compiles, with its $(grep -c '^fn example_' doc_examples.rs) doc examples"
