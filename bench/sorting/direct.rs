// examples/procedures/quicksort.liffig with a loop for its labels, in safe code. It picks the same pivots.

fn random_bits() -> u64 {
    thread_local! {
        static STATE: std::cell::Cell<u64> = const { std::cell::Cell::new(0) };
    }
    let state = STATE.get().wrapping_add(0x2d35_8dcc_aa6c_78a5);
    STATE.set(state);
    let product = u128::from(state) * u128::from(state ^ 0x8bb8_4b93_962e_acc9);
    (product ^ (product >> 64)) as u64
}

fn pivot(lo: usize, hi: usize) -> usize {
    match random_bits() as u32 >> 29 {
        0 => lo,
        1 => hi - 1,
        _ => lo + ((u128::from(random_bits()) * (hi - lo) as u128) >> 64) as usize,
    }
}

fn split(a: &mut [i64], lo: usize, hi: usize) -> usize {
    a.swap(lo, pivot(lo, hi));
    let mut p = lo;
    for k in lo + 1..hi {
        if a[k] < a[lo] {
            p += 1;
            a.swap(p, k);
        }
    }
    a.swap(lo, p);
    p
}

fn quicksort(a: &mut [i64], lo: usize, hi: usize) {
    if hi - lo > 1 {
        let p = split(a, lo, hi);
        quicksort(a, lo, p);
        quicksort(a, p + 1, hi);
    }
}
