/* The twin of matrix.tig: multiplication is specialised to its element type and arithmetic by a macro. */
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  double re, im;
} Complex;

static Complex add(Complex a, Complex b) { return (Complex){a.re + b.re, a.im + b.im}; }
static Complex times(Complex a, Complex b) { return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
static long least(long a, long b) { return a < b ? a : b; }
static long sum(long a, long b) { return a + b; }

#define MATRIX(name, Element, zero, plus, times)                                  \
  static Element **name##_new(long n) {                                           \
    Element **m = malloc(n * sizeof *m);                                          \
    for (long i = 0; i < n; i++) m[i] = malloc(n * sizeof **m);                   \
    return m;                                                                     \
  }                                                                               \
  static Element **name##_multiply(long n, Element **a, Element **b) {            \
    Element **m = name##_new(n);                                                  \
    for (long i = 0; i < n; i++)                                                  \
      for (long j = 0; j < n; j++) {                                              \
        Element total = zero;                                                     \
        for (long k = 0; k < n; k++) total = plus(total, times(a[i][k], b[k][j])); \
        m[i][j] = total;                                                          \
      }                                                                           \
    return m;                                                                     \
  }

MATRIX(waves, Complex, ((Complex){0.0, 0.0}), add, times)
MATRIX(paths, long, 1000000000, least, sum)

int main(void) {
  long n = 150, length = 0;
  Complex **step = waves_new(n), **power = step, trace = {0.0, 0.0};
  long **roads = paths_new(n), **paths = roads;
  for (long i = 0; i < n; i++)
    for (long j = 0; j < n; j++) {
      step[i][j] = (Complex){1.0 / (double)(1 + i + j), (double)(i - j) / 20000.0};
      roads[i][j] = 1 + (i * 7919 + j * j * 31) % 997;
    }
  for (long round = 0; round < 12; round++) {
    power = waves_multiply(n, power, step);
    paths = paths_multiply(n, paths, roads);
  }
  for (long i = 0; i < n; i++) {
    trace = add(trace, power[i][i]);
    length += paths[i][n - 1 - i];
  }
  printf("%ld %ld %ld\n", (long)trace.re, (long)trace.im, length);
}
