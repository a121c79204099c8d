//! Converts values to text as Clojure's `str` does, and parses numbers as Java does.

use std::string::{String, ToString};

use crate::text::kind::Atom;
use crate::text::number::exact_float;
use crate::value::Value;

pub(super) fn text_of(value: Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text,
        Value::Char(c) => c.into(),
        Value::Uuid(uuid) => uuid.as_str().to_ascii_lowercase(),
        Value::Number(number) if number.is_float() => match number.digits() {
            // Clojure would round these.
            Some(digits) if exact_float(digits).is_none() => digits.into(),
            _ => java_float(number.to_f64()),
        },
        Value::Number(number)
            if matches!(number.exact_kind(), Some(Atom::BigInt | Atom::Decimal)) =>
        {
            number.to_string().trim_end_matches(['N', 'M']).into()
        }
        other => other.to_string(),
    }
}

fn java_float(value: f64) -> String {
    let with_point =
        |digits: &str| if digits.contains('.') { digits.into() } else { format!("{digits}.0") };
    if !value.is_finite() {
        return value.to_string().replace("inf", "Infinity");
    }
    match format!("{value:e}").split_once('e') {
        Some((digits, exponent)) if value != 0.0 && !(1e-3..1e7).contains(&value.abs()) => {
            format!("{}E{exponent}", with_point(digits))
        }
        _ => with_point(&value.to_string()),
    }
}

pub(super) fn parse_double(text: &str) -> Option<f64> {
    let text = text.trim_matches(|c| c <= ' ');
    match text.trim_start_matches(['+', '-']) {
        "NaN" | "Infinity" => text.parse().ok(),
        digits if digits.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
            text.strip_suffix(['d', 'D', 'f', 'F']).unwrap_or(text).parse().ok()
        }
        _ => None,
    }
}
