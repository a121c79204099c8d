use std::collections::{BTreeMap, BTreeSet};

use notations::Format::{Djed, Djon, Edn, Jevko, Jigson};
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
            "{:tags #{:z :a :q}}",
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
    let error = updated(Edn, text, |c| c.peers[0].token = "new".into()).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Edit, "peers[0].token"));
    let reversed = r#"{:peers [{:name "b" :token #env "B"} {:name "a" :token #env "A"}]}"#;
    assert_eq!(updated(Edn, text, |c| c.peers.reverse()).unwrap(), reversed);
    let error = updated(Edn, "{:peers [#vault 1]}", |c| c.peers[0].name = "c".into()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Edit);
}

#[derive(Serialize, Deserialize, Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Host {
    name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    port: Option<u16>,
}

fn host(name: &str, port: Option<u16>) -> Host {
    Host { name: name.into(), port }
}

#[track_caller]
fn changed<T: Serialize + for<'de> Deserialize<'de>>(
    format: Format,
    text: &str,
    change: impl FnOnce(&mut T),
) -> Result<String> {
    let mut document = Document::from_str(format, text).unwrap();
    let mut value: T = document.get("").unwrap();
    change(&mut value);
    let result = document.update(&value).map(|()| document.to_string());
    result.inspect_err(|_| assert_eq!(document.to_string(), text))
}

#[test]
fn an_item_that_moves_takes_its_text_along() {
    let reversed =
        |format, text| changed(format, text, |hosts: &mut Vec<Host>| hosts.reverse()).unwrap();
    assert_eq!(
        reversed(
            Edn,
            "[;; main\n {:name a :token 0x1}\n ;; spare\n {:name b}\n {:name c} ; last\n]"
        ),
        "[{:name c} ; last\n ;; spare\n {:name b}\n ;; main\n {:name a :token 0x1}\n]"
    );
    assert_eq!(
        reversed(Edn, "[{:name a} ; first\n {:name b}]"),
        "[{:name b}\n {:name a} ; first\n ]"
    );
    assert_eq!(
        reversed(Djon, "[\n {name='a'}, // one\n {name='b'}\n]"),
        "[\n {name='b'},\n {name='a'} // one\n]"
    );
    assert_eq!(reversed(Djed, "[name [a]] one\n[name [b]]\n"), "[name [b]]\n[name [a]] ;[one]\n");
    let texts =
        |format, text| changed(format, text, |texts: &mut Vec<String>| texts.reverse()).unwrap();
    assert_eq!(texts(Djon, "[naked\n 'b', 'c']"), "['c'\n 'b', naked\n  ]");
    let spliced = changed(Jigson, "a [1 2] b [<@a 3]", |lists: &mut BTreeMap<String, Vec<u8>>| {
        lists.get_mut("b").unwrap().rotate_right(1)
    });
    assert_eq!(spliced.unwrap(), "a [1 2] b [3 <@a]");
}

#[test]
fn a_new_item_inherits_nothing() {
    let text = "[{:name \"a\"}\n ;; spare\n {:name \"b\" :token 1}]";
    let change = |hosts: &mut Vec<Host>| *hosts = vec![host("z", None), host("a", None)];
    assert_eq!(changed(Edn, text, change).unwrap(), "[{:name \"z\"}\n {:name \"a\"}]");
}

#[test]
fn an_item_that_is_replaced_in_its_place_keeps_its_comments() {
    let text = "[\"a\" ; main\n \"b\"]";
    let change = |names: &mut Vec<String>| names[0] = "z".into();
    assert_eq!(changed(Edn, text, change).unwrap(), "[\"z\" ; main\n \"b\"]");
}

#[test]
fn the_places_of_a_tuple_are_its_fields() {
    let text = "[800 ; wide\n 600 ; high\n]";
    assert_eq!(
        changed(Edn, text, |size: &mut (u16, u16)| *size = (600, 400)).unwrap(),
        "[600 ; wide\n 400 ; high\n]"
    );
}

