//! Decides which layers contribute to a value.
//!
//! The sources are opened from the latest layer to the earliest. Maps are collected until a value
//! of another type is found, which ends the search: everything below it is overridden, and is never
//! opened. A variable or an override counts as a map of one entry, or as a change to one item if
//! there is a sequence below it.

use std::borrow::Cow;
use std::vec::Vec;

use super::keys::LayerEntry;
use super::loader::{Contribution, LayerSource, Loader};
use crate::de::{EntryKey, Frame, Grammar, GrammarExt, Mark, Requested, Text, Token, variant_of};
use crate::error::{Error, ErrorKind, RedactableMessage, Result, quote};
use crate::text::kind::Shape;
use crate::text::name::is_aero_tag;

/// What the target type asks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum MergeRequest {
    Map,
    Seq,
    Enum(&'static [&'static str]),
    /// No type, as under `flatten`. A tag is a map of one entry.
    Any,
    /// A `Value`, which keeps tags and the kinds of keys.
    Value,
    /// No type is being read: a path is being followed.
    Lookup,
}

impl MergeRequest {
    fn requested(self) -> Requested {
        match self {
            Self::Map | Self::Lookup => Requested::Map,
            Self::Seq => Requested::Seq,
            Self::Enum(_) => Requested::Variant,
            Self::Any | Self::Value => Requested::Any,
        }
    }
}

pub(super) enum Merged<'de> {
    /// The value at this mark of this layer replaces all others.
    Winner(usize, Mark),
    /// The entries of all the maps that merge, from the earliest layer to the latest.
    Map(Vec<LayerEntry<'de>>),
    Seq(PatchedSequence),
}

/// A sequence of one layer, and the later layers that change its items.
pub(super) struct PatchedSequence {
    pub(super) shape: Shape,
    pub(super) layer: usize,
    pub(super) items: Vec<Mark>,
    /// In the order of the items, and then of the layers.
    changes: Vec<(usize, LayerSource)>,
}

impl PatchedSequence {
    pub(super) fn sources(&self, index: usize) -> Option<Vec<LayerSource>> {
        let item = LayerSource::value(self.layer, *self.items.get(index)?);
        let changes = &self.changes[self.changes.partition_point(|change| change.0 < index)..];
        let changes = changes.iter().take_while(|change| change.0 == index);
        Some([item].into_iter().chain(changes.map(|change| change.1)).collect())
    }
}

/// A source that counts as a map.
enum OpenedMap<'de> {
    /// A map, and the mark after its opening.
    Map(Frame, Mark),
    /// A tag, and the mark of its element.
    Tag(Cow<'de, str>, Mark),
    Path,
}

