//! Checks that time is linear in the input size. Each figure is the time for an input ten times as
//! large, divided by the time for the original.
//!
//! Each measurement runs in a new process. In a long-running one, the allocator keeps the small
//! input's memory between calls but returns the large input's to the system, so only the large one
//! would pay for new pages.

use std::io::Read;
use std::process::Command;

use notations::{Format, ReadOptions, Value, WriteOptions};
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::read;
use crate::timing::{Contender, Table, contender, race, time};

const SIZES: [usize; 2] = [20_000, 200_000];
const ROUNDS: usize = 9;

/// The environment variable that makes the benchmark print one measurement and exit. It holds a
/// row, a column and a size.
const CELL: &str = "NOTATIONS_BENCH_CELL";

type Shape = (&'static str, Format, fn(usize) -> String);

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

fn nested(content: String) -> String {
    format!("{}{content}{}", "k[".repeat(100), "]".repeat(100))
}

const SHAPES: &[Shape] = &[
    ("wide map", Format::Edn, |n| format!("{{{}}}", each(n, |i| format!(":k{i} {i} ")))),
    ("wide map", Format::Djed, |n| each(n, |i| format!("k{i}[{i}]"))),
    ("wide map", Format::Djon, |n| format!("{{{}}}", each(n, |i| format!("k{i}={i} ")))),
    ("wide map", Format::Jigson, |n| each(n, |i| format!("k{i}={i} "))),
    ("wide map", Format::Jevko, |n| each(n, |i| format!("k{i}[{i}]"))),
    ("wide map 100 deep", Format::Djed, |n| nested(each(n, |i| format!("k{i}[{i}]")))),
    ("wide map 100 deep", Format::Jevko, |n| nested(each(n, |i| format!("k{i}[{i}]")))),
    ("ignored entries 100 deep", Format::Djed, |n| {
        nested(each(n, |i| format!(";k[{i}]")) + "k[1]")
    }),
    ("set of collections", Format::Edn, |n| {
        format!("#{{{}}}", each(n, |i| format!("[{i} #{{{i}}}] ")))
    }),
    ("repeated keys", Format::Djon, |n| format!("{{{}}}", each(n, |i| format!("k{}={i} ", i % 9)))),
    ("repeated keys", Format::Jigson, |n| each(n, |i| format!("k{}={i} ", i % 9))),
    ("dotted keys", Format::Jigson, |n| each(n, |i| format!("g{}.k{i}={i} ", i % 9))),
    ("dotted keys, one an object", Format::Jigson, |n| each(n, |i| format!("k{i}.x={i} "))),
    ("merges, one an object", Format::Jigson, |n| {
        "a{x 1 y 2} ".to_owned() + &each(n, |i| format!("k{i}{{@a}} "))
    }),
    ("merges in one object", Format::Jigson, |n| format!("b{{{}}} a{{x 1 y 2}}", "@a,".repeat(n))),
    ("merges of as many objects", Format::Jigson, |n| {
        let merges = each(n, |i| format!("@a{i},"));
        each(n, |i| format!("a{i}{{x{i} 1}} ")) + &format!("b{{{merges}}}")
    }),
    ("long integer", Format::Edn, |n| "7".repeat(10 * n)),
    ("long decimal", Format::Edn, |n| format!("0.{}M", "7".repeat(10 * n))),
    ("long float", Format::Djon, |n| format!("0.{}", "7".repeat(10 * n))),
    ("long hex number", Format::Djed, |n| format!("0x{}7", "0".repeat(10 * n))),
    ("long fence", Format::Djed, |n| format!("{0}`{1}`{0}", "'".repeat(n), "`'''[".repeat(n))),
    ("long quote", Format::Djon, |n| {
        format!("`{0}`x\n{1}`{0}`", "'".repeat(n), "`'''\"`".repeat(n))
    }),
    ("string of delimiters", Format::Edn, |n| format!("\"{}\"", "\\\"\\\\".repeat(5 * n))),
    ("string of delimiters", Format::Djed, |n| format!("x`{}`x", "`]`'] ".repeat(5 * n))),
    ("string of delimiters", Format::Djon, |n| format!("\"{}\"", "`'`\\n\\\"".repeat(5 * n))),
    ("string of delimiters", Format::Jigson, |n| format!("\"{}\"", "\\\"\n".repeat(5 * n))),
    ("string of delimiters", Format::Jevko, |n| format!("```'{}'```", "'`][".repeat(5 * n))),
];

/// Texts that have errors or warnings.
const FAULTY: &[Shape] = &[
    ("closer left out", Format::Edn, |n| {
        format!("{{:a [1\n{}}}", each(n, |i| format!(" :k{i} [{i}]\n")))
    }),
    ("closer left out 100 deep", Format::Jevko, |n| {
        let open = each(100, |depth| format!("{:depth$}k [\n", ""));
        open + &each(n, |i| format!("{:100}k{i} [{i}]\n", "")) + &"]".repeat(99)
    }),
    ("every line ragged", Format::Json, |n| {
        format!("[{}", each(n, |i| format!("\n{:1$}[1],", "", i % 5)))
    }),
    ("quote left out", Format::Jigson, |n| {
        "a = \"x\n".to_owned() + &each(n, |i| format!("k{i} = \"v\"\n"))
    }),
    ("an error a line", Format::Edn, |n| format!("[{}]", " 1x\n".repeat(n))),
    ("a warning a line", Format::Djon, |n| format!("{{{}}}", " k = 1\n".repeat(n))),
];

type Task = (&'static str, fn(Format, String) -> Contender<'static>);

const TASKS: [Task; 3] =
    [("skip", reading::<IgnoredAny>), ("read", reading::<Value>), ("write", writing)];

fn reading<T: DeserializeOwned>(format: Format, text: String) -> Contender<'static> {
    contender(move || read::<T>(format, &text))
}

