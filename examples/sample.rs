//! Generates configs from pseudo-random bytes until every planted bug is found, and prints the
//! first config that triggers each. The script `fuzz/planted` does the same under a fuzzer.

mod service;

use std::collections::BTreeSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use arbitrary::{Arbitrary, Unstructured};
use notations::Format;
use notations::fuzz::Sample;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut found = BTreeSet::new();
    for round in 0..5000 {
        let byte =
            |index| BuildHasherDefault::<DefaultHasher>::new().hash_one((round, index)) as u8;
        let bytes = Vec::from_iter((0..64).map(byte));
        let sample = Sample::<service::Config>::arbitrary(&mut Unstructured::new(&bytes))?;
        let Ok(config) = notations::edn::from_str(&sample.text(Format::Edn)?) else { continue };
        for fault in service::faults(&config).into_iter().filter(|fault| found.insert(*fault)) {
            println!(";; {fault:?}, in sample {round}\n{sample:?}\n");
        }
    }
    assert_eq!(found.len(), 4);
    Ok(())
}
