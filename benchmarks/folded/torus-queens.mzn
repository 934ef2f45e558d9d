% Queens on a board whose diagonals wrap around.
include "all_different.mzn";

int: n = 14;

array[0..n - 1] of var 0..n - 1: row;

constraint all_different(row);
constraint all_different([(row[i] + i) mod n | i in 0..n - 1]) :: domain;
constraint all_different([(row[i] + n - i) mod n | i in 0..n - 1]) :: domain;

solve :: int_search(row, first_fail, indomain_min) satisfy;
