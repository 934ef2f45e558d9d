include "experimental.mzn";

int: order; % so many chairs, and so many tables, are promised
array [1..2] of var 0..20: make;

constraint :: "wood" 2 * make[1] + 5 * make[2] <= 40;
constraint :: "hours" 3 * make[1] + 2 * make[2] <= 30;
constraint forall (i in 1..2) (make[i] >= order);

solve :: goal_hierarchy([max_goal(make[1]), max_goal(make[2])]) satisfy;
