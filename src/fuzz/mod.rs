//! Documents of a type's shape, drawn from a fuzzer's bytes. [`Sample`] has an example, and the
//! manual's `fuzzing.md` the recipe of a campaign.

mod dice;
mod draw;
mod learn;
mod node;
mod place;
mod probe;
mod record;
mod scalars;
mod schema;

use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::any::type_name;
use core::fmt;
use core::marker::PhantomData;
use std::sync::{Mutex, PoisonError};

use arbitrary::{Arbitrary, Unstructured};
use serde_core::Deserialize;

use self::node::Node;
use self::probe::Load;
use self::schema::Schema;
use crate::error::Result;
use crate::format::Format;
use crate::formats::edn;
use crate::options::WriteOptions;
use crate::ser;

/// How many bytes a sample takes, if other values are to be drawn after it.
const SHARE: usize = 1024;

/// A document of `T`'s shape, which a fuzzer's bytes choose. Most samples load, so a campaign reaches
/// the code behind the parser: `T`'s own `Deserialize`, its defaults and its validation.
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
/// Samples favour zero, the ends of a range, empty text and collections, and options that are missing.
/// Their size and depth are bounded. The same bytes give the same sample, a changed byte changes a
/// small part of it, and zeros or too few bytes give its plainest form. `Debug` prints it as edn.
///
/// The shape is learnt once in a process, by giving trial values to `T`'s `Deserialize`. A panic there
/// is caught, and the value that caused it is kept for samples. To keep such panics quiet, the first
/// sample wraps the process's panic hook.
pub struct Sample<T> {
    document: Node,
    shape: PhantomData<fn() -> T>,
}

impl<T> Sample<T> {
    /// The document, as pretty text. Read Jevko with [`infer_scalars`](crate::ReadOptions::infer_scalars)
    /// if `T` has numbers or bools under `flatten`, an internal tag or an untagged enum.
    ///
    /// # Errors
    /// If the format cannot hold it, as JIGSon cannot hold NaN.
    pub fn text(&self, format: Format) -> Result<String> {
        pretty(format.facts().sink, &self.document)
    }
}

fn pretty(sink: fn(ser::Output) -> ser::BoxedSink, document: &Node) -> Result<String> {
    let out = ser::Output::new(&WriteOptions::new().pretty(true), true);
    ser::write_boxed(sink(out), document, false).and_then(ser::into_text)
}

impl<T: Deserialize<'static>> Sample<T> {
    fn of(bytes: &[u8]) -> Self {
        let schema = schema_of(type_name::<T>(), probe::load::<T>);
        Self { document: draw::document(&schema, bytes), shape: PhantomData }
    }
}

/// Neither a name nor a function's address tells every two types apart, but the two together do.
fn schema_of(name: &'static str, load: Load) -> Arc<Schema> {
    type Known = Vec<((&'static str, usize), Arc<Schema>)>;
    static KNOWN: Mutex<Known> = Mutex::new(Vec::new());

    let key = (name, load as usize);
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let index = known.iter().position(|entry| entry.0 == key).unwrap_or_else(|| {
        known.push((key, Arc::new(learn::schema(load))));
        known.len() - 1
    });
    Arc::clone(&known[index].1)
}

impl<'a, T: Deserialize<'static>> Arbitrary<'a> for Sample<T> {
    fn arbitrary(source: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        source.bytes(source.len().min(SHARE)).map(Self::of)
    }

    fn arbitrary_take_rest(source: Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self::of(source.take_rest()))
    }
}

impl<T> Clone for Sample<T> {
    fn clone(&self) -> Self {
        Self { document: self.document.clone(), shape: PhantomData }
    }
}

impl<T> fmt::Debug for Sample<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match pretty(ser::sink::<edn::FormatWriter>, &self.document) {
            Ok(text) => f.write_str(&text),
            Err(error) => write!(f, "{:?} ({error})", self.document),
        }
    }
}
