/* The twin of knights.tig. */
#include <stdio.h>

enum { WIDTH = 5, HEIGHT = 5 };
static long across[8], down[8], visited[WIDTH * HEIGHT], tours, visits;

static void move(long i, long x, long y) {
  across[i] = x;
  down[i] = y;
  across[i + 4] = -x;
  down[i + 4] = -y;
}

static int is_free(long x, long y) { return x >= 0 && x < WIDTH && y >= 0 && y < HEIGHT && !visited[y * WIDTH + x]; }

static void visit(long x, long y, long length) {
  visits++;
  if (length == WIDTH * HEIGHT) {
    tours++;
    return;
  }
  visited[y * WIDTH + x] = 1;
  for (long i = 0; i < 8; i++)
    if (is_free(x + across[i], y + down[i])) visit(x + across[i], y + down[i], length + 1);
  visited[y * WIDTH + x] = 0;
}

int main(void) {
  move(0, 1, 2);
  move(1, 2, 1);
  move(2, 2, -1);
  move(3, 1, -2);
  for (long x = 0; x <= 2; x++) visit(x, 0, 1);
  printf("%ld %ld\n", tours, visits);
}
