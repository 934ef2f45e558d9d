% A sequence whose element i is the number of times that i occurs in it.
% The counts are sums of reified equalities, on purpose.

int: n;

array[0..n - 1] of var 0..n - 1: occurs;

constraint forall(i in 0..n - 1)(
    occurs[i] = sum(j in 0..n - 1)(let { var bool: same = (occurs[j] = i) } in bool2int(same))
);
constraint sum(occurs) = n;

solve :: int_search(occurs, input_order, indomain_min) satisfy;
