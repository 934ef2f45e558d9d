% Buy whole lots of assets for the best return, within a budget and a bound on the deviation.
include "../../random.mzn";

int: n;
int: seed;

array[1..n] of float: price = [draw(seed, i, 100, 999) / 100.0 | i in 1..n];
array[1..n] of float: gain = [price[i] * draw(seed + 1, i, 80, 120) / 1000.0 | i in 1..n];
array[1..n] of float: variance = [draw(seed + 2, i, 10, 99) / 100.0 | i in 1..n];

array[1..n] of var 0..4: lots;
array[1..n] of var 0.0..4.0: amount = [int2float(lots[i]) | i in 1..n];
var 0.0..4.0 * sum(gain): total = sum(i in 1..n)(gain[i] * amount[i]);

constraint sum(i in 1..n)(price[i] * amount[i]) <= 1.5 * sum(price) + 0.001;
constraint sqrt(sum(i in 1..n)(variance[i] * (amount[i] * amount[i]))) <= sqrt(1.5 * n + 0.001);

solve :: float_search(amount, 0.1, input_order, indomain_reverse_split) maximize total;
