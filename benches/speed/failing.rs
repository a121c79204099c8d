//! Compares the time to reject a malformed document with the time to parse the valid one.

use notations::{Format, ReadOptions};
use serde::{Deserialize, Serialize};

use super::timing::{Table, contender, race};
use super::{FORMATS, NAMES, write};

#[derive(Serialize, Deserialize)]
struct Host {
    id: u32,
    name: String,
    ports: Vec<u16>,
}

type Damage = fn(&str) -> String;

pub fn failing_reads() {
    let Some(table) = Table::start("failing read ÷ valid read", &NAMES) else { return };
    let host = |id| Host { id, name: format!("host {id}"), ports: vec![80, 443] };
    let hosts = Vec::from_iter((0..200_000).map(host));
    let cut_short = |text: &str| text[..text.len() - 9].into();
    let stray_closer = |text: &str| text.replacen("199000", "199000 ]]", 1);
    let wrong_type = |text: &str| text.replacen("199000", "-1", 1);
    let faults: [(_, Damage, _); 4] = [
        ("cut short", cut_short, true),
        ("a stray closer", stray_closer, true),
        ("a wrong type", wrong_type, true),
        ("cut short, `diagnose(false)`", cut_short, false),
    ];
    for (name, damage, diagnose) in faults {
        let options = ReadOptions::new().diagnose(diagnose);
        let ratio = |format: Format| {
            let valid = write(format, &hosts, true);
            let (damaged, read) =
                (damage(&valid), |text| options.from_str::<Vec<Host>>(format, text));
            let times = race(&mut [
                contender(|| read(&valid).unwrap()),
                contender(|| read(&damaged).err().unwrap()),
            ]);
            times[1] / times[0]
        };
        table.row(name, FORMATS.map(ratio));
    }
}
