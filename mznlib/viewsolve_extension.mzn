% Native tables, automata and decision diagrams.

% `cells` holds one row after another. There is at least one variable.
predicate viewsolve_table(array [int] of var int: xs, array [int] of int: cells);
predicate viewsolve_table_reif(
  array [int] of var int: xs,
  array [int] of int: cells,
  var bool: b
);
predicate viewsolve_table_imp(
  array [int] of var int: xs,
  array [int] of int: cells,
  var bool: b
);
predicate viewsolve_table(array [int] of var bool: xs, array [int] of bool: cells);
predicate viewsolve_table_reif(
  array [int] of var bool: xs,
  array [int] of bool: cells,
  var bool: b
);
predicate viewsolve_table_imp(
  array [int] of var bool: xs,
  array [int] of bool: cells,
  var bool: b
);

% The alphabet is a range. `targets` holds, state by state, one entry for each letter.
% States count from 1, and state 0 rejects.
predicate viewsolve_regular(
  array [int] of var int: xs,
  int: states,
  set of int: alphabet,
  array [int] of int: targets,
  int: start,
  set of int: accepting
);
predicate viewsolve_regular_reif(
  array [int] of var int: xs,
  int: states,
  set of int: alphabet,
  array [int] of int: targets,
  int: start,
  set of int: accepting,
  var bool: b
);
predicate viewsolve_regular_nfa(
  array [int] of var int: xs,
  int: states,
  set of int: alphabet,
  array [int] of set of int: targets,
  int: start,
  set of int: accepting
);
predicate viewsolve_cost_regular(
  array [int] of var int: xs,
  int: states,
  set of int: alphabet,
  array [int] of int: targets,
  int: start,
  set of int: accepting,
  array [int] of int: costs,
  var int: total
);

% `levels` is by node and the other arrays are by edge. Node 1 is the root and node 0 the end.
predicate viewsolve_mdd(
  array [int] of var int: xs,
  array [int] of int: levels,
  array [int] of int: sources,
  array [int] of set of int: labels,
  array [int] of int: targets
);
predicate viewsolve_cost_mdd(
  array [int] of var int: xs,
  array [int] of int: levels,
  array [int] of int: sources,
  array [int] of set of int: labels,
  array [int] of int: targets,
  array [int] of int: costs,
  var int: total
);
