//! Adapters that let the figment and config crates load these formats.

#[cfg(feature = "config-0_15")]
pub mod config_0_15;
#[cfg(feature = "figment-0_10")]
pub mod figment_0_10;
#[cfg(any(feature = "figment-0_10", feature = "config-0_15"))]
mod layer;
