% Label a cycle from 0..n so that its edges have all the differences 1..n. For n = 10 that is impossible.
include "all_different.mzn";

int: n = 10;

array[0..n - 1] of var 0..n: label;
array[0..n - 1] of var 1..n: edge = array1d(0..n - 1, [abs(label[i] - label[(i + 1) mod n]) | i in 0..n - 1]);

constraint all_different(label);
constraint all_different(edge) :: domain;

solve :: int_search(label, first_fail, indomain_min) satisfy;
