use std::collections::{BTreeMap, BTreeSet};

use notations::Format::{Djed, Edn, Jevko, Jigson};
use notations::{Document, ErrorKind, Format, ReadOptions, Result, Value, value};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Default)]
#[serde(default)]
struct Config {
    port: u16,
    #[serde(alias = "threads")]
    workers: u8,
    limits: Limits,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    features: BTreeMap<String, bool>,
    tags: BTreeSet<String>,
    peers: Vec<Peer>,
    shape: Option<Shape>,
}

#[derive(Serialize, Deserialize, Default)]
#[serde(default)]
struct Limits {
    cpu: u8,
    disk: u8,
}

#[derive(Serialize, Deserialize)]
struct Peer {
    name: String,
    token: String,
}

#[derive(Serialize, Deserialize)]
enum Shape {
    Circle { r: u8 },
    Square(u8),
}

fn updated(format: Format, text: &str, change: fn(&mut Config)) -> Result<String> {
    let options = ReadOptions::new()
        .tag_handler("env", |name: Value| {
            name.as_str().map(|name| format!("secret {name}").into()).ok_or("no name")
        })
        .tag_handler("vault", |_| Ok::<_, &str>(value!({:name: "n", :token: "hidden"})));
    let mut document = Document::with_options(format, text, &options)?;
    let mut config: Config = document.get("")?;
    change(&mut config);
    let result = document.update(&config).map(|()| document.to_string());
    result.inspect_err(|_| assert_eq!(document.to_string(), text))
}

type Case = (Format, &'static str, fn(&mut Config), &'static str);

#[test]
fn only_the_difference_is_applied() {
    let cases: [Case; 13] = [
        (Edn, "{:port 0x50 #_:x :other 1} ; c", |_| {}, "{:port 0x50 #_:x :other 1} ; c"),
        (Edn, "{:port 0x50 :other 1}", |c| c.workers = 2, "{:port 0x50 :other 1 :workers 2}"),
        (Edn, "{:other 1 :threads 1}", |c| c.workers = 2, "{:other 1 :threads 2}"),
        (Edn, "{:port 1}", |c| c.limits.disk = 2, "{:port 1 :limits {:disk 2}}"),
        (Edn, "{:note \"x\" :port 1}", |c| c.note = None, "{:port 1}"),
        (
            Edn,
            "{:features {:a true :b true}}",
            |c| c.features = [("b".into(), true), ("c".into(), false)].into(),
            "{:features {:b true :c false}}",
        ),
        (
            Edn,
            "{:tags #{:z :m :a}}",
            |c| c.tags = ["a", "z", "q"].map(Into::into).into(),
            "{:tags #{:z :a \"q\"}}",
        ),
        (
            Edn,
            "{:shape #my/Circle {:r 1 :x 0}}",
            |c| c.shape = Some(Shape::Circle { r: 2 }),
            "{:shape #my/Circle {:r 2 :x 0}}",
        ),
        (
            Djed,
            "shape [Circle [r [1]]]",
            |c| c.shape = Some(Shape::Square(2)),
            "shape [Square [2]]",
        ),
        (
            Djed,
            "limits [\n  ;cpu [1]\n]\n",
            |c| c.limits.disk = 2,
            "limits [\n  ;cpu [1]\n  disk [2]\n]\n",
        ),
        (Jevko, "port [1]\n", |c| c.note = Some(String::new()), "port [1]\nnote [\n  []\n]\n"),
        (Jigson, "port = 1\nworkers = @port\n", |c| c.port = 2, "port = 2\nworkers = 1\n"),
        (
            Jigson,
            "peers [\n  # first\n  { name \"a\" token \"t\" }\n  # second\n  { name \"b\" token \"u\" x 1 }\n]",
            |c| (c.peers.remove(0), c.peers[0].token = "v".into()).1,
            "peers [\n  # second\n  { name \"b\" token \"v\" x 1 }\n]",
        ),
    ];
    for (format, before, change, after) in cases {
        assert_eq!(updated(format, before, change).unwrap(), after);
    }
}

#[test]
fn a_handled_tag_is_never_replaced_by_its_secret() {
    let text = r#"{:peers [{:name "a" :token #env "A"} {:name "b" :token #env "B"}]}"#;
    assert_eq!(
        updated(Edn, text, |c| c.peers[0].name = "c".into()).unwrap(),
        text.replace("\"a\"", "\"c\"")
    );
    assert_eq!(
        updated(Edn, text, |c| c.peers[0].token = "new".into()).unwrap(),
        text.replace("#env \"A\"", "\"new\"")
    );
    let reversed = r#"{:peers [{:name "b" :token #env "B"} {:name "a" :token #env "A"}]}"#;
    assert_eq!(updated(Edn, text, |c| c.peers.reverse()).unwrap(), reversed);
    let error = updated(Edn, "{:peers [#vault 1]}", |c| c.peers[0].name = "c".into()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Edit);
}
