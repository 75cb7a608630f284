/* Workers meet twice at a barrier. A gate is a flag, and each generation has its own. */
#ifndef SIZE
#define SIZE 3
#endif

chan state = [1] of { byte };
chan done = [1] of { bit };
bool open[2];
short work;

active [SIZE] proctype worker() {
  byte round, waiting;
  for (round : 0 .. 1) {
    work++;
    state?waiting;
    if
    :: waiting + 1 == SIZE -> open[round] = true; d_step { state!0; waiting = 0 }
    :: else -> d_step { state!waiting + 1; waiting = 0 }; open[round]
    fi
  }
  done!0
}

init {
  byte i;
  xr done;
  state!0;
  for (i : 1 .. SIZE) { done?_ }
  assert(work == 2 * SIZE)
}
