//! The one error type.
//!
//! An error starts as a kind and a message. On its way out it gains a span, then a step of its key
//! path at each level. Lines and columns are counted last, once, so success pays nothing for them.

mod display;
pub(crate) mod encoding;
#[cfg(feature = "layers")]
mod layer;
#[cfg(feature = "miette-7")]
mod miette;
pub(crate) mod path;
pub(crate) mod place;
mod serde;
pub(crate) mod suggest;
mod warning;
mod words;

use alloc::boxed::Box;
use alloc::string::String;
use core::ops::Range;

pub(crate) use self::display::quote;
use self::path::Step;
use self::place::{Excerpt, Place, Position};
pub(crate) use self::serde::{Clue, NO_WIDE_INTEGERS};
pub use self::warning::{Warning, WarningKind};
pub(crate) use self::words::Words;
use crate::text::strange::Strange;

/// The result of reading, writing or editing.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// What went wrong, where, and often how to mend it.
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
pub struct Error(Box<Inner>);

struct Inner {
    kind: ErrorKind,
    message: Words,
    hint: Option<Words>,
    path: String,
    /// The path with a `*` for each key that only the file knows.
    discreet_path: String,
    place: Option<Place>,
    /// A second place, and what happened there.
    related: Option<(Place, String)>,
    clue: Option<Clue>,
    /// Whether it lies in another file than the one that is being read, and is finished.
    is_included: bool,
    #[cfg(feature = "std")]
    file: Option<std::path::PathBuf>,
    #[cfg(feature = "std")]
    io: Option<std::io::Error>,
    /// The name of the layer that it lies in, if that is not a file: a variable, for example.
    #[cfg(feature = "layers")]
    layer: Option<String>,
    /// The names that the type would have accepted in place of an unknown field or variant.
    known_names: &'static [&'static str],
}

impl Inner {
    /// Each place that can be shown: its span, where it starts, its line and, for the second place,
    /// its label.
    fn excerpts(&self) -> impl Iterator<Item = (&Range<usize>, Position, &Excerpt, Option<&str>)> {
        let fault = self.place.iter().map(|place| (place, None));
        let related = self.related.iter().map(|(place, label)| (place, Some(label.as_str())));
        fault.chain(related).filter_map(|(place, label)| {
            Some((&place.span, place.position?, place.excerpt.as_ref()?, label))
        })
    }

    fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        self.place.iter_mut().chain(self.related.iter_mut().map(|(place, _)| place))
    }
}

/// The category of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text breaks the format's grammar.
    Syntax,
    /// The text ends where more is needed.
    UnexpectedEnd,
    /// The text is not in an encoding that can be read.
    Encoding,
    /// A key or a set element is repeated where that is forbidden.
    Duplicate,
    /// A JIGSon reference leads nowhere, to the wrong kind of value, or back to itself.
    Reference,
    /// The limit on depth, input or expansion was passed.
    Limit,
    /// A value is not of the type asked for.
    InvalidType,
    /// A value is of the right type but not allowed, such as a number out of range.
    InvalidValue,
    /// A sequence or a map has too many or too few items.
    InvalidLength,
    /// A struct lacks a field.
    MissingField,
    /// A struct that denies unknown fields has one.
    UnknownField,
    /// A name is not one of the enum's variants.
    UnknownVariant,
    /// A `Deserialize` or `Serialize` implementation, or a tag handler, gave its own message.
    Custom,
    /// The format cannot hold the value faithfully, or cannot do what was asked.
    Unsupported,
    /// A name or a file extension is not that of a format.
    UnknownFormat,
    /// A key path is malformed or leads to nothing.
    Path,
    /// An edit was refused, and the document is unchanged.
    Edit,
    /// Reading or writing failed in the operating system.
    Io,
}

impl Error {
    /// The category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the file, the place and the key path.
    pub fn message(&self) -> &str {
        &self.0.message.text
    }

    /// A suggested cure.
    pub fn hint(&self) -> Option<&str> {
        Some(&self.0.hint.as_ref()?.text)
    }

    /// The line of the fault, from 1. Errors of writing and of I/O have none.
    pub fn line(&self) -> Option<usize> {
        Some(self.position()?.line)
    }

