//! Gathering a document's comments by entry, for a conversion to carry them over.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::Notes;
use super::outline::{Entry, Form, Node, Piece};
use super::sheet::Sheet;
use crate::error::Result;
use crate::error::path::Step;
use crate::text::kind::Shape;
use crate::{Format, ReadOptions, Value};

pub(crate) fn notes_of(format: Format, text: &[u8], options: &ReadOptions) -> Result<Notes> {
    let (sheet, mut notes) = (Sheet::new(format, text, options)?, Notes::default());
    let inner = if sheet.root.entries.is_empty() {
        text.len()..text.len()
    } else {
        sheet.root.inner.clone()
    };
    notes.above = sheet.lines(sheet.pieces_in(0..inner.start));
    sheet.gather(&sheet.root, &mut notes);
    notes.below.extend(sheet.lines(sheet.pieces_in(inner.end..text.len())));
    Ok(notes)
}

impl Sheet<'_> {
    /// The comments in `span`, but for those inside the entry's own collection.
    fn comments_around(&self, entry: &Entry, span: Range<usize>) -> impl Iterator<Item = &Piece> {
        let inner = if entry.value.entries.is_empty() {
            span.end..span.end
        } else {
            entry.value.inner.clone()
        };
        let pieces = self
            .pieces_in(span.start..inner.start)
            .iter()
            .chain(self.pieces_in(inner.end..span.end));
        pieces.filter(|piece| piece.comment_text().is_some())
    }

    /// Adds the comments among the entries of `node` to its `notes`.
    fn gather(&self, node: &Node, notes: &mut Notes) {
        let Some(first) = node.entries.first() else { return };
        let mut from = node.inner.start;
        // What follows the opener on its line, and is not the first entry's, is about the whole.
        if !matches!(node.form, Form::Bare(_)) {
            let first_own = self.extent(node, 0).span.start.min(first.span.start);
            let line = self.text[from..first_own].iter().take_while(|&&byte| byte != b'\n').count();
            notes.above.extend(self.lines(self.pieces_in(from..from + line)));
            from += line;
        }
        let (mut place, mut waiting) = (0, Vec::<String>::new());
        for (index, entry) in node.entries.iter().enumerate() {
            let end = self.extent(node, index).span.end;
            waiting.extend(
                self.lines(self.comments_around(entry, core::mem::replace(&mut from, end)..end)),
            );
            let mut inner = Notes::default();
            // A merge has no entry of its own, so its comments go to the next.
            if node.shape() != Some(Shape::Map) || !entry.keys.is_empty() {
                inner.above = core::mem::take(&mut waiting);
            }
            self.gather(&entry.value, &mut inner);
            let step = |key: &Value| match key {
                Value::Char(c) => Step::Key((*c).into()),
                _ => key.key_text().map_or(Step::Index(place), |text| Step::Key(text.into())),
            };
            match &entry.keys[..] {
                _ if inner.is_empty() => {}
                [] => notes.add([Step::Index(place)], inner),
                keys => notes.add(keys.iter().map(step), inner),
            }
            place += entry.value.width();
        }
        notes
            .below
            .extend(waiting.into_iter().chain(self.lines(self.pieces_in(from..node.inner.end))));
    }
}
