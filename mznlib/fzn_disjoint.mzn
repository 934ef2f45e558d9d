include "viewsolve_set.mzn";

predicate fzn_disjoint(var set of int: s, var set of int: t) =
  viewsolve_all_disjoint([s, t]);
