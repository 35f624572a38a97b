/* The helpers of the emitted C. Each stands under a line that names it, after those that it uses,
   and is copied only into a file that needs it. */

//: fail
static _Noreturn void fail(const char *message) {
    fflush(stdout);
    fprintf(stderr, "error: %s\n", message);
    abort();
}

//: add
static int64_t add(int64_t x, int64_t y) {
    if (y > 0 ? x > INT64_MAX - y : x < INT64_MIN - y) fail("64-bit integer overflow in an addition");
    return x + y;
}

//: sub
static int64_t sub(int64_t x, int64_t y) {
    if (y < 0 ? x > INT64_MAX + y : x < INT64_MIN + y) fail("64-bit integer overflow in a subtraction");
    return x - y;
}

//: neg
static int64_t neg(int64_t x) {
    if (x == INT64_MIN) fail("64-bit integer overflow in a negation");
    return -x;
}

//: mul
static int64_t mul(int64_t x, int64_t y) {
    if (x == 0 || y == 0) return 0;
    if (x > 0 ? (y > 0 ? x > INT64_MAX / y : y < INT64_MIN / x)
              : (y > 0 ? x < INT64_MIN / y : x < INT64_MAX / y))
        fail("64-bit integer overflow in a multiplication");
    return x * y;
}

//: euclid_quot
/* Euclidean division: the remainder is never negative, so -3 by 2 is -2. */
static int64_t euclid_quot(int64_t x, int64_t y) { return x % y >= 0 ? x / y : y > 0 ? x / y - 1 : x / y + 1; }

//: euclid_mod
/* The Euclidean remainder, which is never negative. */
static int64_t euclid_mod(int64_t x, int64_t y) {
    int64_t rest = y == -1 ? 0 : x % y;
    return rest >= 0 ? rest : y > 0 ? rest + y : rest - y;
}

//: magnitude
static int64_t magnitude(int64_t x) { return x < 0 ? -x : x; }

//: power_int
static int64_t power_int(int64_t base, int64_t exponent) {
    int64_t result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1) result *= base;
        if (exponent > 1) base *= base;
    }
    return result;
}

//: quot
static int64_t quot(int64_t x, int64_t y) {
    if (y == 0) fail("division by zero");
    if (y == -1 && x == INT64_MIN) fail("64-bit integer overflow in a division");
    return euclid_quot(x, y);
}

//: mod
static int64_t mod(int64_t x, int64_t y) {
    if (y == 0) fail("division by zero");
    return euclid_mod(x, y);
}

//: must_have_terms
static void must_have_terms(int64_t first, int64_t last) {
    if (first > last) fail("empty range");
}

//: pow_int
static int64_t pow_int(int64_t base, int64_t exponent) {
    if (exponent < 0) fail("negative exponent");
    int64_t result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1) result = mul(result, base);
        if (exponent > 1) base = mul(base, base);
    }
    return result;
}

//: even
static bool even(int64_t x) { return x % 2 == 0; }

//: odd
static bool odd(int64_t x) { return x % 2 != 0; }

//: abs_int
static int64_t abs_int(int64_t x) { return x < 0 ? neg(x) : x; }

//: min_int
static int64_t min_int(int64_t x, int64_t y) { return x < y ? x : y; }

//: max_int
static int64_t max_int(int64_t x, int64_t y) { return x > y ? x : y; }

//: div_real
static double div_real(double x, double y) {
    if (y == 0) fail("division by zero");
    return x / y;
}

//: pow_real
static double pow_real(double base, int64_t exponent) {
    if (exponent < 0) fail("negative exponent");
    double result = 1;
    for (; exponent > 0; exponent /= 2, base *= base)
        if (exponent % 2 == 1) result *= base;
    return result;
}

//: abs_real
static double abs_real(double x) { return x < 0 ? -x : x; }

//: min_real
static double min_real(double x, double y) { return x < y ? x : y; }

//: max_real
static double max_real(double x, double y) { return x > y ? x : y; }

//: swap
static void swap(int64_t a[], int64_t i, int64_t j) {
    int64_t held = a[i]; a[i] = a[j]; a[j] = held;
}

