include "viewsolve_packing.mzn";

predicate fzn_bin_packing_load(
  array [int] of var int: load,
  array [int] of var int: bin,
  array [int] of int: weight
) =
  viewsolve_bin_packing_load(load, bin, weight, viewsolve_first_bin(index_set(load)));
