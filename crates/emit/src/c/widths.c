/* The helpers for machine integers, in the form of runtime.c. One with WIDTH in its name is there for
   each type of up to 32 bits. */

//: as_int64
/* C would compare a signed value with an unsigned one as if both were unsigned. */
static int64_t as_int64(int64_t x) { return x; }

//: to_WIDTH
static STORED to_WIDTH(int64_t x) {
    if (x < LEAST || x > GREATEST) fail("overflow of WIDTH");
    return (STORED)x;
}

//: swap_WIDTH
static void swap_WIDTH(STORED a[], int64_t i, int64_t j) {
    STORED held = a[i]; a[i] = a[j]; a[j] = held;
}

//: write_WIDTH
static void write_WIDTH(FILE *out, const void *value) { fprintf(out, "%" PRId64, (int64_t)*(const STORED *)value); }

//: parse_WIDTH
static const char *parse_WIDTH(const char *text, void *value) {
    int64_t x;
    text = parse_int(text, &x);
    if (x < LEAST || x > GREATEST) return NULL;
    *(STORED *)value = (STORED)x;
    return text;
}

//: swap_u64
static void swap_u64(uint64_t a[], int64_t i, int64_t j) {
    uint64_t held = a[i]; a[i] = a[j]; a[j] = held;
}

//: write_u64
static void write_u64(FILE *out, const void *value) { fprintf(out, "%" PRIu64, *(const uint64_t *)value); }

//: parse_u64
static const char *parse_u64(const char *text, void *value) {
    bool negative = *text == '-';
    const char *digits = text + (negative || *text == '+');
    uint64_t size = 0;
    for (text = digits; '0' <= *text && *text <= '9'; text++) {
        if (size > (UINT64_MAX - (uint64_t)(*text - '0')) / 10) return NULL;
        size = size * 10 + (uint64_t)(*text - '0');
    }
    *(uint64_t *)value = size;
    return text == digits || (negative && size > 0) ? NULL : text;
}

//: min_u64
static uint64_t min_u64(uint64_t x, uint64_t y) { return x < y ? x : y; }

//: max_u64
static uint64_t max_u64(uint64_t x, uint64_t y) { return x > y ? x : y; }

//: power_u64
static uint64_t power_u64(uint64_t base, uint64_t exponent) {
    uint64_t result = 1;
    for (; exponent > 0; exponent /= 2, base *= base)
        if (exponent % 2 == 1) result *= base;
    return result;
}

//: wide_int
/* It holds every int64_t and every uint64_t. Zero is not negative. */
struct wide_int {
    bool negative;
    uint64_t size;
};

//: wide_signed
static struct wide_int wide_signed(bool negative, uint64_t size) {
    return (struct wide_int){negative && size > 0, size};
}

//: wide_of_u64
static struct wide_int wide_of_u64(uint64_t x) { return wide_signed(false, x); }

//: wide_of_int
static struct wide_int wide_of_int(int64_t x) { return wide_signed(x < 0, x < 0 ? 0 - (uint64_t)x : (uint64_t)x); }

//: to_u64
static uint64_t to_u64(struct wide_int x) {
    if (x.negative) fail("overflow of u64");
    return x.size;
}

//: wide_to_int
static int64_t wide_to_int(struct wide_int x) {
    if (x.size > (uint64_t)INT64_MAX + x.negative) fail("64-bit integer overflow in a conversion");
    return x.negative ? -(int64_t)(x.size - 1) - 1 : (int64_t)x.size;
}

//: wide_to_real
static double wide_to_real(struct wide_int x) { return x.negative ? -(double)x.size : (double)x.size; }

//: wide_odd
static bool wide_odd(struct wide_int x) { return x.size % 2 == 1; }

//: wide_order
static int wide_order(struct wide_int x, struct wide_int y) {
    int order = x.negative != y.negative ? 1 : (x.size > y.size) - (x.size < y.size);
    return x.negative ? -order : order;
}

//: wide_neg
static struct wide_int wide_neg(struct wide_int x) { return wide_signed(!x.negative, x.size); }

//: wide_abs
static struct wide_int wide_abs(struct wide_int x) { return wide_signed(false, x.size); }

//: wide_add
static struct wide_int wide_add(struct wide_int x, struct wide_int y) {
    if (x.negative != y.negative)
        return x.size > y.size ? wide_signed(x.negative, x.size - y.size) : wide_signed(y.negative, y.size - x.size);
    if (x.size > UINT64_MAX - y.size) fail("64-bit integer overflow in an addition");
    return wide_signed(x.negative, x.size + y.size);
}

//: wide_sub
static struct wide_int wide_sub(struct wide_int x, struct wide_int y) { return wide_add(x, wide_neg(y)); }

//: wide_mul
static struct wide_int wide_mul(struct wide_int x, struct wide_int y) {
    if (y.size > 0 && x.size > UINT64_MAX / y.size) fail("64-bit integer overflow in a multiplication");
    return wide_signed(x.negative != y.negative, x.size * y.size);
}

//: wide_quot
static struct wide_int wide_quot(struct wide_int x, struct wide_int y) {
    if (y.size == 0) fail("division by zero");
    return wide_signed(x.negative != y.negative, x.size / y.size + (x.negative && x.size % y.size > 0));
}

//: wide_mod
static struct wide_int wide_mod(struct wide_int x, struct wide_int y) {
    if (y.size == 0) fail("division by zero");
    uint64_t rest = x.size % y.size;
    return wide_signed(false, x.negative && rest > 0 ? y.size - rest : rest);
}

//: wide_pow
static struct wide_int wide_pow(struct wide_int base, struct wide_int exponent) {
    if (exponent.negative) fail("negative exponent");
    struct wide_int result = {false, 1};
    for (uint64_t left = exponent.size; left > 0; left /= 2) {
        if (left % 2 == 1) result = wide_mul(result, base);
        if (left > 1) base = wide_mul(base, base);
    }
    return result;
}

//: wide_min
static struct wide_int wide_min(struct wide_int x, struct wide_int y) { return wide_order(x, y) < 0 ? x : y; }

//: wide_max
static struct wide_int wide_max(struct wide_int x, struct wide_int y) { return wide_order(x, y) > 0 ? x : y; }

//: print_wide
static void print_wide(struct wide_int x) { printf("%s%" PRIu64 "\n", x.negative ? "-" : "", x.size); }
