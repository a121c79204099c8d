//! Timing and reporting. The contenders run in alternation in one process, and each one's result is
//! its fastest round.

use std::hint::black_box;
use std::time::{Duration, Instant};

pub type Contender<'a> = Box<dyn FnMut() + 'a>;

/// Wraps `work` for timing. The time includes dropping its result.
pub fn contender<'a, T>(mut work: impl FnMut() -> T + 'a) -> Contender<'a> {
    Box::new(move || drop(black_box(work())))
}

/// Returns the average time of a call in seconds, over `calls` calls.
pub fn time(work: &mut Contender<'_>, calls: u32) -> f64 {
    let start = Instant::now();
    (0..calls).for_each(|_| work());
    start.elapsed().as_secs_f64() / f64::from(calls)
}

/// Returns the best time of each contender, in seconds.
pub fn race(contenders: &mut [Contender<'_>]) -> Vec<f64> {
    let calls = (200e-6 / time(&mut contenders[0], 1).min(time(&mut contenders[0], 1)))
        .clamp(1.0, 1e4) as u32;
    let budget = Duration::from_millis(250) * contenders.len() as u32;
    let (start, mut best) = (Instant::now(), vec![f64::MAX; contenders.len()]);
    for _ in (0..).take_while(|round| *round < 5 || start.elapsed() < budget) {
        for (work, best) in contenders.iter_mut().zip(&mut best) {
            // Warm up the caches and the allocator for this contender.
            work();
            *best = best.min(time(work, calls));
        }
    }
    best
}

/// A Markdown table, printed row by row. Command-line arguments select tables by words in their
/// titles.
pub struct Table;

impl Table {
    pub fn start(title: &str, columns: &[&str]) -> Option<Self> {
        let wanted: Vec<_> =
            std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
        (wanted.is_empty() || wanted.iter().any(|word| title.contains(word))).then(|| {
            println!(
                "\n| {title} | {} |\n|---|{}",
                columns.join(" | "),
                "--:|".repeat(columns.len())
            );
            Self
        })
    }

    pub fn row(&self, name: &str, ratios: impl IntoIterator<Item = f64>) {
        let cells: Vec<_> = ratios.into_iter().map(|ratio| format!("{ratio:.2}")).collect();
        println!("| {name} | {} |", cells.join(" | "));
    }

    /// Prints a row with each contender's time divided by that of `base`.
    pub fn race<'a>(
        &self,
        name: &str,
        base: Contender<'a>,
        others: impl IntoIterator<Item = Contender<'a>>,
    ) {
        let times = race(&mut Vec::from_iter([base].into_iter().chain(others)));
        self.row(name, times[1..].iter().map(|time| time / times[0]));
    }
}
