//! Benchmarks our edn against other fast or similar crates. Each time is divided by serde_json's
//! time in the same run.

#[path = "../speed/documents.rs"]
mod documents;
#[path = "../speed/models.rs"]
mod models;
#[path = "../speed/timing.rs"]
mod timing;

use serde::Serialize;
use serde::de::DeserializeOwned;

use self::documents::{Documents, each_document};
use self::timing::{Table, contender};

const NAMES: [&str; 4] = ["notations (edn)", "sonic-rs", "simd-json", "clojure-reader (edn)"];

fn read<T: Serialize + DeserializeOwned>(table: &Table, name: &str, value: &T) {
    let (json, edn) =
        (serde_json::to_string(value).unwrap(), notations::edn::to_string(value).unwrap());
    let theirs = clojure_reader::ser::to_string(value).unwrap();
    table.race(
        name,
        contender(|| serde_json::from_str::<T>(&json).unwrap()),
        [
            contender(|| notations::edn::from_str::<T>(&edn).unwrap()),
            contender(|| sonic_rs::from_str::<T>(&json).unwrap()),
            // It parses in place, so it needs a copy of the text.
            contender(|| simd_json::from_slice::<T>(&mut json.clone().into_bytes()).unwrap()),
            contender(|| clojure_reader::de::from_str::<T>(&theirs).unwrap()),
        ],
    );
}

fn write(table: &Table, name: &str, value: &impl Serialize) {
    table.race(
        name,
        contender(|| serde_json::to_string(value).unwrap()),
        [
            contender(|| notations::edn::to_string(value).unwrap()),
            contender(|| sonic_rs::to_string(value).unwrap()),
            contender(|| simd_json::to_string(value).unwrap()),
            contender(|| clojure_reader::ser::to_string(value).unwrap()),
        ],
    );
}

fn main() {
    let documents = Documents::load();
    if let Some(table) = Table::start("typed read", &NAMES) {
        each_document!(documents, read(&table));
    }
    if let Some(table) = Table::start("typed write", &NAMES) {
        each_document!(documents, write(&table));
    }
}
