//! Bytes from a reader, turned into text as they arrive, and handed out item by item.

use std::io::{self, Read};
use std::vec::Vec;

use super::{Streams, Window};
use crate::de::{Attempt, Encoding};
use crate::error::{Error, Result, encoding};
use crate::options::ReadOptions;
use crate::text::utf8;

const CHUNK: usize = 64 << 10;

/// Reads to the end, within the input limit. `size` is how much is expected, if that is known.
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

pub(crate) struct Source<R> {
    pub(super) reader: R,
    pub(crate) window: Window,
    streams: Option<Streams>,
    chunk: Vec<u8>,
    /// How many bytes at the start of `chunk` are not yet a whole character.
    undecoded: usize,
    encoding: Option<Encoding>,
    /// Why no more text will come: the end, or a fault to report after the items before it.
    stop: Option<Result<()>>,
    latest_size: usize,
    finished: bool,
}

impl<R: Read> Source<R> {
    /// `streams` is `None` for a format that has no streams.
    pub(crate) fn new(reader: R, streams: Option<Streams>, options: &ReadOptions) -> Self {
        let (window, chunk) = (Window::new(options), vec![0; CHUNK]);
        Self {
            reader,
            window,
            streams,
            chunk,
            undecoded: 0,
            encoding: None,
            stop: None,
            latest_size: 0,
            finished: false,
        }
    }

    #[inline]
    pub(crate) fn next<T>(
        &mut self,
        mut attempt: impl FnMut(&mut Window) -> Attempt<T>,
    ) -> Option<Result<T>> {
        if self.finished {
            return None;
        }
        // Most items are in the buffer whole, and reading them proves that. It is not tried where
        // it would likely fail, nor where it could call a handler on half an element.
        let is_short = self.window.text.len() - self.window.start <= self.latest_size * 3 / 2;
        let mut is_sure = is_short || self.window.options.tags().is_some();
        loop {
            if is_sure && let Err(error) = self.await_item() {
                return Some(Err(self.finish(error)));
            }
            match attempt(&mut self.window) {
                Attempt::Item { value, end, keyed }
                    if is_sure || value.is_ok() && end < self.window.text.len() =>
                {
                    return Some(match (self.accept(end, keyed), value) {
                        (Ok(()), Ok(value)) => Ok(value),
                        (Ok(()), Err(error)) => Err(self.resolve(error)),
                        (Err(error), _) => Err(error),
                    });
                }
                Attempt::Malformed(error) if is_sure => return Some(Err(self.finish(error))),
                Attempt::End if is_sure => {
                    self.finished = true;
                    return None;
                }
                _ => is_sure = true,
            }
        }
    }

    #[inline]
    fn accept(&mut self, end: usize, keyed: bool) -> Result<()> {
        self.check_size(end).map_err(|error| self.finish(error))?;
        if self.window.options.watcher.is_some() {
            self.window.review(end);
        }
        self.latest_size = end - self.window.start;
        (self.window.start, self.window.keyed) = (end, Some(keyed));
        Ok(())
    }

    #[inline]
    fn check_size(&self, end: usize) -> Result<()> {
        let Window { start, options, text, .. } = &self.window;
        if end - start <= options.max_input {
            return Ok(());
        }
        let first = end - text[*start..end].trim_ascii_start().len();
        match end - first > options.max_input || first - start > options.max_input.max(CHUNK) {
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

    /// Drops the items that are done, reads once, and tells whether the reader may have more.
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
        let (taken, is_broken) = if encoding.is_utf16() {
            let taken = encoding.decode_utf16(bytes, text);
            (taken, bytes.len() - taken >= 4)
        } else {
            let (valid, is_broken) = utf8::valid_start(bytes);
            text.push_str(valid);
            (valid.len(), is_broken)
        };
        match bytes.get(taken).filter(|_| is_broken || !more) {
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
