//! Converting a document, with its comments, and telling what was lost.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::transcode::{Job, Root};
use crate::text::name::starts_with_aero_reference;

use crate::edit::{Notes, comments, remarks};
use crate::error::Result;
use crate::ser::{BoxedSink, Loss, Serializer, Sink};
use crate::syntax::{Family, Kind, Tree};
use crate::{Format, ReadOptions, Value, WriteOptions, runtime};

/// Converts the bytes of a file to another format, or lays them out anew in their own. Pretty output
/// has the comments. [`Converter`] also tells what was lost.
///
/// ```
/// use notations::{Format, ReadOptions, WriteOptions, convert};
///
/// let pretty = WriteOptions::new().pretty(true);
/// let jigson = convert("{:port 80 ; plain\n}", Format::Edn, Format::Jigson, &ReadOptions::new(), &pretty)?;
/// assert_eq!(jigson, b"# plain\nport = 80\n");
/// # Ok::<(), notations::Error>(())
/// ```
/// # Errors
/// If the input is malformed or passes a limit, or `to` cannot hold its value.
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

/// Turns one format into another, and keeps count of what that loses.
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

/// A text's comments, and its footer.
pub(super) type Comments = (Notes, Vec<String>);

impl Converter {
    /// A converter that carries comments over where it can.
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

    /// With `false`, comments are left out, and neither they nor data that is switched off count as
    /// lost.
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

    /// Each kind of thing that has been lost so far, once.
    #[inline]
    pub fn losses(&self) -> &[Loss] {
        &self.losses
    }

    /// Converts a document, as [`convert`] does.
    ///
    /// # Errors
    /// As that.
    #[inline]
    pub fn document(&mut self, bytes: &[u8]) -> Result<Vec<u8>> {
        let job = self.job(self.write.sink(self.to, false));
        self.whole(bytes, Root { job: &job, notes: None, is_wrapped: false })
    }

    /// Writes a value that has been read already, as a file would hold it.
    ///
    /// ```
    /// # use notations::{Converter, Format, Loss, ReadOptions, WriteOptions};
    /// let mut converter = Converter::new(Format::Edn, Format::Json, &ReadOptions::new(), &WriteOptions::new());
    /// assert_eq!(converter.value(&f64::NAN.into())?, b"null\n");
    /// assert_eq!(converter.losses(), [Loss::NonFinite]);
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the format cannot hold it.
    #[inline]
    pub fn value(&mut self, value: &Value) -> Result<Vec<u8>> {
        let sink: &mut (dyn Sink + 'static) = &mut *self.write.sink(self.to, false);
        serde_core::Serialize::serialize(value, Serializer(&mut *sink)).map(|()| self.finish(sink))
    }

    #[inline]
    pub(super) fn job(&self, sink: BoxedSink) -> RefCell<Job> {
        Job::new(sink, self.from.facts().traits.kinds)
    }

    #[inline]
    pub(super) fn whole(&mut self, bytes: &[u8], root: Root<'_>) -> Result<Vec<u8>> {
        let text = self.read.decode(bytes)?.1;
        let (mut notes, footer) = self.survey(&text).unwrap_or_default();
        let mut header = core::mem::take(&mut notes.above);
        let read =
            runtime::read(self.from, &text, &self.read, Root { notes: Some(&notes), ..root });
        read.map_err(|error| self.read.present(root.job.borrow_mut().blame(error)))?;
        let mut body = self.finish(&mut *root.job.borrow_mut().sink);
        let editing = self.to.editing();
        // There nothing can follow a root that is only text.
        if editing.family == Family::Bracketed
            && !footer.is_empty()
            && !Tree::parse(editing, &body, &ReadOptions::unlimited())?.root().has_entries
        {
            header.extend(footer);
        } else {
            body.extend(remarks(self.to, &footer));
        }
        // The blank line that parted it from the first entry stays.
        let is_parted =
            editing.has_bare_root && self.from.editing().has_bare_root && !header.is_empty();
        let blank_line = &b"\n"[..usize::from(is_parted)];
        body.splice(..0, [&comments(self.to, &header), blank_line].concat());
        Ok(body)
    }

    #[inline]
    pub(super) fn carries_comments(&self) -> bool {
        self.comments && self.write.pretty && self.to.editing().has_comments()
    }

    /// Notes what of `text` only its own format holds, and gives the comments to carry over. Text that
    /// is malformed has none, and fails when it is read.
    #[inline]
    pub(super) fn survey(&mut self, text: &[u8]) -> Option<Comments> {
        let editing = self.from.editing();
        let tree = (editing.may_have_extras)(text).then(|| Tree::of(editing, text, &self.read))?;
        if tree.error.is_some() && !tree.is_vacant() {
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
                Kind::Metadata => self.lose(Loss::Metadata),
                Kind::Reference | Kind::Splice | Kind::ComputedKey => self.lose(Loss::References),
                Kind::Aside if self.comments => self.lose(Loss::SwitchedOff),
                kind if kind.is_comment() => self.lose_comments(),
                _ => {}
            }
        }
        self.carries_comments().then(|| Notes::of_comments(&tree, &self.read.unwatched()).ok())?
    }

    #[inline]
    pub(super) fn lose_comments(&mut self) {
        if self.comments && !self.carries_comments() {
            self.lose(Loss::Comments);
        }
    }

    #[inline]
    fn lose(&mut self, loss: Loss) {
        if let Err(place) = self.losses.binary_search(&loss) {
            self.losses.insert(place, loss);
        }
    }

    /// The text as a file would hold it.
    #[inline]
    pub(super) fn finish(&mut self, sink: &mut dyn Sink) -> Vec<u8> {
        let text = sink.finish(true);
        core::mem::take(&mut sink.out().losses).into_iter().for_each(|loss| self.lose(loss));
        text
    }
}
