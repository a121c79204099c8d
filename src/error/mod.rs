//! The crate's `Error` and `Warning` types.
//!
//! An error starts as a kind and a message. As it propagates, it gains a span, and then one segment
//! of its key path at each level. Lines and columns are computed once, at the end, so a successful
//! parse does not pay for them.

mod display;
pub(crate) mod encoding;
#[cfg(feature = "layers")]
mod layer;
mod message;
#[cfg(feature = "miette-7")]
mod miette;
pub(crate) mod path;
pub(crate) mod place;
mod serde;
pub(crate) mod suggest;
mod warning;

use alloc::boxed::Box;
use alloc::string::String;
use core::ops::Range;

pub(crate) use self::display::quote;
pub(crate) use self::message::RedactableMessage;
use self::path::KeyStep;
use self::place::{ErrorLocation, Excerpt, Position};
pub(crate) use self::serde::{BufferedErrorHint, NO_WIDE_INTEGERS};
pub use self::warning::{Warning, WarningKind};
use crate::text::look_alike::LookAlike;

/// Alias for a `Result` with the error type [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// An error from deserializing, serializing or editing, with its location and often a hint.
///
/// `{}` prints one line. `{:#}` and `{:?}` add the source line, a caret and a hint.
///
/// ```
/// let error = notations::edn::from_str::<Vec<u16>>("[80\n \"443\"]").unwrap_err();
/// assert_eq!(error.to_string(), r#"2:2: [1]: invalid type: string "443", expected u16"#);
/// assert_eq!(error.kind(), notations::ErrorKind::InvalidType);
/// assert_eq!((error.line(), error.column(), error.span()), (Some(2), Some(2), Some(5..10)));
/// assert_eq!(error.path(), "[1]");
/// ```
pub struct Error(Box<ErrorImpl>);

struct ErrorImpl {
    kind: ErrorKind,
    message: RedactableMessage,
    hint: Option<RedactableMessage>,
    path: String,
    /// The path with `*` in place of each key that comes from the input rather than from the type.
    redacted_path: String,
    location: Option<ErrorLocation>,
    /// A secondary location, and a label that says what is there.
    related: Option<(ErrorLocation, String)>,
    buffered_hint: Option<BufferedErrorHint>,
    /// Whether the error is in an included file. Its locations are then final, and do not refer to
    /// the text that is being parsed.
    is_included: bool,
    #[cfg(feature = "std")]
    file: Option<std::path::PathBuf>,
    #[cfg(feature = "std")]
    io: Option<std::io::Error>,
    /// The name of the layer that the error is in, if that is not a file: an environment variable,
    /// for example.
    #[cfg(feature = "layers")]
    layer: Option<String>,
    /// The names that the type would have accepted in place of an unknown field or variant.
    known_names: &'static [&'static str],
}

impl ErrorImpl {
    /// Returns the span, start position and excerpt of each location that has an excerpt, and the
    /// label of the secondary one.
    fn excerpts(&self) -> impl Iterator<Item = (&Range<usize>, Position, &Excerpt, Option<&str>)> {
        let primary = self.location.iter().map(|location| (location, None));
        let related = self.related.iter().map(|(location, label)| (location, Some(label.as_str())));
        primary.chain(related).filter_map(|(location, label)| {
            Some((&location.span, location.position?, location.excerpt.as_ref()?, label))
        })
    }

    fn locations(&mut self) -> impl Iterator<Item = &mut ErrorLocation> {
        self.location.iter_mut().chain(self.related.iter_mut().map(|(location, _)| location))
    }
}

/// The category of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is not valid in the format's grammar.
    Syntax,
    /// The input ended unexpectedly.
    UnexpectedEnd,
    /// The input is not in a supported encoding.
    Encoding,
    /// A key or a set element is repeated where that is forbidden.
    Duplicate,
    /// A JIGSon reference has no target, refers to the wrong kind of value, or is circular.
    Reference,
    /// The limit on depth, input size or expansion was exceeded.
    Limit,
    /// A value does not have the expected type.
    InvalidType,
    /// A value is of the right type but not allowed, such as a number out of range.
    InvalidValue,
    /// A sequence or a map has too many or too few items.
    InvalidLength,
    /// A required field of a struct is missing.
    MissingField,
    /// A struct with `deny_unknown_fields` has an unknown field.
    UnknownField,
    /// A name is not one of the enum's variants.
    UnknownVariant,
    /// A `Deserialize` or `Serialize` implementation, or a tag handler, returned its own message.
    Custom,
    /// The format cannot represent the value faithfully, or does not support the operation.
    Unsupported,
    /// A name or a file extension is not that of a format.
    UnknownFormat,
    /// A key path is malformed or does not exist.
    Path,
    /// An edit was rejected, and the document is unchanged.
    Edit,
    /// An I/O operation failed.
    Io,
}

