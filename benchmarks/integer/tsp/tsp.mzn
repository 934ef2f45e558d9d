% The shortest round trip through n points on a grid, by city-block distance.
include "circuit.mzn";
include "../../random.mzn";

int: n;
int: seed;

array[1..n] of int: x = [draw(seed, i, 0, 99) | i in 1..n];
array[1..n] of int: y = [draw(seed + 1, i, 0, 99) | i in 1..n];

array[1..n] of var 1..n: next;
array[1..n] of var int: leg =
    [[abs(x[i] - x[j]) + abs(y[i] - y[j]) | j in 1..n][next[i]] | i in 1..n];

constraint circuit(next);

solve :: seq_search([
    int_search(leg, max_regret, indomain_min),
    int_search(next, input_order, indomain_min)
]) minimize sum(leg);
