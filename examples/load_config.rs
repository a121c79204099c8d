//! Loads an edn config into a struct, writes it back, and shows the errors for configs with
//! mistakes.
//!
//! Pass the path of a file in any supported format to load that instead.

use notations::{Format, ReadOptions};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Debug)]
#[serde(rename_all = "kebab-case")]
struct Config {
    name: String,
    log_level: Level,
    upstreams: Vec<Upstream>,
    #[serde(default)]
    timeout: u32,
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
 :timeout 30
 :upstreams [{:host "billing.internal" :port 8443}
             {:host "stock.internal" :port 80}]}
"#;

fn main() -> notations::Result<()> {
    let options = ReadOptions::new().on_warning(|warning| println!("warning: {warning:#}\n"));
    let config: Config = match std::env::args_os().nth(1) {
        Some(path) => options.from_path(path)?,
        None => options.from_str(Format::Edn, APP)?,
    };
    println!("{config:#?}\n\n{}\n", notations::edn::to_string_pretty(&config)?);

    let options = options.file("app.edn");
    for (right, wrong) in [(":timeout", ":timout"), (":port 80", ":port \"80\""), ("8443}", "8443")]
    {
        if let Err(error) = options.from_str::<Config>(Format::Edn, &APP.replace(right, wrong)) {
            println!("error: {error:#}\n");
        }
    }
    Ok(())
}
