//! Tracks which subschemas may apply to a value, given the part of it that has been serialized so
//! far.
//!
//! serde does not say which variant of a tagged or an untagged enum it is serializing. So all branches
//! start as candidates, and each key and tag that is written rules some of them out.

use std::string::String;
use std::vec::Vec;

use super::schema::{DocSchema, Property, Subschema, SubschemaId};
use crate::value::Value;

#[derive(Clone, Default)]
pub(super) struct Candidates {
    /// The subschemas that all apply.
    parts: Vec<SubschemaId>,
    /// One branch of each choice applies too.
    choices: Vec<Vec<Self>>,
}

impl Candidates {
    /// Returns the candidates for a value that fits one of `ids`.
    pub(super) fn new(schema: &DocSchema, ids: &[SubschemaId]) -> Self {
        let mut each = ids.iter().map(|&id| Self::expand(schema, id, &mut Vec::new()));
        match ids.len() {
            0 | 1 => each.next().unwrap_or_default(),
            _ => Self { parts: Vec::new(), choices: vec![each.collect()] },
        }
    }

    fn expand(schema: &DocSchema, id: SubschemaId, ancestors: &mut Vec<SubschemaId>) -> Self {
        // An untagged enum can hold itself without any collection in between.
        if ancestors.contains(&id) {
            return Self::default();
        }
        ancestors.push(id);
        let mut expand_all = |ids: &[SubschemaId]| -> Vec<Self> {
            ids.iter().map(|&id| Self::expand(schema, id, ancestors)).collect()
        };
        let choices = schema[id].choices.iter().map(|branches| expand_all(branches)).collect();
        let mut this = Self { parts: vec![id], choices };
        for other in expand_all(&schema[id].all_of) {
            this.parts.extend(other.parts);
            this.choices.extend(other.choices);
        }
        ancestors.pop();
        this
    }

    /// Returns the subschemas that still may apply.
    pub(super) fn all<'s>(&self, schema: &'s DocSchema) -> Vec<&'s Subschema> {
        self.ids().into_iter().map(|id| &schema[id]).collect()
    }

    pub(super) fn ids(&self) -> Vec<SubschemaId> {
        let branches = self.choices.iter().flatten().flat_map(Self::ids);
        self.parts.iter().copied().chain(branches).collect()
    }

    /// Keeps only the first branch of each choice.
    pub(super) fn decide(&mut self) {
        self.choices.iter_mut().for_each(|branches| branches.truncate(1));
        self.choices.iter_mut().flatten().for_each(Self::decide);
    }

    /// Drops each branch that has a part of its own that fails `fits`, unless its choice would be left with none.
    pub(super) fn retain(&mut self, schema: &DocSchema, fits: &dyn Fn(&Subschema) -> bool) {
        self.retain_branches(&|branch| branch.can_fit(schema, fits));
    }

    fn can_fit(&self, schema: &DocSchema, fits: &dyn Fn(&Subschema) -> bool) -> bool {
        self.parts.iter().all(|&id| fits(&schema[id]))
            && self
                .choices
                .iter()
                .all(|branches| branches.iter().any(|it| it.can_fit(schema, fits)))
    }

    fn retain_branches(&mut self, fits: &dyn Fn(&Self) -> bool) {
        for branches in &mut self.choices {
            if branches.iter().any(fits) {
                branches.retain(fits);
            }
            branches.iter_mut().for_each(|branch| branch.retain_branches(fits));
        }
    }

    pub(super) fn retain_type(&mut self, schema: &DocSchema, name: &str) {
        self.retain(schema, &|part| part.allows_type(name));
    }

    /// Drops the branches in which the key `name` cannot have a value of that type.
    pub(super) fn retain_field_type(&mut self, schema: &DocSchema, name: &str, type_name: &str) {
        self.retain(schema, &|part| {
            part.property(name).is_none_or(|property| {
                Self::new(schema, &[property.id]).can_fit(schema, &|it| it.allows_type(type_name))
            })
        });
    }

    /// Drops the branches that lack the key `name`, and returns the subschemas of its value.
    pub(super) fn enter(&mut self, schema: &DocSchema, name: &str) -> Vec<SubschemaId> {
        self.retain_branches(&|branch| !branch.properties(schema, name).is_empty());
        match &self.properties(schema, name)[..] {
            [] => self.all(schema).iter().flat_map(|part| &part.values).copied().collect(),
            properties => properties.iter().map(|(_, property)| property.id).collect(),
        }
    }

    /// Drops the branches in which the key `name` cannot have the value `text`.
    pub(super) fn retain_tag(&mut self, schema: &DocSchema, name: &str, text: &str) {
        self.retain(schema, &|part| {
            let constants = part.property(name).map_or(&[][..], |it| &schema[it.id].constants);
            constants.is_empty() || constants.iter().any(|it| it.as_str() == Some(text))
        });
    }

    /// Returns the subschemas of an item of a sequence, or of a value of a map.
    pub(super) fn item(&self, schema: &DocSchema, index: usize) -> Vec<SubschemaId> {
        let of_part = |part: &Subschema| match part.prefix_items.get(index) {
            Some(&id) => vec![id],
            None => [&part.items[..], &part.values].concat(),
        };
        self.all(schema).into_iter().flat_map(of_part).collect()
    }

    /// Returns each property that has that name, with the subschema that it is in.
    pub(super) fn properties<'s>(
        &self,
        schema: &'s DocSchema,
        name: &str,
    ) -> Vec<(&'s Subschema, &'s Property)> {
        self.all(schema).into_iter().filter_map(|part| Some((part, part.property(name)?))).collect()
    }

    /// Returns the doc comment of the key `name`, unless the candidates disagree on it.
    pub(super) fn doc<'s>(&self, schema: &'s DocSchema, name: &str) -> &'s str {
        let branches = self.branch_ids();
        let doc = |id: SubschemaId| {
            let (part, property) = (&schema[id], schema[id].property(name)?);
            // The one key of an externally tagged variant stands for that variant.
            let is_variant =
                part.properties.len() == 1 && property.is_required && branches.contains(&id);
            let own = &schema[property.id];
            Some(if is_variant && own.doc.is_empty() && own.constants.is_empty() {
                &part.doc
            } else {
                &own.doc
            })
        };
        let docs: Vec<&String> = self.ids().into_iter().filter_map(doc).collect();
        docs.first().filter(|first| docs.iter().all(|doc| doc == *first)).map_or("", |doc| doc)
    }

    fn branch_ids(&self) -> Vec<SubschemaId> {
        let ids =
            |branch: &Self| branch.parts.first().copied().into_iter().chain(branch.branch_ids());
        self.choices.iter().flatten().flat_map(ids).collect()
    }

    /// Returns each name with its doc comment, if the value can only be one of these names or null.
    pub(super) fn unit_variants<'s>(
        &self,
        schema: &'s DocSchema,
    ) -> Option<Vec<(&'s str, &'s str)>> {
        let mut parts = self.parts.iter().map(|&id| &schema[id]);
        if let Some(part) = parts.clone().find(|part| !part.constants.is_empty()) {
            let names = part.constants.iter().filter(|constant| !constant.is_null());
            let doc = if part.constants.len() > 1 { "" } else { &*part.doc };
            return names.map(|name| Some((Value::as_str(name)?, doc))).collect();
        }
        if parts.any(|part| part.types().eq(["null"])) {
            return Some(Vec::new());
        }
        let branches = self.choices.first()?.iter().map(|branch| branch.unit_variants(schema));
        Some(branches.collect::<Option<Vec<_>>>()?.concat())
    }
}
