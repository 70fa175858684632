# The ulev command on a terminal, on a real word list in three encodings, and through Graphviz.
need graphviz bsdutils wngerman hunspell hunspell-en-us hunspell-de-de hunspell-ru
# This builds the command as the tests did, so nothing is compiled again.
cargo test --quiet --workspace --no-run
PATH="$PWD/target/debug:$PATH"
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"

printf 'sushi\nsushis\n寿司\n' > words
script -qec 'ulev search words -n 1 sushi 寿 zzz' /dev/null < /dev/null | tr -d '\r' > shown
diff shown - <<'TABLE'
sushi  sushi       0
sushi  sushis      1
寿     寿司        1
zzz    (no match)
TABLE

ulev index /usr/share/dict/ngerman -o utf-8.ulev
for encoding in utf-16 cp1252; do
  iconv -f utf-8 -t $encoding /usr/share/dict/ngerman | ulev index - -o $encoding.ulev
  cmp utf-8.ulev $encoding.ulev
done
ulev search utf-8.ulev Strase -n 1 | grep -q Straße

# Hunspell accepts a sample of the words that ulev makes of its dictionaries, and none has gone.
while read -r language fewest; do
  ulev search "/usr/share/hunspell/$language.dic" '' -n 0 --chi prefix | cut -f 2 > forms
  [ "$(wc -l < forms)" -ge "$fewest" ]
  sed -n '1~50p' forms | LC_ALL=C.UTF-8 hunspell -i utf-8 -d "$language" -L | diff - /dev/null
done <<'LANGUAGES'
en_US 166000
de_DE 364000
ru_RU 1430000
LANGUAGES

# The picture in the manual has the labels of today's drawing.
labels() { sed -n 's/.*<text[^>]*>\(.*\)<\/text>/\1/p' "$1" | sort; }
ulev automaton -n 1 --dot | dot -Tsvg > automaton.svg
diff <(labels automaton.svg) <(labels "$OLDPWD/docs/automaton.svg")
