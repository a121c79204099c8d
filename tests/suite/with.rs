//! edn's `with` modules, and the options that choose kinds.

use std::collections::BTreeMap;

use chrono::{DateTime, NaiveDate, Utc};
use notations::Format::Edn;
use notations::{Format, Value, WriteOptions, edn, to_value};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::error_of;

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Order {
    #[serde(with = "edn::decimal")]
    price: Decimal,
    #[serde(with = "edn::decimal")]
    rates: BTreeMap<String, Option<bigdecimal::BigDecimal>>,
    #[serde(with = "edn::decimal")]
    others: (f64, u8, String),
    #[serde(with = "edn::keyword")]
    states: Vec<Vec<String>>,
    #[serde(with = "edn::symbol")]
    handler: Option<String>,
    #[serde(with = "edn::inst")]
    times: Vec<DateTime<Utc>>,
    #[serde(with = "edn::uuid")]
    ids: BTreeMap<String, uuid::Uuid>,
    note: String,
}

const ORDER: &str = concat!(
    r#"{:price 12345678901234567.90M :rates {"eu" 0.10M "us" nil} :others [1.5M 2M 3.50M] "#,
    r#":states [[:new :order/paid]] :handler shop.core/ship :times [#inst "2020-01-02T03:04:05Z"] "#,
    r#":ids {"a" #uuid "f81d4fae-7dec-11d0-a765-00a0c91e6bf6"} :note "text"}"#
);

#[test]
fn the_modules_reach_the_text_inside_and_no_key() {
    let order: Order = edn::from_str(ORDER).unwrap();
    assert_eq!(edn::to_string(&order).unwrap(), ORDER);
    assert_eq!(to_value(&order).unwrap().to_string(), ORDER);
}

