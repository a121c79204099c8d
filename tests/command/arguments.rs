//! What `set` and `append` make of VALUE.

use crate::run;

#[test]
fn a_value_is_written_as_the_table_says() {
    let cases = [
        ("set - v 1.10", r#"{:v "1.9"}"#, r#"{:v "1.10"}"#, ""),
        ("set - v 1234e56", r#"{:v "abc"}"#, r#"{:v "1234e56"}"#, ""),
        ("set - v 81", r#"{:v "80"}"#, "{:v 81}", "`--string`"),
        ("set - v 81 --string", "{:v 80}", r#"{:v "81"}"#, ""),
        ("set - v off", "{:v :on}", "{:v :off}", ""),
        ("set - v :off", "{:v :on}", "{:v :off}", ""),
        ("set - v \"off\"", "{:v :on}", r#"{:v "off"}"#, ""),
        ("set - v c/d", "{:v a/b}", "{:v c/d}", ""),
        ("set - v 2031", "{:v 1}", "{:v 2031}", ""),
        ("set - v 2031-05", r#"{:v #inst "2020"}"#, r#"{:v #inst "2031-05"}"#, ""),
        ("set - v 20.50", "{:v 19.90M}", "{:v 20.50M}", ""),
        ("set - v 0.12345678901234567890", "{:v 1}", "{:v 0.12345678901234567890}", ""),
        ("set - v [3]", "{:v #{1}}", "{:v #{3}}", ""),
        ("set - v (1)", "{:v 1}", r#"{:v "(1)"}"#, "`--literal`"),
        ("set - v (0x1) --literal", "{:v 1}", "{:v (0x1)}", ""),
        ("set - w off", "{:v :on}", "{:v :on :w :off}", ""),
        ("set - x off", "{:v :on :w 1}", r#"{:v :on :w 1 :x "off"}"#, ""),
        (
            "set - sever.port 2",
            "{:server 1}",
            "{:server 1 :sever {:port 2}}",
            "did you mean `server`?",
        ),
        ("append - v b", "{:v [:a]}", "{:v [:a :b]}", ""),
        ("append - v 1.10", r#"{:v ["1.9"]}"#, r#"{:v ["1.9" "1.10"]}"#, ""),
        ("append - v b --literal", "{:v [:a]}", "{:v [:a b]}", ""),
    ];
    for (arguments, before, after, words) in cases {
        let (code, output, error) = run(&format!("{arguments} --from edn"), before);
        assert_eq!((code, output.as_str()), (0, after), "{arguments}: {error}");
        assert!(
            error.contains(words) && error.is_empty() == words.is_empty(),
            "{arguments}: {error}"
        );
    }
    assert_eq!(run("set - v 1.10 --from djed", "v [1.9]").1, "v [1.10]");
    assert_eq!(run("set - v [1,1] --from edn", "{:v #{2}}").0, 1);
    assert_eq!(run("set - v 1 --string --literal --from edn", "{}").0, 2);
    assert_eq!(run("set - v.. 1 --from edn", "{}").0, 2);
}
