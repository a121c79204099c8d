//! Writers, failing reads and warnings take bounded memory. These tests have a binary to themselves,
//! since they count what is allocated.

use std::io::{self, Write};
use std::sync::Mutex;

use notations::{Document, Format, ReadOptions, Style, WriteOptions};
use peak_alloc::PeakAlloc;
use serde::{Serialize, Serializer};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// The allocator is shared, so the tests take turns.
static TURN: Mutex<()> = Mutex::new(());

fn peak_of(work: impl FnOnce()) -> usize {
    let before = ALLOCATOR.current_usage();
    ALLOCATOR.reset_peak_usage();
    work();
    ALLOCATOR.peak_usage() - before
}

/// That many items, which are made as they are written.
struct Lazy<T>(u32, fn(u32) -> T);

impl<T: Serialize> Serialize for Lazy<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq((0..self.0).map(self.1))
    }
}

#[derive(Serialize)]
struct Row {
    id: u32,
    name: &'static str,
    point: (f64, f64),
}

#[derive(Serialize)]
struct Export<T> {
    title: &'static str,
    rows: T,
}

#[derive(Serialize)]
struct Flattened<T> {
    #[serde(flatten)]
    inner: T,
}

struct Counter(usize);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[track_caller]
fn assert_bounded(what: &str, write: impl FnOnce(&mut Counter) -> notations::Result<()>) {
    let mut written = Counter(0);
    let peak = peak_of(|| write(&mut written).unwrap());
    assert!(written.0 > 1 << 20 && peak <= 1 << 20, "{what} took {peak} bytes for {}", written.0);
}

fn in_every_layout(value: &impl Serialize) {
    let pretty = WriteOptions::new().pretty(true);
    let layouts =
        Format::ALL.iter().flat_map(|&it| [(it, WriteOptions::new()), (it, pretty.clone())]);
    let styles = [Style::Light, Style::Single].map(|it| (Format::Jigson, pretty.clone().style(it)));
    for (format, options) in layouts.chain(styles) {
        assert_bounded(format.name(), |writer| options.to_writer(format, writer, value));
    }
}

#[test]
fn three_hundred_thousand_rows_peak_under_a_mebibyte() {
    let _turn = TURN.lock();
    let rows = Lazy(300_000, |id| Row { id, name: "a name", point: (0.5, -2.0) });
    let export = Export { title: "rows", rows };
    in_every_layout(&export);
    in_every_layout(&Export { title: "numbers", rows: Lazy(300_000, |id| id) });
    in_every_layout(&Flattened {
        inner: Export { title: "words", rows: Lazy(300_000, |_| "word") },
    });

    assert_bounded("a format's own", |writer| notations::edn::to_writer_pretty(writer, &export));
    assert_bounded("its serializer", |writer| {
        export.serialize(&mut notations::djed::Serializer::new(writer))
    });
    assert_bounded("the serializer of any", |writer| {
        export.serialize(&mut notations::Serializer::new(
            Format::Json,
            writer,
            &WriteOptions::new(),
        ))
    });
}

fn rows_in(format: Format) -> String {
    let rows = Lazy(60_000, |id| Row { id, name: "a name", point: (0.5, -2.0) });
    WriteOptions::new().to_string(format, &Export { title: "rows", rows }).unwrap()
}

#[test]
fn a_failing_read_takes_little_memory() {
    let _turn = TURN.lock();
    for &format in Format::ALL {
        let text = rows_in(format);
        for bad in [text[..text.len() - 9].into(), text.replace("59000", "59000 ] x.y {")] {
            let read = || ReadOptions::new().from_str::<serde::de::IgnoredAny>(format, &bad);
            let peak = peak_of(|| drop(read().unwrap_err()));
            assert!(peak <= 4 << 20, "{format} took {peak} bytes for {}", bad.len());
        }
    }
}

#[test]
fn getting_a_value_with_warnings_takes_little_more_than_the_text() {
    let _turn = TURN.lock();
    for &format in Format::ALL {
        let (text, options) = (rows_in(format), ReadOptions::new().on_warning(|_| {}));
        let peak = peak_of(|| {
            let document = Document::with_options(format, &text, &options).unwrap();
            assert_eq!(document.get::<&str>("title").unwrap(), "rows");
        });
        assert!(peak <= 2 * text.len(), "{format} took {peak} bytes for {}", text.len());
    }
}

#[test]
fn many_warnings_take_little_memory() {
    #[derive(serde::Deserialize)]
    struct Config {
        _port: Option<u16>,
    }

    let _turn = TURN.lock();
    let unknown = String::from_iter((0..100_000).map(|id| format!("key{id} [1]\n")));
    for (format, text) in [
        (Format::Json, format!("{{{}\"a\":1}}", "\"a\":1,".repeat(100_000))),
        (Format::Edn, format!("{{:a [{}]}}", "null ".repeat(100_000))),
        (Format::Djed, unknown),
    ] {
        let options = ReadOptions::new().on_warning(|_| {});
        let peak = peak_of(|| assert!(options.from_str::<Config>(format, &text).is_ok()));
        assert!(peak <= 32 * text.len(), "{format} took {peak} bytes for {}", text.len());
    }
}

#[test]
fn checking_a_wide_map_takes_a_few_times_its_text() {
    let _turn = TURN.lock();
    let map =
        std::collections::BTreeMap::from_iter((0..130_000).map(|id| (format!("key{id}"), id)));
    for &format in Format::ALL {
        let text = WriteOptions::new().to_string(format, &map).unwrap();
        let options = ReadOptions::new().on_warning(|_| {});
        let peak = peak_of(|| assert!(options.check(format, &text).is_empty()));
        assert!(peak <= 4 * text.len(), "{format} took {peak} bytes for {}", text.len());
    }
}

#[cfg(feature = "layers")]
#[test]
fn layers_take_memory_in_proportion_to_their_size() {
    use std::collections::BTreeMap;

    let _turn = TURN.lock();
    let peak = |keys: usize, variables: usize| {
        let entries = (0..keys).map(|key| format!(":k{key} {{:port 80 :note \"{:50}\"}} ", ""));
        let text = format!("{{{}}}", String::from_iter(entries));
        let pairs = (0..variables).map(|key| (format!("A_K{key}__PORT"), "81"));
        let peak = peak_of(|| {
            let layers =
                notations::layers::Layers::new().text(Format::Edn, "a", &text).vars("A_", pairs);
            let loaded = layers.load::<BTreeMap<&str, serde::de::IgnoredAny>>().unwrap();
            assert_eq!(loaded.len(), keys);
        });
        println!("{} bytes and {variables} variables take {peak} bytes", text.len());
        peak
    };
    assert!(peak(125_000, 1) < 13 * peak(12_500, 1));
    assert!(peak(10_000, 10_000) < 13 * peak(1000, 1000));
}
