//! The speed benchmark. It reports times relative to serde_json's, on the same typed values in the
//! same run. `docs/performance.md` describes the method.

mod documents;
mod editing;
mod events;
mod failing;
mod growth;
#[cfg(feature = "layers")]
mod layers;
mod mixed;
mod models;
mod timing;

use std::fmt::Debug;
use std::fs::File;

use notations::{Format, ReadOptions, Value, WriteOptions};
use serde::Serialize;
use serde::de::DeserializeOwned;

use self::documents::{Documents, each_document};
use self::timing::{Table, contender, race};

const FORMATS: [Format; 6] =
    [Format::Edn, Format::Djed, Format::Djon, Format::Jigson, Format::Jevko, Format::Json];
const NAMES: [&str; 6] = ["edn", "Djed", "DJON", "JIGSon", "Jevko", "JSON"];

/// Evaluates `$body` with `$module` as an alias for the module of `$format`.
macro_rules! in_module {
    ($format:expr, $module:ident => $body:expr) => {
        in_module!($format, $module => $body; Edn edn, Djed djed, Djon djon, Jigson jigson, Jevko jevko, Json json)
    };
    ($format:expr, $module:ident => $body:expr; $($variant:ident $name:ident),*) => {
        match $format {
            $(Format::$variant => {
                use notations::$name as $module;
                $body
            })*
            _ => unreachable!("a format is missing here"),
        }
    };
}

fn read<T: DeserializeOwned>(format: Format, text: &str) -> T {
    in_module!(format, module => module::from_str(text)).unwrap()
}

fn write(format: Format, value: &impl Serialize, pretty: bool) -> String {
    match pretty {
        true => in_module!(format, module => module::to_string_pretty(value)).unwrap(),
        false => in_module!(format, module => module::to_string(value)).unwrap(),
    }
}

/// Checks that `written` deserializes to `expected`, then times deserializing it.
fn race_reading<T: DeserializeOwned + PartialEq + Debug>(
    table: &Table,
    name: &str,
    written: &impl Serialize,
    expected: &T,
    pretty: bool,
) {
    let json = write(Format::Json, written, pretty);
    let texts = FORMATS.map(|format| (format, write(format, written, pretty)));
    assert!(texts.iter().all(|(format, text)| read::<T>(*format, text) == *expected));
    let ours = texts.iter().map(|(format, text)| contender(move || read::<T>(*format, text)));
    table.race(name, contender(|| serde_json::from_str::<T>(&json).unwrap()), ours);
}

fn typed_read<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    table: &Table,
    pretty: bool,
    name: &str,
    value: &T,
) {
    race_reading(table, name, value, value, pretty);
}

fn run_time_read<T: DeserializeOwned>(table: &Table, name: &str, written: &impl Serialize, _: &T) {
    let (json, options) = (write(Format::Json, written, false), &ReadOptions::new());
    let texts = FORMATS.map(|format| (format, write(format, written, false)));
    let ours = texts
        .iter()
        .map(|(format, text)| contender(move || options.from_str::<T>(*format, text).unwrap()));
    table.race(name, contender(|| serde_json::from_str::<T>(&json).unwrap()), ours);
}

fn run_time_read_back<T: Serialize + DeserializeOwned>(table: &Table, name: &str, value: &T) {
    run_time_read(table, name, value, value);
}

fn value_read(table: &Table, name: &str, value: &impl Serialize) {
    let (json, texts) = (
        write(Format::Json, value, false),
        FORMATS.map(|format| (format, write(format, value, false))),
    );
    let ours = texts.iter().map(|(format, text)| contender(move || read::<Value>(*format, text)));
    table.race(name, contender(|| serde_json::from_str::<serde_json::Value>(&json).unwrap()), ours);
}

/// Times types that serde buffers. Jevko has no types, so it needs the `infer_scalars` option for
/// these.
fn buffered_read<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    table: &Table,
    name: &str,
    value: &T,
) {
    let (json, inferring) =
        (write(Format::Json, value, false), &ReadOptions::new().infer_scalars(true));
    let read = |format, text: &str| match format {
        Format::Jevko => {
            T::deserialize(&mut notations::jevko::Deserializer::with_options(text, inferring))
                .unwrap()
        }
        _ => read::<T>(format, text),
    };
    let texts = FORMATS.map(|format| (format, write(format, value, false)));
    assert!(texts.iter().all(|(format, text)| read(*format, text) == *value));
    let ours = texts.iter().map(|(format, text)| contender(move || read(*format, text)));
    table.race(name, contender(|| serde_json::from_str::<T>(&json).unwrap()), ours);
}

fn typed_write(table: &Table, pretty: bool, name: &str, value: &impl Serialize) {
    let ours = FORMATS.map(|format| contender(move || write(format, value, pretty)));
    let theirs = if pretty { serde_json::to_string_pretty } else { serde_json::to_string };
    table.race(name, contender(|| theirs(value).unwrap()), ours);
}

