% Pseudo-random instance data that is the same in every version of MiniZinc.

% A Lehmer generator (modulus 2^31 - 1, multiplier 48271). A step squares the state as well, so
% that neighbouring indices give unrelated values. Products stay below 2^63.
function int: scramble(int: state) =
    ((state * state) mod 2147483647 * 48271 + state + 12345) mod 2147483647;

% The value in low..high at position `index` of the stream `seed`.
function int: draw(int: seed, int: index, int: low, int: high) =
    let { int: start = (seed * 1000003 + index * 48271) mod 2147483647 } in
    low + scramble(scramble(scramble(start))) mod (high - low + 1);
