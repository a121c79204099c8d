//! Hints for a scalar that is well formed, and is another format's spelling of what the type wants.

use super::Dialect;
use super::habits::{in_quotes, own_word, write};
use crate::de::Want;
use crate::error::Words;
use crate::syntax::Family;

pub(super) fn advise(
    dialect: &Dialect,
    spelling: &[u8],
    want: Want,
    is_optional: bool,
) -> Option<Words> {
    let text = str::from_utf8(spelling.trim_ascii()).ok()?;
    let is_quoted = text.starts_with(['"', '\'', '#', '^']) || text.contains('`');
    match (own_word(dialect, text.as_bytes()), want) {
        (Some(word @ ("true" | "false")), Want::Bool) => Some(write(word)),
        (Some(word), _) if word == dialect.null => is_optional.then(|| write(word)),
        (_, Want::Text) if !is_quoted && dialect.editing.family != Family::Bracketed => {
            Some(in_quotes(&format!("\"{text}\"")))
        }
        (_, Want::Map) if !is_quoted && text.get(1..)?.contains([':', '=']) => {
            Some(Words::own(format!("entries are written as in `{}`", dialect.sample)))
        }
        _ => None,
    }
}
