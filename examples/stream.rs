//! One thread appends events to a pipe, and another reads each as it arrives.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, Debug)]
enum Event {
    Started,
    Request { path: String, status: u16 },
}

fn main() -> notations::Result<()> {
    let (reader, mut writer) = std::io::pipe()?;
    let logger = std::thread::spawn(move || {
        notations::edn::append(&mut writer, &Event::Started)?;
        notations::edn::append(&mut writer, &Event::Request { path: "/orders".into(), status: 200 })
    });
    for event in notations::edn::stream::<_, Event>(reader) {
        println!("{:?}", event?);
    }
    logger.join().expect("the logger does not panic")
}
