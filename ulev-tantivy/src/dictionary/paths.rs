//! Lists the paths of a JSON field that hold text.

use tantivy::schema::Type;
use tantivy::termdict::TermDictionary;

/// The key prefix of each JSON path that has text values: the path, a zero byte, and the text type.
///
/// Keys with the same path and type are adjacent in the dictionary, so one seek skips them all.
pub(super) fn with_text(terms: &TermDictionary) -> tantivy::Result<Vec<Vec<u8>>> {
    let text_type = Type::Str.to_code();
    let mut paths = Vec::new();
    let mut target = Vec::new();
    loop {
        let mut stream = terms.range().ge(&target).into_stream()?;
        let Some((key, _)) = stream.next() else { return Ok(paths) };
        let path = key.split(|&byte| byte == 0).next().unwrap_or_default();
        let text_start = [path, &[0, text_type]].concat();
        if key.starts_with(&text_start) {
            paths.push(text_start.clone());
        }
        // Seek to this path's text keys if they are still ahead. Otherwise seek to the next path:
        // every key of this one has a 0 after the path, and so sorts before the path and a 1.
        target = if key < &text_start[..] { text_start } else { [path, &[1]].concat() };
    }
}
