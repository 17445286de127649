"""The config and the options: what is accepted, and what each fault is told."""

import pytest

from eigenvariety.errors import InputError
from eigenvariety.workflow.config import load_config
from eigenvariety.workflow.config_file import read_config_file
from eigenvariety.workflow.plan import make_plan
from support import ROOT, run_cli

GOOD = """\
limits:
  default: {time: 2 min, memory: 1 GiB}
  saturate: {time: 1.5h}
studies:
  mine:
    family: {degree: 2}
    ansatz: {numerator: 1, denominator: 1}
    method: cells
    limits:
      singular: {memory: 512MiB}
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
        return load_config(tmp_path / "c.yaml")

    return load


def test_limits_fall_back_from_the_study_to_the_stage_to_the_default(load):
    config = load(GOOD)
    assert config.limit("mine", "singular", "memory") == 512
    assert config.limit("mine", "saturate", "time") == 5400
    assert config.limit("mine", "saturate", "memory") == 1024
    assert config.limit(None, "report", "time") == 120


def test_a_file_as_windows_saves_it(load):
    typed = GOOD.replace("method: cells", "Method: Cells").replace("\n", "\r\n\r\n")
    for encoding in ("utf-8-sig", "utf-16"):
        assert load(typed, encoding).studies == load(GOOD).studies


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ansatz:", "ansats:", "line 7: studies.mine.ansats: unknown key .*mean `ansatz`"),
        ("studies:", "study:", "line 4: .*did you mean `studies`"),
        ("cells", "cell", "line 8: .*unknown value `cell`; did you mean `cells`"),
        ("cells", "", "line 8: studies.mine.method: an empty value; choose from"),
        ("saturate:", "saturation:", "line 3: .*did you mean `saturate`"),
        ("  saturate: {time: 1.5h}", "  time: 1h", "put it under `default`"),
        ("numerator: 1", "numerator: -1", "`-1` is not allowed; give a whole number from 0 to 6"),
        ("numerator: 1", "numerator: true", "give a whole number"),
        ("degree: 2", "degree: 2, variables: 5", "from 1 to 4"),
        ("1, denominator: 1", "0, denominator: 0", "a constant is never"),
        (", denominator: 1", "", "`denominator` is missing"),
        ("1.5h", "soon", "line 3: limits.saturate.time: `soon` is not allowed; give a time"),
        ("1.5h", "0", "above zero"),
        ("512MiB", "512", "such as 512 MiB"),
        ("  mine:", "  ../mine:", "a folder's name"),
        ("  mine:", "  audit:", "holds other results"),
        ("    method: cells", "    family: {degree: 1}", "line 8: .*appears twice"),
        ("    method", "\tmethod", "line 8: not valid YAML.*not tabs"),
        ("limits:\n  d", "version: 2\nlimits:\n  d", "upgrade eigenvariety"),
        ("limits:\n  d", "default: [min]\nlimits:\n  d", "did you mean `mine`"),
        ("1}\n    method: cells", "0}\n    method: normal-forms", "normal-forms needs"),
        ("{degree: 2}", "x' = a*sin(x); y' = y", "line 6: studies.mine.family: .*sin"),
        ("{degree: 2}", "x' = x; y' = y", "no parameter"),
        ("{degree: 2}", "v' = w; w' = x; x' = y; y' = z; z' = a", "at most 4 variables, not 5"),
        ("method: cells", "eigenfunctions: 3", "than the family has variables: 2"),
        ("{degree: 2}", "[x' = a*x, y' = y, -x]", "cannot read '-x'"),
        ("{degree: 2}", "!!python/name:os.system ''", "not valid YAML"),
        ("{degree: 2}", "&a [*a]", "nested too deeply"),
        (GOOD, "", "expected `studies:`"),
    ],
)
def test_a_fault_is_named_with_its_line(load, old, new, message):
    assert old in GOOD
    with pytest.raises(InputError, match=message):
        load(GOOD.replace(old, new))


def test_a_study_with_too_many_jobs_is_refused(load):
    huge = GOOD.replace("{numerator: 1, denominator: 1}", "[6, 6]\n    eigenfunctions: 2")
    with pytest.raises(InputError, match="past the limit"):
        load(huge)


def test_selection():
    file = {"file": ROOT / "config.yaml", "backend": "flint"}
    default = make_plan(file)
    assert (list(default.studies), default.whole) == (["linear"], True)
    assert not make_plan({**file, "study": "linear"}).whole
    extensions = make_plan({**file, "extensions": True}).studies
    assert set(extensions) == set(default.config.studies) - {"linear"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--study", "lineer"], "did you mean `linear`"),
        (["--until", "saturation"], "did you mean `saturate`"),
        (["--backend", "macaulay"], "did you mean `macaulay2`"),
        (["--cores", "0"], "1 or more"),
        (["--config", "absent.yaml"], "absent.yaml"),
        (["--profile", "absent"], "no profile"),
    ],
)
def test_a_bad_option_exits_2_and_writes_nothing(tmp_path, arguments, message):
    run = run_cli("run", *arguments, cwd=tmp_path)
    assert run.returncode == 2
    assert message in run.stderr
    assert not list(tmp_path.iterdir())


def _family_in(tmp_path, typed):
    path = tmp_path / "quoted.yaml"
    path.write_text(f"studies:\n  s:\n    family: {typed}\n    ansatz: [1, 1]\n")
    return load_config(path).studies["s"].family


@pytest.mark.parametrize("rate", [r"x*\nu", r"x + \rho x", r"x\theta_1", r"\Phi x", r"\mu x"])
def test_latex_in_double_quotes_is_never_read_as_an_escape(tmp_path, rate):
    with pytest.raises(InputError, match=r"line 3: .*remove the quotes"):
        _family_in(tmp_path, f'"x\' = {rate}"')
    doubled = rate.replace("\\", "\\\\")
    assert _family_in(tmp_path, f'"x\' = {doubled}"') == _family_in(tmp_path, f"x' = {rate}")


def test_a_new_line_in_double_quotes_still_parts_equations(tmp_path):
    assert _family_in(tmp_path, "\"v' = a*u\\nu' = v\"").state == ("v", "u")


@pytest.mark.parametrize("off", ["false", "False", False, "no", "OFF", 0, None])
def test_an_option_can_be_switched_off_as_snakemake_hands_it_on(off):
    plan = make_plan({"file": ROOT / "config.yaml", "extensions": off})
    assert (list(plan.studies), plan.whole) == (["linear"], True)


def test_options_are_read_as_they_are_typed():
    options = {"file": ROOT / "config.yaml", "backend": "FLINT", "until": "Eliminate", "out": None}
    plan = make_plan({**options, "study": "lorenz, affine"})
    assert (list(plan.studies), plan.until) == (["lorenz", "affine"], "eliminate")
    assert plan.folder.root.name == "results"
    assert "lorenz" in make_plan({**options, "extensions": "true"}).studies
    with pytest.raises(InputError, match="`extensions`: `maybe`"):
        make_plan({**options, "extensions": "maybe"})


def layers(folder, **texts):
    for name, text in texts.items():
        (folder / name).write_text(text)
    return [read_config_file(folder / name) for name in texts]


def test_configs_are_merged_and_a_fault_names_its_own_file(tmp_path):
    over = "out: there\nstudies:\n  mine:\n    ansatz: {denominator: 0}\n"
    # Snakemake leaves text in a value of --config.
    typed = {"studies": {"mine": {"eigenfunctions": "2", "singular": "false"}}}
    plan = make_plan(typed, layers(tmp_path, base=GOOD, over=over))
    study = plan.studies["mine"]
    ansatz = study.ansatz
    assert (ansatz.numerator, ansatz.denominator, ansatz.eigenfunctions) == (1, 0, 2)
    assert (study.method, study.singular, plan.folder.root.name) == ("cells", False, "there")
    with pytest.raises(InputError, match=r"over, line 4: studies\.mine\.ansatz\.denominator"):
        make_plan({}, layers(tmp_path, base=GOOD, over=over.replace("0", "9")))
    with pytest.raises(InputError, match=r"base, line 8: studies\.mine\.method"):
        make_plan({}, layers(tmp_path, base=GOOD.replace("cells", "cell"), over=over))
    with pytest.raises(InputError, match=r"^--config: limits\.default\.time"):
        make_plan({"limits": {"default": {"time": "soon"}}}, layers(tmp_path, base=GOOD))


def test_a_config_without_studies_lies_over_the_default_one(tmp_path):
    over = layers(tmp_path, over="limits: {default: {time: 5 s}}")
    config = make_plan({}, over, ROOT / "config.yaml").config
    assert [config.limit("lorenz", "check", kind) for kind in ("time", "memory")] == [5, 4096]
