//! The `convert` subcommand.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::path::Path;

use clap::builder::styling::AnsiColor;
use notations::{Converter, Keys, Loss, NonFinite, Style, WriteOptions};

use crate::arguments::{ConvertArgs, NonFiniteArg, StyleArg};
use crate::failure::{Failure, Outcome, print_message, show_warning};
use crate::files::{InputFile, OutputStream, format_of, is_json_lines, is_stdio};
use crate::tree;

pub fn convert(arguments: &ConvertArgs) -> Outcome {
    let mut input = InputFile::open(&arguments.file, &arguments.input)?;
    let target = arguments.output.as_deref().unwrap_or(Path::new("-"));
    let to = match arguments.to {
        Some(format) => format,
        None if is_stdio(target) => input.format,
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
        let is_requested = |loss: &Loss| {
            arguments.no_comments && matches!(loss, Loss::Comments | Loss::SwitchedOff)
        };
        let losses = Vec::from_iter(losses.into_iter().filter(|loss| !is_requested(loss)));
        return OutputStream::write_whole(target, &text).map(|()| warn(&losses));
    }
    let mut converter =
        Converter::new(input.format, to, &read, &write).comments(!arguments.no_comments);
    if is_stream && !to.has_streams() {
        return Err(Failure::Usage(format!(
            "{to} has no streams; a stream converts to edn, djed, jevko or json"
        )));
    }
    if is_stream {
        let output = RefCell::new(OutputStream::create(target)?);
        if !is_stdio(target) || !io::IsTerminal::is_terminal(&io::stdout()) {
            input.show_progress();
        }
        let mut writer = OutputWriter(&output, None);
        let converted = converter.stream(&mut FlushingReader(&mut input, &output), &mut writer);
        writer.1.map_or(Ok(()), Err)?;
        converted.map_err(|error| input.name_error(error))?;
        output.into_inner().commit()?;
    } else {
        let text = converter.document(&input.read_all(&read)?);
        OutputStream::write_whole(target, &text.map_err(|error| input.name_error(error))?)?;
    }
    drop(input);
    warn(converter.losses());
    Ok(())
}

pub fn warn(losses: &[Loss]) {
    losses.iter().for_each(|loss| print_message(AnsiColor::Yellow, "warning", loss));
}

fn write_options(arguments: &ConvertArgs) -> WriteOptions {
    let mut write = (WriteOptions::new()
        .pretty(!arguments.compact)
        .strict(arguments.strict)
        .spell_keys(arguments.spell_keys)
        .sort_keys(arguments.sort_keys))
    .keys(if arguments.keyword_keys { Keys::Keywords } else { Keys::Natural })
    .style(match arguments.style {
        StyleArg::Slip => Style::Slip,
        StyleArg::Light => Style::Light,
        StyleArg::Treble => Style::Treble,
        StyleArg::Single => Style::Single,
    });
    if let Some(spaces) = arguments.indent {
        write = write.indent(spaces.into());
    }
    if let Some(columns) = arguments.width {
        write = write.width(columns);
    }
    if let Some(non_finite) = arguments.non_finite {
        write = write.non_finite(match non_finite {
            NonFiniteArg::Null => NonFinite::Null,
            NonFiniteArg::String => NonFinite::String,
            NonFiniteArg::Error => NonFinite::Error,
        });
    }
    write
}

/// A writer that stores its failure, so that it is not reported as an error in the input.
struct OutputWriter<'a, 'b>(&'a RefCell<OutputStream<'b>>, Option<Failure>);

impl Write for OutputWriter<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1 = self.0.borrow_mut().write(bytes).err();
        if self.1.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A reader that flushes standard output before each read, since the read may block.
struct FlushingReader<'a, 'b, R>(R, &'a RefCell<OutputStream<'b>>);

impl<R: Read> Read for FlushingReader<'_, '_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.borrow_mut().flush_stdout();
        self.0.read(buffer)
    }
}
