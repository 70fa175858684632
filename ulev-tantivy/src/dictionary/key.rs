//! The keys of a term dictionary.
//!
//! In a text field, a key is just the text. In a JSON field, it is the path, a zero byte, a byte
//! for the type of the value, and the value. This crate calls all that precedes the text the
//! *path*.

use tantivy::schema::{Field, FieldType, Schema, TextFieldIndexing, Type};
use tantivy::{TantivyError, Term};

use crate::invalid;

/// Splits a term's key into its path and its text. `None` if the term's value is not text.
pub(crate) fn split(term: &Term) -> Option<(&[u8], &str)> {
    let key = term.serialized_value_bytes();
    let (path, text) = key.split_at(path_len(term.typ(), key)?);
    Some((path, str::from_utf8(text).ok()?))
}

/// Where the text starts in a key of a field of this type, if the key holds text.
pub(super) fn path_len(field_type: Type, key: &[u8]) -> Option<usize> {
    match field_type {
        Type::Str => Some(0),
        Type::Json => {
            let end = key.iter().position(|&byte| byte == 0)?;
            (key.get(end + 1) == Some(&Type::Str.to_code())).then_some(end + 2)
        }
        _ => None,
    }
}

/// The term for a text under a path, which is empty in a text field.
pub(crate) fn term(field: Field, path: &[u8], text: &str) -> Term {
    if path.is_empty() {
        return Term::from_field_text(field, text);
    }
    let mut term = Term::from_field_json_path(field, "", false);
    term.truncate_value_bytes(0);
    term.append_bytes(&[path, text.as_bytes()].concat());
    term
}

/// The term of the same field and path, with another text.
pub(crate) fn with_text(term: &Term, text: &str) -> Term {
    let mut other = term.clone();
    other.truncate_value_bytes(split(term).map_or(0, |(path, _)| path.len()));
    other.append_bytes(text.as_bytes());
    other
}

/// How the text of a field is indexed, or why the field cannot be searched with typos.
pub(crate) fn text_indexing(schema: &Schema, field: Field) -> tantivy::Result<&TextFieldIndexing> {
    let refuse = |cause| TantivyError::SchemaError(format!("fuzzy search needs {cause}"));
    if field.field_id() as usize >= schema.num_fields() {
        return Err(refuse(format!("a field of this index, which has no {field:?}")));
    }
    let name = schema.get_field_name(field);
    let indexing = match schema.get_field_entry(field).field_type() {
        FieldType::Str(options) => options.get_indexing_options(),
        FieldType::JsonObject(options) => options.get_text_indexing_options(),
        other => {
            let typ = other.value_type();
            return Err(refuse(format!("a text or JSON field, and {name:?} is of type {typ:?}")));
        }
    };
    indexing.ok_or_else(|| refuse(format!("an indexed field, and {name:?} is not indexed")))
}

/// Like [`split`], but returns an error if the field cannot be searched or the term does not suit
/// it.
pub(super) fn split_checked<'a>(
    schema: &Schema,
    term: &'a Term,
) -> tantivy::Result<(&'a [u8], &'a str)> {
    text_indexing(schema, term.field())?;
    let field = schema.get_field_entry(term.field());
    let name = field.name();
    let typ = field.field_type().value_type();
    split(term).filter(|_| term.typ() == typ).ok_or_else(|| {
        let wanted = if typ == Type::Json { "a JSON path and text" } else { "text" };
        let given = term.typ();
        invalid(format!("fuzzy search in {name:?} needs {wanted}, which this {given:?} term lacks"))
    })
}
