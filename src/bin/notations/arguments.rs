//! The command-line arguments. The doc comments in this file are the `--help` text.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum, ValueHint};
use notations::edn::Aero;
use notations::{Document, ErrorKind, Format, ReadOptions};

/// Checks, converts, formats and edits edn, Djed, DJON, JIGSon, Jevko and JSON files.
///
/// With no file, or with `-`, the input is standard input. The format is taken from the file
/// extension unless you name it. The exit code is 0 on success, 1 for invalid input or a failed
/// check, and 2 for a usage or I/O error.
#[derive(Parser)]
#[command(name = "notations", version)]
pub enum Command {
    /// Check the syntax of files, and optionally validate them against a schema
    Check(CheckArgs),
    /// Convert a file to another format, or pretty-print it in its own
    Convert(ConvertArgs),
    /// Format the whitespace of files, keeping every token, comment and line break
    Fmt(FmtArgs),
    /// Print the value at a path
    Get(GetArgs),
    /// Set the value at a path, leaving the rest of the file unchanged
    Set(SetArgs),
    /// Append an item to the sequence at a path
    Append(SetArgs),
    /// Remove the entry at a path, along with its comments
    Remove(PathArgs),
    /// Move an entry to another path, keeping its spelling, tags and comments
    Move(MoveArgs),
    /// Print a shell completion script
    Completions { shell: clap_complete::Shell },
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL
        .iter()
        .map(|format| PossibleValue::new(format.name()).aliases(format.extensions()));
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

/// Validates the syntax of a path by looking it up in a dummy document.
fn path(path: &str) -> notations::Result<String> {
    match Document::from_str(Format::Json, "0")?.contains(path) {
        Err(error) if error.kind() == ErrorKind::Path => Err(error),
        _ => Ok(path.into()),
    }
}

#[derive(Args)]
pub struct InputArgs {
    /// The format of the input
    #[arg(long, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    pub from: Option<Format>,
    /// The file name to use for standard input in messages; its extension selects the format
    #[arg(long, value_name = "NAME")]
    pub stdin_filename: Option<PathBuf>,
}

#[derive(Args)]
pub struct AeroArgs {
    /// Evaluate Aero's tags in edn; they can read environment variables and other files
    #[arg(long)]
    aero: bool,
    /// The profile that `#profile` selects; implies --aero
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
}

impl AeroArgs {
    pub fn options(&self) -> ReadOptions {
        match &self.profile {
            Some(profile) => ReadOptions::new().aero(Aero::new().profile(profile)),
            None if self.aero => ReadOptions::new().aero(Aero::new()),
            None => ReadOptions::new(),
        }
    }
}

#[derive(Args)]
pub struct CheckArgs {
    /// Files, or folders to search for known extensions, skipping hidden and git-ignored files
    #[arg(value_name = "FILE|FOLDER", default_value = "-")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub input: InputArgs,
    /// Accept only what the format's specification allows, with no extensions
    #[arg(long)]
    pub strict: bool,
    /// Read the input as a stream of top-level items, one at a time
    #[arg(long)]
    pub stream: bool,
    /// Also validate each value against this JSON Schema, which may be in any supported format
    #[arg(long, value_name = "FILE")]
    pub schema: Option<PathBuf>,
    /// Exit with code 1 if there are warnings
    #[arg(long)]
    pub deny_warnings: bool,
    /// How errors and warnings are printed
    #[arg(long, value_name = "AS", default_value = "human")]
    pub message_format: MessageFormat,
    #[command(flatten)]
    pub tags: AeroArgs,
}

#[derive(Args)]
pub struct ConvertArgs {
    #[arg(default_value = "-")]
    pub file: PathBuf,
    #[command(flatten)]
    pub input: InputArgs,
    /// The format of the output [default: from the extension of OUT, or else the input format]
    #[arg(long, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    pub to: Option<Format>,
    /// The output file; it is replaced only if the conversion succeeds
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write minimal whitespace and no comments
    #[arg(long)]
    pub compact: bool,
    /// Spaces per indentation level [default: 2, or a tab in JIGSon; edn aligns instead]
    #[arg(long, value_name = "N")]
    pub indent: Option<u8>,
    /// Maximum width of a line of edn, or of a row of numbers in DJON [default: 80]
    #[arg(long, value_name = "N")]
    pub width: Option<usize>,
    /// Read and write only what the specifications allow, with no extensions
    #[arg(long)]
    pub strict: bool,
    /// Read the input as a stream of top-level items, one at a time
    #[arg(long)]
    pub stream: bool,
    /// Sort the entries of maps and the elements of sets
    #[arg(long)]
    pub sort_keys: bool,
    /// Write edn map keys as keywords where possible
    #[arg(long)]
    pub keyword_keys: bool,
    /// In formats with string keys, write a nil or collection key as its edn text
    #[arg(long)]
    pub spell_keys: bool,
    /// The layout style of JIGSon output
    #[arg(long, default_value = "slip")]
    pub style: StyleArg,
    /// What to write for NaN or infinity if the output format cannot represent it
    #[arg(long, value_name = "AS")]
    pub non_finite: Option<NonFiniteArg>,
    /// Infer numbers and booleans from Jevko text that is a JSON number, true or false
    #[arg(long)]
    pub infer: bool,
    /// Omit comments from the output
    #[arg(long)]
    pub no_comments: bool,
    /// Convert Jevko's syntax tree, `{subjevkos: [{prefix, jevko}], suffix}`, instead of its data
    #[arg(long, conflicts_with_all = ["stream", "infer"])]
    pub tree: bool,
    #[command(flatten)]
    pub tags: AeroArgs,
}

#[derive(Args)]
pub struct FmtArgs {
    /// Files, or folders to search for known extensions, skipping hidden and git-ignored files
    #[arg(value_name = "FILE|FOLDER", default_value = "-")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub input: InputArgs,
    /// Do not write files; list those that would change, and exit with code 1 if there are any
    #[arg(long)]
    pub check: bool,
    /// Like --check, but also print the changes as a unified diff
    #[arg(long)]
    pub diff: bool,
}

#[derive(Args)]
pub struct PathArgs {
    pub file: PathBuf,
    /// A path as printed in errors, such as `upstreams[1].port`; `[-1]` is the last item and `.` is
    /// the root
    #[arg(value_hint = ValueHint::Other, value_parser = path)]
    pub path: String,
    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Args)]
