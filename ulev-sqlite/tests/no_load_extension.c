/* A host for a SQLite that is built with SQLITE_OMIT_LOAD_EXTENSION. */
#include <stdio.h>

#include "sqlite3.h"

void sqlite3_ulev_init(void);

static int print_row(void *unused, int count, char **values, char **names) {
  return puts(values[0]) < 0;
}

int main(void) {
  const char *sql = "SELECT sqlite_compileoption_used('OMIT_LOAD_EXTENSION');"
                    "CREATE TABLE t(w); INSERT INTO t VALUES ('hello'), ('world');"
                    "SELECT word FROM ulev_search('t', 'w', 'helo', 1)";
  sqlite3 *db;
  sqlite3_auto_extension(sqlite3_ulev_init);
  if (sqlite3_open(":memory:", &db) || sqlite3_exec(db, sql, print_row, NULL, NULL)) {
    fprintf(stderr, "%s\n", sqlite3_errmsg(db));
    return 1;
  }
  return sqlite3_close(db);
}
