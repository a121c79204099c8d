//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum, ValueHint};
use notations::edn::Aero;
use notations::{Document, ErrorKind, Format, ReadOptions};

/// Checks, converts, formats and edits edn, Djed, DJON, JIGSon, Jevko and JSON files.
///
/// No file, or `-`, is standard input. Formats come from the extensions unless they are named.
/// Exit 0 is success, 1 is bad input or a failed check, and 2 is bad usage or an I/O fault.
#[derive(Parser)]
#[command(name = "notations", version)]
pub enum Command {
    /// Check that files are well formed, and perhaps that they fit a schema
    Check(Check),
    /// Convert a file to another format, or lay it out anew in its own
    Convert(Convert),
    /// Tidy the whitespace of files, keeping every token, comment and line break
    Fmt(Fmt),
    /// Print the value at a path
    Get(Get),
    /// Set the value at a path, keeping the rest of the file as it is
    Set(Set),
    /// Add an item at the end of the sequence at a path
    Append(Set),
    /// Remove the entry at a path, with its own comments
    Remove(Target),
    /// Move an entry to another path, with its spelling, tags and comments
    Move(Move),
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL
        .iter()
        .map(|format| PossibleValue::new(format.name()).aliases(format.extensions()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

/// Checks the spelling of a path, by trying it.
fn path(path: &str) -> notations::Result<String> {
    match Document::from_str(Format::Json, "0")?.contains(path) {
        Err(error) if error.kind() == ErrorKind::Path => Err(error),
        _ => Ok(path.into()),
    }
}

#[derive(Args)]
pub struct From {
    /// The format of the input
    #[arg(long, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    pub from: Option<Format>,
    /// The name of standard input in messages, whose extension tells its format
    #[arg(long, value_name = "NAME")]
    pub stdin_filename: Option<PathBuf>,
}

#[derive(Args)]
pub struct Tags {
    /// Evaluate Aero's tags in edn, which read the environment and other files
    #[arg(long)]
    aero: bool,
    /// The profile that `#profile` chooses by; it implies --aero
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
}

impl Tags {
    pub fn options(&self) -> ReadOptions {
        match &self.profile {
            Some(profile) => ReadOptions::new().aero(Aero::new().profile(profile)),
            None if self.aero => ReadOptions::new().aero(Aero::new()),
            None => ReadOptions::new(),
        }
    }
}

#[derive(Args)]
pub struct Check {
    /// A folder means its files of known extensions, less what is hidden or ignored by git
    #[arg(value_name = "FILE|FOLDER", default_value = "-")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub input: From,
    /// Take the specification alone, with no extensions
    #[arg(long)]
    pub strict: bool,
    /// Take any number of top-level items, one at a time
    #[arg(long)]
    pub stream: bool,
    /// Also check each value against this JSON Schema, which may be in any of the formats
    #[arg(long, value_name = "FILE")]
    pub schema: Option<PathBuf>,
    /// Exit 1 if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// How errors and warnings are printed
    #[arg(long, value_name = "AS", default_value = "human")]
    pub message_format: Messages,
    #[command(flatten)]
    pub tags: Tags,
}

#[derive(Args)]
pub struct Convert {
    #[arg(default_value = "-")]
    pub file: PathBuf,
    #[command(flatten)]
    pub input: From,
    /// The format of the output [default: that of OUT, or else of the input]
    #[arg(long, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    pub to: Option<Format>,
    /// The file to write, which changes only if all goes well
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write no more whitespace than is needed, and no comments
    #[arg(long)]
    pub compact: bool,
    /// How many spaces each level is indented by [default: 2, and a tab in JIGSon; edn aligns instead]
    #[arg(long, value_name = "N")]
    pub indent: Option<u8>,
    /// How wide a line of edn, or a row of numbers in DJON, may be [default: 80]
    #[arg(long, value_name = "N")]
    pub width: Option<usize>,
    /// Read and write the specification alone, with no extensions
    #[arg(long)]
    pub strict: bool,
    /// Take any number of top-level items, one at a time
    #[arg(long)]
    pub stream: bool,
    /// Sort the entries of maps and the elements of sets
    #[arg(long)]
    pub sort_keys: bool,
    /// Write edn's keys as keywords where that is legal
    #[arg(long)]
    pub keyword_keys: bool,
    /// Write a key that is nil or a collection as its edn text, where keys are text
    #[arg(long)]
    pub spell_keys: bool,
    /// The layout of JIGSon
    #[arg(long, default_value = "slip")]
    pub style: Style,
    /// What to write for a NaN or an infinity that the format cannot spell
    #[arg(long, value_name = "AS")]
    pub non_finite: Option<NonFinite>,
    /// Read Jevko text that is a JSON number, true or false as that
    #[arg(long)]
    pub infer: bool,
    /// Leave the comments out
    #[arg(long)]
    pub no_comments: bool,
    /// Read or write Jevko as its syntax, `{subjevkos: [{prefix, jevko}], suffix}`, and not as data
    #[arg(long, conflicts_with_all = ["stream", "infer"])]
    pub tree: bool,
    #[command(flatten)]
    pub tags: Tags,
}

#[derive(Args)]
pub struct Fmt {
    /// A folder means its files of known extensions, less what is hidden or ignored by git
    #[arg(value_name = "FILE|FOLDER", default_value = "-")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub input: From,
    /// Change nothing, but name the files that would change and exit 1
    #[arg(long)]
    pub check: bool,
    /// As --check, and print the changes as a unified diff
    #[arg(long)]
    pub diff: bool,
}

#[derive(Args)]
pub struct Target {
    pub file: PathBuf,
    /// Keys and indices as errors print them, such as `upstreams[1].port`; `[-1]` is the last item and `.` the root
    #[arg(value_hint = ValueHint::Other, value_parser = path)]
    pub path: String,
    #[command(flatten)]
    pub input: From,
}

#[derive(Args)]
pub struct Move {
    pub file: PathBuf,
    /// The path of the entry
    #[arg(value_name = "FROM", value_hint = ValueHint::Other, value_parser = path)]
    pub source: String,
    /// Its new path, which must not exist yet
    #[arg(value_name = "TO", value_hint = ValueHint::Other, value_parser = path)]
    pub target: String,
    #[command(flatten)]
    pub input: From,
}

#[derive(Args)]
pub struct Get {
    #[command(flatten)]
    pub target: Target,
    /// The format of the output [default: that of the input]
    #[arg(long, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    pub to: Option<Format>,
    /// Print a string's own text, with no quotes
    #[arg(long)]
    pub raw: bool,
    #[command(flatten)]
    pub tags: Tags,
}

#[derive(Args)]
pub struct Set {
    #[command(flatten)]
    pub target: Target,
    /// JSON, or else text in the kind of the old value or of its neighbours
    #[arg(allow_negative_numbers = true, value_hint = ValueHint::Other)]
    pub value: String,
    /// Take VALUE as a string, whatever it looks like
    #[arg(long, conflicts_with = "literal")]
    pub string: bool,
    /// Take VALUE as one value in the file's own format, and keep its spelling
    #[arg(long)]
    pub literal: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Style {
    Slip,
    Light,
    Treble,
    Single,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum NonFinite {
    Null,
    String,
    Error,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Messages {
    /// With an excerpt, on standard error
    Human,
    /// One object a line, on standard output
    Json,
}
