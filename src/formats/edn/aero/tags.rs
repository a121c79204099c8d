//! What each tag comes to.

use std::env::VarError;
use std::ops::Range;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use super::Session;
use super::lazy::{Form, Head, Thunk, Variable};
use super::text::{parse_double, text_of};
use crate::error::{Error, ErrorKind, Result, Warning, WarningKind, Words, quote};
use crate::options::Note;
use crate::text::kind::{Atom, Shape};
use crate::text::name::Rules;
use crate::value::{Keyword, Map, Value};

fn misfit(tag: &str, what: &str) -> Error {
    Error::new(ErrorKind::InvalidType, Words::own(format!("`#{tag}` must be followed by {what}")))
}

/// The error for text that a tag cannot make `what` of.
fn unreadable(
    tag: &str,
    what: &str,
    text: &str,
    variable: &Variable,
    span: &Range<usize>,
) -> Error {
    let (cause, discreet) = match variable {
        Some((name, false)) => {
            (format!("the variable `{}` is not set", quote(name)), "a variable is not set")
        }
        Some((name, true)) => (
            format!("has {:?}, from the variable `{}`", quote(text), quote(name)),
            "has other text",
        ),
        None => (format!("has {:?}", quote(text)), "has other text"),
    };
    let said = |cause: &str| format!("`#{tag}` needs {what}, but {cause}");
    let error = Error::new(ErrorKind::InvalidValue, Words::or(said(&cause), said(discreet)))
        .with_span(span.clone());
    match variable {
        Some((_, false)) => {
            error.with_hint("set it, or give a default, as in `#or [#env PORT 8080]`")
        }
        _ => error,
    }
}

