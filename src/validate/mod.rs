//! Validates a file against a JSON Schema, for `notations check --schema`.
//!
//! The jsonschema crate decides what is valid. This module passes it the file's value, picks the
//! most likely mistake out of its report on a failed `anyOf` or `oneOf`, and locates each violation
//! in the source text. It is in the library because it needs the readers' spans, but only the
//! command can use it.

mod branches;
mod instance;
mod message;
mod rewrite;
mod schema;
mod violation;

use std::vec::Vec;

use self::instance::Instance;
pub use self::schema::Schema;
use self::violation::Violation;
use crate::de::{Core, Grammar};
use crate::error::place::{Position, PositionCache};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{AnyReader, Format};
use crate::options::ReadOptions;

impl Schema {
    /// Returns the errors of a document, or of each item of a stream, in the order of the text. If the
    /// text is malformed, these are its syntax errors.
    pub fn check(
        &self,
        format: Format,
        bytes: &[u8],
        is_stream: bool,
        options: &ReadOptions,
    ) -> Vec<Error> {
        let mut errors = match is_stream {
            true => Vec::from_iter(options.check_stream(format, &mut &*bytes).err()),
            false => options.check(format, bytes),
        };
        // Unquoted text that is too large for a number may still be a string.
        errors.retain(|error| {
            !format.info().capabilities.bracketed || error.kind() != ErrorKind::InvalidValue
        });
        if !errors.is_empty() {
            return errors;
        }
        let validated = validate(format, bytes, is_stream, options, &mut |instance| {
            self.checker().check(instance)
        });
        validated.unwrap_or_else(|error| vec![error])
    }
}

/// Reads the document or each item, and returns an error for each violation that `check` finds in it.
fn validate(
    format: Format,
    bytes: &[u8],
    is_stream: bool,
    options: &ReadOptions,
    check: &mut dyn FnMut(&mut Instance) -> Vec<Violation>,
) -> Result<Vec<Error>> {
    let (text, options) = (options.decode(bytes)?.1, options.without_warnings());
    let input = format.input(&text).map_err(|error| options.present(error))?;
    let core = &mut Core::new(AnyReader::new(format, input, &options), options.clone());
    let mut errors = Vec::new();
    let mut check_value = |reader: &mut AnyReader<'_>| {
        let instance = &mut Instance::read(reader)?;
        let violations = check(instance);
        errors.extend(
            violations.iter().map(|it| reader.explain(it.error(instance), instance[it.node].mark)),
        );
        Ok(())
    };
    if is_stream {
        let mut check_items = || {
            let mut keyed = None;
            while let Some(has_key) = core.reader.next_in_stream(keyed)? {
                keyed = Some(has_key);
                check_value(&mut core.reader)?;
            }
            Ok(())
        };
        check_items().map_err(|error: Error| options.present(error.resolve(&text)))?;
    } else {
        core.root(|core| check_value(&mut core.reader))?;
    }

    // Sort the errors in an included file at the position of its `#include`.
    errors.sort_by_cached_key(|error| {
        let start = error.span().map_or(0, |span| span.start);
        let import = core.reader.imports().and_then(|imports| imports.at(start));
        (import.map_or(start, |import| import.anchor.start), start)
    });
    // Two subschemas may have the same constraint.
    errors.dedup_by(|one, other| one.span() == other.span() && one.message() == other.message());
    let positions = &mut PositionCache::default();
    let resolve = |error| {
        let error = core.as_dyn().locate_in_import(error);
        options.present(error.resolve_by(&text, Position::START, positions))
    };
    Ok(errors.into_iter().map(resolve).collect())
}
