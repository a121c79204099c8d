//! Learning from examples.
//!
//! An example loads, so changing one part of it and loading it again shows whether that change is allowed.
//! The values that the examples have at one place are sorted into groups whose parts can be exchanged: the
//! maps of one variant, say. Each group becomes a pattern, and its parts are learned in turn, inside the
//! smallest document that still loads.

use std::vec::Vec;

use super::data::{Data, DataEntries, Str};
use super::draw;
use super::learn::{Learner, TypeFingerprint, UNKNOWN_NAME};
use super::model::{FieldPattern, PatternId, Rule};
use super::probe::{DeserializeCall, DeserializeMethod, TrialError};
use super::report::{ExampleShape, GapKind};
use super::site::Nesting;
use super::text::variations;

/// How many times more often a group is drawn part by part than as one of its examples.
const RECOMBINED: usize = 7;

/// Maps that have the same required keys, and whose entries can be exchanged.
struct MapGroup {
    /// The entries of the first map that it cannot do without.
    required: DataEntries,
    maps: Vec<DataEntries>,
}

/// Sequences whose items can be exchanged.
struct SeqGroup {
    /// The shortest part of the first sequence that loads, if it can have any length.
    shortest: Option<Vec<Data>>,
    seqs: Vec<Vec<Data>>,
}

fn push_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

/// Returns `entries` without the one for `key`.
pub(super) fn without(entries: &DataEntries, key: &Data) -> DataEntries {
    entries.iter().filter(|entry| !entry.0.is_same_key(key)).cloned().collect()
}

fn with(entries: &DataEntries, (key, value): &(Data, Data)) -> Data {
    Data::Map([without(entries, key), vec![(key.clone(), value.clone())]].concat())
}

impl Learner {
    /// Learns the pattern of the current place, where each of the `examples` loads.
    pub(super) fn learn_from(&mut self, examples: &[Data]) -> PatternId {
        if examples.is_empty() {
            return self.learn();
        }
        let (mut maps, mut seqs, mut scalars) = (Vec::new(), Vec::new(), Vec::new());
        for example in examples {
            match example {
                Data::Map(entries) if !entries.is_empty() => push_new(&mut maps, entries.clone()),
                Data::Seq(items) if !items.is_empty() => push_new(&mut seqs, items.clone()),
                scalar => push_new(&mut scalars, scalar.clone()),
            }
        }
        self.note_shapes(examples);
        self.shown_entries.entry(self.site.path()).or_default().extend(maps.concat());
        let mut may_have_more = maps.is_empty() && seqs.is_empty()
            || self.is_enum()
            || self.takes_scalars()
            || self.text_error().is_some();
        let mut patterns = Vec::new();
        for group in self.group_maps(maps) {
            may_have_more |= self.has_tag(&group.required);
            let examples = Vec::from_iter(group.maps.iter().cloned().map(Data::Map));
            patterns.push(self.recombine(examples, |this| this.record_from(&group)));
        }
        for group in self.group_seqs(seqs) {
            let examples = Vec::from_iter(group.seqs.iter().cloned().map(Data::Seq));
            patterns.push(self.recombine(examples, |this| this.seq_from(&group)));
        }
        patterns.extend(self.scalars_from(scalars));
        patterns.extend(patterns.clone());
        // Trials may find other variants, and the whole range of a number.
        if may_have_more {
            let probed = self.learn();
            patterns.extend(self.keep_valid(probed).map(|id| [id; 2]).into_iter().flatten());
        }
        let id = self.one_of(patterns);
        self.model.patterns[id].is_untyped = self.site.trial(Data::Bool(true)).request.is_none();
        id
    }

    /// Records what the `examples` have at the current place, to close the gaps that ask for it.
    fn note_shapes(&mut self, examples: &[Data]) {
        for example in examples {
            let shapes: &[ExampleShape] = match example {
                Data::Unit => &[],
                Data::Seq(items) if items.is_empty() => &[],
                Data::Map(entries) if entries.is_empty() => &[],
                Data::Map(_) => &[ExampleShape::Value, ExampleShape::Map],
                Data::Text(text) if text.is_empty() => &[ExampleShape::Value],
                Data::Text(_) | Data::Name(_) | Data::Marked(..) => {
                    &[ExampleShape::Value, ExampleShape::Text]
                }
                _ => &[ExampleShape::Value],
            };
            shapes.iter().for_each(|&shape| self.note_shape(shape));
        }
    }

    fn note_shape(&mut self, shape: ExampleShape) {
        self.shown.insert((self.site.path(), self.site.is_key(), shape));
    }

