//! A provider of each format for figment 0.10.
//!
//! ```
//! use figment::providers::{Env, Format};
//! use notations::figment_0_10::Edn;
//!
//! let figment = figment::Figment::from(Edn::string("{:port 80}")).merge(Env::prefixed("APP_"));
//! assert_eq!(figment.extract_inner::<u16>("port")?, 80);
//! # Ok::<(), Box<figment::Error>>(())
//! ```
//!
//! Jevko is read with `infer_scalars`, since figment asks for no types.

use std::path::Path;

use serde_core::de::DeserializeOwned;

use crate::{Error, Format, ReadOptions};

macro_rules! providers {
    ($($feature:literal $name:ident $title:literal,)*) => {$(
        #[doc = concat!($title, " as a `figment::providers::Format`.")]
        #[cfg(feature = $feature)]
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub struct $name;

        #[cfg(feature = $feature)]
        impl figment::providers::Format for $name {
            type Error = Error;

            const NAME: &'static str = $title;

            fn from_str<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
                ReadOptions::new().infer_scalars(true).decode_and_read(Format::$name, text.as_bytes())
            }

            fn from_path<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
                let options = ReadOptions::new().infer_scalars(true);
                let bytes = crate::file::read_bytes(path, &options)?;
                options.decode_and_read(Format::$name, &bytes).map_err(|error| error.with_file(path))
            }
        }
    )*};
}

providers! {
    "edn" Edn "edn",
    "djed" Djed "Djed",
    "djon" Djon "DJON",
    "jigson" Jigson "JIGSon",
    "jevko" Jevko "Jevko",
    "json" Json "JSON",
}
