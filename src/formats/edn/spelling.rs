//! edn as the text of any value, which is there even without the feature `edn`.

use core::fmt;

use super::FormatWriter;
use crate::options::WriteOptions;
use crate::ser::{self, KeyWriterFactory, Output};
use crate::value::Value;

impl WriteOptions {
    /// Where keys are text, writes a key that is null or a collection as its compact edn. By
    /// default such a key is an error.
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
        self.speller =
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
            // Only a tag that no reader would take gets here, and `to_string` must not panic on it.
            Err(_) => write!(f, "{self:?}"),
        }
    }
}