    fn is_enum(&mut self) -> bool {
        matches!(self.site.rejection(&UNKNOWN_NAME), Some(TrialError::UnknownVariant(_)))
            || self.alternatives().is_some()
    }

    fn has_tag(&mut self, required: &DataEntries) -> bool {
        required.iter().any(|(key, _)| self.tags(&Vec::new(), key).is_some())
    }

    /// Returns a pattern that is mostly what `learn` makes of the `examples`, and sometimes one of them.
    fn recombine(
        &mut self,
        examples: Vec<Data>,
        learn: impl FnOnce(&mut Self) -> PatternId,
    ) -> PatternId {
        let learned = match self.variant_of(&examples[0]) {
            Some(variant) => self.within(variant, learn),
            None => learn(self),
        };
        let unchanged = self.add(Rule::Pool(examples.clone()), Some(examples[0].clone()));
        self.one_of([vec![learned; RECOMBINED], vec![unchanged]].concat())
    }

    /// Returns the variant that `example` is, if the place is an untagged enum. An earlier variant stops at
    /// some part of the example, so this is the one whose error depends on the most parts.
    fn variant_of(&mut self, example: &Data) -> Option<Nesting> {
        let with_invalid = |index: usize, c| {
            let mut copy = example.clone();
            match &mut copy {
                Data::Map(entries) => entries.get_mut(index)?.1 = Data::Char(c),
                Data::Seq(items) if index == items.len() => items.push(Data::Char(c)),
                Data::Seq(items) => *items.get_mut(index)? = Data::Char(c),
                _ => return None,
            }
            Some(copy)
        };
        let alternatives = self.alternatives()?.0;
        let pairs =
            (0..).map_while(|index| Some([with_invalid(index, 'a')?, with_invalid(index, 'b')?]));
        let pairs = Vec::from_iter(pairs.filter(|pair| !self.site.is_valid(&pair[0])));
        // A variant may read every part and then miss a field, so the count of errors breaks a tie.
        let failed = self.site.dropped_errors(example.clone()).map(|errors| errors.len());
        let scored = alternatives.into_iter().rev().map(|variant| {
            let is_next = Some(variant.index) == failed;
            let variant = Nesting::Alternative(variant);
            let parts = self.within(variant.clone(), |this| {
                let mut error = |value: &Data| this.site.trial(value.clone()).all;
                pairs.iter().filter(|[one, other]| error(one) != error(other)).count()
            });
            ((parts, is_next), variant)
        });
        scored.filter(|it| it.0.0 > 0).max_by_key(|it| it.0).map(|it| it.1)
    }

    /// Returns `id` if its values load in the example's document, or else a pattern of those that do. An
    /// enum's other variants, for instance, may not fit the fields beside it. A value that panics is kept.
    fn keep_valid(&mut self, id: PatternId) -> Option<PatternId> {
        const TRIES: usize = 24;
        let simplest = self.model.simplest(id)?;
        let mut values =
            Vec::from_iter((0..TRIES).map(|seed| draw::random_value(&self.model, id, seed)));
        values.retain(|value| self.site.is_valid_or_panics(value));
        if 4 * values.len() >= 3 * TRIES && self.site.is_valid(&simplest) {
            return Some(id);
        }
        let valid = values.iter().filter(|value| self.site.is_valid(value));
        let simplest = valid.min_by_key(|value| value.size())?.clone();
        Some(self.add(Rule::Pool(values), Some(simplest)))
    }

    fn scalars_from(&mut self, mut scalars: Vec<Data>) -> Vec<PatternId> {
        let is_variant =
            matches!(self.site.rejection(&UNKNOWN_NAME), Some(TrialError::UnknownVariant(_)));
        let texts: Vec<Str> = scalars.iter().filter_map(Data::as_str).cloned().collect();
        let mut patterns = Vec::new();
        if is_variant {
            scalars.retain(|scalar| scalar.as_str().is_none());
            scalars.extend(texts.into_iter().map(Data::Name));
        } else if !texts.is_empty() {
            scalars.retain(|scalar| !matches!(scalar, Data::Text(_)));
            let varied = self.texts(&texts);
            patterns.extend(self.keep_valid(varied));
            scalars.extend(texts.into_iter().map(Data::Text).filter(|_| patterns != [varied]));
        }
        let simplest = scalars.first().cloned();
        patterns.extend(simplest.map(|simplest| self.add(Rule::Pool(scalars), Some(simplest))));
        patterns
    }

