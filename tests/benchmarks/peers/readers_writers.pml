/* Readers share a room, from which the first of them locks out two writers. */
#ifndef SIZE
#define SIZE 3
#endif

chan readers = [1] of { byte };
chan done = [1] of { bit };
bool taken;
byte value;

inline enter() { d_step { !taken -> taken = true } }

active [SIZE] proctype reader() {
  byte n;
  readers?n;
  if :: n == 0 -> enter() :: else fi;
  d_step { readers!n + 1; n = 0 }
  assert(value <= 2);
  readers?n;
  if :: n == 1 -> taken = false :: else fi;
  d_step { readers!n - 1; n = 0 }
  done!0
}

active [2] proctype writer() {
  byte n;
  enter();
  n = value;
  d_step { value = n + 1; n = 0 }
  taken = false;
  done!0
}

init {
  byte i;
  xr done;
  readers!0;
  for (i : 1 .. SIZE + 2) { done?_ }
  assert(value == 2)
}
