//! `stream` and `append`, for a format that has streams.

macro_rules! streams {
    ($module:literal, $items:literal, $sample:literal, $framer:ty, $kind:ident, $comment:expr) => {
        const STREAMS: Option<$crate::stream::Streams> = Some($crate::stream::Streams {
            framer: || alloc::boxed::Box::<$framer>::default(),
            items: $crate::stream::ItemLayout::$kind,
            trailing_comment: $comment,
        });
        #[doc = concat!("Returns an iterator that deserializes ", $items, " as they arrive.\n\nSee [`Stream`](crate::Stream).\n")]
        #[doc = concat!(
            "```\nlet ports = notations::", $module, "::stream(", stringify!($sample), ".as_bytes());\n",
            "assert_eq!(ports.collect::<notations::Result<Vec<u16>>>()?, [80, 443]);\n",
            "# Ok::<(), notations::Error>(())\n```"
        )]
        #[cfg(feature = "std")]
        pub fn stream<R: std::io::Read, T: serde_core::de::DeserializeOwned>(reader: R) -> $crate::Stream<R, T> {
            let source = $crate::stream::StreamSource::new(reader, STREAMS, &$crate::ReadOptions::new());
            $crate::Stream::new(source, |window| window.attempt(<FormatReader<'_> as $crate::de::TextReader<'_>>::new, core::marker::PhantomData))
        }

        /// Serializes one item of a [`stream()`], compact and on a line of its own.
        ///
        #[doc = concat!(
            "```\nlet mut log = Vec::new();\nfor port in [80, 443] {\n",
            "    notations::", $module, "::append(&mut log, &port)?;\n}\n",
            "assert_eq!(log, ", stringify!($sample), ".as_bytes());\n",
            "# Ok::<(), notations::Error>(())\n```"
        )]
        ///
        /// # Errors
        ///
        /// Returns an error if the format cannot represent the item, or if its `Serialize`
        /// implementation or the writer fails.
        #[cfg(feature = "std")]
        pub fn append<W: std::io::Write, T: serde_core::Serialize + ?Sized>(mut writer: W, item: &T) -> $crate::Result<()> {
            let out = $crate::ser::Output::new(&$crate::WriteOptions::new(), false);
            let sink = &mut $crate::ser::Emitter::<FormatWriter>::new(out);
            Ok(writer.write_all(&$crate::stream::item_text(sink, STREAMS, item, false)?)?)
        }
    };
}

pub(crate) use streams;
