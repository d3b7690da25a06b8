from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from eegrepro.runs.page import parts


def test_a_page_has_its_sections_and_equations_and_no_second_summary():
    summary = new_output("display_data", {"text/html": '<div class="eegrepro-summary">twice</div>'})
    cells = [
        new_markdown_cell("# Title\nThe question."),
        new_code_cell("show_summary()", outputs=[summary]),
        new_markdown_cell("## Method\n$$\\frac{a}{b} < 1$$\n\nInline $x_t$, and a broken $\\frac{$.\n### Detail"),
    ]
    found = parts(new_notebook(cells=cells))
    assert "The question." in found["opening"]
    assert [(each["level"], each["title"]) for each in found["sections"]] == [(2, "Method"), (3, "Detail")]
    assert all(f'id="{each["anchor"]}"' in found["body"] for each in found["sections"])
    for expected in ("<mfrac>", "<msub>", "<code>\\frac{</code>"):
        assert expected in found["body"]
    assert "twice" not in found["body"]
