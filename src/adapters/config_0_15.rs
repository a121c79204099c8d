//! [`Format`] as a file format of config 0.15.
//!
//! ```
//! use config::{Config, Environment, File};
//!
//! let config = Config::builder()
//!     .add_source(File::from_str("port [80]", notations::Format::Djed))
//!     .add_source(Environment::with_prefix("APP"))
//!     .build()?;
//! assert_eq!(config.get::<u16>("port")?, 80);
//! # Ok::<(), config::ConfigError>(())
//! ```

use std::boxed::Box;
use std::string::{String, ToString};

use config::{Map, ValueKind};

use crate::{Format, ReadOptions, Value};

impl config::Format for Format {
    fn parse(
        &self,
        uri: Option<&String>,
        text: &str,
    ) -> Result<Map<String, config::Value>, Box<dyn std::error::Error + Send + Sync>> {
        let entries =
            ReadOptions::new().decode_and_read::<crate::value::Map>(*self, text.as_bytes());
        Ok(table(entries?, uri)?)
    }
}

impl config::FileStoredFormat for Format {
    fn file_extensions(&self) -> &'static [&'static str] {
        self.extensions()
    }
}

fn table(
    entries: impl IntoIterator<Item = (Value, Value)>,
    uri: Option<&String>,
) -> crate::Result<Map<String, config::Value>> {
    let mut table = Map::new();
    for (key, value) in entries {
        let name = key.as_str().map_or_else(|| key.to_string(), Into::into);
        if table.insert(name, convert(value, uri)?).is_some() {
            return Err(crate::Error::new(
                crate::ErrorKind::Duplicate,
                std::format!("duplicate key `{key}`"),
            ));
        }
    }
    Ok(table)
}

fn convert(value: Value, uri: Option<&String>) -> crate::Result<config::Value> {
    let array = |items: &mut dyn Iterator<Item = Value>| {
        items.map(|item| convert(item, uri)).collect::<crate::Result<_>>().map(ValueKind::Array)
    };
    let kind = match value {
        Value::Null => ValueKind::Nil,
        Value::Bool(value) => ValueKind::Boolean(value),
        Value::Number(number) => (number.as_i64().map(ValueKind::I64))
            .or(number.as_u64().map(ValueKind::U64))
            .or(number.as_i128().map(ValueKind::I128))
            .or(number.as_u128().map(ValueKind::U128))
            .unwrap_or(ValueKind::Float(number.to_f64())),
        Value::Char(c) => ValueKind::String(c.into()),
        Value::Bytes(bytes) => array(&mut bytes.into_iter().map(Value::from))?,
        Value::Vector(items) | Value::List(items) => array(&mut items.into_iter())?,
        Value::Set(set) => array(&mut set.into_iter())?,
        Value::Map(map) => ValueKind::Table(table(map, uri)?),
        Value::Tagged(tagged) => ValueKind::Table(table([(tagged.tag.into(), tagged.value)], uri)?),
        text => ValueKind::String(text.as_str().unwrap_or_default().into()),
    };
    Ok(config::Value::new(uri, kind))
}
