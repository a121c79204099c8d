//! One change to a document: what it should do to the value, and drafts of text that may do it.

use alloc::vec::Vec;

use super::insert::Addition;
use super::outline::{Form, Kind, Node};
use super::path::{Place, at, items};
use super::render::Setting;
use super::sheet::Sheet;
use crate::Value;
use crate::error::Result;
use crate::text::kind::Shape;

#[derive(Clone, Copy)]
pub(super) enum Action<'a> {
    Replace(&'a Value),
    Insert(&'a Value),
    Remove,
}

impl Action<'_> {
    /// Does to a value what is to be done to the text. The path is known to be there.
    pub(super) fn apply(self, value: &mut Value, path: &[Place], is_untyped: bool) {
        match (path, self, value) {
            ([], Self::Replace(new), value) => *value = new.clone(),
            (_, _, Value::Tagged(tagged)) => self.apply(&mut tagged.value, path, is_untyped),
            (_, _, Value::Set(set)) => {
                let mut items = Value::from_iter(core::mem::take(set));
                self.apply(&mut items, path, is_untyped);
                set.extend(items.as_seq().into_iter().flatten().cloned());
            }
            ([Place::Key(key)], Self::Insert(new), Value::Map(map)) => {
                drop(map.insert(key.clone(), new.clone()))
            }
            ([Place::Key(key)], Self::Insert(new), blank) => {
                *blank = Value::Map([(key.clone(), new.clone())].into_iter().collect())
            }
            (
                [Place::Index(index)],
                Self::Insert(new),
                Value::Vector(items) | Value::List(items),
            ) => items.insert(*index, new.clone()),
            ([Place::Index(_)], Self::Insert(new), blank) => *blank = vec![new.clone()].into(),
            ([place], Self::Remove, value) => {
                let is_empty = match (place, &mut *value) {
                    (Place::Key(key), Value::Map(map)) => {
                        map.remove(key).is_some() && map.is_empty()
                    }
                    (Place::Index(index), Value::Vector(items) | Value::List(items)) => {
                        items.remove(*index);
                        items.is_empty()
                    }
                    _ => false,
                };
                if is_empty && is_untyped {
                    *value = "".into();
                }
            }
            ([Place::Key(key), rest @ ..], _, value) => {
                self.apply(&mut value[key], rest, is_untyped)
            }
            ([Place::Index(index), rest @ ..], _, value) => {
                self.apply(&mut value[*index], rest, is_untyped)
            }
            ([], ..) => {}
        }
    }
}

/// A change, with the value of the whole document before it and as it should be after.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub(super) path: &'a [Place],
    pub(super) action: Action<'a>,
    pub(super) before: &'a Value,
    pub(super) after: &'a Value,
}

