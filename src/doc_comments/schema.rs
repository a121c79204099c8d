//! The parts of a JSON Schema that comments and placeholders are made from.

use std::collections::BTreeMap;
use std::string::String;
use std::vec::Vec;

use crate::value::Value;

/// The index of a [`Subschema`]. The root is the first.
pub(super) type SubschemaId = usize;

pub(super) struct DocSchema(Vec<Subschema>);

#[derive(Default)]
pub(super) struct Subschema {
    pub(super) doc: String,
    /// The keywords that hold no subschema, such as `type` and `minimum`.
    pub(super) keywords: BTreeMap<String, Value>,
    /// The values of `const` or `enum`.
    pub(super) constants: Vec<Value>,
    /// Those that are required come first, in the order of the type, and the rest by name. The order
    /// of the schema's own keys depends on a feature of serde_json.
    pub(super) properties: Vec<Property>,
    /// The values of a map.
    pub(super) values: Vec<SubschemaId>,
    pub(super) prefix_items: Vec<SubschemaId>,
    pub(super) items: Vec<SubschemaId>,
    /// `$ref` and `allOf`.
    pub(super) all_of: Vec<SubschemaId>,
    /// The branches of `oneOf` and of `anyOf`.
    pub(super) choices: Vec<Vec<SubschemaId>>,
}

pub(super) struct Property {
    pub(super) name: String,
    pub(super) id: SubschemaId,
    pub(super) is_required: bool,
}

impl Subschema {
    pub(super) fn property(&self, name: &str) -> Option<&Property> {
        self.properties.iter().find(|property| property.name == name)
    }

    pub(super) fn allows_type(&self, name: &str) -> bool {
        self.types().next().is_none()
            || self.types().any(|it| it == name || (it, name) == ("number", "integer"))
    }

    pub(super) fn types(&self) -> impl Iterator<Item = &str> {
        let types = self.keywords.get("type");
        let types = types.map_or(&[][..], |it| it.as_seq().unwrap_or(std::slice::from_ref(it)));
        types.iter().filter_map(Value::as_str)
    }
}

impl std::ops::Index<SubschemaId> for DocSchema {
    type Output = Subschema;

    fn index(&self, id: SubschemaId) -> &Subschema {
        &self.0[id]
    }
}

impl DocSchema {
    pub(super) const ROOT: SubschemaId = 0;

    pub(super) fn new(root: &Value, type_name: &str) -> Self {
        let mut builder =
            SchemaBuilder { root, type_name, all: Vec::new(), references: BTreeMap::new() };
        builder.reference("#");
        Self(builder.all)
    }
}

struct SchemaBuilder<'a> {
    root: &'a Value,
    type_name: &'a str,
    all: Vec<Subschema>,
    references: BTreeMap<&'a str, SubschemaId>,
}

impl<'a> SchemaBuilder<'a> {
    fn reference(&mut self, pointer: &'a str) -> Option<SubschemaId> {
        if let Some(&id) = self.references.get(pointer) {
            return Some(id);
        }
        let mut steps = pointer.strip_prefix('#')?.split('/').skip(1);
        let target = steps.try_fold(self.root, |value, step| value.get(&*unescape(step)))?;
        self.references.insert(pointer, self.all.len());
        Some(self.add(target))
    }

    fn add_all(&mut self, json: Option<&'a Value>) -> Vec<SubschemaId> {
        let schemas = json.map_or(&[][..], |it| it.as_seq().unwrap_or(std::slice::from_ref(it)));
        schemas.iter().filter(|it| it.is_map()).map(|schema| self.add(schema)).collect()
    }

    fn add(&mut self, json: &'a Value) -> SubschemaId {
        let id = self.all.len();
        self.all.push(Subschema::default());
        let list = |key| json.get(key).and_then(Value::as_seq).unwrap_or_default();
        let entries = |key| json.get(key).and_then(Value::as_map).into_iter().flatten();

        let required: Vec<&str> = list("required").iter().filter_map(Value::as_str).collect();
        let position = |name: &str| required.iter().position(|other| *other == name).ok_or(());
        let mut properties: Vec<_> =
            entries("properties").filter_map(|it| Some((it.0.as_str()?, it.1))).collect();
        properties.sort_by_key(|(name, _)| (position(name), *name));
        let properties = properties.into_iter().map(|(name, schema)| Property {
            name: name.into(),
            id: self.add(schema),
            is_required: position(name).is_ok(),
        });
        let properties = properties.collect();

        let mut values: Vec<SubschemaId> =
            entries("patternProperties").map(|it| self.add(it.1)).collect();
        values.extend(self.add_all(json.get("additionalProperties")));
        values.extend(self.add_all(json.get("unevaluatedProperties")));
        let mut all_of = self.add_all(json.get("allOf"));
        all_of.extend(json.get("$ref").and_then(Value::as_str).and_then(|it| self.reference(it)));
        let mut each = |key| list(key).iter().map(|schema| self.add(schema)).collect::<Vec<_>>();
        let (choices, prefix_items) = (["oneOf", "anyOf"].map(&mut each), each("prefixItems"));
        let keywords =
            KEYWORDS.iter().filter_map(|&key| Some((key.into(), json.get(key)?.clone())));
        self.all[id] = Subschema {
            doc: self.doc(json),
            keywords: keywords.collect(),
            constants: json.get("const").into_iter().chain(list("enum")).cloned().collect(),
            properties,
            values,
            prefix_items,
            items: self.add_all(json.get("items")),
            all_of,
            choices: choices.into_iter().filter(|branches| !branches.is_empty()).collect(),
        };
        id
    }

    /// schemars moves a doc comment's heading into the title. Without one, the root's is the type's name.
    fn doc(&self, json: &Value) -> String {
        let text = |key| json.get(key).and_then(Value::as_str);
        let title = text("title").filter(|title| *title != self.type_name);
        Vec::from_iter(title.into_iter().chain(text("description"))).join("\n\n")
    }
}

const KEYWORDS: [&str; 12] = [
    "not",
    "type",
    "format",
    "examples",
    "default",
    "minimum",
    "maximum",
    "exclusiveMinimum",
    "exclusiveMaximum",
    "minLength",
    "minItems",
    "uniqueItems",
];

/// Decodes one step of a JSON Pointer in the fragment of a URI.
fn unescape(step: &str) -> String {
    let text = crate::text::escape::percent_decode(step);
    String::from_utf8_lossy(&text).replace("~1", "/").replace("~0", "~")
}
