//! Text utilities that the formats share: scanning bytes, parsing and printing numbers, escapes,
//! names, and finding repeated keys.

pub(crate) mod element;
pub(crate) mod escape;
pub(crate) mod fast_number;
pub(crate) mod fence;
pub(crate) mod inst;
pub(crate) mod kind;
pub(crate) mod look_alike;
pub(crate) mod name;
pub(crate) mod number;
pub(crate) mod order;
pub(crate) mod print;
pub(crate) mod scan;
pub(crate) mod seen;
pub(crate) mod utf8;