//: swap_real
static void swap_real(double a[], int64_t i, int64_t j) {
    double held = a[i]; a[i] = a[j]; a[j] = held;
}

//: swap_bool
static void swap_bool(bool a[], int64_t i, int64_t j) {
    bool held = a[i]; a[i] = a[j]; a[j] = held;
}

//: random_below
/* To make the choices yourself, compile with -DLIFFIG_CHOOSE=f, where f returns a value in low..high.
   Otherwise they are those of `liffig run --seed N`, for -DLIFFIG_SEED=N. */
#ifdef LIFFIG_CHOOSE
int64_t LIFFIG_CHOOSE(int64_t low, int64_t high);
#else
#ifndef LIFFIG_SEED
#define LIFFIG_SEED 0
#endif
static uint64_t liffig_high_product(uint64_t x, uint64_t y) {
#ifdef __SIZEOF_INT128__
    return (uint64_t)((__uint128_t)x * y >> 64);
#else
    uint64_t middle = (x >> 32) * (uint32_t)y + ((uint64_t)(uint32_t)x * (uint32_t)y >> 32);
    return (x >> 32) * (y >> 32) + (middle >> 32) + (((uint32_t)x * (y >> 32) + (uint32_t)middle) >> 32);
#endif
}

/* The generator wyrand. */
static uint64_t liffig_random(void) {
    static uint64_t state = LIFFIG_SEED;
    state += UINT64_C(0x2d358dccaa6c78a5);
    uint64_t mixed = state ^ UINT64_C(0x8bb84b93962eacc9);
    return state * mixed ^ liffig_high_product(state, mixed);
}

static int64_t random_below(uint64_t count) {
    uint64_t bits = liffig_random();
    while (bits * count < count && bits * count < (0 - count) % count) bits = liffig_random();
    return (int64_t)liffig_high_product(bits, count);
}
#endif

//: choose_within
static int64_t choose_within(int64_t low, int64_t high) {
#ifdef LIFFIG_CHOOSE
    return LIFFIG_CHOOSE(low, high);
#else
    uint32_t eighth = (uint32_t)liffig_random() >> 29;
    uint64_t width = (uint64_t)high - (uint64_t)low;
    if (eighth < 2) return eighth == 0 ? low : high;
    return low + random_below((width < INT64_MAX ? width : INT64_MAX) + 1);
#endif
}

//: choose_in
static int64_t choose_in(int64_t low, int64_t high) {
    if (low > high) fail("a choice from an empty range");
    return choose_within(low, high);
}

//: choose_int
static int64_t choose_int(void) {
#ifdef LIFFIG_CHOOSE
    return LIFFIG_CHOOSE(-100, 100);
#else
    return ((uint32_t)liffig_random() >> 29) < 4 ? random_below(5) - 2 : random_below(201) - 100;
#endif
}

//: choose_real
static double choose_real(void) { return (double)choose_int(); }

//: choose_bool
static bool choose_bool(void) {
#ifdef LIFFIG_CHOOSE
    return LIFFIG_CHOOSE(0, 1) != 0;
#else
    (void)random_below(1);
    return liffig_random() % 2 == 0;
#endif
}

//: write_int
static void write_int(FILE *out, const void *value) { fprintf(out, "%" PRId64, *(const int64_t *)value); }

//: write_bool
static void write_bool(FILE *out, const void *value) { fputs(*(const bool *)value ? "true" : "false", out); }

//: write_real
/* Writes the short fraction or decimal that the value is within rounding of, else all its digits. */
static void write_real(FILE *out, const void *value) {
    double x = *(const double *)value, size = abs_real(x);
    char text[400];
    for (int64_t below = 1; below < 10000 && size * below < 1e9; below++) {
        int64_t above = (int64_t)(size * below + 0.5);
        if (abs_real(size * below - above) > 1e-14 * above) continue;
        if (10000000000000 % below == 0) break;
        fprintf(out, "%" PRId64 "/%" PRId64, x < 0 ? -above : above, below);
        return;
    }
    snprintf(text, sizeof text, "%.11e", x);
    if (size < 1e12 && abs_real(strtod(text, NULL) - x) <= 1e-14 * size) x = strtod(text, NULL);
    for (int places = 0; places < 350; places++) {
        snprintf(text, sizeof text, "%.*f", places, x == 0 ? 0.0 : x);
        if (strtod(text, NULL) == x) break;
    }
    fputs(text, out);
}

