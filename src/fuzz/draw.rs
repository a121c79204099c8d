//! Drawing a document from a model.

use std::boxed::Box;
use std::string::String;
use std::vec::Vec;

use super::data::{Data, DataEntries, Str};
use super::defect::Defects;
use super::entropy::{Entropy, seeded_bytes};
use super::model::{Choice, FieldPattern, PatternId, Rule, TypeModel};
use super::text::{TEXTS, vary};

/// A document with more values than this is drawn again, with fewer collections.
const MAX_VALUES: usize = 2000;
const MAX_THINNING: usize = 16;
/// Below this many collections and recursions, each value is the simplest.
const MAX_LEVEL: usize = 8;

const KEYS: [&str; 8] = ["a", "b", "name", "default", "two words", "a.b", "é", "0"];
const FLOATS: [f64; 8] = [0.0, 1.0, -1.0, 0.5, -0.0, f64::MAX, f64::MIN, f64::MIN_POSITIVE];

pub(super) fn document(model: &TypeModel, bytes: &[u8], is_near_valid: bool) -> Data {
    let entropy = Entropy::new(bytes);
    let mut generator = Generator::new(model, entropy);
    let document = generator.document();
    // A sample that may be invalid already could end up with two defects.
    let may_have_defect = is_near_valid && !generator.is_risky && !generator.has_untried_text;
    match may_have_defect && entropy.part(2).one_in(3) {
        true => generator.defects.choose(entropy.part(3)).map_or(document, |()| generator.redraw()),
        false => document,
    }
}

/// Returns a small value of a pattern that is being learned. Each seed selects a different one.
pub(super) fn random_value(model: &TypeModel, id: PatternId, seed: usize) -> Data {
    let bytes = seeded_bytes(seed);
    let entropy = Entropy::new(&bytes);
    let mut generator = Generator::cautious(model, entropy);
    generator.value(id, entropy, DrawContext { level: MAX_LEVEL - 2, ..DrawContext::default() })
}

pub(super) struct Generator<'a> {
    model: &'a TypeModel,
    entropy: Entropy<'a>,
    /// The named patterns around the current value.
    open: Vec<PatternId>,
    /// The choices so far. After `max_choices` of them, the rest of the document is the simplest.
    pub(super) choices: Vec<Choice>,
    pub(super) max_choices: usize,
    /// The higher this is, the more of the deeper collections are as short as they can be.
    thinning: usize,
    /// Whether this sample may have what the type or some format rejects. If that were decided for each
    /// value, hardly any large sample would load.
    is_risky: bool,
    may_try_text: bool,
    has_untried_text: bool,
    defects: Defects,
}

#[derive(Clone, Copy, Default)]
struct DrawContext {
    level: usize,
    is_untyped: bool,
    is_key: bool,
}

impl DrawContext {
    fn deeper(self) -> Self {
        Self { level: self.level + 1, ..self }
    }
}

impl<'a> Generator<'a> {
    /// Creates a generator that makes no choice which is known to be a risk.
    pub(super) fn cautious(model: &'a TypeModel, entropy: Entropy<'a>) -> Self {
        Self { is_risky: false, may_try_text: false, ..Self::new(model, entropy) }
    }

    fn new(model: &'a TypeModel, entropy: Entropy<'a>) -> Self {
        Self {
            model,
            entropy: entropy.part(1),
            open: Vec::new(),
            choices: Vec::new(),
            max_choices: MAX_VALUES,
            thinning: 0,
            is_risky: entropy.part(0).one_in(6),
            may_try_text: true,
            has_untried_text: false,
            defects: Defects::default(),
        }
    }

    /// Draws the document. Cutting a large one off would starve its late fields, so it is thinned evenly.
    pub(super) fn document(&mut self) -> Data {
        loop {
            self.defects = Defects::default();
            let document = self.redraw();
            if self.choices.len() < self.max_choices {
                return document;
            }
            self.thinning += 1;
            if self.thinning == MAX_THINNING {
                self.max_choices = usize::MAX;
            }
        }
    }

