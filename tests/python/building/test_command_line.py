import re
import shutil
from pathlib import Path

import pytest

from elemflow import cli
from elemflow.build import runner
from elemflow.build.settings import VAR_NAMES, parse_vars

MANUAL = (Path(__file__).resolve().parents[3] / "docs" / "commands.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("command", ["build", "check", "download", "export", "report"])
def test_the_manual_has_every_flag(command, capsys):
    with pytest.raises(SystemExit):
        cli.main([command, "--help"])
    section = MANUAL.split(f"\n## {command}\n")[1].split("\n## ")[0]
    flags = set(re.findall("--[a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert flags
    assert flags - set(re.findall("--[a-z-]+", section)) == set()


def test_no_command_shows_how_to_get_going(capsys):
    assert cli.main([]) == 0
    assert "elemflow build --data-dir" in capsys.readouterr().out


def test_build_passes_every_var_on_and_writes_the_report(
    sample_build, tmp_path, monkeypatch, capsys
):
    given = {}

    def run_build(variables):
        given.update(variables)
        return runner.Published(Path(shutil.copy(sample_build.result, tmp_path)), "Published")

    monkeypatch.setattr(runner, "run_build", run_build)
    flags = "--country dk NO --countries GBR --year 2017-2018 --element cu --draws 50 --parquet"
    assert cli.main(["build", *flags.split()]) == 0
    assert set(given) == set(VAR_NAMES)
    settings = parse_vars(given, runner.find_project())
    assert (settings.countries, settings.years) == (["DK", "GBR", "NO"], [2017, 2018])
    assert (settings.elements, settings.draws, settings.parquet) == (["Cu"], 50, True)
    assert str(tmp_path / "report.html") in capsys.readouterr().out
    assert (tmp_path / "report.html").exists()


def test_a_wrong_value_is_one_line(capsys):
    assert cli.main(["build", "--method", "ras"]) == 1
    assert capsys.readouterr().err == "method is 'ras'. Choose one of: conserving, proportional.\n"
