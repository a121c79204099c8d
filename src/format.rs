//! The table of formats, and a reader for a format that is chosen at run time.

use core::convert::Infallible;
use core::marker::PhantomData;

use crate::de::{
    Capabilities, Cursor, FastPath, Frame, Grammar, Input, KeyToken, Mark, Requested, TextReader,
    Token,
};
use crate::error::{Error, Result};
use crate::formats::{self, FormatInfo};
use crate::options::{FormatIndex, ReadOptions};
use crate::text::seen::KeyClass;

macro_rules! formats {
    ($($(#[$doc:meta])* $name:ident = $module:ident if $feature:literal,)*) => {
        /// A format, for choosing one at run time.
        ///
        /// Each variant needs the Cargo feature of its name, such as `edn` or `edn-serde`.
        ///
        /// ```
        /// use notations::Format;
        ///
        /// assert_eq!("DJON".parse::<Format>()?, Format::Djon);
        /// assert_eq!(Format::from_extension("jig"), Some(Format::Jigson));
        /// assert_eq!(Format::Jigson.to_string(), "jigson");
        /// # Ok::<(), notations::Error>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Format {
            $($(#[$doc])* #[cfg(feature = $feature)] $name,)*
        }

        impl Format {
            /// All the formats whose Cargo features are enabled.
            pub const ALL: &'static [Self] = &[$(#[cfg(feature = $feature)] Self::$name,)*];

            pub(crate) fn info(self) -> &'static FormatInfo {
                match self {
                    $(#[cfg(feature = $feature)] Self::$name => &formats::$module::INFO,)*
                }
            }

            /// Returns what the editing tools need to know about this format. It is separate from
            /// [`Self::info`] so that only a program that uses those tools links them.
            #[cfg(any(feature = "edit", not(feature = "_format")))]
            pub(crate) fn editing(self) -> &'static crate::syntax::EditingRules {
                match self {
                    $(#[cfg(feature = $feature)] Self::$name => &formats::$module::EDITING,)*
                }
            }

            /// Returns the rules by which `check` diagnoses a text.
            #[cfg(any(feature = "edit", not(feature = "_format")))]
            pub(crate) fn check_rules(self) -> &'static crate::diagnose::DiagnosisRules {
                match self {
                    $(#[cfg(feature = $feature)] Self::$name => formats::$module::CHECK_RULES,)*
                }
            }

            #[inline]
            #[cfg(any(feature = "edit", not(feature = "_format")))]
            pub(crate) fn lint(self) -> crate::diagnose::lints::Lint {
                match self {
                    $(#[cfg(feature = $feature)] Self::$name => formats::$module::lint,)*
                }
            }

            /// Checks the encoding of a document.
            pub(crate) fn input(self, bytes: &[u8]) -> Result<Input<'_>> {
                match self {
                    $(#[cfg(feature = $feature)] Self::$name => formats::$module::input_of(bytes),)*
                }
            }
        }

        /// A reader for any format.
        ///
        /// A user's type is compiled against it once for all formats, and calls its fast paths,
        /// which are compiled in this crate. Each reader starts with its cursor, and the `repr`
        /// puts every reader at the same offset, so finding the cursor takes no branch.
        #[repr(usize)]
        pub(crate) enum AnyReader<'de> {
            $(#[cfg(feature = $feature)] $name(formats::$module::FormatReader<'de>),)*
            #[cfg(feature = "layers")]
            Value(crate::value::ValueReader<'de>),
            #[cfg(feature = "layers")]
            Argument(formats::json::ArgumentReader<'de>),
            #[allow(dead_code, reason = "it uses the lifetime in a build with no format")]
            Never(Infallible, PhantomData<&'de ()>),
        }

        impl<'de> AnyReader<'de> {
            pub(crate) fn new(format: Format, input: Input<'de>, options: &ReadOptions) -> Self {
                match format {
                    $(#[cfg(feature = $feature)] Format::$name => Self::$name(TextReader::new(input, options)),)*
                }
            }
        }

        #[cfg(feature = "layers")]
        impl<'de> AnyReader<'de> {
            /// Creates a reader of the text of an environment variable or a command-line argument.
            pub(crate) fn argument(text: &'de str, options: &ReadOptions) -> Self {
                Self::Argument(formats::json::ArgumentReader::new(text, options))
            }
        }

        macro_rules! each_reader {
            ($this:expr, $reader:ident => $body:expr) => {
                match $this {
                    $(#[cfg(feature = $feature)] AnyReader::$name($reader) => $body,)*
                    #[cfg(feature = "layers")]
                    AnyReader::Value($reader) => $body,
                    #[cfg(feature = "layers")]
                    AnyReader::Argument($reader) => $body,
                    AnyReader::Never(never, _) => match *never {},
                }
            };
        }
    };
}

formats! {
    /// edn, in `.edn` files.
    Edn = edn if "edn-serde",
    /// Djed, in `.djed` files.
    Djed = djed if "djed-serde",
    /// DJON, in `.djon` files.
    Djon = djon if "djon-serde",
    /// JIGSon, in `.jig` and `.jigson` files.
    Jigson = jigson if "jigson-serde",
    /// Jevko, in `.jevko` files.
    Jevko = jevko if "jevko-serde",
    /// JSON, in `.json` files.
    Json = json if "json-serde",
}

impl Format {
    pub(crate) fn index(self) -> FormatIndex {
        FormatIndex(self as u8)
    }

    pub(crate) fn at(index: FormatIndex) -> Self {
        Self::ALL[usize::from(index.0)]
    }
}

macro_rules! forward {
    ($($method:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline(never)]
        fn $method(&mut self, $($argument: $type),*) -> $result {
            each_reader!(self, reader => reader.$method($($argument),*))
        }
    )*};
}

impl<'de> Grammar<'de> for AnyReader<'de> {
    #[inline]
    fn cursor(&mut self) -> &mut Cursor<'de> {
        each_reader!(self, reader => reader.cursor())
    }

    #[cfg(feature = "aero")]
    fn imports(&mut self) -> Option<&mut crate::de::Imports> {
        each_reader!(self, reader => reader.imports())
    }

    #[cfg(feature = "aero")]
    forward! {
        review_tags() -> ();
    }

    forward! {
        error_advisor() -> Option<&'static crate::de::ErrorAdvisor>;
        begin() -> Result<()>;
        end() -> Result<()>;
        next(requested: Requested) -> Result<Token<'de>>;
        next_item(frame: &mut Frame) -> Result<bool>;
        next_entry(frame: &mut Frame) -> Result<bool>;
        key(frame: &Frame) -> Result<Option<KeyToken<'de>>>;
        after_key(frame: &Frame) -> Result<()>;
        span(mark: Mark) -> Option<core::ops::Range<usize>>;
        explain(error: Error, mark: Mark) -> Error;
        identify(out: &mut alloc::vec::Vec<u8>) -> Result<Option<KeyClass>>;
        looks_ahead() -> bool;
        recover(error: Error) -> Result<()>;
        next_in_stream(keyed: Option<bool>) -> Result<Option<bool>>;
    }
}

impl<'de> FastPath<'de> for AnyReader<'de> {
    const CAPABILITIES: Capabilities =
        Capabilities { kinds: true, byte_strings: true, last_wins: true, bracketed: true };

    forward! {
        fast_bool() -> Option<bool>;
        fast_u64() -> Option<u64>;
        fast_i64() -> Option<i64>;
        fast_f32() -> Option<f32>;
        fast_f64() -> Option<f64>;
        fast_str() -> Option<&'de str>;
        fast_escaped() -> Option<crate::de::Text<'de>>;
        fast_name() -> Option<&'de str>;
        fast_none() -> Option<bool>;
        fast_seq() -> Option<Frame>;
        fast_map() -> Option<Frame>;
        fast_item(frame: &mut Frame) -> Option<bool>;
        fast_field(frame: &mut Frame, field: &'static str) -> Option<Mark>;
        fast_token(requested: Requested) -> Option<Token<'de>>;
        fast_close(frame: &Frame) -> bool;
        fast_named(frame: &mut Frame) -> Option<(Mark, &'de str)>;
    }
}
