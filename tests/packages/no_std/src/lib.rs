//! This builds only if nothing links `std`, whose panic handler would clash with the one here.
#![no_std]

use core::alloc::{GlobalAlloc, Layout};

use notations::{Format, ReadOptions, Value, WriteOptions};

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}

struct NoMemory;

// SAFETY: an allocator may always fail.
unsafe impl GlobalAlloc for NoMemory {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ALLOCATOR: NoMemory = NoMemory;

/// Uses the reader and the writer of every format.
#[unsafe(no_mangle)]
pub extern "C" fn round_trips() -> bool {
    Format::ALL.iter().all(|&format| {
        let value = ReadOptions::new().from_str::<Value>(format, "[1]");
        value.and_then(|value| WriteOptions::new().to_string(format, &value)).is_ok()
    })
}
