% Random ternary constraints, each given by its tuples. `density` is the percentage allowed.
include "table.mzn";
include "../../random.mzn";

int: n;
int: values;
int: tables;
int: density;
int: seed;

array[1..n] of var 1..values: x;

constraint forall(t in 1..tables)(
    let {
        % Two steps that add up to less than n keep the three variables distinct.
        int: first = draw(seed, t, 0, n - 1);
        int: second = first + draw(seed + 1, t, 1, (n - 1) div 2);
        int: third = second + draw(seed + 2, t, 1, (n - 1) div 2);
        array[int] of int: cells = [
            [a, b, c][column]
            | a, b, c in 1..values
              where draw(seed + 3, ((t * values + a) * values + b) * values + c, 1, 100) <= density,
              column in 1..3
        ];
    } in table(
        [x[i mod n + 1] | i in [first, second, third]],
        array2d(1..length(cells) div 3, 1..3, cells)
    )
);

solve :: int_search(x, first_fail, indomain_min) satisfy;
