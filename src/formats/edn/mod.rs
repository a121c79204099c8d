#![doc = include_str!("../../../docs/edn.md")]

mod layout;
mod spelling;
mod writer;

#[cfg(feature = "aero")]
pub use self::aero::Aero;
pub(crate) use self::writer::EdnWriter as FormatWriter;

/// Applies `cfg(feature = "edn")` to each item.
macro_rules! with_feature {
    ($($item:item)*) => { $(#[cfg(feature = "edn")] $item)* };
}

#[cfg(feature = "aero")]
mod aero;
#[cfg(feature = "edn")]
mod diagnosis;
#[cfg(feature = "edn")]
mod dispatch;
#[cfg(feature = "edn")]
mod editing;
#[cfg(feature = "edn")]
mod handler;

#[cfg(feature = "edn")]
mod number;
#[cfg(feature = "edn")]
mod quick;
#[cfg(feature = "edn")]
mod reader;
#[cfg(feature = "edn")]
mod stream;
#[cfg(feature = "edn")]
mod token;
#[cfg(feature = "edn")]
mod trivia;
#[cfg(feature = "edn")]
mod with;

with_feature! {

    pub(crate) use self::diagnosis::{CHECKED, lint};
    pub(crate) use self::editing::EDITING;
    pub(crate) use self::reader::EdnReader as FormatReader;
    pub use self::with::{decimal, inst, keyword, list, set, symbol, uuid};
    pub use crate::value::{Keyword, Symbol, Tagged};

    super::entry::entry_points! {
        module: "edn",
        title: "edn",
        extensions: ["edn"],
        compact: r#"{"ports" [80 443]}"#,
        pretty: r#"{"ports" [80 443]}"#,
        streams: STREAMS,
    }

    /// Reads edn, as [`Value`](crate::Value) is displayed.
    impl core::str::FromStr for crate::Value {
        type Err = crate::Error;

        #[inline]
        fn from_str(text: &str) -> crate::Result<Self> {
            from_str(text)
        }
    }

    super::entry::streams!("edn", "top-level elements", "80\n443\n", stream::EdnFramer, Elements, stream::trailing_comment);
}
