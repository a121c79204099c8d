//! One generated document.

use core::any::type_name;
use core::fmt;
use core::marker::PhantomData;
use std::string::String;
use std::sync::{Arc, Mutex, PoisonError};
use std::vec::Vec;

use arbitrary::{Arbitrary, Unstructured};
use serde_core::de::{Deserialize, DeserializeOwned};
use serde_core::{Serialize, Serializer};

use super::data::Data;
use super::entropy::MIN_LENGTH;
use super::model::TypeModel;
use super::probe::{self, LoadFn};
use super::{draw, learn};
use crate::error::Result;
use crate::format::Format;
use crate::options::WriteOptions;

/// The most bytes that a sample takes away from the values that are drawn after it.
const MAX_CONSUMED: usize = 1024;

/// A document of `T`'s shape, generated from a fuzzer's bytes.
///
/// Most samples deserialize, so a campaign reaches the code behind the parser: `T`'s own `Deserialize`,
/// its defaults and its validation.
///
/// ```
/// use arbitrary::{Arbitrary, Unstructured};
/// use notations::{Format, fuzz::Sample};
///
/// #[derive(serde::Deserialize)]
/// struct Config { listen: std::net::SocketAddr, workers: Option<u8> }
///
/// let sample = Sample::<Config>::arbitrary(&mut Unstructured::new(&[]))?;
/// assert_eq!(format!("{sample:?}"), r#"{:listen "127.0.0.1:8080"}"#);
///
/// let config: Config = notations::djed::from_str(&sample.text(Format::Djed)?)?;
/// assert_eq!((config.listen.port(), config.workers), (8080, None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Samples favor zero, the ends of a range, empty text and collections, and missing options. Their size
/// and depth are bounded. `Debug` prints a sample as edn, and `Serialize` writes it in any format.
///
/// Its `Arbitrary` draws from a [`Sampler`](super::Sampler) with no examples, which is kept for the rest
/// of the process.
pub struct Sample<T> {
    document: Data,
    target: PhantomData<fn() -> T>,
}

impl<T> Sample<T> {
    pub(super) fn new(document: Data) -> Self {
        Self { document, target: PhantomData }
    }

    /// Serializes the document as pretty-printed text in `format`.
    ///
    /// Read Jevko with [`infer_scalars`](crate::ReadOptions::infer_scalars) if `T` has numbers or booleans
    /// under `flatten`, an internal tag or an untagged enum.
    ///
    /// # Errors
    /// Returns an error if the format cannot hold the document, as JIGSon cannot hold NaN.
    pub fn text(&self, format: Format) -> Result<String> {
        WriteOptions::new().pretty(true).to_string(format, &self.document)
    }

    /// Deserializes the document as `T`, by the same rules as from its edn text.
    ///
    /// # Errors
    /// Returns an error if `T` rejects the document.
    pub fn load(&self) -> Result<T>
    where
        T: DeserializeOwned,
    {
        crate::from_value(crate::to_value(&self.document)?)
    }
}

impl<T> Serialize for Sample<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.document.serialize(serializer)
    }
}

/// Neither a type's name nor a function's address identifies a type, but the two together do.
fn cached_model(name: &'static str, load: LoadFn) -> Arc<TypeModel> {
    type Cache = Vec<((&'static str, usize), Arc<TypeModel>)>;
    static CACHE: Mutex<Cache> = Mutex::new(Vec::new());

    let key = (name, load as usize);
    let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    let index = cache.iter().position(|entry| entry.0 == key).unwrap_or_else(|| {
        cache.push((key, Arc::new(learn::model(load, &[]))));
        cache.len() - 1
    });
    Arc::clone(&cache[index].1)
}

impl<'a, T: Deserialize<'static>> Arbitrary<'a> for Sample<T> {
    /// A sample looks at all the bytes that are left, but takes only half of them.
    fn arbitrary(source: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        let all = source.peek_bytes(source.len()).unwrap_or_default();
        source.bytes(all.len().div_ceil(2).min(MAX_CONSUMED))?;
        let model = cached_model(type_name::<T>(), probe::load::<T>);
        Ok(Self::new(draw::document(&model, all, false)))
    }

    fn size_hint(_: usize) -> (usize, Option<usize>) {
        (MIN_LENGTH, Some(MAX_CONSUMED))
    }
}

impl<T> Clone for Sample<T> {
    fn clone(&self) -> Self {
        Self::new(self.document.clone())
    }
}

impl<T> fmt::Debug for Sample<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.document.to_edn())
    }
}
