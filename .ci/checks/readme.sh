# The README's SQL in the sqlite3 shell.
need sqlite3
cargo build --release -p ulev-sqlite
sed -n '/^```sql$/,/^```$/{/^```/!p}' README.md | sqlite3 -bail | diff - <(printf 'hello\nhleo\n')

# The shell's SQLite is older than the one in the tests, and its trigram tokenizer reads past a text.
sqlite3 -bail :memory: '.load target/release/libulev_sqlite' "
  CREATE VIRTUAL TABLE t USING fts5(a, tokenize = trigram);
  CREATE VIRTUAL TABLE v USING fts5vocab(t, row);
  INSERT INTO t VALUES ('connect');
  SELECT cost, ulev_fts5_query('v', ''), ulev_fts5_suggest('v', 'conect') FROM ulev_fts5_search('v', 'conect')" |
  diff - <(echo '0.58|""|connect')
