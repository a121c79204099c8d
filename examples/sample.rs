//! Draws configs from counted bytes until each planted fault is found, and prints the first for each.
//! Under a fuzzer, the script `fuzz/planted` does the same.

mod service;

use std::collections::BTreeSet;

use arbitrary::{Arbitrary, Unstructured};
use notations::Format;
use notations::fuzz::Sample;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut found = BTreeSet::new();
    for round in 0..2000u32 {
        let bytes = round.to_le_bytes().map(|byte| byte.wrapping_add(1)).repeat(16);
        let sample = Sample::<service::Config>::arbitrary(&mut Unstructured::new(&bytes))?;
        let Ok(config) = notations::edn::from_str(&sample.text(Format::Edn)?) else { continue };
        for fault in service::faults(&config).into_iter().filter(|fault| found.insert(*fault)) {
            println!(";; {fault:?}, in sample {round}\n{sample:?}\n");
        }
    }
    assert_eq!(found.len(), 4);
    Ok(())
}
