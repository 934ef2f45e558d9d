include "viewsolve_set.mzn";

predicate fzn_inverse_set(array [int] of var set of int: f, array [int] of var set of int: invf) =
  viewsolve_inverse_set(f, viewsolve_first(index_set(f)), invf, viewsolve_first(index_set(invf)));
