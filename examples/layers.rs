//! A small service that loads its configuration in layers: built-in defaults, a file, an optional
//! local file, variables that start with `ORDERS_`, and `--set PATH=VALUE`.
//!
//! ```sh
//! ORDERS_DB__PASSWORD=123456 cargo run --features layers --example layers -- --set db.pool.max=4 --explain
//! ```

use std::collections::BTreeMap;
use std::process::ExitCode;

use notations::layers::Layers;
use notations::{ReadOptions, Value};
use serde::{Deserialize, Serialize};

const USAGE: &str = "usage: layers [--config FILE] [--set PATH=VALUE]... [--explain]";

#[derive(Debug, Default, Serialize, Deserialize)]
struct Config {
    name: String,
    db: Db,
    upstreams: Vec<Upstream>,
    labels: BTreeMap<String, String>,
}

#[derive(Debug, Serialize, Deserialize)]
struct Db {
    host: String,
    password: Option<String>,
    pool: Pool,
}

impl Default for Db {
    fn default() -> Self {
        Self { host: "localhost".into(), password: None, pool: Pool { max: 16, max_idle: 2 } }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Pool {
    max: u32,
    max_idle: u32,
}

#[derive(Debug, Serialize, Deserialize)]
struct Upstream {
    host: String,
    port: u16,
}

struct Arguments {
    config: String,
    settings: Vec<(String, String)>,
    explain: bool,
}

fn parse_arguments() -> Option<Arguments> {
    let config = "examples/layers.edn".into();
    let mut arguments = Arguments { config, settings: Vec::new(), explain: false };
    let mut words = std::env::args().skip(1);
    while let Some(word) = words.next() {
        match &*word {
            "--config" => arguments.config = words.next()?,
            "--explain" => arguments.explain = true,
            "--set" => {
                let setting = words.next()?;
                let (path, text) = setting.split_once('=')?;
                arguments.settings.push((path.into(), text.into()));
            }
            _ => return None,
        }
    }
    Some(arguments)
}

/// Prints each value that is inside `value`, with its path and its origin.
fn explain(layers: &Layers, path: &str, value: &Value) {
    match value {
        Value::Map(map) if !map.is_empty() => {
            for (key, value) in map {
                let key = key.as_str().unwrap_or_default();
                let is_plain = key.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
                let step = if is_plain { key.into() } else { format!("{key:?}") };
                explain(layers, &format!("{path}.{step}"), value);
            }
        }
        Value::Vector(items) if !items.is_empty() => {
            for (index, item) in items.iter().enumerate() {
                explain(layers, &format!("{path}[{index}]"), item);
            }
        }
        _ => {
            let origin = layers.origin(path).map_or("unset".into(), |origin| origin.to_string());
            let is_secret = path.ends_with("password") && !value.is_null();
            let shown = if is_secret { "(hidden)".into() } else { value.to_string() };
            println!("{:20} {shown:20} {origin}", &path[1..]);
        }
    }
}

fn run(arguments: Arguments) -> notations::Result<()> {
    let options = ReadOptions::new().on_warning(|warning| eprintln!("warning: {warning:#}"));
    let mut layers = Layers::with_options(&options)
        .defaults(&Config::default())
        .file(&arguments.config)
        .optional_file("local.djed")
        .env("ORDERS_");
    for (path, text) in arguments.settings {
        layers = layers.set(path, text);
    }

    let config: Config = layers.load()?;
    if config.db.pool.max == 0 {
        return Err(layers.error_at("db.pool.max", "must be at least 1"));
    }
    if arguments.explain {
        explain(&layers, "", &notations::to_value(&config)?);
    } else {
        println!("{} uses the database at {}", config.name, config.db.host);
    }
    Ok(())
}

fn main() -> ExitCode {
    match parse_arguments().map(run) {
        Some(Ok(())) => return ExitCode::SUCCESS,
        Some(Err(error)) => eprintln!("error: {error:#}"),
        None => eprintln!("{USAGE}"),
    }
    ExitCode::FAILURE
}
