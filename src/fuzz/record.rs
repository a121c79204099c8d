//! Learning the fields of a struct, or of each variant of an enum whose tag is a field.

use alloc::vec::Vec;

use super::learn::{Learner, STRANGER};
use super::node::{Name, Node};
use super::place::Step;
use super::probe::{Complaint, Names};
use super::schema::{Field, Id, Shape};

/// The key of an entry that is no field, for a flattened map.
const EXTRA: Name = "extra";

impl Learner {
    /// Learns the fields after those that are known. The type may have `listed` their names.
    pub(super) fn record(
        &mut self,
        mut fields: Vec<Field>,
        listed: Option<Names>,
        is_adjacent: bool,
    ) -> Id {
        let is_known = |fields: &[Field], name| fields.iter().any(|field| field.name == name);
        while let Some(Complaint::Missing(name)) =
            self.place.refusal(&Node::Map(self.required(&fields)))
        {
            if is_known(&fields, name) {
                // No value of it loads, so no complaint after it can be heard.
                return self.add(Shape::Record(fields), None);
            }
            let step = || Step::Field(self.required(&fields), Node::Name(name));
            let (step, again) = (step(), step());
            if let Some(variants) =
                self.within(step, |this| this.tags(is_adjacent && fields.is_empty()))
            {
                let kinds = variants.iter().map(|&variant| {
                    let tag =
                        Field { name, kind: self.constant(Node::Name(variant)), is_required: true };
                    self.record([&fields[..], &[tag]].concat(), listed, false)
                });
                let kinds = kinds.collect();
                return self.one_of(kinds);
            }
            fields.push(Field { name, kind: self.within(again, Self::learn), is_required: true });
        }
        let required = self.required(&fields);
        let with_stranger = Node::Map([&required[..], &[(STRANGER, Node::Unit)]].concat());
        match (listed, self.place.refusal(&with_stranger)) {
            (Some(names), _) | (_, Some(Complaint::UnknownField(names))) => {
                for &name in names {
                    self.optional(&mut fields, &required, Node::Name(name));
                }
            }
            _ => {
                // A derived struct knows its fields by their numbers too.
                (0..1024).all(|index| self.optional(&mut fields, &required, Node::Integer(index)));
                self.extra(&mut fields, &required);
            }
        }
        self.add_checked(Shape::Record(fields), Some(Node::Map(required)))
    }

    fn required(&self, fields: &[Field]) -> Vec<(Node, Node)> {
        let entry =
            |field: &Field| Some((Node::Name(field.name), self.schema.example(field.kind)?));
        fields.iter().filter_map(entry).collect()
    }

    /// The variants, if the present field says which the other fields belong to. An internal tag takes
    /// a variant's number, and an ordinary enum does not.
    fn tags(&mut self, is_adjacent: bool) -> Option<Names> {
        let Complaint::UnknownVariant(variants) = self.place.refusal(&STRANGER)? else {
            return None;
        };
        (is_adjacent || self.place.loads(&Node::Integer(0))).then_some(variants)
    }

    /// Learns the field that `key` stands for, unless it is known. Tells whether there is one.
    fn optional(&mut self, fields: &mut Vec<Field>, required: &[(Node, Node)], key: Node) -> bool {
        let twice = |value: Node| Node::Map([required, &vec![(key.clone(), value); 2]].concat());
        // The complaint gives its own name, where the key is an alias or a number.
        let name_in = |complaint| match (complaint, &key) {
            (Some(Complaint::Duplicate(name)), _) | (_, &Node::Name(name)) => Some(name),
            _ => None,
        };
        let is_known = |name| fields.iter().any(|field| field.name == name);
        let first = self.place.aftermath(twice(Node::Unit));
        if first == self.place.aftermath(Node::Map(required.into()))
            && !matches!(key, Node::Name(_))
        {
            return false;
        }
        if name_in(first).is_some_and(is_known) {
            return true;
        }
        let kind = self.within(Step::Field(required.into(), key.clone()), Self::learn);
        let Some(example) = self.schema.example(kind) else { return false };
        let name = name_in(self.place.aftermath(twice(example)));
        let field = name.filter(|&name| !is_known(name)).map(|name| Field {
            name,
            kind,
            is_required: false,
        });
        fields.extend(field);
        name.is_some()
    }

    /// Learns the values of a flattened map, which shows by refusing some.
    fn extra(&mut self, fields: &mut Vec<Field>, required: &[(Node, Node)]) {
        let kind = self.within(Step::Value(required.into(), Node::Name(EXTRA)), Self::learn);
        let is_choosy = !matches!(self.schema.kinds[kind].shape, Shape::Any);
        if is_choosy
            && self.schema.example(kind).is_some()
            && fields.iter().all(|it| it.name != EXTRA)
        {
            fields.push(Field { name: EXTRA, kind, is_required: false });
        }
    }
}
