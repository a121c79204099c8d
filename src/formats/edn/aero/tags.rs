//! Evaluates each of Aero's tags, except `#include`.

use std::env::VarError;
use std::ops::Range;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use super::AeroEvaluator;
use super::lazy::{ShallowContent, ShallowValue, SourceVariable, Thunk};
use super::text::{parse_double, text_of};
use crate::error::{Error, ErrorKind, RedactableMessage, Result, Warning, WarningKind, quote};
use crate::options::PendingWarning;
use crate::text::kind::{Atom, Shape};
use crate::text::name::Rules;
use crate::value::{Keyword, Map, Value};

/// Returns the error for a tag whose element is not `what`.
fn wrong_element(tag: &str, what: &str) -> Error {
    Error::new(
        ErrorKind::InvalidType,
        RedactableMessage::without_input(format!("`#{tag}` must be followed by {what}")),
    )
}

/// Returns the error for `text` that a tag cannot convert to `what`.
fn conversion_error(
    tag: &str,
    what: &str,
    text: &str,
    variable: &SourceVariable,
    span: &Range<usize>,
) -> Error {
    let (cause, redacted) = match variable {
        Some((name, false)) => {
            (format!("the variable `{}` is not set", quote(name)), "a variable is not set")
        }
        Some((name, true)) => (
            format!("has {:?}, from the variable `{}`", quote(text), quote(name)),
            "has other text",
        ),
        None => (format!("has {:?}", quote(text)), "has other text"),
    };
    let message = |cause: &str| format!("`#{tag}` needs {what}, but {cause}");
    let error = Error::new(
        ErrorKind::InvalidValue,
        RedactableMessage::with_fallback(message(&cause), message(redacted)),
    )
    .with_span(span.clone());
    match variable {
        Some((_, false)) => {
            error.with_hint("set it, or give a default, as in `#or [#env PORT 8080]`")
        }
        _ => error,
    }
}

