//! Compares layered configuration with `from_path` and with figment.

use std::collections::BTreeMap;
use std::path::PathBuf;

use figment::Figment;
use figment::providers::{Format as _, Json, Serialized};
use notations::layers::Layers;
use notations::{Format, WriteOptions};
use serde::{Deserialize, Serialize};

use super::timing::{Table, contender, race};
use super::{FORMATS, NAMES};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Fleet {
    hosts: BTreeMap<String, Host>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Host {
    address: String,
    port: u16,
    roles: Vec<String>,
}

/// The number of hosts in 1 MB of JSON.
const HOSTS_IN_1_MB: usize = 12_500;

/// Writes a file with `count` hosts, and an override file that changes the port of every tenth.
fn files(folder: &tempfile::TempDir, format: Format, count: usize) -> [PathBuf; 2] {
    let host = |id| Host {
        address: format!("host-{id}.internal"),
        port: 80,
        roles: vec!["web".into(), "cache".into()],
    };
    let hosts = (0..count).map(|id| (format!("h{id}"), host(id))).collect();
    let ports = (0..count).step_by(10).map(|id| (format!("h{id}"), BTreeMap::from([("port", 81)])));
    let paths =
        ["base", "local"].map(|name| folder.path().join(format!("{name}-{count}.{format}")));
    WriteOptions::new().to_path(&paths[0], &Fleet { hosts }).unwrap();
    let changes = BTreeMap::from([("hosts", BTreeMap::from_iter(ports))]);
    WriteOptions::new().to_path(&paths[1], &changes).unwrap();
    paths
}

fn by_layers([base, local]: &[PathBuf; 2], variables: usize) -> Fleet {
    let pairs = (0..variables).map(|id| (format!("APP_HOSTS__H{id}__PORT"), "82"));
    Layers::new().file(base).file(local).vars("APP_", pairs).load().unwrap()
}

/// Loads the layers with figment. All variables are in one provider, as with figment's `Env`.
fn by_figment([base, local]: &[PathBuf; 2], variables: usize) -> Fleet {
    let ports = (0..variables).map(|id| (format!("h{id}"), BTreeMap::from([("port", 82)])));
    let variables = Serialized::default("hosts", BTreeMap::from_iter(ports));
    Figment::from(Json::file(base)).merge(Json::file(local)).merge(variables).extract().unwrap()
}

pub fn layers() {
    let folder = &tempfile::tempdir().unwrap();
    if let Some(table) = Table::start("one file in `Layers` ÷ `from_path`", &NAMES) {
        for (name, count) in [("1 KB", HOSTS_IN_1_MB / 1000), ("1 MB", HOSTS_IN_1_MB)] {
            let ratio = |format| {
                let [base, _] = files(folder, format, count);
                let times = race(&mut [
                    contender(|| notations::from_path::<Fleet>(&base).unwrap()),
                    contender(|| Layers::new().file(&base).load::<Fleet>().unwrap()),
                ]);
                times[1] / times[0]
            };
            table.row(name, FORMATS.map(ratio));
        }
    }
    let columns = ["ms", "figment, ms", "÷ figment"];
    if let Some(table) = Table::start("two JSON files in `Layers`", &columns) {
        for (megabytes, variables) in [(1, 0), (10, 0), (1, 1000), (1, 10_000)] {
            let paths = &files(folder, Format::Json, megabytes * HOSTS_IN_1_MB);
            assert_eq!(by_layers(paths, variables), by_figment(paths, variables));
            let times = race(&mut [
                contender(|| by_layers(paths, variables)),
                contender(|| by_figment(paths, variables)),
            ]);
            let row = [times[0] * 1e3, times[1] * 1e3, times[0] / times[1]];
            table.row(&format!("{megabytes} MB, {variables} variables"), row);
        }
    }
}
