/* The twin of sorting.tig: each sort is specialised to its element type and comparison by a macro. */
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  long first;
  double second;
} Pair;

static long seed = 1;
static long draw(void) { return seed = seed * 48271 % 2147483647; }
static double fraction(void) { return (double)draw() / 1024.0; }
static Pair pair(void) {
  long first = draw() / 4194304;
  return (Pair){first, fraction()};
}

#define LESS(a, b) ((a) < (b))
static int pair_less(Pair a, Pair b) { return a.first < b.first || (a.first == b.first && a.second < b.second); }

#define MERGESORT(name, type, less)                                   \
  static void name(type *items, type *spare, long low, long high) {   \
    if (high - low <= 1) return;                                      \
    long middle = (low + high) / 2, i = low, j = middle;              \
    name(items, spare, low, middle);                                  \
    name(items, spare, middle, high);                                 \
    for (long k = low; k < high; k++)                                 \
      if (j >= high || (i < middle && !less(items[j], items[i])))     \
        spare[k] = items[i++];                                        \
      else                                                            \
        spare[k] = items[j++];                                        \
    for (long k = low; k < high; k++) items[k] = spare[k];            \
  }

#define QUICKSORT(name, type, less)                    \
  static void name(type *items, long low, long high) { \
    if (low >= high) return;                           \
    type pivot = items[(low + high) / 2];              \
    long i = low, j = high;                            \
    while (i <= j) {                                   \
      while (less(items[i], pivot)) i++;               \
      while (less(pivot, items[j])) j--;               \
      if (i <= j) {                                    \
        type held = items[i];                          \
        items[i++] = items[j];                         \
        items[j--] = held;                             \
      }                                                \
    }                                                  \
    name(items, low, j);                               \
    name(items, i, high);                              \
  }

MERGESORT(merge_ints, long, LESS)
MERGESORT(merge_pairs, Pair, pair_less)
QUICKSORT(quick_floats, double, LESS)
QUICKSORT(quick_pairs, Pair, pair_less)

#define DIGEST(key)                                   \
  do {                                                \
    unsigned long sum = 0;                            \
    for (long i = 0; i < n; i++) sum = sum * 31 + (key); \
    printf("%ld\n", (long)sum);                       \
  } while (0)

int main(void) {
  long n = 250000;
  long *ints = malloc(n * sizeof *ints);
  double *floats = malloc(n * sizeof *floats);
  Pair *pairs = malloc(n * sizeof *pairs), *more = malloc(n * sizeof *more);
  for (long i = 0; i < n; i++) ints[i] = draw();
  for (long i = 0; i < n; i++) floats[i] = fraction();
  for (long i = 0; i < n; i++) pairs[i] = pair();
  for (long i = 0; i < n; i++) more[i] = pair();
  merge_ints(ints, malloc(n * sizeof *ints), 0, n);
  quick_floats(floats, 0, n - 1);
  merge_pairs(pairs, malloc(n * sizeof *pairs), 0, n);
  quick_pairs(more, 0, n - 1);
  DIGEST(ints[i]);
  DIGEST((long)floats[i]);
  DIGEST(pairs[i].first + (long)pairs[i].second);
  DIGEST(more[i].first + (long)more[i].second);
}
