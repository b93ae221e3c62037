from hypothesis import strategies as st

TIES = st.integers(0, 2)
SMALL = st.integers(0, 99)
HUGE = st.integers(0, 10**13)
DECIMAL = st.integers(0, 10**8).map(lambda millionths: millionths / 10**6)
WHOLE = (TIES, SMALL, HUGE, SMALL | HUGE)


@st.composite
def matrices(draw, jobs=(1, 7), machines=(1, 5), kinds=(*WHOLE, DECIMAL)):
    n, m = draw(st.integers(*jobs)), draw(st.integers(*machines))
    row = st.lists(draw(st.sampled_from(kinds)), min_size=m, max_size=m)
    return draw(st.lists(row, min_size=n, max_size=n))
