//! Checks that the time for many edits is proportional to their number.

use notations::edit::UpdateOptions;
use notations::{Document, Format, WriteOptions};
use serde::{Deserialize, Serialize};

use crate::timing::{Table, contender, race};

const SIZES: [usize; 2] = [2_000, 20_000];

#[derive(Clone, Serialize, Deserialize)]
struct Host {
    name: String,
    port: usize,
}

#[derive(Serialize)]
struct Written {
    name: String,
    port: usize,
    token: usize,
}

type Edit = fn(&mut Document, Vec<Host>) -> notations::Result<()>;

const EDITS: [(&str, Edit); 6] = [
    ("`update`, every item changed", |document, mut hosts| {
        hosts.iter_mut().for_each(|host| host.port += 100_000);
        document.update(&hosts)
    }),
    ("`update`, reversed", |document, mut hosts| {
        hosts.reverse();
        document.update(&hosts)
    }),
    ("`update`, every other item new", |document, mut hosts| {
        let new =
            |host: &Host| Host { name: format!("new {}", host.name), port: host.port + 100_000 };
        hosts.iter_mut().step_by(2).for_each(|host| *host = new(host));
        document.update_with(&hosts, &UpdateOptions::new().key("name"))
    }),
    ("`edit`, a key added to every item", |document, hosts| {
        document.edit(|batch| {
            (0..hosts.len()).try_for_each(|at| batch.set(&format!("[{at}].on"), &true))
        })
    }),
    ("`edit`, a key renamed in every tenth item", |document, hosts| {
        document.edit(|batch| {
            (0..hosts.len())
                .step_by(10)
                .try_for_each(|at| batch.rename(&format!("[{at}].token"), "key"))
        })
    }),
    ("`set`, called for every tenth item", |document, hosts| {
        (0..hosts.len())
            .step_by(10)
            .try_for_each(|at| document.set(&format!("[{at}].port"), &100_000))
    }),
];

pub fn growth() {
    let names: Vec<_> = Format::ALL.iter().map(|format| format.name()).collect();
    let Some(table) = Table::start("growth of edits: 20,000 ÷ 2,000", &names) else { return };
    for ((name, edit), pretty) in EDITS.into_iter().flat_map(|edit| [(edit, true), (edit, false)]) {
        let ratio = |&format: &Format| {
            let [small, large] = race(&mut SIZES.map(|size| {
                let written = |at| Written { name: format!("host {at}"), port: at, token: at };
                let text = WriteOptions::new()
                    .pretty(pretty)
                    .to_vec(format, &Vec::from_iter((0..size).map(written)));
                let document = Document::from_slice(format, &text.unwrap()).unwrap();
                let hosts: Vec<Host> = document.get("").unwrap();
                contender(move || edit(&mut document.clone(), hosts.clone()).unwrap())
            }))[..] else {
                unreachable!()
            };
            large / small
        };
        table.row(
            &format!("{name}{}", if pretty { "" } else { ", on one line" }),
            Format::ALL.iter().map(ratio),
        );
    }
}
