% Native constraints on sets. A `first` is the index at which its array starts in the model.

predicate viewsolve_array_union(array [int] of var set of int: xs, var set of int: z);
% False for an empty array.
predicate viewsolve_array_intersect(array [int] of var set of int: xs, var set of int: z);

predicate viewsolve_all_disjoint(array [int] of var set of int: xs);
predicate viewsolve_partition_set(array [int] of var set of int: xs, set of int: universe);
predicate viewsolve_at_most1(array [int] of var set of int: xs);
predicate viewsolve_value_precede_set(int: before, int: after, array [int] of var set of int: xs);
predicate viewsolve_sum_set(
  array [int] of int: values,
  array [int] of int: weights,
  var set of int: selected,
  var int: total
);

predicate viewsolve_link_set_to_booleans(var set of int: s, int: first, array [int] of var bool: bs);
predicate viewsolve_int_set_channel(
  array [int] of var int: ints,
  int: first_int,
  array [int] of var set of int: sets,
  int: first_set
);
predicate viewsolve_inverse_set(
  array [int] of var set of int: f,
  int: first_f,
  array [int] of var set of int: invf,
  int: first_invf
);
predicate viewsolve_range(array [int] of var int: xs, int: first, var set of int: s, var set of int: image);
predicate viewsolve_roots(array [int] of var int: xs, int: first, var set of int: s, var set of int: image);

predicate viewsolve_same(array [int] of var int: xs, array [int] of var int: ys);
