import pytest

from petri_tss.errors import InputError
from petri_tss.examples import examples, load_example, write_example


def test_every_example_has_a_summary_and_its_own_name(nets):
    assert set(examples()) == {path.stem for path in nets.iterdir() if path.suffix != ".props"}
    for name, summary in examples().items():
        assert summary.endswith(".")
        assert load_example(name).name == name


def test_the_command_lists_the_nets_and_hands_one_out(cli, nets, tmp_path):
    assert "mutex" in cli("example").stdout.split()
    for _ in range(2):
        assert "petri-tss invariants mutex.pnml" in cli("example", "mutex").stdout
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        name: (nets / name).read_bytes() for name in ("mutex.pnml", "mutex.props")
    }


def test_a_different_file_is_never_overwritten(tmp_path):
    (tmp_path / "mutex.props").write_text("live\n")
    with pytest.raises(InputError, match=r"mutex\.props: it exists and differs"):
        write_example("mutex", tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"mutex.props": "live\n"}


@pytest.mark.parametrize(
    ("name", "hint"), [("protocol", "did you mean 'protocol3'"), ("../x", "there are .*mutex")]
)
def test_an_unknown_name_gets_a_hint(name, hint):
    with pytest.raises(InputError, match=hint):
        load_example(name)
