//! Learning the fields of a struct, or of each variant of an enum whose tag is a field.

use std::vec::Vec;

use super::data::{Data, DataEntries};
use super::guided::without;
use super::learn::{Learner, UNKNOWN_NAME};
use super::model::{FieldPattern, PatternId, Rule};
use super::probe::{StaticNames, TrialError};
use super::report::GapKind;
use super::site::Nesting;

/// The key of an entry that is no field, for a flattened map.
const EXTRA: &str = "extra";
const MAX_FIELDS: i128 = 1024;

impl Learner {
    /// Learns the fields after those that are known. The type may have `listed` their names.
    pub(super) fn record(
        &mut self,
        mut fields: Vec<FieldPattern>,
        listed: Option<StaticNames>,
    ) -> PatternId {
        while let Some(TrialError::Missing(name)) =
            self.site.rejection(&Data::Map(self.required(&fields)))
        {
            if fields.iter().any(|field| field.has_name(name)) {
                // No value of it loads, so the errors after it cannot be seen.
                return self.add(Rule::Record { fields, maps: Vec::new() }, None);
            }
            let before = self.required(&fields);
            let key = Data::name(name);
            if let Some(variants) =
                self.tags(&before, &key).or_else(|| self.open_tag(&before, &key))
            {
                let patterns = variants.iter().map(|&variant| {
                    let tag = FieldPattern::new(
                        name,
                        self.constant(Data::name(variant)),
                        FieldPattern::ALWAYS,
                    );
                    self.record([&fields[..], &[tag]].concat(), listed)
                });
                let patterns = patterns.collect();
                return self.one_of(patterns);
            }
            let value = self.within(Nesting::Field(before, key), Self::learn);
            fields.push(FieldPattern::new(name, value, FieldPattern::ALWAYS));
        }
        let required = self.required(&fields);
        if !self.add_optional_fields(&mut fields, &required, listed, FieldPattern::USUALLY) {
            let kind = match self.site.rejection(&Data::Map(required.clone())) {
                // A flattened enum says so when it finds no variant.
                Some(TrialError::Other(message)) if message.contains("flattened") => {
                    GapKind::NoValue(Some(TrialError::Other(message)))
                }
                _ => GapKind::HiddenFields,
            };
            self.note_gap(kind);
            self.add_extra_entry(&mut fields, &required);
        }
        self.add_checked(Rule::Record { fields, maps: Vec::new() }, Data::Map(required))
    }

    fn required(&self, fields: &[FieldPattern]) -> DataEntries {
        let entry =
            |field: &FieldPattern| Some((field.keys[0].clone(), self.model.simplest(field.value)?));
        fields.iter().filter_map(entry).collect()
    }

    /// Returns the variants, if the field `key` is a tag that decides which other fields there are.
    pub(super) fn tags(&mut self, before: &DataEntries, key: &Data) -> Option<StaticNames> {
        let (rejection, takes_index) = self
            .within(Nesting::Field(before.clone(), key.clone()), |this| {
                (this.site.rejection(&UNKNOWN_NAME), this.site.loads(&Data::Integer(0)))
            });
        let Some(TrialError::UnknownVariant(variants)) = rejection else { return None };
        // An internal tag takes a variant's index. An adjacent one changes what the next field must be.
        let consequences = variants.iter().map(|&variant| {
            let mut entries = [&before[..], &[(key.clone(), Data::name(variant))]].concat();
            let next = self.site.rejection(&Data::Map(entries.clone()));
            entries.extend(if let Some(TrialError::Missing(name)) = next {
                Some((Data::name(name), Data::Char('?')))
            } else {
                None
            });
            // A variant with content is no tag, but a value that is cut short.
            Some((next, self.site.rejection(&Data::Map(entries))))
                .filter(|it| !matches!(it.0, Some(TrialError::Type { .. })))
        });
        let consequences: Option<Vec<_>> = consequences.collect();
        (takes_index || consequences.is_some_and(|all| all.iter().any(|it| *it != all[0])))
            .then_some(variants)
    }

    /// Returns a name for the `other` variant, if the field `key` is a tag that accepts any name.
    fn open_tag(&mut self, before: &DataEntries, key: &Data) -> Option<StaticNames> {
        self.within(Nesting::Field(before.clone(), key.clone()), |this| {
            let is_tag = matches!(this.site.rejection(&Data::Bool(true)), Some(TrialError::Type { expected, .. }) if expected == "variant identifier");
            (is_tag && this.site.loads(&UNKNOWN_NAME)).then(|| {
                this.note_gap(GapKind::HiddenVariants);
                &["unknown"][..]
            })
        })
    }