    pub(super) fn redraw(&mut self) -> Data {
        (self.choices, self.has_untried_text) = (Vec::new(), false);
        self.value(self.model.root, self.entropy, DrawContext::default())
    }

    /// Records a choice, and returns `true` if it may be made.
    fn allows(&mut self, choice: Choice) -> bool {
        let is_allowed = self.choices.len() < self.max_choices
            && (self.is_risky || !self.model.risky.contains(&choice));
        self.choices.extend(is_allowed.then_some(choice));
        is_allowed
    }

    fn is_thinned(&self, entropy: Entropy<'_>, context: DrawContext) -> bool {
        let halvings = self.thinning * context.level + self.thinning / 4;
        halvings > 0
            && (self.thinning == MAX_THINNING || !entropy.part(2).one_in(1 << halvings.min(16)))
    }

    /// Returns `true` to avoid what untyped Jevko reads as something else: null, empty collections, and
    /// text that looks like a number or a boolean.
    fn avoids_ambiguity(&self, context: DrawContext) -> bool {
        context.is_untyped && !self.is_risky
    }

    fn value(&mut self, id: PatternId, entropy: Entropy<'_>, mut context: DrawContext) -> Data {
        let pattern = &self.model.patterns[id];
        context.is_untyped |= pattern.is_untyped;
        let choice = self.choice(&pattern.rule, entropy, context);
        let value = (context.level <= MAX_LEVEL && self.allows((id, choice)))
            .then(|| self.by_rule(id, choice, entropy.part(0), context));
        let value = value.flatten().or_else(|| pattern.simplest.clone()).unwrap_or(Data::Unit);
        if context.is_key { value } else { self.defects.visit(&pattern.rule, value, entropy.path) }
    }

    /// Returns which alternative of `rule` to take, or how many items.
    fn choice(&self, rule: &Rule, entropy: Entropy<'_>, context: DrawContext) -> usize {
        let is_record =
            |&id: &PatternId| matches!(self.model.patterns[id].rule, Rule::Record { .. });
        match rule {
            Rule::Pool(values) => entropy.below(values.len()),
            // The deeper it lies, the likelier a recursion is to end.
            Rule::OneOf(patterns)
                if self.open.len() > 1
                    && patterns.iter().any(is_record)
                    && entropy.part(1).below(MAX_LEVEL) + 2 < context.level =>
            {
                0
            }
            Rule::OneOf(patterns) => entropy.below(patterns.len()),
            Rule::Optional(_) => {
                usize::from(entropy.below(4) > 0 || self.avoids_ambiguity(context))
            }
            Rule::Seq { min, .. } => self.count(entropy, context).max(*min),
            Rule::Text { .. } => entropy.below(16),
            _ => 0,
        }
    }

