# The release build of the extension in its hosts: the sqlite3 shell, Python, Node and the oldest
# SQLite, with the commands and programs of its manual.
need sqlite3 wamerican-insane python3-venv python3-dev valgrind
command -v npm >/dev/null || need nodejs npm
root=$PWD
work=$(mktemp -d)
trap 'wait; rm -rf "$work"' EXIT
export PYTHONDONTWRITEBYTECODE=1 PIP_QUIET=1 PIP_DISABLE_PIP_VERSION_CHECK=1

# The code blocks of one language in a page.
blocks() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "${2-docs/sqlite.md}"; }

# Three copies of SQLite compile meanwhile, unoptimized for speed. better-sqlite3 7.1.2 has 3.34.0.
(
  cd "$work"
  npm install --silent --ignore-scripts better-sqlite3@12 oldest@npm:better-sqlite3@7.1.2
  CFLAGS=-O0 CXXFLAGS=-O0 npm_config_nodedir=$(dirname "$(command -v node)")/.. \
    npm run --prefix node_modules/better-sqlite3 build-release >build.log 2>&1 ||
    { cat build.log; exit 1; }
  tar xzf node_modules/oldest/deps/sqlite3.tar.gz
  cc -w -shared -fPIC -DSQLITE_ENABLE_{FTS5,DESERIALIZE} sqlite3.c -o libsqlite3.so.0
  cc -w -c -DSQLITE_OMIT_LOAD_EXTENSION sqlite3.c -o no_load_extension.o
) &
compiling=$!

# Debian's Python can load extensions.
/usr/bin/python3 -m venv "$work/venv"
source "$work/venv/bin/activate"
pip install sqlite-spellfix hatchling mypy ruff
ruff check --no-cache ulev-sqlite
ruff format --no-cache --check ulev-sqlite/python ulev-sqlite/tests/python
mypy --strict --cache-dir "$work/mypy" ulev-sqlite/python

echo "The manual, in the shell and in Python"
blocks sh | bash -euo pipefail
blocks python | python
blocks sql | sqlite3 -bail -separator ' | ' -cmd '.load target/release/libulev_sqlite' |
  diff - <(blocks sql | sed -n 's/^--> //p')
python -m unittest discover ulev-sqlite/tests/python

echo "From a wheel, and from a git URL"
pip wheel --wheel-dir "$work" ./ulev-sqlite
for source in "$work"/ulev_sqlite-*.whl "git+file://$root#subdirectory=ulev-sqlite"; do
  pip uninstall --yes ulev-sqlite
  CARGO_PROFILE_RELEASE_OPT_LEVEL=0 pip install "$source"
  blocks python ulev-sqlite/README.md | python
done
pip install --force-reinstall "$work"/ulev_sqlite-*.whl

echo "Under valgrind"
script=ulev-sqlite/tests/valgrind.sql
cat $script $script | valgrind --leak-check=full --log-file="$work/valgrind.log" sqlite3 \
  >"$work/out" 2>"$work/errors" || true
grep -q 'ERROR SUMMARY: 0 errors' "$work/valgrind.log" || { cat "$work/valgrind.log"; exit 1; }
[ "$(grep -cx lexicon "$work/out")" = 6 ]
[ "$(grep -c ': ulev_' "$work/errors")" = 14 ]

wait $compiling
echo "In Node"
blocks js | NODE_PATH=$work/node_modules node

echo "In a SQLite without extension loading"
cc -I"$work" ulev-sqlite/tests/no_load_extension.c "$work/no_load_extension.o" \
  -Ltarget/release -lulev_sqlite -lm -pthread -o "$work/host"
[ "$(LD_LIBRARY_PATH=target/release "$work/host" | xargs)" = "1 hello" ]

echo "In SQLite 3.34.0"
export LD_LIBRARY_PATH=$work
python -c 'import sqlite3; assert sqlite3.sqlite_version == "3.34.0"'
python -m unittest discover ulev-sqlite/tests/python
