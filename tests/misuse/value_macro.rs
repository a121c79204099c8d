fn main() {
    let _ = notations::value!();
    let _ = notations::value!({"a" 1});
    let _ = notations::value!({"a":});
    let _ = notations::value!([1 2]);
    let _ = notations::value!(1, 2);
}
