/* Numbers pass through stages. A Chan is one of SPIN's own channels. */
#ifndef SIZE
#define SIZE 3
#endif

chan link[SIZE + 1] = [SIZE] of { short };

proctype stage(chan input, output; byte step) {
  short n;
  xr input;
  xs output;
end:
  do
  :: input?n; output!n + step; n = 0
  od
}

init {
  byte i;
  short n;
  int total;
  chan source = link[0], sink = link[SIZE];
  xs source;
  xr sink;
  atomic { for (i : 1 .. SIZE) { run stage(link[i - 1], link[i], i) } }
  for (i : 1 .. SIZE) { source!i }
  for (i : 1 .. SIZE) { sink?n; d_step { total = total + n; n = 0 } }
  assert(total == (SIZE + 1) * SIZE * (SIZE + 1) / 2)
}
