//! The `check` subcommand.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use notations::__private::Schema;

use crate::arguments::CheckArgs;
use crate::failure::{Failure, Outcome, for_each, report_warning};
use crate::files::InputFile;
use crate::folders::{self, FileFilter};

pub fn check(arguments: &CheckArgs) -> Outcome {
    let messages = arguments.message_format;
    let schema = arguments.schema.as_deref().map(Schema::load).transpose().map_err(|errors| {
        errors.into_iter().for_each(|error| _ = Failure::from(error).report(messages, None));
        Failure::Reported(2)
    })?;
    let mut listing =
        folders::list(&arguments.files, arguments.input.from, FileFilter::All, messages);
    // A schema is often in the same folder as the files that it describes. Skip it unless it was
    // named.
    let is_schema = |path: &Path| schema.as_ref().is_some_and(|schema| schema.is_own_file(path));
    listing.files.retain(|file| {
        !file.as_ref().is_ok_and(|path| !arguments.files.contains(path) && is_schema(path))
    });
    for_each(listing.files, messages, |path| check_file(path, arguments, schema.as_ref()))?;
    if arguments.deny_warnings && listing.has_empty_folder {
        Err(Failure::Reported(1))
    } else {
        Ok(())
    }
}

fn check_file(path: &Path, arguments: &CheckArgs, schema: Option<&Schema>) -> Outcome {
    let mut input = InputFile::open(path, &arguments.input)?;
    let (format, messages) = (input.format, arguments.message_format);
    let has_warned = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&has_warned);
    let options = arguments.tags.options().file(input.name).strict(arguments.strict);
    let options = options.on_warning(move |warning| {
        flag.store(true, Ordering::Relaxed);
        report_warning(warning, messages);
    });
    let is_stream = arguments.stream && format.has_streams() || arguments.input.is_stream(path);
    let errors = if let Some(schema) = schema {
        schema.check(format, &input.read_all(&options)?, is_stream, &options)
    } else if is_stream {
        input.show_progress();
        Vec::from_iter(options.check_stream(format, &mut input).err())
    } else {
        options.check(format, input.read_all(&options)?)
    };
    let worst =
        errors.into_iter().map(|error| input.name_error(error).report(messages, None)).max();
    let is_denied = arguments.deny_warnings && has_warned.load(Ordering::Relaxed);
    worst.or(is_denied.then_some(1)).map_or(Ok(()), |code| Err(Failure::Reported(code)))
}