impl AeroEvaluator<'_> {
    /// Evaluates `tag` applied to `element`. `span` covers both. A user's tag handler takes
    /// precedence over Aero's tag of the same name.
    pub(super) fn evaluate(
        &mut self,
        tag: &str,
        element: Thunk,
        span: &Range<usize>,
    ) -> Result<Arc<ShallowValue>> {
        if let Some(handler) = self.table.by_tag.get(tag).cloned() {
            let value = super::super::handler::call(&handler, tag, self.force(element)?)?;
            return self.generate_from(span, value);
        }
        let (value, variable) = match tag {
            "env" => {
                let name = self.text(element)?.0;
                let value = self.aero.variable(&name)?;
                let is_set = value.is_some();
                (value.map_or(Value::Null, Value::String), Some((name, is_set)))
            }
            "prop" => (Value::Null, None),
            "envf" => self.eval_envf(element)?,
            "join" => {
                let (mut joined, mut variable) =
                    (String::new(), self.shallow(element)?.variable.clone());
                for item in self.items(tag, element)? {
                    let (text, from) = self.text(item)?;
                    joined += &text;
                    variable = variable.filter(|(_, is_set): &(_, bool)| !is_set).or(from);
                }
                (joined.into(), variable)
            }
            "or" => return self.eval_or(element, span),
            "merge" => return self.eval_merge(element, span),
            "profile" | "user" | "hostname" => return self.eval_branch(tag, element, span),
            "ref" => return self.eval_ref(element, span),
            "include" => return self.eval_include(element, span),
            _ => return self.cast(tag, element, span),
        };
        self.scalar(span, value, variable)
    }

    fn scalar(
        &mut self,
        span: &Range<usize>,
        value: Value,
        variable: SourceVariable,
    ) -> Result<Arc<ShallowValue>> {
        self.count_expansion(value.as_str().map_or(0, str::len))?;
        let mut shallow = self.generate(span, ShallowContent::Scalar(value));
        Arc::make_mut(&mut shallow).variable = variable;
        Ok(shallow)
    }

    /// Returns nil as the value of a tag, and records any unset variable that `element` came from.
    fn nil(&mut self, element: Thunk, span: &Range<usize>) -> Result<Arc<ShallowValue>> {
        self.scalar(span, Value::Null, self.unset_in(element))
    }

    /// Adds a warning about the tag at `span`, whose element is `element`.
    pub(super) fn warn(
        &mut self,
        kind: WarningKind,
        element: Thunk,
        span: &Range<usize>,
        message: RedactableMessage,
    ) {
        let report = Error::new(ErrorKind::Reference, message).with_span(span.clone());
        let report = self
            .unset_in(element)
            .into_iter()
            .fold(report, |report, (name, _)| report.noting_unset(&name));
        self.imports.notes.push(PendingWarning::Ready(span.clone(), Warning::new(kind, report)));
    }

    fn text(&mut self, thunk: Thunk) -> Result<(String, SourceVariable)> {
        Ok((text_of(self.force(thunk)?), self.shallow(thunk)?.variable.clone()))
    }

    fn items(&mut self, tag: &str, element: Thunk) -> Result<Vec<Thunk>> {
        match &self.shallow(element)?.content {
            ShallowContent::Collection(Shape::Vector | Shape::List, items) => {
                self.count_expansion(items.len()).map(|()| items.clone())
            }
            ShallowContent::Scalar(Value::Null) => Ok(Vec::new()),
            _ => Err(wrong_element(tag, "a vector")),
        }
    }

    /// Evaluates the tags that convert the text of their element: `#long`, `#double`, `#boolean`,
    /// `#keyword`, `#inst`, `#uuid` and `#read-edn`.
    fn cast(
        &mut self,
        tag: &str,
        element: Thunk,
        span: &Range<usize>,
    ) -> Result<Arc<ShallowValue>> {
        let (value, variable) = (self.force(element)?, self.shallow(element)?.variable.clone());
        if matches!(
            (tag, &value),
            ("keyword", Value::Keyword(_)) | ("inst", Value::Inst(_)) | ("uuid", Value::Uuid(_))
        ) {
            return self.scalar(span, value, variable);
        }
        let text = text_of(value);
        let atom = |atom| {
            Rules::reading(self.options.strict)
                .atom(atom, &text)
                .then(|| Value::of_atom(atom, &text))
        };
        let (value, what) = match tag {
            "long" => (text.parse::<i64>().ok().map(Value::from), "an integer of 64 bits"),
            "double" => (parse_double(&text).map(Value::from), "a number"),
            "boolean" => (Some(text.eq_ignore_ascii_case("true").into()), ""),
            "keyword" => (Keyword::new(&text).ok().map(Value::from), "the name of a keyword"),
            "inst" => (atom(Atom::Inst), "an RFC 3339 time"),
            "uuid" => (atom(Atom::Uuid), "a UUID"),
            _ if text.trim().is_empty() => (Some(Value::Null), ""),
            _ => {
                let mut options = self.options.undiagnosed().one_root().max_depth(self.depth_left);
                options.has_aero_syntax = false;
                match super::super::core_of(text.as_str().into(), options)
                    .document(std::marker::PhantomData)
                {
                    Ok(value) => return self.generate_from(span, value),
                    Err(error) if error.kind() == ErrorKind::Limit => {
                        return Err(Error::too_deep(self.options.max_depth));
                    }
                    Err(error) => {
                        return Err(conversion_error(tag, "edn", &text, &variable, span)
                            .with_hint(String::from(error.message())));
                    }
                }
            }
        };
        self.scalar(
            span,
            value.ok_or_else(|| conversion_error(tag, what, &text, &variable, span))?,
            variable,
        )
    }

    fn eval_envf(&mut self, element: Thunk) -> Result<(Value, SourceVariable)> {
        let mut items = self.items("envf", element)?.into_iter();
        let Some(Value::String(format)) =
            items.next().map(|first| self.force(first)).transpose()?
        else {
            return Err(wrong_element("envf", "a vector that starts with a string"));
        };
        let (mut text, mut unset, mut chars) = (String::new(), None, format.chars());
        while let Some(c) = chars.next() {
            match (c == '%').then(|| chars.next()) {
                None | Some(Some('%')) => text.push(c),
                Some(Some('s')) => {
                    let name = items
                        .next()
                        .ok_or_else(|| wrong_element("envf", "a name for each `%s`"))?;
                    let name = self.text(name)?.0;
                    match self.aero.variable(&name)? {
                        Some(value) => {
                            self.count_expansion(value.len()).map(|()| text += &value)?
                        }
                        None => unset = unset.or(Some((name, false))),
                    }
                }
                Some(_) => {
                    return Err(wrong_element(
                        "envf",
                        "a format whose only directives are `%s` and `%%`",
                    ));
                }
            }
        }
        Ok((text.into(), unset))
    }

    fn eval_or(&mut self, element: Thunk, span: &Range<usize>) -> Result<Arc<ShallowValue>> {
        for item in self.items("or", element)? {
            let shallow = self.shallow(item)?;
            if !matches!(shallow.content, ShallowContent::Scalar(Value::Null | Value::Bool(false)))
            {
                return Ok(shallow);
            }
        }
        self.nil(element, span)
    }

    fn eval_merge(&mut self, element: Thunk, span: &Range<usize>) -> Result<Arc<ShallowValue>> {
        let (mut positions, mut merged) = (Map::new(), None);
        for item in self.items("merge", element)? {
            let shallow = self.shallow(item)?;
            let parts = match &shallow.content {
                ShallowContent::Collection(Shape::Map, parts) => parts,
                ShallowContent::Scalar(Value::Null) => continue,
                _ => return Err(wrong_element("merge", "a vector of maps")),
            };
            let (merged, mut own): (&mut Vec<_>, _) = (merged.get_or_insert_default(), Map::new());
            for pair in parts.chunks(2) {
                let key = self.force(pair[0])?;
                // A key that is duplicated within one map is kept twice, so that it is rejected
                // when the result is forced.
                let is_repeat = own.insert(key.clone(), ()).is_some();
                match positions.get(&key).and_then(Value::as_u64).filter(|_| !is_repeat) {
                    Some(position) => merged[position as usize + 1] = pair[1],
                    None => {
                        positions.insert(key, merged.len() as u64);
                        merged.extend(pair);
                    }
                }
            }
        }
        match merged {
            Some(parts) => Ok(self.generate(span, ShallowContent::Collection(Shape::Map, parts))),
            None => self.nil(element, span),
        }
    }

    /// Evaluates `#profile`, `#user` or `#hostname`. Only the selected branch is evaluated.
    fn eval_branch(
        &mut self,
        tag: &str,
        element: Thunk,
        span: &Range<usize>,
    ) -> Result<Arc<ShallowValue>> {
        let shallow = self.shallow(element)?;
        let parts = match &shallow.content {
            ShallowContent::Collection(Shape::Map, parts) => parts,
            ShallowContent::Scalar(Value::Null) => return self.nil(element, span),
            _ => return Err(wrong_element(tag, "a map")),
        };
        let name = self.aero.selection(tag)?;
        let is_selected = |key: &Value| {
            (if tag == "profile" { key.is_keyword() } else { key.is_string() })
                && key.as_str() == name.as_deref()
        };
        let is_default = |key: &Value| key.is_keyword() && key.as_str() == Some("default");
        let (mut selected, mut default, mut seen) = (None, None, Map::new());
        for pair in parts.chunks(2) {
            let key = self.force(pair[0])?;
            // A set as a key matches each of its elements. If several keys match, the last wins.
            let holds = |test: &dyn Fn(&Value) -> bool| {
                key.as_set().map_or_else(|| test(&key), |set| set.iter().any(test))
            };
            selected = holds(&is_selected).then_some(pair[1]).or(selected);
            default = holds(&is_default).then_some(pair[1]).or(default);
            if seen.insert(key.clone(), ()).is_some() {
                return Err(self.duplicate_error(parts, 2, seen.len(), &key));
            }
        }
        match selected.or(default) {
            Some(value) => self.shallow(value),
            None => self.scalar(span, Value::Null, None),
        }
    }

    fn eval_ref(&mut self, element: Thunk, span: &Range<usize>) -> Result<Arc<ShallowValue>> {
        let (Value::Vector(path) | Value::List(path)) = self.force(element)? else {
            return Err(wrong_element("ref", "a vector"));
        };
        let mut shallow = self.shallow(self.root_of(span.start))?;
        for key in &path {
            let Some(next) = self.look_up(&shallow, key)? else {
                let path = format!("{}", Value::Vector(path));
                let message =
                    format!("there is nothing at `{}`, so this reference is nil", quote(&path));
                self.warn(
                    WarningKind::MissingReference,
                    element,
                    span,
                    RedactableMessage::with_fallback(
                        message,
                        "this reference leads nowhere, and is nil".into(),
                    ),
                );
                return self.nil(element, span);
            };
            shallow = self.shallow(next)?;
        }
        Ok(shallow)
    }
}

impl super::Aero {
    fn variable(&self, name: &str) -> Result<Option<String>> {
        match self
            .env
            .as_ref()
            .map_or_else(|| std::env::var(name), |env| env(name).ok_or(VarError::NotPresent))
        {
            Ok(value) => Ok(Some(value)),
            Err(VarError::NotPresent) => Ok(None),
            Err(_) => Err(Error::new(
                ErrorKind::Encoding,
                format!("the value is not UTF-8, of the variable `{}`", quote(name)),
            )),
        }
    }

    /// Returns the name by which `#profile`, `#user` or `#hostname` selects a branch.
    pub(crate) fn selection(&self, tag: &str) -> Result<Option<String>> {
        let (given, variable) = match tag {
            "profile" => return Ok(Some(self.profile.clone().unwrap_or_else(|| "default".into()))),
            "user" => (&self.user, "USER"),
            "hostname" => (&self.hostname, "HOSTNAME"),
            _ => return Ok(None),
        };
        if given.is_some() { Ok(given.clone()) } else { self.variable(variable) }
    }
}
