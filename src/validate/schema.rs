//! Loads a schema and the local files that it refers to.

use std::boxed::Box;
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::sync::{Arc, Mutex, PoisonError};
use std::vec::Vec;

use jsonschema::{Registry, Retrieve, Uri, Validator};
use serde_json::Value as Json;

use super::instance::Instance;
use super::violation::Checker;
use super::{rewrite, validate};
use crate::error::{Error, ErrorKind};
use crate::format::Format;
use crate::options::ReadOptions;
use crate::text::escape::percent_decode;

/// A JSON Schema that is ready to check files.
#[derive(Debug)]
pub struct Schema {
    validator: Validator,
    registry: Registry<'static>,
    files: Vec<PathBuf>,
}

impl Schema {
    /// Loads a schema in any supported format. A file with an unknown extension is parsed as JSON.
    ///
    /// # Errors
    ///
    /// Returns all errors if the schema, or a file that it refers to, cannot be read or is not a
    /// valid JSON Schema.
    pub fn load(path: &Path) -> Result<Self, Vec<Error>> {
        let mut json = read(path)?;
        rewrite::check_tags_first(&mut json);
        let real_path = path.canonicalize().unwrap_or_else(|_| path.into());
        let (uri, files) = (file_uri(&real_path), LocalFiles::default());
        let unusable = |reason: &dyn ToString| match std::mem::take(&mut files.log().errors) {
            errors if !errors.is_empty() => errors,
            _ => {
                let message = format!("the schema cannot be used: {}", reason.to_string());
                vec![Error::new(ErrorKind::Reference, message).with_file(path)]
            }
        };
        let registry = Registry::new().retriever(files.clone()).add(&uri, json.clone());
        let registry = registry.and_then(|it| it.prepare()).map_err(|error| unusable(&error))?;
        let options = jsonschema::options().with_registry(&registry).with_retriever(files.clone());
        let validator =
            options.with_base_uri(uri).build(&json).map_err(|error| unusable(&error))?;
        let files = [real_path].into_iter().chain(std::mem::take(&mut files.log().paths)).collect();
        Ok(Self { validator, registry, files })
    }

    /// Returns `true` if `path` is the schema's own file, or one that it refers to.
    pub fn is_own_file(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.files.contains(&path))
    }

    pub(super) fn checker(&self) -> Checker<'_> {
        Checker::new(&self.validator, Some(&self.registry))
    }
}

/// Reads one file of a schema, and validates it against the meta-schema. That locates any mistakes
/// in the text, and also decides the types of unquoted text in Djed and Jevko.
fn read(path: &Path) -> Result<Json, Vec<Error>> {
    let options = ReadOptions::new().infer_scalars(true).file(path);
    let bytes = crate::file::read_bytes(path, &options).map_err(|error| vec![error])?;
    let (format, mut json) = (Format::from_path(path).unwrap_or(Format::Json), Json::Null);
    let errors = validate(format, &bytes, false, &options, &mut |instance| {
        let draft = instance.child(Instance::ROOT, "$schema").map(|id| instance.to_json(id));
        let header = Json::from_iter(draft.map(|draft| ("$schema", draft)));
        let meta = jsonschema::meta::validator_for(&header);
        let violations = meta.map_or(Vec::new(), |meta| Checker::new(&meta, None).check(instance));
        json = instance.to_json(Instance::ROOT);
        violations
    });
    rewrite::add_integer_ranges(&mut json);
    match errors {
        Ok(errors) if errors.is_empty() => Ok(json),
        Ok(errors) => Err(errors),
        Err(error) => Err(vec![error]),
    }
}

/// Retrieves the documents that `$ref` names, from local files only.
#[derive(Clone, Default)]
struct LocalFiles(Arc<Mutex<RetrievalLog>>);

#[derive(Default)]
struct RetrievalLog {
    paths: Vec<PathBuf>,
    errors: Vec<Error>,
}

impl LocalFiles {
    fn log(&self) -> std::sync::MutexGuard<'_, RetrievalLog> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Retrieve for LocalFiles {
    fn retrieve(
        &self,
        uri: &Uri<String>,
    ) -> Result<Json, Box<dyn std::error::Error + Send + Sync>> {
        let has_host = uri.authority().is_some_and(|authority| !authority.host().is_empty());
        if uri.scheme().as_str() != "file" || has_host {
            return Err("it is not a local file, and nothing is fetched from a network".into());
        }
        let path = String::from_utf8_lossy(&percent_decode(uri.path().as_str())).into_owned();
        let path = Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path });
        self.log().paths.extend(path.canonicalize());
        read(path).map_err(|errors| {
            self.log().errors.extend(errors);
            "it cannot be read".into()
        })
    }
}

fn file_uri(path: &Path) -> String {
    let mut uri = String::from("file://");
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    for byte in format!("/{}", path.trim_start_matches(['/', '?'])).bytes() {
        match byte.is_ascii_alphanumeric() || b"/-._:".contains(&byte) {
            true => uri.push(byte.into()),
            false => uri.push_str(&format!("%{byte:02X}")),
        }
    }
    uri
}

/// Returns the `properties` of the subschema that has the keyword at `location`. With `is_deep`, adds those of
/// the subschemas that apply to the same value.
pub(super) fn known_keys(
    registry: &Registry<'_>,
    location: &Uri<String>,
    is_deep: bool,
) -> Vec<String> {
    let parent = location.as_str().rsplit_once('/').map_or("#", |(parent, _)| parent);
    let root = registry.resolver(location.strip_fragment().to_owned());
    let start = root.lookup(parent).ok().map(|found| found.into_inner());
    let mut todo = Vec::from_iter(start.map(|(schema, resolver, _)| (schema, resolver)));
    let (mut keys, mut visited) = (Vec::new(), Vec::new());
    while let Some((schema, resolver)) = todo.pop() {
        if visited.contains(&std::ptr::from_ref(schema)) {
            continue;
        }
        visited.push(schema);
        keys.extend(schema["properties"].as_object().into_iter().flat_map(|it| it.keys().cloned()));
        if is_deep {
            let lists =
                ["allOf", "anyOf", "oneOf"].into_iter().filter_map(|it| schema[it].as_array());
            let applied = lists.flatten().chain([&schema["then"], &schema["else"]]);
            todo.extend(applied.filter(|it| it.is_object()).map(|it| (it, resolver.clone())));
            let target = schema["$ref"].as_str().and_then(|target| resolver.lookup(target).ok());
            todo.extend(target.map(|found| found.into_inner()).map(|it| (it.0, it.1)));
        }
    }
    keys.sort();
    keys.dedup();
    keys
}
