//! Loads a config, changes it and saves it, preserving its comments and formatting.

use notations::Document;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Config {
    mask: u8,
    workers: u8,
    hosts: Vec<String>,
}

const APP: &str = "{
  // Which lines to watch.
  mask = 0x1F
  workers = 2 // one a core
  hosts = [
    alpha.internal
  ]
}
";

fn main() -> notations::Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("app.djon");
    std::fs::write(&path, APP)?;

    let mut document = Document::from_path(&path)?;
    let mut config: Config = document.get("")?;
    config.workers = 8;
    config.hosts.push("beta.internal".into());
    document.update(&config)?;
    document.set_comment("hosts[1]", Some("The standby."))?;
    document.save(&path)?;

    print!("{}", std::fs::read_to_string(&path)?);
    Ok(())
}
