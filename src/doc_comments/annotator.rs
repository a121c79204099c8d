//! Decides which comments go where, as the serializer reports each key and value.

use std::collections::HashMap;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use unicode_width::UnicodeWidthStr;

use super::candidates::Candidates;
use super::placeholder::Placeholder;
use super::schema::{DocSchema, SubschemaId};
use super::wrap::{summary, wrap};
use crate::options::WriteOptions;
use crate::ser::{AnnotationLine, Annotator, Render};
use crate::text::kind::Shape;

pub(super) struct DocAnnotator {
    schema: Arc<DocSchema>,
    options: WriteOptions,
    render: Render,
    open: Vec<AnnotatedCollection>,
    /// The subschemas that the next value may fit. With none, nothing inside it has comments.
    next: Vec<SubschemaId>,
    /// A cache for [`Self::unset_entry`]. Comparing the variants of an enum needs the same entries
    /// at a field's key, when it is left out, and at the end of its map.
    unset_entries: HashMap<UnsetField, UnsetEntry>,
}

/// The name of an unset field, its subschemas, and the width to write it in.
type UnsetField = (String, Vec<SubschemaId>, usize);

/// The lines of comment above a commented-out entry, and the text of that entry.
type UnsetEntry = (Vec<String>, String);

/// A collection that is being serialized.
#[derive(Default)]
struct AnnotatedCollection {
    candidates: Candidates,
    is_sorted: bool,
    is_closing: bool,
    count: usize,
    /// The fields so far, including those that were left out.
    fields: Vec<String>,
    /// Whether the latest entry is a field, and not an item or an entry of a Rust map.
    is_at_field: bool,
    /// Whether the latest entry has comments, so that an empty line sets the next one apart.
    has_commented: bool,
    /// The subschemas of the items that have had their comments. Items like these get none.
    documented: Vec<SubschemaId>,
    /// Whether an empty line is above the latest entry.
    follows_gap: bool,
    /// Whether the text ends with the empty line above an entry that has since been left out.
    ends_in_gap: bool,
    /// Each key whose comment is undecided, and the subschema that each choice belongs to.
    undecided: Vec<(String, Vec<SubschemaId>)>,
}

impl DocAnnotator {
    pub(super) fn new(schema: Arc<DocSchema>, options: WriteOptions, render: Render) -> Self {
        let (open, unset_entries) = Default::default();
        Self { schema, options, render, open, next: vec![DocSchema::ROOT], unset_entries }
    }

    /// Returns the subschemas that earlier items had, if the innermost collection is an item.
    fn documented(&self) -> &[SubschemaId] {
        match &self.open[..] {
            [.., parent, _] if !parent.is_at_field => &parent.documented,
            _ => &[],
        }
    }

    /// Returns `true` if the innermost collection can only be like an earlier item.
    fn is_repeat(&self) -> bool {
        let ids = self.open.last().map(|this| this.candidates.ids()).unwrap_or_default();
        ids.iter().all(|id| self.documented().contains(id))
    }

    /// Returns the candidates of the innermost map that have the field `name`.
    fn owners(&self, name: &str) -> Vec<SubschemaId> {
        let mut owners = self.open.last().map(|this| this.candidates.ids()).unwrap_or_default();
        owners.retain(|&id| self.schema[id].property(name).is_some());
        owners
    }

    /// Returns `true` if the `owners` of the field `name` would not all write it alike when it is unset.
    fn entries_differ(&mut self, owners: &[SubschemaId], name: &str, width: usize) -> bool {
        if owners.len() < 2 || self.open.last().is_none_or(|this| this.is_closing) {
            return false;
        }
        let schema = self.schema.clone();
        let properties = owners.iter().filter_map(|&id| schema[id].property(name));
        let mut entries =
            properties.map(|it| (!it.is_required).then(|| self.unset_entry(name, &[it.id], width)));
        entries.next().is_some_and(|first| entries.any(|it| it != first))
    }

