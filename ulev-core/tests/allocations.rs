//! A warm searcher allocates nothing.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use ulev_core::{Lexicon, Metric};
use ulev_oracle::{Words, metrics};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: as above.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_warm_searcher_allocates_nothing() {
    let mut source = Words::new(1);
    let lexicon = Lexicon::new(source.dictionary(2000, 9)).unwrap();
    let queries = source.dictionary(5, 9);
    let mut searcher = lexicon.searcher();
    for chi in metrics().into_iter().chain(["typo".into(), "ocr,prefix".into()]) {
        let metric: Metric = chi.parse().unwrap();
        let mut allocations_of_a_pass = || {
            let before = ALLOCATIONS.get();
            for typed in &queries {
                for bound in [0, 1, 3, 4, 9] {
                    searcher.search(typed, bound, &metric).unwrap();
                    searcher.best(typed, 3, bound, &metric).unwrap();
                }
                searcher.suggest(typed, 3, &metric).unwrap();
            }
            ALLOCATIONS.get() - before
        };
        allocations_of_a_pass();
        assert_eq!(allocations_of_a_pass(), 0, "{chi}");
    }
    assert!(ALLOCATIONS.get() > 0);
}
