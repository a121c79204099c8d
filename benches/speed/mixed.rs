//! Two more documents: one on which the reader's field prediction fails, and a JIGSon config with
//! many references.

use std::collections::BTreeMap;
use std::fmt::Write;

use notations::value::Map;
use notations::{Value, to_value, value};
use serde::{Deserialize, Serialize};

use crate::documents::Random;

#[derive(Serialize, Deserialize, PartialEq, Debug)]
pub struct Record {
    id: u64,
    level: Level,
    action: Action,
    message: String,
    user: Option<String>,
    #[serde(default)]
    retries: u8,
    #[serde(default)]
    tags: Vec<String>,
    elapsed: f64,
}

#[derive(Serialize, Deserialize, PartialEq, Debug, Clone, Copy)]
enum Level {
    Debug,
    Info,
    Warning,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Action {
    Idle,
    Open(String),
    Move(i32, i32),
    Resize { width: u32, height: u32 },
}

/// Returns records with enums and many escapes, and a `Value` to write their text from, in which
/// fields are missing, shuffled and unknown.
pub fn records() -> (Vec<Record>, Value) {
    let random = &mut Random(7);
    let vocabulary =
        ["said \"no\"", "C:\\logs\\", "line\n", "\tcell", "[ok]", "`id`", "request", "failed", "é"];
    let make = |id| {
        let record = Record {
            id,
            level: [Level::Debug, Level::Info, Level::Warning][random.below(3) as usize],
            action: match random.below(4) {
                0 => Action::Idle,
                1 => Action::Open(random.words(&vocabulary, 2)),
                2 => Action::Move(random.below(900) as i32 - 450, random.below(900) as i32),
                _ => Action::Resize {
                    width: random.below(4000) as u32,
                    height: random.below(3000) as u32,
                },
            },
            message: random.words(&vocabulary, 12),
            user: (random.below(2) == 0).then(|| format!("user{}", random.below(999))),
            retries: random.below(3) as u8,
            tags: (0..random.below(3))
                .map(|_| random.words(&["web", "batch", "eu-west"], 1))
                .collect(),
            elapsed: random.below(100_000) as f64 / 64.0,
        };
        let unknown = value!({:trace: {:spans: [1, 22, 333], :note: (random.words(&vocabulary, 6))}, :host: "node-7"});
        let mut entries: Vec<_> = [to_value(&record).unwrap(), unknown]
            .iter()
            .flat_map(|map| map.as_map().unwrap().clone())
            .collect();
        entries.retain(|(key, value)| {
            key.as_str() == Some("id") || ![value!(null), value!(0), value!([])].contains(value)
        });
        entries.sort_by_cached_key(|_| random.below(1000));
        (record, Value::Map(Map::from_iter(entries)))
    };
    let (records, written): (Vec<_>, Vec<_>) = (0..2000).map(make).unzip();
    (records, written.into())
}

#[derive(Serialize, Deserialize)]
pub struct Fleet {
    defaults: Service,
    services: BTreeMap<String, Service>,
}

#[derive(Serialize, Deserialize)]
struct Service {
    host: String,
    port: u16,
    limits: BTreeMap<String, u32>,
    origins: Vec<String>,
}

/// Returns the text of a [`Fleet`] in which each service uses a merge, a splice, a reference and
/// dotted keys.
pub fn fleet() -> String {
    let mut text = String::from(
        "defaults { host \"localhost\", port 80, limits { cpu 2, memory 512 }, origins [\"a\" \"b\"] }\n",
    );
    for index in 0..200 {
        let name = format!("services.s{index}");
        writeln!(text, "{name} {{ @defaults, origins [ <@defaults.origins \"c{index}\" ] }}")
            .unwrap();
        writeln!(
            text,
            "{name}.port = {}\n{name}.limits.disk = @defaults.limits.memory",
            8000 + index
        )
        .unwrap();
    }
    text
}