    fn by_rule(
        &mut self,
        id: PatternId,
        choice: usize,
        entropy: Entropy<'_>,
        context: DrawContext,
    ) -> Option<Data> {
        let model = self.model;
        Some(match &model.patterns[id].rule {
            Rule::Pool(values) => values.get(choice)?.clone(),
            Rule::OneOf(patterns) => self.value(*patterns.get(choice)?, entropy, context),
            Rule::Named(inner) => {
                let is_recursion = self.open.contains(&id);
                if is_recursion && self.is_thinned(entropy, context.deeper()) {
                    return None;
                }
                self.open.push(id);
                let value = self.value(
                    *inner,
                    entropy,
                    if is_recursion { context.deeper() } else { context },
                );
                self.open.pop();
                value
            }
            Rule::Integer { low, high } => Data::Integer(integer(entropy, *low, *high)),
            Rule::Float { is_single: false } => Data::Float(self.float(entropy)),
            Rule::Float { is_single: true } => Data::F32(match self.float(entropy) {
                wide if wide.is_finite() => (wide as f32).clamp(f32::MIN, f32::MAX),
                wide => wide as f32,
            }),
            Rule::Text { may_be_empty, examples } => {
                let text = self.text(choice, examples, entropy, context);
                Data::Text(Some(text).filter(|text| *may_be_empty || !text.is_empty())?)
            }
            Rule::Parsed(texts) => Data::Text(self.parsed(texts, entropy)),
            Rule::Bytes => Data::Bytes(entropy.part(0).raw().take(entropy.below(9)).collect()),
            Rule::Any => self.any(entropy, context),
            Rule::Optional(_) if choice == 0 => Data::None,
            Rule::Optional(inner) => {
                model.patterns[*inner].simplest.as_ref()?;
                Data::Some(Box::new(self.value(*inner, entropy, context)))
            }
            Rule::Seq { item, .. } => {
                model.patterns[*item].simplest.as_ref()?;
                Data::Seq(
                    (0..choice)
                        .map(|index| self.value(*item, entropy.part(index), context.deeper()))
                        .collect(),
                )
            }
            Rule::Tuple(items) => {
                let items = items.iter().enumerate();
                Data::Seq(
                    items
                        .map(|(index, id)| self.value(*id, entropy.part(index), context))
                        .collect(),
                )
            }
            Rule::Record { fields, maps } => {
                let mut entries = self.fields(id, fields, entropy.part(0), context);
                for (index, &map) in maps.iter().enumerate() {
                    let choice = (id, 1 + fields.len() + index);
                    self.add_entries(
                        &mut entries,
                        choice,
                        map,
                        fields,
                        entropy.part(1 + index),
                        context,
                    );
                }
                Data::Map(entries)
            }
        })
    }

    fn count(&self, entropy: Entropy<'_>, context: DrawContext) -> usize {
        let counts: &[usize] = match context.level {
            _ if self.is_thinned(entropy, context) => return 0,
            0 => &[0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 9],
            1 | 2 => &[0, 1, 1, 2, 3],
            _ => &[0, 1, 2],
        };
        entropy.max_items().min(*entropy.choose(counts)).max(self.avoids_ambiguity(context).into())
    }

