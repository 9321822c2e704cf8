/* The twin of fourier.tig. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  double re, im;
} Complex;

static Complex add(Complex a, Complex b) { return (Complex){a.re + b.re, a.im + b.im}; }
static Complex subtract(Complex a, Complex b) { return (Complex){a.re - b.re, a.im - b.im}; }
static Complex times(Complex a, Complex b) { return (Complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }

static void shuffle(Complex *items, long n) {
  for (long i = 1, j = 0; i < n; i++) {
    long bit = n / 2;
    for (; j >= bit; bit /= 2) j -= bit;
    j += bit;
    if (i < j) {
      Complex held = items[i];
      items[i] = items[j];
      items[j] = held;
    }
  }
}

static void transform(Complex *items, long n) {
  Complex turn = {-1.0, 0.0};
  shuffle(items, n);
  for (long half = 1; half < n; half *= 2) {
    for (long start = 0; start < n; start += 2 * half) {
      Complex twiddle = {1.0, 0.0};
      for (long i = start; i < start + half; i++) {
        Complex even = items[i], odd = times(twiddle, items[i + half]);
        items[i] = add(even, odd);
        items[i + half] = subtract(even, odd);
        twiddle = times(twiddle, turn);
      }
    }
    turn = (Complex){sqrt((1.0 + turn.re) / 2.0), sqrt((1.0 - turn.re) / 2.0)};
  }
}

int main(void) {
  long n = 4096;
  Complex *signal = malloc(n * sizeof *signal);
  double sum = 0.0;
  for (long i = 0; i < n; i++) signal[i] = (Complex){(double)(i % 17), (double)(i / 100)};
  for (long round = 1; round <= 801; round++) {
    transform(signal, n);
    for (long i = 0; i < n; i++) signal[i] = (Complex){signal[i].re / 64.0, -signal[i].im / 64.0};
  }
  for (long i = 0; i < n; i++) sum = sum + signal[i].re * (double)i + signal[i].im;
  printf("%ld\n", (long)(sum * 1000.0));
}
