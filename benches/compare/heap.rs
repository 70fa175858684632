//! Measures the heap that a piece of work takes, and costs nothing while it is not asked to.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::time::Instant;

/// What a piece of work took on its own thread.
#[derive(Clone, Copy)]
pub struct Usage {
    pub seconds: f64,
    /// The bytes that it left allocated.
    pub kept: usize,
    /// The most bytes that it had allocated at once.
    pub peak: usize,
}

pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    BYTES.set(Some((0, 0)));
    let start = Instant::now();
    let result = work();
    let (seconds, (kept, peak)) = (start.elapsed().as_secs_f64(), BYTES.take().unwrap_or_default());
    (result, Usage { seconds, kept: kept.max(0) as usize, peak: peak as usize })
}

thread_local!(static BYTES: Cell<Option<(isize, isize)>> = const { Cell::new(None) });

fn record(added: usize, removed: usize) {
    if let Some((now, peak)) = BYTES.get() {
        let now = now + added as isize - removed as isize;
        BYTES.set(Some((now, peak.max(now))));
    }
}

struct Recording;

#[global_allocator]
static ALLOCATOR: Recording = Recording;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Recording {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(layout.size(), 0);
        // SAFETY: as above.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(layout.size(), 0);
        // SAFETY: as above.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(size, layout.size());
        // SAFETY: as above.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        record(0, layout.size());
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}
