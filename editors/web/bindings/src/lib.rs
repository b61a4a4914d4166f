//! Passes bytes between the page's worker and `wtgc::playground`.
//!
//! Nothing but JSON crosses, so these few functions do without wasm-bindgen and the tool that it would have users
//! install. The other side is ../src/workers/library.ts.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::RefCell;

use wtgc::playground::{Host, Playground};

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    /// Copies the request to `start`.
    fn read_request(start: *mut u8);
    fn send_message(start: *const u8, length: usize);
    fn report_panic(start: *const u8, length: usize);
    safe fn report_no_memory();
    safe fn wants_progress() -> bool;
}

/// A refused allocation aborts with no word of why, so the page is told first.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline]
fn reported(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        report_no_memory();
    }
    block
}

// SAFETY: `System` does all the work, and its results are returned as they are.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        reported(unsafe { System.alloc(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        reported(unsafe { System.realloc(block, layout, size) })
    }
}

fn start() -> Playground {
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        // SAFETY: the page reads these bytes before it returns.
        unsafe { report_panic(message.as_ptr(), message.len()) }
    }));
    // SAFETY: as above.
    let send = |message: &str| unsafe { send_message(message.as_ptr(), message.len()) };
    Playground::new(Host { send, wants_progress: || wants_progress() })
}

thread_local! {
    static PLAYGROUND: RefCell<Playground> = RefCell::new(start());
}

/// Answers a request.
///
/// # Safety
///
/// `read_request` must write no more than `length` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn answer(length: usize) {
    let mut request = vec![0; length];
    // SAFETY: the caller's promise.
    unsafe { read_request(request.as_mut_ptr()) };
    PLAYGROUND.with_borrow_mut(|playground| playground.answer(&request));
}
