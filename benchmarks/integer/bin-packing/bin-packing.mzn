% Pack items into a fixed number of bins so that the fullest is as light as possible.
include "bin_packing_load.mzn";
include "value_precede_chain.mzn";
include "../../random.mzn";

int: items;
int: bins;
int: seed;

array[1..items] of int: weight = reverse(sort([draw(seed, i, 200, 999) | i in 1..items]));

array[1..items] of var 1..bins: bin;
array[1..bins] of var 0..sum(weight): load;

constraint bin_packing_load(load, bin, weight);
% Bins are interchangeable.
constraint value_precede_chain([b | b in 1..bins], bin);

solve :: int_search(bin, input_order, indomain_min) minimize max(load);
