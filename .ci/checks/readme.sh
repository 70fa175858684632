# The README's SQL in the sqlite3 shell, and its benchmark.
need sqlite3
cargo build --release -p ulev-sqlite
sed -n '/^```sql$/,/^```$/{/^```/!p}' README.md | sqlite3 -bail | diff - <(printf 'hello\nhleo\n')

# The benchmark fails if ulev and a peer disagree. This is a debug build, so its times mean nothing.
words=$(mktemp)
trap 'rm "$words"' EXIT
grep -ohE '\b[a-z]{2,}\b' docs/*.md | sort -u | sed -n '1~4p' >"$words"
cargo test -q --workspace --bench compare -- --words "docs=$words" \
  --only walk,pairs,lexicon,liblevenshtein,symspell,tantivy
grep -q '^lexicon-symspell' target/compare.tsv
