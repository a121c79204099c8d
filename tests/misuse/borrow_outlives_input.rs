fn main() {
    let name: &str;
    {
        let text = String::from("\"Ada\"");
        name = notations::edn::from_str(&text).unwrap();
    }
    println!("{name}");
}
