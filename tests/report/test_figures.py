"""Charts as pictures: what is drawn where, in both kinds of file."""

import io

import pytest
from lxml import etree
from PIL import Image

from mot_excel.pages import COLOURS, COUNT, WHOLE_PERCENT, Chart, Column, Series, Table
from mot_excel.report.figures import draw


def table(rows, kind="bars", series=None, shown=COUNT):
    columns = [Column("Group"), *(Column(f"Column {n}", shown) for n in range(1, len(rows[0])))]
    return Table("Title", columns, rows, chart=Chart("name", "Axis", series or [Series(1)], kind))


def svg(table):
    return etree.fromstring(draw(table).svg())


def words(root):
    return [text.text for text in root.iter("{*}text")]


def bars(root, colour=COLOURS[0]):
    """The left and right end of each, from the top."""
    found = [rect for rect in root.iter("{*}rect") if rect.get("fill").upper() == colour]
    return [(float(rect.get("x")), float(rect.get("x")) + float(rect.get("width"))) for rect in found]


def tick(root, label):
    return next(float(text.get("x")) for text in root.iter("{*}text") if text.text == label)


def test_bars_are_sorted_labelled_and_true_to_the_scale_and_empty_groups_are_left_out():
    root = svg(table([["Small", 100], ["Empty", 0], ["Unknown", None], ["Large", 413]]))
    assert [word for word in words(root) if word.isalpha() and word != "Axis"] == ["Large", "Small"]
    zero, hundred = tick(root, "0"), tick(root, "100")
    large, small = bars(root)
    assert small == pytest.approx((zero, hundred), abs=0.02)
    assert large == pytest.approx((zero, zero + 4.13 * (hundred - zero)), abs=0.1)
    assert "413" in words(root)


def test_a_stack_shows_its_total_and_a_negative_bar_goes_left():
    root = svg(table([["A", 10, 37]], "stacked", [Series(1), Series(2)]))
    assert "47" in words(root) and bars(root, COLOURS[1])[0][0] == pytest.approx(tick(root, "10"), abs=0.02)
    root = svg(table([["A", -20, 31]], "tornado", [Series(1), Series(2)]))
    assert bars(root)[0] == pytest.approx((tick(root, "-20"), tick(root, "0")), abs=0.02)


def test_a_small_share_is_not_shown_as_none():
    assert "<1%" in words(svg(table([["A", 0.998], ["B", 0.002]], shown=WHOLE_PERCENT)))


@pytest.mark.parametrize("kind", ["bars", "stacked", "tornado", "mosaic"])
@pytest.mark.parametrize("value", [0, None, 1e-12, -5, 3e9])
def test_any_value_and_label_stays_inside_the_picture(kind, value):
    root = svg(table([["<&\x01>" * 40, value], ["", value]], kind))
    assert all(0 <= float(each.get("x", 0)) <= 540 for each in root)


def test_the_png_has_the_bar_where_the_svg_has_it():
    drawn = table([["Группа", 3]])
    image, ((left, right),) = Image.open(io.BytesIO(draw(drawn).png())), bars(svg(drawn))
    row = [image.getpixel((x, 80)) == (0x00, 0x72, 0xB2) for x in range(image.width)]
    assert sum(row) * 72 / 300 == pytest.approx(right - left, abs=2)


def test_a_mosaic_shows_the_shares_that_have_room_in_the_middle_of_each():
    root = svg(table([["A", 0.35, 0.62, 0.03]], "mosaic", [Series(1), Series(2), Series(3)], WHOLE_PERCENT))
    assert "62%" in words(root) and "3%" not in words(root)
    assert tick(root, "35%") == pytest.approx(sum(bars(root)[0]) / 2, abs=0.02)
    assert [text.get("fill") for text in root.iter("{*}text") if text.text in ("35%", "62%")] == ["#FFFFFF", "#000000"]