fn float_write(table: &Table, canada: &models::Canada) {
    let points =
        canada.features.iter().flat_map(|feature| feature.geometry.coordinates.iter().flatten());
    let floats: Vec<f64> = points.flat_map(|&(x, y)| [x, y]).collect();
    let ryu = || {
        floats
            .iter()
            .for_each(|&float| _ = std::hint::black_box(ryu::Buffer::new().format_finite(float)))
    };
    table.race(
        "canada ÷ ryu alone",
        contender(ryu),
        FORMATS.map(|format| contender(move || write(format, canada, false))),
    );
}

fn entry_points<T: Serialize + DeserializeOwned>(table: &Table, name: &str, value: &T) {
    let file = tempfile::NamedTempFile::new().unwrap();
    let times = FORMATS.map(|format| {
        let text = write(format, value, false);
        std::fs::write(&file, &text).unwrap();
        race(&mut [
            contender(|| read::<T>(format, &text)),
            contender(|| {
                in_module!(format, module => module::from_slice::<T>(text.as_bytes())).unwrap()
            }),
            contender(|| {
                let file = File::open(&file).unwrap();
                in_module!(format, module => module::from_reader::<_, T>(file)).unwrap()
            }),
        ])
    });
    table.row(&format!("`from_slice`, {name}"), times.iter().map(|times| times[1] / times[0]));
    table.row(
        &format!("`from_reader` on a `File`, {name}"),
        times.iter().map(|times| times[2] / times[0]),
    );
}

fn streams<T: Serialize + DeserializeOwned>(table: &Table, name: &str, items: &Vec<T>) {
    let ratio = |format| {
        let (whole, mut stream) = (write(format, items, false), Vec::new());
        items
            .iter()
            .for_each(|item| WriteOptions::new().append(format, &mut stream, item).unwrap());
        let collect = || {
            in_module!(format, module => module::stream(&stream[..]); Edn edn, Djed djed, Jevko jevko, Json json).collect::<Result<Vec<T>, _>>().unwrap()
        };
        let times = race(&mut [contender(|| read::<Vec<T>>(format, &whole)), contender(collect)]);
        times[1] / times[0]
    };
    table.row(name, [Format::Edn, Format::Djed, Format::Jevko, Format::Json].map(ratio));
}

fn main() {
    if let Some(seconds) = growth::time_of_cell() {
        return println!("{seconds}");
    }
    let documents = Documents::load();
    let (records, written) = mixed::records();
    let log = events::plain();
    for (title, pretty) in [("typed read, compact", false), ("typed read, pretty", true)] {
        if let Some(table) = Table::start(title, &NAMES) {
            each_document!(documents, typed_read(&table, pretty));
            typed_read(&table, pretty, "log", &log);
            race_reading(&table, "mixed", &written, &records, pretty);
        }
    }
    if let Some(table) = Table::start("format chosen at run time", &NAMES) {
        each_document!(documents, run_time_read_back(&table));
        run_time_read_back(&table, "log", &log);
        run_time_read(&table, "mixed", &written, &records);
    }
    if let Some(table) = Table::start("read into `Value`", &NAMES) {
        each_document!(documents, value_read(&table));
    }
    if let Some(table) = Table::start("read through serde's buffer", &NAMES) {
        buffered_read(&table, "`flatten`", &events::flattened());
        buffered_read(&table, "internally tagged", &events::tagged());
    }
    for (title, pretty) in [("typed write, compact", false), ("typed write, pretty", true)] {
        if let Some(table) = Table::start(title, &NAMES) {
            each_document!(documents, typed_write(&table, pretty));
            typed_write(&table, pretty, "log", &log);
            typed_write(&table, pretty, "mixed", &records);
            if !pretty {
                float_write(&table, &documents.canada);
            }
        }
    }
    if let Some(table) =
        Table::start("references ÷ the same value", &["in JSON, by serde_json", "in plain JIGSon"])
    {
        let text = mixed::fleet();
        let [json, plain] = [Format::Json, Format::Jigson]
            .map(|format| write(format, &read::<mixed::Fleet>(Format::Jigson, &text), false));
        let times = race(&mut [
            contender(|| read::<mixed::Fleet>(Format::Jigson, &text)),
            contender(|| serde_json::from_str::<mixed::Fleet>(&json).unwrap()),
            contender(|| read::<mixed::Fleet>(Format::Jigson, &plain)),
        ]);
        table.row("JIGSon config", [times[0] / times[1], times[0] / times[2]]);
    }
    if let Some(table) = Table::start("entry point ÷ `from_str`", &NAMES) {
        each_document!(documents, entry_points(&table));
    }
    if let Some(table) = Table::start("stream ÷ `from_str`", &["edn", "Djed", "Jevko", "JSON"]) {
        streams(&table, "twitter's statuses", &documents.twitter.statuses);
        streams(&table, "citm's performances", &documents.citm.performances);
        streams(&table, "mixed", &records);
    }
    #[cfg(feature = "layers")]
    layers::layers();
    failing::failing_reads();
    growth::growth();
    editing::growth();
}
