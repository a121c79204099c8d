use std::collections::BTreeMap;
use std::fs;

use notations::{ErrorKind, Format, ReadOptions, Value, WriteOptions, from_path, to_path, value};

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn a_file_loads_however_it_was_saved() {
    let (folder, value) =
        (tempfile::tempdir().unwrap(), value!({"name": "Zoë 😀", "list": ["a", "b"]}));
    for extension in Format::ALL.iter().flat_map(|format| format.extensions()) {
        let path = folder.path().join(format!("app.{}", extension.to_uppercase()));
        to_path(&path, &value).unwrap();
        let text = format!("\u{FEFF}{}", fs::read_to_string(&path).unwrap().replace('\n', "\r\n"));
        for bytes in [
            text[3..].into(),
            text.clone().into(),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ] {
            fs::write(&path, bytes).unwrap();
            assert_eq!(from_path::<Value>(&path).unwrap(), value);
        }
        assert_eq!(
            ReadOptions::new().strict(true).from_path::<Value>(&path).unwrap_err().kind(),
            ErrorKind::Encoding
        );
    }
}

#[test]
fn each_failure_names_its_cause_and_its_path() {
    let folder = tempfile::tempdir().unwrap();
    let wide = utf16("{:a 1}", u16::to_le_bytes);
    let cases: [(&str, Option<&[u8]>, &str); 8] = [
        ("latin.edn", Some(b"{:a \"caf\xE9\"}"), "not UTF-8"),
        ("wide.edn", Some(&wide), "UTF-16 without a byte-order mark"),
        ("wide.djed", Some(&utf16("a [1]", u16::to_be_bytes)), "UTF-16 without a byte-order mark"),
        ("empty.djon", Some(b"\n"), "is empty"),
        ("missing.edn", None, "cannot read the file"),
        ("", None, "directory"),
        ("app.ednn", Some(b"{}"), "unknown extension `.ednn`"),
        ("app", Some(b"{}"), "no extension"),
    ];
    for (name, content, words) in cases {
        let path = folder.path().join(name);
        content.inspect(|content| fs::write(&path, content).unwrap());
        let error = from_path::<BTreeMap<String, u8>>(&path).unwrap_err();
        assert!(
            error.to_string().starts_with(path.to_str().unwrap())
                && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    struct Twice;
    impl serde::Serialize for Twice {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_map([("a", 1), ("a", 2)])
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("app.edn");
    fs::write(&path, "old").unwrap();
    assert_eq!(to_path(&path, &Twice).unwrap_err().kind(), ErrorKind::Duplicate);
    assert!(WriteOptions::new().strict(true).to_path(&path, &f64::NAN).is_err());
    assert_eq!(
        (fs::read_to_string(&path).unwrap().as_str(), fs::read_dir(&folder).unwrap().count()),
        ("old", 1)
    );
}

#[cfg(unix)]
#[test]
fn a_write_follows_links_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (folder.path().join("real"), folder.path().join("link.json"));
    fs::write(&real, "1").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real", &link).unwrap();
    to_path(&link, &2).unwrap();
    assert!(link.is_symlink() && fs::read(&real).unwrap() == b"2\n");
    assert_eq!(fs::metadata(&real).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_named_format_is_taken_whatever_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    for (&format, name) in
        Format::ALL.iter().flat_map(|format| [(format, "app.conf"), (format, "app.edn")])
    {
        let (path, value) = (folder.path().join(name), value!({"a": ["b"]}));
        WriteOptions::new().format(format).to_path(&path, &value).unwrap();
        assert!(
            fs::read_to_string(&path)
                .unwrap()
                .starts_with(&WriteOptions::new().to_string(format, &value).unwrap())
        );
        let options = ReadOptions::new().format(format);
        assert_eq!(options.from_path::<Value>(&path).unwrap(), value);
        assert_eq!(
            notations::Document::from_path_with_options(&path, &options).unwrap().format(),
            format
        );
    }
}
