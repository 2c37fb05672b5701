import pytest


@pytest.mark.parametrize(("asked", "status"), [("live", 0), ("safe", 1)])
def test_the_report_is_written_whatever_the_verdict(cli, nets, tmp_path, asked, status):
    result = cli("report", nets / "protocol3.pnml", "-p", asked, "-o", "out.md")
    assert (result.returncode, result.stdout) == (status, "")
    assert "| \\#1 | A + B = 1 | 2 | 1 |" in (tmp_path / "out.md").read_text(encoding="utf-8")


def test_a_property_file_beside_the_net_is_mentioned_unless_given(cli, nets):
    arguments = "report", nets / "mutex.pnml", "-o", "out.md"
    assert "mutex.props lies beside the net but was not checked" in cli(*arguments).stderr
    assert "beside" not in cli(*arguments, "--properties", nets / "mutex.props").stderr


def test_the_layout_and_the_rows_can_be_chosen(cli, nets, tmp_path):
    figure = "report", nets / "mutex.pnml", "--format", "dot"
    assert "pos=" in cli(*figure).stdout
    assert "pos=" not in cli(*figure, "--layout", "auto").stdout
    (tmp_path / "matrix.csv").write_text("-1,1,0\n1,-1,0\n")
    turned = cli("report", "matrix.csv", "--rows", "transitions", "--format", "markdown")
    assert "3 places, 2 transitions" in turned.stdout


def test_html_is_the_default_and_standard_input_works(cli, nets):
    result = cli("report", "-", input=(nets / "mutex.pnml").read_text())
    assert result.returncode == 0
    assert result.stdout.startswith("<!DOCTYPE html>")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-p", "lvie"], "did you mean 'live'"),
        (["--figure", "cover"], "svg, png or pdf"),
        (["--layout", "dot"], "file or auto"),
    ],
)
def test_bad_usage_writes_nothing(cli, nets, tmp_path, arguments, message):
    result = cli("report", nets / "mutex.pnml", "-o", "out.html", *arguments)
    assert result.returncode == 2
    assert message in result.stderr
    assert not list(tmp_path.iterdir())
