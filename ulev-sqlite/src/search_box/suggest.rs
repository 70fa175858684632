//! `ulev_fts5_suggest`: "did you mean".

use std::ffi::CStr;
use std::ops::RangeInclusive;

use ulev_repair::engine::{Postings, Repairer, Suggester};

use super::Request;
use super::engine::Engine;
use crate::error::Result;
use crate::ffi::{Call, Output, Reach, Scalar};
use crate::session::Session;

/// `ulev_fts5_suggest(vocab_table, text [, options])`
pub(crate) struct Fts5Suggest;

impl Scalar for Fts5Suggest {
    const NAME: &CStr = c"ulev_fts5_suggest";
    const ARGUMENTS: RangeInclusive<usize> = 2..=3;
    const REACH: Reach = Reach::Connection;
    type Memory = ();

    fn call(call: &Call<'_, Self>) -> Result<Output<'static>> {
        let (Some(vocabulary), Some(text)) = (call.argument(0), call.argument(1)) else {
            return Ok(Output::Null);
        };
        let run = Run::start(call.session())?;
        let request = Request::new(run.0, [vocabulary, text], call.argument(2))?;
        let suggestion = request.map(|request| suggest(run.0, request)).transpose()?.flatten();
        Ok(suggestion.map_or(Output::Null, |text| Output::Text(text.into_bytes().into())))
    }
}

fn suggest(
    session: &Session,
    Request { text, settings, mut table }: Request,
) -> Result<Option<String>> {
    let (fields, mut engine) = (table.storage.fields(), Engine::new(session, &mut table));
    let suggester = Suggester::new(&Repairer::new(&settings, fields.clone(), &mut engine)?)?;
    let mut search = suggester.repairer().search(&text, &mut engine)?;
    let Some(hit) = search.next(suggester.repairer(), &mut engine)? else { return Ok(None) };
    let mut stored = Vec::new();
    for field in (0..fields.len()).filter(|&field| fields[field].is_stored) {
        stored.push(engine.table.storage.texts(session.connection, engine.id(hit.doc()), field)?);
    }
    suggester.respell(&text, &search.reading(&hit), &mut engine, &stored)
}

/// A guard that counts as an open cursor while a scalar function runs, so that the cache treats the
/// function's searches as one run of a statement.
struct Run<'a>(&'a Session);

impl<'a> Run<'a> {
    fn start(session: &'a Session) -> Result<Run<'a>> {
        // A search may keep a prepared statement, which must be finalized before the connection can
        // close. Only a virtual table is notified in time for that, so connect one by compiling
        // this.
        session.connection.prepare("SELECT 1 FROM ulev_search('', '', '', 0)")?;
        session.sources.cursor_opened();
        Ok(Run(session))
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.0.sources.cursor_closed();
    }
}
