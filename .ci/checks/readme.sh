# The README's SQL in the sqlite3 shell.
need sqlite3
cargo build --release -p ulev-sqlite
sed -n '/^```sql$/,/^```$/{/^```/!p}' README.md | sqlite3 -bail | diff - <(printf 'hello\nhleo\n')
