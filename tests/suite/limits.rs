//! Each limit, just under it and far past it, on a stack of 2 MiB.

use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::{Document, ErrorKind, Format, ReadOptions, Value, WriteOptions};
use serde::de::IgnoredAny;

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// What opens a level, what is innermost, and what closes a level.
const NESTINGS: &[(Format, [&str; 3])] = &[
    (Edn, ["[", "", "]"]),
    (Edn, ["{:a ", "1", "}"]),
    (Edn, ["#{", "", "}"]),
    (Edn, ["{", "1", " 1}"]),
    (Edn, ["#a/b ", "1", ""]),
    (Edn, ["#_ ", "1", " 1"]),
    (Edn, ["^:m ", "x", ""]),
    (Djed, ["[", "", "]"]),
    (Djed, ["a[", "", "]"]),
    (Djed, [";[", "", "]"]),
    (Djon, ["{a=", "1", "}"]),
    (Jigson, ["[", "", "]"]),
    (Jigson, ["(", "1", ")"]),
    (Jigson, ["{a ", "1", "}"]),
    (Jevko, ["a[", "", "]"]),
    (Json, ["[", "", "]"]),
];

#[track_caller]
fn assert_too_deep(format: Format, text: &str) {
    let options = ReadOptions::new();
    for error in [
        options.from_str::<Value>(format, text).err(),
        options.from_str::<IgnoredAny>(format, text).err(),
    ] {
        let error = error.unwrap_or_else(|| panic!("{format} reads {}", &text[..20]));
        assert!(
            error.kind() == ErrorKind::Limit && error.message().contains("depth limit of 128"),
            "{error}"
        );
    }
}

#[test]
fn depth_is_limited_in_reading_and_in_skipping() {
    on_a_small_stack(|| {
        for &(format, [open, innermost, close]) in NESTINGS {
            let nested =
                |levels: usize| [&open.repeat(levels), innermost, &close.repeat(levels)].concat();
            let value: Value = ReadOptions::new().from_str(format, &nested(128)).unwrap();
            let text = WriteOptions::new().pretty(true).to_string(format, &value).unwrap();
            assert!(
                ReadOptions::new().from_str::<Value>(format, &text).unwrap() == value
                    && !format!("{value:?}").is_empty()
            );
            Document::from_str(format, &nested(128)).unwrap().reformat().unwrap();
            assert_too_deep(format, &nested(130));
            assert_too_deep(format, &nested(1_000_000));
        }
        let error =
            Document::from_str(Json, "{}").unwrap().set(&".a".repeat(1_000_000), &1).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert_too_deep(Djed, &format!("[json]`{}`", "[".repeat(1_000_000)));
        assert_eq!(
            "[".repeat(1_000_000).parse::<notations::jevko::Tree>().unwrap_err().kind(),
            ErrorKind::Limit
        );
    });
}

#[test]
fn dotted_keys_and_chains_of_references_count_as_depth() {
    on_a_small_stack(|| {
        let dotted = |steps: usize| format!("{}a 1", "a.".repeat(steps - 1));
        let chain = |link: &'static str, forward: bool| {
            move |length: usize| {
                let mut lines: Vec<_> = (0..length)
                    .map(|at| format!("k{} {}\n", at + 1, link.replace('_', &format!("@k{at}"))))
                    .collect();
                lines.insert(0, "k0 {x 1}\n".into());
                if forward { lines.into_iter().rev().collect() } else { lines.concat() }
            }
        };
        let shapes: [&dyn Fn(usize) -> String; 5] = [
            &dotted,
            &chain("_", false),
            &chain("_", true),
            &chain("{_}", false),
            &chain("{_}", true),
        ];
        for shape in shapes {
            notations::jigson::from_str::<Value>(&shape(128)).unwrap();
            assert_too_deep(Jigson, &shape(129));
            assert_too_deep(Jigson, &shape(20_000));
        }
        for text in [
            dotted(1_000_000),
            format!("a {}a", "@".repeat(1_000_000)),
            chain("[_]", true)(20_000),
            chain("[<_]", true)(20_000),
        ] {
            assert_too_deep(Jigson, &text);
        }
    });
}

#[test]
fn restarts_are_limited() {
    let keys = |count: usize| {
        let [uses, names] = [|at| format!("@k{at} 1\n"), |at| format!("k{at} \"z{at}\" ")]
            .map(|line: fn(usize) -> String| (0..count).map(line).collect::<String>());
        format!("{uses}@d\nd {{{names}}}")
    };
    assert_eq!(notations::jigson::from_str::<Value>(&keys(64)).unwrap()["z63"], 1);
    assert_eq!(crate::error_of::<Value>(Jigson, &keys(1000)).kind(), ErrorKind::Limit);
}

#[test]
fn depth_is_limited_in_writing() {
    struct Endless;
    impl serde::Serialize for Endless {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq([Self])
        }
    }
    on_a_small_stack(|| {
        for &format in Format::ALL {
            assert_eq!(
                WriteOptions::new().to_string(format, &Endless).unwrap_err().kind(),
                ErrorKind::Limit
            );
            let shallow = WriteOptions::new().max_depth(2);
            assert!(
                shallow.to_string(format, &[[1]]).is_ok()
                    && shallow.to_string(format, &[[[1]]]).is_err()
            );
        }
    });
}

#[test]
fn input_is_limited() {
    let options = ReadOptions::new().max_input(3);
    assert_eq!(options.from_reader::<_, u8>(Djed, &b"255"[..]).unwrap(), 255);
    let error = options.from_reader::<_, String>(Djed, std::io::repeat(b'a')).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains("input limit of 3 bytes"));
    let file = tempfile::Builder::new().suffix(".edn").tempfile().unwrap();
    file.as_file().set_len(2 << 30).unwrap();
    assert_eq!(notations::from_path::<Value>(&file).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn expansion_is_limited() {
    let copies = |count: usize| format!("a \"{}\" b [{}]", "x".repeat(1022), "@a ".repeat(count));
    assert!(notations::jigson::from_str::<IgnoredAny>(&copies(16 << 10)).is_ok());
    assert_eq!(
        crate::error_of::<IgnoredAny>(Jigson, &copies((16 << 10) + 1)).kind(),
        ErrorKind::Limit
    );
    assert!(
        ReadOptions::new().max_expansion(2047).from_str::<IgnoredAny>(Jigson, &copies(2)).is_err()
    );
    let keys: String = (0..1000).map(|at| format!(":k{at} 1 ")).collect();
    assert_eq!(
        crate::error_of::<Value>(Edn, &format!("#:{}{{{keys}}}", "n".repeat(20_000))).kind(),
        ErrorKind::Limit
    );
}
