//! `check` and `convert`.

use std::cell::RefCell;
use std::io::{self, Read};
use std::path::Path;

use clap::builder::styling::AnsiColor;
use notations::__private::{self as library, Conversion, Loss};
use notations::{Format, Keys, NonFinite, ReadOptions, Style, WriteOptions};

use crate::arguments::{self, Check, Convert};
use crate::failure::{Failure, Outcome, for_each, say};
use crate::files::{Input, Output, format_of, is_standard};

pub fn check(arguments: &Check) -> Outcome {
    let options = ReadOptions::new().strict(arguments.strict);
    for_each(&arguments.files, |path| {
        let mut input = Input::open(path, arguments.input.from)?;
        let format = input.format;
        let checked = if arguments.stream && Conversion::can_stream(format) {
            input.show_progress();
            library::check_stream(format, &mut input, &options)
        } else {
            let bytes = input.read_all(&options)?;
            library::decode(&bytes, &options)
                .and_then(|text| library::check(format, &text, &options))
        };
        checked.map_err(|error| input.blame(error))
    })
}

pub fn convert(arguments: &Convert) -> Outcome {
    let mut input = Input::open(&arguments.file, arguments.input.from)?;
    let target = arguments.output.as_deref().unwrap_or(Path::new("-"));
    let to = match arguments.to {
        Some(format) => format,
        None if is_standard(target) => input.format,
        None => format_of(target, "--to")?,
    };
    let conversion = conversion(arguments, input.format, to);
    if arguments.stream && !Conversion::can_stream(to) {
        return Err(Failure::Usage(format!(
            "{to} has no streams; with `--stream`, convert to edn, djed, jevko or json"
        )));
    }
    let losses = if arguments.stream {
        let output = RefCell::new(Output::create(target)?);
        if !is_standard(target) || !io::IsTerminal::is_terminal(&io::stdout()) {
            input.show_progress();
        }
        let losses = conversion
            .stream(&mut Nudging(&mut input, &output), &mut |item| output.borrow_mut().write(item));
        let losses = losses.map_err(|error| input.blame(error))?;
        output.into_inner().commit().map(|()| losses)?
    } else {
        let bytes = input.read_all(&conversion.read)?;
        let converted =
            library::decode(&bytes, &conversion.read).and_then(|text| conversion.document(&text));
        let (text, losses) = converted.map_err(|error| input.blame(error))?;
        Output::whole(target, &text).map(|()| losses)?
    };
    drop(input);
    warn(&losses);
    Ok(())
}

pub fn warn(losses: &[Loss]) {
    losses.iter().for_each(|loss| say(AnsiColor::Yellow, "warning", loss));
}

fn conversion(arguments: &Convert, from: Format, to: Format) -> Conversion {
    let mut write = (WriteOptions::new()
        .pretty(!arguments.compact)
        .strict(arguments.strict)
        .spell_keys(arguments.spell_keys)
        .sort_keys(arguments.sort_keys))
    .keys(if arguments.keyword_keys { Keys::Keywords } else { Keys::Natural })
    .style(match arguments.style {
        arguments::Style::Slip => Style::Slip,
        arguments::Style::Light => Style::Light,
        arguments::Style::Treble => Style::Treble,
        arguments::Style::Single => Style::Single,
    });
    if let Some(non_finite) = arguments.non_finite {
        write = write.non_finite(match non_finite {
            arguments::NonFinite::Null => NonFinite::Null,
            arguments::NonFinite::String => NonFinite::String,
            arguments::NonFinite::Error => NonFinite::Error,
        });
    }
    let read = ReadOptions::new().strict(arguments.strict).infer_scalars(arguments.infer);
    Conversion { from, to, read, write, comments: !arguments.no_comments }
}

/// A reader that first passes on the output so far, since it may have to wait.
struct Nudging<'a, 'b, R>(R, &'a RefCell<Output<'b>>);

impl<R: Read> Read for Nudging<'_, '_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.borrow_mut().nudge();
        self.0.read(buffer)
    }
}
