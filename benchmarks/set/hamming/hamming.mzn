% Binary words, as the sets of their ones, any two of which differ in `distance` places or more.

int: words;
int: bits;
int: distance;

array[1..words] of var set of 1..bits: word;

constraint card(word[1]) = 0;
constraint forall(i, j in 1..words where i < j)(
    card((word[i] union word[j]) diff (word[i] intersect word[j])) >= distance
);

solve :: set_search(word, input_order, indomain_min) satisfy;
