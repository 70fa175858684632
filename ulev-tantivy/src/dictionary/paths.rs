//! Lists the paths of a JSON field that hold text.

use tantivy::schema::Type;
use tantivy::termdict::TermDictionary;

/// For each path with text values, what their keys start with: the path, a zero, and the type.
///
/// The keys of one path and type are neighbours in the dictionary, so one seek skips them all.
pub(super) fn with_text(terms: &TermDictionary) -> tantivy::Result<Vec<Vec<u8>>> {
    let text_type = Type::Str.to_code();
    let (mut paths, mut target) = (Vec::new(), Vec::new());
    loop {
        let mut stream = terms.range().ge(&target).into_stream()?;
        let Some((key, _)) = stream.next() else { return Ok(paths) };
        let path = key.split(|&byte| byte == 0).next().unwrap_or_default();
        let text_start = [path, &[0, text_type]].concat();
        if key.starts_with(&text_start) {
            paths.push(text_start.clone());
        }
        // Go on to this path's text if that is still ahead, and otherwise to the next path.
        target = if key < &text_start[..] { text_start } else { [path, &[1]].concat() };
    }
}
