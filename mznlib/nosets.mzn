% The standard file turns set variables into Booleans, which would leave the native set constraints
% with variables that nothing ties to those. Sets are Booleans here already, so they stay sets, and
% only the functions that give a model those Booleans remain.

function var bool: set2bools_bit(var set of int: x, int: i) = i in x;

function array [int] of var bool: set2bools(var set of int: x) = set2bools(x, ub(x));
function array [int] of bool: set2bools(set of int: x) = set2bools(x, x);

function array [int] of var bool: set2bools(var set of int: x, set of int: ubx) =
  array1d(viewsolve_span(ubx), [i in x | i in viewsolve_span(ubx)]);
function array [int] of bool: set2bools(set of int: x, set of int: ubx) =
  array1d(viewsolve_span(ubx), [i in x | i in viewsolve_span(ubx)]);

function array [int] of var bool: setarray2bools(array [int] of var set of int: x) =
  [i in x[k] | k in index_set(x), i in viewsolve_span(ub(x[k]))];

function set of int: viewsolve_span(set of int: values) =
  if card(values) = 0 then 1..0 else min(values)..max(values) endif;
