//! `check`.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::arguments::Check;
use crate::failure::{Failure, Outcome, for_each, report_warning};
use crate::files::Input;
use crate::folders::{self, Selection};

pub fn check(arguments: &Check) -> Outcome {
    let messages = arguments.message_format;
    let listing = folders::list(&arguments.files, arguments.input.from, Selection::All, messages);
    for_each(listing.files, messages, |path| check_file(path, arguments))?;
    if arguments.deny_warnings && listing.has_empty_folder {
        Err(Failure::Reported(1))
    } else {
        Ok(())
    }
}

fn check_file(path: &Path, arguments: &Check) -> Outcome {
    let mut input = Input::open(path, &arguments.input)?;
    let (format, messages) = (input.format, arguments.message_format);
    let has_warned = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&has_warned);
    let options = arguments.tags.options().file(input.name).strict(arguments.strict);
    let options = options.on_warning(move |warning| {
        flag.store(true, Ordering::Relaxed);
        report_warning(warning, messages);
    });
    let errors = if arguments.stream && format.has_streams() || arguments.input.is_stream(path) {
        input.show_progress();
        Vec::from_iter(options.check_stream(format, &mut input).err())
    } else {
        options.check(format, input.read_all(&options)?)
    };
    let worst = errors.into_iter().map(|error| input.blame(error).report(messages, None)).max();
    let is_denied = arguments.deny_warnings && has_warned.load(Ordering::Relaxed);
    worst.or(is_denied.then_some(1)).map_or(Ok(()), |code| Err(Failure::Reported(code)))
}
