# The release build of the extension, in Debian's sqlite3 shell, on a real word list.
need sqlite3 wamerican-insane
cargo build --release -p ulev-sqlite

found=$(sqlite3 -bail :memory: <<'SQL'
.load target/release/libulev_sqlite
CREATE TABLE words(w TEXT);
.import /usr/share/dict/american-english-insane words
SELECT * FROM words WHERE ulev_match(w, 'helo', 1, 't');
SQL
)
grep -qx hello <<<"$found"
grep -qx hole <<<"$found" && exit 1
echo "sqlite3 $(sqlite3 --version | cut -d' ' -f1): $(wc -l <<<"$found") words are near helo"
