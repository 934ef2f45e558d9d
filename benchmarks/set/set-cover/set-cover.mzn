% Each of several crews picks one of its offered sets of sites. Cover as many sites as possible.
include "../../random.mzn";

int: crews;
int: offers;
int: sites;
int: seed;

array[1..crews] of var 1..offers: pick;
array[1..crews] of var set of 1..sites: served;
var set of 1..sites: covered = array_union(served);

constraint forall(c in 1..crews)(
    served[c] = [
        {s | s in 1..sites where draw(seed, (c * offers + o) * sites + s, 1, crews) = 1}
        | o in 1..offers
    ][pick[c]]
);

solve :: seq_search([
    set_search(served, input_order, indomain_min),
    int_search(pick, input_order, indomain_min)
]) maximize card(covered);
