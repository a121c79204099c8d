//! `WriteOptions::doc_comments`.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Debug;

use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::{Document, Format, ReadOptions, Style, Value, WriteOptions};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[path = "../../examples/default_config.rs"]
#[allow(dead_code, reason = "its `main` is not called")]
mod example;

const COMMENTED: [Format; 4] = [Edn, Djed, Djon, Jigson];

fn options<T: JsonSchema>() -> WriteOptions {
    WriteOptions::new().pretty(true).skip_none(true).doc_comments::<T>()
}

/// Writes `value` as edn, and checks in each format and style that the comments change nothing.
#[track_caller]
fn written<T: JsonSchema + Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) -> String {
    for (format, style) in layouts() {
        let text = options::<T>().style(style).to_string(format, value).unwrap();
        let plain = WriteOptions::new().skip_none(true).to_string(format, value).unwrap();
        let read = ReadOptions::new().on_warning(|warning| panic!("{warning:#}"));
        assert_eq!(
            read.from_str::<Value>(format, &text).unwrap(),
            read.from_str::<Value>(format, &plain).unwrap(),
            "{text}"
        );
        assert_eq!(read.from_str::<T>(format, &text).unwrap(), *value);
    }
    options::<T>().to_string(Edn, value).unwrap()
}

fn layouts() -> impl Iterator<Item = (Format, Style)> {
    let styles = [Style::Light, Style::Treble, Style::Single].map(|style| (Jigson, style));
    COMMENTED.map(|format| (format, Style::Slip)).into_iter().chain(styles)
}

/// Removes the comment marker of the one-line entry for `key`.
#[track_caller]
fn switch_on(text: &str, format: Format, key: &str) -> String {
    let (marker, colon) = match format {
        Edn => (";; ", ":"),
        Djed => (";", ""),
        Djon => ("// ", ""),
        _ => ("# ", ""),
    };
    let start =
        [" ", "="].iter().find_map(|after| text.find(&format!("{marker}{colon}{key}{after}")));
    let start = start.unwrap_or_else(|| panic!("no `{key}` in\n{text}"));
    [&text[..start], &text[start + marker.len()..]].concat()
}

#[test]
fn the_example_loads_as_written_and_with_each_entry_switched_on() {
    use example::{Config, Tls};
    let edn = written(&Config::default());
    assert!(include_str!("../../docs/doc-comments.md").contains(&edn), "the manual lacks\n{edn}");
    for (format, style) in layouts() {
        let text = options::<Config>().style(style).to_string(format, &Config::default()).unwrap();
        let load = |text: &str| ReadOptions::new().from_str::<Config>(format, text).unwrap();
        let with_tls = switch_on(&text, format, "tls");
        let mut expected = Config {
            tls: Some(Tls { cert: "cert.pem".into(), key: "key.pem".into() }),
            ..Config::default()
        };
        assert_eq!(load(&with_tls), expected);
        expected.db.idle_timeout = Some(300);
        assert_eq!(load(&switch_on(&with_tls, format, "idle-timeout")), expected);
        assert_eq!(load(&switch_on(&text, format, "idle-timeout")).db, expected.db);
    }
}

#[test]
fn text_that_has_no_comments_is_as_without_the_option() {
    let (config, with) = (example::Config::default(), options::<example::Config>());
    for (format, pretty) in
        [(Json, true), (Jevko, true)].into_iter().chain(COMMENTED.map(|it| (it, false)))
    {
        let without = WriteOptions::new().skip_none(true).pretty(pretty).to_string(format, &config);
        assert_eq!(
            with.clone().pretty(pretty).to_string(format, &config).unwrap(),
            without.unwrap()
        );
    }
    let mut item = Vec::new();
    with.append(Edn, &mut item, &config).unwrap();
    assert!(!item.contains(&b';'));
}

#[test]
fn every_way_of_writing_has_the_comments() {
    let (config, options) = (example::Config::default(), options::<example::Config>());
    let mut streamed = Vec::new();
    options.to_writer(Djon, &mut streamed, &config).unwrap();
    let mut serializer = notations::djon::Serializer::with_options(Vec::new(), &options);
    config.serialize(&mut serializer).unwrap();
    let text = options.to_vec(Djon, &config).unwrap();
    assert!(
        text.starts_with(b"// Settings") && streamed == text && serializer.into_inner() == text
    );
}

