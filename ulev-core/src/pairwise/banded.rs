//! A bounded comparison that holds only a sliding window of the typed text.

use crate::Metric;
use crate::engine::{Band, Cost, Typed};
use crate::simd::characteristic_vector;
use crate::text::{Symbol, Symbols};

/// Twice the widest window, so that sliding copies each character at most once.
const BUFFER: usize = 128;

/// The part of the padded typed text that the band can see.
struct Window<'a> {
    unread: Symbols<'a>,
    buffer: [Symbol; BUFFER],
    start: usize,
    width: usize,
    /// The place at which the characters read from the typed text end.
    end: isize,
}

impl<'a> Window<'a> {
    fn new(unread: Symbols<'a>, bound: usize) -> Self {
        let (buffer, width) = ([Symbol::PAD; BUFFER], Typed::window_width(bound));
        let mut window = Window { unread, buffer, start: 0, width, end: bound as isize };
        (bound..width).for_each(|index| window.fill(index));
        window
    }

    #[inline(always)]
    fn fill(&mut self, index: usize) {
        let symbol = self.unread.next();
        self.end += isize::from(symbol.is_some());
        self.buffer[index] = symbol.unwrap_or(Symbol::PAD);
    }

    #[inline(always)]
    fn slide(&mut self) {
        if self.start + self.width == BUFFER {
            self.buffer.copy_within(self.start.., 0);
            self.start = 0;
        }
        self.fill(self.start + self.width);
        self.start += 1;
        self.end -= 1;
    }
}

pub(super) fn is_within(metric: &Metric, word: &[u8], typed: &[u8], bound: Cost) -> bool {
    let mut window = Window::new(Symbols::new(typed, metric.fold), bound as usize);
    let mut band = Band::new(metric.edits, bound);
    // While the typed text goes on, its end is at the window's width, which is past the band.
    let matches = |band: &Band, window: &Window<'_>| band.cost(window.end as usize).is_some();
    for symbol in Symbols::new(word, metric.fold) {
        if metric.prefix && matches(&band, &window) {
            return true;
        }
        let visible = &window.buffer[window.start..][..window.width];
        band = band.step(characteristic_vector(visible, symbol));
        if band.is_dead() {
            return false;
        }
        window.slide();
    }
    matches(&band, &window)
}
