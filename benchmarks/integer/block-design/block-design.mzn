% A balanced incomplete block design: v points, blocks of k, each pair together in lambda blocks.
include "lex_lesseq.mzn";

int: v;
int: k;
int: lambda;

int: r = lambda * (v - 1) div (k - 1);
int: b = v * r div k;

array[1..v, 1..b] of var bool: has;

constraint forall(p in 1..v)(sum(has[p, ..]) = r);
constraint forall(j in 1..b)(sum(has[.., j]) = k);
constraint forall(p, q in 1..v where p < q)(sum(j in 1..b)(has[p, j] /\ has[q, j]) = lambda);
% Points are interchangeable, and so are blocks.
constraint forall(p in 2..v)(lex_lesseq(has[p, ..], has[p - 1, ..]));
constraint forall(j in 2..b)(lex_lesseq(has[.., j], has[.., j - 1]));

solve :: bool_search(array1d(has), input_order, indomain_min) satisfy;
