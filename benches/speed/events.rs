//! A log of events, in three shapes: plain, with `flatten`, and with an internally tagged enum.

use serde::{Deserialize, Serialize};

use crate::documents::Random;

/// An event with enums, escapes, a short sequence, and optional fields that are left out.
#[derive(Serialize, Deserialize, PartialEq, Debug)]
pub struct Event {
    sequence: u64,
    source: String,
    severity: Severity,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    session: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    change: Change,
    offsets: Vec<i16>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    load: Option<f32>,
    drift: i64,
    retried: bool,
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone, Copy)]
enum Severity {
    Trace,
    Notice,
    Failure,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Change {
    Reset,
    Rename(String),
    Shift(i32, i32),
    Limit { low: u16, high: u32 },
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
pub struct Flattened {
    sequence: u64,
    source: String,
    #[serde(flatten)]
    context: Context,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Context {
    session: u32,
    note: String,
    offsets: Vec<i16>,
    load: f64,
    retried: bool,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
#[serde(tag = "type")]
pub enum Tagged {
    Reset,
    Rename { from: String, to: String },
    Shift { x: i32, y: i32, smooth: bool },
    Sample { source: String, load: f64, offsets: Vec<i16> },
}

const EVENTS: u64 = 4000;

impl Random {
    fn source(&mut self) -> String {
        format!("worker-{}", self.below(40))
    }

    fn note(&mut self) -> String {
        self.words(&["opened", "the", "queue", "\"main\"", "after", "retry", "done\n", "a\\b"], 8)
    }

    /// Returns a positive or negative number with up to `digits` digits.
    fn signed(&mut self, digits: u64) -> i64 {
        let bound = 10u64.pow(1 + self.below(digits) as u32);
        self.below(2 * bound) as i64 - bound as i64
    }

    fn offsets(&mut self) -> Vec<i16> {
        (0..=self.below(5)).map(|_| self.signed(4) as i16).collect()
    }

    fn load(&mut self) -> f64 {
        (self.below(1000) * 10 + 1 + self.below(9)) as f64 / 100.0
    }
}

pub fn plain() -> Vec<Event> {
    let random = &mut Random(11);
    let event = |sequence| Event {
        sequence,
        source: random.source(),
        severity: [Severity::Trace, Severity::Notice, Severity::Failure][random.below(3) as usize],
        session: (random.below(2) == 0).then(|| random.below(1 << 24) as u32),
        note: (random.below(3) > 0).then(|| random.note()),
        change: match random.below(4) {
            0 => Change::Reset,
            1 => Change::Rename(random.source()),
            2 => Change::Shift(random.signed(3) as i32, random.signed(3) as i32),
            _ => Change::Limit { low: random.below(100) as u16, high: random.below(99_999) as u32 },
        },
        offsets: random.offsets(),
        load: (random.below(2) == 0).then(|| random.load() as f32),
        drift: random.signed(9),
        retried: random.below(4) == 0,
    };
    (0..EVENTS).map(event).collect()
}

pub fn flattened() -> Vec<Flattened> {
    let random = &mut Random(12);
    let event = |sequence| Flattened {
        sequence,
        source: random.source(),
        context: Context {
            session: random.below(1 << 24) as u32,
            note: random.note(),
            offsets: random.offsets(),
            load: random.load(),
            retried: random.below(4) == 0,
        },
    };
    (0..EVENTS).map(event).collect()
}

pub fn tagged() -> Vec<Tagged> {
    let random = &mut Random(13);
    let event = |_| match random.below(4) {
        0 => Tagged::Reset,
        1 => Tagged::Rename { from: random.source(), to: random.note() },
        2 => Tagged::Shift {
            x: random.signed(3) as i32,
            y: random.signed(3) as i32,
            smooth: random.below(2) == 0,
        },
        _ => Tagged::Sample {
            source: random.source(),
            load: random.load(),
            offsets: random.offsets(),
        },
    };
    (0..EVENTS).map(event).collect()
}
