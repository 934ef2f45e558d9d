% Place n queens on an n by n board so that none attacks another.
include "all_different.mzn";

int: n;

array[1..n] of var 1..n: row;

constraint all_different(row);
constraint all_different([row[c] + c | c in 1..n]);
constraint all_different([row[c] - c | c in 1..n]);

solve :: int_search(row, input_order, indomain_min) satisfy;
