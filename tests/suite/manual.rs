//! The links between the manual's pages work in the repository and in rustdoc.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.chain([root.join("README.md")]).collect()
}

/// Returns the label and the target of each link definition.
fn definitions(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.lines().filter_map(|line| line.strip_prefix('[')?.split_once("]: "))
}

/// Returns the anchor of each heading.
fn anchors(text: &str) -> Vec<String> {
    let headings = text.lines().filter_map(|line| line.strip_prefix('#'));
    let is_kept = |c: &char| c.is_alphanumeric() || matches!(c, '-' | '_');
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase();
        words.replace(' ', "-").chars().filter(is_kept).collect()
    };
    headings.map(anchor).collect()
}

#[test]
fn each_link_leads_to_a_page_and_a_heading() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for (_, target) in definitions(&text) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let linked = fs::read_to_string(page.with_file_name(file)).expect(target);
            let exists = anchor.is_empty() || anchors(&linked).iter().any(|found| found == anchor);
            assert!(exists, "{}: there is no {target}", page.display());
        }
    }
}

#[test]
fn each_link_is_redefined_for_rustdoc() {
    let mut labels = BTreeSet::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let mut inline_targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        let inline = inline_targets.find(|target| target.contains(".md"));
        assert_eq!(inline, None, "{}: rustdoc cannot redefine an inline link", page.display());
        labels.extend(definitions(&text).map(|(label, _)| label.to_owned()));
    }
    let redefined = definitions(include_str!("../../src/manual/links.md"));
    assert_eq!(redefined.map(|(label, _)| label.to_owned()).collect::<BTreeSet<_>>(), labels);
}
