//! `WriteOptions::skip_none`, against serde's own `skip_serializing_if`.

use std::collections::BTreeMap;

use notations::{Format, Style, WriteOptions};
use serde::Serialize;

/// Defines the same types twice, so that one copy can have an attribute on each optional field.
macro_rules! model {
    ($module:ident, $($skip:meta)?) => {
        mod $module {
            use super::*;

            #[derive(Clone, Serialize)]
            pub struct Pair {
                $(#[$skip])?
                first: Option<u8>,
                $(#[$skip])?
                #[serde(rename = "the second")]
                second: Option<Option<&'static str>>,
            }

            #[derive(Serialize)]
            pub enum Action {
                Newtype(Option<u8>),
                Struct {
                    $(#[$skip])?
                    limit: Option<u8>,
                },
            }

            #[derive(Serialize)]
            pub struct Wrapper(Option<u8>);

            #[derive(Serialize)]
            pub struct Config {
                $(#[$skip])?
                head: Option<Pair>,
                actions: [Action; 2],
                items: Vec<Option<u8>>,
                wrapper: Wrapper,
                unit: (),
                map: BTreeMap<&'static str, Option<u8>>,
                #[serde(flatten)]
                flat: Pair,
                #[serde(flatten)]
                rest: BTreeMap<&'static str, Option<u8>>,
                $(#[$skip])?
                tail: Option<u8>,
            }

            /// Each bit of `set` says whether one field is `Some`.
            pub fn config(set: u8) -> Config {
                let bit = |index: u8| (set >> index & 1 == 1).then_some(index);
                let pair = Pair { first: bit(0), second: bit(1).map(|_| bit(2).map(|_| "x")) };
                Config {
                    head: bit(3).map(|_| pair.clone()),
                    actions: [Action::Newtype(None), Action::Struct { limit: bit(4) }],
                    items: vec![None],
                    wrapper: Wrapper(None),
                    unit: (),
                    map: [("key", None)].into(),
                    flat: pair,
                    rest: [("extra", None)].into(),
                    tail: bit(5),
                }
            }
        }
    };
}

model!(plain,);
model!(skipping, serde(skip_serializing_if = "Option::is_none"));

#[test]
fn skip_none_writes_what_skip_serializing_if_does() {
    let pretty = WriteOptions::new().pretty(true);
    let layouts = [
        WriteOptions::new(),
        pretty.clone().sort_keys(true),
        pretty.clone().style(Style::Single),
        pretty,
    ];
    for (&format, options) in
        Format::ALL.iter().flat_map(|format| layouts.iter().map(move |it| (format, it)))
    {
        for set in 0..64 {
            let shown = |text: notations::Result<String>| text.map_err(|error| error.to_string());
            let expected = shown(options.to_string(format, &skipping::config(set)));
            assert_eq!(
                shown(options.clone().skip_none(true).to_string(format, &plain::config(set))),
                expected
            );
        }
    }
}

#[test]
fn skip_none_works_when_streaming() {
    let options = WriteOptions::new().pretty(true);
    let skip_none = options.clone().skip_none(true);
    let sets = || (0..2000).map(|index| (index % 64) as u8 | 4);
    for &format in Format::ALL {
        let mut text = Vec::new();
        skip_none.to_writer(format, &mut text, &Vec::from_iter(sets().map(plain::config))).unwrap();
        assert!(
            text == options.to_vec(format, &Vec::from_iter(sets().map(skipping::config))).unwrap()
        );
    }
    let mut serializer = notations::edn::Serializer::with_options(Vec::new(), &skip_none);
    plain::config(0).serialize(&mut serializer).unwrap();
    assert_eq!(serializer.into_inner(), options.to_vec(Format::Edn, &skipping::config(0)).unwrap());

    let [mut item, mut expected] = [Vec::new(), Vec::new()];
    skip_none.append(Format::Json, &mut item, &plain::config(0)).unwrap();
    options.append(Format::Json, &mut expected, &skipping::config(0)).unwrap();
    assert_eq!(item, expected);
}
