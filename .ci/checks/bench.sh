# Every suite of the benchmark, which fails if ulev and a peer disagree. This is a debug build on
# tiny files, so its times mean nothing.
need python3-venv
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

/usr/bin/python3 -m venv "$work/venv"
source "$work/venv/bin/activate"
install=$(grep -o 'pip install [^`]*' docs/performance.md)
$install ruff==0.17.5 mypy==2.4.1 --quiet --disable-pip-version-check

ruff check --no-cache benches
ruff format --no-cache --check benches/*.py
mypy --strict --cache-dir=/dev/null benches/*.py

bench() { cargo test --quiet --workspace --bench compare -- "$@"; }
has_rows() { for row; do grep -qP "^$row\t" target/compare.tsv; done; }

# A folder like the one that benches/data.py writes, made from the words of the manual.
grep -ohE '\b[a-z]{3,}\b' docs/*.md | sort -u | sed -n '1~12p' >"$work/small.words"
(
  cd "$work"
  awk '{ print NR }' small.words >small.counts
  sed -n '1~3s/.//2p' small.words >small.queries
  sed -n '1~4{s/a/а/g; s/e/е/g; s/n/н/g; s/t/т/g; p}' small.words >russian.words
  sed 's/.//2' small.words | paste - small.words | tee typos-train.tsv >typos-test.tsv
  seq -w 1 7 999 >postcodes.txt
  printf '%s\n' {AAC,CGT}{GGA,TCT}{ACA,TTG} >barcodes.txt
  mkdir -p judged/tiny
  awk '{ print NR "\t" $0 "\tall about " $0 }' small.words >judged/tiny/docs.tsv
  awk 'NR <= 20 { print NR "\twhat is " $0 }' small.words >judged/tiny/queries.tsv
  sed 's/.$//' judged/tiny/queries.tsv >judged/tiny/misspelt.tsv
  seq 20 | sed 's/.*/&\t&\t1/' >judged/tiny/qrels.tsv
)
bench --data "$work" --judged "$work/judged"
has_rows 'tantivy\trussian' 'lexicon-symspell\trussian' suggest-learned-typo sql-{sqlean,editdist3} codes-check join{,-tenfold} \
  box-{tantivy,fts5}-mean {judged,unspaced}-{tantivy,fts5} judged-fts5-misspelt-stems judged-memory

# Lists in files of the user's own.
bench --english "own=$work/small.words" --queries "$work/small.queries" --words "$work/russian.words" \
  --errors "ocr=$work/typos-train.tsv,$work/typos-test.tsv" --only lexicon,suggest,symspell,join-similar -n 1
has_rows 'lexicon\town\t1' 'lexicon\trussian' suggest-learned-ocr join-similar-80

# The README's command generates 80,000 words, so one suite has to do.
bench --only compile
has_rows 'compile\tgenerated'

# The pages show the published figures. If this fails, `--pages` has just corrected them.
sha256sum README.md docs/performance.md docs/compare.svg >"$work/pages"
bench --pages
sha256sum --check --quiet "$work/pages"