#[test]
fn an_update_is_rejected_where_identity_cannot_be_told_and_matters() {
    type Change = fn(&mut Vec<Host>);
    let cases: [(&str, Change); 3] = [
        ("[{:name a :port 1 :t 1} {:name b :port 1 :t 2}]", |hosts| hosts[0].name = "z".into()),
        ("[{:name a :port 1 :t 1} {:name b :port 2 :t 2}]", |hosts| {
            *hosts = vec![host("c", Some(2)), host("b", Some(1))]
        }),
        ("[{:name a :t 1} {:name a :t 2}]", |hosts| drop(hosts.pop())),
    ];
    for (text, change) in cases {
        let error = changed(Edn, text, change).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Edit, "[0]"), "{text}");
        assert!(changed(Edn, &text.replace(" :t 1", "").replace(" :t 2", ""), change).is_ok());
    }
}

#[test]
fn the_elements_of_a_set_keep_their_unknown_keys() {
    let text = "#{{:name z :port 1 :t 1} {:name a :port 2 :t 2} {:name m :t 3}}";
    let change =
        |hosts: &mut BTreeSet<Host>| *hosts = [host("z", Some(3)), host("a", Some(2))].into();
    assert_eq!(
        changed(Edn, text, change).unwrap(),
        "#{{:name z :port 3 :t 1} {:name a :port 2 :t 2}}"
    );
}

#[test]
fn kinds_stay() {
    let (old, new) =
        ("123e4567-e89b-12d3-a456-426614174000", "123e4567-e89b-12d3-a456-426614174001");
    let text = format!("{{:k :info :s a/b :i #inst \"2020\" :u #uuid \"{old}\" :c \\a :odd :x}}");
    let change = |map: &mut BTreeMap<String, String>| {
        let pairs = [
            ("k", "debug"),
            ("s", "c/d"),
            ("i", "2031-05-06"),
            ("u", new),
            ("c", "b"),
            ("odd", "two words"),
        ];
        map.extend(pairs.map(|(key, value)| (key.into(), value.into())));
    };
    let expected = format!(
        "{{:k :debug :s c/d :i #inst \"2031-05-06\" :u #uuid \"{new}\" :c \\b :odd \"two words\"}}"
    );
    assert_eq!(changed(Edn, &text, change).unwrap(), expected);
    assert_eq!(
        changed(Edn, "[1.50M]", |prices: &mut Vec<f64>| *prices = vec![2.5, 3.25]).unwrap(),
        "[2.5M 3.25M]"
    );
    let lists = |lists: &mut BTreeMap<String, Vec<String>>| {
        drop(lists.insert("b".into(), vec!["y".into()]))
    };
    assert_eq!(changed(Edn, "{:a #{:x}}", lists).unwrap(), "{:a #{:x} :b #{:y}}");
    assert_eq!(
        changed(Edn, "({:name a})", |hosts: &mut Vec<Host>| hosts.push(host("b", None))).unwrap(),
        "({:name a} {:name b})"
    );
    // A new field of a struct has no neighbour of its type, and a `Value` says its kinds itself.
    assert_eq!(
        updated(Edn, "{:other :x}", |config| config.note = Some("y".into())).unwrap(),
        "{:other :x :note \"y\"}"
    );
    assert_eq!(
        changed(Edn, "{:a :x}", |value: &mut Value| value["a"] = "y".into()).unwrap(),
        "{:a \"y\"}"
    );
}

#[test]
fn a_type_that_sorts_its_items_does_not_mix_them_up() {
    #[derive(Serialize, Deserialize)]
    #[serde(from = "BTreeSet<Host>")]
    struct Sorted(Vec<Host>);

    impl From<BTreeSet<Host>> for Sorted {
        fn from(hosts: BTreeSet<Host>) -> Self {
            Self(hosts.into_iter().collect())
        }
    }

    let change = |hosts: &mut Sorted| hosts.0[0].port = Some(1);
    assert_eq!(
        changed(Edn, "[{:name z :t 1} {:name a :t 2}]", change).unwrap(),
        "[{:name z :t 1} {:name a :t 2 :port 1}]"
    );
}

#[test]
fn a_change_in_the_sign_of_a_zero_is_written() {
    for &format in Format::ALL {
        let value = |zero: f64| BTreeMap::from([("at".to_owned(), vec![(1.5, zero)])]);
        let text = notations::WriteOptions::new().to_vec(format, &value(0.0)).unwrap();
        let mut document = Document::from_slice(format, &text).unwrap();
        for zero in [-0.0, 0.0] {
            document.update(&value(zero)).unwrap();
            assert_eq!(
                document.get::<f64>("at[0][1]").unwrap().to_bits(),
                zero.to_bits(),
                "{format}"
            );
        }
    }
}
