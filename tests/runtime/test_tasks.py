"""Tasks cover each root once, and hold about equal work."""

import numpy as np
import pytest

from gm.graph.graph import data_of
from gm.graph.views import views_of
from gm.plan.layout import WHOLE
from gm.runtime.tasks import cut_tasks, from_root
from gm.scheduler.outline import Outline
from gm.scheduler.tree import chain
from tests.planning import shape, skewed_graph

# No restriction bounds the root's neighbours, so its work follows its degree.
SCHEDULE = Outline(shape("a-b-c-a, a-d"), chain(range(4)), leaves=True).schedule()


def tasks_of(parts, count=512):
    return cut_tasks(views_of(data_of(skewed_graph())), SCHEDULE, count, parts)


def shares(tasks):
    covered = np.zeros(skewed_graph().num_vertices, np.int64)
    for first, last, begin, end in tasks.tolist():
        covered[first:last] += end - begin
    return covered.tolist()


@pytest.mark.parametrize("parts", [False, True])
@pytest.mark.parametrize("root", [0, 1, 15_001])
def test_every_root_that_is_left_is_covered_once(parts, root):
    left = skewed_graph().num_vertices - root
    assert shares(from_root(tasks_of(parts), root)) == [0] * root + [WHOLE] * left


def test_a_hub_has_a_task_of_its_own_and_light_roots_share_one():
    tasks = tasks_of(parts=False)
    roots = tasks[:, 1] - tasks[:, 0]
    assert roots[0] == 1
    assert roots[-1] > 100


def test_a_hub_is_cut_into_parts_only_on_request():
    assert (tasks_of(parts=True)[:, 0] == 0).sum() > 1 == (tasks_of(parts=False)[:, 0] == 0).sum()


def test_tasks_are_cut_once_for_a_graph():
    assert tasks_of(True) is tasks_of(True) is not tasks_of(True, count=64)