//: print_int
static void print_int(int64_t x) { printf("%" PRId64 "\n", x); }

//: print_bool
static void print_bool(bool x) { puts(x ? "true" : "false"); }

//: print_real
static void print_real(double x) {
    write_real(stdout, &x);
    putchar('\n');
}

//: program_variable
/* What main knows of one of the program's variables. */
struct program_variable {
    const char *name;
    const char *text;   /* as given on the command line, or NULL */
    bool known;         /* it has a value */
    int64_t from, count; /* the cells of an array that were filled */
    int64_t low, high;   /* the cells that may be used */
    int64_t first_column, width, left, right; /* the same four for the columns of a matrix */
    void *memory, *cells;
};

//: refuse
static _Noreturn void refuse(int status, const char *name, const char *problem) {
    fflush(stdout);
    fprintf(stderr, "error: `%s` %s\n", name, problem);
    exit(status);
}

//: read_arguments
static void read_arguments(char **argv, struct program_variable *const *all) {
    while (*argv && *++argv) {
        char *value = strchr(*argv, '=');
        if (!value) refuse(2, *argv, "is not of the form NAME=VALUE");
        *value++ = '\0';
        struct program_variable *const *named = all;
        while (*named && strcmp((*named)->name, *argv) != 0) named++;
        if (!*named) refuse(2, *argv, "is not a variable of this program");
        if ((*named)->text) refuse(2, *argv, "is given twice");
        (*named)->text = value;
    }
}

//: past_spaces
static const char *past_spaces(const char *text) { return text + strspn(text, " \t\r\n"); }

//: parse_int
/* A parser stores the value at the start of the text and returns what follows it, or NULL. */
static const char *parse_int(const char *text, void *value) {
    bool negative = *text == '-';
    const char *digits = text + (negative || *text == '+');
    uint64_t size = 0, most = (uint64_t)INT64_MAX + negative;
    for (text = digits; '0' <= *text && *text <= '9'; text++) {
        if (size > (most - (uint64_t)(*text - '0')) / 10) fail("64-bit integer overflow in an input");
        size = size * 10 + (uint64_t)(*text - '0');
    }
    *(int64_t *)value = negative && size > 0 ? -(int64_t)(size - 1) - 1 : (int64_t)size;
    return text == digits ? NULL : text;
}

//: parse_real
static const char *parse_real(const char *text, void *value) {
    char *end;
    double above = strtod(text, &end), below = 1;
    if (*end == '/') below = strtod(end + 1, &end);
    if (end == text || below == 0 || end > text + strspn(text, "+-./0123456789")) return NULL;
    *(double *)value = above / below;
    return end;
}

//: parse_bool
static const char *parse_bool(const char *text, void *value) {
    *(bool *)value = *text == 't';
    return strncmp(text, "true", 4) == 0 ? text + 4 : strncmp(text, "false", 5) == 0 ? text + 5 : NULL;
}

//: read_scalar
static void read_scalar(struct program_variable *scalar, const char *(*parse)(const char *, void *), void *value) {
    if (!scalar->text) return;
    const char *rest = parse(past_spaces(scalar->text), value);
    if (!rest || *past_spaces(rest)) refuse(2, scalar->name, "is given a value of the wrong type");
    scalar->known = true;
}

//: list_length
static int64_t list_length(const struct program_variable *list) {
    const char *text = past_spaces(list->text);
    if (*text != '[') refuse(2, list->name, "is an array, such as [3,1,2]");
    int64_t count = *past_spaces(text + 1) != ']';
    for (; *text; text++) count += *text == ',';
    return count;
}

