//! The public `Serializer` of one format.

macro_rules! serializer {
    ($module:literal, $title:literal, $compact:literal) => {
        #[doc = concat!("A serde serializer for ", $title, " text.\n")]
        #[doc = "Use it with adapters such as `serde_transcode`."]
        #[doc = "It writes in bounded memory, as [`to_writer`] does.\n"]
        #[doc = $crate::formats::entry::example!($module, TEXT = $compact, {
                    concat!("let mut serializer = ", $module, "::Serializer::new(Vec::new());"),
                    "serde::Serialize::serialize(&ports, &mut serializer)?;",
                    "assert_eq!(serializer.into_inner(), TEXT.as_bytes());",
                })]
        #[cfg(feature = "std")]
        pub struct Serializer<W> {
            io_sink: $crate::ser::IoSink<W, $crate::ser::Emitter<FormatWriter>>,
        }

        #[cfg(feature = "std")]
        const _: () = {
            use $crate::WriteOptions;
            use $crate::ser::{Emitter, Output, IoSink};

            impl<W: std::io::Write> Serializer<W> {
                /// Creates a serializer that writes compact text to `writer`.
                pub fn new(writer: W) -> Self {
                    Self::with_options(writer, &WriteOptions::new())
                }

                /// Creates a serializer that pretty-prints to `writer`.
                pub fn pretty(writer: W) -> Self {
                    Self::with_options(writer, &WriteOptions::new().pretty(true))
                }

                /// Creates a serializer that writes to `writer` with the given options.
                pub fn with_options(writer: W, options: &WriteOptions) -> Self {
                    Self {
                        io_sink: IoSink::new(Emitter::new(Output::new(options, false)).into(), writer),
                    }
                }

                /// Consumes the serializer and returns the underlying writer.
                pub fn into_inner(self) -> W {
                    self.io_sink.writer
                }
    }

            $crate::ser::forward_to_sink!('a, IoSink<W, Emitter<FormatWriter>>);
        };
    };
}

pub(crate) use serializer;
