//! What must hold for any input. Each law takes raw bytes and panics if it is broken, so that
//! quickcheck and the fuzz targets share it.

#[cfg(feature = "aero")]
pub mod aero;
mod compare;

pub mod converting;
pub mod diagnosing;
pub mod editing;
pub mod fast_paths;
mod generate;
pub mod identity;
pub mod keeping;
#[cfg(feature = "layers")]
pub mod layering;
pub mod reading;
pub mod repeated;
pub mod streaming;
pub mod targets;
pub mod tools;
pub mod writing;
