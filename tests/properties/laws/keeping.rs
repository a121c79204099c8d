//! Laws of what `update` must keep, on files that hold more than their type knows.

use std::collections::BTreeMap;

use arbitrary::{Result, Unstructured};
use notations::{Document, ErrorKind, Format, Value, value};
use serde::{Deserialize, Serialize};

use super::reading::layouts;

/// How a run of a law ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Held,
    Refused,
    /// There was nothing to assert.
    Idle,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Config {
    hosts: Vec<Host>,
    level: String,
    tags: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Host {
    name: String,
    zone: String,
    port: u16,
}

fn host(id: u16, source: &mut Unstructured<'_>) -> Result<Host> {
    Ok(Host {
        name: format!("h{id}"),
        zone: format!("z{}", source.int_in_range(0..=9)?),
        port: 1000 + id,
    })
}

/// A document in some layout. Each host has a token and perhaps a comment, which both hold its number.
fn document(
    format: Format,
    source: &mut Unstructured<'_>,
) -> Result<(Document, BTreeMap<u16, String>)> {
    let keyword = |text: &str| Value::from(notations::edn::Keyword::new(text).unwrap());
    let mut hosts = Vec::new();
    for id in 0..source.int_in_range(2..=6)? {
        let Host { name, zone, port } = host(id, source)?;
        let (zone, token) = (keyword(&zone), format!("token{id}"));
        hosts.push(value!({:name: name, :zone: zone, :port: port, :token: token}));
    }
    let (count, tags) = (hosts.len() as u16, Value::List(vec![keyword("x"), keyword("y")]));
    let (level, other) = (keyword("info"), Value::List(vec![keyword("kept")]));
    let value = value!({:hosts: hosts, :other: other, :level: level, :tags: tags});
    let text = source.choose(&layouts(format))?.to_vec(format, &value).unwrap();
    let (mut document, mut comments) =
        (Document::from_slice(format, &text).unwrap(), BTreeMap::new());
    for id in (0..count).filter(|_| !matches!(format, Format::Json | Format::Jevko)) {
        if source.arbitrary()? {
            document
                .set_comment(&format!("hosts[{id}]"), Some(&format!("about host{id}!")))
                .unwrap();
            comments.insert(id, format!("about host{id}!"));
        }
    }
    Ok((document, comments))
}

/// After any permutation, with changes, removals and additions, each item has its own unknown keys and
/// comments, or else the update was rejected and the text is unchanged.
pub fn items_keep_what_is_theirs(format: Format, bytes: &[u8]) -> Verdict {
    let run = |source: &mut Unstructured<'_>| -> Result<Verdict> {
        let (mut document, comments) = document(format, source)?;
        let old: Config = document.get("").unwrap();
        let mut hosts: Vec<(Option<u16>, Host)> = (0..).map(Some).zip(old.hosts.clone()).collect();
        for id in 100..100 + source.int_in_range(1..=5)? {
            let (at, other) =
                (source.choose_index(hosts.len())?, source.choose_index(hosts.len())?);
            match source.int_in_range(0..=5)? {
                0 => hosts.swap(at, other),
                1 => hosts.rotate_left(at),
                2 => hosts.reverse(),
                3 => hosts[at].1.port = 2000 + id,
                4 if hosts.len() > 1 => drop(hosts.remove(at)),
                _ => {
                    // A new host in a zone that just one gone host had would be that host, by the rule.
                    let zone = old.hosts.iter().map(|host| &host.zone).find(|&zone| {
                        old.hosts.iter().filter(|host| host.zone == *zone).count() > 1
                    });
                    let zone = zone.cloned().unwrap_or_else(|| format!("new{id}"));
                    hosts.insert(at, (None, Host { zone, ..host(id, source)? }));
                }
            }
        }
        let new =
            Config { hosts: hosts.iter().map(|(_, host)| host.clone()).collect(), ..old.clone() };
        let before = document.clone();
        if let Err(error) = document.update(&new) {
            assert!(
                error.kind() == ErrorKind::Edit && error.message().contains("it is unclear"),
                "{error}"
            );
            assert_eq!(document.to_vec(), before.to_vec());
            return Ok(Verdict::Refused);
        }
        assert_eq!(document.get::<Config>("").unwrap(), new);
        for (index, (id, _)) in hosts.iter().enumerate() {
            let token = document.get::<String>(&format!("hosts[{index}].token")).ok();
            let comment = document.comment(&format!("hosts[{index}]")).unwrap();
            let expected = (id.map(|id| format!("token{id}")), id.and_then(|id| comments.get(&id)));
            assert_eq!((token, comment.as_ref()), expected, "{before:?}\nbecame {document:?}");
        }
        Ok(if new == old { Verdict::Idle } else { Verdict::Held })
    };
    run(&mut Unstructured::new(bytes)).unwrap_or(Verdict::Idle)
}

/// Read as a `Value`, all that was not asked to change is equal, kinds included, and so is every byte
/// outside the changed values.
pub fn the_rest_stays_as_it_is(format: Format, bytes: &[u8]) -> Verdict {
    let run = |source: &mut Unstructured<'_>| -> Result<Verdict> {
        let (mut document, _) = document(format, source)?;
        let (mut config, mut text): (Config, _) = (document.get("").unwrap(), document.to_string());
        let (before, mut kinds) =
            (text.clone(), format!("{:?}", document.get::<Value>("").unwrap()));
        let mut change = |old: &str, new: &str| {
            (text, kinds) = (text.replace(old, new), kinds.replace(old, new))
        };
        if source.arbitrary()? {
            config.level = "debug".into();
            change("info", "debug");
        }
        for host in &mut config.hosts {
            if source.arbitrary()? {
                change(&host.port.to_string(), &(host.port + 1000).to_string());
                host.port += 1000;
            }
        }
        if source.arbitrary()? {
            let zone = config.hosts[0].zone.clone();
            let is_same = |host: &&mut Host| host.zone == zone;
            config.hosts.iter_mut().filter(is_same).for_each(|host| host.zone = "zz".into());
            change(&zone, "zz");
        }
        if document.update(&config).is_err() {
            return Ok(Verdict::Refused);
        }
        assert_eq!(format!("{:?}", document.get::<Value>("").unwrap()), kinds);
        assert_eq!(document.to_string(), text);
        Ok(if text == before { Verdict::Idle } else { Verdict::Held })
    };
    run(&mut Unstructured::new(bytes)).unwrap_or(Verdict::Idle)
}

/// The tokens of the tree are all of the text, be it well formed or not.
pub fn tree_prints_back(format: Format, bytes: &[u8]) {
    let printed = notations::__private::print_tree(format, bytes);
    assert!(printed == bytes, "{} became {}", bytes.escape_ascii(), printed.escape_ascii());
}
