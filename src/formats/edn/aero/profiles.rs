//! Warns when the selected profile looks like a typo.

use std::ops::Range;
use std::string::String;

use super::super::reader::EdnReader;
use super::AeroEvaluator;
use crate::de::{Grammar, GrammarExt, KeyToken, Requested, TextReader, Token, walk};
use crate::error::suggest::is_one_typo_away;
use crate::error::{Error, ErrorKind, RedactableMessage, Result, Warning, WarningKind, quote};
use crate::options::PendingWarning;
use crate::text::kind::{Atom, Shape};

/// Receives the name of a profile and its span.
type OnProfile<'a> = dyn FnMut(&str, Range<usize>) + 'a;

impl AeroEvaluator<'_> {
    /// Warns if no `#profile` mentions the selected profile, but one mentions a name that is one
    /// typo away. Tags that were never evaluated are checked too.
    pub(crate) fn check_profile(&mut self) {
        let Some(profile) = self.aero.profile.as_deref() else { return };
        let (mut is_named, mut similar) = (false, None);
        let imports = self.imports.files.iter().map(|file| (&*file.text, file.start, 0));
        for (text, base, root) in [(self.text, 0, self.root)].into_iter().chain(imports) {
            let mut reader = EdnReader::new(text.into(), &self.options);
            reader.cursor.pos = reader.cursor.pos.max(root);
            // A file with no element fails here, and has no profiles.
            let _ = reader.begin().and_then(|()| {
                find_profiles(&mut reader, &mut |name, span| {
                    is_named |= name == profile;
                    if similar.is_none() && is_one_typo_away(profile, name) {
                        similar = Some((String::from(name), base + span.start..base + span.end));
                    }
                })
            });
        }
        let Some((name, span)) = similar.filter(|_| !is_named) else { return };
        let problem = format!("no `#profile` has the profile `:{}`", quote(profile));
        let message = RedactableMessage::with_fallback(
            format!("{problem}; did you mean `:{}`?", quote(&name)),
            format!("{problem}, but one is similar"),
        );
        let report = Error::new(ErrorKind::Reference, message).with_span(span.clone());
        self.imports
            .notes
            .push(PendingWarning::Ready(span, Warning::new(WarningKind::UnknownProfile, report)));
    }
}

/// Reads a value, and calls `found` with each keyword that is a key of a `#profile` or is in one.
fn find_profiles(grammar: &mut dyn Grammar<'_>, found: &mut OnProfile<'_>) -> Result<()> {
    let (mark, token) = (grammar.mark(), grammar.next(Requested::Any)?);
    if !matches!(token, Token::Tag(tag) if grammar.cursor().str(tag) == "profile")
        || grammar.cursor().peek() != b'{'
    {
        return walk::inside(grammar, token, mark, |grammar| find_profiles(grammar, found));
    }
    let Token::Open(Shape::Map, frame) = grammar.next(Requested::Any)? else { return Ok(()) };
    walk::each_entry(grammar, frame, &mut |grammar, frame, key, _| {
        match key {
            KeyToken::Text { atom: Atom::Keyword, text, span } => {
                found(grammar.cursor().str(text), span)
            }
            KeyToken::Text { .. } => {}
            KeyToken::Value => {
                find_keywords(grammar, found).and_then(|()| grammar.after_key(frame))?
            }
        }
        find_profiles(grammar, found)
    })
}

fn find_keywords(grammar: &mut dyn Grammar<'_>, found: &mut OnProfile<'_>) -> Result<()> {
    let (mark, token) = (grammar.mark(), grammar.next(Requested::Any)?);
    if let Token::Atom(Atom::Keyword, text) = token {
        let cursor = grammar.cursor();
        found(cursor.str(text), mark.offset()..cursor.pos);
    }
    walk::inside(grammar, token, mark, |grammar| find_keywords(grammar, found))
}