    fn fields(
        &mut self,
        id: PatternId,
        fields: &[FieldPattern],
        entropy: Entropy<'_>,
        context: DrawContext,
    ) -> DataEntries {
        let mut entries = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let entropy = entropy.part(index);
            let is_chosen =
                entropy.below(FieldPattern::ALWAYS) + field.frequency >= FieldPattern::ALWAYS;
            if field.is_required() || is_chosen && self.allows((id, 1 + index)) {
                let key = entropy.part(1).choose(&field.keys).clone();
                entries.push((key, self.value(field.value, entropy.part(0), context)));
            }
        }
        entries
    }

    fn add_entries(
        &mut self,
        entries: &mut DataEntries,
        choice: Choice,
        (key, value): (PatternId, PatternId),
        fields: &[FieldPattern],
        entropy: Entropy<'_>,
        context: DrawContext,
    ) {
        let is_empty = [key, value].iter().any(|&id| self.model.patterns[id].simplest.is_none());
        for index in 0..if is_empty { 0 } else { self.count(entropy, context) } {
            if !self.allows(choice) {
                return;
            }
            let entropy = entropy.part(3 + index);
            let key =
                self.value(key, entropy.part(0), DrawContext { is_key: true, ..context.deeper() });
            let mut taken =
                entries.iter().map(|entry| &entry.0).chain(fields.iter().flat_map(|it| &it.keys));
            if !taken.any(|other| other.is_same_key(&key)) {
                entries.push((key, self.value(value, entropy.part(1), context.deeper())));
            }
        }
    }

    fn float(&self, entropy: Entropy<'_>) -> f64 {
        let bits = entropy.part(0).bits(8) as u64;
        match entropy.below(FLOATS.len() + 5) {
            index if index < FLOATS.len() => FLOATS[index],
            8 if self.is_risky => [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][bits as usize % 3],
            9 if f64::from_bits(bits).is_finite() => f64::from_bits(bits),
            _ => f64::from(bits as i16) / 100.0,
        }
    }

    /// Returns text of one of sixteen styles.
    fn text(
        &self,
        style: usize,
        examples: &[Str],
        entropy: Entropy<'_>,
        context: DrawContext,
    ) -> Str {
        let raw = || {
            let bytes = Vec::from_iter(entropy.raw().take(1 + entropy.part(1).below(12)));
            String::from_utf8_lossy(&bytes).into_owned()
        };
        let is_plain_key = context.is_key && !self.is_risky;
        // Two times in three, an example is taken or varied.
        let use_of_example = if examples.is_empty() { 2 } else { entropy.part(2).below(3) };
        let text: Str = match (use_of_example, style) {
            (0, _) => return entropy.choose::<Str>(examples).clone(),
            (1, _) => vary(entropy.choose::<Str>(examples), examples, entropy.part(3)).into(),
            _ if is_plain_key => (*entropy.choose(&KEYS)).into(),
            (_, 0..=2) => "".into(),
            (_, 3..=6) => (*entropy.choose(&KEYS)).into(),
            (_, 7..=10) => (*entropy.choose(TEXTS)).into(),
            (_, 11..=12) => raw().replace(|c: char| !c.is_ascii_graphic(), "x").into(),
            (_, 13..=14) => raw().into(),
            _ => "long ".repeat(1 + entropy.below(8 * entropy.max_items().min(8))).into(),
        };
        let looks_typed = text.parse::<f64>().is_ok() || text.parse::<bool>().is_ok();
        // Jevko has no key that is empty or has a space at an end.
        let is_odd_key = is_plain_key && (text.is_empty() || text.trim() != text);
        if is_odd_key || looks_typed && self.avoids_ambiguity(context) { "a".into() } else { text }
    }

    /// Returns one of `texts`, or a variation that may not parse. Few samples have more than one of those.
    fn parsed(&mut self, texts: &[Str], entropy: Entropy<'_>) -> Str {
        let text = entropy.choose(texts);
        let rarity = if self.is_risky { 2 } else { 8 * self.model.parsed_texts };
        if !(self.may_try_text && entropy.part(0).one_in(rarity)) {
            return text.clone();
        }
        self.has_untried_text = true;
        vary(text, texts, entropy.part(1)).into()
    }

    fn any(&mut self, entropy: Entropy<'_>, context: DrawContext) -> Data {
        let detail = entropy.part(0);
        let text = |context| Data::Text(self.text(detail.below(16), &[], detail.part(0), context));
        match entropy.below(if context.level < MAX_LEVEL { 7 } else { 5 }) {
            0 => Data::Bool(detail.one_in(2)),
            1 => Data::Integer(integer(detail, i64::MIN.into(), i64::MAX.into())),
            2 => Data::Float(self.float(detail)),
            3 => text(context),
            4 => Data::Unit,
            5 => {
                let indices = 0..self.count(detail, context.deeper());
                Data::Seq(
                    indices
                        .map(|index| self.any(detail.part(3 + index), context.deeper()))
                        .collect(),
                )
            }
            _ => Data::entry(
                text(DrawContext { is_key: true, ..context }),
                self.any(entropy.part(1), context.deeper()),
            ),
        }
    }
}

fn integer(entropy: Entropy<'_>, low: i128, high: i128) -> i128 {
    let span = high.abs_diff(low);
    let bits = entropy.part(0).bits((128 - span.leading_zeros() as usize).div_ceil(8));
    let near_zero = |offset: i128| 0.clamp(low, high).saturating_add(offset);
    let value = match entropy.below(12) {
        0 | 1 => near_zero(0),
        2 => low,
        3 | 4 => high,
        5 => near_zero(1),
        6 => [near_zero(-1), high.saturating_sub(1), low.saturating_add(1)][(bits % 3) as usize],
        7 | 8 => near_zero((bits % 17) as i128),
        // The bytes are the number itself, where it is in range.
        _ if (low..=high).contains(&(bits as i128)) => bits as i128,
        _ => low.wrapping_add_unsigned(bits.checked_rem(span.wrapping_add(1)).unwrap_or(bits)),
    };
    value.clamp(low, high)
}