    fn group_maps(&mut self, maps: Vec<DataEntries>) -> Vec<MapGroup> {
        let mut groups: Vec<MapGroup> = Vec::new();
        for map in maps {
            let required = self.required_entries(&map);
            let has_key =
                |entries: &DataEntries, key: &Data| entries.iter().any(|it| it.0.is_same_key(key));
            let group = groups.iter_mut().find(|group| {
                group.required.len() == required.len()
                    && required.iter().all(|entry| has_key(&group.required, &entry.0))
                    && map.iter().all(|entry| self.site.is_valid(&with(&group.required, entry)))
            });
            match group {
                Some(group) => group.maps.push(map),
                None => groups.push(MapGroup { required, maps: vec![map] }),
            }
        }
        groups
    }

    /// Returns the entries that `map` cannot do without, and without which some other entry does not load.
    fn required_entries(&mut self, map: &DataEntries) -> DataEntries {
        let mut required = map.clone();
        for (key, _) in map.iter().rev() {
            let rest = without(&required, key);
            let mut removed = map.iter().filter(|entry| !required.contains(entry));
            if self.site.is_valid(&Data::Map(rest.clone()))
                && removed.all(|entry| self.site.is_valid(&with(&rest, entry)))
            {
                required = rest;
            }
        }
        required
    }

    fn record_from(&mut self, MapGroup { required, maps }: &MapGroup) -> PatternId {
        // The keys and the values of each field.
        let mut named: Vec<(Vec<Data>, Vec<Data>)> = Vec::new();
        let mut others: Vec<DataEntries> = Vec::new();
        for entry @ (key, value) in maps.iter().flatten() {
            let is_required = required.iter().any(|it| it.0.is_same_key(key));
            let name =
                self.site.duplicate_in([without(required, key), vec![entry.clone(); 2]].concat());
            let key = key.as_str().cloned().map_or(key.clone(), Data::Name);
            let Some(name) = name.map(Data::name).or(is_required.then(|| key.clone())) else {
                self.add_to_like_entries(&mut others, required, entry);
                continue;
            };
            let index = named.iter().position(|field| field.0[0] == name).unwrap_or_else(|| {
                named.push((vec![name], Vec::new()));
                named.len() - 1
            });
            push_new(&mut named[index].0, key);
            named[index].1.push(value.clone());
        }
        let mut fields = Vec::new();
        for (keys, values) in named {
            let before = keys.iter().fold(required.clone(), |entries, key| without(&entries, key));
            let frequency = match before.len() < required.len() {
                true => FieldPattern::ALWAYS,
                false => {
                    (FieldPattern::USUALLY * values.len() / maps.len()).max(FieldPattern::SOMETIMES)
                }
            };
            let nesting = self.site.field_nesting(before, &keys[0], &values[0]);
            fields.push(FieldPattern {
                keys,
                value: self.within(nesting, |this| this.learn_from(&values)),
                frequency,
            });
        }
        let request = self.site.trial(Data::Bool(true)).request;
        if maps.iter().any(|map| map.len() > required.len()) {
            self.note_shape(ExampleShape::OptionalEntry);
        } else if request.as_ref().is_some_and(|it| self.must_hide_fields(it, required)) {
            self.note_gap(GapKind::OnlyRequiredFields);
        }
        let maps = others.iter().map(|entries| self.map_from(required, entries)).collect();
        let listed = request.as_ref().and_then(|it| {
            if let DeserializeMethod::Struct(names) = it.method { Some(names) } else { None }
        });
        let is_struct = listed.is_some() || !fields.is_empty() && !self.is_enum();
        if is_struct {
            self.add_optional_fields(&mut fields, required, listed, FieldPattern::SOMETIMES);
        }
        let id = self.add(Rule::Record { fields, maps }, Some(Data::Map(required.clone())));
        // Where the same struct stands with no example, it is drawn as here. An adjacently tagged enum
        // asks for a struct too, but this is only one of its variants.
        let is_whole = is_struct && !(listed.is_some() && self.has_tag(required));
        self.done.extend(
            request.filter(|_| is_whole).map(|request| (TypeFingerprint::of(&request), id)),
        );
        id
    }

    /// Returns `true` if the place is a struct with a flattened field that takes none of the `required`
    /// entries, and so must take optional ones. An entry that is read with a type is the struct's own.
    fn must_hide_fields(&mut self, request: &DeserializeCall, required: &DataEntries) -> bool {
        request.is_flattening_struct()
            && required.iter().all(|(key, value)| {
                let nesting = Nesting::Field(without(required, key), key.clone());
                self.within(nesting, |this| this.site.trial(value.clone()).request.is_some())
            })
    }

