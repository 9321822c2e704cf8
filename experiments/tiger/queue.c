/* The twin of queue.tig: the heap is specialised to its element type and comparison by a macro. */
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  long distance, cell;
} Step;

#define NEARER(a, b) ((a).distance < (b).distance)
#define EARLIER(a, b) ((a) < (b))

#define HEAP(Name, Item, before)                                                              \
  typedef struct {                                                                            \
    Item *items;                                                                              \
    long count, room;                                                                         \
  } Name;                                                                                     \
  static void Name##_push(Name *h, Item item) {                                               \
    long i = h->count++;                                                                      \
    if (i == h->room) h->items = realloc(h->items, (h->room = 2 * i) * sizeof item);          \
    for (; i > 0 && before(item, h->items[(i - 1) / 2]); i = (i - 1) / 2)                     \
      h->items[i] = h->items[(i - 1) / 2];                                                    \
    h->items[i] = item;                                                                       \
  }                                                                                           \
  static Item Name##_pop(Name *h) {                                                           \
    long count = --h->count, i = 0;                                                           \
    Item *items = h->items, top = items[0], last = items[count];                              \
    while (2 * i + 1 < count) {                                                               \
      long child = 2 * i + 1;                                                                 \
      if (child + 1 < count && before(items[child + 1], items[child])) child++;               \
      if (!before(items[child], last)) break;                                                 \
      items[i] = items[child];                                                                \
      i = child;                                                                              \
    }                                                                                         \
    items[i] = last;                                                                          \
    return top;                                                                               \
  }

HEAP(Steps, Step, NEARER)
HEAP(Events, double, EARLIER)

static long seed = 1;
static long draw(void) { return seed = seed * 48271 % 2147483647; }

static long *cost, *distance;
static Steps frontier;

static void reach(long cell, long from) {
  if (from + cost[cell] >= distance[cell]) return;
  distance[cell] = from + cost[cell];
  Steps_push(&frontier, (Step){distance[cell], cell});
}

static long crossing(long side) {
  cost = malloc(side * side * sizeof *cost);
  distance = malloc(side * side * sizeof *distance);
  frontier = (Steps){malloc(16 * sizeof(Step)), 0, 16};
  for (long cell = 0; cell < side * side; cell++) {
    cost[cell] = 1 + draw() / 16777216;
    distance[cell] = 1000000000;
  }
  reach(0, 0);
  while (frontier.count > 0) {
    Step next = Steps_pop(&frontier);
    long y = next.cell / side, x = next.cell - y * side;
    if (x > 0) reach(next.cell - 1, next.distance);
    if (x < side - 1) reach(next.cell + 1, next.distance);
    if (y > 0) reach(next.cell - side, next.distance);
    if (y < side - 1) reach(next.cell + side, next.distance);
  }
  return distance[side * side - 1];
}

static double simulate(long waiting, long steps) {
  Events events = {malloc(16 * sizeof(double)), 0, 16};
  for (long i = 0; i < waiting; i++) Events_push(&events, (double)draw() / 65536.0);
  for (long i = 0; i < steps; i++) Events_push(&events, Events_pop(&events) + (double)draw() / 65536.0);
  return Events_pop(&events);
}

int main(void) {
  long far = crossing(700);
  printf("%ld %ld\n", far, (long)simulate(5000, 500000));
}
