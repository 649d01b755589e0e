import pickle
from dataclasses import asdict, field, replace

from mot_excel.frozen import frozen


@frozen
class Point:
    x: int
    tags: tuple = field(default_factory=tuple)


@frozen
class Other:
    x: int
    tags: tuple = ()
    note: str = field(default="", compare=False)


def test_equal_fields_make_equal_values_only_within_a_class():
    assert Point(1) == Point(1, ()) != Point(2)
    assert Point(1) != Other(1) and Point(1) != (1, ())
    assert Other(1, note="a") == Other(1, note="b")
    assert len({Point(1), Point(1), Point(1, ("a",))}) == 2


def test_it_is_a_dataclass_that_can_go_to_another_process():
    point = pickle.loads(pickle.dumps(replace(Point(1), tags=("a",))))
    assert asdict(point) == {"x": 1, "tags": ("a",)}
    assert repr(point) == "Point(x=1, tags=('a',))"