#[test]
fn other_formats_see_the_plain_field() {
    let order: Order = edn::from_str(ORDER).unwrap();
    let json = serde_json::to_string(&order).unwrap();
    assert!(json.starts_with(r#"{"price":"12345678901234567.90","#), "{json}");
    assert_eq!(notations::json::to_string(&order).unwrap(), json);
    assert_eq!(serde_json::from_str::<Order>(&json).unwrap(), order);
    for &format in Format::ALL {
        let text = WriteOptions::new().to_string(format, &order).unwrap();
        assert_eq!(notations::ReadOptions::new().from_str::<Order>(format, &text).unwrap(), order);
    }
}

#[test]
#[ignore = "needs the `clojure` command"]
fn clojure_reads_what_was_meant() {
    let text = edn::to_string_pretty(&edn::from_str::<Order>(ORDER).unwrap()).unwrap();
    let program = r#"(let [it (clojure.edn/read-string (System/getenv "TEXT"))]
      (prn (= it {:price (bigdec "12345678901234567.90") :rates {"eu" (bigdec "0.10") "us" nil}
                  :others [(bigdec "1.5") (bigdec 2) (bigdec "3.50")]
                  :states [[(keyword "new") (keyword "order" "paid")]] :handler (symbol "shop.core" "ship")
                  :times [(java.util.Date. 1577934245000)] :note "text"
                  :ids {"a" (parse-uuid "f81d4fae-7dec-11d0-a765-00a0c91e6bf6")}})
           (.scale (:price it))
           (map #(inst-ms (clojure.instant/read-instant-date %)) ["2020" "2020-03-04T05" "2020-03-04+01:00"])))"#;
    let times = ["2020", "2020-03-04T05", "2020-03-04+01:00"].map(|time| {
        edn::from_str::<At<DateTime<Utc>>>(&format!("#inst {time:?}"))
            .unwrap()
            .0
            .timestamp_millis()
            .to_string()
    });
    let output = std::process::Command::new("clojure")
        .args(["-e", program])
        .env("TEXT", text)
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), format!("true 2 ({})\n", times.join(" ")));
}

#[test]
fn what_cannot_take_a_form_is_rejected() {
    #[derive(Serialize)]
    enum Field<T: Serialize> {
        Decimal(#[serde(with = "edn::decimal")] T),
        Keyword(#[serde(with = "edn::keyword")] T),
        Symbol(#[serde(with = "edn::symbol")] T),
        Inst(#[serde(with = "edn::inst")] T),
    }
    fn rejection(field: Field<impl Serialize>) -> String {
        edn::to_string(&field).unwrap_err().to_string()
    }
    assert_eq!(
        rejection(Field::Keyword(["a", "b c"])),
        "Keyword[1]: `b c` is not a valid keyword in edn"
    );
    assert!(rejection(Field::Keyword(":a")).contains("not a valid"));
    assert!(rejection(Field::Keyword("a:")).contains("not a valid"));
    assert!(rejection(Field::Symbol("nil")).contains("not a valid"));
    assert!(rejection(Field::Decimal("1,5")).contains("not a valid"));
    assert!(rejection(Field::Decimal(f64::NAN)).contains("not a valid"));
    assert!(rejection(Field::Inst(5)).contains("only a string"));
    assert!(rejection(Field::Inst(0..1)).contains("not a struct"));
}

#[derive(Serialize, Deserialize, Debug)]
#[serde(transparent, bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
struct At<T>(#[serde(with = "edn::inst")] T);

#[test]
fn an_instant_that_is_cut_short_is_completed() {
    let text = r#"[#inst "2020" #inst "2020-02-03" #inst "2020-02-03T04:05+01:00" #inst "2020-02-03T04:05:06.5"]"#;
    let At(times) = edn::from_str::<At<Vec<DateTime<Utc>>>>(text).unwrap();
    assert_eq!(
        format!("{times:?}"),
        "[2020-01-01T00:00:00Z, 2020-02-03T00:00:00Z, 2020-02-03T03:05:00Z, 2020-02-03T04:05:06.500Z]"
    );
    assert_eq!(edn::from_str::<At<jiff::Timestamp>>("#inst \"1970\"").unwrap().0.as_second(), 0);
    let error = error_of::<At<Vec<DateTime<Utc>>>>(Edn, "[#inst \"2020\" 5]");
    assert_eq!((error.path(), error.column()), ("[1]", Some(15)));
}

#[test]
fn a_date_reads_an_instant_as_it_is_spelled() {
    let (text, date) = ("#inst \"2020-02-03\"", NaiveDate::from_ymd_opt(2020, 2, 3).unwrap());
    assert_eq!(edn::to_string(&At(date)).unwrap(), text);
    assert_eq!(edn::from_str::<NaiveDate>(text).unwrap(), date);
    assert_eq!(edn::from_str::<At<NaiveDate>>(text).unwrap().0, date);
    assert_eq!(edn::from_str::<At<&str>>(text).unwrap().0, "2020-02-03");
}

#[test]
fn keyword_values_are_those_under_their_keys_and_no_others() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "type", rename_all = "kebab-case")]
    enum Event {
        Paid { by: String },
    }
    let (options, event) =
        (WriteOptions::new().keyword_values(&["type"]), Event::Paid { by: "card".into() });
    let text = options.to_string(Edn, &event).unwrap();
    assert_eq!(
        (text.as_str(), edn::from_str(&text).unwrap()),
        (r#"{:type :paid :by "card"}"#, event)
    );

    let value: Value = r#"[{"type" ["a" "b c" {:x "d"} "e" 1]} "f" {:type "g"} ["h"] {:type {"i" "j"}}]"#.parse().unwrap();
    assert_eq!(
        options.to_string(Edn, &value).unwrap(),
        r#"[{"type" [:a "b c" {:x "d"} :e 1]} "f" {:type :g} ["h"] {:type {"i" "j"}}]"#
    );
}

#[test]
fn spell_keys_writes_any_key_as_its_edn() {
    let value: Value = r#"{[:a "b"] 1 nil 2 (1) 3 #{} 4 #a/b {:c 1.5M} 5}"#.parse().unwrap();
    let keys = [r#"[:a "b"]"#, "nil", "(1)", "#{}", "#a/b {:c 1.5M}"];
    for &format in &Format::ALL[1..] {
        assert!(
            WriteOptions::new()
                .to_string(format, &value)
                .unwrap_err()
                .hint()
                .unwrap()
                .contains("spell_keys")
        );
        let text =
            WriteOptions::new().pretty(true).spell_keys(true).to_string(format, &value).unwrap();
        let read: notations::value::Map =
            notations::ReadOptions::new().from_str(format, &text).unwrap();
        assert!(read.keys().eq(keys), "{text}");
    }
    let clash: Value = r#"{nil 1 "nil" 2}"#.parse().unwrap();
    assert!(WriteOptions::new().spell_keys(true).to_string(Format::Json, &clash).is_err());
}
