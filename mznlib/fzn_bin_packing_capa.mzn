include "viewsolve_packing.mzn";

predicate fzn_bin_packing_capa(
  array [int] of int: capacity,
  array [int] of var int: bin,
  array [int] of int: weight
) =
  viewsolve_bin_packing_capa(capacity, bin, weight, viewsolve_first_bin(index_set(capacity)));
