//! Converts a document to another format with its comments, and records what was lost.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::transcode::{RootSeed, Transcoder};
use crate::text::name::starts_with_aero_reference;

use crate::edit::{CommentTree, dangling_comments, leading_comments};
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::Result;
use crate::ser::{BoxedSink, Loss, Serializer, Sink};
use crate::syntax::{Family, Kind, Tree};
use crate::{Format, ReadOptions, Value, WriteOptions, runtime};

/// Converts a document from one format to another.
///
/// If the two formats are the same, the document is serialized again in the layout that `write`
/// asks for. Comments are kept if the output is pretty-printed and its format has comments. Use a
/// [`Converter`] to find out what was lost.
///
/// This function requires the `edit` feature.
///
/// ```
/// use notations::{Format, ReadOptions, WriteOptions, convert};
///
/// let pretty = WriteOptions::new().pretty(true);
/// let jigson = convert("{:port 80 ; plain\n}", Format::Edn, Format::Jigson, &ReadOptions::new(), &pretty)?;
/// assert_eq!(jigson, b"# plain\nport = 80\n");
/// # Ok::<(), notations::Error>(())
/// ```
///
/// # Errors
///
/// Returns an error if the input is in an unsupported encoding, has a syntax error or exceeds a
/// limit of `read`. Returns an [`ErrorKind::Unsupported`] error if the format `to` cannot represent
/// the value.
#[inline]
pub fn convert(
    bytes: impl AsRef<[u8]>,
    from: Format,
    to: Format,
    read: &ReadOptions,
    write: &WriteOptions,
) -> Result<Vec<u8>> {
    Converter::new(from, to, read, write).document(bytes.as_ref())
}

/// Converts documents, values and streams from one format to another, and records what is lost.
///
/// This type requires the `edit` feature.
///
/// ```
/// use notations::{Converter, Format, Loss, ReadOptions, WriteOptions};
///
/// let mut converter = Converter::new(Format::Edn, Format::Json, &ReadOptions::new(), &WriteOptions::new());
/// assert_eq!(converter.document(b"[1/2 #_3]")?, b"[0.5]\n");
/// assert_eq!(converter.losses(), [Loss::Ratio, Loss::SwitchedOff]);
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Converter {
    pub(super) from: Format,
    pub(super) to: Format,
    pub(super) read: ReadOptions,
    pub(super) write: WriteOptions,
    comments: bool,
    losses: Vec<Loss>,
}

/// The comments of a text's root, and the lines of its footer.
pub(super) type Comments = (CommentTree, Vec<String>);

impl Converter {
    /// Creates a converter from the format `from` to the format `to`.
    ///
    /// By default it keeps comments, if the output is pretty-printed and its format has comments.
    #[inline]
    pub fn new(from: Format, to: Format, read: &ReadOptions, write: &WriteOptions) -> Self {
        Self {
            from,
            to,
            read: read.clone(),
            write: write.clone(),
            comments: true,
            losses: Vec::new(),
        }
    }

    /// Sets whether to keep comments. The default is `true`.
    ///
    /// With `false`, comments are dropped, and [`Self::losses`] reports neither them nor discards
    /// and ignored entries.
    ///
    /// ```
    /// # use notations::{Converter, Format, ReadOptions, WriteOptions};
    /// let pretty = WriteOptions::new().pretty(true);
    /// let mut converter = Converter::new(Format::Edn, Format::Edn, &ReadOptions::new(), &pretty).comments(false);
    /// assert_eq!(converter.document(b"80 ; plain")?, b"80\n");
    /// assert_eq!(converter.losses(), []);
    /// # Ok::<(), notations::Error>(())
    /// ```
    #[must_use]
    #[inline]
    pub fn comments(mut self, carry: bool) -> Self {
        self.comments = carry;
        self
    }

    /// Returns the kinds of information that the conversions so far have lost, each listed once.
    #[inline]
    pub fn losses(&self) -> &[Loss] {
        &self.losses
    }

    /// Converts a whole document, like [`convert`].
    ///
    /// # Errors
    ///
    /// Returns an error if the input is in an unsupported encoding, has a syntax error or exceeds a
    /// limit. Returns an [`ErrorKind::Unsupported`] error if the target format cannot represent the
    /// value.
    #[inline]
    pub fn document(&mut self, bytes: &[u8]) -> Result<Vec<u8>> {
        let transcoder = self.transcoder(self.write.sink(self.to, false));
        self.convert_document(
            bytes,
            RootSeed { transcoder: &transcoder, comments: None, is_wrapped: false },
        )
    }

