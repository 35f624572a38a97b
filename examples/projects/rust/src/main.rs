include!(concat!(env!("OUT_DIR"), "/largest.rs"));

fn main() {
    println!("the largest is at index {}", largest(&[3, i32::MIN, i32::MAX, 7], 4));
}
