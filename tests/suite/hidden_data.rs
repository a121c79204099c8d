//! What `update` does with data that the type does not serialize back.

use std::collections::BTreeMap;

use notations::Format::{Djon, Edn};
use notations::edit::UpdateOptions;
use notations::{Document, ErrorKind, Format, ReadOptions, Result, Value, WriteOptions, value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};

#[track_caller]
fn update_in<T: Serialize + DeserializeOwned>(
    mut document: Document,
    options: &UpdateOptions,
    change: impl FnOnce(&mut T),
) -> Result<String> {
    let (before, mut value) = (document.to_string(), document.get("").unwrap());
    change(&mut value);
    let result = document.update_with(&value, options).map(|()| document.to_string());
    result.inspect_err(|error| {
        assert_eq!((error.kind(), document.to_string()), (ErrorKind::Edit, before), "{error}")
    })
}

#[track_caller]
fn update<T: Serialize + DeserializeOwned>(
    text: &str,
    change: impl FnOnce(&mut T),
) -> Result<String> {
    update_in(Document::from_str(Edn, text).unwrap(), &UpdateOptions::new(), change)
}

#[derive(Clone, Serialize, Deserialize)]
struct User {
    name: String,
    uid: u32,
    shell: String,
    #[serde(default, skip_serializing, rename = "password")]
    _password: String,
}

const USERS: &str =
    "[{:name a :uid 1 :shell sh :password p} {:name b :uid 2 :shell sh :password q}]";

#[test]
fn a_renamed_item_keeps_its_skipped_field() {
    let renamed = update(USERS, |users: &mut Vec<User>| users[0].name = "c".into());
    assert_eq!(renamed.unwrap(), USERS.replace(":name a", ":name c"));
}

#[test]
fn an_undecided_item_is_an_error_and_each_remedy_works() {
    let change =
        |users: &mut Vec<User>| (users[1].name, users[1].shell) = ("c".into(), "zsh".into());
    let error = update(USERS, change).unwrap_err();
    assert_eq!((error.path(), error.column()), ("[1]", Some(41)));
    assert!(error.message().contains("`password`"), "{error}");

    let with =
        |options| update_in(Document::from_str(Edn, USERS).unwrap(), &options, change).unwrap();
    let edited = USERS.replace(":name b :uid 2 :shell sh", ":name c :uid 2 :shell zsh");
    assert_eq!(with(UpdateOptions::new().key("host").key("uid")), edited);
    assert_eq!(with(UpdateOptions::new().by_position(true)), edited);
    assert_eq!(with(UpdateOptions::new().key("name")), edited.replace(" :password q", ""));

    let mut document = Document::from_str(Edn, USERS).unwrap();
    let mut users: Vec<User> = document.get("").unwrap();
    change(&mut users);
    document.remove(error.path()).and_then(|()| document.update(&users)).unwrap();
    assert_eq!(document.to_string(), edited.replace(" :password q", ""));
}

#[test]
fn the_first_field_identifies_an_item_that_has_no_name() {
    #[derive(Serialize, Deserialize)]
    struct Route {
        path: String,
        from: u8,
        to: u8,
    }
    let text = "[{:path a :from 1 :to 1 :x 1} {:path b :from 1 :to 1 :x 2}]";
    let changed = update(text, |routes: &mut Vec<Route>| {
        (routes[0].from, routes[0].to) = (2, 2);
        routes.reverse();
    });
    assert_eq!(changed.unwrap(), "[{:path b :from 1 :to 1 :x 2} {:path a :from 2 :to 2 :x 1}]");
}

#[test]
fn a_comment_alone_does_not_make_it_fail() {
    let changed = update("[1 ; a\n 1 ; b\n]", |numbers: &mut Vec<u8>| numbers[1] = 2);
    assert_eq!(changed.unwrap(), "[1 ; a\n 2 ; b\n]");
    // Which of two equal items was removed cannot be known.
    assert!(update("[1 ; a\n 1 ; b\n]", |numbers: &mut Vec<u8>| numbers.truncate(1)).is_err());
}

#[test]
fn a_map_entry_whose_key_changed_keeps_its_text() {
    let text =
        "{:a {:name a :uid 0x1 :shell sh :password p} ; root\n :b {:name b :uid 2 :shell sh}}";
    let rename = |to: &'static str, uid| {
        update(text, |users: &mut BTreeMap<String, User>| {
            let user = users.remove("a").unwrap();
            users.insert(to.into(), User { uid, ..user });
        })
    };
    assert_eq!(rename("c", 1).unwrap(), text.replace("{:a", "{:c"));
    assert_eq!(rename("c", 3).unwrap_err().path(), "a");
    assert_eq!(rename("b", 1).unwrap_err().path(), "a");
}

