use notations::{Format, ReadOptions, config_0_15, figment_0_10 as ours};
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

fn in_config(
    format: impl config::FileStoredFormat + Clone + Send + Sync + std::fmt::Debug + 'static,
    text: &str,
) -> Result<config::Config, config::ConfigError> {
    config::Config::builder().add_source(config::File::from_str(text, format)).build()
}

#[derive(Deserialize, PartialEq, Debug, Default)]
#[serde(default)]
struct Pool {
    size: u8,
    name: Option<String>,
}

#[test]
fn a_tag_with_no_handler_is_an_error_when_its_key_is_used() {
    fn check<T: serde::de::DeserializeOwned + std::fmt::Debug>(text: &str) {
        let options = ReadOptions::new();
        let figment =
            figment::Figment::from(ours::WithOptions::string(Format::Edn, text, &options));
        let config = in_config(config_0_15::WithOptions::new(Format::Edn, &options), text).unwrap();
        assert_eq!(
            (figment.extract_inner("port").ok(), config.get("port").ok()),
            (Some(80), Some(80))
        );
        let errors = [
            figment.extract_inner::<T>("pool").unwrap_err().to_string(),
            config.get::<T>("pool").unwrap_err().to_string(),
        ];
        assert!(
            errors.iter().all(|error| error.contains("`#profile` has no handler")),
            "{errors:?}"
        );
    }
    let text = "{:port 80 :pool #profile {:dev {:size 1}}}";
    check::<Pool>(text);
    check::<Option<Pool>>(text);
    check::<String>(text);
    check::<Vec<String>>(text);
    check::<Pool>("{:port 80 :pool {:size #profile {:dev 1}}}");

    let released = figment::Figment::from(<ours::Edn as figment::providers::Format>::string(text));
    assert_eq!(released.extract_inner::<Pool>("pool").unwrap(), Pool::default());
    assert_eq!(
        in_config(Format::Edn, text).unwrap().get::<u8>("pool.profile.dev.size").unwrap(),
        1
    );
}

#[test]
fn the_adapters_take_handlers_and_limits() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("app.edn"), "{:pool {:size #twice 2}}");
    let handling = ReadOptions::new().tag_handler("twice", |n: notations::Value| {
        n.as_u64().map(|n| (2 * n).into()).ok_or("no count")
    });
    let in_figment = |options| figment::Figment::from(ours::WithOptions::file(&path, options));
    assert_eq!(
        in_figment(&handling).extract::<Pool>().unwrap(),
        Pool::default(),
        "a missing file is empty"
    );

    std::fs::write(&path, text).unwrap();
    assert_eq!(in_figment(&handling).extract_inner::<u8>("pool.size").unwrap(), 4);
    let config = |options| in_config(config_0_15::WithOptions::new(Format::Edn, options), text);
    assert_eq!(config(&handling).unwrap().get::<u8>("pool.size").unwrap(), 4);
    let limits = [ReadOptions::new().max_depth(1), ReadOptions::new().max_input(5)];
    for limited in &limits {
        assert!(in_figment(limited).extract::<Pool>().unwrap_err().to_string().contains("limit"));
        assert!(config(limited).unwrap_err().to_string().contains("limit"));
    }
}

#[test]
fn a_number_keeps_its_spelling_in_config() {
    for (spelling, number) in
        [("1.10", 1.1), ("+47", 47.0), ("3e2", 300.0), ("80", 80.0), ("-0.5", -0.5)]
    {
        let config = in_config(Format::Djed, &format!("v [{spelling}]")).unwrap();
        assert_eq!(
            (config.get::<String>("v").unwrap().as_str(), config.get::<f64>("v").unwrap()),
            (spelling, number)
        );
    }
    let config = in_config(Format::Djed, "plus [+47] hex [0x10]").unwrap();
    assert_eq!(config.get::<u8>("plus").unwrap(), 47);
    assert_eq!(config.get::<String>("hex").unwrap(), "0x10");
    assert_eq!(in_config(Format::Edn, "{:hex 0x10}").unwrap().get::<u8>("hex").unwrap(), 16);

    let (text, digits) = ("{:v 12345678901234567.89M}", "12345678901234567.89");
    let figment =
        figment::Figment::from(ours::WithOptions::string(Format::Edn, text, &ReadOptions::new()));
    assert_eq!(figment.extract_inner::<rust_decimal::Decimal>("v").unwrap().to_string(), digits);
    assert_eq!(
        in_config(Format::Edn, text)
            .unwrap()
            .get::<rust_decimal::Decimal>("v")
            .unwrap()
            .to_string(),
        digits
    );
}

#[test]
fn a_key_that_is_not_text_does_not_fail_the_layer() {
    let text = r#"{:port 80 :pages {404 "gone"}}"#;
    let released = figment::Figment::from(<ours::Edn as figment::providers::Format>::string(text));
    let with_options =
        figment::Figment::from(ours::WithOptions::string(Format::Edn, text, &ReadOptions::new()));
    for figment in [released, with_options] {
        assert_eq!(figment.extract_inner::<String>("pages.404").unwrap(), "gone");
    }
}

