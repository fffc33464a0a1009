"""Random graphs, and the ways in which people write them without saying how."""

import random
from typing import NamedTuple

import networkx as nx


class Written(NamedTuple):
    text: str
    graph: nx.Graph
    """What the text means, in its own ids."""
    suffix: str = ".txt"


def random_graph(seed, low=6, high=30):
    """On 0 to n - 1, with a hub, a triangle and an isolated vertex, so that no form is in doubt."""
    rng = random.Random(seed)
    size = rng.randint(low, high)
    graph = nx.gnm_random_graph(size - 1, rng.randint(size - 2, 3 * size), seed=seed)
    graph.add_edges_from([(0, 1), (0, 2), (1, 2), (0, 3), (0, 4)])
    graph.add_node(size - 1)
    order = rng.sample(range(size), size)
    shuffled = nx.empty_graph(size)
    shuffled.add_edges_from(((order[u], order[v]) for u, v in graph.edges))
    for u, v in shuffled.edges:
        shuffled[u][v]["weight"] = rng.randint(1, 9)
    return shuffled


def renamed(graph, name=lambda v: f"p{v}q"):
    return nx.relabel_nodes(graph, name)


def from_one(graph):
    return renamed(graph, lambda v: v + 1)


def lines(rows, gap=" "):
    return "".join(gap.join(map(str, row)) + "\n" for row in rows)


def connected_part(graph):
    return nx.Graph(graph.edges)


def matrix(graph, gap=" ", cell=lambda w: int(w > 0), *, top=None, side=None, corner="", keep=None):
    """`top` and `side` spell a vertex above and beside the cells; `keep` picks columns of a row."""
    order = list(graph)
    rows = [] if top is None else [[corner] * (side is not None and corner is not None)]
    if top:
        rows[0] += map(top, order)
    for place, u in enumerate(order):
        cells = [cell(graph[u][v]["weight"] if v in graph[u] else 0) for v in order]
        rows.append([side(u)] if side else [])
        rows[-1] += cells[keep(place)] if keep else cells
    return Written(lines(rows, gap), graph)


def columns_reversed(graph):
    order = list(graph)
    rows = [[u, *(int(v in graph[u]) for v in order[::-1])] for u in order]
    return Written(lines([["name", *order[::-1]], *rows], ","), graph)


def above(title, written):
    return written._replace(text=title + written.text)


def upper_only(graph, zero):
    rows = [[1 if v in graph[u] and u < v else zero for v in graph] for u in graph]
    return Written(lines(rows, ","), graph)


def metis(graph, flags="", own=(), weighted=False, head=""):
    graph = from_one(graph)
    rows = [
        [*own, *(x for v in graph[u] for x in (v, graph[u][v]["weight"])[: 1 + weighted])]
        for u in sorted(graph)
    ]
    size = f"{len(graph)} {graph.number_of_edges()} {flags}".strip()
    return Written(f"{head}{size}\n" + lines(rows), graph, ".graph")


def lad(graph, label=(), edge_label=(), once=False):
    lists = [[v for v in graph[u] if v > u or not once] for u in graph]
    rows = [[*label, len(row), *(x for v in row for x in (v, *edge_label))] for row in lists]
    return Written(f"{len(graph)}\n" + lines(rows), graph, ".lad")


def lists(graph, mark=" ", gap=" ", form="{}"):
    text = "".join(f"{u}{mark}{form.format(gap.join(map(str, graph[u])))}\n" for u in graph)
    return Written(text, graph, ".adjlist")


def networkx_lists(graph, generate, head="#script.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n"):
    return Written(head + "".join(line + "\n" for line in generate(graph)), graph, ".adjlist")


def later(graph):
    """Each vertex, with the neighbours that have not yet listed it."""
    place = {v: i for i, v in enumerate(graph)}
    return [(u, [v for v in graph[u] if place[v] > place[u]]) for u in graph]


def sif(graph, gap=" ", relation="pp", single=False):
    rows = []
    for u, others in later(graph):
        groups = [[v] for v in others] if single else [others] * bool(others)
        rows += [[u, relation, *group] for group in groups] or [[u]] * (not graph[u])
    return Written(lines(rows, gap), graph, ".sif")


def lgl(graph, weight=""):
    text = "".join(
        f"# {u}\n" + "".join(f"{v}{weight.format(graph[u][v]['weight'])}\n" for v in others)
        for u, others in later(graph)
        if others or not graph[u]
    )
    return Written(text, graph, ".lgl")


