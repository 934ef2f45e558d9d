% Split 1..n into sets, none of which holds two different numbers and their sum.
include "partition_set.mzn";

int: n;
int: parts;

array[1..parts] of var set of 1..n: part;

constraint partition_set(part, 1..n);
constraint forall(p in part, x in 1..n, y in x + 1..n - x)(card(p intersect {x, y, x + y}) <= 2);

solve :: set_search(part, input_order, indomain_min) satisfy;