#[test]
fn update_keeps_the_comments() {
    for format in COMMENTED {
        let text =
            options::<example::Config>().to_string(format, &example::Config::default()).unwrap();
        let mut document = Document::from_str(format, &text).unwrap();
        let mut config: example::Config = document.get("").unwrap();
        (config.port, config.db.idle_timeout) = (81, Some(5));
        config.upstreams[0].host = "other".into();
        document.update(&config).unwrap();
        let saved = document.to_string();
        let changed = ["8080", "billing-1", "postgres"];
        for line in text.lines().filter(|line| !changed.iter().any(|old| line.contains(old))) {
            assert!(saved.contains(line), "{line:?} is not in\n{saved}");
        }
        assert_eq!(document.get::<example::Config>("").unwrap(), config);
    }
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
struct Host {
    /// Its name.
    name: String,
    /// Its port.
    port: Option<u16>,
}

#[test]
fn only_the_first_of_like_items_has_comments() {
    let first = "{;; Its name.\n  :name \"\"\n\n  ;; Its port.\n  ;; :port 0\n  }";
    assert_eq!(written(&[Host::default(), Host::default()]), format!("[{first}\n {{:name \"\"}}]"));
    let by_name: HashMap<_, _> =
        ('a'..='z').map(|name| (name.to_string(), Host::default())).collect();
    assert_eq!(written(&by_name).matches("Its name").count(), 1);
    let sorted =
        options::<HashMap<String, Host>>().sort_keys(true).to_string(Edn, &by_name).unwrap();
    assert!(
        sorted.starts_with("{\"a\" {;; Its name") && sorted.matches("Its name").count() == 1,
        "{sorted}"
    );
    let by_number = BTreeMap::from([(1, Host::default()), (2, Host::default())]);
    assert_eq!(written(&by_number).matches("Its name").count(), 1);
}

/// Defines an enum with these serde attributes, and returns the edn of a sequence of its variants.
macro_rules! variants {
    ($($attribute:meta)?) => {{
        #[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
        $(#[$attribute])?
        enum Store {
            /// On disk.
            Local {
                /// The folder.
                path: String,
            },
            /// In the cloud.
            Bucket {
                /// The region.
                region: String,
                /// The prefix.
                path: Option<String>,
            },
        }
        let bucket = || Store::Bucket { region: "r".into(), path: None };
        let text = written(&vec![bucket(), bucket(), Store::Local { path: "p".into() }]);
        Vec::from_iter(text.split_whitespace()).join(" ")
    }};
}

#[test]
fn each_enum_representation_has_the_comments_of_its_variant() {
    let bucket = r#";; The region. :region "r" ;; The prefix. ;; :path "" }"#;
    let tags = r#";; One of: ;; - "Local": On disk. ;; - "Bucket": In the cloud."#;
    assert_eq!(
        variants!(),
        format!(
            r#"[{{;; In the cloud. :Bucket {{{bucket}}} {{:Bucket {{:region "r"}}}} {{;; On disk. :Local {{;; The folder. :path "p"}}}}]"#
        )
    );
    assert_eq!(
        variants!(serde(tag = "t")),
        format!(
            r#"[{{{tags} :t "Bucket" {bucket} {{:t "Bucket" :region "r"}} {{:t "Local" ;; The folder. :path "p"}}]"#
        )
    );
    assert_eq!(
        variants!(serde(tag = "t", content = "c")),
        format!(
            r#"[{{{tags} :t :Bucket :c {{{bucket}}} {{:t :Bucket :c {{:region "r"}}}} {{:t :Local :c {{;; The folder. :path "p"}}}}]"#
        )
    );
    assert_eq!(
        variants!(serde(untagged)),
        format!(r#"[{{{bucket} {{:region "r"}} {{;; The folder. :path "p"}}]"#)
    );
}

#[test]
fn flattened_and_renamed_fields_keep_their_comments_and_their_order() {
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
    struct Outer {
        /// Renamed.
        #[serde(rename = "z z")]
        first: u8,
        #[serde(flatten)]
        host: Host,
        /// Skipped.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        list: Vec<u8>,
        last: u8,
    }
    let expected = "{;; Renamed.\n \"z z\" 0\n\n ;; Its name.\n :name \"\"\n\n ;; Its port.\n ;; :port 0\n\n :last 0\n\n ;; Skipped.\n ;; :list []\n }";
    assert_eq!(written(&Outer::default()), expected);
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Level {
    /// Everything.
    VeryLoud,
    /// Nothing.
    #[serde(rename = "0")]
    Off,
}

#[test]
fn unit_variants_are_listed_as_the_format_spells_them() {
    #[derive(Serialize, JsonSchema)]
    struct Log {
        level: Option<Level>,
    }
    let spelled = [
        (Edn, ":very-loud", "\"0\""),
        (Djed, "very-loud", "`0`"),
        (Djon, "very-loud", "\"0\""),
        (Jigson, "\"very-loud\"", "\"0\""),
    ];
    for (format, loud, off) in spelled {
        let text = options::<Log>().to_string(format, &Log { level: Some(Level::Off) }).unwrap();
        assert!(
            text.contains(&format!("- {loud}: Everything."))
                && text.contains(&format!("- {off}: Nothing.")),
            "{text}"
        );
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
enum Tree {
    Pair(Box<Tree>, Box<Tree>),
    Leaf(bool),
}

#[test]
fn an_unset_field_has_a_value_that_loads() {
    fn forty() -> u8 {
        40
    }
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
    struct Unset {
        set: u8,
        level: Option<Level>,
        levels: Option<BTreeSet<Level>>,
        count: Option<std::num::NonZeroU8>,
        ratio: Option<f32>,
        letter: Option<char>,
        address: Option<std::net::IpAddr>,
        wait: Option<std::time::Duration>,
        pair: Option<(bool, String)>,
        map: Option<BTreeMap<String, u8>>,
        tree: Option<Tree>,
        next: Option<Box<Unset>>,
        #[schemars(example = &"two\nlines `]")]
        text: Option<String>,
        #[serde(skip_serializing, default = "forty")]
        secret: u8,
    }
    let unset = Unset { secret: 40, ..Unset::default() };
    assert!(written(&unset).contains(";; :secret 0"));
    let keys = [
        "level", "levels", "count", "ratio", "letter", "address", "wait", "pair", "map", "tree",
        "next", "text",
    ];
    for (format, key) in COMMENTED.into_iter().flat_map(|format| keys.map(|key| (format, key))) {
        let text = switch_on(&options::<Unset>().to_string(format, &unset).unwrap(), format, key);
        let loaded: Unset = ReadOptions::new().from_str(format, &text).unwrap();
        assert_ne!(loaded, unset, "{key} in {format}");
        assert!(key != "text" || loaded.text.unwrap() == "two\nlines `]");
    }
}

#[test]
fn a_map_whose_entries_are_all_commented_out_stays_a_map() {
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
    struct Limits {
        max: Option<u8>,
    }
    written(&Limits::default());
    written(&BTreeMap::from([("a".to_owned(), Limits::default())]));
    let text = options::<Limits>().to_string(Djed, &Limits::default()).unwrap();
    assert_eq!(text, ";max [0]\n\n;[To set any of these, delete the word map.]\nmap\n");
    let edited = switch_on(&text, Djed, "max").replace("map\n", "");
    assert_eq!(notations::djed::from_str::<Limits>(&edited).unwrap().max, Some(0));
}

#[test]
fn prose_is_wrapped_and_code_is_not() {
    /// # Title
    ///
    /// One two three
    /// four five six seven eight.
    /// - An item that is too long for a line.
    ///
    /// ```text
    /// code   that is too long for a line
    /// ```
    #[derive(Serialize, JsonSchema)]
    struct Root(u8);
    let expected = "# Title\n#\n# One two three four five\n# six seven eight.\n# - An item that is too\n#   long for a line.\n#\n# ```text\n# code   that is too long for a line\n# ```\n\n1\n";
    assert_eq!(options::<Root>().width(25).to_string(Jigson, &Root(1)).unwrap(), expected);
}

#[test]
fn an_untagged_variant_has_its_own_comments_and_placeholders() {
    #[derive(Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
    #[serde(untagged)]
    enum Source {
        Git {
            /// Clone depth.
            depth: Option<u8>,
            git: String,
        },
        Folder {
            /// Glob depth.
            depth: Option<String>,
            folder: String,
        },
        Tcp {
            /// The TCP port.
            listen: u16,
        },
        Unix {
            /// The socket path.
            listen: String,
        },
        All {
            /// Whether to listen everywhere.
            listen: bool,
        },
        Many {
            /// Several ports.
            listen: Vec<u16>,
        },
    }
    let folder = Source::Folder { depth: None, folder: "d".into() };
    assert_eq!(written(&folder), "{:folder \"d\"\n\n ;; Glob depth.\n ;; :depth \"\"\n }");
    for format in COMMENTED {
        let text = options::<Source>().to_string(format, &folder).unwrap();
        let loaded = ReadOptions::new().from_str(format, &switch_on(&text, format, "depth"));
        let expected = Source::Folder { depth: Some(String::new()), folder: "d".into() };
        assert_eq!(loaded.ok(), Some(expected), "{text}");
    }
    for (source, doc) in [
        (Source::Tcp { listen: 80 }, "The TCP port."),
        (Source::Unix { listen: "/s".into() }, "The socket path."),
        (Source::All { listen: true }, "Whether to listen everywhere."),
        (Source::Many { listen: vec![80] }, "Several ports."),
    ] {
        assert_eq!(written(&source).lines().next().unwrap(), format!("{{;; {doc}"));
    }
}

#[test]
fn a_placeholder_keeps_to_what_the_schema_demands() {
    #[derive(Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
    struct Demands {
        step: Option<std::num::NonZeroI32>,
        #[schemars(length(min = 2))]
        names: Option<BTreeSet<String>>,
        #[schemars(example = 0.1f32)]
        rate: Option<f32>,
    }
    let text = written(&Demands::default());
    assert!(text.contains(":rate 0.1\n"), "{text}");
    let text = switch_on(&switch_on(&text, Edn, "step"), Edn, "names");
    let loaded: Demands = notations::edn::from_str(&text).unwrap();
    assert_eq!((loaded.step.unwrap().get(), loaded.names.unwrap().len()), (1, 2));
}
