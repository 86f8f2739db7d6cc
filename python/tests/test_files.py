import json
import re
import struct

import directrix
import pytest
from directrix import _options

# Flags about the command's own files and batches, for which a program has a loop and the methods' results.
ABOUT_FILES = {"output", "help", "report", "report_format", "preview", "skip_existing", "update", "index", "every"}


@pytest.mark.parametrize(
    "name, options, flags",
    [
        ("a.glb", {}, []),
        ("a.glb", {"compress": True, "tree": True}, ["--compress", "--tree"]),
        ("a.obj", {"center": True}, ["--center"]),
        ("a.stl", {"center": True, "exclude": ["IfcColumn"]}, ["--center", "--exclude", "IfcColumn"]),
        ("a.ifc", {}, []),
        ("a.bin", {"format": "glb"}, ["--format", "glb"]),
    ],
)
def test_a_file_is_what_the_command_writes(sample, sample_path, command, tmp_path, name, options, flags):
    sample.write(tmp_path / name, tolerance=0.02, **options)
    written = (tmp_path / name).read_bytes()
    (tmp_path / name).unlink()
    assert command("mesh", sample_path, "-o", tmp_path / name, "--tolerance", "0.02", *flags).returncode == 0
    assert written == (tmp_path / name).read_bytes()


def test_a_tileset_has_its_tiles(works, tmp_path):
    works.write(tmp_path / "tileset.json", crs=25832)
    assert json.loads((tmp_path / "tileset.json").read_text())["asset"]["version"] == "1.1"
    assert list(tmp_path.rglob("*.glb"))


def test_a_picture_is_written_and_shown(sample, tmp_path):
    picture = sample.render(tmp_path / "a.png", view="sheet", size=(640, 360))
    assert picture._repr_png_() == (tmp_path / "a.png").read_bytes()
    assert struct.unpack(">II", picture.data[16:24]) == (640, 360)
    stretch = sample.render(from_=20, to="0+060", size="320x200")
    assert stretch.format == "png" and stretch._repr_svg_() is None
    section = sample.render(tmp_path / "a.svg", station=30)
    assert section._repr_svg_().startswith("<svg") and section._repr_png_() is None


def test_the_input_is_never_overwritten(text, tmp_path):
    path = tmp_path / "a.ifc"
    path.write_text(text)
    with pytest.raises(directrix.OptionError, match="is the input"):
        directrix.open(path).write(path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    "name, options",
    [("mesh", _options.WriteOptions), ("render", _options.RenderOptions), ("check", _options.CheckOptions)],
)
def test_every_flag_is_an_option(command, name, options):
    flags = re.findall(r"^ +(?:-\w, )?--([a-z-]+)", command(name, "-h").stdout, re.MULTILINE)
    expected = {flag.replace("-", "_") for flag in flags} - ABOUT_FILES - {"json", "strict"}
    assert {key.rstrip("_") for key in options.__annotations__} == expected


def test_the_command_has_the_version_and_the_exit_statuses(command, tmp_path):
    assert command("--version").stdout == f"directrix {directrix.__version__}\n"
    (tmp_path / "a.ifc").write_text("no model")
    assert command("check", tmp_path / "a.ifc").returncode == 1
    assert command("check", tmp_path / "missing.ifc").returncode == 2