    /// Returns the comments for the key `name`. The variants of an untagged enum may each have their own
    /// for it, and only the later entries show which variant this is.
    fn comments_for(&mut self, name: &str, width: usize) -> Vec<AnnotationLine> {
        let (schema, owners, index) = (&*self.schema, self.owners(name), self.open.len() - 1);
        let AnnotatedCollection { ref candidates, is_sorted, is_closing, .. } = self.open[index];
        let is_tag = |&id: &SubschemaId| {
            schema[id].property(name).is_some_and(|it| schema[it.id].constants.len() == 1)
        };
        let is_documented = |id: &SubschemaId| self.documented().contains(id);
        if owners.len() < 2 || is_closing || owners.iter().all(is_tag) {
            let lines =
                self.describe(candidates, name, width).into_iter().map(AnnotationLine::Comment);
            return lines
                .filter(|_| owners.len() < 2 || !owners.iter().any(is_documented))
                .collect();
        }
        let describe = |id: &SubschemaId| match is_documented(id) {
            true => Vec::new(),
            false => self.describe(&Candidates::new(schema, &[*id]), name, width),
        };
        let mut each: Vec<_> = owners.iter().map(describe).collect();
        if each.iter().all(|lines| *lines == each[0]) && !self.entries_differ(&owners, name, width)
        {
            return each.swap_remove(0).into_iter().map(AnnotationLine::Comment).collect();
        }
        // Sorting moves the text, so nothing can be inserted into it later.
        if is_sorted || each.iter().all(Vec::is_empty) {
            return Vec::new();
        }
        self.open[index].undecided.push((name.into(), owners));
        vec![AnnotationLine::Undecided(each)]
    }

    /// Returns the commented-out entry of the field `name`, below the doc comments of what is in it.
    fn unset_entry(&mut self, name: &str, ids: &[SubschemaId], width: usize) -> UnsetEntry {
        let field = (name.into(), ids.into(), width);
        if let Some(entry) = self.unset_entries.get(&field) {
            return entry.clone();
        }
        let mut list = String::new();
        self.list_fields(ids, "", &mut Vec::new(), &mut list);
        let entry = (wrap(&list, width), self.entry(name, ids, width));
        self.unset_entries.insert(field, entry.clone());
        entry
    }

    /// Returns the candidates of the innermost map and the name of its latest entry, if that is a field.
    fn field(open: &mut [AnnotatedCollection]) -> Option<(&mut Candidates, &str)> {
        let this = open.last_mut().filter(|this| this.is_at_field)?;
        Some((&mut this.candidates, this.fields.last()?))
    }

    /// Returns the doc comment of the field `name`, and the list of its unit variants.
    fn describe(&self, candidates: &Candidates, name: &str, width: usize) -> Vec<String> {
        let schema = &*self.schema;
        let mut lines = wrap(candidates.doc(schema, name), width);
        let properties = candidates.properties(schema, name);
        let value = Candidates::new(schema, &Vec::from_iter(properties.iter().map(|it| it.1.id)));
        let items = Candidates::new(schema, &value.item(schema, usize::MAX));
        let (lead, mut variants) = match (value.unit_variants(schema), items.unit_variants(schema))
        {
            (Some(variants), _) => ("One of:", variants),
            (_, Some(variants)) => ("Each is one of:", variants),
            _ => return lines,
        };
        // The tag of an enum is a string, and its doc comments are those of the variants.
        let is_tag = properties.len() > 1 && properties.len() == variants.len();
        if is_tag {
            variants.iter_mut().zip(&properties).for_each(|(it, (part, _))| it.1 = &part.doc);
        }
        let is_string = is_tag && !self.options.keyword_values.iter().any(|key| key == name);
        let spell = |variant: &str| {
            self.spell(if is_string {
                Placeholder::Scalar(variant.into())
            } else {
                Placeholder::Name(variant.into())
            })
        };
        let list = match &variants[..] {
            [] | [_] => return lines,
            _ if variants.iter().all(|variant| variant.1.is_empty()) => {
                format!(" {}", Vec::from_iter(variants.iter().map(|it| spell(it.0))).join(", "))
            }
            _ => variants.iter().map(|it| format!("\n{}", bullet(&spell(it.0), it.1))).collect(),
        };
        lines.extend(wrap(&format!("{lead}{list}"), width));
        lines
    }

    /// Returns a scalar as it is spelled inside a collection.
    fn spell(&self, scalar: Placeholder) -> String {
        let text = self.render(&self.options, &Placeholder::Seq(Shape::Vector, vec![scalar]));
        let text = text.trim();
        text.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(text).trim().into()
    }

