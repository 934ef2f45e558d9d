% The most valuable choice of items that fits in each of several dimensions.
include "../../random.mzn";

int: items;
int: dimensions;
int: seed;

set of int: Item = 1..items;
array[1..dimensions, Item] of int: weight =
    array2d(1..dimensions, Item, [draw(seed, i, 1, 99) | i in 1..dimensions * items]);
array[Item] of int: value =
    [sum(weight[.., i]) div dimensions + draw(seed + 1, i, 0, 40) | i in Item];

array[Item] of var 0..1: take;

constraint forall(d in 1..dimensions)(
    sum(i in Item)(weight[d, i] * take[i]) <= sum(weight[d, ..]) div 2
);

solve :: int_search(take, input_order, indomain_max) maximize sum(i in Item)(value[i] * take[i]);
