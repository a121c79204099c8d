//! Many edits to one large document take a fast path, which must not change any result.

use arbitrary::{Result, Unstructured};
use notations::{Document, Format, Value, value};

use super::keeping::Verdict;
use super::reading::layouts;

/// A document of over 8 KB with long maps and lists, some of them nested, and with equal items.
fn large() -> Value {
    let row = |id: u32| value!({"id": id, "tags": ["a", "b"]});
    let table = |count: u32| Value::Map((0..count).map(|id| (format!("k{id}"), row(id))).collect());
    let (rows, ones) = (Value::from_iter((0..120).map(row)), Value::from(vec![1; 300]));
    let (map, nested) = (table(100), Value::from_iter((0..4).map(|_| table(25))));
    value!({"rows": rows, "ones": ones, "map": map, "nested": nested, "last": 1})
}

fn path(source: &mut Unstructured<'_>) -> Result<String> {
    let index = *source.choose(&[0, 1, 2, 3, 20, 21, 24, 92, 99, 111, 119, 120, -1])?;
    let (table, inner) = (
        source.int_in_range(0..=3)?,
        source.choose(&["", "", ".id", ".tags", ".tags[0]", ".new.x"])?,
    );
    Ok(match source.int_in_range(0..=9)? {
        0..=2 => format!("rows[{index}]{inner}"),
        3 => format!("ones[{index}]"),
        4..=5 => format!("map.k{index}{inner}"),
        6..=7 => format!("nested[{table}].k{index}{inner}"),
        8 => format!("nested[{table}]"),
        _ => (*source.choose(&["rows", "ones", "last", "new"])?).into(),
    })
}

/// A series of edits gives the same text as when the document is parsed again before each.
pub fn a_series_of_edits_is_each_edit_alone(format: Format, bytes: &[u8]) -> Verdict {
    let run = |source: &mut Unstructured<'_>| -> Result<Verdict> {
        let text = source.choose(&layouts(format))?.to_vec(format, &large()).unwrap();
        let (mut document, mut accepted) = (Document::from_slice(format, &text).unwrap(), 0);
        while !source.is_empty() && accepted < 25 {
            let (path, verb) = (path(source)?, source.int_in_range(0..=7)?);
            let new = source
                .choose(&[value!(1), value!("text"), value!({"id": 7, "tags": ["c"]})])?
                .clone();
            let key = format!("k{}", source.int_in_range(90..=110)?);
            let edit = |document: &mut Document| match verb {
                0 | 1 => document.set(&path, &new),
                2 => document.insert(&path, &new),
                3 => document.append(&path, &new),
                4 => document.remove(&path),
                5 => document.rename(&path, &key),
                6 => document.edit(|batch| {
                    batch.set_literal(&path, "5").and_then(|()| batch.rename(&path, &key))
                }),
                _ => document.set_comment(&path, Some("a comment")),
            };
            let mut alone = Document::from_slice(format, &document.to_vec()).unwrap();
            let [actual, expected] = [&mut document, &mut alone]
                .map(|document| edit(document).map_err(|error| error.to_string()));
            assert_eq!(actual, expected, "{format}: edit {verb} at {path}");
            let [a, b] = [&document, &alone].map(Document::to_string);
            let at =
                a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count().saturating_sub(60);
            assert!(
                a == b,
                "{format}: edit {verb} at {path}\n{:.200}\nis not\n{:.200}",
                &a[at..],
                &b[at..]
            );
            accepted += usize::from(actual.is_ok());
        }
        Ok(if accepted > 5 { Verdict::Held } else { Verdict::Idle })
    };
    run(&mut Unstructured::new(bytes)).unwrap_or(Verdict::Idle)
}
