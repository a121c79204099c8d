//! Whether time is linear: each shape at ten times the size, divided by its time at the first.

use std::io::Read;

use notations::{Format, ReadOptions, Value, WriteOptions};
use serde::de::IgnoredAny;

use crate::timing::{Table, contender, race};

const SMALL: usize = 20_000;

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
    ("merges, one an object", Format::Jigson, |n| {
        "a{x 1 y 2} ".to_owned() + &each(n, |i| format!("k{i}{{@a}} "))
    }),
    ("merges in one object", Format::Jigson, |n| format!("b{{{}}} a{{x 1 y 2}}", "@a,".repeat(n))),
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

/// A reader that gives one byte a read.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

pub fn growth() {
    let (reading, writing) = (&ReadOptions::new(), &WriteOptions::new());
    if let Some(table) = Table::start("growth: 200,000 ÷ 20,000", &["skip", "read", "write"]) {
        for &(name, format, make) in SHAPES {
            let texts = [SMALL, 10 * SMALL].map(make);
            let read = |text| reading.from_str::<Value>(format, text).unwrap();
            let values = texts.each_ref().map(|text| read(text));
            let times = [
                texts.each_ref().map(|text| {
                    contender(move || reading.from_str::<IgnoredAny>(format, text).unwrap())
                }),
                texts.each_ref().map(|text| contender(move || read(text))),
                values
                    .each_ref()
                    .map(|value| contender(move || writing.to_vec(format, value).unwrap())),
            ];
            table.row(
                &format!("{name}, {format}"),
                times.map(|mut pair| race(&mut pair)).map(|times| times[1] / times[0]),
            );
        }
    }
    if let Some(table) = Table::start("growth of a stream's item, one byte a read", &["read"]) {
        for (format, open, close) in [
            (Format::Edn, "[", "]"),
            (Format::Djed, "[x`", "`x]"),
            (Format::Jevko, "[`'", "'`]"),
            (Format::Json, "\"", "\""),
        ] {
            let texts =
                [SMALL, 10 * SMALL].map(|n| format!("{open}{}{close}", "[1] ".repeat(n / 4)));
            let [small, large] = texts.each_ref().map(|text| {
                contender(move || {
                    reading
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
