//! Reading bytes from an `io::Read`, decoding them as they arrive, and splitting the text into
//! items.

use std::io::{self, Read};
use std::vec::Vec;

use super::{Streams, Window};
use crate::de::{Attempt, Encoding};
use crate::error::{Error, Result, encoding};
use crate::options::ReadOptions;
use crate::text::utf8;

const CHUNK_SIZE: usize = 64 << 10;

/// Reads to the end, within the input limit. `size` is the expected number of bytes, or 0 if
/// unknown.
pub(crate) fn read_all(reader: &mut dyn Read, size: u64, options: &ReadOptions) -> Result<Vec<u8>> {
    let limit = options.max_input as u64;
    if size > limit {
        return Err(Error::too_large("the input", options.max_input));
    }
    let mut bytes = Vec::with_capacity((size as usize).max(4096));
    reader.take(limit.saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        Err(Error::too_large("the input", options.max_input))
    } else {
        Ok(bytes)
    }
}

/// A reader, with the buffers and the decoding state of its stream.
pub(crate) struct StreamSource<R> {
    pub(super) reader: R,
    pub(crate) window: Window,
    streams: Option<Streams>,
    chunk: Vec<u8>,
    /// The number of bytes at the start of `chunk` that do not yet form a whole character.
    undecoded: usize,
    encoding: Option<Encoding>,
    /// Set once no more text will come: `Ok` at the end of input, or an error to report after the
    /// items that precede it.
    stop: Option<Result<()>>,
    /// The size of the previous item, as an estimate for the next one.
    previous_size: usize,
    finished: bool,
}

impl<R: Read> StreamSource<R> {
    /// `streams` is `None` for a format that has no streams.
    pub(crate) fn new(reader: R, streams: Option<Streams>, options: &ReadOptions) -> Self {
        let (window, chunk) = (Window::new(options), vec![0; CHUNK_SIZE]);
        Self {
            reader,
            window,
            streams,
            chunk,
            undecoded: 0,
            encoding: None,
            stop: None,
            previous_size: 0,
            finished: false,
        }
    }

    /// Returns the next item, which `attempt` parses from the window. It may be called twice.
    #[inline]
    pub(crate) fn next<T>(
        &mut self,
        mut attempt: impl FnMut(&mut Window) -> Attempt<T>,
    ) -> Option<Result<T>> {
        if self.finished {
            return None;
        }
        // Fast path: most items are already in the buffer, and parsing one successfully proves that
        // without the framer. This is skipped if the buffer is so short that it would probably
        // fail, or if it could call a tag handler on an incomplete element.
        let is_short = self.window.text.len() - self.window.start <= self.previous_size * 3 / 2;
        let mut is_framed = is_short || self.window.options.tags().is_some();
        loop {
            if is_framed && let Err(error) = self.await_item() {
                return Some(Err(self.finish(error)));
            }
            match attempt(&mut self.window) {
                Attempt::Item { value, end, keyed }
                    if is_framed || value.is_ok() && end < self.window.text.len() =>
                {
                    return Some(match (self.accept(end, keyed), value) {
                        (Ok(()), Ok(value)) => Ok(value),
                        (Ok(()), Err(error)) => Err(self.resolve(error)),
                        (Err(error), _) => Err(error),
                    });
                }
                Attempt::Malformed(error) if is_framed => return Some(Err(self.finish(error))),
                Attempt::End if is_framed => {
                    self.finished = true;
                    return None;
                }
                _ => is_framed = true,
            }
        }
    }

    /// Consumes the item that ends at `end`, and reports its warnings.
    #[inline]
    fn accept(&mut self, end: usize, keyed: bool) -> Result<()> {
        self.check_size(end).map_err(|error| self.finish(error))?;
        if self.window.options.warning_handler.is_some() {
            self.window.report_warnings(end);
        }
        self.previous_size = end - self.window.start;
        (self.window.start, self.window.keyed) = (end, Some(keyed));
        Ok(())
    }

    /// Checks the item that ends at `end` against the input limit. The whitespace before it is
    /// limited separately.
    #[inline]
    fn check_size(&self, end: usize) -> Result<()> {
        let Window { start, options, text, .. } = &self.window;
        if end - start <= options.max_input {
            return Ok(());
        }
        let first = end - text[*start..end].trim_ascii_start().len();
        match end - first > options.max_input || first - start > options.max_input.max(CHUNK_SIZE) {
            true => Err(Error::too_large("an item", options.max_input).with_span(first..first)),
            false => Ok(()),
        }
    }

    #[cold]
    fn resolve(&self, error: Error) -> Error {
        let Window { text, origin, options, .. } = &self.window;
        options.present(encoding::resolve(error, text.as_bytes(), *origin))
    }

    #[cold]
    fn finish(&mut self, error: Error) -> Error {
        self.finished = true;
        self.resolve(error)
    }

    /// Reads until a whole item has arrived, or no more will.
    #[inline(never)]
    fn await_item(&mut self) -> Result<()> {
        let mut framer = (self.streams.ok_or_else(super::no_streams)?.framer)();
        while !framer.is_complete(&self.window.text[self.window.start..]) {
            self.check_size(self.window.text.len())?;
            if let Some(stop) = &mut self.stop {
                return core::mem::replace(stop, Ok(()));
            }
            self.stop = self.fill().map(|more| (!more).then_some(())).transpose();
        }
        Ok(())
    }

    /// Drops the consumed text and reads once. Returns `true` if the reader may have more.
    fn fill(&mut self) -> Result<bool> {
        let window = &mut self.window;
        window.origin = window.origin.after(&window.text.as_bytes()[..window.start]);
        window.text.drain(..core::mem::take(&mut window.start));
        let count = loop {
            match self.reader.read(&mut self.chunk[self.undecoded..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        self.undecoded += count;
        self.decode(count > 0).map(|()| count > 0)
    }

    /// Moves the whole characters of `chunk` to the window.
    fn decode(&mut self, more: bool) -> Result<()> {
        let (mut bytes, text) = (&self.chunk[..self.undecoded], &mut self.window.text);
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            // These bytes may be the start of a byte-order mark, so wait for more.
            None if more
                && matches!(
                    bytes,
                    [0xEF] | [0xEF, 0xBB] | [0xFE | 0xFF] | [0xFF, 0xFE] | [0xFF, 0xFE, 0]
                ) =>
            {
                return Ok(());
            }
            None => {
                let encoding =
                    *self.encoding.insert(Encoding::of(bytes, self.window.options.strict));
                self.window.start = utf8::after_bom(bytes);
                bytes = &bytes[if encoding.is_utf16() { 2 } else { 0 }..];
                encoding
            }
        };
        let (taken, is_invalid) = if encoding.is_utf16() {
            let taken = encoding.decode_utf16(bytes, text);
            (taken, bytes.len() - taken >= 4)
        } else {
            let (valid, is_invalid) = utf8::valid_start(bytes);
            text.push_str(valid);
            (valid.len(), is_invalid)
        };
        match bytes.get(taken).filter(|_| is_invalid || !more) {
            Some(_) if encoding.is_utf16() => return Err(Encoding::broken_utf16(text.len())),
            Some(&byte) => {
                let wide = encoding::wide_encoding(bytes)
                    .filter(|_| self.window.origin.offset + text.len() == taken);
                return Err(wide.unwrap_or_else(|| encoding::invalid_byte(byte, text.len())));
            }
            None => {}
        }
        let left = self.undecoded - (bytes.len() - taken)..self.undecoded;
        self.undecoded = left.len();
        self.chunk.copy_within(left, 0);
        Ok(())
    }
}
