include "viewsolve_order.mzn";

predicate fzn_minimum_arg_bool(array [int] of var bool: xs, var int: idx) =
  viewsolve_arg_min(xs, min(index_set(xs)), idx);
