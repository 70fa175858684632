//! Distances and bounds as exact decimals.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::excerpt;

/// The distance 1, in the millionths that a [`Distance`] counts.
const ONE: u64 = 1_000_000;

/// A distance between two texts, or a bound on one: a number that is 0 or more, exact to six
/// decimals.
///
/// Wherever a bound is expected, a whole number will do. To compare a distance with a whole number,
/// use `==` and [`is_within`](Distance::is_within).
///
/// With the feature `json`, a distance is `Serialize` and `Deserialize` as a number. JSON has no
/// infinity, so in text formats [`Distance::INFINITE`] is the string `"inf"`.
///
/// ```
/// use ulev_core::Distance;
///
/// assert_eq!(Distance::from(2), 2);
/// assert!(Distance::from(2).is_within(3));
/// assert_eq!(Distance::try_from(0.1 + 0.2)?, "0.3".parse::<Distance>()?);
/// assert_eq!(Distance::try_from(1.5)?.to_string(), "1.5");
/// # Ok::<(), ulev_core::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Distance {
    millionths: u64,
}

impl Distance {
    /// The distance between two texts that `hamming` or the rules of a cost model cannot join. It
    /// prints as `inf`, and parses from that.
    ///
    /// As a bound, it admits every pair that the rules can join, and is over the limit of a search.
    pub const INFINITE: Distance = Distance { millionths: u64::MAX };

    /// Whether this distance is at most `bound`, which may be a whole number.
    ///
    /// ```
    /// use ulev_core::Metric;
    ///
    /// let distance = Metric::levenshtein().distance("kitten", "sitting")?;
    /// assert!(distance.is_within(3) && !distance.is_within(2));
    /// assert!(distance <= 3.into());
    /// # Ok::<(), ulev_core::Error>(())
    /// ```
    // `Distance` must not implement `PartialOrd<u32>`. With a second implementation, the compiler
    // could no longer infer the type in `distance <= 3.into()`, which programs already contain.
    #[inline]
    pub fn is_within(self, bound: impl Into<Distance>) -> bool {
        self <= bound.into()
    }

    /// The distance without its fraction, which is the number of edits under a unit-cost metric.
    #[inline]
    pub fn floor(self) -> u64 {
        self.millionths / ONE
    }

    /// The nearest `f64`.
    #[inline]
    pub fn as_f64(self) -> f64 {
        if self == Distance::INFINITE { f64::INFINITY } else { self.millionths as f64 / ONE as f64 }
    }

    /// The similarity of two texts at this distance, of which the longer has `longer` characters.
    #[inline]
    pub(crate) fn similarity(self, longer: usize) -> f64 {
        if self == 0 { 1.0 } else { (1.0 - self.as_f64() / longer as f64).max(0.0) }
    }

    #[inline]
    pub(crate) fn times(self, count: u64) -> Distance {
        Distance { millionths: self.millionths.saturating_mul(count) }
    }

    /// How many whole units fit. `unit` is not zero.
    #[inline]
    pub(crate) fn in_units(self, unit: Distance) -> u64 {
        self.millionths / unit.millionths
    }

    pub(crate) fn rounded_to(self, unit: Distance) -> Distance {
        unit.times(self.millionths.saturating_add(unit.millionths / 2) / unit.millionths)
    }

    pub(crate) fn gcd(self, other: Distance) -> Distance {
        match other.millionths {
            0 => self,
            divisor => other.gcd(Distance { millionths: self.millionths % divisor }),
        }
    }
}

impl From<u32> for Distance {
    #[inline]
    fn from(edits: u32) -> Distance {
        Distance { millionths: u64::from(edits) * ONE }
    }
}

impl PartialEq<u32> for Distance {
    fn eq(&self, edits: &u32) -> bool {
        *self == Distance::from(*edits)
    }
}

impl TryFrom<f64> for Distance {
    type Error = Error;

    /// Rounds to six decimals. Infinity, and any value of 2 × 10¹³ or more, becomes
    /// [`Distance::INFINITE`].
    #[inline]
    fn try_from(value: f64) -> Result<Distance, Error> {
        if value.is_nan() || value < 0.0 {
            return Err(Error::InvalidDistance { value: excerpt(&value.to_string()) });
        }
        // The cast truncates, so adding a half rounds to the nearest. It also saturates.
        Ok(Distance { millionths: (value * ONE as f64 + 0.5) as u64 })
    }
}

impl FromStr for Distance {
    type Err = Error;

    fn from_str(text: &str) -> Result<Distance, Error> {
        let distance = text.trim().parse::<f64>().ok().and_then(|value| value.try_into().ok());
        distance.ok_or_else(|| Error::InvalidDistance { value: excerpt(text) })
    }
}

impl fmt::Display for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.millionths % ONE {
            0 => self.floor().fmt(f),
            _ => self.as_f64().fmt(f),
        }
    }
}

impl fmt::Debug for Distance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
