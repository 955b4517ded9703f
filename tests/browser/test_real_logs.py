"""A log shaped by hand in its close-up."""


def pull(app, label, right, down):
    box = app.page.get_by_label(label, exact=True).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    app.page.mouse.move(x, y)
    app.page.mouse.down()
    app.page.mouse.move(x + right, y + down, steps=4)
    app.page.mouse.up()
    return app.settle()


def test_a_log_is_bent_and_given_a_branch_and_its_link_keeps_them(visitor):
    app = visitor("method=pds&k=20&count=1&tract_width=30&tract_height=30&length_min=8&butt_min=35")
    app.more()
    straight = app.stat("Truth")
    assert pull(app, "Bend the log", 0, -20).stat("Truth") == straight
    assert "needle" in app.text(".cwd-zone .legend")
    branched = app.press("Add a branch").stat("Truth")
    longer = pull(app, "Move branch 1", 0, -15).stat("Truth")
    assert len({straight, branched, longer}) == 3
    assert app.stat("Real bias") == "none"
    app.page.reload()
    assert app.settle().stat("Truth") == longer
