from goulot.shop.timing.timer import timetable
from tests.shop.shops import ends_of, shop_and_plan
from tests.support import batches


@batches(200, 2)
def test_the_timer_needs_no_flow_line(seeds):
    for seed in seeds:
        shop, plan = shop_and_plan(seed)
        table = timetable(shop, plan)
        assert table.ends.tolist() == ends_of(shop, plan), seed
        assert (table.job_ends == table.ends[shop.is_last]).all()
