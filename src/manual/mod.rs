//! The manual. Start with the [`guide`]; the other pages are reference.
//!
//! This module exists only in the documentation.

// The pages link to each other by file name, which works in the repository but not in rustdoc. So
// `links.md` defines the same link labels as paths into this module. It is included before a page,
// because in Markdown the first definition of a label wins.
macro_rules! pages {
    ($($module:ident $file:literal),* $(,)?) => {$(
        #[doc = include_str!("links.md")]
        #[doc = include_str!(concat!("../../docs/", $file))]
        pub mod $module {}
    )*};
}

pages! {
    architecture "architecture.md",
    command "command.md",
    errors "errors.md",
    fuzzing "fuzzing.md",
    guide "guide.md",
    limits "limits.md",
    performance "performance.md",
    reading "reading.md",
}

// These pages are also the documentation of an item, and their examples are tested there.
#[cfg(not(doctest))]
pages! {
    aero "aero.md",
    djed "djed.md",
    djon "djon.md",
    doc_comments "doc-comments.md",
    editing "editing.md",
    edn "edn.md",
    jevko "jevko.md",
    jigson "jigson.md",
    layers "layers.md",
}
