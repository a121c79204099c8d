//! A side channel that sends a span to a visitor without passing it a value.
//!
//! A `Spanned` needs four numbers besides its value: the start, the end, the line and the column.
//! If they were wrapped in a sequence or a map, they would show up in the paths of adapters such as
//! serde_path_to_error. But a visitor's `expecting` may be called any number of times, and adapters
//! pass the formatter through. So the numbers are sent as the formatter's width, which holds
//! sixteen bits, and its precision says which sixteen bits they are.
//!
//! On a 64-bit target each number has four parts, and parts that are zero are not sent. The span
//! `0x1_0005..0x1_0008` at line 2, column 7 takes six calls:
//!
//! ```text
//! {:5.0} {:1.1}   start
//! {:8.4} {:1.5}   end
//! {:2.8}          line
//! {:7.12}         column
//! ```

use core::cell::Cell;
use core::fmt::{self, Write};

use serde_core::de::Expected;

/// The number of 16-bit parts in a `usize`.
const PARTS: usize = (usize::BITS / u16::BITS) as usize;

/// Sends `numbers` to the [`SpanReceiver`] inside `visitor`, if it has one.
pub(super) fn send(numbers: [usize; 4], visitor: &dyn Expected) {
    struct NullWriter;

    impl Write for NullWriter {
        fn write_str(&mut self, _: &str) -> fmt::Result {
            Ok(())
        }
    }

    for part in 0..numbers.len() * PARTS {
        let bits = usize::from((numbers[part / PARTS] >> (16 * (part % PARTS))) as u16);
        if bits != 0 {
            // A visitor that fails here is not one of this crate's, and does not need the numbers.
            let _ = write!(NullWriter, "{visitor:bits$.part$}");
        }
    }
}

/// The numbers that have been received, which start as zero.
///
/// They are stored as bytes to keep the visitor's alignment at one, which
/// [`may_want_kinds`](super::marker_protocol::may_want_kinds) relies on.
#[derive(Default)]
pub(super) struct SpanReceiver([Cell<[u8; size_of::<usize>()]>; 4]);

impl SpanReceiver {
    /// Stores the part that `f` carries, if any. The visitor's `expecting` must call this.
    pub(super) fn receive(&self, f: &fmt::Formatter<'_>) {
        if let (Some(bits), Some(part)) = (f.width(), f.precision())
            && let Some(number) = self.0.get(part / PARTS)
        {
            number.set(
                (usize::from_ne_bytes(number.get()) | bits << (16 * (part % PARTS))).to_ne_bytes(),
            );
        }
    }

    pub(super) fn numbers(&self) -> [usize; 4] {
        self.0.each_ref().map(|number| usize::from_ne_bytes(number.get()))
    }
}
