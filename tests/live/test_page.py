"""The live page, in a real browser."""

import signal
from collections.abc import Iterator

import pytest

from harness.browser import Browser
from harness.live import Chain
from harness.processes import wait_until
from harness.programs import Programs
from harness.sites import Row, write_rows
from harness.web import Site, Wide

# x is 2 and y is 3. Only the leaf sees y.
METERS = {
    "east": "id,x,b,sigma\nm1,1,2.1,0.1\nm2,1,1.9,0.1\nm3,1,2,0.1\n",
    "west": "id,x,y,b,sigma\nm4,1,,2,0.1\nlone,1,1,5,0.1\n",
}
PHONE = 360


@pytest.fixture(scope="module")
def browser() -> Iterator[Browser]:
    with Browser() as running:
        yield running


def show(browser: Browser, nodes: Chain | Wide, *words: object, width: int = 1280) -> Site:
    site = Site(nodes.programs, nodes.network, *words)
    site.await_result()
    browser.open(site.url, width)
    browser.await_text("#mode", "Live")
    return site


def test_a_meter_goes_bad_and_the_page_names_it(browser: Browser, programs: Programs) -> None:
    chain = Chain(programs, METERS)
    site = show(browser, chain)
    assert browser.texts("#verdict") == ["The readings agree"]
    assert browser.texts("#estimates tr") == ["x 2.000 ± 0.050", "y 3.00 ± 0.11"]
    assert browser.texts("#suspects li") == []

    chain.push("west", "id,b\nm4,6\n")
    browser.await_text("#verdict", "The reading 'west:m4' looks wrong")
    assert browser.texts("#suspects li")[0].startswith("suspect m4 on west 34.6 σ")
    assert browser.texts(".node.suspect .name") == ["west"]
    wait_until(lambda: browser.texts(".persisted") not in (["0 s"], ["1 s"]), "the clock to tick")

    # A fresh tab has the history, and knows how long the suspect has stood.
    browser.open(site.url, PHONE, scheme="dark")
    browser.await_text("#verdict", "west:m4")
    assert browser.texts(".persisted") != ["0 s"]
    assert "L" in browser.find("#estimates .line").get_attribute("d")
    assert not browser.scrolls_sideways()
    assert browser.complaints() == []


def test_tied_and_rejected_rows_are_marked(browser: Browser, programs: Programs) -> None:
    show(browser, Chain(programs, {"pair": "id,x,b,sigma\none,1,1,0.1\nother,1,5,0.1\n"}))
    assert browser.texts("#suspects .tag") == ["tied", "tied"]
    three = "id,x,b,sigma\none,1,1,0.1\ntwo,1,1,0.1\nbad,1,5,0.1\n"
    show(browser, Chain(programs, {"three": three}), "--robust", "reject")
    assert [text.split()[:2] for text in browser.texts("#suspects li")] == [["rejected", "bad"]]


def test_an_undetermined_unknown_shows_no_value(browser: Browser, programs: Programs) -> None:
    chain = Chain(programs, METERS)
    show(browser, chain)
    chain.push("west", "id,b\nlone,NaN\n")
    browser.await_text("#verdict", "1 unknown is undetermined")
    assert browser.texts("#estimates tr")[1] == "y undetermined"
    assert browser.find("tr.undetermined .gap").get_attribute("d")
    assert browser.texts("#skipped li") == ["lone on west missing"]


def test_lost_nodes_and_stale_values(browser: Browser, programs: Programs) -> None:
    chain = Chain(programs, METERS)
    show(browser, chain)
    chain.kill("west")
    browser.await_text(".node.lost", "west")
    assert browser.texts("#nodes-up") == ["1 / 2"]
    chain.kill("east")
    browser.await_text("#verdict", "The network cannot be solved")
    assert browser.texts("#stale") == ["stale"]
    assert "east" in browser.texts(".node.fault .name")
    chain.start("west")
    chain.start("east")
    browser.await_text("#nodes-up", "2 / 2")
    assert browser.texts("#stale") == []


def test_a_frozen_or_dead_server_shows_and_heals(browser: Browser, programs: Programs) -> None:
    chain = Chain(programs, METERS)
    site = show(browser, chain)
    site.process.signal(signal.SIGSTOP)
    browser.await_text("#verdict", "No contact with the server")
    assert browser.texts("#stale") == ["stale"]
    site.process.signal(signal.SIGCONT)
    browser.await_text("#verdict", "The readings agree")

    site.process.close()
    browser.await_text("#mode", "Offline")
    chain.push("west", "id,b\nm4,6\n")
    Site(programs, chain.network, address=site.address)
    browser.await_text("#verdict", "west:m4")


def test_a_stopped_solve_is_not_shown_as_an_answer(browser: Browser, programs: Programs) -> None:
    show(browser, Chain(programs), "--max-rounds", 1)
    assert browser.texts("#verdict")[0].startswith("The solve stopped")
    assert browser.texts("#estimates .tag") == ["not an answer"] * 3
    assert browser.texts("#banner.good") == []


def test_a_long_number_stays_whole_on_a_phone(browser: Browser, programs: Programs) -> None:
    chain = Chain(programs, {"one": "id,x,b\nr,1,1.234567891e-20-7654.321987i\n"})
    show(browser, chain, width=PHONE)
    assert browser.texts(".value span") == ["1.234567891e-20", "-7654.321987i"]
    assert not browser.scrolls_sideways()


def test_names_stay_text(browser: Browser, programs: Programs) -> None:
    markup = "<script>alert(1)</script><img src=x>"
    names = [markup, '"it\'s" &amp;', "__proto__", "a\u202eb", "שלום", "w" * 900]
    rows = [Row(name, {name: 1}, 1, 0.1) for name in names]
    rows += [Row(f"{markup}{b}", {markup: 1}, b, 0.1) for b in (1, 9)]
    text = write_rows(programs.new_folder() / "rows.csv", rows).read_text()
    node = "<b>" + "n" * 60
    show(
        browser, Chain(programs, {"__proto__": text, node: "id,v,b,sigma\nr,1,1,1\n"}), width=PHONE
    )
    spelled = [name.replace("\u202e", "\\u202e") for name in names]
    assert sorted(browser.texts("#estimates .name")) == sorted([*spelled, "v"])
    assert browser.texts(".node .name") == ["__proto__", node]
    assert browser.texts("#suspects .reading") == [f"{markup}9 on __proto__"]
    assert (
        browser.evaluate("document.querySelectorAll('main :is(script, img), #tree b').length") == 0
    )
    assert not browser.scrolls_sideways()
    assert browser.complaints() == []


def test_ten_thousand_unknowns_stay_usable(browser: Browser, programs: Programs) -> None:
    wide = Wide(programs, [f"u{i:04}" for i in range(10_000)])
    show(browser, wide)
    assert browser.texts("#shown") == ["1\N{EN DASH}50 of 10,000"]
    browser.find("#filter").send_keys("U99")
    browser.await_text("#shown", "of 100")
    browser.find("#next").click()
    browser.await_text("#shown", "51\N{EN DASH}100 of 100")

    browser.evaluate("arguments[0].focus()", browser.find("#filter"))
    browser.evaluate("scrollTo(0, 700)")
    wide.push(9975, -7)
    browser.await_text("#estimates tr", "u9975 -7")
    assert browser.evaluate("[scrollY, document.activeElement.value]") == [700, "U99"]
    assert len(browser.texts("#estimates tr")) == 50
