include "viewsolve_order.mzn";

predicate fzn_minimum_arg_int(array [int] of var int: xs, var int: idx) =
  viewsolve_arg_min(xs, min(index_set(xs)), idx);
