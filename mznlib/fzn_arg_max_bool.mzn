include "viewsolve_order.mzn";

predicate fzn_maximum_arg_bool(array [int] of var bool: xs, var int: idx) =
  viewsolve_arg_max(xs, min(index_set(xs)), idx);
