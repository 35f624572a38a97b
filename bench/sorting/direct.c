/* examples/procedures/quicksort.liffig with a loop for its labels and no checks. It picks the same pivots. */
#include <stdint.h>

static uint64_t random_bits(void) {
    static uint64_t state;
    state += 0x2d358dccaa6c78a5u;
    unsigned __int128 product = (unsigned __int128)state * (state ^ 0x8bb84b93962eacc9u);
    return (uint64_t)(product ^ product >> 64);
}

static int64_t pivot(int64_t lo, int64_t hi) {
    uint32_t eighth = (uint32_t)random_bits() >> 29;
    if (eighth < 2) return eighth == 0 ? lo : hi - 1;
    return lo + (int64_t)((unsigned __int128)random_bits() * (uint64_t)(hi - lo) >> 64);
}

static void swap(int64_t *a, int64_t i, int64_t j) {
    int64_t held = a[i];
    a[i] = a[j];
    a[j] = held;
}

static int64_t split(int64_t *a, int64_t lo, int64_t hi) {
    swap(a, lo, pivot(lo, hi));
    int64_t p = lo;
    for (int64_t k = lo + 1; k < hi; k++)
        if (a[k] < a[lo]) swap(a, ++p, k);
    swap(a, lo, p);
    return p;
}

void quicksort(int64_t *a, int64_t lo, int64_t hi) {
    if (hi - lo <= 1) return;
    int64_t p = split(a, lo, hi);
    quicksort(a, lo, p);
    quicksort(a, p + 1, hi);
}