    /// Adds an entry that is no field to a list of entries with which it can exchange keys and values.
    fn add_to_like_entries(
        &mut self,
        lists: &mut Vec<DataEntries>,
        required: &DataEntries,
        entry: &(Data, Data),
    ) {
        let like = lists.iter_mut().find(|list| {
            let exchanged =
                [(list[0].0.clone(), entry.1.clone()), (entry.0.clone(), list[0].1.clone())];
            exchanged.iter().all(|entry| self.site.is_valid(&with(required, entry)))
        });
        match like {
            Some(list) => push_new(list, entry.clone()),
            None => lists.push(vec![entry.clone()]),
        }
    }

    /// Returns the patterns of the keys and of the values of a map.
    fn map_from(
        &mut self,
        required: &DataEntries,
        entries: &DataEntries,
    ) -> (PatternId, PatternId) {
        let (mut keys, values): (Vec<Data>, Vec<Data>) = entries.iter().cloned().unzip();
        let (key, value) = entries[0].clone();
        // A type may pick its keys by their form and ignore the rest, as it may those that start with `x-`.
        let with_invalid = |key: &Data| with(required, &(key.clone(), Data::Bytes(b"\xFF".into())));
        let is_read = |this: &mut Self, key: &Data| {
            this.site.is_valid(&with(required, &(key.clone(), value.clone())))
                && !this.site.is_valid(&with_invalid(key))
        };
        let key_pattern = match is_read(self, &UNKNOWN_NAME) {
            true => {
                self.within(Nesting::KeyOf(required.clone(), value), |this| this.learn_from(&keys))
            }
            false => {
                self.within(Nesting::Key, |this| this.note_shapes(&keys));
                let texts: Vec<Str> = keys
                    .iter()
                    .filter_map(|key| Some(key.key_text()?.into_owned().into()))
                    .collect();
                let varied = variations(&texts).map(|text| match (&key, text.parse()) {
                    (Data::Integer(_), Ok(number)) => Data::Integer(number),
                    _ => Data::Text(text),
                });
                let varied: Vec<Data> =
                    varied.filter(|key| is_read(self, key)).take(2 * keys.len() + 4).collect();
                keys.extend([keys.clone(), varied].concat());
                self.add(Rule::Pool(keys), Some(key.clone()))
            }
        };
        let nesting = Nesting::Value { before: required.clone(), key, is_named: false };
        (key_pattern, self.within(nesting, |this| this.learn_from(&values)))
    }

    fn group_seqs(&mut self, seqs: Vec<Vec<Data>>) -> Vec<SeqGroup> {
        let mut groups: Vec<SeqGroup> = Vec::new();
        for seq in seqs {
            let mut is_valid = |items: &[&[Data]]| self.site.is_valid(&Data::Seq(items.concat()));
            let group = groups.iter_mut().find(|group| match (&group.shortest, &group.seqs[0]) {
                (Some(shortest), first) => {
                    seq.chunks(1).all(|item| is_valid(&[shortest, &first[..1], item]))
                }
                (None, first) => {
                    first.len() == seq.len()
                        && (0..seq.len())
                            .all(|at| is_valid(&[&first[..at], &seq[at..=at], &first[at + 1..]]))
                }
            });
            if let Some(group) = group {
                group.seqs.push(seq);
                continue;
            }
            let shortest =
                (0..=seq.len()).map(|length| &seq[..length]).find(|part| is_valid(&[part]));
            let shortest = shortest
                .filter(|part| seq.chunks(1).all(|item| is_valid(&[part, &seq[..1], item])));
            groups.push(SeqGroup { shortest: shortest.map(Vec::from), seqs: vec![seq] });
        }
        groups
    }

    fn seq_from(&mut self, SeqGroup { shortest, seqs }: &SeqGroup) -> PatternId {
        let Some(shortest) = shortest else {
            let first = &seqs[0];
            let items = (0..first.len()).map(|at| {
                let nesting = Nesting::Item {
                    before: first[..at].into(),
                    after: first[at + 1..].into(),
                    is_indexed: true,
                };
                self.within(nesting, |this| {
                    this.learn_from(&Vec::from_iter(seqs.iter().map(|seq| seq[at].clone())))
                })
            });
            let rule = Rule::Tuple(items.collect());
            return self.add(rule, Some(Data::Seq(first.clone())));
        };
        // With another item before it, an item cannot turn the sequence into another variant.
        let before = if shortest.is_empty() && self.is_in_variant() {
            seqs[0][..1].into()
        } else {
            shortest.clone()
        };
        let item = self
            .within(Nesting::Item { before, after: Vec::new(), is_indexed: false }, |this| {
                this.learn_from(&seqs.concat())
            });
        self.add(Rule::Seq { item, min: shortest.len() }, Some(Data::Seq(shortest.clone())))
    }

    fn is_in_variant(&self) -> bool {
        matches!(self.site.nestings.last(), Some(Nesting::Alternative(_)))
    }
}
