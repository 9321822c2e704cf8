/* The twin of machine.tig. */
#include <stdio.h>

static long code[100], stack[16], memory[8], tally[12];
static long length, counter, top, running = 1, steps, jumps, reads, writes, deepest;

static void emit(long operation, long operand) {
  code[length++] = operation;
  code[length++] = operand;
}
static void constant(long n) { emit(0, n); }
static void load(long cell) { emit(1, cell); }
static void store(long cell) { emit(2, cell); }
static void operate(long operation) { emit(operation, 0); }
static void jump(long target) { emit(8, target); }
static long unless(void) { return emit(9, 0), length - 1; }
static void land(long hole) { code[hole] = length; }

static void push(long value) {
  stack[top++] = value;
  if (top > deepest) deepest = top;
}
static long pop(void) { return stack[--top]; }
static long fetch(void) { return code[counter++]; }
static void transfer(long target) { jumps++, counter = target; }

static void arithmetic(long operation) {
  long right = pop(), left = pop();
  push(operation == 3   ? left + right
       : operation == 4 ? left * right
       : operation == 5 ? left / 2
       : operation == 6 ? left < right
                        : left % 2);
}

static void step(void) {
  long operation = fetch(), operand = fetch();
  steps++;
  tally[operation]++;
  if (operation == 0) push(operand);
  else if (operation == 1) reads++, push(memory[operand]);
  else if (operation == 2) writes++, memory[operand] = pop();
  else if (operation < 8) arithmetic(operation);
  else if (operation == 8) transfer(operand);
  else if (operation != 9) running = 0;
  else if (pop() == 0) transfer(operand);
}

static void assemble(long limit) {
  long done = (load(0), constant(limit), operate(6), unless());
  long inner = (load(0), constant(1), operate(3), store(0), load(0), store(1), length);
  long reached = (constant(1), load(1), operate(6), unless());
  long even = (load(2), constant(1), operate(3), store(2), load(1), constant(2), operate(7), unless());
  load(1), constant(3), operate(4), constant(1), operate(3), store(1), jump(inner);
  land(even), load(1), constant(2), operate(5), store(1), jump(inner);
  land(reached), jump(0);
  land(done), operate(10);
}

int main(void) {
  assemble(20000);
  while (running) step();
  printf("%ld %ld %ld %ld %ld %ld %ld \n", memory[2], steps, jumps, reads, writes, deepest, tally[4]);
}
