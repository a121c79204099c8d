//! Text for samples: a list of common config strings, and variations of a given text.

use std::string::{String, ToString};
use std::vec::Vec;

use super::data::Str;
use super::entropy::{Entropy, seeded_bytes};

/// Texts of the kinds that configs parse, each kind with its simplest first and then its extremes.
#[rustfmt::skip]
pub(super) const TEXTS: &[&str] = &[
    "a", "name", "Z", "two words", "snake_case", "kebab-case", "a.b", "a/b", "é", "😀", "*", "info", "debug", "on", "true", "false",
    "127.0.0.1:8080", "0.0.0.0:0", "255.255.255.255:65535", "10.0.0.1:443", "[::1]:80", "[::]:0",
    "127.0.0.1", "0.0.0.0", "255.255.255.255", "::1", "::", "10.0.0.0/8", "0.0.0.0/0", "::/0",
    "localhost", "localhost:80", "example.com", "example.com:0", "user@example.com", "02:00:00:00:00:01",
    "https://example.com/", "http://localhost:0/a?b=c#d", "postgres://user:secret@localhost/db", "file:///",
    "/", "/tmp/a.txt", "../a", ".", "C:\\a",
    "2030-01-02T03:04:05Z", "1970-01-01T00:00:00Z", "9999-12-30T00:00:00.999+01:00", "2030-01-02T03:04:05",
    "2030-01-02", "2028-02-29", "0001-01-01", "03:04:05", "00:00:00", "23:59", "UTC", "Europe/Paris",
    "1s", "0s", "500ms", "5m", "24h", "365d", "PT1S", "P0D", "1KB", "0B", "4GiB", "50%", "0%", "100%", "* * * * *", "0 0 * * * *",
    "6f1c2a9e-3b7d-4c58-9a10-5e2d8f4b7c31", "00000000-0000-0000-0000-000000000000",
    "1.0.0", "0.0.0", "1.2.3-rc.1", "^1.2", "v1", "en", "en-GB", "US", "USD", "GET", "text/plain", "#ff8800", "ff00", "YQ==",
    "1", "0", "-1", "8080", "65535", "0.5", "18446744073709551615", "1-2", "2..1", "a=b", "a,b", "a:b", "",
];

/// The ends of the ranges that a run of digits may be parsed into, and their neighbors.
#[rustfmt::skip]
const EDGES: [u128; 20] = [
    0, 1, 59, 60, 127, 255, 256, 999, 32_767, 65_535, 65_536, 999_999_999, i32::MAX as u128, u32::MAX as u128,
    1 << 32, i64::MAX as u128, 1 << 63, u64::MAX as u128, 1 << 64, u128::MAX,
];

/// A variation of a variation is no longer than this, unless the text already was.
const MAX_LENGTH: usize = 200;

/// Returns the same variations of `texts` each time.
pub(super) fn variations(texts: &[Str]) -> impl Iterator<Item = Str> {
    let sources = texts.iter().cycle().take(96).enumerate();
    sources.map(|(seed, text)| vary(text, texts, Entropy::new(&seeded_bytes(seed))).into())
}

/// Returns `text` after one to three changes. A change may borrow a word from one of `others`.
pub(super) fn vary(text: &str, others: &[Str], entropy: Entropy<'_>) -> String {
    let changes = (0..=entropy.below(3)).map(|index| entropy.part(index));
    changes.fold(text.into(), |text, entropy| {
        let changed = change(&text, others, entropy);
        if changed.len() > MAX_LENGTH.max(text.len()) { text } else { changed }
    })
}

fn change(text: &str, others: &[Str], entropy: Entropy<'_>) -> String {
    let (kind, detail) = (entropy.below(12), entropy.part(0));
    let is_number = |part: &str| part.starts_with(|c: char| c.is_ascii_digit());
    let mut parts = if kind < 7 { runs(text) } else { words(text) };
    let numbers = Vec::from_iter((0..parts.len()).filter(|&index| is_number(&parts[index])));
    if parts.is_empty() {
        return (*detail.choose(TEXTS)).into();
    }
    let [at, other] = [1, 2].map(|index| entropy.part(index).below(parts.len()));
    match kind {
        0..=3 if !numbers.is_empty() => {
            let at = *entropy.part(1).choose(&numbers);
            parts[at] = number(&parts[at], detail);
        }
        4 | 7 | 8 => parts.insert(at, parts[at].clone()),
        5 | 9 => drop(parts.remove(at)),
        10 => parts.swap(at, other),
        11 => {
            let borrowed =
                others.get(detail.below(others.len())).map_or(Vec::new(), |it| words(it));
            parts.splice(at..=at, borrowed.get(detail.part(0).below(borrowed.len())).cloned());
        }
        _ => match detail.below(4) {
            0 => parts[at].push_str(detail.part(0).choose::<&str>(&["a", "x", "2", "_b"])),
            1 => parts[at] = parts[at].to_uppercase(),
            2 => parts[at].insert(0, *detail.part(0).choose(&['-', '+', ' ', '.', '0', '/', 'é'])),
            _ => parts[at].push(char::from(detail.part(0).bits(1) as u8)),
        },
    }
    if kind >= 7 { join_words(&parts, text) } else { parts.concat() }
}

fn number(digits: &str, entropy: Entropy<'_>) -> String {
    let value = digits.parse::<u128>().unwrap_or(u128::MAX);
    match entropy.below(8) {
        0 => value.saturating_add(1).to_string(),
        1 => entropy.part(0).choose(&["9", "0"]).repeat(digits.len()),
        2 => entropy.part(0).bits(1 + entropy.part(1).below(8)).to_string(),
        _ => entropy.part(0).choose(&EDGES).to_string(),
    }
}

/// Splits `text` into runs of digits, runs of letters, and single other characters.
fn runs(text: &str) -> Vec<String> {
    let chars: Vec<char> = text.chars().collect();
    let is_one_run = |a: &char, b: &char| {
        a.is_ascii_digit() && b.is_ascii_digit() || a.is_alphabetic() && b.is_alphabetic()
    };
    chars.chunk_by(is_one_run).map(String::from_iter).collect()
}

/// Returns the character that divides `text` into its largest parts.
fn separator(text: &str) -> char {
    "\n ,;&/:.-_=".chars().find(|&c| text.contains(c)).unwrap_or(' ')
}

fn words(text: &str) -> Vec<String> {
    text.split(separator(text)).map(String::from).collect()
}

fn join_words(words: &[String], original: &str) -> String {
    words.join(separator(original).encode_utf8(&mut [0; 4]))
}
