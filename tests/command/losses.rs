//! What `convert` says that it loses, and where it puts comments.

use crate::run;

#[test]
fn each_loss_is_said_once() {
    let edn = ";; a\n[^:m [] ^:m [] #_1 #_2] ; b\n";
    let cases: [(&str, &str, &[&str]); 8] = [
        ("edn --to json", edn, &["comments", "discards", "metadata"]),
        ("edn --to json --stream", edn, &["comments", "discards", "metadata"]),
        ("edn --to json --stream", "1 ; a\n", &["comments"]),
        ("edn --to edn", edn, &["discards", "metadata"]),
        ("edn --to json --no-comments", edn, &["metadata"]),
        ("djed --to edn", ";a [1]\nb [2]", &["ignored entries"]),
        ("jigson --to jigson --compact", "a 1 b @a c @a # d", &["comments", "references"]),
        ("edn --to json", "\"; ^ #_\"", &[]),
    ];
    for (arguments, input, words) in cases {
        let (code, _, error) = run(&format!("convert --from {arguments}"), input);
        let lines: Vec<_> = error.lines().collect();
        let is_said = lines.len() == words.len()
            && lines.iter().zip(words).all(|(line, word)| line.contains(word));
        assert!(code == 0 && is_said, "{arguments}: {error}");
    }
}

#[test]
fn headers_footers_and_inner_comments_keep_their_places() {
    let cases = [
        ("djon --to edn", "{a=1}\n// end\n", "{\"a\" 1}\n;; end\n"),
        (
            "jigson --to djon",
            "# top\n\n# own\na 1\n# end\n",
            "// top\n{\n  // own\n  a = 1\n}\n// end\n",
        ),
        ("jigson --to djed", "# top\n\na 1\n# end\n", "top\n\na [1]\n;[end]\n"),
        ("jigson --to jigson", "a 1\nb 2 /* two */ * 30", "a = 1\n# two\nb = 60\n"),
        ("edn --to jigson", "{:a #inst ; when\n\"2020\"}", "# when\na = \"2020\"\n"),
        ("edn --to djed", "1 ; end\n", "end\n1\n"),
    ];
    for (arguments, input, output) in cases {
        assert_eq!(run(&format!("convert --from {arguments}"), input).1, output, "{arguments}");
    }
}
