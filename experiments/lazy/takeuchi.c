/* The twin of takeuchi.lazy. */

#include <stdint.h>
#include <stdio.h>

static int64_t tak(int64_t x, int64_t y, int64_t z) {
    return y < x ? tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) : z;
}

int main(void) {
    printf("Result: %lld\n", (long long)tak(37, 16, 8));
    return 0;
}