impl Error {
    /// Returns the category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Returns the message, without the file, the position and the key path.
    pub fn message(&self) -> &str {
        &self.0.message.text
    }

    /// Returns a suggestion for fixing the error, if there is one.
    pub fn hint(&self) -> Option<&str> {
        Some(&self.0.hint.as_ref()?.text)
    }

    /// Returns the line of the error, starting at 1.
    ///
    /// Serialization and I/O errors have none.
    pub fn line(&self) -> Option<usize> {
        Some(self.position()?.line)
    }

    /// Returns the column of the error, counted in characters and starting at 1.
    pub fn column(&self) -> Option<usize> {
        Some(self.position()?.column)
    }

    /// Returns the byte range of the error in the input.
    ///
    /// If the input was decoded from a file, the range refers to its UTF-8 form.
    pub fn span(&self) -> Option<Range<usize>> {
        Some(self.0.location.as_ref()?.span.clone())
    }

    /// Returns the key path of the error, such as `upstreams[1].port`.
    ///
    /// The path of the root value is empty.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// Returns the path of the file that was being read or written, if it is known.
    #[cfg(feature = "std")]
    pub fn file(&self) -> Option<&std::path::Path> {
        self.0.file.as_deref()
    }

    /// Sets the file that the error names, for text that the program read itself.
    ///
    /// ```
    /// let error = notations::json::from_str::<bool>("7").unwrap_err().with_file("flag.json");
    /// assert!(error.to_string().starts_with("flag.json:1:1: "));
    /// ```
    #[cfg(feature = "std")]
    #[must_use]
    pub fn with_file(mut self, file: impl AsRef<std::path::Path>) -> Self {
        self.0.file = Some(file.as_ref().into());
        self
    }

    /// Adds the source line from `text` to an error that has a position but no excerpt.
    ///
    /// See [`Spanned::error`](crate::Spanned::error) for an example.
    #[must_use]
    pub fn with_source(mut self, text: &(impl AsRef<[u8]> + ?Sized)) -> Self {
        self.0.locations().for_each(|location| location.find_excerpt(text.as_ref()));
        self
    }

