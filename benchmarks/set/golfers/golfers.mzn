% Split golfers into groups each week so that no two share a group twice.
include "partition_set.mzn";

int: groups;
int: size;
int: weeks;

set of int: Golfer = 1..groups * size;

array[1..weeks, 1..groups] of var set of Golfer: group;

constraint forall(g in array1d(group))(card(g) = size);
constraint forall(w in 1..weeks)(partition_set(group[w, ..], Golfer));
constraint forall(v, w in 1..weeks where v < w, g, h in 1..groups)(
    card(group[v, g] intersect group[w, h]) <= 1
);
% Fix the first week, and spread its first group over the first groups of later weeks.
constraint forall(g in 1..groups)(group[1, g] = (g - 1) * size + 1..g * size);
constraint forall(w in 2..weeks, g in 1..min(size, groups))(g in group[w, g]);

solve :: set_search(array1d(group), input_order, indomain_min) satisfy;
