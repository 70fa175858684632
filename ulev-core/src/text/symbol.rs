//! Characters as packed UTF-8, decoded from a slice or a byte at a time.

use std::ops::RangeInclusive;

/// One character: its UTF-8 bytes with the first lowest, or one byte of an invalid sequence.
///
/// Edits only ask whether two characters are equal, so the code point is rarely worth computing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Symbol(pub(super) u32);

impl Symbol {
    /// Equal to no character of any text.
    pub const PAD: Symbol = Symbol(u32::MAX);

    /// In a rule, stands for any character. It sorts last.
    pub const ANY: Symbol = Symbol(u32::MAX - 1);

    /// An ASCII character, or a byte that is part of no character.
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

    /// The byte at `offset`, or 0 past the last.
    #[inline(always)]
    pub fn byte(self, offset: u32) -> u8 {
        (self.0 >> (8 * offset)) as u8
    }

    /// Its UTF-8, or the stray byte.
    #[inline]
    pub fn bytes(self) -> impl DoubleEndedIterator<Item = u8> {
        // The low bit gives NUL a length too.
        (0..Partial(self.0 | 1).len()).map(move |offset| self.byte(offset))
    }

    /// As many of its first bytes as `partial` has.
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
            0x100..0x1_0000 => Some((self.0 & 0x1f) << 6 | self.0 >> 8 & 0x3f),
            _ => Some(code_point(self.0)),
        }
    }
}

/// The bytes read so far of an unfinished character, packed like a [`Symbol`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Partial(pub u32);

/// What one more byte makes of a [`Partial`].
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

    #[inline]
    pub fn len(self) -> u32 {
        4 - self.0.leading_zeros() / 8
    }

    /// Reads one byte. An empty partial is never [`Decoded::Broken`].
    #[inline]
    pub fn push(self, byte: u8) -> Decoded {
        match byte {
            _ if !self.is_empty() => self.extend(byte),
            0xc2..=0xf4 => Decoded::Unfinished(Partial(byte.into())),
            _ => Decoded::Whole(Symbol::from_byte(byte)),
        }
    }

    #[inline(always)]
    fn extend(self, byte: u8) -> Decoded {
        // The narrower ranges exclude overlong forms, surrogates and values past U+10FFFF.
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

    /// The bytes as characters of their own, which is what they are if the character breaks off.
    pub fn strays(self) -> impl Iterator<Item = Symbol> {
        self.0.to_le_bytes().into_iter().take(self.len() as usize).map(Symbol::from_byte)
    }

    /// Whether the next character can still turn out to be `symbol`. `self` is not empty.
    #[inline]
    pub fn may_become(self, symbol: Symbol) -> bool {
        symbol.cut_to(self) == self.as_symbol() || symbol == self.first_stray()
    }

    /// Equal to the characters that start with these bytes, once they are [cut](Symbol::cut_to).
    #[inline(always)]
    pub fn as_symbol(self) -> Symbol {
        Symbol(self.0)
    }

    /// The next character, if this one breaks off.
    #[inline(always)]
    pub fn first_stray(self) -> Symbol {
        Symbol::from_byte(self.0 as u8)
    }

    /// The byte that takes this partial toward `symbol`. `None` if `symbol` is a stray byte that
    /// has been read already, because then any byte that breaks the character will do.
    #[inline]
    pub fn byte_toward(self, symbol: Symbol) -> Option<u8> {
        match symbol.byte(self.len()) {
            0 if !self.is_empty() => None,
            byte => Some(byte),
        }
    }

    /// A range that holds every code point that starts with these bytes. `self` is not empty.
    pub fn code_points(self) -> RangeInclusive<u32> {
        code_point(self.0)..=code_point(self.0 | u32::MAX << (8 * self.len()))
    }
}

/// The length of a sequence of several bytes, from its first byte.
#[inline]
fn encoded_len(packed: u32) -> u32 {
    (packed as u8).leading_ones()
}

#[inline]
fn code_point(packed: u32) -> u32 {
    let len = encoded_len(packed);
    let tail = |code, index: u32| code << 6 | (packed >> (8 * index)) & 0x3f;
    (1..len).fold(packed & (0x7f >> len), tail)
}