impl Session<'_> {
    /// The value of `tag` and its `element`, which stand at `span`.
    pub(super) fn evaluate(
        &mut self,
        tag: &str,
        element: Thunk,
        span: &Range<usize>,
    ) -> Result<Arc<Head>> {
        if let Some(handler) = self.table.by_tag.get(tag).cloned() {
            let value = super::super::handler::call(&handler, tag, self.whole(element)?)?;
            return self.adopt(span, value);
        }
        let (value, variable) = match tag {
            "env" => {
                let name = self.text(element)?.0;
                let value = self.aero.variable(&name)?;
                let is_set = value.is_some();
                (value.map_or(Value::Null, Value::String), Some((name, is_set)))
            }
            "prop" => (Value::Null, None),
            "envf" => self.formatted(element)?,
            "join" => {
                let (mut joined, mut variable) =
                    (String::new(), self.head(element)?.variable.clone());
                for item in self.items(tag, element)? {
                    let (text, from) = self.text(item)?;
                    joined += &text;
                    variable = variable.filter(|(_, is_set): &(_, bool)| !is_set).or(from);
                }
                (joined.into(), variable)
            }
            "or" => return self.first_true(element, span),
            "merge" => return self.merged(element, span),
            "profile" | "user" | "hostname" => return self.chosen(tag, element, span),
            "ref" => return self.referred(element, span),
            "include" => return self.included(element, span),
            _ => return self.cast(tag, element, span),
        };
        self.scalar(span, value, variable)
    }

    fn scalar(
        &mut self,
        span: &Range<usize>,
        value: Value,
        variable: Variable,
    ) -> Result<Arc<Head>> {
        self.produce(value.as_str().map_or(0, str::len))?;
        let mut head = self.make(span, Form::Scalar(value));
        Arc::make_mut(&mut head).variable = variable;
        Ok(head)
    }

    /// Returns nil as the value of a tag, with any unset variable behind its `element`.
    fn nil(&mut self, element: Thunk, span: &Range<usize>) -> Result<Arc<Head>> {
        self.scalar(span, Value::Null, self.unset_in(element))
    }

    /// Adds a warning about the tag at `span`, whose element is `element`.
    pub(super) fn warn(
        &mut self,
        kind: WarningKind,
        element: Thunk,
        span: &Range<usize>,
        message: Words,
    ) {
        let report = Error::new(ErrorKind::Reference, message).with_span(span.clone());
        let report = self
            .unset_in(element)
            .into_iter()
            .fold(report, |report, (name, _)| report.noting_unset(&name));
        self.imports.notes.push(Note::Ready(span.clone(), Warning::new(kind, report)));
    }

    fn text(&mut self, thunk: Thunk) -> Result<(String, Variable)> {
        Ok((text_of(self.whole(thunk)?), self.head(thunk)?.variable.clone()))
    }

    fn items(&mut self, tag: &str, element: Thunk) -> Result<Vec<Thunk>> {
        match &self.head(element)?.form {
            Form::Collection(Shape::Vector | Shape::List, items) => {
                self.produce(items.len()).map(|()| items.clone())
            }
            Form::Scalar(Value::Null) => Ok(Vec::new()),
            _ => Err(misfit(tag, "a vector")),
        }
    }

    fn cast(&mut self, tag: &str, element: Thunk, span: &Range<usize>) -> Result<Arc<Head>> {
        let (value, variable) = (self.whole(element)?, self.head(element)?.variable.clone());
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
                    Ok(value) => return self.adopt(span, value),
                    Err(error) if error.kind() == ErrorKind::Limit => {
                        return Err(Error::too_deep(self.options.max_depth));
                    }
                    Err(error) => {
                        return Err(unreadable(tag, "edn", &text, &variable, span)
                            .with_hint(String::from(error.message())));
                    }
                }
            }
        };
        self.scalar(
            span,
            value.ok_or_else(|| unreadable(tag, what, &text, &variable, span))?,
            variable,
        )
    }

    fn formatted(&mut self, element: Thunk) -> Result<(Value, Variable)> {
        let mut items = self.items("envf", element)?.into_iter();
        let Some(Value::String(format)) =
            items.next().map(|first| self.whole(first)).transpose()?
        else {
            return Err(misfit("envf", "a vector that starts with a string"));
        };
        let (mut text, mut unset, mut chars) = (String::new(), None, format.chars());
        while let Some(c) = chars.next() {
            match (c == '%').then(|| chars.next()) {
                None | Some(Some('%')) => text.push(c),
                Some(Some('s')) => {
                    let name =
                        items.next().ok_or_else(|| misfit("envf", "a name for each `%s`"))?;
                    let name = self.text(name)?.0;
                    match self.aero.variable(&name)? {
                        Some(value) => self.produce(value.len()).map(|()| text += &value)?,
                        None => unset = unset.or(Some((name, false))),
                    }
                }
                Some(_) => {
                    return Err(misfit("envf", "a format whose only directives are `%s` and `%%`"));
                }
            }
        }
        Ok((text.into(), unset))
    }

    fn first_true(&mut self, element: Thunk, span: &Range<usize>) -> Result<Arc<Head>> {
        for item in self.items("or", element)? {
            let head = self.head(item)?;
            if !matches!(head.form, Form::Scalar(Value::Null | Value::Bool(false))) {
                return Ok(head);
            }
        }
        self.nil(element, span)
    }

    fn merged(&mut self, element: Thunk, span: &Range<usize>) -> Result<Arc<Head>> {
        let (mut places, mut merged) = (Map::new(), None);
        for item in self.items("merge", element)? {
            let head = self.head(item)?;
            let parts = match &head.form {
                Form::Collection(Shape::Map, parts) => parts,
                Form::Scalar(Value::Null) => continue,
                _ => return Err(misfit("merge", "a vector of maps")),
            };
            let (merged, mut own): (&mut Vec<_>, _) = (merged.get_or_insert_default(), Map::new());
            for pair in parts.chunks(2) {
                let key = self.whole(pair[0])?;
                // A key that one map repeats stays repeated, and is refused when the whole is read.
                let is_repeat = own.insert(key.clone(), ()).is_some();
                match places.get(&key).and_then(Value::as_u64).filter(|_| !is_repeat) {
                    Some(place) => merged[place as usize + 1] = pair[1],
                    None => {
                        places.insert(key, merged.len() as u64);
                        merged.extend(pair);
                    }
                }
            }
        }
        match merged {
            Some(parts) => Ok(self.make(span, Form::Collection(Shape::Map, parts))),
            None => self.nil(element, span),
        }
    }

    fn chosen(&mut self, tag: &str, element: Thunk, span: &Range<usize>) -> Result<Arc<Head>> {
        let head = self.head(element)?;
        let parts = match &head.form {
            Form::Collection(Shape::Map, parts) => parts,
            Form::Scalar(Value::Null) => return self.nil(element, span),
            _ => return Err(misfit(tag, "a map")),
        };
        let name = self.aero.selection(tag)?;
        let fits = |key: &Value| {
            (if tag == "profile" { key.is_keyword() } else { key.is_string() })
                && key.as_str() == name.as_deref()
        };
        let is_default = |key: &Value| key.is_keyword() && key.as_str() == Some("default");
        let (mut selected, mut default, mut seen) = (None, None, Map::new());
        for pair in parts.chunks(2) {
            let key = self.whole(pair[0])?;
            // A set stands for each of its elements, and the later of two equal keys wins.
            let holds = |test: &dyn Fn(&Value) -> bool| {
                key.as_set().map_or_else(|| test(&key), |set| set.iter().any(test))
            };
            selected = holds(&fits).then_some(pair[1]).or(selected);
            default = holds(&is_default).then_some(pair[1]).or(default);
            if seen.insert(key.clone(), ()).is_some() {
                return Err(self.repeat(parts, 2, seen.len(), &key));
            }
        }
        match selected.or(default) {
            Some(value) => self.head(value),
            None => self.scalar(span, Value::Null, None),
        }
    }

    fn referred(&mut self, element: Thunk, span: &Range<usize>) -> Result<Arc<Head>> {
        let (Value::Vector(path) | Value::List(path)) = self.whole(element)? else {
            return Err(misfit("ref", "a vector"));
        };
        let mut head = self.head(self.root_of(span.start))?;
        for key in &path {
            let Some(next) = self.look_up(&head, key)? else {
                let path = format!("{}", Value::Vector(path));
                let message =
                    format!("there is nothing at `{}`, so this reference is nil", quote(&path));
                self.warn(
                    WarningKind::MissingReference,
                    element,
                    span,
                    Words::or(message, "this reference leads nowhere, and is nil".into()),
                );
                return self.nil(element, span);
            };
            head = self.head(next)?;
        }
        Ok(head)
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
