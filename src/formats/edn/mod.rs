#![doc = include_str!("../../manual/links.md")]
#![doc = include_str!("../../../docs/edn.md")]
//!
//! Requires the `edn` or `edn-serde` feature.

mod display;
mod layout;
mod writer;

#[cfg(feature = "aero")]
pub use self::aero::Aero;
pub(crate) use self::writer::EdnWriter as FormatWriter;

/// Applies `cfg(feature = "edn-serde")` to each item.
macro_rules! with_feature {
    ($($item:item)*) => { $(#[cfg(feature = "edn-serde")] $item)* };
}

#[cfg(feature = "aero")]
mod aero;
#[cfg(all(feature = "edn-serde", feature = "edit"))]
mod diagnosis;
#[cfg(feature = "edn-serde")]
mod dispatch;
#[cfg(all(feature = "edn-serde", feature = "edit"))]
mod editing;
#[cfg(feature = "edn-serde")]
mod fast_path;
#[cfg(feature = "edn-serde")]
mod handler;
#[cfg(feature = "edn-serde")]
mod number;
#[cfg(feature = "edn-serde")]
mod reader;
#[cfg(feature = "edn-serde")]
mod stream;
#[cfg(feature = "edn-serde")]
mod token;
#[cfg(feature = "edn-serde")]
mod trivia;
#[cfg(feature = "edn-serde")]
mod with;

with_feature! {
    #[cfg(feature = "edit")]
    pub(crate) use self::diagnosis::{CHECK_RULES, lint};
    #[cfg(feature = "edit")]
    pub(crate) use self::editing::EDITING;
    pub(crate) use self::reader::EdnReader as FormatReader;
    pub use self::with::{decimal, inst, keyword, list, set, symbol, uuid};
    pub use crate::value::{Keyword, Symbol, Tagged};

    super::entry::entry_points! {
        module: "edn",
        title: "edn",
        extensions: ["edn"],
        null: "nil",
        sample: "{:port 80}",
        compact: r#"{"ports" [80 443]}"#,
        pretty: r#"{"ports" [80 443]}"#,
        streams: STREAMS,
    }

    /// Parses edn, which is also what `Display` prints for a [`Value`](crate::Value).
    impl core::str::FromStr for crate::Value {
        type Err = crate::Error;

        #[inline]
        fn from_str(text: &str) -> crate::Result<Self> {
            from_str(text)
        }
    }

    super::entry::streams!("edn", "top-level elements", "80\n443\n", stream::EdnFramer, Elements, stream::trailing_comment);
}
