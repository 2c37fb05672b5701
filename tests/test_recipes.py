"""The commands of the CI recipes and hooks run as written, in a repository laid out as they assume."""

import glob
import re
import shlex
import shutil

import pytest
import yaml


@pytest.fixture
def repository(tmp_path, nets):
    (tmp_path / "nets").mkdir()
    shutil.copy(nets / "protocol3-deadlock.pnml", tmp_path / "nets/p.pnml")
    (tmp_path / "nets/p.props").write_text("deadlock-free\n")
    return tmp_path


def test_the_recipes_catch_a_deadlock(cli, nets, repository):
    page = (nets.parent / "docs/ci.md").read_text(encoding="utf-8")
    github, annotating, gitlab, _ = map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", page, re.DOTALL))
    lines = {step.get("run", "") for step in github["jobs"]["nets"]["steps"] + annotating}
    commands = [line for line in lines | set(gitlab["nets"]["script"]) if line.startswith("petri-tss")]
    assert len(commands) == 2
    saving = [step for step in github["jobs"]["nets"]["steps"] if "cache/save" in step.get("uses", "")]
    assert [step["if"] for step in saving] == ["always()"]
    for command in commands:
        words = [
            hit for word in shlex.split(command) for hit in glob.glob(word, root_dir=repository) or [word]
        ]
        done = cli(*words[1:])
        assert (done.returncode, "trace: t5" in done.stdout) == (1, True)
    assert (repository / gitlab["nets"]["artifacts"]["reports"]["junit"]).is_file()


def test_the_hooks_catch_a_deadlock(cli, nets, repository):
    for hook in yaml.safe_load((nets.parent / ".pre-commit-hooks.yaml").read_text()):
        assert hook.get("always_run") or re.search(hook["files"], "nets/p.pnml")
        files = ["nets/p.pnml"] if hook.get("pass_filenames", True) else []
        done = cli(*shlex.split(hook["entry"])[1:], *hook["args"], *files)
        assert (done.returncode, "trace: t5" in done.stdout) == (1, True)
