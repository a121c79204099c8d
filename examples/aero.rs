//! Loads one Clojure service's config under two profiles.

use notations::edn::Aero;
use notations::{Format, ReadOptions};

#[derive(serde::Deserialize)]
struct Config {
    port: u16,
    db: Database,
    replica: String,
}

#[derive(serde::Deserialize)]
struct Database {
    url: String,
}

const CONFIG: &str = r#"
{:port #long #or [#env PORT 8080]
 :db #profile {:dev {:url "localhost"}
               :prod {:url #env DATABASE_URL}}
 :replica #join [#ref [:db :url] "/replica"]}
"#;

fn main() -> notations::Result<()> {
    for profile in ["dev", "prod"] {
        // Without `env`, variables come from the process.
        let aero = Aero::new()
            .profile(profile)
            .env(|name| (name == "DATABASE_URL").then(|| "db.internal".into()));
        let Config { port, db, replica } =
            ReadOptions::new().aero(aero).from_str(Format::Edn, CONFIG)?;
        println!("{profile}: port {port}, database {}, replica {replica}", db.url);
    }
    Ok(())
}
