//! A safe form of the integers that JavaScript, and any reader that keeps numbers as doubles, would round.

use serde_json::Value as Json;

/// Each integer up to this is the only one that rounds to its double.
const GREATEST_SAFE: u64 = (1 << 53) - 1;

/// The fields that hold a model's integers.
const FIELDS: [&str; 2] = ["variables", "indices"];

/// Beside each such field that holds a wide integer, puts `FIELD_as_strings`, with all its integers as strings.
pub fn spell_wide_integers(value: &mut Json) {
    match value {
        Json::Array(items) => items.iter_mut().for_each(spell_wide_integers),
        Json::Object(object) => {
            object
                .iter_mut()
                .filter(|(key, _)| !FIELDS.contains(&key.as_str()))
                .for_each(|(_, inner)| spell_wide_integers(inner));
            for field in FIELDS {
                if let Some(spelt) = object.get(field).filter(|inner| has_wide_integer(inner)).map(with_strings) {
                    object.insert(format!("{field}_as_strings"), spelt);
                }
            }
        }
        _ => {}
    }
}

fn has_wide_integer(value: &Json) -> bool {
    match value {
        Json::Array(items) => items.iter().any(has_wide_integer),
        Json::Object(object) => object.values().any(has_wide_integer),
        _ => value.as_i64().is_some_and(|integer| integer.unsigned_abs() > GREATEST_SAFE),
    }
}

fn with_strings(value: &Json) -> Json {
    match value {
        Json::Array(items) => items.iter().map(with_strings).collect(),
        Json::Object(object) => object.iter().map(|(key, inner)| (key.clone(), with_strings(inner))).collect(),
        Json::Number(number) => number.to_string().into(),
        _ => value.clone(),
    }
}
