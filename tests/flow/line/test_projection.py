"""The matrix is a view of the model, and must leave nothing of it out."""

from dataclasses import fields
from random import Random

import numpy as np
import pytest

from goulot.flow.line.projection import matrix_of, plain_shop, shop_of
from goulot.flow.line.rules import no_rules
from goulot.schemas.parse import parse_call
from goulot.schemas.requests import SolveRequest
from goulot.service.translate.request import translate
from goulot.shop.model import Shop
from tests import generator
from tests.shop.shops import shop_and_plan
from tests.support import batches


def differences(one, other, path="shop"):
    if isinstance(one, Shop):
        names = [field.name for field in fields(Shop)]
    elif not (names := getattr(one, "_fields", ())):
        return [] if np.array_equal(one, other) else [path]
    pairs = ((getattr(one, name), getattr(other, name), f"{path}.{name}") for name in names)
    return [each for pair in pairs for each in differences(*pair)]


@batches(100, 2)
def test_the_way_to_the_matrix_and_back_loses_nothing(seeds):
    for seed in seeds:
        problem = generator.any_problem(Random(seed), (1, 8), (1, 4))
        shop = translate(parse_call(SolveRequest, problem, objective="total_flow_time")).shop
        # A job's own family shows in the matrix only where it has no operation, and times nothing.
        assert set(differences(shop, shop_of(*matrix_of(shop)))) <= {"shop.jobs.families"}, seed


def test_the_shortcut_for_a_bare_matrix_is_the_same_shop():
    times = np.arange(12).reshape(4, 3)
    assert not differences(plain_shop(times), shop_of(times, no_rules(4, 3)))


def test_only_a_flow_line_is_seen_as_a_matrix():
    with pytest.raises(AssertionError, match="only a flow line"):
        matrix_of(shop_and_plan(0)[0])
