//! Calls the tokenizers of FTS5, including those that an application has registered.

use std::ffi::{CString, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr::null_mut;

use super::api::OK;
use super::{Connection, slice};
use crate::error::{Error, Result};

/// `FTS5_TOKENIZE_QUERY`: the text is part of a query, and not a document.
const FOR_A_QUERY: c_int = 1;
/// `FTS5_TOKEN_COLOCATED`: the token is a synonym, at the same position as the one before.
const COLOCATED: c_int = 1;
/// The version of `fts5_api`, from SQLite 3.47 on, whose tokenizers take a locale.
const VERSION_WITH_LOCALES: c_int = 3;

/// `xFindTokenizer` and its `_v2`. Given a name, it writes the tokenizer's user data and methods.
type Find<Found> =
    unsafe extern "C" fn(*mut Fts5, *const c_char, *mut *mut c_void, *mut Found) -> c_int;

/// `fts5_api`. Before [`VERSION_WITH_LOCALES`], the struct ends after `add_function`.
#[repr(C)]
struct Fts5 {
    version: c_int,
    add_tokenizer: *const c_void,
    find_tokenizer: Find<Methods<Tokenize>>,
    add_function: *const c_void,
    add_tokenizer_v2: *const c_void,
    find_tokenizer_v2: Find<*const MethodsV2>,
}

/// `xToken`, the callback that receives each token. See [`emit`].
type Emit = unsafe extern "C" fn(*mut c_void, c_int, *const u8, c_int, c_int, c_int) -> c_int;
/// `xTokenize`. Its arguments are the instance, the callback's context, the flags, the text and its
/// length, and the callback.
type Tokenize =
    unsafe extern "C" fn(*mut c_void, *mut c_void, c_int, *const u8, c_int, Emit) -> c_int;
/// `xTokenize` of version 2, which also takes a locale and its length.
type TokenizeWithLocale = unsafe extern "C" fn(
    *mut c_void,
    *mut c_void,
    c_int,
    *const u8,
    c_int,
    *const u8,
    c_int,
    Emit,
) -> c_int;

/// `fts5_tokenizer`
#[repr(C)]
#[derive(Clone, Copy)]
struct Methods<T> {
    create:
        unsafe extern "C" fn(*mut c_void, *const *const c_char, c_int, *mut *mut c_void) -> c_int,
    delete: unsafe extern "C" fn(*mut c_void),
    tokenize: T,
}

/// `fts5_tokenizer_v2`
#[repr(C)]
struct MethodsV2 {
    version: c_int,
    methods: Methods<TokenizeWithLocale>,
}

enum AnyTokenize {
    Plain(Tokenize),
    WithLocale(TokenizeWithLocale),
}

/// An instance of a tokenizer, made with the arguments of one table.
pub(crate) struct Tokenizer {
    methods: Methods<AnyTokenize>,
    instance: *mut c_void,
    /// The locale and a NUL after it, as FTS5 passes it. Empty if there is none.
    locale: Vec<u8>,
    /// Keeps the arguments alive, because the instance may point into them.
    _words: Vec<CString>,
}

pub(crate) struct Token {
    pub term: Vec<u8>,
    /// Its bytes in the text, as the tokenizer reports them. They are not validated.
    pub span: Range<usize>,
    /// Whether it is an alternative to the token before it.
    pub is_synonym: bool,
}

impl Tokenizer {
    /// Creates a tokenizer from the words of a `tokenize` option: its name, and then its arguments.
    /// With no words, it creates the default tokenizer.
    pub fn new(connection: Connection, words: &[String]) -> Result<Tokenizer> {
        let failed = || Error::new(format!("cannot make the tokenizer {:?}", words.join(" ")));
        let owned: Vec<_> = words.iter().flat_map(|word| CString::new(&**word)).collect();
        let pointers: Vec<_> = owned.iter().map(|word| word.as_ptr()).collect();
        let (name, arguments) = pointers.split_first().unwrap_or((&std::ptr::null(), &[]));
        let fts5 = find_fts5(connection)?;
        // SAFETY: FTS5 lives as long as the connection, and the name is null or terminated.
        let (methods, data) = unsafe { find_methods(fts5, *name) }.ok_or_else(failed)?;
        let mut instance = null_mut();
        // SAFETY: the data is the tokenizer's own, and there are that many arguments.
        match unsafe {
            (methods.create)(data, arguments.as_ptr(), arguments.len() as _, &mut instance)
        } {
            OK => Ok(Tokenizer { methods, instance, locale: Vec::new(), _words: owned }),
            _ => Err(failed()),
        }
    }

    /// Sets the locale for the texts that follow. An empty slice means no locale.
    pub fn with_locale(mut self, locale: &[u8]) -> Tokenizer {
        self.locale = if locale.is_empty() { Vec::new() } else { [locale, b"\0"].concat() };
        self
    }

    /// The tokens that FTS5 makes of a string in a query.
    pub fn tokens(&self, text: &[u8]) -> Result<Vec<Token>> {
        let len = text.len().try_into().map_err(|_| Error::new("the text is over 2 GB"))?;
        let (locale, locale_len) = match self.locale.len() {
            0 => (std::ptr::null(), 0),
            with_nul => (self.locale.as_ptr(), with_nul as c_int - 1),
        };
        // FTS5 passes texts that end in a NUL, and older trigram tokenizers read it.
        let text = [text, b"\0"].concat();
        let mut tokens = Vec::new();
        // SAFETY: the instance is live, and `emit` gets the vector that it expects.
        let code = unsafe {
            let instance = self.instance;
            let tokens = (&raw mut tokens).cast();
            let text = text.as_ptr();
            match self.methods.tokenize {
                AnyTokenize::Plain(tokenize) => {
                    tokenize(instance, tokens, FOR_A_QUERY, text, len, emit)
                }
                AnyTokenize::WithLocale(tokenize) => {
                    tokenize(instance, tokens, FOR_A_QUERY, text, len, locale, locale_len, emit)
                }
            }
        };
        match code {
            OK => Ok(tokens),
            code => Err(Error { code, message: "the tokenizer failed".to_owned() }),
        }
    }
}

impl Drop for Tokenizer {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { (self.methods.delete)(self.instance) }
    }
}

