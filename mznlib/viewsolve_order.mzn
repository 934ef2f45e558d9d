% Native constraints on the order of values.

% Of two arrays, a proper prefix is the lesser.
predicate viewsolve_lex_less(array [int] of var int: xs, array [int] of var int: ys);
predicate viewsolve_lex_less_reif(
  array [int] of var int: xs,
  array [int] of var int: ys,
  var bool: b
);
predicate viewsolve_lex_less_imp(
  array [int] of var int: xs,
  array [int] of var int: ys,
  var bool: b
);
predicate viewsolve_lex_less(array [int] of var bool: xs, array [int] of var bool: ys);
predicate viewsolve_lex_less_reif(
  array [int] of var bool: xs,
  array [int] of var bool: ys,
  var bool: b
);
predicate viewsolve_lex_less_imp(
  array [int] of var bool: xs,
  array [int] of var bool: ys,
  var bool: b
);
predicate viewsolve_lex_lesseq(array [int] of var int: xs, array [int] of var int: ys);
predicate viewsolve_lex_lesseq_reif(
  array [int] of var int: xs,
  array [int] of var int: ys,
  var bool: b
);
predicate viewsolve_lex_lesseq_imp(
  array [int] of var int: xs,
  array [int] of var int: ys,
  var bool: b
);
predicate viewsolve_lex_lesseq(array [int] of var bool: xs, array [int] of var bool: ys);
predicate viewsolve_lex_lesseq_reif(
  array [int] of var bool: xs,
  array [int] of var bool: ys,
  var bool: b
);
predicate viewsolve_lex_lesseq_imp(
  array [int] of var bool: xs,
  array [int] of var bool: ys,
  var bool: b
);

predicate viewsolve_increasing(array [int] of var int: xs, bool: strict);
predicate viewsolve_increasing(array [int] of var bool: xs, bool: strict);
predicate viewsolve_decreasing(array [int] of var int: xs, bool: strict);
predicate viewsolve_decreasing(array [int] of var bool: xs, bool: strict);

% `first` is the index of the first element. Ties go to the lowest index.
predicate viewsolve_arg_max(array [int] of var int: xs, int: first, var int: idx);
predicate viewsolve_arg_max(array [int] of var bool: xs, int: first, var int: idx);
predicate viewsolve_arg_min(array [int] of var int: xs, int: first, var int: idx);
predicate viewsolve_arg_min(array [int] of var bool: xs, int: first, var int: idx);

% Values outside a chain are free.
predicate viewsolve_seq_precede_chain(array [int] of var int: xs);
predicate viewsolve_value_precede_chain(array [int] of int: chain, array [int] of var int: xs);

predicate viewsolve_sort(array [int] of var int: xs, array [int] of var int: ys);
