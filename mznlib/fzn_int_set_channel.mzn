include "viewsolve_set.mzn";

predicate fzn_int_set_channel(array [int] of var int: ints, array [int] of var set of int: sets) =
  viewsolve_int_set_channel(ints, viewsolve_first(index_set(ints)), sets, viewsolve_first(index_set(sets)));