    /// Returns the text of `placeholder`, or an empty string if the format cannot represent it.
    fn render(&self, options: &WriteOptions, placeholder: &Placeholder) -> String {
        (self.render)(options, &|sink| placeholder.write(sink)).unwrap_or_default()
    }

    /// Returns the text of an entry for the field `name`, on one line if that fits.
    fn entry(&self, name: &str, ids: &[SubschemaId], width: usize) -> String {
        let map = Placeholder::Map(vec![(
            Placeholder::Name(name.into()),
            Placeholder::new(&self.schema, ids),
        )]);
        let options = self.options.clone().sort_keys(false).width(width + "{}".len());
        let text = without_braces(&self.render(&options, &map));
        if !text.contains('\n') {
            return text;
        }
        // A string that spans lines can be neither indented nor joined. Compact text may escape it.
        if map.has_line_break() {
            let compact = without_braces(&self.render(&options.pretty(false), &map));
            return if compact.contains('\n') { text } else { compact };
        }
        // On one line, a string needs its quotes.
        let lines = without_braces(&self.render(&options.strict(true).width(usize::MAX / 2), &map));
        let joined = Vec::from_iter(lines.lines().map(str::trim)).join(" ");
        if joined.is_empty() || joined.width() > width { text } else { joined }
    }

    /// Lists the doc comments of the fields inside a value that is left out.
    fn list_fields(
        &self,
        ids: &[SubschemaId],
        prefix: &str,
        ancestors: &mut Vec<SubschemaId>,
        list: &mut String,
    ) {
        let mut candidates = Candidates::new(&self.schema, ids);
        candidates.retain_type(&self.schema, "object");
        candidates.decide();
        for property in candidates.all(&self.schema).into_iter().flat_map(|part| &part.properties) {
            if ancestors.contains(&property.id) {
                continue;
            }
            let (path, doc) = (format!("{prefix}{}", property.name), &self.schema[property.id].doc);
            if !doc.is_empty() {
                list.extend([&bullet(&path, doc), "\n"]);
            }
            if property.is_required {
                ancestors.push(property.id);
                self.list_fields(&[property.id], &format!("{path}."), ancestors, list);
                ancestors.pop();
            }
        }
    }

    /// Returns an empty line if the next entry needs one above it.
    fn gap(&mut self, has_comments: bool) -> Option<AnnotationLine> {
        let this = self.open.last_mut()?;
        let is_apart = std::mem::replace(&mut this.has_commented, has_comments) || has_comments;
        // Sorting could make the empty line the first one.
        let is_needed = is_apart && this.count > 1 && !this.is_sorted;
        let is_there = std::mem::take(&mut this.ends_in_gap);
        this.follows_gap = is_needed || is_there;
        (is_needed && !is_there).then_some(AnnotationLine::Blank)
    }
}

impl Annotator for DocAnnotator {
    fn header(&mut self, width: usize) -> Vec<AnnotationLine> {
        let lines = wrap(&self.schema[DocSchema::ROOT].doc, width);
        let blank = (!lines.is_empty()).then_some(AnnotationLine::Blank);
        lines.into_iter().map(AnnotationLine::Comment).chain(blank).collect()
    }

    fn open(&mut self, shape: Shape, is_sorted: bool) {
        // A set is sorted by the text of its elements, which comments would be part of.
        let ids = if is_sorted && shape == Shape::Set { &[][..] } else { &self.next };
        let mut candidates = Candidates::new(&self.schema, ids);
        let type_name = if shape == Shape::Map { "object" } else { "array" };
        candidates.retain_type(&self.schema, type_name);
        self.value_type(type_name);
        self.open.push(AnnotatedCollection {
            candidates,
            is_sorted,
            ..AnnotatedCollection::default()
        });
    }

    fn item(&mut self) {
        let is_repeat = self.is_repeat();
        let Some(this) = self.open.last_mut() else { return };
        self.next =
            if is_repeat { Vec::new() } else { this.candidates.item(&self.schema, this.count) };
        (this.count, this.is_at_field) = (this.count + 1, false);
    }

