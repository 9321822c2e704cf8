/* The twin of hashing.tig: the table is specialised to its key and value types by a macro. */
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  long first, second;
} Pair;

static long int_hash(long a) { return a * 40503; }
static int int_equal(long a, long b) { return a == b; }
static long pair_hash(Pair p) { return p.first * 7919 + p.second; }
static int pair_equal(Pair p, Pair q) { return p.first == q.first && p.second == q.second; }

#define TABLE(Name, Key, Value, hash, equal)                          \
  typedef struct Name##Entry {                                        \
    Key key;                                                          \
    Value value;                                                      \
    struct Name##Entry *next;                                         \
  } Name##Entry;                                                      \
  typedef struct {                                                    \
    Name##Entry **slots;                                              \
    long width, count;                                                \
  } Name;                                                             \
  static void Name##_grow(Name *t) {                                  \
    long width = t->width * 2 + 1;                                    \
    Name##Entry **slots = calloc(width, sizeof *slots);               \
    for (long i = 0; i < t->width; i++)                               \
      for (Name##Entry *e = t->slots[i], *next; e; e = next) {        \
        long slot = hash(e->key) % width;                             \
        next = e->next;                                               \
        e->next = slots[slot];                                        \
        slots[slot] = e;                                              \
      }                                                               \
    free(t->slots);                                                   \
    t->slots = slots;                                                 \
    t->width = width;                                                 \
  }                                                                   \
  static Name##Entry *Name##_entry(Name *t, Key key, Value start) {   \
    long slot = hash(key) % t->width;                                 \
    Name##Entry *e = t->slots[slot];                                  \
    while (e && !equal(e->key, key)) e = e->next;                     \
    if (!e) {                                                         \
      e = malloc(sizeof *e);                                          \
      *e = (Name##Entry){key, start, t->slots[slot]};                 \
      t->slots[slot] = e;                                             \
      if (++t->count > t->width) Name##_grow(t);                      \
    }                                                                 \
    return e;                                                         \
  }

TABLE(Counts, long, long, int_hash, int_equal)
TABLE(Weights, Pair, double, pair_hash, pair_equal)

int main(void) {
  Counts counts = {calloc(11, sizeof(void *)), 11, 0};
  Weights weights = {calloc(11, sizeof(void *)), 11, 0};
  long seed = 1, repeats = 0;
  double total = 0.0;
  for (long round = 1; round <= 1500000; round++) {
    seed = seed * 48271 % 2147483647;
    CountsEntry *c = Counts_entry(&counts, seed / 32768, 0);
    WeightsEntry *w = Weights_entry(&weights, (Pair){seed % 211, seed / 8388608}, 1.0);
    repeats += c->value++;
    w->value = w->value * 0.5 + (double)c->value;
    total += w->value;
  }
  printf("%ld %ld %ld %ld\n", counts.count, weights.count, repeats, (long)total);
}
