% Colour a random graph with the fewest colours. `density` is the percentage of possible edges.
include "../../random.mzn";

int: n;
int: density;
int: seed;

array[1..n] of var 1..n: colour;

constraint forall(a, b in 1..n where a < b /\ draw(seed, a * n + b, 1, 100) <= density)(
    colour[a] != colour[b]
);
% Colours are interchangeable, so vertex v needs none above v.
constraint forall(v in 1..n)(colour[v] <= v);

solve :: int_search(colour, first_fail, indomain_min) minimize max(colour);
