//! Reading builds no tree, and editing does not parse a document again and again.
//! This test has a binary to itself, since it counts the allocator's calls.

use std::alloc::System;
use std::borrow::Cow;

use notations::{Document, Format, ReadOptions, WriteOptions};
use serde::de::{Deserializer, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[derive(Serialize, Deserialize)]
struct Row<'a> {
    id: u64,
    name: &'a str,
    #[serde(borrow)]
    note: Option<Cow<'a, str>>,
    point: (f64, f64),
}

/// The sum of the ids of rows that are read one at a time.
struct Sum(u64);

impl<'de> Deserialize<'de> for Sum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self(0))
    }
}

impl<'de> Visitor<'de> for Sum {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("rows")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> Result<Self, A::Error> {
        while let Some(row) = rows.next_element::<Row<'_>>()? {
            self.0 += row.id;
        }
        Ok(self)
    }
}

/// One test, since the allocator counts for all threads.
#[test]
fn allocation_is_bounded() {
    a_hundred_thousand_rows_take_under_16_kib();
    the_cost_of_many_edits_does_not_grow_with_the_document();
}

/// Parsing allocates in proportion to the text, so this shows that an edit does not parse all of it.
fn the_cost_of_many_edits_does_not_grow_with_the_document() {
    let edits = |document: &mut Document, at: usize| {
        document.set(&format!("[{at}].id"), &0)?;
        document.append("", &[1, 2])?;
        document.rename(&format!("[{at}].name"), "title")?;
        document.remove(&format!("[{at}].point"))
    };
    for &format in Format::ALL {
        let [small, large] = [500, 5000].map(|count| {
            let rows = Vec::from_iter((1..count).map(|id| Row {
                id,
                name: "a name",
                note: None,
                point: (0.5, -2.0),
            }));
            let text = WriteOptions::new().pretty(true).to_vec(format, &rows).unwrap();
            let mut document = Document::from_slice(format, &text).unwrap();
            (0..2).for_each(|at| edits(&mut document, at).unwrap());
            let region = Region::new(ALLOCATOR);
            (100..120).for_each(|at| edits(&mut document, at).unwrap());
            region.change().bytes_allocated
        });
        assert!(large < 2 * small, "{format} took {small} and {large} bytes");
    }
}

fn a_hundred_thousand_rows_take_under_16_kib() {
    let rows: Vec<_> =
        (0..100_000).map(|id| Row { id, name: "a name", note: None, point: (0.5, -2.0) }).collect();
    for (&format, pretty) in Format::ALL.iter().flat_map(|format| [(format, false), (format, true)])
    {
        let text = WriteOptions::new().pretty(pretty).to_string(format, &rows).unwrap();
        let region = Region::new(ALLOCATOR);
        let Sum(sum) = ReadOptions::new().from_str(format, &text).unwrap();
        let allocated = region.change().bytes_allocated;
        assert!(sum == 4_999_950_000 && allocated < 16 << 10, "{format} took {allocated} bytes");
    }
}
