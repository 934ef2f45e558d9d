% Order two copies of 1..n so that k numbers lie between the copies of k.
% There is a solution only if n mod 4 is 0 or 3.
include "inverse.mzn";

int: n;

% Items k and n + k are the two copies of k.
array[1..2 * n] of var 1..2 * n: position;
array[1..2 * n] of var 1..2 * n: item;

constraint inverse(position, item);
constraint forall(k in 1..n)(position[n + k] = position[k] + k + 1);

solve :: int_search(position, first_fail, indomain_min) satisfy;
