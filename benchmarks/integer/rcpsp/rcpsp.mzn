% Schedule a project's tasks under precedences and renewable resources, as early as possible.
include "cumulative.mzn";
include "../../random.mzn";

int: tasks;
int: resources;
int: seed;

set of int: Task = 1..tasks;
int: capacity = 12;
array[Task] of int: duration = [draw(seed, t, 1, 8) | t in Task];

array[Task] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

constraint forall(a, b in Task where a < b /\ draw(seed + 1, a * tasks + b, 1, 100) <= 15)(
    start[a] + duration[a] <= start[b]
);
constraint forall(r in 1..resources)(
    cumulative(start, duration, [draw(seed + 2, r * tasks + t, 0, 7) | t in Task], capacity)
);
constraint forall(t in Task)(start[t] + duration[t] <= makespan);

solve :: int_search(start ++ [makespan], smallest, indomain_min) minimize makespan;
