//! `convert`.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::path::Path;

use clap::builder::styling::AnsiColor;
use notations::{Converter, Keys, Loss, NonFinite, Style, WriteOptions};

use crate::arguments::{self, Convert};
use crate::failure::{Failure, Outcome, say, show_warning};
use crate::files::{Input, Output, format_of, is_json_lines, is_standard};
use crate::tree;

pub fn convert(arguments: &Convert) -> Outcome {
    let mut input = Input::open(&arguments.file, &arguments.input)?;
    let target = arguments.output.as_deref().unwrap_or(Path::new("-"));
    let to = match arguments.to {
        Some(format) => format,
        None if is_standard(target) => input.format,
        None => format_of(target, "--to")?,
    };
    let read = arguments
        .tags
        .options()
        .file(input.name)
        .on_warning(show_warning)
        .strict(arguments.strict)
        .infer_scalars(arguments.infer);
    let write = write_options(arguments);
    let is_stream = arguments.stream
        || arguments.input.is_stream(&arguments.file)
        || arguments.to.is_none() && is_json_lines(target);
    if arguments.tree {
        let (text, losses) = tree::convert(&mut input, to, is_stream, &read, &write)?;
        let is_asked = |loss: &Loss| {
            arguments.no_comments && matches!(loss, Loss::Comments | Loss::SwitchedOff)
        };
        let losses = Vec::from_iter(losses.into_iter().filter(|loss| !is_asked(loss)));
        return Output::whole(target, &text).map(|()| warn(&losses));
    }
    let mut converter =
        Converter::new(input.format, to, &read, &write).comments(!arguments.no_comments);
    if is_stream && !to.has_streams() {
        return Err(Failure::Usage(format!(
            "{to} has no streams; a stream converts to edn, djed, jevko or json"
        )));
    }
    if is_stream {
        let output = RefCell::new(Output::create(target)?);
        if !is_standard(target) || !io::IsTerminal::is_terminal(&io::stdout()) {
            input.show_progress();
        }
        let mut writer = Passing(&output, None);
        let converted = converter.stream(&mut Nudging(&mut input, &output), &mut writer);
        writer.1.map_or(Ok(()), Err)?;
        converted.map_err(|error| input.blame(error))?;
        output.into_inner().commit()?;
    } else {
        let text = converter.document(&input.read_all(&read)?);
        Output::whole(target, &text.map_err(|error| input.blame(error))?)?;
    }
    drop(input);
    warn(converter.losses());
    Ok(())
}

pub fn warn(losses: &[Loss]) {
    losses.iter().for_each(|loss| say(AnsiColor::Yellow, "warning", loss));
}

fn write_options(arguments: &Convert) -> WriteOptions {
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
    if let Some(spaces) = arguments.indent {
        write = write.indent(spaces.into());
    }
    if let Some(columns) = arguments.width {
        write = write.width(columns);
    }
    if let Some(non_finite) = arguments.non_finite {
        write = write.non_finite(match non_finite {
            arguments::NonFinite::Null => NonFinite::Null,
            arguments::NonFinite::String => NonFinite::String,
            arguments::NonFinite::Error => NonFinite::Error,
        });
    }
    write
}

/// A writer that keeps its own failure, which is not the input's.
struct Passing<'a, 'b>(&'a RefCell<Output<'b>>, Option<Failure>);

impl Write for Passing<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1 = self.0.borrow_mut().write(bytes).err();
        if self.1.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A reader that first passes on the output so far, since it may have to wait.
struct Nudging<'a, 'b, R>(R, &'a RefCell<Output<'b>>);

impl<R: Read> Read for Nudging<'_, '_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.borrow_mut().nudge();
        self.0.read(buffer)
    }
}