    /// The column of the fault, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        Some(self.position()?.column)
    }

    /// The byte offsets of the fault: in the text as given, or in its UTF-8 form if it was decoded
    /// from a file.
    pub fn span(&self) -> Option<Range<usize>> {
        Some(self.0.place.as_ref()?.span.clone())
    }

    /// The keys and indices that lead to the fault, such as `upstreams[1].port`. It is empty at
    /// the root.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// The file that was being read or written.
    #[cfg(feature = "std")]
    pub fn file(&self) -> Option<&std::path::Path> {
        self.0.file.as_deref()
    }

    /// Names the file, for text that the program has read by itself.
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

    /// Shows the source line, in an error that has a place and no excerpt. See
    /// [`Spanned::error`](crate::Spanned::error) for an example.
    #[must_use]
    pub fn with_source(mut self, text: &(impl AsRef<[u8]> + ?Sized)) -> Self {
        self.0.places().for_each(|place| place.find_excerpt(text.as_ref()));
        self
    }

    /// The operating system's error behind an error of kind [`ErrorKind::Io`].
    #[cfg(feature = "std")]
    pub fn io_error(&self) -> Option<&std::io::Error> {
        self.0.io.as_ref()
    }

    pub(crate) fn is_syntax(&self) -> bool {
        matches!(self.kind(), ErrorKind::Syntax | ErrorKind::UnexpectedEnd)
    }

    fn position(&self) -> Option<Position> {
        self.0.place.as_ref()?.position
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<Words>) -> Self {
        Self::of_words(kind, message.into())
    }

    fn of_words(kind: ErrorKind, message: Words) -> Self {
        Self(Box::new(Inner {
            kind,
            message,
            hint: None,
            path: String::new(),
            discreet_path: String::new(),
            place: None,
            related: None,
            clue: None,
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
    pub(crate) fn syntax(span: Range<usize>, message: impl Into<Words>) -> Self {
        Self::new(ErrorKind::Syntax, message).with_span(span)
    }

    /// The error for a strange character at `at`, outside a string.
    #[cold]
    pub(crate) fn strange(at: usize, strange: Strange) -> Self {
        Self::syntax(at..at + strange.len(), format!("{strange} cannot stand outside a string"))
            .with_hint(strange.cure())
    }

    /// Adds to the message which invisible or look-alike character `name` contains, if any.
    #[cold]
    pub(crate) fn noting_strange(self, name: &str) -> Self {
        let Some((_, strange)) = Strange::find(name) else { return self };
        let note = format!("{strange}");
        if self.message().contains(&note) {
            return self;
        }
        self.with_note(Words::own(format!("; the name contains {note}")))
    }

    /// Adds to the message that the value came from an environment variable that is not set.
    #[cfg(feature = "aero")]
    pub(crate) fn noting_unset(self, variable: &str) -> Self {
        let note = format!("; the variable `{}` is not set", quote(variable));
        self.with_note(Words::or(note, "; a variable is not set".into()))
    }

    /// Appends `note` to the message.
    pub(crate) fn with_note(mut self, note: Words) -> Self {
        self.0.message.append(note);
        self
    }

    /// A program's own error, at a place whose line and column are known.
    pub(crate) fn custom_at(message: String, place: Option<(Range<usize>, Position)>) -> Self {
        let mut error = Self::new(ErrorKind::Custom, Words::own(message));
        error.0.place =
            place.map(|(span, position)| Place { span, position: Some(position), excerpt: None });
        error
    }

    #[cold]
    pub(crate) fn unsupported(message: impl Into<Words>) -> Self {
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

    /// `cause` is read before "more than the expansion limit".
    #[cold]
    pub(crate) fn too_expansive(cause: &str) -> Self {
        Self::new(ErrorKind::Limit, format!("{cause} more than the expansion limit allows"))
            .with_hint("the option `max_expansion` sets this limit")
    }

    /// Gives the error a span, unless it has one.
    pub(crate) fn with_span(mut self, span: Range<usize>) -> Self {
        self.0.place.get_or_insert(Place::at(span));
        self
    }

    /// Gives the error a hint, unless it has one.
    pub(crate) fn with_hint(mut self, hint: impl Into<Words>) -> Self {
        self.0.hint.get_or_insert(hint.into());
        self
    }

    /// Gives the error this hint, in place of any that it has.
    pub(crate) fn with_better_hint(mut self, hint: Words) -> Self {
        self.0.hint = Some(hint);
        self
    }

    /// Gives the error a second place, unless it has one. The label is read before "at 3:5", and
    /// holds none of the file's text.
    pub(crate) fn with_related(mut self, span: Range<usize>, label: impl Into<String>) -> Self {
        self.0.related.get_or_insert_with(|| (Place::at(span), label.into()));
        self
    }

    /// Notes that the fault lies under `step`, one level further out than the path so far.
    pub(crate) fn under(self, step: &Step) -> Self {
        self.under_field(step, &[])
    }

    /// Like [`Self::under`], in a struct. The names of its fields are no secret.
    pub(crate) fn under_field(mut self, step: &Step, fields: &[&str]) -> Self {
        step.prepend_to(&mut self.0.path);
        let masked = Step::Key("*".into());
        match step {
            Step::Key(key) if fields.contains(&key.as_str()) => step,
            Step::Index(_) => step,
            _ => &masked,
        }
        .prepend_to(&mut self.0.discreet_path);
        self
    }

    /// Says where the file that it lies in was included from.
    #[cfg(feature = "aero")]
    pub(crate) fn included_from(mut self, trail: &str) -> Self {
        self.0.message.append(Words::own(format!("; the file is included from {trail}")));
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
        (self.0.path, self.0.discreet_path) = Default::default();
        self
    }

    /// This error's place and path, with what `other` says.
    pub(crate) fn recast(mut self, other: Self) -> Self {
        let Inner { kind, message, hint, .. } = *other.0;
        (self.0.kind, self.0.message, self.0.hint) = (kind, message, hint);
        self
    }

    /// Returns a copy. An I/O error keeps its kind and its message.
    pub(crate) fn duplicate(&self) -> Self {
        let Inner { kind, message, hint, path, discreet_path, place, related, clue, .. } = &*self.0;
        Self(Box::new(Inner {
            kind: *kind,
            message: message.clone(),
            hint: hint.clone(),
            path: path.clone(),
            discreet_path: discreet_path.clone(),
            place: place.clone(),
            related: related.clone(),
            clue: clue.clone(),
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

    /// The span of the second place.
    pub(crate) fn related(&self) -> Option<Range<usize>> {
        Some(self.0.related.as_ref()?.0.span.clone())
    }

    /// Moves each place to another text, in which its lines are yet to be counted.
    pub(crate) fn moved(mut self, to: &dyn Fn(Range<usize>) -> Range<usize>) -> Self {
        if !self.is_included() {
            self.0.places().for_each(|place| *place = Place::at(to(place.span.clone())));
        }
        self
    }

    /// Takes all of the file's text out.
    pub(crate) fn concealed(mut self) -> Self {
        self.0.places().for_each(|place| place.excerpt = None);
        let Inner { message, hint, path, discreet_path, clue, .. } = &mut *self.0;
        message.conceal();
        hint.iter_mut().for_each(Words::conceal);
        path.clone_from(discreet_path);
        *clue = None;
        self
    }

    pub(crate) fn clue(&self) -> Option<&Clue> {
        self.0.clue.as_ref()
    }

    /// Counts lines and columns, and copies the lines to be shown.
    #[cold]
    pub(crate) fn resolve(self, text: &[u8]) -> Self {
        self.resolve_from(text, Position::START)
    }

    /// Like [`Self::resolve`], for a piece of a stream that starts at `origin`.
    #[cold]
    pub(crate) fn resolve_from(mut self, text: &[u8], origin: Position) -> Self {
        self.0
            .places()
            .for_each(|place| place.resolve(text, origin, &mut |at| origin.after(&text[..at])));
        self
    }

    /// Like [`Self::resolve_from`], for one of many in the same text.
    pub(crate) fn resolve_by(
        mut self,
        text: &[u8],
        origin: Position,
        milestones: &mut place::Milestones,
    ) -> Self {
        self.0.places().for_each(|place| {
            place.resolve(text, origin, &mut |at| milestones.position(text, origin, at))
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
