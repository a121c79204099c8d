//! "Did you mean" suggestions for misspelled names.

use alloc::vec::Vec;

/// Only this many characters are compared. Longer names are not typed by hand, and would be slow.
const MAX_LENGTH: usize = 64;

/// Returns a name in lower case and without separators, which is the part that `rename_all`
/// preserves.
fn normalize(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !matches!(c, '_' | '-' | ' ')).map(|c| c.to_ascii_lowercase())
}

/// Returns the candidate that is most similar to `name`, if it is close enough for a typo.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed: Vec<char> = normalize(name).take(MAX_LENGTH).collect();
    let scored =
        candidates.into_iter().filter(|candidate| *candidate != name).filter_map(|candidate| {
            let meant: Vec<char> = normalize(candidate).take(MAX_LENGTH).collect();
            let longer = typed.len().max(meant.len());
            let allowed = if longer < 2 { 0 } else { (longer / 3).max(1) };
            Some((distance(&typed, &meant), candidate)).filter(|(distance, _)| *distance <= allowed)
        });
    scored.min_by_key(|(distance, _)| *distance).map(|(_, candidate)| candidate)
}

/// Returns `true` if two names differ by at most one edit, besides their letter case and separators.
#[cfg(feature = "aero")]
pub(crate) fn is_one_typo_away(name: &str, other: &str) -> bool {
    let [name, other] = [name, other].map(|name| Vec::from_iter(normalize(name).take(MAX_LENGTH)));
    distance(&name, &other) <= usize::from(name.len().max(other.len()) > 1)
}

/// Returns the `rename_all` rule that `key` follows, if it is `field` in another case convention.
pub(crate) fn rename_rule(field: &str, key: &str) -> Option<&'static str> {
    let (upper, lower) = (key.contains(char::is_uppercase), key.contains(char::is_lowercase));
    normalize(field).eq(normalize(key)).then(|| match (key.contains('-'), key.contains('_')) {
        (true, _) if !lower => "SCREAMING-KEBAB-CASE",
        (true, _) => "kebab-case",
        (_, true) if !lower => "SCREAMING_SNAKE_CASE",
        (_, true) => "snake_case",
        _ if !lower => "UPPERCASE",
        _ if !upper => "lowercase",
        _ if key.starts_with(char::is_uppercase) => "PascalCase",
        _ => "camelCase",
    })
}

/// Returns the edit distance between two names. Swapping two adjacent characters counts as one
/// edit.
fn distance(a: &[char], b: &[char]) -> usize {
    let mut rows = [[0; MAX_LENGTH + 1]; 3];
    for i in 0..=a.len() {
        rows.rotate_right(1);
        let [row, above, two_above] = &mut rows;
        for j in 0..=b.len() {
            row[j] = if i == 0 || j == 0 {
                i + j
            } else if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                (two_above[j - 2] + 1).min(above[j] + 1).min(row[j - 1] + 1)
            } else {
                let change = usize::from(a[i - 1] != b[j - 1]);
                (above[j - 1] + change).min(above[j] + 1).min(row[j - 1] + 1)
            };
        }
    }
    rows[0][b.len()]
}

/// Returns the hint for an error on an Aero tag that was not evaluated.
pub(crate) fn aero_hint(tag: &str) -> super::RedactableMessage {
    super::RedactableMessage::without_input(format!(
        "`ReadOptions::aero` and `--aero` evaluate Aero's tags; or register a handler for `#{tag}`"
    ))
}