fn writing(format: Format, text: String) -> Contender<'static> {
    let value = read::<Value>(format, &text);
    contender(move || WriteOptions::new().to_vec(format, &value).unwrap())
}

/// Runs the measurement that this process was started for, if any, and returns its time in seconds.
pub fn time_of_cell() -> Option<f64> {
    let [row, column, size]: [usize; 3] = serde_json::from_str(&std::env::var(CELL).ok()?).unwrap();
    let ((_, format, make), (_, task)) = (SHAPES[row], TASKS[column]);
    // Warm up first. Loading the code takes the same time at both sizes, which would lower the
    // ratio.
    task(format, make(100))();
    Some(time(&mut task(format, make(size)), 1))
}

fn growth_in_new_processes(row: usize, column: usize) -> f64 {
    let mut best = [f64::MAX; 2];
    for _ in 0..ROUNDS {
        for (best, size) in best.iter_mut().zip(SIZES) {
            let mut child = Command::new(std::env::current_exe().unwrap());
            let output = child.env(CELL, format!("[{row},{column},{size}]")).output().unwrap();
            *best = best.min(serde_json::from_slice(&output.stdout).unwrap());
        }
    }
    best[1] / best[0]
}

/// A reader that returns one byte per call.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

pub fn growth() {
    let [skip, read, write] = TASKS.map(|(name, _)| name);
    if let Some(table) =
        Table::start("growth: 200,000 ÷ 20,000", &[skip, read, write, "read again"])
    {
        for (row, &(name, format, make)) in SHAPES.iter().enumerate() {
            let again = race(&mut SIZES.map(|size| reading::<Value>(format, make(size))));
            let fresh = (0..TASKS.len()).map(|column| growth_in_new_processes(row, column));
            table.row(&format!("{name}, {format}"), fresh.chain([again[1] / again[0]]));
        }
    }
    if let Some(table) = Table::start("growth of diagnosis: 200,000 lines ÷ 20,000", &["check"]) {
        for &(name, format, make) in FAULTY {
            let options =
                ReadOptions::new().on_warning(|warning| _ = std::hint::black_box(warning.line()));
            let [small, large] = SIZES.map(|size| {
                let (text, options) = (make(size), options.clone());
                contender(move || options.check(format, &text))
            });
            table.race(&format!("{name}, {format}"), small, [large]);
        }
    }
    if let Some(table) = Table::start("growth of a stream's item, one byte a read", &["read"]) {
        for (format, open, close) in [
            (Format::Edn, "[", "]"),
            (Format::Djed, "[x`", "`x]"),
            (Format::Jevko, "[`'", "'`]"),
            (Format::Json, "\"", "\""),
        ] {
            let texts = SIZES.map(|n| format!("{open}{}{close}", "[1] ".repeat(n / 4)));
            let [small, large] = texts.each_ref().map(|text| {
                contender(move || {
                    ReadOptions::new()
                        .stream::<_, IgnoredAny>(format, Trickle(text.as_bytes()))
                        .next()
                        .unwrap()
                        .unwrap()
                })
            });
            table.race(format.name(), small, [large]);
        }
    }
}
