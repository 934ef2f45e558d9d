% The smallest set of vertices of a random graph that holds a neighbour of every other vertex.
include "../../random.mzn";

int: n;
int: density;
int: seed;

test adjacent(int: a, int: b) = draw(seed, min(a, b) * n + max(a, b), 1, 100) <= density;

var set of 1..n: chosen;

constraint forall(v in 1..n)(
    card(chosen intersect {u | u in 1..n where u = v \/ adjacent(u, v)}) >= 1
);

solve :: set_search([chosen], input_order, indomain_min) minimize card(chosen);
