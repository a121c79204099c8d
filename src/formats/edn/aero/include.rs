//! Evaluates `#include`. It resolves the path, enforces the include root, detects cycles, and reads
//! each file only once.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io;
use std::marker::PhantomData;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use serde_core::de::IgnoredAny;

use super::super::reader::EdnReader;
use super::AeroEvaluator;
use super::lazy::{ShallowValue, Thunk};
use crate::de::{Grammar, Import, TextReader};
use crate::error::place::Position;
use crate::error::{Error, ErrorKind, RedactableMessage, Result, WarningKind, encoding, quote};
use crate::stream::read_all;
use crate::value::{Keyword, Map, Value};

/// Linux's `PATH_MAX`, in bytes.
const MAX_PATH: usize = 4096;

#[derive(Default)]
pub(super) struct IncludedFiles {
    /// One item for each import, in the same order.
    each: Vec<IncludedFile>,
    by_path: HashMap<PathBuf, usize>,
    /// Caches the file that a name resolves to, for each including file.
    by_name: HashMap<(Option<usize>, String), usize>,
}

struct IncludedFile {
    /// The path as written, with links unresolved. The file's own includes are relative to it.
    path: PathBuf,
    root: Thunk,
    /// The files that it has included.
    children: HashSet<usize>,
    /// Whether its path may contain the value of an environment variable, which may be a secret.
    is_computed: bool,
}

fn include_error(reason: &str, name: &str) -> Error {
    Error::new(ErrorKind::Reference, format!("{reason}: `{}`", quote(name)))
}

/// Resolves every symbolic link and `..` in `path`. Unlike `fs::canonicalize`, it also works for a
/// path that does not exist.
fn resolve_links(path: &Path, links_left: &mut usize) -> io::Result<PathBuf> {
    let mut real = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        if component == Component::ParentDir {
            real.pop();
            continue;
        }
        real.push(component);
        if let Ok(target) = fs::read_link(&real) {
            *links_left =
                links_left.checked_sub(1).ok_or_else(|| io::Error::other("too many links"))?;
            real = resolve_links(&real.with_file_name("").join(target), links_left)?;
        }
    }
    Ok(real)
}

fn real_path(path: &Path) -> io::Result<PathBuf> {
    resolve_links(path, &mut 40)
}

/// Returns the path that identifies a file. A link in the last component is not resolved, because
/// includes are relative to the link, so a link and its target can evaluate differently.
fn identity(path: &Path) -> io::Result<PathBuf> {
    match (std::path::absolute(path)?.parent(), path.file_name()) {
        (Some(folder), Some(name)) => Ok(real_path(folder)?.join(name)),
        _ => real_path(path),
    }
}

impl IncludedFiles {
    /// Returns `true` if file `from` is `to`, or includes it directly or indirectly.
    fn includes(&self, from: usize, to: usize) -> bool {
        let (mut todo, mut seen) = (vec![from], HashSet::new());
        while let Some(file) = todo.pop() {
            todo.extend(self.each[file].children.iter().filter(|&&child| seen.insert(child)));
        }
        from == to || seen.contains(&to)
    }
}

