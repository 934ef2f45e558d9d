% Two cooks and one oven get dinner ready as early as they can.
include "cumulative.mzn";
include "disjunctive.mzn";

enum Step = {Knead, Prove, BakeBread, Chop, Roast, Gravy, Pastry, BakeTart, LayTable};
array[Step] of int: minutes = [15, 30, 25, 20, 45, 10, 20, 30, 10];
array[Step] of int: cooks = [1, 0, 0, 2, 0, 1, 1, 0, 2];
set of Step: in_oven = {BakeBread, Roast, BakeTart};
array[int, 1..2] of Step: before =
    [| Knead, Prove | Prove, BakeBread | Chop, Roast | Roast, Gravy | Pastry, BakeTart |];

array[Step] of var 0..sum(minutes): start;
var 0..sum(minutes): ready;

constraint forall(k in index_set_1of2(before))(
    start[before[k, 1]] + minutes[before[k, 1]] <= start[before[k, 2]]);
constraint forall(step in Step)(start[step] + minutes[step] <= ready);
constraint cumulative(start, minutes, cooks, 2);
constraint disjunctive([start[step] | step in in_oven], [minutes[step] | step in in_oven]);

solve :: int_search(start, smallest, indomain_split) minimize ready;

output [show_int(4, start[step]) ++ "  \(step)\n" | step in Step] ++ ["Ready after \(ready) minutes.\n"];
