//! A service that fails on the one planted fault that `FAULT` names.

#[path = "../../../examples/service/mod.rs"]
pub mod service;

use std::sync::LazyLock;

static FAULT: LazyLock<String> = LazyLock::new(|| std::env::var("FAULT").unwrap_or_default());

pub fn load(text: &[u8]) {
    let Ok(config) = notations::edn::from_slice(text) else { return };
    for fault in service::faults(&config) {
        assert_ne!(format!("{fault:?}"), *FAULT);
    }
}