/// The methods of a tokenizer, in the newest form that FTS5 has, and the data to create it with.
///
/// # Safety
///
/// `fts5` is live, and `name` is a C string, or null for the default tokenizer.
unsafe fn find_methods(
    fts5: *mut Fts5,
    name: *const c_char,
) -> Option<(Methods<AnyTokenize>, *mut c_void)> {
    let mut data = null_mut();
    // SAFETY: a routine is read only if this version has it, and on success it sets its results.
    unsafe {
        if (*fts5).version >= VERSION_WITH_LOCALES {
            let mut found = std::ptr::null();
            (((*fts5).find_tokenizer_v2)(fts5, name, &mut data, &mut found) == OK).then(|| {
                let Methods { create, delete, tokenize } = (*found).methods;
                (Methods { create, delete, tokenize: AnyTokenize::WithLocale(tokenize) }, data)
            })
        } else {
            let mut found = MaybeUninit::uninit();
            (((*fts5).find_tokenizer)(fts5, name, &mut data, found.as_mut_ptr()) == OK).then(|| {
                let Methods { create, delete, tokenize } = found.assume_init();
                (Methods { create, delete, tokenize: AnyTokenize::Plain(tokenize) }, data)
            })
        }
    }
}

/// Gets the connection's `fts5_api`, which the SQL function `fts5` writes through a bound pointer.
fn find_fts5(connection: Connection) -> Result<*mut Fts5> {
    let mut fts5 = null_mut::<Fts5>();
    let mut statement = connection.prepare("SELECT fts5(?1)")?;
    // SAFETY: the function writes a pointer to the place, which outlives the statement.
    connection.check(unsafe {
        let place = (&raw mut fts5).cast();
        connection.api.bind_pointer(statement.raw, 1, place, c"fts5_api_ptr".as_ptr(), None)
    })?;
    statement.run(&[])?.next()?;
    if fts5.is_null() { Err(Error::new("this SQLite has no FTS5")) } else { Ok(fts5) }
}

/// The callback that a tokenizer calls for each token. It appends the token to `tokens`.
///
/// # Safety
///
/// `tokens` points to a `Vec<Token>` that nothing else is using, and `term` to `len` bytes.
unsafe extern "C" fn emit(
    tokens: *mut c_void,
    flags: c_int,
    term: *const u8,
    len: c_int,
    start: c_int,
    end: c_int,
) -> c_int {
    // SAFETY: the tokenizer passes back our vector, and a term of that length.
    let (tokens, term) = unsafe { (&mut *tokens.cast::<Vec<Token>>(), slice(term, len).to_vec()) };
    let span = start as usize..end as usize;
    tokens.push(Token { term, span, is_synonym: flags & COLOCATED != 0 });
    OK
}
