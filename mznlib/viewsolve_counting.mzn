% Native constraints that count values.

% The names say how `n` compares with the count.
predicate viewsolve_count_eq(array [int] of var int: xs, var int: value, var int: n);
predicate viewsolve_count_eq_reif(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_eq_imp(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_neq(array [int] of var int: xs, var int: value, var int: n);
predicate viewsolve_count_neq_reif(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_neq_imp(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_geq(array [int] of var int: xs, var int: value, var int: n);
predicate viewsolve_count_geq_reif(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_geq_imp(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_gt(array [int] of var int: xs, var int: value, var int: n);
predicate viewsolve_count_gt_reif(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_gt_imp(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_leq(array [int] of var int: xs, var int: value, var int: n);
predicate viewsolve_count_leq_reif(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_leq_imp(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_lt(array [int] of var int: xs, var int: value, var int: n);
predicate viewsolve_count_lt_reif(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);
predicate viewsolve_count_lt_imp(
  array [int] of var int: xs,
  var int: value,
  var int: n,
  var bool: b
);

predicate viewsolve_member(array [int] of var int: xs, var int: value);
predicate viewsolve_member_reif(array [int] of var int: xs, var int: value, var bool: b);
predicate viewsolve_member_imp(array [int] of var int: xs, var int: value, var bool: b);
predicate viewsolve_member(array [int] of var bool: xs, var bool: value);
predicate viewsolve_member_reif(array [int] of var bool: xs, var bool: value, var bool: b);
predicate viewsolve_member_imp(array [int] of var bool: xs, var bool: value, var bool: b);

predicate viewsolve_nvalue(var int: n, array [int] of var int: xs);

% Each entry of the cover counts alone. If `closed`, the variables take no other values.
predicate viewsolve_global_cardinality(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of var int: counts,
  bool: closed
);
predicate viewsolve_global_cardinality_low_up(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lows,
  array [int] of int: highs,
  bool: closed
);

% `n` of `xs` take one of the values.
predicate viewsolve_among(var int: n, array [int] of var int: xs, set of int: values);
