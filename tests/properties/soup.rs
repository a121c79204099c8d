//! Random text in each format. A fuzzer needs none of this, as it finds its own.

use notations::Format;

/// The pieces that texts of a format are made of.
fn tokens(format: Format) -> &'static [&'static str] {
    match format {
        Format::Edn => &[
            "[",
            "]",
            "{",
            "}",
            "(",
            ")",
            "#{",
            " ",
            " ",
            "\n",
            ",",
            ":a ",
            ":b/c ",
            "x ",
            "1 ",
            "-2.5",
            "1N",
            "1/2",
            "0x1F",
            "1M",
            "\"s\"",
            "\\a",
            "\\newline",
            "nil",
            "#_",
            "#t ",
            "^:m ",
            "#:n{",
            "; c\n",
            "##Inf",
            "#inst \"2031\"",
            "#",
        ],
        Format::Djed => &[
            "[",
            "]",
            "[",
            "]",
            "a [",
            "b[",
            "[1]",
            "c [x]",
            "\n",
            " ",
            "`",
            "'`",
            "`'",
            ";",
            ";[r]",
            "$",
            "seq",
            "map",
            "null",
            "1.5",
            "note\n",
            "[json]",
            "`{\"a\":[1,2],\"a\":3}`",
            "k`",
            "`k",
            "007",
        ],
        Format::Djon => &[
            "[", "]", "{", "}", "{", "}", "a=", "b : ", "\"c\":", " ", "\n", ",", "1", "-0x1f",
            ".5", "TRUE", "null", "text\n", "\"s\"", "'\\u", "'", "`", "`'`", "// c\n", "/* c */",
            "9e999",
        ],
        Format::Jigson => &[
            "[", "]", "{", "}", "(", ")", "a ", "b ", "c = ", "a.b ", "b.c.a ", "a {", "b {", "1 ",
            "2 ", "\"a\" ", "\"b\" ", "@a", "@b", "@a.b", "@@c", "<@a ", "@a,", "@b\n", ",", " ",
            "\n", "+ ", "* ", "# c\n", "{- c -}", "null ", "{a 1} ", "[1] ",
        ],
        Format::Jevko => &[
            "[", "]", "[", "]", "a [", "b[", "[1]", "c [x]", "\n", " ", "``", "`[", "`]", "`'",
            "'`", "`/t/", "/t/", "x",
        ],
        _ => &[
            "[",
            "]",
            "{",
            "}",
            "\"a\":",
            "\"b\": ",
            ",",
            " ",
            "\n",
            "1",
            "-0",
            "2.5e3",
            "\"s\"",
            "\"\\u00e9\"",
            "null",
            "true",
        ],
    }
}

/// Text that is often well formed, or nearly so.
pub fn token_soup(format: Format, bytes: &[u8]) -> Vec<u8> {
    let tokens = tokens(format);
    bytes.iter().flat_map(|&byte| tokens[usize::from(byte) % tokens.len()].bytes()).collect()
}

/// A map whose values are Aero's tags, mostly with the elements that they take.
#[cfg(feature = "aero")]
pub fn aero_document(choices: &mut impl Iterator<Item = u8>) -> String {
    const FORMS: &str = "1|nil|\"7\"|:a|#env SET|#env UNSET|#ref [:a]|#ref [:b 0]|^:ref [:c]|#long _|#boolean _|\
        #keyword _|#read-edn _|#or [_ _]|#join [_ _]|#merge [{:x _} _]|#profile {:dev _ :default _}|[_ _]|\
        #{_ _}|{_ _}|#other _|#ref [_]";
    fn form(choices: &mut impl Iterator<Item = u8>) -> String {
        let forms = Vec::from_iter(FORMS.split('|'));
        let mut pieces = forms[usize::from(choices.next().unwrap_or(0)) % forms.len()].split('_');
        let first = pieces.next().unwrap().to_owned();
        pieces.fold(first, |text, piece| text + &form(choices) + piece)
    }
    format!("{{:a {}\n :b {}\n :c {}}}", form(choices), form(choices), form(choices))
}