//: new_array
/* Returns the address of cell 0 of an array of zeros. One with no stated range gets a margin. */
static void *new_array(struct program_variable *array, int64_t from, int64_t count, int64_t margin, size_t cell) {
    array->known = true;
    array->from = from;
    array->count = max_int(count, 0);
    array->low = sub(from, margin);
    array->high = add(add(from, array->count - 1), margin);
    int64_t lowest = min_int(array->low, 0), cells = add(sub(max_int(array->high, 0), lowest), 1);
    array->memory = cells <= INT32_MAX ? calloc((size_t)cells, cell) : NULL;
    if (!array->memory) refuse(1, array->name, "reaches too far from index 0 to fit in memory");
    return (char *)array->memory - lowest * (int64_t)cell;
}

//: release_array
static void release_array(struct program_variable *array) {
    free(array->memory);
    free(array->cells);
}

//: read_array
static void *read_array(struct program_variable *array, const struct program_variable *list, int64_t from,
                        int64_t margin, size_t cell, const char *(*parse)(const char *, void *)) {
    char *cells = new_array(array, from, list_length(list), margin, cell);
    const char *text = past_spaces(list->text) + 1;
    for (int64_t k = 0; k < array->count; k++) {
        text = parse(past_spaces(text), cells + (from + k) * (int64_t)cell);
        if (text && k + 1 < array->count) text = *past_spaces(text) == ',' ? past_spaces(text) + 1 : NULL;
        if (!text) refuse(2, list->name, "is given an element of the wrong type");
    }
    text = past_spaces(text);
    if (*text != ']' || *past_spaces(text + 1)) refuse(2, list->name, "is an array, such as [3,1,2]");
    return cells;
}

//: must_be_given
static void must_be_given(const struct program_variable *input) {
    if (!input->known) refuse(2, input->name, "is a missing input: give it as NAME=VALUE");
}

//: must_be_set
static void must_be_set(const struct program_variable *scalar) {
    if (!scalar->known) refuse(1, scalar->name, "is read before it is set: give it as NAME=VALUE");
}

//: in_range
static int64_t in_range(const struct program_variable *array, int64_t index) {
    if (index < array->low || index > array->high) refuse(1, array->name, "is indexed out of range");
    return index;
}

//: show_name
static void show_name(FILE *out, const char *name) {
    static bool is_first = true;
    fprintf(out, "%s%s", is_first ? ": " : ", ", name);
    is_first = false;
}

//: show_scalar
static void show_scalar(FILE *out, const char *name, const void *value, void (*write)(FILE *, const void *)) {
    show_name(out, name);
    fputs(" = ", out);
    write(out, value);
}

//: show_array
/* Shows the cells that were filled, and as far beyond them as there are cells that are not zero. */
static void show_array(FILE *out, const struct program_variable *array, const void *values, size_t cell,
                       void (*write)(FILE *, const void *)) {
    static const char zero[8];
    const char *cells = values;
    int64_t first = array->low, last = array->high, size = (int64_t)cell;
    while (first < array->from && memcmp(cells + first * size, zero, cell) == 0) first++;
    while (last >= array->from + array->count && memcmp(cells + last * size, zero, cell) == 0) last--;
    show_name(out, array->name);
    if (first <= last) fprintf(out, "[%" PRId64 "..%" PRId64 "]", first, last);
    fputs(" = [", out);
    for (int64_t k = first; k <= last; k++) {
        fputs(k > first ? ", " : "", out);
        write(out, cells + k * size);
    }
    fputs("]", out);
}

//: in_columns
static int64_t in_columns(const struct program_variable *matrix, int64_t column) {
    if (column < matrix->left || column > matrix->right) refuse(1, matrix->name, "is indexed out of range");
    return column;
}

//: row_count
static int64_t row_count(const struct program_variable *list) {
    int64_t count = -1;
    for (const char *text = list->text; *text; text++) count += *text == '[';
    return max_int(count, 0);
}

