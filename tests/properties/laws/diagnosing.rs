//! The law of errors and warnings.

use std::sync::mpsc;

use notations::{Format, ReadOptions, Value};

use super::compare::assert_exact;
use super::generate::Typed;
use super::reading::assert_placed;

pub fn diagnosis_stays_in_place(format: Format, bytes: &[u8]) {
    // `check` decodes a file that has a byte-order mark, and its spans are then in other bytes.
    if matches!(bytes, [0xEF | 0xFE | 0xFF, ..]) {
        return drop(ReadOptions::new().check(format, bytes));
    }
    let plain = ReadOptions::new().max_expansion(1 << 16);
    let (sender, warnings) = mpsc::channel();
    let watched = plain.clone().on_warning(move |warning| sender.send(warning.clone()).unwrap());
    let errors = plain.check(format, bytes);
    assert!(errors.len() <= 20 && errors.is_sorted_by_key(|error| error.span().map(|it| it.start)));
    errors.iter().for_each(|error| assert_placed(error, bytes));

    match (plain.from_slice::<Value>(format, bytes), watched.from_slice::<Value>(format, bytes)) {
        (Ok(value), Ok(watched)) => {
            assert_exact(&watched, &value, bytes);
            assert!(errors.is_empty(), "{errors:?}");
        }
        (Err(error), Err(watched)) => {
            assert_eq!(format!("{error:#}"), format!("{watched:#}"));
            assert!(!errors.is_empty() || format == Format::Jevko, "{error:#}");
            let discreet =
                plain.clone().excerpts(false).from_slice::<Value>(format, bytes).unwrap_err();
            assert!(discreet.span() == error.span() && !format!("{discreet:#}").contains("\n  |"));
        }
        results => panic!("asking for warnings has changed the result: {results:?}"),
    }
    let untyped = Vec::from_iter(warnings.try_iter());
    let typed = |options: &ReadOptions| format!("{:?}", options.from_slice::<Typed>(format, bytes));
    assert_eq!(typed(&watched), typed(&plain));
    for warnings in [untyped, warnings.try_iter().collect()] {
        let places =
            Vec::from_iter(warnings.iter().map(|it| (it.span().unwrap(), it.kind() as u8)));
        assert!(places.iter().all(|(span, _)| bytes.get(span.clone()).is_some()), "{warnings:?}");
        assert!(places.is_sorted_by(|a, b| (a.0.start, a.1) < (b.0.start, b.1)), "{warnings:?}");
    }
}
