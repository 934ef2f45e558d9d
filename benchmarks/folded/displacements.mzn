% A permutation that moves every element by a different distance.
include "all_different.mzn";

int: n = 13;

array[1..n] of var 1..n: place;

constraint all_different(place);
constraint all_different([abs(place[i] - i) | i in 1..n]);

solve :: int_search(place, first_fail, indomain_min) satisfy;
