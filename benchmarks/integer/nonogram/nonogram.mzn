% Recover an n by n picture from the lengths of the black runs in each row and column.
include "regular.mzn";
include "../../random.mzn";

int: n;
int: seed;

int: white = 1;
int: black = 2;
array[1..n, 1..n] of int: picture =
    array2d(1..n, 1..n, [draw(seed, i, white, black) | i in 1..n * n]);

array[1..n, 1..n] of var white..black: cell;

% `cells` has the same black runs as `line`.
predicate same_runs(array[int] of var int: cells, array[int] of int: line) =
    let {
        % The line with one white cell at each end and between runs. State s has just read shape[s].
        array[int] of int: padded = [white] ++ line ++ [white];
        array[int] of int: shape =
            [white] ++ [padded[i] | i in 2..n + 2 where padded[i] = black \/ padded[i - 1] = black];
        int: states = length(shape);
        array[1..states, white..black] of int: next = array2d(1..states, white..black, [
            if s < states /\ shape[min(s + 1, states)] = colour then s + 1
            elseif shape[s] = white /\ colour = white then s
            else 0 endif
            | s in 1..states, colour in white..black
        ]);
    } in regular(cells, states, 2, next, 1, max(1, states - 1)..states);

constraint forall(i in 1..n)(
    same_runs(cell[i, ..], picture[i, ..]) /\ same_runs(cell[.., i], picture[.., i])
);

solve :: int_search(array1d(cell), input_order, indomain_max) satisfy;