#[test]
fn a_layer_of_only_comments_is_empty() {
    fn check<F: figment::providers::Format>(format: Format, text: &str) {
        let with_options = ours::WithOptions::string(format, text, &ReadOptions::new());
        let figment = figment::Figment::from(F::string(text))
            .merge(F::string(text).nested())
            .merge(with_options);
        assert_eq!(figment.extract::<Pool>().unwrap(), Pool::default());
        assert_eq!(
            in_config(format, text).unwrap().try_deserialize::<Pool>().unwrap(),
            Pool::default()
        );
    }
    check::<ours::Edn>(Format::Edn, ";; later\n#_{:size 1}\n");
    check::<ours::Djed>(Format::Djed, ";[later]\n;size [1]\n");
    check::<ours::Djon>(Format::Djon, "// later\n");
    check::<ours::Jigson>(Format::Jigson, "# later\n");
    check::<ours::Jevko>(Format::Jevko, "\n");
}

#[test]
fn no_adapter_rounds_a_decimal() {
    fn check<F: figment::providers::Format>(format: Format, template: &str) {
        for digits in ["0.1234567890123456789012345", "1.00000000000000000001", "0.25"] {
            let text = template.replace('X', digits);
            let with_options = ours::WithOptions::string(format, &text, &ReadOptions::new());
            let read: [rust_decimal::Decimal; 3] = [
                figment::Figment::from(F::string(&text)).extract_inner("v").unwrap(),
                figment::Figment::from(with_options).extract_inner("v").unwrap(),
                in_config(format, &text).unwrap().get("v").unwrap(),
            ];
            assert_eq!(read.map(|decimal| decimal.to_string()), [digits; 3], "{text}");
        }
        let short = figment::Figment::from(F::string(&template.replace('X', "1.10")));
        assert_eq!(short.extract_inner::<f64>("v").unwrap(), 1.1);
    }
    check::<ours::Edn>(Format::Edn, "{:v X}");
    check::<ours::Edn>(Format::Edn, "{:v XM 1 2}");
    check::<ours::Djed>(Format::Djed, "v [X]");
    check::<ours::Djon>(Format::Djon, "{v = X}");
    check::<ours::Jigson>(Format::Jigson, "w = X\nv = @w");
    check::<ours::Jevko>(Format::Jevko, "v [X]");
    check::<ours::Json>(Format::Json, r#"{"v": X}"#);
}

#[test]
fn config_does_not_replace_bytes_that_are_not_utf8() {
    let folder = tempfile::tempdir().unwrap();
    let load = |format: Format, bytes: &[u8]| {
        let path = folder.path().join("app").with_extension(format.extensions()[0]);
        std::fs::write(&path, bytes).unwrap();
        config::Config::builder()
            .add_source(config::File::new(path.to_str().unwrap(), format))
            .build()
    };
    let error = load(Format::Djed, b"v [Zo\xEB]").unwrap_err().to_string();
    assert!(error.contains("UTF-8"), "{error}");
    // Early versions of config reject such files themselves.
    if error.contains("0xEB") {
        assert_eq!(
            load(Format::Djon, b"{v = `\xFF`}").unwrap().get::<Vec<u8>>("v").unwrap(),
            [255]
        );
        assert_eq!(
            load(Format::Djed, b"\xFF\xFEv\0[\0\xEB\0]\0").unwrap().get::<String>("v").unwrap(),
            "ë"
        );
    }
    assert_eq!(
        load(Format::Djed, "v [\u{FFFD}]".as_bytes()).unwrap().get::<String>("v").unwrap(),
        "\u{FFFD}"
    );
}

#[test]
fn without_excerpts_the_adapters_add_no_text_of_the_file() {
    let options = ReadOptions::new().excerpts(false);
    for text in ["{:size #hunter2 1}", "{:hunter2 7hunter2}", "{:hunter2 1 \"hunter2\" 2}"] {
        let provider = ours::WithOptions::string(Format::Edn, text, &options);
        let config = in_config(config_0_15::WithOptions::new(Format::Edn, &options), text);
        let said = format!(
            "{provider:?} {} {}",
            figment::Figment::from(provider.clone()).extract::<Pool>().unwrap_err(),
            config.and_then(config::Config::try_deserialize::<Pool>).unwrap_err(),
        );
        assert!(!said.contains("unter"), "{said}");
    }
}

#[test]
#[cfg(feature = "aero")]
fn aero_s_text_tags_keep_the_digits_of_a_long_float() {
    let (options, digits) =
        (ReadOptions::new().aero(notations::edn::Aero::new()), "12345678901234567.89");
    for template in ["#join [X]", "#read-edn X", "#read-edn \"X\"", "#read-edn #join [X]"] {
        let read =
            options.from_str::<rust_decimal::Decimal>(Format::Edn, &template.replace('X', digits));
        assert_eq!(read.unwrap().to_string(), digits, "{template}");
    }
    let float = options.from_str::<f64>(Format::Edn, &format!("#read-edn {digits}"));
    assert_eq!(float.unwrap(), digits.parse::<f64>().unwrap());
}

#[test]
fn a_ratio_or_a_tiny_number_reaches_an_adapter_as_a_float() {
    let read = |text: &str| -> [Option<String>; 2] {
        let provider = ours::WithOptions::string(Format::Edn, text, &ReadOptions::new());
        let decimals: [Option<rust_decimal::Decimal>; 2] = [
            figment::Figment::from(provider).extract_inner("v").ok(),
            in_config(Format::Edn, text).unwrap().get("v").ok(),
        ];
        decimals.map(|decimal| Some(decimal?.normalize().to_string()))
    };
    for (number, rounded) in [("1/3", "0.3333333333333333"), ("1e-30", "0")] {
        assert_eq!(read(&format!("{{:v {number}}}")), [Some(rounded.into()), Some(rounded.into())]);
        assert_eq!(read(&format!("{{:v \"{number}\"}}")), [None, None]);
    }
}
