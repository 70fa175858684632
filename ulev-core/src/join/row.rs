//! The types that a list of a join can hold.

use std::borrow::Cow;

/// A row of a [`Join`](super::Join): a text, or with `Option` a text that may be missing.
///
/// A missing row keeps its number and matches nothing. An empty text does not count as missing.
///
/// ```
/// use ulev_core::{Join, Metric};
///
/// let rows = [Some("ab"), None, Some("abc"), None];
/// let pairs = Join::within(2, &Metric::levenshtein()).among(rows)?.to_vec()?;
/// assert_eq!((pairs.len(), pairs[0].left, pairs[0].right), (1, 0, 2));
/// # Ok::<(), ulev_core::Error>(())
/// ```
pub trait Row {
    /// The text, which is read as UTF-8, or `None` if it is missing.
    fn text(&self) -> Option<&[u8]>;
}

macro_rules! texts {
    ($($text:ty),*) => {$(
        impl Row for $text {
            #[inline]
            fn text(&self) -> Option<&[u8]> {
                Some(self.as_ref())
            }
        }
    )*};
}
texts!(str, String, [u8], Vec<u8>);

impl<T: Row + ?Sized> Row for &T {
    #[inline]
    fn text(&self) -> Option<&[u8]> {
        T::text(self)
    }
}

impl<T: Row + ?Sized> Row for Box<T> {
    #[inline]
    fn text(&self) -> Option<&[u8]> {
        T::text(self)
    }
}

impl<T: Row + ToOwned + ?Sized> Row for Cow<'_, T> {
    #[inline]
    fn text(&self) -> Option<&[u8]> {
        T::text(self)
    }
}

impl<T: Row> Row for Option<T> {
    #[inline]
    fn text(&self) -> Option<&[u8]> {
        self.as_ref()?.text()
    }
}
