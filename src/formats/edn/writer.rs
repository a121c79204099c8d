//! The edn writer: the syntax of each element, and the compact layout. Pretty-printing is in
//! [`EdnLayout`].

use alloc::vec::Vec;

use super::layout::EdnLayout;
use crate::error::{Error, Result};
use crate::options::NonFinite;
use crate::ser::{Drain, Float, Output, Writer};
use crate::text::escape::{push_between, push_code, push_quoted};
use crate::text::kind::{Atom, Shape};
use crate::text::name::is_edn_space;
use crate::text::print;
use crate::text::scan::ByteSet;

/// The bytes that may need an escape. 0xC2 starts the control characters U+0080 to U+009F, but also
/// some printable characters.
const ESCAPED: ByteSet<5> =
    ByteSet::ranges([(b'"', b'"'), (b'\\', b'\\'), (0, 0x1F), (0x7F, 0x7F), (0xC2, 0xC2)]);
/// The bytes that are escaped in strict mode. The specification has no escapes for other control
/// characters.
const ESCAPED_IN_STRICT: ByteSet<5> = ByteSet::of(b"\"\\\n\r\t");

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct EdnWriter {
    out: Output,
    layout: EdnLayout,
}

/// Escapes the control character at the start of `rest`, or copies a printable character that
/// starts with 0xC2. Returns the number of bytes consumed.
#[cold]
fn push_control(out: &mut Vec<u8>, rest: &[u8]) -> usize {
    match *rest {
        [0xC2, second @ 0xA0..=0xFF, ..] => out.extend([0xC2, second]),
        [0xC2, code, ..] | [code, ..] => push_code(out, code, b"0123456789ABCDEF"),
        [] => {}
    }
    1 + usize::from(rest.starts_with(&[0xC2]))
}

impl EdnWriter {
    #[inline(never)]
    fn end_pretty_item(&mut self) {
        self.layout.end_item(&mut self.out);
    }

    #[inline(never)]
    fn string(&mut self, text: &str) {
        match self.out.options.strict {
            true => {
                push_quoted(&mut self.out.bytes, text.as_bytes(), ESCAPED_IN_STRICT, push_control)
            }
            false => push_quoted(&mut self.out.bytes, text.as_bytes(), ESCAPED, push_control),
        }
    }

    fn character(&mut self, text: &str) {
        self.out.push(b'\\');
        match text.chars().next().unwrap_or_default() {
            '\n' => self.word("newline"),
            '\r' => self.word("return"),
            '\t' => self.word("tab"),
            ' ' => self.word("space"),
            c if c.is_control() || c.is_whitespace() || is_edn_space(c) => {
                self.word(&format!("u{:04X}", u32::from(c)));
            }
            _ => self.word(text),
        }
    }
}

impl Writer for EdnWriter {
    const HAS_EDN_KINDS: bool = true;
    const HAS_LAYOUT: bool = true;

    #[inline]
    fn new(out: Output) -> Self {
        Self { out, layout: EdnLayout::default() }
    }

    #[inline(always)]
    fn out(&mut self) -> &mut Output {
        &mut self.out
    }

    #[inline]
    fn null(&mut self) -> Result<()> {
        self.word("nil");
        Ok(())
    }

    #[inline]
    fn integer(&mut self, digits: &str, big: bool) {
        self.word(digits);
        if big {
            self.out.push(b'N');
        }
    }

    #[inline]
    fn u64(&mut self, value: u64) {
        print::push_u64(&mut self.out.bytes, value);
        if i64::try_from(value).is_err() {
            self.out.push(b'N');
        }
    }

    #[inline]
    fn float<F: Float>(&mut self, value: F) -> Result<()> {
        match value.into() {
            wide if wide.is_finite() || self.out.options.strict => {
                return self.finite_float_or(value, NonFinite::Error);
            }
            f64::INFINITY => self.word("##Inf"),
            f64::NEG_INFINITY => self.word("##-Inf"),
            _ => self.word("##NaN"),
        }
        Ok(())
    }

