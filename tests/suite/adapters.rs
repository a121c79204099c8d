use notations::{Format, figment_0_10 as ours};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Settings {
    port: u16,
    name: String,
    tags: Vec<String>,
}

/// A file's settings, and those that its name's override leaves. Cargo sets `CARGO_PKG_NAME`.
fn saved(folder: &tempfile::TempDir, format: Format) -> (std::path::PathBuf, Settings) {
    let path = folder.path().join(format!("app.{}", format.extensions()[0]));
    let settings = Settings { port: 80, name: "from the file".into(), tags: vec!["a".into()] };
    notations::to_path(&path, &settings).unwrap();
    (path, Settings { name: std::env::var("CARGO_PKG_NAME").unwrap(), ..settings })
}

#[test]
fn figment_layers_a_file_under_the_environment() {
    fn check<F: figment::providers::Format>(format: Format) {
        let folder = tempfile::tempdir().unwrap();
        let (path, expected) = saved(&folder, format);
        let figment = figment::Figment::from(F::file(&path))
            .merge(figment::providers::Env::prefixed("CARGO_PKG_"));
        assert_eq!(figment.extract::<Settings>().unwrap(), expected);
        std::fs::write(&path, "\n[").unwrap();
        assert!(
            figment::Figment::from(F::file(&path))
                .extract::<Settings>()
                .unwrap_err()
                .to_string()
                .contains(":2:")
        );
    }
    check::<ours::Edn>(Format::Edn);
    check::<ours::Djed>(Format::Djed);
    check::<ours::Djon>(Format::Djon);
    check::<ours::Jigson>(Format::Jigson);
    check::<ours::Jevko>(Format::Jevko);
    check::<ours::Json>(Format::Json);
}

#[test]
fn config_layers_a_file_under_the_environment() {
    for &format in Format::ALL {
        let folder = tempfile::tempdir().unwrap();
        let (path, expected) = saved(&folder, format);
        let file = config::File::new(path.with_extension("").to_str().unwrap(), format);
        let config = config::Config::builder()
            .add_source(file)
            .add_source(config::Environment::with_prefix("CARGO_PKG"));
        assert_eq!(config.build().unwrap().try_deserialize::<Settings>().unwrap(), expected);
    }
}

#[test]
fn miette_shows_both_places_and_the_hint() {
    let error = crate::error_of::<Settings>(Format::Edn, "{:name \"\u{1B}\"\n :prot 80}")
        .with_file("app.edn");
    let mut report = String::new();
    miette::NarratableReportHandler::new().render_report(&mut report, &error).unwrap();
    for words in [
        "notations::MissingField",
        "app.edn",
        "line 1: {:name \"?\"",
        "line 2:  :prot 80}",
        "a similar key",
        "help: the map has",
    ] {
        assert!(report.contains(words), "{words} is not in\n{report}");
    }
}
