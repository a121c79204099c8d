//! Drawing a document from a schema.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::dice::{Dice, mix};
use super::node::Node;
use super::scalars::TEXTS;
use super::schema::{Field, Id, Schema, Shape};

/// Past that many values, or that many collections and recursions deep, all is as plain as can be.
const MOST_VALUES: usize = 2000;
const MOST_LEVELS: usize = 8;

const KEYS: [&str; 8] = ["a", "b", "name", "default", "two words", "a.b", "é", "0"];
const FLOATS: [f64; 8] = [0.0, 1.0, -1.0, 0.5, -0.0, f64::MAX, f64::MIN, f64::MIN_POSITIVE];

pub(super) fn document(schema: &Schema, bytes: &[u8]) -> Node {
    let dice = Dice::new(bytes);
    let mut draw =
        Draw { schema, open: Vec::new(), values: 0, is_daring: dice.part(0).below(6) == 1 };
    draw.value(schema.root, dice.part(1), Setting::default())
}

/// A value of a kind that is being learnt. Each round gives another.
pub(super) fn by_chance(schema: &Schema, id: Id, round: u64) -> Node {
    let bytes = Vec::from_iter((0..256).map(|index| mix(round, index) as u8));
    let setting = Setting { level: MOST_LEVELS - 2, ..Setting::default() };
    Draw { schema, open: Vec::new(), values: 0, is_daring: false }.value(
        id,
        Dice::new(&bytes),
        setting,
    )
}

struct Draw<'a> {
    schema: &'a Schema,
    /// The kinds around the present value.
    open: Vec<Id>,
    values: usize,
    /// Whether this sample may have what some format cannot hold or read back. Were that decided for
    /// each value, hardly any large sample would load there.
    is_daring: bool,
}

#[derive(Clone, Copy, Default)]
struct Setting {
    level: usize,
    is_untyped: bool,
    is_key: bool,
}

impl Setting {
    fn deeper(self) -> Self {
        Self { level: self.level + 1, ..self }
    }
}

