//! The laws of errors and warnings.

use std::sync::mpsc;

use notations::{Format, ReadOptions, Value};

use super::compare::assert_exact;
use super::generate::{Typed, pick};
use super::reading::{assert_placed, brisk};

fn diagnosing() -> ReadOptions {
    ReadOptions::new().max_expansion(1 << 14)
}

pub fn check_gives_errors_in_order_and_in_place(format: Format, bytes: &[u8]) {
    let errors = diagnosing().check(format, bytes);
    // `check` decodes a file that has a byte-order mark, and its spans are then in other bytes.
    if matches!(bytes, [0xEF | 0xFE | 0xFF, ..]) {
        return;
    }
    assert!(errors.len() <= 20 && errors.is_sorted_by_key(|error| error.span().map(|it| it.start)));
    errors.iter().for_each(|error| assert_placed(error, bytes));
    let is_read = brisk().from_slice::<Value>(format, bytes).is_ok();
    assert!(
        errors.is_empty() == is_read || errors.is_empty() && format == Format::Jevko,
        "{errors:?}"
    );
}

pub fn a_diagnosis_stays_in_place_with_or_without_excerpts(format: Format, bytes: &[u8]) {
    let Err(error) = diagnosing().from_slice::<Value>(format, bytes) else { return };
    assert_placed(&error, bytes);
    let discreet = diagnosing().excerpts(false).from_slice::<Value>(format, bytes).unwrap_err();
    assert!(discreet.span() == error.span() && !format!("{discreet:#}").contains("\n  |"));
}

pub fn warnings_lie_in_place_and_change_nothing(format: Format, bytes: &[u8]) {
    let (plain, (sender, warnings)) = (brisk(), mpsc::channel());
    let watched = brisk().on_warning(move |warning| sender.send(warning.clone()).unwrap());
    if *pick(&[true, true, false], bytes, "untyped") {
        match (plain.from_slice::<Value>(format, bytes), watched.from_slice::<Value>(format, bytes))
        {
            (Ok(value), Ok(watched)) => assert_exact(&watched, &value, bytes),
            (Err(error), Err(watched)) => assert_eq!(format!("{error:#}"), format!("{watched:#}")),
            results => panic!("asking for warnings has changed the result: {results:?}"),
        }
    } else {
        let typed =
            |options: &ReadOptions| format!("{:?}", options.from_slice::<Typed>(format, bytes));
        assert_eq!(typed(&watched), typed(&plain));
    }
    let warnings = Vec::from_iter(warnings.try_iter());
    let places = Vec::from_iter(warnings.iter().map(|it| (it.span().unwrap(), it.kind() as u8)));
    assert!(places.iter().all(|(span, _)| bytes.get(span.clone()).is_some()), "{warnings:?}");
    assert!(places.is_sorted_by(|a, b| (a.0.start, a.1) < (b.0.start, b.1)), "{warnings:?}");
}