impl<'de> Loader<'de> {
    /// Merges the outermost level of `sources`. With `is_optional`, a `None` ends the search.
    pub(super) fn merge(
        &mut self,
        sources: &[LayerSource],
        request: MergeRequest,
        is_optional: bool,
    ) -> Result<Merged<'de>> {
        let merged = self.open_sources(sources, request, is_optional)?;
        self.note_earliest(match &merged {
            Merged::Winner(layer, _) | Merged::Seq(PatchedSequence { layer, .. }) => *layer,
            Merged::Map(members) => members.first().map_or(0, |member| member.within.layer),
        });
        Ok(merged)
    }

    fn open_sources(
        &mut self,
        sources: &[LayerSource],
        request: MergeRequest,
        is_optional: bool,
    ) -> Result<Merged<'de>> {
        let mut maps: Vec<(LayerSource, OpenedMap<'de>)> = Vec::new();
        for &source in sources.iter().rev() {
            let LayerSource { layer, has: Contribution::Value(mark) } = source else {
                maps.push((source, OpenedMap::Path));
                continue;
            };
            if is_optional
                && !maps.is_empty()
                && self.peek(layer, mark, |core| core.as_dyn().none())?
            {
                break;
            }
            let token = self.peek(layer, mark, |core| core.reader.next(request.requested()))?;
            let after = self.core(layer).reader.mark();
            let paths_above = maps.iter().rev().take_while(|map| map.0.mark().is_none()).count();
            match token {
                Token::Open(Shape::Map, frame) if request != MergeRequest::Seq => {
                    maps.push((source, OpenedMap::Map(frame, after)));
                    continue;
                }
                Token::Tag(tag)
                    if matches!(
                        request,
                        MergeRequest::Enum(_) | MergeRequest::Any | MergeRequest::Lookup
                    ) =>
                {
                    maps.push((source, OpenedMap::Tag(self.tag_name(layer, tag, request), after)));
                    continue;
                }
                Token::Open(Shape::Map, _) if maps.is_empty() => {
                    return Ok(Merged::Winner(layer, mark));
                }
                Token::Open(Shape::Map, _) => {}
                // Let the target type report a type mismatch, rather than silently dropping data.
                _ if request == MergeRequest::Map && self.is_mistake(source, &token, sources) => {
                    return Ok(Merged::Winner(layer, mark));
                }
                Token::Open(..) if maps.is_empty() && self.can_delegate(layer) => {
                    return Ok(Merged::Winner(layer, mark));
                }
                Token::Open(shape, frame) if paths_above == maps.len() => {
                    let items = self.peek(layer, after, |core| core.list_items(frame))?;
                    let changes = self.changes(maps.iter().rev().map(|map| map.0), items.len())?;
                    return Ok(Merged::Seq(PatchedSequence { shape, layer, items, changes }));
                }
                // A later map replaces the sequence, and the changes to its items with it.
                Token::Open(..) => maps.truncate(maps.len() - paths_above),
                _ if maps.is_empty() => return Ok(Merged::Winner(layer, mark)),
                Token::Null => {}
                // Blank text is how Djed and Jevko may spell an empty map.
                Token::Atom(_, Text::Input(""))
                    if self.core(layer).reader.cursor().capabilities.bracketed => {}
                // A path may name another variant than the one below it.
                _ if paths_above == 0 || self.is_enum(request) => {}
                token => return Err(self.path_through(maps[maps.len() - 1].0, source, &token)),
            }
            break;
        }
        self.check_indices(&maps, request)?;
        if let [(LayerSource { layer, has: Contribution::Value(mark) }, _)] = maps[..]
            && self.can_delegate(layer)
        {
            return Ok(Merged::Winner(layer, mark));
        }
        self.members(maps, request)
    }

    /// Returns `true` if `token`, which was just read and is not a map, was clearly meant to be
    /// merged. That is so for an unhandled tag that may stand for a map, and for a file's root that
    /// would hide earlier layers.
    fn is_mistake(
        &mut self,
        source: LayerSource,
        token: &Token<'de>,
        sources: &[LayerSource],
    ) -> bool {
        let hides_layers = self.path.is_empty() && sources[0].layer < source.layer;
        let reader = &mut self.core(source.layer).reader;
        match *token {
            Token::Null => false,
            Token::Tag(tag) => {
                is_aero_tag(reader.cursor().str(tag))
                    || matches!(reader.next(Requested::Nothing), Ok(Token::Open(Shape::Map, _)))
            }
            _ => hides_layers,
        }
    }

    /// Moves each source past its tag, if it has one that `is_meant` accepts and no handler takes.
    pub(super) fn enter_tags(
        &mut self,
        sources: &mut [LayerSource],
        is_meant: &dyn Fn(&str) -> bool,
    ) {
        let handlers = self.options.tags();
        for source in sources {
            let Some(mark) = source.mark() else { continue };
            let reader = &mut self.at(source.layer, mark).reader;
            if reader.cursor().capabilities.kinds
                && let Ok(Token::Tag(tag)) = reader.next(Requested::Nothing)
                && let tag = reader.cursor().str(tag)
                && is_meant(tag)
                && !handlers.is_some_and(|handlers| handlers.handles(tag))
            {
                *source = LayerSource::value(source.layer, reader.mark());
            }
        }
    }

    pub(super) fn is_enum(&self, request: MergeRequest) -> bool {
        matches!(request, MergeRequest::Enum(_)) || self.type_info.enums.contains(&self.path)
    }

    fn tag_name(&mut self, layer: usize, tag: Text<'de>, request: MergeRequest) -> Cow<'de, str> {
        let tag = self.core(layer).as_dyn().keep(tag);
        let variants = if let MergeRequest::Enum(variants) = request { variants } else { &[] };
        variant_of(&tag, variants).map_or(tag, Cow::Borrowed)
    }

    /// Lists the entries of `maps`, which are in the order from the latest layer down.
    fn members(
        &mut self,
        maps: Vec<(LayerSource, OpenedMap<'de>)>,
        request: MergeRequest,
    ) -> Result<Merged<'de>> {
        let mut lists = Vec::new();
        for (source @ LayerSource { layer, has }, opened) in maps {
            let member = |key, value| LayerEntry { key, value, within: source };
            let list = match (opened, has) {
                (OpenedMap::Map(frame, after), Contribution::Value(mark)) => {
                    let keeps_kinds = matches!(request, MergeRequest::Value | MergeRequest::Lookup);
                    let entries = self.peek(layer, mark, |core| {
                        core.reader.go(after);
                        core.list_entries(mark, frame, keeps_kinds)
                    })?;
                    if entries.len() != 1 && self.is_enum(request) {
                        // A map without exactly one entry is not a variant. That is an error in the
                        // latest layer, and is overridden in any other.
                        if lists.is_empty() {
                            return Ok(Merged::Winner(layer, mark));
                        }
                        break;
                    }
                    let entries = entries.into_iter();
                    entries
                        .map(|(key, mark)| member(key, LayerSource::value(layer, mark)))
                        .collect()
                }
                (OpenedMap::Tag(name, element), _) => {
                    vec![member(EntryKey::unwritten(name), LayerSource::value(layer, element))]
                }
                _ => {
                    let key = EntryKey::unwritten(self.steps(source)[0].name.as_str().into());
                    vec![member(key, self.advance(source, 1))]
                }
            };
            lists.push(list);
        }
        let mut members = lists.pop().unwrap_or_default();
        members.reserve_exact(lists.iter().map(Vec::len).sum());
        members.extend(lists.into_iter().rev().flatten());
        Ok(Merged::Map(members))
    }

    /// Returns what a variable or an override has after `steps` more steps of its path.
    pub(super) fn advance(&self, source: LayerSource, steps: usize) -> LayerSource {
        let taken = self.layers[source.layer].path.len() - self.steps(source).len();
        self.after(source.layer, taken + steps)
    }

    /// Finds the item that each of `paths` changes in a sequence of that length.
    fn changes(
        &mut self,
        paths: impl Iterator<Item = LayerSource>,
        length: usize,
    ) -> Result<Vec<(usize, LayerSource)>> {
        let mut changes = Vec::new();
        for source in paths {
            match self.steps(source)[0].index(length) {
                Some(index) => changes.push((index, self.advance(source, 1))),
                None => return Err(self.bad_index(source, length)),
            }
        }
        changes.sort_by_key(|change| change.0);
        for item in changes.chunk_by(|a, b| a.0 == b.0) {
            self.check_one_variable(item.iter().map(|change| change.1))?;
        }
        Ok(changes)
    }

    /// Returns an error for a path that needs a sequence below it, since `maps` has none.
    fn check_indices(
        &mut self,
        maps: &[(LayerSource, OpenedMap<'de>)],
        request: MergeRequest,
    ) -> Result<()> {
        let is_untyped = matches!(request, MergeRequest::Any | MergeRequest::Value);
        match maps.last() {
            Some(&(source, OpenedMap::Path))
                if request == MergeRequest::Seq || is_untyped && self.steps(source)[0].is_index =>
            {
                Err(self.bad_index(source, 0))
            }
            _ => Ok(()),
        }
    }

    fn bad_index(&mut self, source: LayerSource, length: usize) -> Error {
        let step = &self.steps(source)[0];
        let message = match (step.is_number(), length) {
            (false, _) => {
                format!("this is a sequence, so `{}` must be an index", quote(&step.name))
            }
            (true, 1) => format!("index {} is past the end of a sequence of 1 item", step.name),
            (true, _) => {
                format!("index {} is past the end of a sequence of {length} items", step.name)
            }
        };
        let hint = r#"to add items, set the whole sequence as JSON, such as `["a", "b"]`"#;
        self.locate_error(
            source,
            Error::new(ErrorKind::Path, RedactableMessage::without_input(message)).with_hint(hint),
        )
    }

    /// Returns the error for a `path` that continues into the `scalar` of an earlier layer.
    fn path_through(&mut self, path: LayerSource, scalar: LayerSource, token: &Token<'_>) -> Error {
        let what = if matches!(token, Token::Tag(_)) { "a tagged value" } else { "a scalar" };
        let (step, origin) = (quote(&self.steps(path)[0].name), self.origin_of(scalar));
        let message = format!("this is {what}, from {origin}, so it has no key `{step}`");
        self.locate_error(
            path,
            Error::new(ErrorKind::Path, RedactableMessage::without_input(message)),
        )
    }
}
