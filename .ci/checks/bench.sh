# The benchmark commands of the docs, which fail if ulev and a peer disagree. This is a debug build
# on tiny files, so its times mean nothing.
need python3-venv
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

/usr/bin/python3 -m venv "$work/venv"
source "$work/venv/bin/activate"
install=$(grep -o 'pip install [^`]*' docs/performance.md)
$install --quiet --disable-pip-version-check

# Runs the `cargo bench` command of a page with further arguments, and with its files in $work.
bench() {
  local command
  command=$(sed -n '/^cargo bench/{:more; /\\$/{N; b more}; s/ *#.*//; p}' "$1" |
    sed -E "s|/usr/share/dict/([a-z-]+)|\1.txt|g; s,[a-z-]+\.(txt|tsv),$work/&,g")
  eval "cargo test --quiet --workspace ${command#cargo bench} ${*:2}"
}
has_rows() { for row; do grep -qP "^$row\t" target/compare.tsv; done; }

grep -ohE '\b[a-z]{3,}\b' docs/*.md | sort -u | sed -n '1~12p' >"$work/words"
(
  cd "$work"
  awk '{ print $0, NR }' words >en-frequencies.txt
  sed -n '1~2p' words >american-english-insane.txt
  sed -n '1~10s/.//2p' words >en-queries.txt
  sed -n '1~4{s/a/а/g; s/e/е/g; s/n/н/g; s/t/т/g; p}' words >ru-frequencies.txt
  sed -n '2~4{s/l/ł/g; s/e/ę/g; p}' words >polish.txt
  sed 's/.//2' words | paste - words | tee typos-train.tsv >typos-test.tsv
  sed 's/e/c/' words | paste - words | tee ocr-train.tsv >ocr-test.tsv
  seq -w 1 7 999 >us-zip-codes.txt
  printf '%s\n' {AAC,CGT}{GGA,TCT}{ACA,TTG} >nanopore-barcodes.txt
)
bench docs/performance.md
has_rows 'tantivy\thuge' 'lexicon-symspell\tcyrillic' suggest-learned-ocr sql-{sqlean,editdist3} codes-check

# The README's command generates 80,000 words, so one suite has to do.
bench README.md -- --only compile
has_rows 'compile\tgenerated'
