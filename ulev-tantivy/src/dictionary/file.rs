//! Opens one field's part of a segment's file, which tantivy's readers do not expose.

use tantivy::SegmentReader;
use tantivy::directory::{CompositeFile, FileSlice};
use tantivy::index::SegmentComponent;
use tantivy::schema::Field;

/// `None` if the field has no part there, or if a merge has already deleted the file.
pub(super) fn open(
    segment: &SegmentReader,
    component: SegmentComponent,
    field: Field,
) -> Option<FileSlice> {
    let file = segment.open_read(component).ok()?;
    CompositeFile::open(&file).ok()?.open_read(field)
}
