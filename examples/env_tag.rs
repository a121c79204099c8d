//! Uses a tag handler to replace `#env "NAME"` in an edn config with an environment variable.

use notations::{Format, ReadOptions, Value};

#[derive(serde::Deserialize)]
struct Config {
    search_path: String,
    port: u16,
}

/// Accepts `"NAME"` or `["NAME" default]`.
fn env(element: Value) -> Result<Value, String> {
    let name = element.as_str().or(element[0].as_str()).ok_or("expected a variable's name")?;
    match std::env::var(name) {
        Ok(text) => Ok(text.parse::<i64>().map_or(text.into(), Value::from)),
        Err(error) => element.get(1).cloned().ok_or(format!("{name}: {error}")),
    }
}

fn main() -> notations::Result<()> {
    let options = ReadOptions::new().tag_handler("env", env);
    let text = r#"{:search_path #env "PATH" :port #env ["ORDERS_PORT" 8080]}"#;
    let config: Config = options.from_str(Format::Edn, text)?;
    println!("port {}, and a search path of {} bytes", config.port, config.search_path.len());
    Ok(())
}