#[test]
fn a_redacted_value_is_neither_overwritten_nor_copied() {
    #[derive(Clone, Serialize, Deserialize)]
    struct Link {
        name: String,
        #[serde(serialize_with = "redact")]
        url: String,
    }
    fn redact<S: Serializer>(url: &str, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("***@{}", url.rsplit('@').next().unwrap()))
    }
    let text = r#"[{:name "a" :url "pw@h"}]"#;
    let renamed = update(text, |links: &mut Vec<Link>| links[0].name = "b".into());
    assert_eq!(renamed.unwrap(), text.replace("\"a\"", "\"b\""));
    assert_eq!(
        update(text, |links: &mut Vec<Link>| links[0].url = "pw@g".into()).unwrap_err().path(),
        "[0].url"
    );
    assert!(
        update(text, |links: &mut Vec<Link>| links
            .push(Link { name: "b".into(), ..links[0].clone() }))
        .is_err()
    );
}

#[test]
fn a_field_that_is_skipped_does_not_come_back_as_its_default() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(default)]
    struct Retry {
        #[serde(skip_serializing_if = "Option::is_none")]
        times: Option<u8>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        codes: Vec<u16>,
        wait: u8,
    }
    impl Default for Retry {
        fn default() -> Self {
            Self { times: Some(3), codes: vec![503], wait: 1 }
        }
    }
    let none = |retry: &mut Retry| retry.times = None;
    assert_eq!(update("{:times 1 ; few\n :wait 2}", none).unwrap(), "{:times nil ; few\n :wait 2}");
    assert_eq!(update("{:wait 2}", none).unwrap(), "{:wait 2 :times nil}");
    assert_eq!(
        update("{:codes [500]}", |retry: &mut Retry| retry.codes.clear()).unwrap(),
        "{:codes []}"
    );
    for &format in Format::ALL {
        let text = WriteOptions::new().to_vec(format, &[Retry::default()]).unwrap();
        let mut document = Document::from_slice(format, &text).unwrap();
        let wanted = vec![
            Retry { times: None, ..Retry::default() },
            Retry { times: None, codes: Vec::new(), wait: 9 },
        ];
        document.update(&wanted).unwrap();
        assert_eq!(document.get::<Vec<Retry>>("").unwrap(), wanted, "{format}");
    }
}

#[test]
fn a_struct_that_is_skipped_as_a_default_keeps_its_unknown_keys() {
    #[derive(Default, PartialEq, Serialize, Deserialize)]
    #[serde(default)]
    struct Limits {
        cpu: u8,
    }
    #[derive(Serialize, Deserialize)]
    struct Config {
        #[serde(default, skip_serializing_if = "is_default")]
        limits: Limits,
        #[serde(skip_serializing_if = "Option::is_none")]
        extra: Option<Limits>,
    }
    fn is_default(limits: &Limits) -> bool {
        *limits == Limits::default()
    }
    let cpu = |text, cpu| update(text, |config: &mut Config| config.limits.cpu = cpu).unwrap();
    assert_eq!(cpu("{:limits {:x 1}}", 2), "{:limits {:x 1 :cpu 2}}");
    assert_eq!(cpu("{:limits {:x 1 :cpu 2}}", 0), "{:limits {:x 1}}");
    assert_eq!(update("{:extra {:x 1}}", |config: &mut Config| config.extra = None).unwrap(), "{}");
}

#[test]
fn a_change_that_cannot_be_read_back_is_an_error() {
    #[derive(Serialize, Deserialize)]
    struct Counter {
        #[serde(skip_deserializing)]
        hits: u8,
    }
    assert_eq!(update("{}", |counter: &mut Counter| counter.hits = 1).unwrap_err().path(), "hits");
    let document = Document::from_str(Djon, "{a = 2}").unwrap();
    assert!(
        update_in(document, &UpdateOptions::new(), |it: &mut Value| it["a"] = 1.0.into()).is_ok()
    );
}

#[test]
fn a_variant_keeps_its_tag_when_its_content_is_replaced() {
    #[derive(Serialize, Deserialize)]
    enum Shape {
        Square(u8),
    }
    let changed = update("#my/Square 1", |shape: &mut Shape| *shape = Shape::Square(2));
    assert_eq!(changed.unwrap(), "#my/Square 2");
}

