# The tantivy tests again, on the sstable term dictionary. A test fails if it meets the other one.
export ULEV_TEST_DICTIONARY=sstable
cargo test --locked -p ulev-tantivy --tests --features quickwit

# Another crate can turn tantivy's feature on while ours stays off.
cargo test --locked -p ulev-tantivy --tests --features tantivy/quickwit

# The commands of the README and the manual.
grep -h '^cargo run .*--example search ' docs/tantivy.md | while read -r command; do
  hits=$(eval "${command/ --release/ --quiet}")
  grep -qP '^\d+\t[\d.]+\t.*\[\w+\]' <<<"$hits"
done
grep -h '^cargo run .*--example searchbox ' README.md docs/search.md | while read -r command; do
  hits=$(eval "${command/ --release/ --quiet}")
  grep -qP '^1\t\d+\t[\d.]+\t\S' <<<"$hits"
done

# At a terminal, the search box draws its hits after every key.
need bsdutils
screen=$(printf 'helo\n' | script -qec 'cargo run --quiet --example searchbox' /dev/null)
for typed in h he hel helo; do grep -qP "> $typed\r$" <<<"$screen"; done
grep -q 'Did you mean: hello' <<<"$screen"

# The first command builds only what it needs.
if cargo tree --locked -p ulev-examples --edges normal,build,dev | grep -i sqlite; then exit 1; fi