/// The written entries and collections that a path meets.
#[derive(Default)]
pub(super) struct Route<'n> {
    /// The entries at the path's end, in order: the parent, the index, and whether the key is dotted
    /// and goes on past the path.
    pub(super) hits: Vec<(&'n Node, usize, bool)>,
    /// Each value on the way, and how many steps lead to it. The deepest are last.
    stops: Vec<(&'n Node, usize)>,
}

/// The entry of a sequence that gives the item at `index`, and how many it gives before that.
fn entry_of_item(node: &Node, mut index: usize) -> (usize, usize) {
    for (place, entry) in node.entries.iter().enumerate() {
        let Some(further) = index.checked_sub(entry.value.width()) else { return (place, index) };
        index = further;
    }
    (node.entries.len(), 0)
}

impl<'n> Route<'n> {
    pub(super) fn of(root: &'n Node, path: &[Place]) -> Self {
        let mut route = Self::default();
        route.walk(root, path, 0);
        route.stops.sort_by_key(|(_, depth)| *depth);
        route
    }

    fn walk(&mut self, node: &'n Node, path: &[Place], depth: usize) {
        let rest = &path[depth..];
        self.stops.push((node, depth));
        let indices: Vec<usize> = match rest.first() {
            Some(&Place::Index(index)) => vec![entry_of_item(node, index).0],
            Some(_) => (0..node.entries.len())
                .filter(|&index| leads(&node.entries[index].keys, rest))
                .collect(),
            None => return,
        };
        // An entry that a later one replaces matters only to its own removal.
        let is_whole =
            |&index: &usize| node.entries.get(index).is_some_and(|entry| entry.keys.len() == 1);
        let first = indices.iter().rposition(is_whole).filter(|_| rest.len() > 1).unwrap_or(0);
        for (index, entry) in
            indices[first..].iter().filter_map(|&index| Some((index, node.entries.get(index)?)))
        {
            match entry.keys.len().max(1) {
                steps if steps < rest.len() => self.walk(&entry.value, path, depth + steps),
                steps => self.hits.push((node, index, steps > rest.len())),
            }
        }
    }
}

/// Whether a key, dotted or not, and a path agree as far as both go.
fn leads(keys: &[Value], path: &[Place]) -> bool {
    !keys.is_empty()
        && keys
            .iter()
            .zip(path)
            .all(|(key, place)| matches!(place, Place::Key(wanted) if wanted == key))
}

impl Sheet<'_> {
    /// Texts that may make a change, the least intrusive first.
    pub(super) fn drafts(&self, change: Change<'_>) -> Result<Vec<Vec<u8>>> {
        let route = Route::of(&self.root, change.path);
        if let Some(drafts) = self.drafts_past_obstacle(&route, change)? {
            return Ok(drafts);
        }
        let mut drafts = match (change.action, change.path.last()) {
            (Action::Replace(value), None) => vec![self.spliced(vec![self.replace_root(value)?])],
            (Action::Replace(value), _) => self.replacements(&route, change.path, value)?,
            (Action::Insert(value), _) => self.additions(&route, change.path, value)?,
            (Action::Remove, _) if route.hits.is_empty() => Vec::new(),
            (Action::Remove, _) => self.removals(change.path)?,
        };
        if self.dialect.has_references {
            // What came by a merge or a reference is overridden, and an array can only be as a whole.
            let is_replacement = matches!(change.action, Action::Replace(_));
            let ends = (1..=change.path.len()).rev().filter(|&end| match change.path.get(end) {
                Some(next) => matches!(next, Place::Index(_)),
                None => is_replacement,
            });
            for path in ends
                .map(|end| &change.path[..end])
                .filter(|path| matches!(path.last(), Some(Place::Key(_))))
            {
                let value = at(change.after, path).unwrap_or(change.after);
                drafts.extend(self.additions(&Route::of(&self.root, path), path, value)?);
            }
        }
        Ok(drafts)
    }

    fn replacements(
        &self,
        route: &Route<'_>,
        path: &[Place],
        value: &Value,
    ) -> Result<Vec<Vec<u8>>> {
        let Some(&(parent, index, _)) = route.hits.iter().rfind(|(.., goes_on)| !goes_on) else {
            let text = self.without(path, false)?;
            let sheet = self.with_text(&text)?;
            return sheet.additions(&Route::of(&sheet.root, path), path, value);
        };
        let entry = &parent.entries[index];
        let (span, text) = self.replace(parent, entry, value)?;
        let mut drafts = vec![self.spliced(vec![(span.clone(), text.clone())])];
        if route.hits.last().is_some_and(|(.., goes_on)| *goes_on) {
            drafts = vec![self.with_text(&drafts[0])?.without(path, true)?];
        }
        // A scalar cannot keep the metadata of the collection that it replaces.
        if let Some(metadata) =
            self.piece_before(span.start).filter(|piece| piece.kind == Kind::Metadata)
        {
            drafts.push(self.spliced(vec![(metadata.span.start..span.end, text)]));
        }
        Ok(drafts)
    }

    /// Adds the last step of `path` to the deepest collection that can take it.
    fn additions(&self, route: &Route<'_>, path: &[Place], value: &Value) -> Result<Vec<Vec<u8>>> {
        let mut drafts = Vec::new();
        for &(node, depth) in route.stops.iter().rev() {
            let rest = &path[depth..];
            let keys: Option<Vec<&Value>> = rest
                .iter()
                .map(|place| if let Place::Key(key) = place { Some(key) } else { None })
                .collect();
            if rest.len() > 1 && !self.dialect.has_references
                || matches!(node.form, Form::Reference | Form::NamedItem)
            {
                continue;
            }
            let (keys, indices) = match (keys, rest) {
                (Some(keys), _) if node.shape().is_none_or(|shape| shape == Shape::Map) => {
                    let kin = node.entries.iter().rposition(|entry| leads(&entry.keys, &rest[..1]));
                    (
                        keys,
                        kin.map(|index| index + 1)
                            .into_iter()
                            .chain([node.entries.len()])
                            .collect(),
                    )
                }
                (_, &[Place::Index(index)]) => (Vec::new(), vec![entry_of_item(node, index).0]),
                _ => continue,
            };
            for index in indices {
                drafts.push(self.insert(node, index, &Addition { keys: keys.clone(), value })?);
            }
            // In edn's `#:ns{…}`, a name that is to have no namespace must say so.
            if let [Value::Keyword(name)] = keys[..]
                && let Ok(bare) = crate::value::Keyword::new(format!("_/{}", name.as_str()))
            {
                drafts.push(self.insert(
                    node,
                    node.entries.len(),
                    &Addition { keys: vec![&bare.into()], value },
                )?);
            }
        }
        Ok(drafts)
    }

    fn removals(&self, path: &[Place]) -> Result<Vec<Vec<u8>>> {
        let mut drafts = vec![self.without(path, false)?];
        // An object that only dotted keys made is gone with the last of them.
        if let ([parent @ .., Place::Key(_)], true) = (path, self.dialect.has_references)
            && !parent.is_empty()
            && let Ok(sheet) = self.with_text(&drafts[0])
        {
            let emptied = sheet.additions(
                &Route::of(&sheet.root, parent),
                parent,
                &Value::Map(Default::default()),
            )?;
            drafts.extend(emptied);
        }
        Ok(drafts)
    }

    /// The text without the entries at `path`: all that a removal would uncover, or only the dotted
    /// keys that add to it.
    fn without(&self, path: &[Place], only_dotted: bool) -> Result<Vec<u8>> {
        let mut text = self.text.to_vec();
        loop {
            let sheet = self.with_text(&text)?;
            let route = Route::of(&sheet.root, path);
            let Some(&(parent, index, _)) =
                route.hits.last().filter(|(.., goes_on)| *goes_on || !only_dotted)
            else {
                return Ok(text);
            };
            let (shorter, is_done) = (sheet.remove(parent, index), route.hits.len() == 1);
            if is_done {
                return Ok(shorter);
            }
            text = shorter;
        }
    }

    /// The drafts of a change whose path runs into a value that is not written as a collection of
    /// this format.
    fn drafts_past_obstacle(
        &self,
        route: &Route<'_>,
        change: Change<'_>,
    ) -> Result<Option<Vec<Vec<u8>>>> {
        let Change { path, action, before, after } = change;
        let wrapped = |node: &Node, open: &str, close: &str| {
            (
                node.span.clone(),
                [open.as_bytes(), &self.text[node.span.clone()], close.as_bytes()].concat(),
            )
        };
        for &(node, depth) in route.stops.iter().filter(|(_, depth)| *depth < path.len()) {
            let is_item = depth > 0 && matches!(path[depth - 1], Place::Index(_));
            let unfolded = match (&node.form, &path[depth]) {
                #[cfg(feature = "djed")]
                (Form::Literal(span), _) => {
                    let inside = |value| at(value, &path[..depth]).unwrap_or(value);
                    let json =
                        Sheet::new(crate::Format::Json, &self.text[span.clone()], self.options)?;
                    let edited = json.drafts(Change {
                        path: &path[depth..],
                        action,
                        before: inside(before),
                        after: inside(after),
                    })?;
                    let mut drafts: Vec<_> = edited
                        .into_iter()
                        .map(|text| self.spliced(vec![(span.clone(), text)]))
                        .collect();
                    drafts.extend(self.drafts(Change {
                        path: &path[..depth],
                        action: Action::Replace(inside(after)),
                        ..change
                    })?);
                    return Ok(Some(drafts));
                }
                (Form::Reference, Place::Index(_)) => wrapped(node, "[ <", " ]"),
                (Form::Reference, _) if is_item => wrapped(node, "{ ", " }"),
                (Form::NamedItem, _)
                    if depth + 1 == path.len() && !matches!(action, Action::Replace(_)) =>
                {
                    wrapped(node, "{ ", " }")
                }
                (Form::Collection(_), &Place::Index(index)) => {
                    let (place, skipped) = entry_of_item(node, index);
                    let is_between = skipped == 0
                        && depth + 1 == path.len()
                        && matches!(action, Action::Insert(_));
                    let splice = node.entries.get(place).map(|entry| &entry.value);
                    let Some(splice) =
                        splice.filter(|value| matches!(value.form, Form::Splice(_)) && !is_between)
                    else {
                        continue;
                    };
                    let all = at(before, &path[..depth]).and_then(items).unwrap_or_default();
                    let setting = Setting { indent: Vec::new(), pretty: false, ends_line: false };
                    let spliced = all.iter().skip(index - skipped).take(splice.width());
                    let texts = spliced
                        .map(|item| self.value_text(item, &setting))
                        .collect::<Result<Vec<_>>>()?;
                    self.padded(splice.span.clone(), texts.join(&b", "[..]))
                }
                _ => continue,
            };
            return self.with_text(&self.spliced(vec![unfolded]))?.drafts(change).map(Some);
        }
        Ok(None)
    }
}
