% Put a depot on a point of a grid so that its weighted distance from n customers is least.
include "../../random.mzn";

int: n;
int: side;
int: seed;

var 0..side: column;
var 0..side: row;
var float: x = int2float(column);
var float: y = int2float(row);

function var float: squared(var float: value) = value * value;

array[1..n] of var 0.0..2.0 * side: distance = [
    sqrt(squared(x - draw(seed, i, 0, side)) + squared(y - draw(seed + 1, i, 0, side)))
    | i in 1..n
];

solve :: float_search([x, y], 0.1, input_order, indomain_split)
    minimize sum(i in 1..n)(draw(seed + 2, i, 10, 99) / 10.0 * distance[i]);