#[test]
fn new_keys_in_edn_follow_the_type_and_the_siblings() {
    type Ranges = BTreeMap<String, std::ops::Range<u8>>;
    let add =
        |text| update(text, |ranges: &mut Ranges| ranges.extend([("b".into(), 1..2)])).unwrap();
    assert_eq!(add("{}"), r#"{"b" {:start 1 :end 2}}"#);
    assert_eq!(
        add(r#"{"a" {:start 0 :end 0}}"#),
        r#"{"a" {:start 0 :end 0} "b" {:start 1 :end 2}}"#
    );
    assert_eq!(
        add(r#"{:a {"start" 0 "end" 0}}"#),
        r#"{:a {"start" 0 "end" 0} :b {"start" 1 "end" 2}}"#
    );
}

#[test]
fn what_a_handler_returned_is_not_copied_into_the_text() {
    let options = ReadOptions::new().tag_handler("env", |_| Ok::<_, String>(value!("hunter2")));
    let document =
        Document::with_options(Edn, "[{:name a :uid 1 :shell #env S}]", &options).unwrap();
    let copy =
        |users: &mut Vec<User>| users.push(User { name: "b".into(), uid: 2, ..users[0].clone() });
    let error = update_in(document, &UpdateOptions::new(), copy).unwrap_err();
    assert!(
        error.message().contains("a tag handler returned")
            && !format!("{error:#}").contains("hunter2")
    );
}

#[test]
fn a_mask_identifies_nothing_and_is_never_written() {
    #[derive(Serialize, Deserialize)]
    struct Login {
        name: String,
        #[serde(serialize_with = "redact")]
        password: String,
    }
    fn redact<S: Serializer>(_: &str, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str("[REDACTED]")
    }
    let replace = |logins: &mut Vec<Login>| {
        *logins = vec![Login { name: "bob".into(), password: "B".into() }]
    };
    assert!(update(r#"[{:name "alice" :password "A"}]"#, replace).is_err());
    assert!(update("[]", replace).is_err());
}

#[test]
fn values_that_swap_keys_do_not_swap_their_hidden_data() {
    #[derive(Serialize, Deserialize)]
    struct Pair {
        a: User,
        b: User,
    }
    let text = "{:a {:name a :uid 1 :shell sh :password p} :b {:name b :uid 2 :shell sh}}";
    assert!(update(text, |pair: &mut Pair| std::mem::swap(&mut pair.a, &mut pair.b)).is_err());
}

#[test]
fn what_the_type_normalizes_is_edited_where_it_is_written() {
    type Ports = BTreeMap<std::net::IpAddr, u8>;
    let text = r#"{"FE80::1" 1 "FE80::2" 1}"#;
    let changed = update(text, |ports: &mut Ports| {
        ports.pop_first();
        ports.values_mut().for_each(|port| *port = 2);
    });
    assert_eq!(changed.unwrap(), r#"{"FE80::2" 2}"#);
    let changed =
        update(r#"["0:0::1"]"#, |hosts: &mut Vec<std::net::IpAddr>| hosts[0] = [1, 2, 3, 4].into());
    assert_eq!(changed.unwrap(), r#"["1.2.3.4"]"#);
}

#[test]
fn the_content_of_a_variant_goes_with_it() {
    #[derive(Serialize, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Mode {
        On { level: u8 },
        Off,
    }
    assert_eq!(
        update("{:t :On :c {:level 1 :x 1}}", |mode: &mut Mode| *mode = Mode::Off).unwrap(),
        "{:t :Off}"
    );
}

#[test]
fn a_variant_can_change_beside_an_alias() {
    #[derive(Serialize, Deserialize)]
    enum Shape {
        Square(u8),
        Circle(u8),
    }
    #[derive(Serialize, Deserialize)]
    #[serde(tag = "t")]
    enum Mode {
        On {
            #[serde(default)]
            level: u8,
        },
        Off,
    }
    #[derive(Serialize, Deserialize)]
    struct Config {
        #[serde(alias = "m")]
        n: u8,
        shape: Shape,
        mode: Mode,
    }
    let change =
        |config: &mut Config| *config = Config { n: 2, shape: Shape::Circle(1), mode: Mode::Off };
    let changed = update("{:m 1 :shape {:Square 1} :mode {:t :On}}", change);
    assert_eq!(changed.unwrap(), "{:m 2 :shape {:Circle 1} :mode {:t :Off}}");
}

#[test]
fn values_with_no_text_that_trade_places_are_edits() {
    let text = "{:a [{:name a :uid 1 :shell sh :password p}] :b []}";
    let changed = update(text, |lists: &mut BTreeMap<String, Vec<User>>| {
        let user = lists.get_mut("a").unwrap().remove(0);
        lists.insert("b".into(), vec![User { name: "b".into(), uid: 2, ..user }]);
    });
    assert!(changed.unwrap().starts_with("{:a [] :b [{:name "));
}

#[cfg(feature = "aero")]
mod aero {
    use notations::edn::Aero;

    use super::*;

    fn update<T: Serialize + DeserializeOwned>(
        text: &str,
        change: impl FnOnce(&mut T),
    ) -> Result<String> {
        let aero = Aero::new().profile("dev").user("kim").env(|_| Some("hunter2".into()));
        update_in(
            Document::with_options(Edn, text, &ReadOptions::new().aero(aero)).unwrap(),
            &UpdateOptions::new(),
            change,
        )
    }

    #[test]
    fn a_field_that_did_not_change_is_never_written() {
        let text = r#"{:host "a" :url #join ["pg://u:" #env PW "@" #ref [:host]] :all [#ref [:host] "x"]}"#;
        assert_eq!(
            update(text, |it: &mut Value| it["host"] = "b".into()).unwrap(),
            text.replace("\"a\"", "\"b\"")
        );
    }

    #[test]
    fn a_change_goes_into_a_branch_only_if_that_is_not_shared() {
        let set = |text| update(text, |numbers: &mut [u8; 1]| numbers[0] = 9);
        assert_eq!(set("[#profile {:dev 1 :prod 64}]").unwrap(), "[#profile {:dev 9 :prod 64}]");
        assert_eq!(
            set(r#"[#user {"kim" #profile {:dev 1}}]"#).unwrap(),
            r#"[#user {"kim" #profile {:dev 9}}]"#
        );
        let shared = [
            "[#profile {:default 1}]",
            "[#profile {#{:dev :test} 1}]",
            "[#profile {:dev 1 #{:dev :test} 2}]",
            "[#or [nil 1]]",
        ];
        for text in shared {
            assert!(set(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_secret_is_not_written_as_a_part_of_another_string() {
        let text = r#"{:url #join ["pg://u:" #env PW "@h/a"] :copy ""}"#;
        for copy in ["hunter2", "pg://u:hunter2@h/b", "is hunter2!"] {
            assert!(update(text, |it: &mut Value| it["copy"] = copy.into()).is_err(), "{copy}");
        }
        assert!(update(text, |it: &mut Value| it["copy"] = "pg://u@h/a".into()).is_ok());
    }

    #[test]
    fn a_skipped_value_under_a_profile_is_written_as_its_type() {
        #[derive(Serialize, Deserialize)]
        struct Config {
            #[serde(default, skip_serializing_if = "std::ops::Not::not")]
            on: bool,
        }
        let changed = update("{:on #profile {:dev true :prod true}}", |config: &mut Config| {
            config.on = false
        });
        assert_eq!(changed.unwrap(), "{:on #profile {:dev false :prod true}}");
    }

    #[test]
    fn none_in_a_flattened_struct_keeps_the_other_branches() {
        #[derive(Serialize, Deserialize)]
        struct Inner {
            #[serde(skip_serializing_if = "Option::is_none")]
            port: Option<u8>,
        }
        #[derive(Serialize, Deserialize)]
        struct Config {
            #[serde(flatten)]
            inner: Inner,
        }
        let changed = update("{:port #profile {:dev 1 :prod 2}}", |config: &mut Config| {
            config.inner.port = None
        });
        assert_eq!(changed.unwrap(), "{:port #profile {:dev nil :prod 2}}");
    }

    #[test]
    fn none_under_a_profile_keeps_the_other_branches() {
        #[derive(Serialize, Deserialize)]
        struct Config {
            #[serde(skip_serializing_if = "Option::is_none")]
            port: Option<u8>,
        }
        let set = |text, port| update(text, |config: &mut Config| config.port = port);
        assert_eq!(
            set("{:port #profile {:dev 1 :prod 2}}", None).unwrap(),
            "{:port #profile {:dev nil :prod 2}}"
        );
        assert_eq!(
            set("{:port #profile {:dev nil :prod 2}}", Some(1)).unwrap(),
            "{:port #profile {:dev 1 :prod 2}}"
        );
        assert!(set("{:port #profile {:prod 2}}", Some(1)).is_err());
    }
}
