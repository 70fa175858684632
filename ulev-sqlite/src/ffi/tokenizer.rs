//! The tokenizers of FTS5, an application's own included.

use std::ffi::{CString, c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr::null_mut;

use super::api::OK;
use super::{Connection, slice};
use crate::error::{Error, Result};

const FOR_A_QUERY: c_int = 1;
const COLOCATED: c_int = 1;

/// The start of `fts5_api`.
#[repr(C)]
struct Fts5 {
    version: c_int,
    add_tokenizer: *const c_void,
    find_tokenizer:
        unsafe extern "C" fn(*mut Fts5, *const c_char, *mut *mut c_void, *mut Methods) -> c_int,
}

type Emit = unsafe extern "C" fn(*mut c_void, c_int, *const u8, c_int, c_int, c_int) -> c_int;

/// `fts5_tokenizer`
#[repr(C)]
struct Methods {
    create:
        unsafe extern "C" fn(*mut c_void, *const *const c_char, c_int, *mut *mut c_void) -> c_int,
    delete: unsafe extern "C" fn(*mut c_void),
    tokenize:
        unsafe extern "C" fn(*mut c_void, *mut c_void, c_int, *const u8, c_int, Emit) -> c_int,
}

pub(crate) struct Tokenizer {
    methods: Methods,
    instance: *mut c_void,
    /// An instance may point into its arguments.
    _words: Vec<CString>,
}

pub(crate) struct Token {
    pub term: Vec<u8>,
    /// Where the tokenizer says that it is in the text.
    pub span: Range<usize>,
    /// Whether it is an alternative to the token before it.
    pub is_synonym: bool,
}

impl Tokenizer {
    /// The tokenizer that these words of a `tokenize` option name, or without any the default.
    pub fn new(connection: Connection, words: &[String]) -> Result<Tokenizer> {
        let failed = || Error::new(format!("cannot make the tokenizer {:?}", words.join(" ")));
        let owned: Vec<_> = words.iter().flat_map(|word| CString::new(&**word)).collect();
        let pointers: Vec<_> = owned.iter().map(|word| word.as_ptr()).collect();
        let (name, arguments) = pointers.split_first().unwrap_or((&std::ptr::null(), &[]));
        let fts5 = find_fts5(connection)?;
        let (mut data, mut methods, mut instance) = (null_mut(), MaybeUninit::uninit(), null_mut());
        // SAFETY: FTS5 lives as long as the connection, and fills in the methods if it has them.
        unsafe {
            if ((*fts5).find_tokenizer)(fts5, *name, &mut data, methods.as_mut_ptr()) != OK {
                return Err(failed());
            }
            let methods: Methods = methods.assume_init();
            match (methods.create)(data, arguments.as_ptr(), arguments.len() as _, &mut instance) {
                OK => Ok(Tokenizer { methods, instance, _words: owned }),
                _ => Err(failed()),
            }
        }
    }

    /// The tokens that FTS5 makes of a string in a query.
    pub fn tokens(&self, text: &[u8]) -> Result<Vec<Token>> {
        let len = text.len().try_into().map_err(|_| Error::new("the text is over 2 GB"))?;
        let mut tokens = Vec::new();
        // SAFETY: the instance is live, and `emit` gets the vector that it expects.
        let code = unsafe {
            let tokens = (&raw mut tokens).cast();
            (self.methods.tokenize)(self.instance, tokens, FOR_A_QUERY, text.as_ptr(), len, emit)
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
