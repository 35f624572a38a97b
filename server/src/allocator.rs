//! The binary's allocator. Each keystroke builds and walks a whole program, and mimalloc keeps its nodes close
//! together, which halves the time in a long file.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::Once;

use mimalloc::MiMalloc;

/// `mi_option_arena_reserve`, which the bindings do not name.
const ARENA_RESERVE: libmimalloc_sys::mi_option_t = 23;
const ARENA_KIBIBYTES: std::ffi::c_long = 64 << 10;

/// mimalloc, kept from reserving a gibibyte of address space, which under `ulimit -v` would leave none for the
/// threads. The runtime allocates before `main`, so the first allocation has to see to that.
pub struct Allocator;

// SAFETY: every call is passed on to `MiMalloc` unchanged.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        static CONFIGURED: Once = Once::new();
        CONFIGURED.call_once(|| unsafe { libmimalloc_sys::mi_option_set(ARENA_RESERVE, ARENA_KIBIBYTES) });
        unsafe { MiMalloc.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { MiMalloc.realloc(block, layout, size) }
    }
}
