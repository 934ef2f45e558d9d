% Each job visits every machine once, in its own order. Finish as early as possible.
include "disjunctive.mzn";
include "../../random.mzn";

int: jobs;
int: machines;
int: seed;

set of int: Job = 1..jobs;
set of int: Machine = 1..machines;
array[Job, Machine] of int: duration =
    array2d(Job, Machine, [draw(seed, i, 1, 20) | i in 1..jobs * machines]);
array[Job, Machine] of Machine: route = array2d(Job, Machine, [
    sort_by(
        [m | m in Machine],
        [draw(seed + 1, j * machines + m, 0, 9999) * machines + m | m in Machine]
    )[step]
    | j in Job, step in Machine
]);

array[Job, Machine] of var 0..sum(duration): start;
var 0..sum(duration): makespan;

function var int: finish(Job: j, Machine: m) = start[j, m] + duration[j, m];

constraint forall(j in Job, step in 2..machines)(
    finish(j, route[j, step - 1]) <= start[j, route[j, step]]
);
constraint forall(j in Job)(finish(j, route[j, machines]) <= makespan);
constraint forall(m in Machine)(disjunctive(start[.., m], duration[.., m]));

% The order of each pair of jobs on a machine. Once all are fixed, earliest starts are a schedule.
array[int] of var bool: before =
    [finish(a, m) <= start[b, m] | m in Machine, a, b in Job where a < b];
constraint forall(m in Machine, a, b in Job where a < b)(
    finish(a, m) <= start[b, m] \/ finish(b, m) <= start[a, m]
);

solve :: seq_search([
    bool_search(before, input_order, indomain_max),
    int_search([makespan] ++ array1d(start), input_order, indomain_min)
]) minimize makespan;
