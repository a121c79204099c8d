#![doc = include_str!("../../docs/edn.md")]

// `Value` is displayed as edn, so the writer is there even without the feature.
mod layout;
mod writer;

pub(crate) use self::writer::{EdnWriter as FormatWriter, sink};

/// Applies `cfg(feature = "edn")` to each item.
macro_rules! with_feature {
    ($($item:item)*) => { $(#[cfg(feature = "edn")] $item)* };
}

#[cfg(feature = "edn")]
mod dispatch;
#[cfg(feature = "edn")]
mod handler;
#[cfg(feature = "edn")]
mod identity;
#[cfg(feature = "edn")]
mod number;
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
    pub(crate) use self::handler::Handlers;
    pub(crate) use self::reader::EdnReader as FormatReader;
    pub use self::with::{decimal, inst, keyword, list, set, symbol, uuid};
    pub use crate::value::{Keyword, Symbol, Tagged};

    crate::api::entry_points! {
        module: "edn",
        title: "edn",
        extensions: ["edn"],
        compact: r#"{"ports" [80 443]}"#,
        pretty: r#"{"ports" [80 443]}"#,
    }

    /// Reads edn, as [`Value`](crate::Value) is displayed.
    impl core::str::FromStr for crate::Value {
        type Err = crate::Error;

        fn from_str(text: &str) -> crate::Result<Self> {
            from_str(text)
        }
    }

    crate::api::streams!("edn", "top-level elements", "80\n443\n");
}
