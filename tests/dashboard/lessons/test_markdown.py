"""A lesson's Markdown and TeX, from a file that anyone may have written."""

import random
from html.parser import HTMLParser

import pytest
from markupsafe import Markup

from cwdcore import InputError
from dashboard.lessons.lesson import parse
from dashboard.lessons.markdown import template
from dashboard.lessons.tex import mathml
from dashboard.state.state import Display
from tests.dashboard.lessons.test_lessons import OWN


def html_of(text):
    return "".join(template(text, block=True))


def tags_in(html):
    """Each start tag that a browser would find, with its attributes."""
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(html)
    return found


def names_in(html):
    return {tag for tag, _ in tags_in(html)}


def test_markdown_has_emphasis_lists_tables_and_links():
    text = "# Head\n\n*a* **b** [c](https://example.org)\n\n- d\n\n| e |\n|---|\n| f |"
    assert {"h3", "em", "strong", "a", "ul", "li", "table", "td"} <= names_in(html_of(text))


def test_an_indented_paragraph_is_no_code():
    assert names_in(html_of("    The *zone*")) == {"p", "em"}


@pytest.mark.parametrize("text", ["It costs $5 and $10.", r"A \$x\$ sign.", "From $ 5 to $ 6."])
def test_prices_are_no_formulas(text):
    assert "math" not in names_in(html_of(text))


def test_live_numbers_leave_gaps_in_text_and_in_formulas_and_a_brace_can_be_escaped():
    pieces = template(r"{before.one_tally} \{k\} $\frac{a}{\live{zone}}$ `{sd}`", block=False)
    assert pieces[1::2] == ("before.one_tally", "zone")
    assert "{k}" in pieces[2]
    assert "{sd}" in pieces[4]


@pytest.mark.parametrize("version", ["format = 1", "format = 2", ""])
def test_the_text_of_an_older_file_is_not_markdown(version):
    lesson = parse(OWN.replace("format = 1", version).encode())
    text = r"*a* $b$ \c"
    assert lesson.moments(lesson.step[0], Display()).fill(text) == text


@pytest.mark.parametrize(
    ("tex", "parts"),
    [
        (r"\frac{\pi^2 \sum d^2}{8T}", {"mfrac", "msup"}),
        (r"\sqrt[3]{x_i} \pm \bar{y}", {"mroot", "msub", "mover"}),
        (r"\begin{aligned} a &= b \\ &= c \end{aligned}", {"mtable", "mtr", "mtd"}),
        (r"\begin{cases} 1 & \text{in} \\ 0 & \text{out} \end{cases}", {"mtable", "mtext"}),
    ],
)
def test_a_formula_is_built_up(tex, parts):
    assert parts <= names_in(mathml(tex))
    assert not {"&", "\\"} & set(Markup(mathml(tex)).striptags())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"$\fraq{a}{b}$", r"cannot use \\fraq"),
        (r"$\href{https://example.org}{a}$", r"cannot use \\href"),
        (r"$\style{position:fixed}{a}$", r"cannot use \\style"),
        (r"$\def\a{\a\a}\a$", r"cannot use \\def"),
        (r"$\text{\alpha}$", "inside"),
        (r"$\begin{table} a \end{table}$", "can begin"),
        (r"$\frac{a}{b$", "braces do not match"),
        (r"$a^$", "not valid TeX"),
        (r"$\left( a$", "not valid TeX"),
        (r"$a = \pi \times {R}^2$", r"write \\live\{R\}"),
        (r"$\frac{{a}}{b}$", r"write \\live\{a\}"),
        (r"\[ \bar{y} \]", "between"),
        ("$\bar{y} \times 2$", "single quotes"),
        ("$95 % a$", "per cent"),
        (f"${'a' * 1001}$", "up to 1,000"),
        ("![a map](https://example.org/map.png)", "cannot show an image"),
    ],
)
def test_a_formula_or_an_image_that_cannot_be_shown_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        html_of(text)


def test_no_mix_of_markup_gives_an_element_or_an_attribute_that_acts():
    bits = [
        *("<script>", "</script>", "<img src=x onerror=a>", "&#60;b&#62;", "&lt;i", '"', "<", ">"),
        *("$", "$", "$$", "{", "}", "}", r"\text{", r"\live{", r"\frac", r"\left", r"\right", "^"),
        *("[a](", "javascript:a", "data:,a", "https://example.org", ")", "`", "\n\n", "\0", "&#0;"),
        *(r"\operatorname{", r"\begin{array}{", r"\end{array}", r"\big", r"\sqrt", "a", " ", "*"),
    ]
    acting = {"script", "img", "style", "iframe", "i", "svg"}
    chance, shown = random.Random(1), 0
    for _ in range(1500):
        text = "".join(chance.choices(bits, k=chance.randint(1, 6)))
        try:
            pieces = template(chance.choice([text, f"${text}$", f"$\\text{{{text}}}$"]), True)
        except InputError:
            continue
        shown += 1
        assert len(pieces) % 2 == 1
        for tag, attributes in tags_in("".join(pieces[::2])):
            assert tag not in acting, text
            assert not any(name.startswith(("on", "data-", "src", "style")) for name in attributes)
            assert attributes.get("href", "https://").startswith("https://")
    assert shown > 500
