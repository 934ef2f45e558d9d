% Triples from 1..n such that each pair lies in exactly one. n mod 6 must be 1 or 3.

int: n;
int: triples = n * (n - 1) div 6;

array[1..triples] of var set of 1..n: triple;

constraint forall(t in triple)(card(t) = 3);
constraint forall(i, j in 1..triples where i < j)(card(triple[i] intersect triple[j]) <= 1);

solve :: set_search(triple, input_order, indomain_min) satisfy;
