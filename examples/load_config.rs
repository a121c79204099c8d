//! Loads an edn config into a struct, writes it back, and shows the error for a mistyped one.
//!
//! Give it the path of a file in any of the formats to load that instead.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Debug)]
#[serde(rename_all = "kebab-case")]
struct Config {
    name: String,
    log_level: Level,
    upstreams: Vec<Upstream>,
}

#[derive(Serialize, Deserialize, Debug)]
#[serde(rename_all = "lowercase")]
enum Level {
    Debug,
    Info,
}

#[derive(Serialize, Deserialize, Debug)]
struct Upstream {
    host: String,
    port: u16,
}

const APP: &str = r#";; The order service.
{:name "orders"
 :log-level :info
 :upstreams [{:host "billing.internal" :port 8443}
             {:host "stock.internal" :port 80}]}
"#;

fn main() -> notations::Result<()> {
    let config: Config = match std::env::args_os().nth(1) {
        Some(path) => notations::from_path(path)?,
        None => notations::edn::from_str(APP)?,
    };
    println!("{config:#?}\n\n{}\n", notations::edn::to_string_pretty(&config)?);

    let mistyped = notations::edn::from_str::<Config>(&APP.replace(":port 80", ":port \"80\""));
    println!("With a slip:\n{:#}", mistyped.unwrap_err().with_file("app.edn"));
    Ok(())
}
