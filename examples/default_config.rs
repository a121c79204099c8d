//! Writes a default config with doc comments, and the JSON Schema to validate it with.
//!
//! ```sh
//! cargo run --features schemars-1 --example default_config                # prints it as edn
//! cargo run --features schemars-1 --example default_config -- app.djon    # also writes schema.json beside it
//! notations check --schema schema.json app.djon
//! ```

use std::path::PathBuf;

use notations::{Format, WriteOptions};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Settings of the order service.
///
/// A setting that is commented out is unset. Remove its comment marker to set it.
#[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Config {
    /// The port to listen on.
    pub port: u16,
    /// How much to log.
    pub log_level: Level,
    /// Serve HTTPS in place of HTTP.
    pub tls: Option<Tls>,
    /// The database that holds the orders.
    pub db: Db,
    /// The services to call. The first one that answers is used.
    pub upstreams: Vec<Upstream>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Level {
    Debug,
    Info,
    Warn,
}

/// The files for HTTPS.
#[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Tls {
    /// The certificate chain, in PEM format.
    #[schemars(example = &"cert.pem")]
    pub cert: PathBuf,
    /// The private key, in PEM format.
    #[schemars(example = &"key.pem")]
    pub key: PathBuf,
}

/// A database.
#[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Db {
    /// Close a connection that has been idle for this many seconds. If this is unset,
    /// connections stay open for as long as the service runs.
    #[schemars(example = 300)]
    pub idle_timeout: Option<u32>,
    /// Where to connect.
    pub url: String,
}

/// Another service.
#[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Upstream {
    /// A host name or an IP address.
    pub host: String,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            port: 8080,
            log_level: Level::Info,
            tls: None,
            db: Db { idle_timeout: None, url: "postgres://localhost/orders".into() },
            upstreams: ["billing-1", "billing-2"].map(|host| Upstream { host: host.into() }).into(),
        }
    }
}

fn main() -> notations::Result<()> {
    let options = WriteOptions::new().pretty(true).skip_none(true).doc_comments::<Config>();
    match std::env::args_os().nth(1).map(PathBuf::from) {
        None => println!("{}", options.to_string(Format::Edn, &Config::default())?),
        Some(path) => {
            options.to_path(&path, &Config::default())?;
            notations::to_path(path.with_file_name("schema.json"), &schemars::schema_for!(Config))?;
        }
    }
    Ok(())
}
