/* The twin of closures.tig: a closure is a struct that starts with its code, one struct for each type it is used at. */
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  long first;
  double second;
} Pair;

typedef struct Ints { long (*code)(struct Ints *); } Ints;
typedef struct Floats { double (*code)(struct Floats *); } Floats;
typedef struct Pairs { Pair (*code)(struct Pairs *); } Pairs;
typedef struct Test { int (*code)(struct Test *, long); } Test;
typedef struct Curve { double (*code)(struct Curve *, double); } Curve;

#define NEW(Type, ...)                       \
  ({                                         \
    Type *closure = malloc(sizeof *closure); \
    *closure = (Type){__VA_ARGS__};          \
    &closure->base;                          \
  })

typedef struct { Ints base; long n; } From;
static long from(Ints *self) { return ++((From *)self)->n; }

typedef struct { Ints base; Test *keep; Ints *source; } Filter;
static long filter(Ints *self) {
  Filter *f = (Filter *)self;
  long item = f->source->code(f->source);
  while (!f->keep->code(f->keep, item)) item = f->source->code(f->source);
  return item;
}

typedef struct { Floats base; Curve *curve; Ints *source; } Heights;
static double heights(Floats *self) {
  Heights *h = (Heights *)self;
  return h->curve->code(h->curve, (double)h->source->code(h->source));
}

typedef struct { Pairs base; Ints *left; Floats *right; } Zip;
static Pair zip(Pairs *self) {
  Zip *z = (Zip *)self;
  long first = z->left->code(z->left);
  return (Pair){first, z->right->code(z->right)};
}

typedef struct { Floats base; Pairs *source; } Weights;
static double weights(Floats *self) {
  Pairs *source = ((Weights *)self)->source;
  Pair p = source->code(source);
  return p.second / (double)p.first;
}

typedef struct { Curve base; Curve *f, *g; } Compose;
static double compose(Curve *self, double x) {
  Compose *c = (Compose *)self;
  return c->f->code(c->f, c->g->code(c->g, x));
}

typedef struct { Curve base; double scale, shift; } Affine;
static double affine(Curve *self, double x) { return x * ((Affine *)self)->scale + ((Affine *)self)->shift; }

typedef struct { Test base; long by; } Indivisible;
static int indivisible(Test *self, long n) { return n % ((Indivisible *)self)->by != 0; }

static Floats *pipeline(long depth) {
  Ints *numbers = NEW(From, {from}, depth), *naturals = NEW(From, {from}, 0);
  Curve *curve = NEW(Affine, {affine}, 0.5, 1.0);
  for (long i = 1; i <= depth; i++) {
    Test *test = NEW(Indivisible, {indivisible}, 2 * i + 9);
    Curve *outer = NEW(Affine, {affine}, 0.75, (double)i);
    numbers = NEW(Filter, {filter}, test, numbers);
    curve = NEW(Compose, {compose}, outer, curve);
  }
  Floats *right = NEW(Heights, {heights}, curve, naturals);
  Pairs *pairs = NEW(Zip, {zip}, numbers, right);
  return NEW(Weights, {weights}, pairs);
}

int main(void) {
  double total = 0.0;
  for (long depth = 1; depth <= 8; depth++) {
    Floats *stream = pipeline(depth);
    for (long i = 0; i < 500000; i++) total += stream->code(stream);
  }
  printf("%ld\n", (long)total);
}
