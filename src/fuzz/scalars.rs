//! Learning which scalars a place takes.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use super::learn::{Learner, STRANGER};
use super::node::Node;
use super::probe::Complaint;
use super::schema::{Id, Shape};

/// Texts of the kinds that configs parse, each kind with its plainest first and then its extremes.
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

const NUMBERS: [i128; 17] =
    [0, 1, 2, 3, 5, 10, 20, 60, 100, 200, 443, 1000, 1024, 8080, 65535, 1 << 20, -1];
const FLOATS: [f64; 9] = [0.0, 1.0, 0.5, 1e-9, 2.5, 100.0, 1e9, -0.5, -1e9];

impl Learner {
    pub(super) fn scalars(&mut self, is_single: bool) -> Id {
        let bools = self.admitted([false, true].map(Node::Bool).into());
        let mut kinds = vec![self.pool(bools)];
        let floats = self.admitted(FLOATS.map(Node::Float).into());
        match floats.len() {
            0 => kinds.push(self.integers()),
            count if count < FLOATS.len() => kinds.push(self.pool(floats)),
            _ => kinds.push(self.add_checked(Shape::Float { is_single }, Some(Node::Float(0.0)))),
        }
        kinds.push(self.texts());
        self.one_of(kinds)
    }

    fn admitted(&mut self, mut values: Vec<Node>) -> Vec<Node> {
        values.retain(|value| self.place.admits(value));
        values
    }

    fn pool(&mut self, values: Vec<Node>) -> Id {
        let example = values.iter().find(|value| self.place.loads(value)).cloned();
        self.add(Shape::Pool(values), example)
    }

    /// The words of the complaint about `value`, which may say what would do.
    fn words(&mut self, value: &Node) -> Vec<String> {
        let Some(Complaint::Other(message)) = self.place.refusal(value) else { return Vec::new() };
        let words = message.split(|c: char| c.is_whitespace() || "`'\",()|".contains(c));
        let mut words =
            Vec::from_iter(words.map(|word| word.trim_end_matches(['.', ':', ';']).into()));
        words.sort_unstable();
        words.dedup();
        words
    }

    fn integers(&mut self) -> Id {
        if matches!(self.place.refusal(&Node::Integer(0)), Some(Complaint::Type { .. })) {
            return self.add(Shape::NOTHING, None);
        }
        let words = self.words(&Node::Integer(0));
        let named = words.iter().flat_map(|word| word.split(['.', '='])).flat_map(str::parse);
        let mut admits = |number| self.place.admits(&Node::Integer(number));
        let known =
            Vec::from_iter(NUMBERS.into_iter().chain(named).filter(|&number| admits(number)));
        let Some(&start) = known.first() else { return self.add(Shape::NOTHING, None) };
        // A search that leaps would miss the one hole of a type that refuses zero.
        let floor = if start > 0 { 0 } else { i128::MIN };
        let (low, high) = (edge(start, floor, &mut admits), edge(start, i128::MAX, &mut admits));
        let is_range = (1..8).all(|eighths| {
            admits(low.saturating_add_unsigned(high.abs_diff(low) / 8 * eighths + 1).min(high))
        });
        // What lies outside one range, as the negative numbers do for a type that refuses zero.
        let others = (0..=64)
            .chain((6..64).flat_map(|bits| [1 << bits, -1 << bits]))
            .chain(known.iter().copied());
        let others = others.filter(|number| !is_range || !(low..=high).contains(number));
        let others = self.admitted(others.map(Node::Integer).chain([Node::U128Max]).collect());
        let mut kinds = vec![self.pool(others)];
        if is_range {
            let example = known.into_iter().map(Node::Integer).find(|it| self.place.loads(it));
            kinds.insert(0, self.add(Shape::Integer { low, high }, example));
        }
        self.one_of(kinds)
    }

    fn texts(&mut self) -> Id {
        let free = [STRANGER, Node::text("A b, é\n[\"9\"]"), Node::text("a")];
        if matches!(self.place.refusal(&STRANGER), Some(Complaint::Type { .. }))
            && !self.place.admits(&free[2])
        {
            return self.add(Shape::NOTHING, None);
        }
        if free.iter().all(|text| self.place.admits(text)) {
            let may_be_empty = self.place.admits(&Node::text(""));
            return self.add_checked(Shape::Text { may_be_empty }, Some(Node::text("a")));
        }
        let words = self.words(&STRANGER).into_iter().map(|word| Node::Text(Cow::Owned(word)));
        let texts = self.admitted(TEXTS.iter().copied().map(Node::text).chain(words).collect());
        self.pool(texts)
    }
}

/// The last number that is admitted on the way from `start`, which is, to `end`.
fn edge(mut start: i128, mut end: i128, admits: &mut impl FnMut(i128) -> bool) -> i128 {
    if admits(end) {
        return end;
    }
    while start.abs_diff(end) > 1 {
        let middle = start.midpoint(end);
        *(if admits(middle) { &mut start } else { &mut end }) = middle;
    }
    start
}
