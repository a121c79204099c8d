//! Rewrites a schema before it is compiled, to add integer ranges and to make tagged enums fast to
//! check.

use std::string::String;
use std::vec::Vec;

use serde_json::{Map, Value as Json, json};

type Object = Map<String, Json>;

/// Calls `visit` with each subschema of `schema` that is an object, the innermost first.
fn each_subschema(schema: &mut Json, visit: &mut dyn FnMut(&mut Object)) {
    let Json::Object(object) = schema else { return };
    for (keyword, value) in object.iter_mut() {
        let subschemas: Vec<&mut Json> = match (keyword.as_str(), value) {
            ("const" | "enum" | "default" | "examples", _) => continue,
            (
                "properties" | "patternProperties" | "dependentSchemas" | "dependencies" | "$defs"
                | "definitions",
                Json::Object(named),
            ) => named.values_mut().collect(),
            (_, Json::Array(list)) => list.iter_mut().collect(),
            (_, single) => vec![single],
        };
        subschemas.into_iter().for_each(|subschema| each_subschema(subschema, visit));
    }
    visit(object);
}

/// Adds the range implied by a `format` such as `uint32`. schemars states it only for narrower
/// types.
pub(super) fn add_integer_ranges(schema: &mut Json) {
    each_subschema(schema, &mut |object| {
        let (minimum, maximum): (i64, u64) = match object.get("format").and_then(Json::as_str) {
            Some("int32") => (i32::MIN.into(), i32::MAX as u64),
            Some("uint32") => (0, u32::MAX.into()),
            Some("int64" | "int") => (i64::MIN, i64::MAX as u64),
            Some("uint64" | "uint") => (0, u64::MAX),
            _ => return,
        };
        object.entry("minimum").or_insert(minimum.into());
        object.entry("maximum").or_insert(maximum.into());
    });
}

/// Makes each branch of a tagged enum check its tag before anything else.
///
/// The validator reports on every branch of a failed `oneOf`, which takes exponential time for a
/// recursive enum. `{"if": tag, "then": branch, "else": tag}` accepts the same values as `branch`, and
/// stops at a wrong tag.
pub(super) fn check_tags_first(schema: &mut Json) {
    let draft = schema.get("$schema").and_then(Json::as_str).unwrap_or_default();
    let (has_if, ignores_beside_ref) =
        (!draft.contains("draft-04") && !draft.contains("draft-06"), draft.contains("draft-07"));
    // A reference into a branch would break, and one beside an `$id` may lead elsewhere.
    let (mut is_safe, mut ids) = (has_if, 0);
    each_subschema(schema, &mut |object| {
        is_safe &=
            !object.get("$ref").and_then(Json::as_str).is_some_and(|target| target.contains("Of/"));
        ids += usize::from(object.contains_key("$id"));
    });
    if !is_safe || ids > usize::from(schema.get("$id").is_some()) {
        return;
    }
    let root = schema.clone();
    let guard_of = |branch: &Json| match branch.get("$ref").and_then(Json::as_str) {
        Some(target) => {
            let own = guard(branch).filter(|_| !ignores_beside_ref);
            own.or_else(|| {
                guard(
                    root.pointer(target.strip_prefix('#')?)
                        .filter(|it| it.get("$ref").is_none())?,
                )
            })
        }
        None => guard(branch),
    };
    each_subschema(schema, &mut |object| {
        let choices =
            object.iter_mut().filter(|(keyword, _)| matches!(keyword.as_str(), "oneOf" | "anyOf"));
        let choices = choices.filter_map(|(_, branches)| branches.as_array_mut());
        for branches in choices.filter(|branches| branches.iter().filter_map(guard_of).count() > 1)
        {
            for branch in branches {
                if let Some(guard) = guard_of(branch) {
                    *branch = json!({"if": guard, "then": branch.take(), "else": guard});
                }
            }
        }
    });
}

/// Returns a schema that checks only the tag of `branch`, which is a required key with a constant value.
fn guard(branch: &Json) -> Option<Json> {
    branch.get("required")?.as_array()?.iter().find_map(|name| {
        let property = branch.get("properties")?.get(name.as_str()?).filter(|it| it.get("$ref").is_none())?;
        Some(json!({"properties": {name.as_str()?: {"const": property.get("const")?}}, "required": [name]}))
    })
}
