include "viewsolve_scheduling.mzn";

predicate fzn_cumulative_opt(
  array [int] of var opt int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  var int: capacity
) =
  viewsolve_cumulative(viewsolve_starts(start), duration, resource, viewsolve_presences(start), capacity);