impl Draw<'_> {
    fn value(&mut self, id: Id, dice: Dice<'_>, mut setting: Setting) -> Node {
        let kind = &self.schema.kinds[id];
        setting.is_untyped |= kind.is_untyped;
        // Only a struct's or an enum's own kind comes before its parts, and so can lie inside itself.
        if matches!(&kind.shape, Shape::OneOf(parts) if parts.first() > Some(&id))
            && self.open.contains(&id)
        {
            setting.level += 1;
        }
        self.values += 1;
        if setting.level > MOST_LEVELS || self.values > MOST_VALUES {
            return kind.example.clone().unwrap_or(Node::Unit);
        }
        self.open.push(id);
        let value = self.shaped(&kind.shape, dice, setting);
        self.open.pop();
        value.or_else(|| kind.example.clone()).unwrap_or(Node::Unit)
    }

    /// Whether to avoid what untyped Jevko reads as something else: null, empty collections, and text
    /// that looks like a number or a bool.
    fn is_wary(&self, setting: Setting) -> bool {
        setting.is_untyped && !self.is_daring
    }

    fn shaped(&mut self, shape: &Shape, dice: Dice<'_>, setting: Setting) -> Option<Node> {
        Some(match shape {
            Shape::Pool(values) => dice.choose(values)?.clone(),
            // The deeper it lies, the likelier a recursion is to end.
            Shape::OneOf(kinds)
                if dice.part(1).below(MOST_LEVELS) + 2 < setting.level
                    && kinds.iter().any(|id| self.is_compound(*id)) =>
            {
                self.value(*kinds.first()?, dice.part(0), setting)
            }
            Shape::OneOf(kinds) => self.value(*dice.choose(kinds)?, dice.part(0), setting),
            Shape::Integer { low, high } => Node::Integer(integer(dice, *low, *high)),
            Shape::Float { is_single: false } => Node::Float(self.float(dice)),
            Shape::Float { is_single: true } => Node::F32(match self.float(dice) {
                wide if wide.is_finite() => (wide as f32).clamp(f32::MIN, f32::MAX),
                wide => wide as f32,
            }),
            Shape::Text { may_be_empty } => self.text(dice, setting, *may_be_empty),
            Shape::Bytes => Node::Bytes(dice.part(0).raw().take(dice.below(9)).collect()),
            Shape::Any => self.any(dice, setting),
            Shape::Optional(_) if dice.below(4) == 0 && !self.is_wary(setting) => Node::None,
            Shape::Optional(inner) => {
                self.schema.kinds[*inner].example.as_ref()?;
                Node::Some(Box::new(self.value(*inner, dice.part(0), setting)))
            }
            Shape::Seq(item) => {
                self.schema.kinds[*item].example.as_ref()?;
                let indices = 0..self.count(dice, setting);
                Node::Seq(
                    indices
                        .map(|index| self.value(*item, dice.part(index), setting.deeper()))
                        .collect(),
                )
            }
            Shape::Tuple(kinds) => {
                let items = kinds.iter().enumerate();
                Node::Seq(
                    items.map(|(index, id)| self.value(*id, dice.part(index), setting)).collect(),
                )
            }
            Shape::Map(key, value) => self.map(*key, *value, dice, setting)?,
            Shape::Record(fields) => self.record(fields, dice, setting),
            Shape::Variant(name, content) => {
                Node::Variant(name, Box::new(self.value(*content, dice.part(0), setting)))
            }
        })
    }

    fn is_compound(&self, id: Id) -> bool {
        matches!(self.schema.kinds[id].shape, Shape::Record(_) | Shape::Variant(..))
    }

    fn count(&self, dice: Dice<'_>, setting: Setting) -> usize {
        let counts: &[usize] = match setting.level {
            0 => &[0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 9],
            1 | 2 => &[0, 1, 1, 2, 3],
            _ => &[0, 1, 2],
        };
        counts[dice.below(counts.len())].min(dice.most_items()).max(self.is_wary(setting).into())
    }

    fn map(&mut self, key: Id, value: Id, dice: Dice<'_>, setting: Setting) -> Option<Node> {
        self.schema.kinds[value].example.as_ref()?;
        let mut entries: Vec<(Node, Node)> = Vec::new();
        for dice in (0..self.count(dice, setting)).map(|index| dice.part(index)) {
            let key = self.value(key, dice.part(0), Setting { is_key: true, ..setting.deeper() });
            if entries.iter().all(|entry| entry.0 != key) {
                entries.push((key, self.value(value, dice.part(1), setting.deeper())));
            }
        }
        Some(Node::Map(entries))
    }

    fn record(&mut self, fields: &[Field], dice: Dice<'_>, setting: Setting) -> Node {
        let entries = fields.iter().enumerate().filter_map(|(index, field)| {
            let dice = dice.part(index);
            (field.is_required || dice.below(4) > 0)
                .then(|| (Node::Name(field.name), self.value(field.kind, dice.part(0), setting)))
        });
        Node::Map(entries.collect())
    }

    fn float(&self, dice: Dice<'_>) -> f64 {
        let bits = dice
            .part(0)
            .raw()
            .take(8)
            .zip(0..)
            .fold(0, |bits, (byte, at)| bits | u64::from(byte) << (8 * at));
        match dice.below(FLOATS.len() + 5) {
            index if index < FLOATS.len() => FLOATS[index],
            8 if self.is_daring => [f64::NAN, f64::INFINITY, f64::NEG_INFINITY][bits as usize % 3],
            9 if f64::from_bits(bits).is_finite() => f64::from_bits(bits),
            _ => f64::from(bits as i16) / 100.0,
        }
    }

    fn text(&self, dice: Dice<'_>, setting: Setting, may_be_empty: bool) -> Node {
        let detail = dice.part(0);
        let raw = || {
            String::from_utf8_lossy(&Vec::from_iter(detail.raw().take(1 + dice.part(1).below(12))))
                .into_owned()
        };
        let text: Cow<'static, str> = match dice.below(16) {
            _ if setting.is_key && !self.is_daring => KEYS[detail.below(KEYS.len())].into(),
            0..=2 => "".into(),
            3..=6 => KEYS[detail.below(KEYS.len())].into(),
            7..=10 => TEXTS[detail.below(TEXTS.len())].into(),
            11..=12 => raw().replace(|c: char| !c.is_ascii_graphic(), "x").into(),
            13..=14 => raw().into(),
            _ => "long ".repeat(1 + detail.below(8 * dice.most_items().min(8))).into(),
        };
        let looks_typed = text.parse::<f64>().is_ok() || text.parse::<bool>().is_ok();
        let is_unfit = text.is_empty() && !may_be_empty || looks_typed && self.is_wary(setting);
        Node::Text(if is_unfit { "a".into() } else { text })
    }

    fn any(&mut self, dice: Dice<'_>, setting: Setting) -> Node {
        let (detail, key) = (dice.part(0), Setting { is_key: true, ..setting });
        match dice.below(if setting.level < MOST_LEVELS { 7 } else { 5 }) {
            0 => Node::Bool(detail.below(2) == 1),
            1 => Node::Integer(integer(detail, i64::MIN.into(), i64::MAX.into())),
            2 => Node::Float(self.float(detail)),
            3 => self.text(detail, setting, true),
            4 => Node::Unit,
            5 => {
                let indices = 0..self.count(detail, setting.deeper());
                Node::Seq(
                    indices.map(|index| self.any(detail.part(index), setting.deeper())).collect(),
                )
            }
            _ => Node::Map(vec![(
                self.text(detail, key, false),
                self.any(dice.part(1), setting.deeper()),
            )]),
        }
    }
}

fn integer(dice: Dice<'_>, low: i128, high: i128) -> i128 {
    let span = high.abs_diff(low);
    let length = (128 - span.leading_zeros() as usize).div_ceil(8);
    let bits = dice
        .part(0)
        .raw()
        .take(length)
        .zip(0..)
        .fold(0, |bits, (byte, at)| bits | u128::from(byte) << (8 * at));
    let near_zero = |offset: i128| 0.clamp(low, high).saturating_add(offset);
    let value = match dice.below(12) {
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
