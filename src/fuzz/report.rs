//! The load rate of a sampler, and the gaps in its coverage of the type.

use core::fmt;
use std::collections::BTreeSet;
use std::string::{String, ToString};
use std::vec::Vec;

use super::draw;
use super::entropy::seeded_bytes;
use super::model::TypeModel;
use super::panics::HookGuard;
use super::probe::{self, LoadFn, TrialError};

const SAMPLES: usize = 400;
/// A lower load rate is a gap by itself.
const POOR_LOAD_RATE: f64 = 0.5;

/// The load rate and the gaps of a [`Sampler`](super::Sampler).
///
/// A campaign with gaps can run all night and find nothing, so assert on this in a test.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Config { port: u16, name: Option<String> }
///
/// let report = notations::fuzz::Sampler::<Config>::new().report();
/// assert!(report.load_rate() >= 0.7 && report.gaps().is_empty(), "{report}");
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    load_rate: f64,
    gaps: Vec<Gap>,
}

/// A part of the type that samples do not cover, and the example that would fix that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gap {
    path: String,
    reason: String,
    /// Whether it is at a map's key, which has the same path as the value.
    is_key: bool,
    /// What an example must have there to close it.
    needs: ExampleShape,
}

/// What an example has at a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum ExampleShape {
    Value,
    Text,
    Map,
    /// A map with an entry that it loads without.
    OptionalEntry,
}

/// Each path that the examples have, whether it is that of a key, and what they have there.
pub(super) type ExampleShapes = BTreeSet<(String, bool, ExampleShape)>;

pub(super) enum GapKind {
    /// Nothing that was tried is accepted. The error may say why.
    NoValue(Option<TrialError>),
    /// The type parses text, and accepts none that is tried.
    NoText(TrialError),
    /// A struct may have optional fields whose names are hidden.
    HiddenFields,
    /// A struct does have such fields, and the examples set none.
    OnlyRequiredFields,
    HiddenVariants,
    HiddenShape,
    TooLarge,
    OftenRejected(TrialError),
}

impl Report {
    pub(super) fn new(model: &TypeModel, load: LoadFn) -> Self {
        let _hook = HookGuard::new();
        // These seeds are not the ones that the model was calibrated with.
        let documents = (0..SAMPLES).map(|seed| draw::document(model, &seeded_bytes(!seed), false));
        let rejections =
            Vec::from_iter(documents.filter_map(|document| probe::run(load, document).result));
        let (load_rate, mut gaps) =
            (1.0 - rejections.len() as f64 / SAMPLES as f64, model.gaps.clone());
        if load_rate < POOR_LOAD_RATE && gaps.is_empty() {
            let commonest = rejections
                .iter()
                .max_by_key(|one| rejections.iter().filter(|other| other == one).count());
            gaps.extend(commonest.map(|rejection| {
                Gap::new(String::new(), false, GapKind::OftenRejected(rejection.clone()))
            }));
        }
        Self { load_rate, gaps }
    }

    /// Returns the share of samples that deserialize, from 0 to 1, measured on 400 fixed inputs.
    pub fn load_rate(&self) -> f64 {
        self.load_rate
    }

    /// Returns the parts of the type that samples do not cover.
    ///
    /// A gap inside another one is reported once the outer one is closed.
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.0}% of samples load, ", 100.0 * self.load_rate)?;
        match self.gaps.len() {
            0 => f.write_str("and there are no gaps")?,
            1 => f.write_str("and there is 1 gap:")?,
            count => write!(f, "and there are {count} gaps:")?,
        }
        self.gaps.iter().try_for_each(|gap| write!(f, "\n  {gap}"))
    }
}

impl Gap {
    pub(super) fn new(path: String, is_key: bool, kind: GapKind) -> Self {
        let quote = |rejection: &TrialError| rejection.to_string().replace(char::is_control, " ");
        let reason = match &kind {
            GapKind::NoValue(rejection) => {
                let why = rejection.as_ref().map_or(String::new(), |it| format!(" ({})", quote(it)));
                format!("no accepted value was found{why}; add an example that has a value here")
            }
            GapKind::NoText(rejection) => {
                format!("no accepted text was found ({}); add an example that has text here", quote(rejection))
            }
            GapKind::HiddenVariants => {
                "serde hides the variants of an enum that uses `other`; add an example of each".into()
            }
            GapKind::HiddenFields => {
                "any optional fields are hidden, as they are under `flatten`; add an example that sets those here".into()
            }
            GapKind::OnlyRequiredFields => {
                "`flatten` hides the optional fields, and the examples set none; add an example that sets those here".into()
            }
            GapKind::HiddenShape => {
                "the type checks this map by its own code, which hides the fields; add an example that sets them".into()
            }
            GapKind::TooLarge => "the type is too large or too deep to try this far; add an example that has a value here".into(),
            GapKind::OftenRejected(rejection) => {
                format!("most samples are rejected ({}); add examples of whole documents", quote(rejection))
            }
        };
        let needs = match kind {
            GapKind::HiddenFields | GapKind::HiddenShape => ExampleShape::Map,
            GapKind::OnlyRequiredFields => ExampleShape::OptionalEntry,
            GapKind::NoText(_) => ExampleShape::Text,
            _ => ExampleShape::Value,
        };
        Self { path, reason, is_key, needs }
    }

    /// Returns `true` if an example has what this gap asks for.
    pub(super) fn is_closed_by(&self, shown: &ExampleShapes) -> bool {
        // Trials take a sequence that must not be empty for a tuple, and an example shows that it is none.
        let paths = [self.path.clone(), self.path.replace("[0]", "[*]")];
        paths.into_iter().any(|path| shown.contains(&(path, self.is_key, self.needs)))
    }

    /// Returns the key path, such as `services.*.ports[*]`.
    ///
    /// A `*` is any key or item, and the root's path is empty.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Returns why samples do not cover this part, and what example would help.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", if self.path.is_empty() { "the root" } else { &self.path }, self.reason)
    }
}
