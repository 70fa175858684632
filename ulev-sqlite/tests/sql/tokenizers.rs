//! `ulev_fts5_query` with an application's tokenizer, which uses token data and locales.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::{NonNull, null_mut};

use rusqlite::{Connection, ffi};

use crate::{column, open, value};

type Emit = unsafe extern "C" fn(*mut c_void, c_int, *const c_char, c_int, c_int, c_int) -> c_int;

/// Cuts at spaces and lowercases, with Turkish rules for the locale `tr`. A word that had capitals
/// gets its original spelling as token data, after a NUL.
unsafe extern "C" fn tokenize(
    _: *mut ffi::Fts5Tokenizer,
    context: *mut c_void,
    _: c_int,
    text: *const c_char,
    text_len: c_int,
    locale: *const c_char,
    locale_len: c_int,
    emit: Option<Emit>,
) -> c_int {
    let string = |start: *const c_char, len: c_int| match len {
        0 => "".into(),
        // SAFETY: FTS5 passes that many bytes.
        _ => String::from_utf8_lossy(unsafe { std::slice::from_raw_parts(start.cast(), len as _) }),
    };
    let (text, is_turkish) = (string(text, text_len), string(locale, locale_len) == "tr");
    let mut start = 0;
    for word in text.split(' ') {
        // In Turkish an `i` is marked, so that a term shows which locale its tokenizer had.
        let lower = match is_turkish {
            true => word.replace('I', "ı").replace('i', "ï").to_lowercase(),
            false => word.replace('ı', "i").to_lowercase(),
        };
        let term =
            if word.contains(char::is_uppercase) { format!("{lower}\0{word}") } else { lower };
        let (len, end) = (term.len() as c_int, start + word.len() as c_int);
        if !word.is_empty() {
            // SAFETY: the context is the one that came with the callback.
            unsafe { emit.unwrap()(context, 0, term.as_ptr().cast(), len, start, end) };
        }
        start = end + 1;
    }
    ffi::SQLITE_OK
}

unsafe extern "C" fn create(
    _: *mut c_void,
    _: *mut *const c_char,
    _: c_int,
    instance: *mut *mut ffi::Fts5Tokenizer,
) -> c_int {
    // SAFETY: FTS5 passes a place for the instance, and only ever hands its value back.
    unsafe { *instance = NonNull::dangling().as_ptr() };
    ffi::SQLITE_OK
}

extern "C" fn delete(_: *mut ffi::Fts5Tokenizer) {}

fn documents(options: &str, values: &str) -> Connection {
    let db = open("");
    let (mut statement, mut fts5) = (null_mut(), null_mut::<ffi::fts5_api>());
    let mut methods = ffi::fts5_tokenizer_v2 {
        iVersion: 2,
        xCreate: Some(create),
        xDelete: Some(delete),
        xTokenize: Some(tokenize),
    };
    // SAFETY: this is FTS5's documented way to add a tokenizer, and it copies the methods.
    unsafe {
        let sql = c"SELECT fts5(?1)".as_ptr();
        ffi::sqlite3_prepare_v2(db.handle(), sql, -1, &mut statement, null_mut());
        let place = (&raw mut fts5).cast();
        ffi::sqlite3_bind_pointer(statement, 1, place, c"fts5_api_ptr".as_ptr(), None);
        ffi::sqlite3_step(statement);
        ffi::sqlite3_finalize(statement);
        (*fts5).xCreateTokenizer_v2.unwrap()(fts5, c"own".as_ptr(), null_mut(), &mut methods, None);
    }
    db.execute_batch(&format!(
        "CREATE VIRTUAL TABLE docs USING fts5(body, {options}); INSERT INTO docs VALUES {values};
         CREATE VIRTUAL TABLE temp.vocab USING fts5vocab(main, docs, row)"
    ))
    .unwrap();
    db
}

fn find(db: &Connection, arguments: &str) -> Vec<i64> {
    let query = format!("ulev_fts5_query('vocab', {arguments})");
    column(db, &format!("SELECT rowid FROM docs WHERE docs MATCH {query}"))
}

#[test]
fn token_data_is_not_measured() {
    let texts = "('Hello World'), ('HELLO'), ('help'), ('Helots'), ('Helo')";
    for option in ["tokendata = 1", "TokenD='1'"] {
        let db = documents(&format!("tokenize = own, {option}"), texts);
        assert_eq!(
            value::<String>(&db, "ulev_fts5_query('vocab', 'Helo helo')"),
            r#"("helo" OR "hello" OR "help")"#
        );
        assert_eq!(find(&db, "'HELO'"), [1, 2, 3, 5]);
        assert_eq!(find(&db, "'Wrold hallo'"), [1]);
        assert_eq!(find(&db, "'helo', 0, 'prefix'"), [4, 5]);
        assert_eq!(find(&db, "'helos', 1, ''"), [4, 5]);
        // The bound by length is that of five characters, which does not reach `world`.
        assert_eq!(find(&db, "'Wrodl'"), [0; 0]);
    }
}

#[test]
fn a_locale_reaches_the_tokenizer_both_times() {
    let texts = "(fts5_locale('tr', 'ılık')), ('ilik'), (fts5_locale('tr', 'bilim'))";
    let db = documents("tokenize = own, locale = 1, tokendata = 1", texts);
    assert_eq!(find(&db, "fts5_locale('tr', 'ILIK'), 0"), [1]);
    assert_eq!(find(&db, "fts5_locale('tr', 'ILK')"), [1]);
    assert_eq!(find(&db, "fts5_locale('tr', 'bilm')"), [3]);
    assert_eq!(find(&db, "fts5_locale('en', 'ILK')"), [2]);
    assert_eq!(find(&db, "'ILIK', 0"), [2]);
    assert_eq!(find(&db, "fts5_locale('tr', '')"), [0; 0]);
}

#[test]
fn a_locale_is_not_text_and_any_other_blob_is() {
    let db = documents("locale = 1", "('hello world'), ('a very long sentence indeed')");
    assert_eq!(find(&db, "fts5_locale('en_US', 'helo wrold')"), [1]);
    assert_eq!(find(&db, "CAST('a very long sentense' || char(0) || 'indeed' AS BLOB)"), [2]);
}
