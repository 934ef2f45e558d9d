% Native constraints on different and equal values.

predicate viewsolve_all_different(array [int] of var int: xs);
predicate viewsolve_all_different_except(array [int] of var int: xs, set of int: except);

% Each array comes with its first index.
predicate viewsolve_inverse(
  array [int] of var int: f,
  int: first_f,
  array [int] of var int: invf,
  int: first_invf
);

predicate viewsolve_all_equal_reif(array [int] of var int: xs, var bool: b);
