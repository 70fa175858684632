# The README's SQL, and its benchmark, which fails if ulev and a peer disagree.
need sqlite3
cargo build --release -p ulev-sqlite
sed -n '/^```sql$/,/^```$/{/^```/!p}' README.md | sqlite3 -bail | diff - <(printf 'hello\nhleo\n')

# A short list in a debug build checks every suite in seconds. Its timings mean nothing.
words=$(mktemp)
trap 'rm "$words"' EXIT
grep -ohE '\b[a-z]{2,}\b' docs/*.md | sort -u | head -600 > "$words"
cargo test -q --workspace --bench compare -- --words "docs=$words" \
  --only compile,walk,lexicon,liblevenshtein,symspell,tantivy
grep -q '^lexicon-symspell' target/compare.tsv
