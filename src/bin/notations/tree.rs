//! `convert --tree`, which converts Jevko's syntax tree. This also works for markup, which is not
//! data.

use notations::jevko::{Subjevko, Tree};
use notations::{Converter, Document, Format, Loss, ReadOptions, WriteOptions};
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Outcome};
use crate::files::InputFile;

/// The depth limit for the converted tree. Each level of Jevko becomes a map, a sequence and a map.
const DEPTH: usize = 3 * 128 + 2;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Jevko {
    subjevkos: Vec<Part>,
    suffix: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a subjevko")]
struct Part {
    prefix: String,
    jevko: Jevko,
}

impl From<Tree> for Jevko {
    fn from(tree: Tree) -> Self {
        let part = |Subjevko { prefix, tree }| Part { prefix, jevko: tree.into() };
        Self { subjevkos: tree.subjevkos.into_iter().map(part).collect(), suffix: tree.suffix }
    }
}

impl From<Jevko> for Tree {
    fn from(Jevko { subjevkos, suffix }: Jevko) -> Self {
        Self::new(
            subjevkos.into_iter().map(|part| Subjevko::new(part.prefix, part.jevko.into())),
            suffix,
        )
    }
}

/// Returns the converted text, and what the conversion lost.
pub fn convert(
    input: &mut InputFile<'_>,
    to: Format,
    is_stream: bool,
    read: &ReadOptions,
    write: &WriteOptions,
) -> Outcome<(Vec<u8>, Vec<Loss>)> {
    if is_stream || input.format != Format::Jevko && to != Format::Jevko {
        return Err(Failure::Usage("`--tree` converts one document, from Jevko or to it".into()));
    }
    let bytes = input.read_all(read)?;
    let converted = tree_of(input.format, &bytes, read).and_then(|(tree, losses)| {
        if to == Format::Jevko {
            return Ok((tree.to_string().into(), losses));
        }
        let mut text = write.clone().max_depth(DEPTH).to_vec(to, &Jevko::from(tree))?;
        text.extend((!text.ends_with(b"\n")).then_some(b'\n'));
        Ok((text, losses))
    });
    converted.map_err(|error| input.name_error(error))
}

fn tree_of(from: Format, bytes: &[u8], read: &ReadOptions) -> notations::Result<(Tree, Vec<Loss>)> {
    if from == Format::Jevko {
        // `Document` decodes the file's encoding. Its warnings are about data, so they do not apply
        // here.
        let text =
            Document::with_options(from, bytes, &read.clone().on_warning(|_| {}))?.to_string();
        return Ok((Tree::parse_with(&text, read)?, Vec::new()));
    }
    let read = read.clone().max_depth(DEPTH);
    let jevko: Jevko = Document::with_options(from, bytes, &read)?.get("")?;
    // The tree loses the same information as a conversion to JSON, so run one to find the losses.
    let (quiet, json) = (read.on_warning(|_| {}), WriteOptions::new().max_depth(DEPTH));
    let mut converter = Converter::new(from, Format::Json, &quiet, &json);
    converter.document(bytes).map(|_| (jevko.into(), converter.losses().into()))
}
