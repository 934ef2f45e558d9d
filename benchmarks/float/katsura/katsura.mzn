% A root of Katsura's system of n + 1 equations from magnetism, away from the trivial one.

int: n;

array[0..n] of var 0.0..1.0: u;

constraint u[0] + 2.0 * sum(i in 1..n)(u[i]) = 1.0;
constraint forall(m in 0..n - 1)(
    sum(l in m - n..n)(u[min(abs(l), abs(m - l))] * u[max(abs(l), abs(m - l))]) = u[m]
);
constraint u[0] <= 0.9;

solve :: float_search(u, 1e-9, anti_first_fail, indomain_split) satisfy;