impl AeroEvaluator<'_> {
    /// Returns the root value of the file that contains the offset `at`.
    pub(super) fn root_of(&self, at: usize) -> Thunk {
        self.imports.index(at).map_or(Thunk(self.root), |file| self.files.each[file].root)
    }

    pub(super) fn eval_include(
        &mut self,
        element: Thunk,
        span: &Range<usize>,
    ) -> Result<Arc<ShallowValue>> {
        let Value::String(name) = self.force(element)? else {
            return Err(Error::new(
                ErrorKind::InvalidType,
                "`#include` must be followed by a string",
            ));
        };
        if name.len() > MAX_PATH {
            return Err(include_error("the path is too long", &name));
        }
        let parent = self.imports.index(span.start);
        if let Some(&file) = self.files.by_name.get(&(parent, name.clone())) {
            return self.shallow(self.files.each[file].root);
        }
        // Each component of the path costs a system call.
        self.count_expansion(64 * Path::new(&name).components().count())?;
        let own = self.options.file.clone().filter(|file| file.is_file());
        let from = parent.map(|file| &*self.files.each[file].path).or(own.as_deref());
        let folder = from.map(|from| from.with_file_name("")).or(self.aero.include_root.clone());
        let path = folder.ok_or_else(|| {
            Error::new(ErrorKind::Reference, "text that has no path cannot include a file")
                .with_hint("read it from a file by its path, or give `Aero::include_root`")
        })?;
        let path = path.join(&name);
        let read_error = |error: io::Error| {
            include_error(&format!("cannot read the file ({})", error.kind()), &name)
        };
        let (real, key) =
            (real_path(&path).map_err(read_error)?, identity(&path).map_err(read_error)?);
        if let Some(root) = &self.aero.include_root
            && !real.starts_with(real_path(root).map_err(read_error)?)
        {
            return Err(include_error(
                "this file lies outside the folder that includes may not leave",
                &name,
            ));
        }
        let known = self.files.by_path.get(&key).copied();
        if own.is_some_and(|own| identity(&own).is_ok_and(|own| own == key))
            || known.zip(parent).is_some_and(|(file, parent)| self.files.includes(file, parent))
        {
            return Err(include_error(
                "a file includes itself, in a cycle through this one",
                &name,
            ));
        }
        let file = match (known, fs::metadata(&real)) {
            (Some(file), _) => file,
            (_, Err(error)) if error.kind() == io::ErrorKind::NotFound => {
                return self.missing(name, element, span);
            }
            (_, Ok(metadata)) if !metadata.is_file() => {
                return Err(include_error("only a regular file can be included", &name));
            }
            (_, metadata) => {
                let size = metadata.map_err(read_error)?.len();
                let room = self
                    .options
                    .clone()
                    .max_input(self.options.max_input.saturating_sub(self.input));
                let bytes = read_all(&mut File::open(&real).map_err(read_error)?, size, &room)
                    .map_err(|error| match error.io_error() {
                        Some(error) => read_error(error.kind().into()),
                        None => Error::too_large(
                            "the input, with all that it includes,",
                            self.options.max_input,
                        ),
                    })?;
                let is_computed = !self.is_plain(element)
                    || parent.is_some_and(|it| self.files.each[it].is_computed);
                self.import(&bytes, path, is_computed, span)?;
                *self.files.by_path.entry(key).or_insert(self.files.each.len() - 1)
            }
        };
        if let Some(parent) = parent {
            self.files.each[parent].children.insert(file);
        }
        self.files.by_name.insert((parent, name), file);
        self.shallow(self.files.each[file].root)
    }

    fn missing(
        &mut self,
        name: String,
        element: Thunk,
        span: &Range<usize>,
    ) -> Result<Arc<ShallowValue>> {
        self.warn(
            WarningKind::MissingInclude,
            element,
            span,
            RedactableMessage::from(format!("there is no file to include: `{}`", quote(&name))),
        );
        let marker = Map::from_iter([(
            Value::from(Keyword::new("aero/missing-include")?),
            Value::from(name),
        )]);
        self.generate_from(span, marker.into())
    }

    /// Checks the syntax of a file that the tag at `span` includes, and adds it to the imports.
    fn import(
        &mut self,
        bytes: &[u8],
        path: PathBuf,
        is_computed: bool,
        span: &Range<usize>,
    ) -> Result<()> {
        self.input += bytes.len();
        let is_secret = is_computed && !self.options.excerpts;
        let mut options = self.options.clone().one_root().file(if is_secret {
            Path::new("<included>")
        } else {
            &path
        });
        (options.defers_diagnosis, options.is_linted) = (false, false);
        let parent = self.imports.at(span.start);
        let (text, start) = parent.map_or((self.text, 0), |parent| (&parent.text, parent.start));
        let Position { line, column, .. } =
            Position::START.after(&text.as_bytes()[..span.start - start]);
        let includer = parent.map_or(&self.options, |parent| &parent.options).file.as_deref();
        let includer = includer.map_or(String::new(), |file| format!("{}:", file.display()));
        let mut import = Import {
            positions: Default::default(),
            start: self.imports.end().max(self.text.len()) + 1,
            text: "".into(),
            trail: format!(
                "{includer}{line}:{column}{}",
                parent.map_or(String::new(), |it| format!(", from {}", it.trail))
            ),
            anchor: parent.map_or(span, |parent| &parent.anchor).clone(),
            options,
        };
        let checked = import.options.decode(bytes).and_then(|(_, text)| {
            let text = encoding::check(&text)
                .map_err(|error| import.options.present(error.resolve(&text)))?;
            let mut reader = EdnReader::new(text.into(), &import.options);
            reader.stops_at_refs = true;
            // Clojure reads a file that has only comments as nil.
            let is_empty = reader.begin().is_ok() && reader.cursor.is_end(reader.cursor.pos);
            if !is_empty {
                super::super::core_of(text.into(), import.options.clone())
                    .document(PhantomData::<IgnoredAny>)?;
            }
            Ok((Arc::<str>::from(text), (!is_empty).then_some(reader.cursor.pos)))
        });
        let root;
        (import.text, root) = checked.map_err(|error| error.included_from(&import.trail))?;
        let root = match root {
            Some(at) => Thunk(import.start + at),
            None => self.generate_from(span, Value::Null)?.id,
        };
        self.files.each.push(IncludedFile { path, root, children: HashSet::new(), is_computed });
        self.imports.files.push(import);
        Ok(())
    }
}
