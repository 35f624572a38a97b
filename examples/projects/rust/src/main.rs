include!(concat!(env!("OUT_DIR"), "/root.rs"));

fn main() {
    println!("the root of {} is {}", u32::MAX, root(u32::MAX));
}
