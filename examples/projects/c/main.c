#include <stdio.h>

#include "search.h"

int main(void) {
    const int32_t sorted[] = {INT32_MIN, -4, 0, 7, INT32_MAX};
    int32_t index;
    find(sorted, 5, 7, &index);
    printf("7 is at index %d\n", (int)index);
    return 0;
}
