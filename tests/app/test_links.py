import pytest

CHAPTERS = {
    "growing": "one-pixel",
    "entropy": "entropy",
    "near-regular": "correlation",
    "quilting": "quilting",
    "graphcut": "graph-cuts",
    "fill": "hole",
    "guided": "guides",
}


@pytest.mark.parametrize(
    "path",
    [
        "/?method=multiscale&scales=2&size=50x40",
        "/guided?size=40x40&seed=2",
        "/fill?sample=rings&method=entropy",
    ],
)
def test_a_link_and_a_png_each_carry_the_page_to_another_visitor(new_visitor, path):
    first = new_visitor().open(path)
    png = first.download("Picture")
    assert new_visitor().open(first.url).download("Picture") == png
    second = new_visitor().open("/quilting?size=16x16").upload("saved.png", png)
    assert second.download("Picture") == png and len(second.alerts()) == 1


def test_a_wrong_or_huge_value_in_a_link_is_named(visitor):
    assert "window can't be 8" in visitor.open("/growing?size=16x16&window=8").alerts()[0]
    for path, words in {
        "/quilting?size=99999x99": "width of 99999",
        "/growing?size=16x16&widow=9": "no setting 'widow'",
        "/?sample=assets/icon.png&size=16x16": "no sample 'assets/icon.png'",
        "/fill?hole=assets/icon.png": "hole can't be",
        "/compare?size=16x16&across=seed&across_values=0:99999999": "limit is 64",
        "/growing?size=4096x4096&window=95": "the app's limit",
        "/compare?size=4096x4096": "Reduce the width",
    }.items():
        assert words in visitor.open(path).alerts()[0]


@pytest.mark.parametrize(("path", "stop"), CHAPTERS.items())
def test_each_method_links_to_its_chapter(visitor, path, stop):
    visitor.open(f"/{path}?size=16x16").says(f"[Learn it step by step](learn#{stop})")