    /// Adds the optional fields that are not yet known. Returns `false` if serde hides their names.
    pub(super) fn add_optional_fields(
        &mut self,
        fields: &mut Vec<FieldPattern>,
        required: &DataEntries,
        listed: Option<StaticNames>,
        frequency: usize,
    ) -> bool {
        let with =
            |key, count| Data::Map([&required[..], &vec![(key, Data::Unit); count]].concat());
        let names = match self.site.rejection(&with(UNKNOWN_NAME, 1)) {
            Some(TrialError::UnknownField(names)) => listed.or(Some(names)),
            _ => listed,
        };
        for &name in names.unwrap_or_default() {
            self.add_optional_field(fields, required, Data::name(name), frequency);
        }
        if names.is_some() {
            return true;
        }
        // Unless it has a flattened field, a derived struct knows its fields by their indices too.
        let error_for = |this: &mut Self, index: i128| {
            format!("{:?}", this.site.next_error(with(Data::Integer(index), 2)))
        };
        // The error for an index that is no field may quote it.
        let baseline = error_for(self, MAX_FIELDS);
        let no_field =
            |index: i128| baseline.replace(&format!("{MAX_FIELDS}"), &format!("{index}"));
        let mut count = 0;
        while count < MAX_FIELDS && error_for(self, count) != no_field(count) {
            self.add_optional_field(fields, required, Data::Integer(count), frequency);
            count += 1;
        }
        // What is left is a struct with a flattened field, or a unit variant whose only field is its tag.
        count > 0 || self.is_unit_variant(required)
    }

    fn is_unit_variant(&mut self, required: &DataEntries) -> bool {
        let [(_, tag @ Data::Name(_))] = &required[..] else { return false };
        self.site.loads(&Data::Seq(vec![tag.clone()]))
    }

    /// Learns the field that `key` stands for, which is a name, an alias or an index, unless it is known.
    fn add_optional_field(
        &mut self,
        fields: &mut Vec<FieldPattern>,
        required: &DataEntries,
        key: Data,
        frequency: usize,
    ) {
        // Passing a field twice makes serde report its name.
        let name_with = |this: &mut Self, value: Data| {
            let twice = Data::Map([&required[..], &vec![(key.clone(), value); 2]].concat());
            match (this.site.next_error(twice), &key) {
                (Some(TrialError::Duplicate(name)), _) => Some(name),
                (_, Data::Name(std::borrow::Cow::Borrowed(name))) => Some(*name),
                _ => None,
            }
        };
        let is_known = |name| fields.iter().any(|field| field.has_name(name));
        // A gap has a better path if the field's name can be had from a simple value.
        let known_name = Data::simple_values().into_iter().find_map(|value| name_with(self, value));
        let known_name = known_name.or_else(|| self.name_in_examples(required, &key));
        if known_name.is_some_and(is_known) {
            return;
        }
        let value = self.within(
            Nesting::Field(required.clone(), known_name.map_or(key.clone(), Data::name)),
            Self::learn,
        );
        let name = self.model.simplest(value).and_then(|simplest| name_with(self, simplest));
        let field = name
            .filter(|&name| !is_known(name))
            .map(|name| FieldPattern::new(name, value, frequency));
        fields.extend(field);
    }

    /// Returns the name of the field with that `index`, if an example has the field. serde reports it as
    /// repeated when the index follows the example's entry.
    fn name_in_examples(&mut self, required: &DataEntries, index: &Data) -> Option<&'static str> {
        self.shown_entries.get(&self.site.path())?.iter().find_map(|entry @ (key, value)| {
            let mut entries = without(required, key);
            entries.extend([entry.clone(), (index.clone(), value.clone())]);
            self.site.duplicate_in(entries).filter(|&name| key.is_same_key(&Data::name(name)))
        })
    }

    /// Learns the values of a flattened map, which shows itself by rejecting some.
    fn add_extra_entry(&mut self, fields: &mut Vec<FieldPattern>, required: &DataEntries) {
        let (gaps, key) = (self.model.gaps.len(), Data::name(EXTRA));
        let value = self
            .within(Nesting::Value { before: required.clone(), key, is_named: false }, Self::learn);
        let pattern = &self.model.patterns[value];
        match pattern.simplest.is_some() && !matches!(pattern.rule, Rule::Any) {
            true if !fields.iter().any(|field| field.has_name(EXTRA)) => {
                fields.push(FieldPattern::new(EXTRA, value, FieldPattern::USUALLY))
            }
            // There may be no such map.
            _ => self.model.gaps.truncate(gaps),
        }
    }
}
