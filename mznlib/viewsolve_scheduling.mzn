% Native resources. A task that is not `present` uses nothing, and its start means nothing.

predicate viewsolve_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: demand,
  array [int] of var bool: present,
  var int: capacity
);

% Only if `strict` may a task of duration zero not lie inside another.
predicate viewsolve_disjunctive(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var bool: present,
  bool: strict
);

function array [int] of var bool: viewsolve_presences(array [int] of var opt int: start) =
  [occurs(s) | s in start];

function array [int] of var int: viewsolve_starts(array [int] of var opt int: start) =
  [if ub(occurs(s)) > 0 then deopt(s) else 0 endif | s in start];
