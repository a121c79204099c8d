//! The two uses of edn as a general notation for values: `Value`'s `Display`, and the `spell_keys`
//! option. Both are available without the `edn` feature.

use core::fmt;

use super::FormatWriter;
use crate::options::WriteOptions;
use crate::ser::{self, KeyWriterFactory, Output};
use crate::value::Value;

impl WriteOptions {
    /// Sets whether a key that is null or a collection is written as its compact edn text, in
    /// formats whose keys are strings.
    ///
    /// By default, such a key is an error.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// let grid = std::collections::BTreeMap::from([((0, 1), "rock")]);
    /// let text = WriteOptions::new().spell_keys(true).to_string(Format::Json, &grid)?;
    /// assert_eq!(text, r#"{"[0 1]":"rock"}"#);
    /// # Ok::<(), notations::Error>(())
    /// ```
    #[inline]
    pub const fn spell_keys(mut self, spell: bool) -> Self {
        self.key_writer_factory =
            if spell { Some(&KeyWriterFactory(ser::sink::<FormatWriter>)) } else { None };
        self
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let options = WriteOptions::new().pretty(f.alternate()).max_depth(usize::MAX);
        match ser::write_boxed(ser::sink::<FormatWriter>(Output::new(&options, true)), self, false)
            .and_then(ser::into_text)
        {
            Ok(text) => f.pad(&text),
            // Only an invalid tag gets here. Returning an error would make `to_string` panic.
            Err(_) => write!(f, "{self:?}"),
        }
    }
}
