//! The `notations` command, which checks, converts, formats and edits files.

mod arguments;
mod check;
mod convert;
mod edit;
mod failure;
mod files;
mod fmt;
mod folders;
mod interrupt;
#[path = "../../file/lock.rs"]
mod lock;
mod tree;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use notations::Document;

use self::arguments::Command;
use self::files::OutputStream;

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Check(arguments) => check::check(&arguments),
        Command::Convert(arguments) => convert::convert(&arguments),
        Command::Fmt(arguments) => fmt::fmt(&arguments),
        Command::Get(arguments) => edit::get(&arguments),
        Command::Set(arguments) => edit::put(&arguments, Document::set_argument),
        Command::Append(arguments) => edit::put(&arguments, Document::append_argument),
        Command::Remove(target) => edit::remove(&target),
        Command::Move(arguments) => edit::move_entry(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "notations", &mut script);
            OutputStream::write_whole(Path::new("-"), &script)
        }
    };
    failure::exit_code(outcome).into()
}
