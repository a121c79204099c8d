//! Telling a visitor four numbers, without giving it a value.
//!
//! A `Spanned` needs its place as well as its value. Wrapped in a sequence or a map they would show
//! in the paths of adapters such as serde_path_to_error. But a visitor may be asked what it expects
//! any number of times, and adapters pass the formatter on. So the numbers travel as its width,
//! sixteen bits at a time, and its precision says which bits those are.

use core::cell::Cell;
use core::fmt::{self, Write};

use serde_core::de::Expected;

const PARTS: usize = (usize::BITS / u16::BITS) as usize;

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
            // A visitor that fails here is none of ours, and has no use for the numbers.
            let _ = write!(NullWriter, "{visitor:bits$.part$}");
        }
    }
}

/// The numbers so far, which are zero until they are told. They are bytes so as to need no alignment.
#[derive(Default)]
pub(super) struct SpanReceiver([Cell<[u8; size_of::<usize>()]>; 4]);

impl SpanReceiver {
    /// To be called by the visitor's `expecting`.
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
