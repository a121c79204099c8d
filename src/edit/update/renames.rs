//! Detects values that moved from one key of a map to another.

use alloc::vec::Vec;

use super::diff::Diff;
use super::entries::MapStates;
use super::matching::{Links, groups};
use crate::Value;
use crate::edit::patch::{EntryEdit, MapPatch};
use crate::edit::path::{ResolvedStep, is_collection, walk};
use crate::edit::snapshot::TypedValue;
use crate::error::Result;
use crate::ser::CollectionOrigin;
use crate::value::{Set, hash_of};

impl Diff<'_> {
    /// Renames each entry of a Rust map whose key changed and whose value did not, and returns
    /// their old and new keys.
    ///
    /// Returns an error if a value with hidden data may have moved to another key in any other way.
    #[inline]
    pub(super) fn renames(&mut self, map: &MapStates<'_>, entries: &mut MapPatch) -> Result<Set> {
        let (old, new, mut renamed) = (map.states.old, map.states.new, Set::new());
        let is_data = !matches!(old.origin(), CollectionOrigin::Struct | CollectionOrigin::Variant);
        // A scalar that equals the old value of another key is a coincidence, unless one key was
        // removed and the other added.
        let is_candidate = |other: Option<TypedValue<'_>>, value: &Value| match other {
            Some(other) => is_collection(value) && other.value != value,
            None => is_data || is_collection(value),
        };
        let [before, after] = [old, new].map(|map| Vec::from_iter(map.entries()));
        let [sources, targets] =
            [(&before, new), (&after, old)].map(|(entries, other)| {
                Vec::from_iter((0..entries.len()).filter(|&index| {
                    is_candidate(other.get(entries[index].0), entries[index].1.value)
                }))
            });
        let is_one_entry = matches!((&sources[..], &targets[..]), (&[from], &[to]) if before[from].0 == after[to].0);
        if self.is_follow_up || sources.is_empty() || targets.is_empty() || is_one_entry {
            return Ok(renamed);
        }
        let [by_old_value, by_new_value] =
            [(&sources, &before), (&targets, &after)].map(|(indices, entries)| {
                groups(indices.iter().map(|&index| (hash_of(entries[index].1.value), index)))
            });
        let [old_values, new_values] = [&before, &after]
            .map(|entries| Vec::from_iter(entries.iter().map(|(_, value)| *value)));
        let links = Links::new(&old_values, &new_values);
        let is_added = |to: usize| old.get(after[to].0).is_none();
        for from in sources {
            let ((key, value), hash) = (before[from], hash_of(before[from].1.value));
            let (is_gone, equal) =
                (new.get(key).is_none(), by_new_value.get(&hash).map_or(&[][..], Vec::as_slice));
            let is_linked = is_data && is_gone && links.partners(from).any(is_added);
            // Two values such as `[]` or `{:on true}` are often equal by chance.
            let mut has_text = false;
            walk(value.value, &mut |part| has_text |= part.is_string());
            if equal.is_empty() && !is_linked || !is_gone && !has_text {
                continue;
            }
            if let (&[to], [_], true) = (equal, &by_old_value[&hash][..], is_data && is_gone)
                && is_added(to)
                && after[to].1.value == value.value
                && self.written_key(map.raw, after[to].0).is_none()
                && let Some((written, _)) = self.written_entry(map, key, value)
            {
                *entries.edit(written) = EntryEdit::Rename(self.new_key(map, after[to].0)?);
                renamed.extend([key.clone(), after[to].0.clone()]);
                continue;
            }
            let overwritten = equal
                .first()
                .filter(|_| has_text)
                .and_then(|&to| Some((after[to].0, old.get(after[to].0)?)));
            for (key, value) in [(key, value)].into_iter().chain(overwritten) {
                if let Some((written, raw)) = self.written_entry(map, key, value)
                    && let Some(hidden) = self.document.hidden(raw, value)
                {
                    self.route.push((ResolvedStep::Key(written.clone()), 0));
                    return Err(self.reject(
                        &format!("it is unclear whether this value was moved to another key or replaced, and it holds {hidden}"),
                        "say which with `rename`, `remove` or `set` first, and then call `update`",
                    ));
                }
            }
        }
        Ok(renamed)
    }
}
