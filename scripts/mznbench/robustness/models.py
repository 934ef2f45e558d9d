"""FlatZinc models of any size. Those for growth and scale are solved without backtracking."""

import random
from collections.abc import Iterable, Iterator

# How far apart the variables of a constraint can be in `sparse_network`.
NEIGHBOURHOOD = 100


def array(items: Iterable[object]) -> str:
    return f"[{','.join(map(str, items))}]"


def model(domains: Iterable[str], constraints: Iterable[str], goal: str = "satisfy") -> str:
    """Variables x0, x1, ... with these domains, all printed and searched in order."""
    declarations = [f"var {domain}: x{i} :: output_var;\n" for i, domain in enumerate(domains)]
    posts = "".join(f"constraint {constraint};\n" for constraint in constraints)
    search = f"int_search({names(len(declarations))}, input_order, indomain_min, complete)"
    return f"{''.join(declarations)}{posts}solve :: {search} {goal};\n"


def names(count: int) -> str:
    return array(f"x{i}" for i in range(count))


def long_sum(terms: int) -> str:
    weights = array(-1 - i % 7 for i in range(terms))
    return model(["0..3"] * terms, [f"int_lin_le({weights}, {names(terms)}, {-terms})"])


def long_maximum(length: int) -> str:
    return model(["0..9"] * length, [f"array_int_maximum(9, {names(length)})"])


def long_element(length: int) -> str:
    index, result = f"x{length}", f"x{length + 1}"
    return model(
        [*["0..9"] * length, f"1..{length}", "0..9"],
        [f"array_var_int_element({index}, {names(length)}, {result})"],
    )


def big_table(rows: int) -> str:
    cells = random.Random(0).choices(range(100), k=5 * rows)
    return model(["0..99"] * 5, [f"viewsolve_table({names(5)}, {array(cells)})"])


def many_tasks(tasks: int) -> str:
    """Each task may start within 100 units of its release, on a resource that is 80% full."""
    durations, demands = (array(1 + i % period for i in range(tasks)) for period in (7, 3))
    present = array(["true"] * tasks)
    return model(
        (f"{2 * i}..{2 * i + 100}" for i in range(tasks)),
        [f"viewsolve_cumulative({names(tasks)}, {durations}, {demands}, {present}, 5)"],
    )


def windows(count: int, first: int = 0) -> list[str]:
    """Domains of ten values, each starting one above the last."""
    return [f"{low}..{low + 9}" for low in range(first, first + count)]


def distinct_neighbours(count: int) -> str:
    return model(windows(count), [f"viewsolve_all_different({names(count)})"])


def permutation(count: int) -> str:
    """Ten times the variables lose a hundred times the values."""
    return model([f"1..{count}"] * count, [f"viewsolve_all_different({names(count)})"])


def long_nvalue(count: int) -> str:
    return model([*windows(count), f"1..{count}"], [f"viewsolve_nvalue(x{count}, {names(count)})"])


def long_arg_max(count: int) -> str:
    domains = [*["0..9"] * count, f"1..{count}"]
    return model(domains, [f"viewsolve_arg_max({names(count)}, 1, x{count})"])


def long_sort(count: int) -> str:
    inputs = random.Random(0).sample(windows(count), count)
    outputs = array(f"x{count + i}" for i in range(count))
    domains = [*inputs, *[f"0..{count + 9}"] * count]
    return model(domains, [f"viewsolve_sort({names(count)}, {outputs})"])


def long_circuit(nodes: int) -> str:
    """A node leads to one of the next ten, and each of the last ten to any node."""
    domains = [*windows(nodes - 10, first=1), *[f"0..{nodes - 1}"] * 10]
    successors = names(nodes)
    constraints = [f"viewsolve_all_different({successors})", f"viewsolve_circuit({successors}, 0)"]
    return model(domains, constraints)


def many_boxes(count: int) -> str:
    """Squares of side 2 that half fill a strip, each within ten units of its own place along it."""
    heights, sides = array(f"x{count + i}" for i in range(count)), array([2] * count)
    return model(
        [*windows(count), *["0..6"] * count],
        [f"viewsolve_diffn({names(count)}, {heights}, {sides}, {sides}, true)"],
    )


