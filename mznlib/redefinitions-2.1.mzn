predicate float_in(var float: x, float: l, float: u);
predicate float_in_reif(var float: x, float: l, float: u, var bool: b);
predicate float_dom(var float: x, array [int] of float: as);
predicate float_dom_reif(var float: x, array [int] of float: as, var bool: b);
