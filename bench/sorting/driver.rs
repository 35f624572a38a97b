
/// Sorts a million numbers, `random` or `sorted`, and prints the seconds that it took.
fn main() {
    let (is_sorted, mut state) = (std::env::args().any(|it| it == "sorted"), 1_u64);
    let element = |k| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        if is_sorted { k } else { (state >> 24) as i64 }
    };
    let mut a: Vec<i64> = (0..1_000_000).map(element).collect();
    let (count, start) = (a.len(), std::time::Instant::now());
    quicksort(std::hint::black_box(&mut a), 0, count as _);
    println!("{}", start.elapsed().as_secs_f64());
    assert!(a.is_sorted());
}
