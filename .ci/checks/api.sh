# Runs the tests, examples and doc examples of each release against today's code, except for those
# in .ci/corrected.txt. An item that none of them uses is not checked.
#
# Cargo would build today's crates again for each old workspace. So this calls rustc itself, and
# links the old code with the libraries that `cargo test --workspace` has built.
need jq
releases=(e4a995d0d7415ab3271b8920b14df8ea29dfde89 af7a67c9a0f5327c1e28cd0f746b6147a08610bd)
corrected=$PWD/.ci/corrected.txt
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

host=$(rustc --print host-tuple)
cargo metadata --locked --format-version=1 --filter-platform="$host" >"$work/metadata"
cargo test --locked --workspace --no-run --message-format=json-render-diagnostics >"$work/built"
target=$(jq -r .target_directory "$work/metadata")/debug

# The old code may use any library that today's workspace depends on directly. A library without
# debug information is the copy for build scripts.
jq -r --slurpfile metadata "$work/metadata" '
  ($metadata[0] | [.resolve.nodes[] as $node | select(.workspace_members | index($node.id))
    | $node.dependencies[]]) as $direct
  | select(.reason == "compiler-artifact" and .profile.debuginfo != 0)
  | select(.package_id | IN($direct[]))
  | "--extern=\(.target.name)=\(.filenames[] | select(endswith(".rlib")))"
' "$work/built" >"$work/libraries"

# What Cargo would tell the tests. Those of SQLite look for the extension beside themselves.
CARGO_PKG_VERSION=$(jq -r '.packages[] | select(.name == "ulev-core").version' "$work/metadata")
export CARGO_PKG_VERSION CARGO_PKG_NAME=ulev CARGO_BIN_EXE_ulev=$target/ulev
ln -s "$target/deps/libulev_sqlite.so" "$work"

unpack() {
  if ! git cat-file -e "$1^{commit}" 2>/dev/null; then
    # A depth would cut the history of a full clone, so only a shallow one gets it.
    local depth=()
    [ "$(git rev-parse --is-shallow-repository 2>/dev/null)" != true ] || depth=(--depth=1)
    git fetch --quiet "${depth[@]}" origin "$1" || {
      echo "The API check needs the released commit $1, and could not fetch it." >&2
      echo "Run it in a git clone that has the whole history." >&2
      exit 1
    }
  fi
  git archive --prefix="${1:0:7}/" "$1" | tar xm -C "$work"
}

# Lists the features of the published crates, from the output of `cargo metadata`.
features() {
  jq -r '.packages[] | select(.source == null and .publish == null)
    | "\(.name)/\(.features | keys[])"' | sort
}

# Makes a test of each doc example, as rustdoc does. A line that starts with "# " is code that
# rustdoc hides, and a last line that starts with Ok makes the example return a Result.
doc_examples() {
  find README.md docs ulev-*/src -not -path 'ulev-python/*' \( -name '*.md' -o -name '*.rs' \) -print0 |
    xargs -0 awk '
      FILENAME ~ /\.rs$/ && !sub(/^ *\/\/[\/!] ?/, "") { next }
      /^```/ && !fenced {
        fenced = 1
        rust = $0 == "```rust" || ($0 == "```" && FILENAME ~ /\.rs$/)
        name = FILENAME "_" FNR
        gsub(/[^[:alnum:]]/, "_", name)
        if (rust) print "#[test] fn " name "() -> impl std::process::Termination {"
        next
      }
      /^```/ { if (rust) print (has_main ? "main() }" : "}"); fenced = rust = has_main = 0 }
      rust { sub(/^ *# /, ""); has_main += /^fn main/; print }
    '
}

# A warning is no break, because a release may deprecate an item.
compile() {
  rustc --edition=2024 --cap-lints=allow -C debug-assertions -L "dependency=$target/deps" \
    @"$work/options" "$@"
}

# Compiles and runs a test program of the release in the current folder.
run_tests() {
  local release=${PWD##*/} program=$1 optimize=() skips
  local -x CARGO_MANIFEST_DIR=$PWD/${program%%/*}
  # The exhaustive tests compare millions of pairs.
  [[ $program != ulev-co* ]] || optimize=(-C opt-level=1)
  echo "$release $program"
  compile --test "${optimize[@]}" "$program" -o "$work/tests" || return
  skips=$(awk -v release="$release" -v folder="${program%%/*}" \
    '$1 == release && $2 == folder { print "--skip=" $3 }' "$corrected")
  (cd "$CARGO_MANIFEST_DIR" && "$work/tests" --quiet --exact $skips)
}

# Checks the release in the current folder.
check_release() {
  local status=0 program
  cargo metadata --no-deps --format-version=1 | features >features
  features <"$work/metadata" | comm -13 - features | sed 's/$/ is gone/' | grep . && status=1

  # The tests get the oracle of their own release, and every feature of their crate.
  cp "$work/libraries" "$work/options"
  compile --crate-type=lib --crate-name=ulev_oracle -C opt-level=2 oracle/src/lib.rs || return
  sed -i "s#^--extern=ulev_oracle=.*#--extern=ulev_oracle=$PWD/libulev_oracle.rlib#" "$work/options"
  sed -n 's#^ulev-core/\(.*\)#--cfg=feature="\1"#p' features >>"$work/options"

  # The old command is the largest program that was written against the release.
  compile --emit=metadata ulev-cli/src/main.rs || status=1
  doc_examples >docs/examples.rs
  grep -q '^#\[test\]' docs/examples.rs || status=1
  for program in docs/examples.rs examples/search*.rs ulev-*/tests/*.rs {ulev-*/,}tests/*/main.rs; do
    [ ! -e "$program" ] || run_tests "$program" || status=1
  done
  return $status
}

status=0
for release in "${releases[@]}"; do
  unpack "$release"
  (cd "$work/${release:0:7}" && check_release) || {
    echo "Code that was written for the release $release no longer compiles or passes." >&2
    status=1
  }
done
exit $status
