//! Describes JSON to the syntax tree and the editor.

use super::reader::JsonReader;
use crate::de::TextReader;
use crate::syntax::{EditingRules, Family, TriviaGrammar, drive};

pub(crate) const EDITING: EditingRules = EditingRules {
    may_have_extras: |_| false,
    needs_commas: true,
    ..EditingRules::new(
        |text, options, tree| drive(&mut JsonReader::new(JsonReader::input(text)?, options), tree),
        Family::Braced,
        ": ",
    )
};

impl<'de> TriviaGrammar<'de> for JsonReader<'de> {}
