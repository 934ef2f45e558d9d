include "viewsolve_order.mzn";

predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: idx) =
  viewsolve_arg_max(xs, min(index_set(xs)), idx);
