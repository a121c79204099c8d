//! The syntax error repairs and the warnings that are specific to Jevko.

use super::EDITING;
use super::reader::JevkoReader;
use super::text;
use crate::de::{Frame, TextReader};
use crate::diagnose::lints::{foreign_comments, strange_edges, warning};
use crate::diagnose::{DiagnosisRules, Explanation, RepairSearch, Warnings};
use crate::error::{Result, WarningKind};
use crate::options::ReadOptions;
use crate::syntax::{EditingRules, Events, Kind, Tree};
use crate::text::kind::{Atom, Shape};

pub(super) const DIALECT: DiagnosisRules = DiagnosisRules {
    error_advisor: &super::ERROR_ADVISOR,
    editing: &EDITING,
    comment: None,
    repairs,
};

/// The dialect for `check`, which also accepts markup: text mixed with subjevkos.
pub(crate) const CHECK_RULES: &DiagnosisRules =
    &DiagnosisRules { editing: &EditingRules { build: build_markup, ..EDITING }, ..DIALECT };

/// Suggests escaping a backtick that starts an invalid escape.
fn repairs(search: &mut RepairSearch<'_>) {
    if let Some(at) = search.error_span.start.checked_sub(1).filter(|&at| search.byte(at) == b'`') {
        search.insert(at, "`", Explanation::None);
    }
}

/// Builds the tree of any Jevko text, with an entry for each subjevko.
fn build_markup(bytes: &[u8], options: &ReadOptions, tree: &mut dyn Events) -> Result<()> {
    let reader = &mut JevkoReader::new(JevkoReader::input(bytes)?, options);
    let mut open = vec![Frame::new(0, Frame::END)];
    while let Some(&frame) = open.last() {
        let start = reader.cursor.pos;
        let (_, bracket) = text::read(&mut reader.cursor, start)?;
        let text = reader.trimmed_span(start..bracket);
        if reader.cursor.byte(bracket) == b'[' {
            if open.len() > reader.cursor.max_depth {
                return Err(reader.cursor.too_deep(bracket));
            }
            tree.open(reader, Kind::Entry, text.start);
            if !text.is_empty() {
                tree.key(reader, Atom::String, "", text);
            }
            tree.open(reader, Kind::Collection(Shape::Vector), bracket);
            tree.token(reader, Kind::Open, bracket..bracket + 1);
            reader.cursor.pos = bracket + 1;
            open.push(Frame::new(bracket, b']'));
            continue;
        }
        tree.token(reader, Kind::Scalar, text);
        reader.cursor.pos = reader.cursor.after_closer(&frame, bracket)?;
        open.pop();
        if !open.is_empty() {
            tree.token(reader, Kind::Close, bracket..bracket + 1);
            tree.close();
            tree.close();
        }
    }
    tree.gap(reader, bytes.len(), true);
    Ok(())
}

pub(crate) fn lint(tree: &Tree<'_>, warnings: &mut Warnings) {
    strange_edges(tree, warnings);
    foreign_comments(tree, "Jevko has no comments: to switch an entry off, delete it", warnings);
    for key in tree.tokens().filter(|token| matches!(token.kind, Kind::Key(_))) {
        if tree.line_feeds(key.span()) > 0 && !tree.spelling(key).starts_with(b"`") {
            let message = "this key spans lines: Jevko has no comments, so all of them are the key";
            let hint = "delete the lines above the last, or give them brackets of their own";
            warnings.push(warning(WarningKind::KeySpansLines, key.span(), message, hint));
        }
    }
}
