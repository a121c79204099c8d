//! The laws of the property tests, compiled once for all targets.

#[path = "../tests/properties/laws/mod.rs"]
pub mod laws;

pub use self::laws::targets::*;