def long_precedence_chain(length: int) -> str:
    return model(["1..9"] * length, [f"viewsolve_seq_precede_chain({names(length)})"])


def connected_ring(nodes: int) -> str:
    """The last node of the ring is chosen, and search drops the others one by one."""
    tails, heads = array(range(nodes)), array((i + 1) % nodes for i in range(nodes))
    edges = array(f"x{nodes + i}" for i in range(nodes))
    constraints = [
        f"viewsolve_connected({tails}, {heads}, 0, {names(nodes)}, {edges})",
        f"bool_eq(x{nodes - 1}, true)",
    ]
    return model(["bool"] * 2 * nodes, constraints).replace("int_search", "bool_search")


def many_constraints(count: int) -> str:
    sums = (f"int_lin_le([-1,-2,-3], [x{i},x{i + 1},x{i + 2}], -4)" for i in range(count))
    return model(["0..9"] * (count + 2), sums)


def sparse_network(constraints: int) -> Iterator[str]:
    """The lines of a model with equally many sums, disequalities, reified comparisons and clauses.

    Each integer is tied to two neighbours on a ring, and has one Boolean. Zero for every integer is
    a solution, so a search for the lowest values never fails.
    """
    rng = random.Random(0)
    size = max(constraints // 4, 3)
    # Boolean i says that integer i exceeds a neighbour by at most this gap.
    gaps = [rng.randint(-3, 3) for _ in range(size)]
    for i in range(size):
        yield f"var 0..{10 ** rng.randint(1, 3)}: x{i}{' :: output_var' if i == 0 else ''};\n"
        yield f"var bool: b{i};\n"
    steps = range(1, min(size, NEIGHBOURHOOD))
    for i in range(size):
        j, k = ((i + step) % size for step in rng.sample(steps, 2))
        weights = array([rng.randint(1, 5), rng.randint(1, 5), -rng.randint(1, 5)])
        yield f"constraint int_lin_le({weights}, [x{i},x{j},x{k}], {rng.randint(10, 99)});\n"
        yield f"constraint int_lin_ne([1,-1], [x{i},x{k}], {rng.randint(1, 5)});\n"
        yield f"constraint int_lin_le_reif([1,-1], [x{i},x{j}], {gaps[i]}, b{i});\n"
        # The sign of Boolean i is the one that holds at zero.
        signs = f"[b{i},b{j}], [b{k}]" if gaps[i] >= 0 else f"[b{j}], [b{i},b{k}]"
        yield f"constraint bool_clause({signs});\n"
    yield f"solve :: int_search({names(size)}, input_order, indomain_min, complete) satisfy;\n"


def many_solutions(count: int) -> str:
    return model([f"1..{count // 100}", "1..101", "1..101"], ["int_lt(x1, x2)", "int_le(x1, 1)"])


def pigeons(holes: int) -> str:
    """Its solutions come at once, and the proof that the last is optimal never."""
    pairs = (f"int_ne(x{i}, x{j})" for i in range(holes + 1) for j in range(i))
    bounds = (f"int_le(x{i}, x{holes + 1})" for i in range(holes + 1))
    return model([f"0..{holes}"] * (holes + 2), [*pairs, *bounds], f"minimize x{holes + 1}")


def colouring(colours: int) -> str:
    """Mycielski's graph that needs so many colours. It has no triangle to give a proof."""
    count, edges = 2, [(0, 1)]
    for _ in range(colours - 2):
        edges += [pair for a, b in edges for pair in ((a, count + b), (b, count + a))]
        edges += [(count + vertex, 2 * count) for vertex in range(count)]
        count = 2 * count + 1
    differences = (f"int_ne(x{a}, x{b})" for a, b in edges)
    bounds = (f"int_le(x{vertex}, x{count})" for vertex in range(count))
    return model([f"0..{colours}"] * (count + 1), [*differences, *bounds], f"minimize x{count}")


def slowly_converging_bounds() -> str:
    """One propagation that takes as long as the domains are wide."""
    constraints = ["int_max(x0, x1, x2)", "int_lt(x0, x2)", "int_lt(x1, x2)"]
    return model([f"0..{10**15}"] * 3, constraints)
