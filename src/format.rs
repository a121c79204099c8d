//! The formats by name, and the step from a name to a reader or a writer.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use crate::error::suggest::nearest;
use crate::error::{Error, ErrorKind, Result, quote};

/// One of the formats. Each is there when the Cargo feature of its name is on.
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
    /// edn, in `.edn` files.
    #[cfg(feature = "edn")]
    Edn,
    /// Djed, in `.djed` files.
    #[cfg(feature = "djed")]
    Djed,
    /// DJON, in `.djon` files.
    #[cfg(feature = "djon")]
    Djon,
    /// JIGSon, in `.jig` and `.jigson` files.
    #[cfg(feature = "jigson")]
    Jigson,
    /// Jevko, in `.jevko` files.
    #[cfg(feature = "jevko")]
    Jevko,
    /// JSON, in `.json` files.
    #[cfg(feature = "json")]
    Json,
}

/// Evaluates `$body` with `$module` standing for the module of `$format`, whose `FormatReader` and
/// `FormatWriter` it may then name.
macro_rules! with_format {
    ($format:expr, $module:ident => $body:expr) => {
        match $format {
            #[cfg(feature = "edn")]
            $crate::Format::Edn => {
                use $crate::edn as $module;
                $body
            }
            #[cfg(feature = "djed")]
            $crate::Format::Djed => {
                use $crate::djed as $module;
                $body
            }
            #[cfg(feature = "djon")]
            $crate::Format::Djon => {
                use $crate::djon as $module;
                $body
            }
            #[cfg(feature = "jigson")]
            $crate::Format::Jigson => {
                use $crate::jigson as $module;
                $body
            }
            #[cfg(feature = "jevko")]
            $crate::Format::Jevko => {
                use $crate::jevko as $module;
                $body
            }
            #[cfg(feature = "json")]
            $crate::Format::Json => {
                use $crate::json as $module;
                $body
            }
        }
    };
}

pub(crate) use with_format;

impl Format {
    /// Every format that is compiled in.
    pub const ALL: &'static [Self] = &[
        #[cfg(feature = "edn")]
        Self::Edn,
        #[cfg(feature = "djed")]
        Self::Djed,
        #[cfg(feature = "djon")]
        Self::Djon,
        #[cfg(feature = "jigson")]
        Self::Jigson,
        #[cfg(feature = "jevko")]
        Self::Jevko,
        #[cfg(feature = "json")]
        Self::Json,
    ];

    /// The name in lower case, which is also that of the format's module.
    pub fn name(self) -> &'static str {
        with_format!(self, module => module::NAME)
    }

    /// The file extensions, in lower case and with no dot.
    pub fn extensions(self) -> &'static [&'static str] {
        with_format!(self, module => module::EXTENSIONS)
    }

    /// The format of this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// The format of this extension, in any letter case and with or without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let extension = extension.strip_prefix('.').unwrap_or(extension);
        let is_known = |known: &&str| known.eq_ignore_ascii_case(extension);
        Self::ALL.iter().copied().find(|format| format.extensions().iter().any(is_known))
    }

    /// The format that a path's extension stands for.
    ///
    /// # Errors
    /// If the path has no extension, or one that no format has.
    #[cfg(feature = "std")]
    pub fn from_path(path: impl AsRef<std::path::Path>) -> Result<Self> {
        let path = path.as_ref();
        let extension = path.extension().map(|extension| extension.to_string_lossy());
        extension.as_deref().and_then(Self::from_extension).ok_or_else(|| {
            let problem = match &extension {
                Some(extension) => format!("unknown extension `.{}`", quote(extension)),
                None => "the path has no extension to tell its format".into(),
            };
            let known = Self::ALL.iter().flat_map(|format| format.extensions()).copied();
            unknown(problem, extension.as_deref().unwrap_or(""), known.collect()).with_file(path)
        })
    }
}

fn unknown(problem: String, given: &str, known: Vec<&str>) -> Error {
    let message = format!("{problem}, expected one of {}", known.join(", "));
    let error = Error::new(ErrorKind::UnknownFormat, message);
    match nearest(given, known) {
        Some(meant) => error.with_hint(format!("did you mean `{meant}`?")),
        None => error,
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::from_name(name).or_else(|| Self::from_extension(name)).ok_or_else(|| {
            let known = Self::ALL.iter().map(|format| format.name()).collect();
            unknown(format!("unknown format `{}`", quote(name)), name, known)
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
