//! Writes a type's doc comments into its config file.
//!
//! serde does not pass doc comments on, so they are taken from the JSON Schema that schemars derives.
//! The annotator follows the value through that schema while it is being serialized.

mod annotator;
mod candidates;
mod placeholder;
mod schema;
mod wrap;

use std::boxed::Box;
use std::sync::Arc;

use schemars::{JsonSchema, SchemaGenerator};

use self::annotator::DocAnnotator;
use self::schema::DocSchema;
use crate::options::WriteOptions;
use crate::ser::AnnotatorFactory;

impl WriteOptions {
    /// Writes the doc comments of `T` as comments in the output.
    ///
    /// `T` must be the type of the value that is serialized. This applies to pretty-printed edn,
    /// Djed, DJON and JIGSon. Requires the `schemars-1` feature.
    ///
    #[doc = include_str!("../manual/links.md")]
    #[doc = include_str!("../../docs/doc-comments.md")]
    pub fn doc_comments<T: JsonSchema + ?Sized>(self) -> Self {
        let json = SchemaGenerator::default().into_root_schema_for::<T>();
        self.with_schema(&json, &T::schema_name())
    }

    fn with_schema(mut self, json: &schemars::Schema, type_name: &str) -> Self {
        // Only a schema that nests deeper than any derived one cannot be converted. It has no comments.
        let schema =
            Arc::new(DocSchema::new(&crate::to_value(json).unwrap_or_default(), type_name));
        self.doc_comments = Some(Arc::new(AnnotatorFactory(Box::new(move |options, render| {
            Box::new(DocAnnotator::new(schema.clone(), options.clone(), render))
        }))));
        self
    }
}
