//! Comparisons that are stricter than edn's equality, which hides order, lists and `-0.0`.

use notations::{Format, Value};

#[track_caller]
pub fn assert_exact(actual: &Value, expected: &Value, text: &[u8]) {
    assert!(
        is_exact(actual, expected),
        "{actual:?} is not {expected:?}, in {}",
        text.escape_ascii()
    );
}

fn is_exact(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Vector(a), Value::Vector(b)) | (Value::List(a), Value::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_exact(a, b))
        }
        (Value::Map(a), Value::Map(b)) => {
            a.len() == b.len()
                && a.iter().zip(b).all(|(a, b)| is_exact(a.0, b.0) && is_exact(a.1, b.1))
        }
        (Value::String(a), Value::String(b)) => a == b,
        _ => format!("{a:?}") == format!("{b:?}"),
    }
}

/// Whether two values are the same in all but the kinds of their numbers.
pub fn numerically_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) if a.is_float() || b.is_float() => {
            a == b || a.to_f64() == b.to_f64()
        }
        (Value::Number(a), Value::Number(b)) => {
            a.to_string().trim_end_matches('N') == b.to_string().trim_end_matches('N')
        }
        (Value::Vector(a), Value::Vector(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| numerically_same(a, b))
        }
        (Value::Map(a), Value::Map(b)) => {
            a.len() == b.len()
                && a.iter().zip(b).all(|(a, b)| a.0 == b.0 && numerically_same(a.1, b.1))
        }
        _ => a == b,
    }
}

/// Exactly the same, but that DJON writes a whole float as an integer.
#[track_caller]
pub fn assert_same_in(format: Format, actual: &Value, expected: &Value, text: &[u8]) {
    if format != Format::Djon || !numerically_same(actual, expected) {
        assert_exact(actual, expected, text);
    }
}
