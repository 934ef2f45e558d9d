% Both are false for an empty set.
predicate viewsolve_set_min(var set of int: s, var int: m);
predicate viewsolve_set_max(var set of int: s, var int: m);

% An empty set has no extremes. Where that need not fail the model, the other end of the universe
% stands in, so that the variable for the result always has a value.
function var $$E: min(var set of $$E: s) =
  if mzn_in_root_context(s) then
    viewsolve_least(s)
  else
    let { constraint card(s) > 0 } in viewsolve_least(s union {max(ub(s))})
  endif;

function var $$E: max(var set of $$E: s) =
  if mzn_in_root_context(s) then
    viewsolve_greatest(s)
  else
    let { constraint card(s) > 0 } in viewsolve_greatest(s union {min(ub(s))})
  endif;

function var $$E: viewsolve_least(var set of $$E: s) :: promise_total =
  let { var ub(s): m :: is_defined_var; constraint viewsolve_set_min(s, m) :: defines_var(m) } in m;

function var $$E: viewsolve_greatest(var set of $$E: s) :: promise_total =
  let { var ub(s): m :: is_defined_var; constraint viewsolve_set_max(s, m) :: defines_var(m) } in m;