    /// Serializes an already parsed value in the target format, as the contents of a file.
    ///
    /// ```
    /// # use notations::{Converter, Format, Loss, ReadOptions, WriteOptions};
    /// let mut converter = Converter::new(Format::Edn, Format::Json, &ReadOptions::new(), &WriteOptions::new());
    /// assert_eq!(converter.value(&f64::NAN.into())?, b"null\n");
    /// assert_eq!(converter.losses(), [Loss::NonFinite]);
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Unsupported`] error if the target format cannot represent the value,
    /// and an [`ErrorKind::Limit`] error if it is nested more deeply than the depth limit.
    #[inline]
    pub fn value(&mut self, value: &Value) -> Result<Vec<u8>> {
        let sink: &mut (dyn Sink + 'static) = &mut *self.write.sink(self.to, false);
        serde_core::Serialize::serialize(value, Serializer(&mut *sink)).map(|()| self.finish(sink))
    }

    #[inline]
    pub(super) fn transcoder(&self, sink: BoxedSink) -> RefCell<Transcoder> {
        Transcoder::new(sink, self.from.info().capabilities.kinds)
    }

    #[inline]
    pub(super) fn convert_document(&mut self, bytes: &[u8], root: RootSeed<'_>) -> Result<Vec<u8>> {
        let text = self.read.decode(bytes)?.1;
        let (mut comments, footer) = self.scan_extras(&text).unwrap_or_default();
        let mut header = core::mem::take(&mut comments.above);
        let read = runtime::read(
            self.from,
            &text,
            &self.read,
            RootSeed { comments: Some(&comments), ..root },
        );
        read.map_err(|error| {
            self.read.present(root.transcoder.borrow_mut().restore_sink_error(error))
        })?;
        let mut body = self.finish(&mut *root.transcoder.borrow_mut().sink);
        let editing = self.to.editing();
        // In Djed nothing can follow a root that is only text, so the footer moves to the header.
        if editing.family == Family::Bracketed
            && !footer.is_empty()
            && !Tree::parse(editing, &body, &ReadOptions::unlimited())?.root().has_entries
        {
            header.extend(footer);
        } else {
            body.extend(dangling_comments(self.to, &footer));
        }
        // Keep the blank line that separated the header from the first entry.
        let has_blank_line =
            editing.has_bare_root && self.from.editing().has_bare_root && !header.is_empty();
        let blank_line = &b"\n"[..usize::from(has_blank_line)];
        body.splice(..0, [&leading_comments(self.to, &header), blank_line].concat());
        Ok(body)
    }

    #[inline]
    pub(super) fn carries_comments(&self) -> bool {
        self.comments && self.write.pretty && self.to.editing().has_comments()
    }

    /// Records the loss of the metadata, references and so on in `text`, and returns the comments
    /// to keep. Returns `None` for malformed text, whose error is reported when it is deserialized.
    #[inline]
    pub(super) fn scan_extras(&mut self, text: &[u8]) -> Option<Comments> {
        let editing = self.from.editing();
        let tree = (editing.may_have_extras)(text).then(|| Tree::of(editing, text, &self.read))?;
        if tree.error.is_some() && !tree.has_no_value() {
            return None;
        }
        for element in tree.elements() {
            match element.kind {
                Kind::Metadata
                    if self.read.has_aero()
                        && str::from_utf8(
                            &text[element.start()..text.len().min(element.end() + 1)],
                        )
                        .is_ok_and(starts_with_aero_reference) => {}
                Kind::Metadata => self.record_loss(Loss::Metadata),
                Kind::Reference | Kind::Splice | Kind::ComputedKey => {
                    self.record_loss(Loss::References)
                }
                Kind::Disabled if self.comments => self.record_loss(Loss::SwitchedOff),
                kind if kind.is_comment() => self.record_lost_comments(),
                _ => {}
            }
        }
        self.carries_comments()
            .then(|| CommentTree::collect(&tree, &self.read.without_warnings()).ok())?
    }

    #[inline]
    pub(super) fn record_lost_comments(&mut self) {
        if self.comments && !self.carries_comments() {
            self.record_loss(Loss::Comments);
        }
    }

    #[inline]
    fn record_loss(&mut self, loss: Loss) {
        if let Err(index) = self.losses.binary_search(&loss) {
            self.losses.insert(index, loss);
        }
    }

    /// Finishes the sink's output as the contents of a file, and records the sink's losses.
    #[inline]
    pub(super) fn finish(&mut self, sink: &mut dyn Sink) -> Vec<u8> {
        let text = sink.finish(true);
        core::mem::take(&mut sink.out().losses).into_iter().for_each(|loss| self.record_loss(loss));
        text
    }
}