    /// Returns the underlying I/O error, if the kind is [`ErrorKind::Io`].
    #[cfg(feature = "std")]
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.io.as_ref()
    }

    pub(crate) fn is_syntax(&self) -> bool {
        matches!(self.kind(), ErrorKind::Syntax | ErrorKind::UnexpectedEnd)
    }

    fn position(&self) -> Option<Position> {
        self.0.location.as_ref()?.position
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<RedactableMessage>) -> Self {
        Self::from_message(kind, message.into())
    }

    /// The non-generic part of [`Self::new`], which is compiled only once.
    fn from_message(kind: ErrorKind, message: RedactableMessage) -> Self {
        Self(Box::new(ErrorImpl {
            kind,
            message,
            hint: None,
            path: String::new(),
            redacted_path: String::new(),
            location: None,
            related: None,
            buffered_hint: None,
            is_included: false,
            #[cfg(feature = "std")]
            file: None,
            #[cfg(feature = "std")]
            io: None,
            #[cfg(feature = "layers")]
            layer: None,
            known_names: &[],
        }))
    }

    #[cold]
    pub(crate) fn syntax(span: Range<usize>, message: impl Into<RedactableMessage>) -> Self {
        Self::new(ErrorKind::Syntax, message).with_span(span)
    }

    /// Creates the error for an invisible or look-alike character at `at`, outside a string.
    #[cold]
    pub(crate) fn look_alike(at: usize, look_alike: LookAlike) -> Self {
        Self::syntax(
            at..at + look_alike.len(),
            format!("{look_alike} cannot stand outside a string"),
        )
        .with_hint(look_alike.hint())
    }

    /// Adds to the message which invisible or look-alike character `name` contains, if any.
    #[cold]
    pub(crate) fn with_look_alike_hint(self, name: &str) -> Self {
        let Some((_, look_alike)) = LookAlike::find(name) else { return self };
        let note = format!("{look_alike}");
        if self.message().contains(&note) {
            return self;
        }
        self.with_note(RedactableMessage::without_input(format!("; the name contains {note}")))
    }

    /// Adds to the message that the value came from an environment variable that is not set.
    #[cfg(feature = "aero")]
    pub(crate) fn noting_unset(self, variable: &str) -> Self {
        let note = format!("; the variable `{}` is not set", quote(variable));
        self.with_note(RedactableMessage::with_fallback(note, "; a variable is not set".into()))
    }

    /// Appends `note` to the message.
    pub(crate) fn with_note(mut self, note: RedactableMessage) -> Self {
        self.0.message.append(note);
        self
    }

    /// Creates an error with the caller's own message, at a location whose line and column are
    /// known.
    pub(crate) fn custom_at(message: String, location: Option<(Range<usize>, Position)>) -> Self {
        let mut error = Self::new(ErrorKind::Custom, RedactableMessage::without_input(message));
        error.0.location = location.map(|(span, position)| ErrorLocation {
            span,
            position: Some(position),
            excerpt: None,
        });
        error
    }

    #[cold]
    pub(crate) fn unsupported(message: impl Into<RedactableMessage>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    #[cfg(feature = "std")]
    #[cold]
    pub(crate) fn io(failure: &str, io: std::io::Error) -> Self {
        let mut error = match io.kind() {
            std::io::ErrorKind::IsADirectory => {
                Self::new(ErrorKind::Io, format!("{failure}: it is a directory"))
            }
            _ => Self::new(ErrorKind::Io, format!("{failure}: {io}")),
        };
        error.0.io = Some(io);
        error
    }

    #[cold]
    pub(crate) fn too_deep(limit: usize) -> Self {
        Self::new(ErrorKind::Limit, format!("nesting is deeper than the depth limit of {limit}"))
            .with_hint("the option `max_depth` sets this limit")
    }

    #[cold]
    pub(crate) fn too_large(what: &str, limit: usize) -> Self {
        Self::new(
            ErrorKind::Limit,
            format!("{what} is larger than the input limit of {limit} bytes"),
        )
        .with_hint("the option `max_input` sets this limit")
    }

    /// Creates the error for the expansion limit. Its message is `cause`, followed by "more than
    /// the expansion limit allows".
    #[cold]
    pub(crate) fn expansion_limit_exceeded(cause: &str) -> Self {
        Self::new(ErrorKind::Limit, format!("{cause} more than the expansion limit allows"))
            .with_hint("the option `max_expansion` sets this limit")
    }

    /// Sets the span, unless the error already has one.
    pub(crate) fn with_span(mut self, span: Range<usize>) -> Self {
        self.0.location.get_or_insert(ErrorLocation::at(span));
        self
    }

    /// Sets the hint, unless the error already has one.
    pub(crate) fn with_hint(mut self, hint: impl Into<RedactableMessage>) -> Self {
        self.0.hint.get_or_insert(hint.into());
        self
    }

    /// Sets the hint, replacing any existing one.
    pub(crate) fn with_better_hint(mut self, hint: RedactableMessage) -> Self {
        self.0.hint = Some(hint);
        self
    }

    /// Sets the secondary location, unless the error already has one. The label is printed before
    /// "at 3:5". It is never redacted, so it must not contain text from the input.
    pub(crate) fn with_related(mut self, span: Range<usize>, label: impl Into<String>) -> Self {
        self.0.related.get_or_insert_with(|| (ErrorLocation::at(span), label.into()));
        self
    }

    /// Prepends `step` to the key path.
    pub(crate) fn under(self, step: &KeyStep) -> Self {
        self.under_field(step, &[])
    }

    /// Like [`Self::under`], for a key of a struct. A key that is one of `fields` is not redacted.
    pub(crate) fn under_field(mut self, step: &KeyStep, fields: &[&str]) -> Self {
        step.prepend_to(&mut self.0.path);
        let masked = KeyStep::Key("*".into());
        match step {
            KeyStep::Key(key) if fields.contains(&key.as_str()) => step,
            KeyStep::Index(_) => step,
            _ => &masked,
        }
        .prepend_to(&mut self.0.redacted_path);
        self
    }

    /// Marks the error as being in an included file, and adds the chain of includes to the message.
    #[cfg(feature = "aero")]
    pub(crate) fn included_from(mut self, trail: &str) -> Self {
        self.0.message.append(RedactableMessage::without_input(format!(
            "; the file is included from {trail}"
        )));
        self.0.is_included = true;
        self
    }

    pub(crate) fn is_included(&self) -> bool {
        self.0.is_included
    }

    #[cfg(feature = "aero")]
    pub(crate) fn without_related(mut self) -> Self {
        self.0.related = None;
        self
    }

    pub(crate) fn without_path(mut self) -> Self {
        (self.0.path, self.0.redacted_path) = Default::default();
        self
    }

    /// Replaces the kind, message and hint by those of `other`, and keeps the location and the
    /// path.
    pub(crate) fn with_message_of(mut self, other: Self) -> Self {
        let ErrorImpl { kind, message, hint, .. } = *other.0;
        (self.0.kind, self.0.message, self.0.hint) = (kind, message, hint);
        self
    }

    /// Returns a copy. An I/O error keeps its kind and its message.
    pub(crate) fn duplicate(&self) -> Self {
        let ErrorImpl {
            kind,
            message,
            hint,
            path,
            redacted_path,
            location,
            related,
            buffered_hint,
            ..
        } = &*self.0;
        Self(Box::new(ErrorImpl {
            kind: *kind,
            message: message.clone(),
            hint: hint.clone(),
            path: path.clone(),
            redacted_path: redacted_path.clone(),
            location: location.clone(),
            related: related.clone(),
            buffered_hint: buffered_hint.clone(),
            is_included: self.0.is_included,
            #[cfg(feature = "std")]
            file: self.0.file.clone(),
            #[cfg(feature = "std")]
            io: self.0.io.as_ref().map(|io| match io.raw_os_error() {
                Some(code) => std::io::Error::from_raw_os_error(code),
                None => std::io::Error::new(io.kind(), format!("{io}")),
            }),
            #[cfg(feature = "layers")]
            layer: self.0.layer.clone(),
            known_names: self.0.known_names,
        }))
    }

    /// Returns the span of the secondary location.
    pub(crate) fn related(&self) -> Option<Range<usize>> {
        Some(self.0.related.as_ref()?.0.span.clone())
    }

    /// Maps each span through `to`, and clears its position and excerpt so that it can be resolved
    /// against another text. An error in an included file is left unchanged.
    pub(crate) fn moved(mut self, to: &dyn Fn(Range<usize>) -> Range<usize>) -> Self {
        if !self.is_included() {
            self.0
                .locations()
                .for_each(|location| *location = ErrorLocation::at(to(location.span.clone())));
        }
        self
    }

    /// Removes all text that came from the input.
    pub(crate) fn redacted(mut self) -> Self {
        self.0.locations().for_each(|location| location.excerpt = None);
        let ErrorImpl { message, hint, path, redacted_path, buffered_hint, .. } = &mut *self.0;
        message.redact();
        hint.iter_mut().for_each(RedactableMessage::redact);
        path.clone_from(redacted_path);
        *buffered_hint = None;
        self
    }

    pub(crate) fn buffered_hint(&self) -> Option<&BufferedErrorHint> {
        self.0.buffered_hint.as_ref()
    }

    /// Computes lines and columns, and copies the excerpts from `text`.
    #[cold]
    pub(crate) fn resolve(self, text: &[u8]) -> Self {
        self.resolve_from(text, Position::START)
    }

    /// Like [`Self::resolve`], for a piece of a stream that starts at `origin`.
    #[cold]
    pub(crate) fn resolve_from(mut self, text: &[u8], origin: Position) -> Self {
        self.0.locations().for_each(|location| {
            location.resolve(text, origin, &mut |at| origin.after(&text[..at]))
        });
        self
    }

    /// Like [`Self::resolve_from`], with a cache of positions for many errors in the same text.
    pub(crate) fn resolve_by(
        mut self,
        text: &[u8],
        origin: Position,
        positions: &mut place::PositionCache,
    ) -> Self {
        self.0.locations().for_each(|location| {
            location.resolve(text, origin, &mut |at| positions.position(text, origin, at))
        });
        self
    }
}

impl core::error::Error for Error {}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    fn from(io: std::io::Error) -> Self {
        Self::io("input or output failed", io)
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.io_error() {
            Some(io) => io.kind(),
            None if error.kind() == ErrorKind::UnexpectedEnd => std::io::ErrorKind::UnexpectedEof,
            None => std::io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
