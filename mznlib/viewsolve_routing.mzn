% Native circuits. `first` is the number of the first node.

predicate viewsolve_circuit(array [int] of var int: next, int: first);
predicate viewsolve_subcircuit(array [int] of var int: next, int: first);
