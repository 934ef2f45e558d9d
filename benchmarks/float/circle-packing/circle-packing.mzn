% Put n points in the unit square, each at least `gap` from every other.

int: n;
float: gap;

array[1..n] of var 0.0..1.0: x;
array[1..n] of var 0.0..1.0: y;

function var float: squared(var float: value) = value * value;

constraint forall(i, j in 1..n where i < j)(
    squared(x[i] - x[j]) + squared(y[i] - y[j]) >= gap * gap
);
% Points are interchangeable.
constraint forall(i in 2..n)(x[i - 1] <= x[i]);

solve :: float_search(x ++ y, 1e-9, anti_first_fail, indomain_split) satisfy;
