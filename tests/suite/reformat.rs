use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::{Document, ErrorKind};

#[test]
fn reformatting_changes_only_whitespace() {
    let cases = [
        (
            Edn,
            "\n( a  b ,c\n\n\n#{1\n2 } )   ; x  \n#_ 1 2",
            "(a b, c\n\n #{1\n   2})   ; x\n#_ 1 2\n",
        ),
        (Djon, "{\r\na=x  y \r\n      b:[1,2\r\n]}", "{\r\n  a = x  y\r\n  b: [1, 2\r\n  ]}\r\n"),
        (Jigson, "a{\n@b\nc=1  +  2 }\n  b {}", "a{\n\t@b\n\tc = 1  +  2 }\nb {}\n"),
        (Djed, "  note\na   [\nb [`x\n y`]\n    ]", "note\na [\n  b [`x\n y`]\n]\n"),
        (Jevko, " a [\nb [ x ]\n ]", "a [\n  b [ x ]\n]\n"),
        (Jevko, " some  b[markup] here", " some  b[markup] here"),
    ];
    for (format, before, after) in cases {
        let mut document = Document::from_str(format, before).unwrap();
        document.reformat().unwrap();
        assert_eq!(document.to_string(), after);
    }
}

#[test]
fn reformatting_keeps_a_files_own_layout() {
    let same = [
        (Edn, "{:a     1\n :blarg 2}\n"),
        (Edn, "[[a   1]\n [bbb 2]]\n"),
        (Edn, "{go (shell \"a\"\n           \"b\")}\n"),
        (Edn, "{:a 1\n;; :b 2\n :c 3}\n"),
        (Edn, "#t\n {:a 1}\n"),
        (Djon, "{\n\ta   = 1\n\tbbb = {\n\t\tc = 2\n\t}\n}\n"),
        (Jigson, "a = {\n   b = 1\n}\n"),
        (Json, "{\n  \"a\": 1,\n  \"b\": 2,\n  \"c\" : 3\n}\n"),
    ];
    let changed = [
        (Edn, "{:a   1\n      :b 2}", "{:a 1\n :b 2}\n"),
        (
            Edn,
            "{:a   (f 1\n         2\n       ;; c\n         3)}",
            "{:a (f 1\n       2\n     ;; c\n       3)}\n",
        ),
        (Edn, "{:a     1\n    :blarg 2}", "{:a     1\n :blarg 2}\n"),
        (
            Json,
            "{\n    \"a\": 1,\n    \"b\": 2,\n  \"c\" : 3\n}",
            "{\n    \"a\": 1,\n    \"b\": 2,\n    \"c\": 3\n}\n",
        ),
        (Jigson, "  a {\n   # c\n\t\tb 1\n}", "a {\n # c\n\tb 1\n}\n"),
    ];
    for (format, before, after) in
        same.map(|(format, text)| (format, text, text)).into_iter().chain(changed)
    {
        let mut document = Document::from_str(format, before).unwrap();
        document.reformat().unwrap();
        assert_eq!(document.to_string(), after);
    }
}

#[test]
fn reformatting_stops_at_the_expansion_limit() {
    let text = format!("[\"{}\" [{}]]", "x".repeat(100), "1\n".repeat(100));
    let mut document =
        Document::with_options(Edn, &text, &notations::ReadOptions::new().max_expansion(1000))
            .unwrap();
    assert_eq!(
        (document.reformat().unwrap_err().kind(), document.to_string()),
        (ErrorKind::Limit, text)
    );
}

#[test]
fn reformatting_fails_if_djed_would_seem_to_have_cr_line_endings() {
    let text = "note\n\n\n\n\na [x\r\r\r\r\ry]\n";
    let mut document = Document::from_str(Djed, text).unwrap();
    let error = document.reformat().unwrap_err();
    assert!(error.message().contains("carriage return"), "{error}");
    assert_eq!((error.kind(), document.to_string().as_str()), (ErrorKind::Edit, text));
}
