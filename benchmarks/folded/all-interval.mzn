% A permutation of 0..n-1 whose neighbours all differ by different amounts.
include "all_different.mzn";

int: n = 12;

array[1..n] of var 0..n - 1: x;

constraint all_different(x);
constraint all_different([abs(x[i + 1] - x[i]) | i in 1..n - 1]) :: domain;

solve :: int_search(x, first_fail, indomain_min) satisfy;
