/* Customers come to a barber with two chairs, and each leaves if both are taken. */
#ifndef SIZE
#define SIZE 3
#endif

byte chairs = 2;
chan queue = [2] of { byte };
chan served = [1] of { bool };
bool haircut[SIZE];

active [SIZE] proctype customer() {
  bool sits;
  d_step { sits = chairs > 0; chairs = chairs - sits }
  if :: sits -> queue!_pid; d_step { haircut[_pid] -> haircut[_pid] = false } :: else fi;
  served!sits
}

active proctype barber() {
  byte who;
  xr queue;
end:
  do
  :: queue?who; chairs++; d_step { haircut[who] = true; who = 0 }
  od
}

init {
  byte i, count;
  bool sat;
  xr served;
  for (i : 1 .. SIZE) { served?sat; d_step { count = count + sat; sat = false } }
  assert(count >= 2)
}
