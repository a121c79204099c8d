//! The `value!` macro.

/// Builds a [`Value`](crate::Value) from JSON-like syntax, with some of edn's kinds.
///
/// | Syntax | Value |
/// |---|---|
/// | `null` or `nil` | null |
/// | `[a, b]` | a vector |
/// | `#{a, b}` | a set |
/// | `{key: value, …}` | a map; a key is a keyword or one token, so put an expression in `( )` |
/// | `:name`, `:"any/name"` | a keyword |
/// | any other expression | the result of [`to_value`](crate::to_value) |
///
/// ```
/// let port = 8000;
/// let server = notations::value!({"name": "api", :ports: [port, port + 1], :mode: :fast});
/// assert_eq!(server.to_string(), r#"{"name" "api" :ports [8000 8001] :mode :fast}"#);
/// ```
///
/// # Panics
///
/// Panics if [`to_value`](crate::to_value) fails on an expression, or if a keyword is not valid.
#[doc(alias = "json")]
#[macro_export]
macro_rules! value {
    ($($value:tt)+) => { $crate::__value!($($value)+) };
    () => { ::core::compile_error!("expected a value") };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __value {
    // Takes one value off the front of the input, and passes it and the rest to `@$then`.
    (@take $then:ident $done:tt $key:tt null $(, $($rest:tt)*)?) => {
        $crate::__value!(@$then $done $key ($crate::Value::Null) $($($rest)*)?)
    };
    (@take $then:ident $done:tt $key:tt nil $(, $($rest:tt)*)?) => {
        $crate::__value!(@$then $done $key ($crate::Value::Null) $($($rest)*)?)
    };
    (@take $then:ident $done:tt $key:tt [$($items:tt)*] $(, $($rest:tt)*)?) => {
        $crate::__value!(@$then $done $key ($crate::__value!([$($items)*])) $($($rest)*)?)
    };
    (@take $then:ident $done:tt $key:tt {$($entries:tt)*} $(, $($rest:tt)*)?) => {
        $crate::__value!(@$then $done $key ($crate::__value!({$($entries)*})) $($($rest)*)?)
    };
    (@take $then:ident $done:tt $key:tt #{$($items:tt)*} $(, $($rest:tt)*)?) => {
        $crate::__value!(@$then $done $key ($crate::__value!(#{$($items)*})) $($($rest)*)?)
    };
    (@take $then:ident $done:tt $key:tt :$name:tt $(, $($rest:tt)*)?) => {
        $crate::__value!(@$then $done $key ($crate::__value!(:$name)) $($($rest)*)?)
    };
    (@take $then:ident $done:tt $key:tt $value:expr $(, $($rest:tt)*)?) => {
        $crate::__value!(@$then $done $key ($crate::__value!($value)) $($($rest)*)?)
    };
    (@take $then:ident $done:tt $key:tt $(, $($rest:tt)*)?) => {
        ::core::compile_error!("expected a value")
    };
    (@take $($rest:tt)*) => { ::core::compile_error!("expected `,` after a value") };

    (@item [$($done:expr,)*] () $value:tt $($rest:tt)*) => {
        $crate::__value!(@items [$($done,)* $value,] $($rest)*)
    };
    (@items [$($done:expr,)*]) => { [$($done,)*] };
    (@items $done:tt $($rest:tt)+) => { $crate::__value!(@take item $done () $($rest)+) };

    (@entry [$($done:expr,)*] ($($key:tt)+) $value:tt $($rest:tt)*) => {
        $crate::__value!(@entries [$($done,)* ($crate::__value!($($key)+), $value),] $($rest)*)
    };
    (@entries [$($done:expr,)*]) => { [$($done,)*] };
    (@entries $done:tt :$name:tt : $($rest:tt)*) => {
        $crate::__value!(@take entry $done (:$name) $($rest)*)
    };
    (@entries $done:tt $key:tt : $($rest:tt)*) => {
        $crate::__value!(@take entry $done ($key) $($rest)*)
    };
    (@entries $($rest:tt)*) => { ::core::compile_error!("expected a key and then `:`") };

    (null) => { $crate::Value::Null };
    (nil) => { $crate::Value::Null };
    ([$($items:tt)*]) => { $crate::__private::vector($crate::__value!(@items [] $($items)*)) };
    (#{$($items:tt)*}) => { $crate::__private::set($crate::__value!(@items [] $($items)*)) };
    ({$($entries:tt)*}) => { $crate::__private::map($crate::__value!(@entries [] $($entries)*)) };
    (:$name:ident) => { $crate::__private::keyword(::core::stringify!($name)) };
    (:$name:literal) => { $crate::__private::keyword($name) };
    ($value:expr) => { $crate::__private::expression(&$value) };
    ($($other:tt)*) => { ::core::compile_error!("expected one value") };
}

/// The functions that the macro's expansion calls.
#[allow(missing_docs, reason = "only the macro calls these")]
pub(crate) mod support {
    use crate::value::{Keyword, Value, to_value};

    pub fn vector<const N: usize>(items: [Value; N]) -> Value {
        Value::Vector(items.into())
    }

    pub fn set<const N: usize>(items: [Value; N]) -> Value {
        Value::Set(items.into_iter().collect())
    }

    pub fn map<const N: usize>(entries: [(Value, Value); N]) -> Value {
        Value::Map(entries.into_iter().collect())
    }

    #[track_caller]
    pub fn keyword(name: &str) -> Value {
        Keyword::new(name).expect("`value!` was given an invalid keyword").into()
    }

    #[track_caller]
    pub fn expression<T: serde_core::Serialize + ?Sized>(value: &T) -> Value {
        to_value(value).expect("`value!` was given a value that cannot be serialized")
    }
}
