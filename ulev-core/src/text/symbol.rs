//! Characters as packed UTF-8, decoded from a slice or one byte at a time.
//!
//! Invalid UTF-8 is not an error. Each byte of an invalid sequence is a *stray byte*: a character
//! of its own, which equals only the same byte.

use std::ops::RangeInclusive;

/// One character: its UTF-8 bytes packed with the first byte lowest, or one stray byte.
///
/// For example, `é` is `C3 A9` in UTF-8, and so `0xA9C3`. Edits only ask whether two characters are
/// equal, so the code point is rarely worth computing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Symbol(pub(super) u32);

impl Symbol {
    /// Padding, which equals no character of any text.
    pub const PAD: Symbol = Symbol(u32::MAX);

    /// The wildcard of a cost rule, which stands for any character. It sorts after all characters.
    pub const ANY: Symbol = Symbol(u32::MAX - 1);

    /// An ASCII character, or a stray byte.
    #[inline]
    pub fn from_byte(byte: u8) -> Symbol {
        Symbol(byte.into())
    }

    #[inline]
    pub fn as_ascii(self) -> Option<u8> {
        (self.0 < 0x80).then_some(self.0 as u8)
    }

    /// Its bytes as one number, with the first lowest.
    #[cfg(feature = "lexicon")]
    #[inline(always)]
    pub fn packed(self) -> u32 {
        self.0
    }

    /// The byte at `offset`, which is below 4. It is 0 past the character's last byte.
    #[inline(always)]
    pub fn byte(self, offset: u32) -> u8 {
        (self.0 >> (8 * offset)) as u8
    }

    /// Its UTF-8, or the stray byte.
    #[inline]
    pub fn bytes(self) -> impl DoubleEndedIterator<Item = u8> {
        // The length is found from the highest set bit, so NUL needs one set to have the length 1.
        (0..Partial(self.0 | 1).len()).map(move |offset| self.byte(offset))
    }

    /// The character truncated to as many bytes as `partial` has.
    #[inline(always)]
    pub fn cut_to(self, partial: Partial) -> Symbol {
        Symbol(self.0 & ((1 << (8 * partial.len())) - 1))
    }

    /// The first character of `text`, and what follows it.
    #[inline(always)]
    pub fn split_first(text: &[u8]) -> Option<(Symbol, &[u8])> {
        let (&lead, rest) = text.split_first()?;
        if !lead.is_ascii() {
            let mut partial = Partial(lead.into());
            for (index, &byte) in rest.iter().enumerate() {
                match partial.extend(byte) {
                    Decoded::Whole(symbol) => return Some((symbol, &rest[index + 1..])),
                    Decoded::Unfinished(longer) => partial = longer,
                    Decoded::Broken => break,
                }
            }
        }
        Some((Symbol::from_byte(lead), rest))
    }

    /// The code point, unless this is a stray byte.
    #[inline]
    pub fn code_point(self) -> Option<u32> {
        match self.0 {
            ..0x80 => Some(self.0),
            0x80..0x100 => None,
            // Two bytes, 110xxxxx 10xxxxxx, are the common case and need no loop.
            0x100..0x1_0000 => Some((self.0 & 0x1f) << 6 | self.0 >> 8 & 0x3f),
            _ => Some(code_point(self.0)),
        }
    }
}

/// The bytes read so far of an unfinished character, packed like a [`Symbol`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Partial(pub u32);

/// The result of adding a byte to a [`Partial`].
pub(crate) enum Decoded {
    Whole(Symbol),
    Unfinished(Partial),
    /// The byte does not continue the character, and has not been consumed.
    Broken,
}