    #[inline]
    fn str(&mut self, text: &str) -> Result<()> {
        self.string(text);
        Ok(())
    }

    #[inline]
    fn atom(&mut self, atom: Atom, text: &str) -> Result<()> {
        let (before, after) = match atom {
            Atom::Keyword => (":", ""),
            Atom::Inst => ("#inst \"", "\""),
            Atom::Uuid => ("#uuid \"", "\""),
            Atom::BigInt => ("", "N"),
            Atom::Decimal => ("", "M"),
            Atom::Ratio if self.out.options.strict => {
                return Err(Error::unsupported(format!(
                    "strict edn has no way to write the ratio {text}"
                )));
            }
            // At the start of the document, U+FEFF would be skipped as a byte-order mark.
            Atom::Symbol if self.out.len() == 0 && text.starts_with('\u{FEFF}') => (" ", ""),
            Atom::Symbol | Atom::Ratio => ("", ""),
            Atom::String => return self.str(text),
            Atom::Char => {
                self.character(text);
                return Ok(());
            }
        };
        push_between(&mut self.out.bytes, before.as_bytes(), text.as_bytes(), after.as_bytes());
        Ok(())
    }

    #[cfg(feature = "edn-serde")]
    fn identity(text: &[u8]) -> Option<Vec<u8>> {
        use crate::de::{TextReader, identity};
        use crate::options::ReadOptions;

        // Only collections, tags, decimals and the two float zeros can be equal with different
        // text.
        let varies =
            matches!(text, [b'[' | b'(' | b'{' | b'#', ..] | [b'-' | b'0'..=b'9', .., b'M'])
                || matches!(text, b"0.0" | b"-0.0");
        let text = str::from_utf8(text).ok().filter(|_| varies)?;
        let reader = &mut super::reader::EdnReader::new(text.into(), &ReadOptions::unlimited());
        let mut identity = Vec::new();
        identity::element(reader, &mut identity).ok().map(|_| identity)
    }

    fn tag(&mut self, tag: &str) {
        push_between(&mut self.out.bytes, b"#", tag.as_bytes(), b" ");
    }

    #[inline]
    fn open(&mut self, shape: Shape) {
        let bracket = match shape {
            Shape::Vector => b'[',
            Shape::List => b'(',
            Shape::Set | Shape::Map => b'{',
        };
        match shape {
            _ if self.out.options.pretty => self.layout.open(&mut self.out, shape, bracket),
            Shape::Set => self.word("#{"),
            _ => self.out.push(bracket),
        }
    }

    #[inline(always)]
    fn item(&mut self) {}

    #[inline(always)]
    fn after_key(&mut self) {
        self.out.push(b' ');
    }

    #[inline(always)]
    fn simple_key(&mut self, name: &str) {
        push_between(&mut self.out.bytes, b":", name.as_bytes(), b" ");
    }

    fn key(&mut self, text: &str) -> Result<()> {
        self.str(text).map(|()| self.after_key())
    }

    #[inline(always)]
    fn end_item(&mut self) {
        if self.out.options.pretty { self.end_pretty_item() } else { self.out.push(b' ') }
    }

    #[inline]
    fn close(&mut self, shape: Shape, empty: bool) -> Result<()> {
        let closer = match shape {
            Shape::Vector => b']',
            Shape::List => b')',
            Shape::Set | Shape::Map => b'}',
        };
        if self.out.options.pretty {
            self.layout.close(&mut self.out, closer);
        } else {
            self.out.close_over_separator(closer, empty);
        }
        Ok(())
    }

    fn release(&mut self, drain: Drain<'_>) -> Result<()> {
        let held = self.layout.lay_out_decided(&mut self.out);
        self.out.drain_before(held, drain)
    }

    fn comment(&mut self, line: &str) {
        self.layout.comment(&mut self.out, line);
    }

    #[cfg(feature = "schemars-1")]
    fn comment_column(&mut self) -> Option<usize> {
        Some(self.layout.indent() + ";; ".len())
    }

    #[cfg(feature = "schemars-1")]
    fn blank_line(&mut self) {
        self.layout.blank_line(&mut self.out);
    }
}