def table(graph, row, head=""):
    text = "".join(
        row.format(u=u, v=v, w=w, i=i, k=i % 3, t=1_700_000_000 + 20 * (i // 2)) + "\n"
        for i, (u, v, w) in enumerate(graph.edges(data="weight"))
    )
    return Written(head + text, connected_part(graph))


def sized(graph, head, row="{u} {v}"):
    written = table(graph, row, head.format(n=len(graph), m=graph.number_of_edges()))
    # Edges without the id 0 are taken to count from 1.
    return written._replace(graph=graph if 0 not in graph or graph[0] else from_one_up(graph))


def from_one_up(graph):
    moved = nx.Graph(graph.edges)
    moved.add_nodes_from(range(1, len(graph) + 1))
    return moved


def quoted(vertex):
    return f'"{vertex}"'


def weight(value):
    return value


def blank(value):
    return value or ""


MATRICES = {
    "plain": matrix,
    "commas": lambda g: matrix(g, ","),
    "padded": lambda g: matrix(g, ", ", "{:3}".format),
    "weights": lambda g: matrix(g, "\t", weight),
    "floats": lambda g: matrix(g, ",", lambda w: w / 4),
    "savetxt": lambda g: matrix(g, " ", "{:.18e}".format),
    "negative": lambda g: matrix(g, " ", lambda w: w * (-1) ** w),
    "decimal commas": lambda g: matrix(g, ";", lambda w: str(w / 4).replace(".", ",")),
    "decimal commas and blanks": lambda g: matrix(g, " ", lambda w: str(w / 4).replace(".", ",")),
    "blanks": lambda g: matrix(g, ",", blank),
    "blanks and tabs": lambda g: matrix(g, "\t", blank),
    "NA": lambda g: matrix(g, " ", lambda w: w or "NA"),
    "booleans": lambda g: matrix(g, ",", bool),
    "last delimiter": lambda g: Written(matrix(g, ",").text.replace("\n", ",\n"), g),
    "upper half": lambda g: upper_only(g, 0),
    "upper half and blanks": lambda g: upper_only(g, ""),
    "lower triangle": lambda g: matrix(g, keep=lambda i: slice(i + 1)),
    "upper triangle": lambda g: matrix(g, keep=lambda i: slice(i, None)),
    "named lower triangle": lambda g: matrix(renamed(g), "\t", side=str, keep=slice),
    "size": lambda g: above(f"{len(g)}\n", matrix(g)),
    "two sizes": lambda g: above(f"{len(g)} {len(g)}\n", matrix(g, " ", weight)),
    "title": lambda g: above("Who knows whom\n\n", matrix(renamed(g), ",", top=str, side=str)),
    "pandas": lambda g: matrix(renamed(g), ",", top=str, side=str),
    "pandas, numbered": lambda g: matrix(g, ",", float, top=str, side=str),
    "pandas, no index": lambda g: matrix(g, ",", top=str),
    "pandas, no header": lambda g: matrix(g, ",", side=str),
    "numeric names": lambda g: matrix(renamed(g, lambda v: 7 * v + 90), "\t", top=str, side=str),
    "numeric corner": lambda g: matrix(from_one(g), top=str, side=str, corner=0),
    "named corner": lambda g: matrix(renamed(g), ";", weight, top=str, side=str, corner="id"),
    "commented corner": lambda g: matrix(renamed(g), "\t", top=str, side=str, corner="#"),
    "named blanks": lambda g: matrix(renamed(g), ",", blank, top=str, side=str),
    "names with spaces": lambda g: matrix(renamed(g, "Dr. {} Jr".format), ",", top=str, side=str),
    "names with commas": lambda g: matrix(renamed(g, "L, {}".format), ",", top=quoted, side=quoted),
    "only column names": lambda g: matrix(renamed(g), ",", weight, top=str),
    "only row names": lambda g: matrix(renamed(g), " ", weight, side=str),
    "savetxt's header": lambda g: above("# ", matrix(renamed(g), ",", top=str)),
    "R": lambda g: matrix(renamed(g), top=quoted, side=quoted, corner=None),
    "R, tabs": lambda g: matrix(renamed(g), "\t", weight, top=str, side=str, corner=None),
    "R, numbered": lambda g: matrix(from_one(g), top='"V{}"'.format, side=quoted, corner=None),
    "R, mangled": lambda g: matrix(
        renamed(g, lambda v: v + 50), ",", top='"X{}"'.format, side=quoted, corner='""'
    ),
    "columns reversed": lambda g: columns_reversed(renamed(g)),
}
LISTS = {
    "metis": metis,
    "metis, comments": lambda g: metis(g, "0", head="% a mesh\n%\n"),
    "metis, edge weights": lambda g: metis(g, "001", weighted=True),
    "metis, vertex weights": lambda g: metis(g, "10", [70]),
    "metis, everything": lambda g: metis(g, "111 2", [1, 0, 70], weighted=True),
    "lad": lad,
    "lad, once": lambda g: lad(g, once=True),
    "lad, vertex labels": lambda g: lad(g, [77]),
    "lad, labels": lambda g: lad(g, [77], [5]),
    "networkx": lambda g: networkx_lists(g, nx.generate_adjlist),
    "networkx, no header": lambda g: networkx_lists(renamed(g), nx.generate_adjlist, ""),
    "networkx, numbers": lambda g: networkx_lists(g, nx.generate_adjlist, ""),
    "multiline": lambda g: networkx_lists(renamed(g), nx.generate_multiline_adjlist),
    "multiline, no header": lambda g: networkx_lists(g, nx.generate_multiline_adjlist, ""),
    "both ways": lists,
    "commas": lambda g: lists(renamed(g), ",", ","),
    "tabs": lambda g: lists(renamed(g, "Dr. {} Jr".format), "\t", "\t"),
    "colons": lambda g: lists(renamed(g), ": "),
    "tight colons": lambda g: lists(g, ":", ","),
    "colons and commas": lambda g: lists(g, " : ", ", "),
    "brackets": lambda g: lists(g, ": ", ", ", "[{}]"),
    "arrows": lambda g: lists(g, " -> ", ","),
    "tab and commas": lambda g: lists(g, "\t", ","),
    "size above lists": lambda g: above(f"{len(g)}\n", lists(g, ": ")),
    "degrees": lambda g: Written(lines([u, len(g[u]), *g[u]] for u in g), g),
    "sif": lambda g: sif(renamed(g)),
    "sif, numbers": sif,
    "sif, tabs": lambda g: sif(renamed(g, "Dr. {} Jr".format), "\t", "works with"),
    "sif, single targets": lambda g: sif(renamed(g), "\t", "binds", single=True),
    "lgl": lambda g: lgl(renamed(g)),
    "lgl, numbers": lgl,
    "lgl, weights": lambda g: lgl(renamed(g), " {}"),
    "lgl, fractions": lambda g: lgl(g, " 0.{}"),
}
_BIOGRID = "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\tScore\n"
TABLES = {
    "time first": lambda g: table(g, "{t} {u} {v}"),
    "time and classes": lambda g: table(g, "{t}\t{u}\t{v}\tc{k}\tc{k}"),
    "date first": lambda g: table(renamed(g), "2024-01-0{w},{u},{v}"),
    "date and time": lambda g: table(g, "2024-01-0{w} 12:0{k}:00 {u} {v}"),
    "triples": lambda g: table(renamed(g), "{u}\tr{k}\t{v}"),
    "numbered triples": lambda g: table(g, "{u}\tr{k}\t{v}"),
    "named triples": lambda g: table(renamed(g), "{u},r{k},{v}", "head,relation,tail\n"),
    "commented header": lambda g: table(g, "{i} {u} {v}", "# t i j\n"),
    "biogrid": lambda g: table(g, "9{i}\t{u}\t{v}\t-", _BIOGRID),
    "mitab": lambda g: table(
        renamed(g, "uniprotkb:P{}".format),
        '{u}\t{v}\tintact:{u}|x:1\tintact:{v}\tpsi-mi:"MI:0018"(two hybrid)',
        "#ID(s) interactor A\tID(s) interactor B\tAlt. ID(s) interactor A\t"
        "Alt. ID(s) interactor B\tInteraction detection method(s)\n",
    ),
    "string": lambda g: table(renamed(g), "{u} {v} {w} {k}", "protein1 protein2 fusion score\n"),
    "synapses": lambda g: table(
        g,
        "{i},[{i} {w} {k}],8{i}1,{u},8{i}2,{v},{w}",
        "id,pre_pt_position,pre_pt_supervoxel_id,pre_pt_root_id,post_pt_supervoxel_id,"
        "post_pt_root_id,size\n",
    ),
    "flights": lambda g: table(
        renamed(g),
        "2024,{k},{w}00,{w}30,{u},{v}",
        "YEAR,MONTH,DEP_TIME,ARR_TIME,ORIGIN_AIRPORT,DESTINATION_AIRPORT\n",
    ),
    "bicycles": lambda g: table(
        g,
        "{w},2024-01-01 08:0{k},2024-01-01 09:0{k},{u},4.{u},{v},4.{v}",
        "duration,starttime,endtime,start station id,start_lat,end station id,end_lat\n",
    ),
    "payments": lambda g: table(
        renamed(g), "{k},PAY,{w}.5,{u},{w}.1,{v}", "step,type,amount,nameOrig,balance,nameDest\n"
    ),
    "unknown names": lambda g: table(
        renamed(g), "m{i},2024-01-0{w},{u},{v}", "message,sent,who,whom\n"
    ),
    "intervals": lambda g: table(g, "{u},{v},{i},1{i}", "node1,node2,start,end\n"),
    "long field": lambda g: table(g, '{u},{v},"' + 'a, ""b""\n1,2\n' * 30 + '"', "from,to,note\n"),
    "n m": lambda g: sized(g, "{n} {m}\n"),
    "n m, from 1": lambda g: sized(from_one(g), "{n} {m}\n", "{u} {v} {w}"),
    "n n m": lambda g: sized(from_one(g), "% made by hand\n{n} {n} {m}\n", "{u} {v} {w}"),
    "n above m": lambda g: sized(g, "{n}\n{m}\n"),
    "n m, both ways": lambda g: sized(g, "{n} {m}\n", "{u} {v}\n{v} {u}"),
}
FORMS = {f"matrix, {name}": form for name, form in MATRICES.items()} | LISTS | TABLES