impl Partial {
    pub const EMPTY: Partial = Partial(0);

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Partial::EMPTY
    }

    /// The number of bytes, from 0 to 3.
    #[inline]
    pub fn len(self) -> u32 {
        4 - self.0.leading_zeros() / 8
    }

    /// Reads one byte. An empty partial is never [`Decoded::Broken`].
    #[inline]
    pub fn push(self, byte: u8) -> Decoded {
        match byte {
            _ if !self.is_empty() => self.extend(byte),
            // These are all the bytes that can start a sequence of several.
            0xc2..=0xf4 => Decoded::Unfinished(Partial(byte.into())),
            _ => Decoded::Whole(Symbol::from_byte(byte)),
        }
    }

    /// Like [`Partial::push`], for a partial that is not empty.
    #[inline(always)]
    fn extend(self, byte: u8) -> Decoded {
        debug_assert!(!self.is_empty());
        // Any continuation byte may follow, except after four lead bytes. Their narrower ranges
        // exclude overlong forms, surrogates and values past U+10FFFF. `0x100..` is two bytes or
        // more.
        let allowed = match self.0 {
            0xc2..=0xdf if byte & 0xc0 == 0x80 => {
                return Decoded::Whole(Symbol(self.0 | u32::from(byte) << 8));
            }
            0xe0 => 0xa0..=0xbf,
            0xed => 0x80..=0x9f,
            0xf0 => 0x90..=0xbf,
            0xf4 => 0x80..=0x8f,
            0xe1..=0xf3 | 0x100.. => 0x80..=0xbf,
            _ => return Decoded::Broken,
        };
        if !allowed.contains(&byte) {
            return Decoded::Broken;
        }
        let packed = self.0 | u32::from(byte) << (8 * self.len());
        if self.len() + 1 == encoded_len(packed) {
            Decoded::Whole(Symbol(packed))
        } else {
            Decoded::Unfinished(Partial(packed))
        }
    }

    /// Each byte as a stray byte, which is how they count if the character is never completed.
    pub fn strays(self) -> impl Iterator<Item = Symbol> {
        self.0.to_le_bytes().into_iter().take(self.len() as usize).map(Symbol::from_byte)
    }

    /// Whether the next character can still turn out to be `symbol`. `self` is not empty.
    #[inline]
    pub fn may_become(self, symbol: Symbol) -> bool {
        debug_assert!(!self.is_empty());
        symbol.cut_to(self) == self.as_symbol() || symbol == self.first_stray()
    }

    /// The bytes as a symbol, to compare with the result of [`Symbol::cut_to`].
    #[inline(always)]
    pub fn as_symbol(self) -> Symbol {
        Symbol(self.0)
    }

    /// The first byte as a stray byte. It is the next character if this one is never completed.
    #[inline(always)]
    pub fn first_stray(self) -> Symbol {
        Symbol::from_byte(self.0 as u8)
    }

    /// The byte that must come next if the next character is to be `symbol`. The bytes before it
    /// are not compared.
    ///
    /// It is `None` if `symbol` has no further byte. Then `symbol` may be a stray byte that has
    /// been read already, and any byte that breaks the sequence would produce it.
    #[inline]
    pub fn byte_toward(self, symbol: Symbol) -> Option<u8> {
        match symbol.byte(self.len()) {
            0 if !self.is_empty() => None,
            byte => Some(byte),
        }
    }

    /// A range that holds every code point that starts with these bytes. `self` is not empty.
    pub fn code_points(self) -> RangeInclusive<u32> {
        debug_assert!(!self.is_empty());
        code_point(self.0)..=code_point(self.0 | u32::MAX << (8 * self.len()))
    }
}

/// The length of a multi-byte sequence, which is the number of leading ones in its first byte.
#[inline]
fn encoded_len(packed: u32) -> u32 {
    (packed as u8).leading_ones()
}

/// Decodes a multi-byte sequence: the payload of the lead byte, then six bits from each other byte.
#[inline]
fn code_point(packed: u32) -> u32 {
    let len = encoded_len(packed);
    let tail = |code, index: u32| code << 6 | (packed >> (8 * index)) & 0x3f;
    (1..len).fold(packed & (0x7f >> len), tail)
}
