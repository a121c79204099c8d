//! Macros that generate the public API that every format's module has.

pub(crate) mod deserializer;
pub(crate) mod functions;
pub(crate) mod serializer;
mod streams;

/// Defines a format's free functions, its `Deserializer` and its `Serializer`.
///
/// The module must define `FormatReader` and `FormatWriter`. `null` and `sample` go into its
/// [`ErrorAdvisor`](crate::de::ErrorAdvisor). `compact` and `pretty` are used in the doc examples: they are
/// the compact and the pretty-printed output for a map from `ports` to the numbers 80 and 443. Any
/// remaining arguments override the defaults in [`FormatInfo`](super::FormatInfo).
macro_rules! entry_points {
    (
        module: $module:literal,
        title: $title:literal,
        extensions: $extensions:expr,
        null: $null:literal,
        sample: $sample:literal,
        compact: $compact:literal,
        pretty: $pretty:literal,
        $($fact:ident: $value:expr,)*
    ) => {
        const ERROR_ADVISOR: $crate::de::ErrorAdvisor = $crate::de::ErrorAdvisor {
            format: $module,
            null: $null,
            sample: $sample,
            #[cfg(feature = "edit")]
            diagnose: |error, text, options| diagnosis::DIALECT.diagnose(error, text, options),
            #[cfg(not(feature = "edit"))]
            diagnose: |error, _, _| error,
        };

        pub(crate) const INFO: super::FormatInfo = super::FormatInfo {
            $($fact: $value,)*
            ..super::FormatInfo::new::<FormatReader<'_>>($module, &$extensions, $crate::ser::sink::<FormatWriter>)
        };

        $crate::formats::entry::functions::functions!($module, $title, $compact, $pretty);
        $crate::formats::entry::deserializer::deserializer!($module, $title, $compact);
        $crate::formats::entry::serializer::serializer!($module, $title, $compact);
    };
}

/// Expands to the text of a doc example, whose lines can use the given constants and the map
/// `ports`.
macro_rules! example {
    ($module:literal, $($name:ident = $text:literal,)* { $($line:expr),* $(,)? }) => {
        concat!(
            "```\n# use std::collections::BTreeMap;\nuse notations::", $module, ";\n\n",
            $("const ", stringify!($name), ": &str = ", stringify!($text), ";\n",)*
            "let ports = BTreeMap::from([(\"ports\".to_owned(), vec![80u16, 443])]);\n",
            $($line, "\n",)*
            "# Ok::<(), notations::Error>(())\n```"
        )
    };
}

pub(crate) use {entry_points, example};

pub(crate) use self::streams::streams;
