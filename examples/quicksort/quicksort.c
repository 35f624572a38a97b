/* A quicksort around each of the two proved partitions, tried on thousands of random arrays.
   `make` in this folder emits the partitions, builds this and runs it. */

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROUNDS = 5000, LONGEST = 60 };

typedef void partition(int64_t *a, int64_t m, int64_t n, int64_t *i, int64_t *j);

partition partition_hoare, partition_three_way;

/* Sorts a[m..n]. Both partitions leave a[m..j] and a[i..n] shorter than a[m..n]. */
static void quicksort(partition *split, int64_t *a, int64_t m, int64_t n) {
    if (m >= n) return;
    int64_t i, j;
    split(a, m, n, &i, &j);
    quicksort(split, a, m, j);
    quicksort(split, a, i, n);
}

static int by_value(const void *left, const void *right) {
    int64_t x = *(const int64_t *)left, y = *(const int64_t *)right;
    return (x > y) - (x < y);
}

/* Each copy has exactly the array's size, so that a sanitizer sees any step outside it. */
static int64_t *copy_of(const int64_t *values, size_t length) {
    int64_t *copy = malloc(length * sizeof *copy);
    if (!copy) abort();
    return memcpy(copy, values, length * sizeof *copy);
}

static bool sorts(partition *split, const int64_t *values, size_t length) {
    int64_t *ours = copy_of(values, length), *expected = copy_of(values, length);
    quicksort(split, ours, 0, (int64_t)length - 1);
    qsort(expected, length, sizeof *expected, by_value);
    bool agree = memcmp(ours, expected, length * sizeof *ours) == 0;
    free(ours);
    free(expected);
    return agree;
}

static bool try_partition(const char *name, partition *split) {
    /* The mean of these two is where C's own division would round the other way. */
    int64_t values[LONGEST] = {-2, -1};
    size_t length = 2;
    srand(1);
    for (int round = 0; round < ROUNDS; round++) {
        if (!sorts(split, values, length)) {
            printf("%s: array %d is not sorted\n", name, round);
            return false;
        }
        int spread = 1 << (round % 12);
        length = 1 + (size_t)rand() % LONGEST;
        for (size_t k = 0; k < length; k++) values[k] = rand() % (2 * spread + 1) - spread;
    }
    printf("%s: %d arrays sorted\n", name, ROUNDS);
    return true;
}

int main(void) {
    bool hoare = try_partition("partition_hoare", partition_hoare);
    bool three_way = try_partition("partition_three_way", partition_three_way);
    return hoare && three_way ? EXIT_SUCCESS : EXIT_FAILURE;
}
