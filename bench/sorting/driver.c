/* Sorts a million numbers, `random` or `sorted`, and prints the seconds that it took. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { COUNT = 1000000 };
static int64_t a[COUNT];

void quicksort(int64_t *a, int64_t lo, int64_t hi);

int main(int argc, char **argv) {
    uint64_t state = 1;
    for (int k = 0; k < COUNT; k++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        a[k] = argc > 1 && strcmp(argv[1], "sorted") == 0 ? k : (int64_t)(state >> 24);
    }
    clock_t start = clock();
    quicksort(a, 0, COUNT);
    printf("%f\n", (double)(clock() - start) / CLOCKS_PER_SEC);
    for (int k = 1; k < COUNT; k++)
        if (a[k - 1] > a[k]) return 1;
    return 0;
}