//: column_count
static int64_t column_count(const struct program_variable *list) {
    const char *text = strchr(list->text, '[');
    text = text ? strchr(text + 1, '[') : NULL;
    if (!text || *past_spaces(text + 1) == ']') return 0;
    int64_t count = 1;
    for (; *text && *text != ']'; text++) count += *text == ',';
    return count;
}

//: new_matrix
/* Returns the address of the pointer to row 0. Each points to column 0 of a row of zeros. */
static void *new_matrix(struct program_variable *matrix, int64_t from, int64_t count, int64_t first_column,
                        int64_t width, int64_t margin, size_t cell) {
    char **rows = new_array(matrix, from, count, margin, sizeof *rows);
    matrix->first_column = first_column;
    matrix->width = max_int(width, 0);
    matrix->left = sub(first_column, margin);
    matrix->right = add(add(first_column, matrix->width - 1), margin);
    int64_t lowest = min_int(matrix->left, 0), stride = add(sub(max_int(matrix->right, 0), lowest), 1);
    int64_t cells = mul(matrix->high - matrix->low + 1, stride);
    char *memory = cells <= INT32_MAX ? calloc((size_t)cells + 1, cell) : NULL;
    if (!memory) refuse(1, matrix->name, "reaches too far from index 0 to fit in memory");
    matrix->cells = memory;
    for (int64_t i = matrix->low; i <= matrix->high; i++)
        rows[i] = memory + ((i - matrix->low) * stride - lowest) * (int64_t)cell;
    return rows;
}

//: past_sign
static const char *past_sign(const struct program_variable *list, const char *text, char sign) {
    if (!text || *past_spaces(text) != sign)
        refuse(2, list->name, "is a matrix, such as [[1,2],[3,4]], with elements of its type and rows of one length");
    return past_spaces(text) + 1;
}

//: read_matrix
static void *read_matrix(struct program_variable *matrix, const struct program_variable *list, int64_t top,
                         int64_t left, int64_t margin, size_t cell, const char *(*parse)(const char *, void *)) {
    char **rows = new_matrix(matrix, top, row_count(list), left, column_count(list), margin, cell);
    const char *text = past_sign(list, list->text, '[');
    for (int64_t i = 0; i < matrix->count; i++) {
        text = past_sign(list, i > 0 ? past_sign(list, text, ',') : text, '[');
        for (int64_t j = 0; j < matrix->width; j++)
            text = parse(past_spaces(j > 0 ? past_sign(list, text, ',') : text), rows[top + i] + (left + j) * (int64_t)cell);
        text = past_sign(list, text, ']');
    }
    past_sign(list, past_sign(list, text, ']'), '\0');
    return rows;
}

//: show_matrix
/* Shows the cells that were filled, and as far beyond them as there are cells that are not zero. */
static void show_matrix(FILE *out, const struct program_variable *matrix, const void *values, size_t cell,
                        void (*write)(FILE *, const void *)) {
    static const char zero[8];
    char *const *rows = values;
    bool is_empty = matrix->count == 0 || matrix->width == 0;
    int64_t top = matrix->from, bottom = is_empty ? top : top + matrix->count - 1, size = (int64_t)cell;
    int64_t left = matrix->first_column, right = is_empty ? left : left + matrix->width - 1;
    for (int64_t i = matrix->low; i <= matrix->high; i++) {
        for (int64_t j = matrix->left; j <= matrix->right; j++) {
            if (memcmp(rows[i] + j * size, zero, cell) == 0) continue;
            is_empty = false;
            top = min_int(top, i), bottom = max_int(bottom, i), left = min_int(left, j), right = max_int(right, j);
        }
    }
    show_name(out, matrix->name);
    if (!is_empty) fprintf(out, "[%" PRId64 "..%" PRId64 ", %" PRId64 "..%" PRId64 "]", top, bottom, left, right);
    fputs(" = [", out);
    for (int64_t i = top; i <= bottom && !is_empty; i++) {
        fputs(i > top ? ", [" : "[", out);
        for (int64_t j = left; j <= right; j++) {
            fputs(j > left ? ", " : "", out);
            write(out, rows[i] + j * size);
        }
        fputs("]", out);
    }
    fputs("]", out);
}