    fn key(&mut self, name: &str, width: usize) -> Vec<AnnotationLine> {
        let Some(this) = self.open.last_mut() else { return Vec::new() };
        self.next = this.candidates.enter(&self.schema, name);
        this.is_at_field = !this.candidates.properties(&self.schema, name).is_empty();
        this.count += 1;
        this.fields.extend(this.is_at_field.then(|| name.into()));
        if self.is_repeat() {
            self.next.clear();
            return Vec::new();
        }
        let lines = self.comments_for(name, width);
        self.gap(!lines.is_empty()).into_iter().chain(lines).collect()
    }

    fn text(&mut self, text: &str) {
        if let Some((candidates, name)) = Self::field(&mut self.open) {
            candidates.retain_tag(&self.schema, name, text);
        }
        self.value_type("string");
    }

    fn value_type(&mut self, type_name: &str) {
        if let Some((candidates, name)) = Self::field(&mut self.open) {
            candidates.retain_field_type(&self.schema, name, type_name);
        }
    }

    fn left_out(&mut self, width: usize) -> Vec<AnnotationLine> {
        let Some(this) = self.open.last_mut() else { return Vec::new() };
        let Some(name) =
            this.fields.last().filter(|_| this.is_at_field && !self.next.is_empty()).cloned()
        else {
            this.count -= 1;
            return Vec::new();
        };
        this.has_commented = true;
        if !self.entries_differ(&self.owners(&name), &name, width) {
            let (comments, text) = self.unset_entry(&name, &self.next.clone(), width);
            let entry = (!text.is_empty()).then_some(AnnotationLine::Entry(text));
            return comments.into_iter().map(AnnotationLine::Comment).chain(entry).collect();
        }
        // The entry and its comment wait for the end of the map, when the variant is known.
        if let Some(this) = self.open.last_mut() {
            this.undecided.iter_mut().filter(|it| it.0 == name).for_each(|it| it.1.clear());
            (this.count, this.ends_in_gap) = (this.count - 1, this.follows_gap);
            (this.has_commented, this.is_at_field) = (false, false);
            this.fields.pop();
        }
        Vec::new()
    }

    fn close(&mut self, width: usize) -> (Vec<Option<usize>>, Vec<AnnotationLine>) {
        let (schema, mut lines) = (self.schema.clone(), Vec::new());
        let Some(this) = self.open.last_mut() else { return Default::default() };
        let fields = &this.fields;
        this.candidates.retain(&schema, &|part| {
            part.properties.iter().all(|it| !it.is_required || fields.contains(&it.name))
        });
        // Of the variants that fit, serde reads the first.
        this.candidates.decide();
        this.is_closing = true;
        let chosen = this.candidates.ids();
        let choose =
            |(_, owners): &(_, Vec<SubschemaId>)| owners.iter().position(|id| chosen.contains(id));
        let choices = this.undecided.iter().map(choose).collect();
        // serde does not report the fields that a flattened struct leaves out.
        for property in this.candidates.all(&schema).into_iter().flat_map(|part| &part.properties) {
            if self.open.last().is_some_and(|this| !this.fields.contains(&property.name)) {
                lines.extend(self.key(&property.name, width));
                lines.extend(self.left_out(width));
            }
        }
        if let (Some(this), Some(parent)) = (self.open.pop(), self.open.last_mut())
            && !parent.is_at_field
            && this.count > 0
        {
            let new: Vec<SubschemaId> = this
                .candidates
                .ids()
                .into_iter()
                .filter(|id| !parent.documented.contains(id))
                .collect();
            parent.documented.extend(new);
        }
        (choices, lines)
    }
}

fn bullet(name: &str, doc: &str) -> String {
    if doc.is_empty() { format!("- {name}") } else { format!("- {name}: {}", summary(doc)) }
}

/// Returns the text of a map's only entry, given the text of the map.
fn without_braces(map: &str) -> String {
    let Some(inner) = map.strip_prefix('{').and_then(|it| it.strip_suffix('}')) else {
        return map.trim_end().into();
    };
    // The entry starts beside the opening brace, or indented on the next line.
    let inner = inner.strip_prefix('\n').map_or(format!(" {inner}"), String::from);
    let indent = " ".repeat(inner.len() - inner.trim_start_matches(' ').len());
    let lines = inner.trim_end().split('\n').map(|line| line.strip_prefix(&indent).unwrap_or(line));
    Vec::from_iter(lines).join("\n")
}
