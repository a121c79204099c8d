//! Stores raw binary data in a DJON file, and borrows it back without copying.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Icon<'a> {
    name: &'a str,
    #[serde(with = "serde_bytes")]
    pixels: &'a [u8],
}

fn main() -> notations::Result<()> {
    let icon = Icon { name: "dot", pixels: b"\x89PNG\0\xFF`" };
    let file = notations::djon::to_vec(&icon)?;
    println!("{}", file.escape_ascii());
    assert_eq!(notations::djon::from_slice::<Icon<'_>>(&file)?, icon);
    Ok(())
}
