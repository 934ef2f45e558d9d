% A root of Broyden's banded system of n cubic equations.

int: n;

array[1..n] of var -1.0..1.0: x;
array[1..n] of var float: square = [x[i] * x[i] | i in 1..n];

constraint forall(i in 1..n)(
    x[i] * (2.0 + 5.0 * square[i]) + 1.0
        = sum(j in max(1, i - 5)..min(n, i + 1) where j != i)(x[j] + square[j])
);

solve :: float_search(x, 1e-9, anti_first_fail, indomain_split) satisfy;