pub struct MoveArgs {
    pub file: PathBuf,
    /// The path of the entry to move
    #[arg(value_name = "FROM", value_hint = ValueHint::Other, value_parser = path)]
    pub source: String,
    /// Its new path, which must not exist yet
    #[arg(value_name = "TO", value_hint = ValueHint::Other, value_parser = path)]
    pub target: String,
    #[command(flatten)]
    pub input: InputArgs,
}

#[derive(Args)]
pub struct GetArgs {
    #[command(flatten)]
    pub target: PathArgs,
    /// The format of the output [default: the input format]
    #[arg(long, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    pub to: Option<Format>,
    /// Print a string without quotes or escapes
    #[arg(long)]
    pub raw: bool,
    #[command(flatten)]
    pub tags: AeroArgs,
}

#[derive(Args)]
pub struct SetArgs {
    #[command(flatten)]
    pub target: PathArgs,
    /// The value, as JSON or as plain text; text gets the kind of the old value or of its
    /// neighbours
    #[arg(allow_negative_numbers = true, value_hint = ValueHint::Other)]
    pub value: String,
    /// Treat VALUE as a string, even if it looks like JSON
    #[arg(long, conflicts_with = "literal")]
    pub string: bool,
    /// Parse VALUE in the file's own format, and keep its spelling
    #[arg(long)]
    pub literal: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StyleArg {
    Slip,
    Light,
    Treble,
    Single,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum NonFiniteArg {
    Null,
    String,
    Error,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MessageFormat {
    /// Text with a source excerpt, on standard error
    Human,
    /// One JSON object per line, on standard output
    Json,
}
